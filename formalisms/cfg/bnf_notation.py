"""Plain BNF: `<sum> ::= <term>+<sum> | <term>`. It has no operator but `|`.

A rule goes on until a line begins another. Whatever is not a category is a word, quoted or not.
"""

import re
import sys
from collections.abc import Iterator

import abstractgrammar as ag
from formalisms.cfg.bare_doubts import doubt_bare_words
from formalisms.cfg.definitions import Choice, Definition, Names, grammar_of
from formalisms.cfg.ebnf_tokens import ANGLED, DEFINES, Token
from formalisms.cfg.grammar import CFG
from formalisms.cfg.regular_grammar import RegularCFG

_SKIP = r"\s++|/\*\s(?>(?!/\*|\*/)[\s\S])*+\*/|\(\*\s(?>(?!\(\*|\*\))[\s\S])*+\*\)"
_HEAD = rf"({ANGLED}|(?>(?!{DEFINES})[^\s|'\"<])++(?>'*+))\s*+(?:::=|∷=|(?<=[>⟩\s])(?:{DEFINES}))"
_BARE = rf"(?>(?!{ANGLED}|::=|(?<!\w)\"[^\"\n]++\")[^\s|])++"
_CODE = r"#x([\dA-Fa-f]{1,6})(?![^\s|])"
_OPERATORS = (
    r"\{.*\}|\[.*\]|\([^)]*\|.*\)|[>)\"'][*+?](?:$|[ \t]++[^\s<(]| ?\|)|>[*+?] |\w\?|\.\.|…"
)

Rule = tuple[Token, list[Token]]


def read(source: ag.Source, start: str | None) -> CFG | RegularCFG:
    """Read a grammar, whose start is the category of the first rule."""
    rules = _without_terminator(source, list(_rules(source)))
    names = Names(head.value for head, _ in rules)
    choices: list[Choice] = []
    for head, body in rules:
        definition = Definition(source, names.category(head.value), head.offset)
        for kind, value, offset, _ in body:
            if kind == "|":
                definition.bar(offset)
            elif kind == "text":
                definition.add_text(value)
            else:
                definition.add(*names.symbols(value, offset, spelled=source.characters))
        choices += definition.choices()
    if not _doubt_operators(source, rules):
        doubt_bare_words(source, names.words, names.categories)
    return grammar_of(source, choices, start and names.category(start), names.aliases())


def _rules(source: ag.Source) -> Iterator[Rule]:
    scanner = ag.Scanner(source, _SKIP)
    body: list[Token] | None = None
    line_end, signs = -1, set[str]()
    while not scanner.at_end():
        offset = scanner.offset
        begins_line = offset > line_end
        if begins_line:
            line_end = offset + len(scanner.peek(".*")[0])  # type: ignore[index]
        if _skip_comment(scanner, begins_line=begins_line):
            continue
        head = scanner.peek(_HEAD)
        # `:=` and `->` may be words in a file that defines its rules with `::=`.
        sign = head and head[0][len(head[1]) :].strip()
        if head and sign and (sign in ("::=", "∷=") or (begins_line and signs <= {sign})):
            signs.add(sign)
            scanner.move_to(head.end())
            yield Token("name", head[1], offset, head.end()), (body := [])
        elif body is None:
            scanner.fail("expected a rule: a category, and then ::=")
        else:
            if body and body[-1].kind != "|" and scanner.peek(rf"(?<=\n)(?:{ANGLED})"):
                cause = "this line has no ::=, so it continues the rule above"
                source.warn(f"{cause}; if that is meant, indent it", offset)
            body.append(Token(*_symbol(scanner), offset, scanner.offset))


def _skip_comment(scanner: ag.Scanner, *, begins_line: bool) -> bool:
    """After a symbol, only a sign with text behind it begins a comment."""
    if scanner.peek(_CODE):
        return False
    comment = scanner.accept(r"(?:#|//|;(?!\s*+$)).*+" if begins_line else r"(#|//) ++[^\W\d].*+")
    if comment and not begins_line and re.search(rf"\||{ANGLED}", comment[0]):
        cause = f"{comment[1]} begins a comment, so the rest of this line is not read"
        scanner.source.warn(f"{cause}; if it is a word, put it in quotes", comment.start())
    return comment is not None


def _symbol(scanner: ag.Scanner) -> tuple[str, str]:
    if scanner.accept(r"\|"):
        return "|", "|"
    if code := scanner.accept(_CODE):
        if int(code[1], 16) > sys.maxunicode or 0xD800 <= int(code[1], 16) < 0xE000:
            scanner.fail("this is the code of no character", code.start())
        return "text", chr(int(code[1], 16))
    # A quote on its own, which no other one closes, is a word.
    is_lone = scanner.peek(r"""(['"])(?![^\s|<])(?!.*\1)""")
    if not is_lone and (word := scanner.quoted()) is not None:
        return "text", word
    return "name", scanner.expect(f"{ANGLED}|{_BARE}", "a category before ::=")[0]


def _without_terminator(source: ag.Source, rules: list[Rule]) -> list[Rule]:
    ends = {body[-1][:2] if body else None for _, body in rules}
    if ends not in ({("name", ";")}, {("name", ".")}):
        return rules
    last = rules[0][1][-1]
    if len(rules) == 1:
        cause = f"{last.value} ends the rule, and is read as a word; if it is none, leave it out"
        source.warn(cause, last.offset)
        return rules
    cause = f"{last.value} ends every rule, so it is not read as a word"
    source.warn(f"{cause}; if it is one, put it in quotes", last.offset)
    return [(head, body[:-1]) for head, body in rules]


def _doubt_operators(source: ag.Source, rules: list[Rule]) -> bool:
    """Warn of the first rule that looks like EBNF, unless the user has said that it is not."""
    has_quotes = any(token.kind == "text" for _, body in rules for token in body)
    operators = rf"{_OPERATORS}|\(.*\)" if has_quotes else _OPERATORS
    for head, body in () if source.notation else rules:
        text = "".join(
            ('"x"' if each.kind == "text" else each.value)
            + " " * source.text[each.end - 1].isspace()
            for each in body
        )
        if re.search(operators, text[: source.limits.nesting].strip()):
            source.warn(
                "plain BNF has no operators, so the signs in this rule are read as words; "
                "say which is meant with --notation bnf or --notation ebnf",
                head.offset,
            )
            return True
    return False
