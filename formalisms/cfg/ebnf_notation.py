"""EBNF, of ISO (`list = item, {",", item};`) and of the W3C (`list ::= item (',' item)*`).

A file is cut into tokens, and those into rules: each begins with the name before a defining sign.
A name without a rule is a word.
"""

import re
from collections.abc import Iterator
from itertools import pairwise

import abstractgrammar as ag
from formalisms.cfg.bare_doubts import doubt_bare_words
from formalisms.cfg.characters import Characters, checked_range
from formalisms.cfg.definitions import Choice, Definition, Names, grammar_of
from formalisms.cfg.ebnf_tokens import Token, Tokens
from formalisms.cfg.grammar import CFG
from formalisms.cfg.regular_grammar import RegularCFG

_POSTFIX = {"?": (0, 1), "*": (0, None), "+": (1, None)}
_CLOSERS = {"(": ")", "[": "]", "{": "}"}
_OPERANDS = ("name", "angled", "text", "characters", "special", "times", *_CLOSERS)
_LONGEST_NAME = 20  # in parts between spaces


def read(source: ag.Source, start: str | None, dialect: str | None = None) -> CFG | RegularCFG:
    """Read a grammar, whose start is the category of the first rule."""
    noted = re.match(r"[(/]\* (ISO|W3C) EBNF \*[)/]", source.text)
    tokens = list(Tokens(source, dialect or (noted[1].lower() if noted else None)))
    rules = list(_rules(source, tokens))
    reader = _Reader(source, rules)
    choices = [choice for head, body in rules for choice in reader.choices(head, body)]
    _doubt_notation(source, tokens)
    reader.warn_of_doubts()
    return grammar_of(
        source, choices, start and reader.names.category(start), reader.names.aliases()
    )


def _rules(source: ag.Source, tokens: list[Token]) -> Iterator[tuple[Token, list[Token]]]:
    """Each rule's category, as one token, and its right-hand side."""
    signs = [place for place, token in enumerate(tokens) if token.kind == "="]
    firsts = [_first_of_head(source, tokens, sign) for sign in signs]
    if tokens and firsts[:1] != [0]:
        raise source.error("expected a rule: a category, and then = or ::=", tokens[0].offset)
    for first, sign, end in zip(firsts, signs, [*firsts[1:], len(tokens)], strict=False):
        name = "_".join(token.value for token in tokens[first:sign])
        body = tokens[sign + 1 : end]
        yield (
            tokens[first]._replace(value=name),
            body[:-1] if body and body[-1].kind == ";" else body,
        )


def _first_of_head(source: ag.Source, tokens: list[Token], sign: int) -> int:
    """For ISO, a name may have spaces in it."""
    if sign == 0 or tokens[sign - 1].kind not in ("name", "angled"):
        cause = (
            f"expected a category before {tokens[sign].value}; if it is a word, put it in quotes"
        )
        raise source.error(cause, tokens[sign].offset)
    first = sign - 1
    while (
        first
        and tokens[first - 1].kind == "name"
        and _in_line(source, *tokens[first - 1 : first + 1])
    ):
        first -= 1
    if (
        first == 0
        or tokens[first - 1].kind == ";"
        or not _in_line(source, *tokens[first - 1 : first + 1])
    ):
        return first
    if tokens[sign].value in ("::=", "∷="):
        return sign - 1
    cause = f"a second {tokens[sign].value} in this rule; if it is a word, put it in quotes"
    raise source.error(cause, tokens[sign].offset)


def _in_line(source: ag.Source, left: Token, right: Token) -> bool:
    return source.text.find("\n", left.end, right.offset) < 0


class _Reader:
    """Reads the right-hand sides of one file."""

    def __init__(self, source: ag.Source, rules: list[tuple[Token, list[Token]]]) -> None:
        self._source = source
        self.names = Names(head.value for head, _ in rules)
        self._categories = set(self.names.categories)
        self._bodies = [body for _, body in rules]

    def choices(self, head: Token, body: list[Token]) -> Iterator[Choice]:
        """The alternatives of one rule."""
        definition = Definition(self._source, self.names.category(head.value), head.offset)
        tokens = list(self._merged(body))
        waiting: list[tuple[int, Token]] = []  # `3 *` and `-`, each with its depth
        for token, following in pairwise([*tokens, Token("", "", 0, 0)]):
            if token.kind in ("times", "-"):
                waiting.append((definition.depth, token))
                if following.kind not in _OPERANDS:
                    raise self._source.error(
                        "expected a symbol or a group after this", token.offset
                    )
                continue
            self._apply(token, definition)
            is_complete = token.kind not in _CLOSERS and following.kind not in (*_POSTFIX, "count")
            while is_complete and waiting and waiting[-1][0] == definition.depth:
                self._apply_prefix(waiting.pop()[1], definition)
        return definition.choices()

    def _merged(self, body: list[Token]) -> Iterator[Token]:
        """The tokens, with one each for a name with spaces, `"a" .. "z"` and the end of `{a}-`."""
        place = 0
        while place < len(body):
            token, length = body[place], 1
            kinds = [each.kind for each in body[place : place + 3]]
            if kinds[:2] == ["name", "name"]:
                token, length = self._longest_name(body[place : place + _LONGEST_NAME])
            elif kinds == ["text", "..", "text"]:
                token, length = self._range(token, body[place + 2]), 3
            elif kinds[:2] == ["}", "-"] and not set(kinds[2:]) & set(_OPERANDS):
                token, length = token._replace(kind="}-"), 2  # all but the empty string
            yield token
            place += length

    def _longest_name(self, tokens: list[Token]) -> tuple[Token, int]:
        found, name = (tokens[0], 1), tokens[0].value
        for length, token in enumerate(tokens[1:], 2):
            if token.kind != "name":
                break
            if (name := f"{name}_{token.value}") in self._categories and self._is_spaced(name):
                found = tokens[0]._replace(value=name), length
        return found

    def _is_spaced(self, name: str) -> bool:
        """Whether the file has this name with spaces only, so that `a b` is not `a_b`."""
        return re.search(rf"(?<!\w){re.escape(name)}(?!\w)", self._source.text) is None

    def _range(self, first: Token, last: Token) -> Token:
        if len(first.value) != 1 or len(last.value) != 1:
            raise self._source.error("a range goes from one character to another", first.offset)
        codes = checked_range(self._source, ord(first.value), ord(last.value), first.offset)
        return Token("characters", Characters.of([codes]), first.offset, last.end)

    def _apply(self, token: Token, definition: Definition) -> None:
        kind, value, offset, _ = token
        if kind in ("name", "angled"):
            definition.add(*self.names.symbols(value, offset))
        elif kind == "text":
            definition.add_text(value)
        elif kind == "characters":
            definition.add(value.simplest())
        elif kind == "special":
            self._source.warn(
                f"the special sequence {value} is prose, so it matches nothing", offset
            )
            definition.add(Characters(()))
        elif kind in _CLOSERS:
            definition.open(_CLOSERS[kind], offset)
        elif kind in _CLOSERS.values():
            definition.close(kind, offset)
        elif kind == "}-":
            definition.close("}", offset, least=1)
        elif kind in (*_POSTFIX, "count"):
            least, most = _POSTFIX.get(kind, value)
            definition.repeat(least, most, offset)
        elif kind == "|":
            definition.bar(offset)
        elif kind == "..":
            raise self._source.error('write a range as "a" .. "z", or list its members', offset)
        elif kind != ",":
            cause = f"expected a new rule after {value}; if that is a word, put it in quotes"
            following = re.compile(r"\s*+").match(self._source.text, token.end)
            raise self._source.error(cause, following.end() if following else offset)

    def _apply_prefix(self, prefix: Token, definition: Definition) -> None:
        if prefix.kind == "times":
            definition.repeat(prefix.value, prefix.value, prefix.offset)
        else:
            definition.drop()
            cause = "the exception after - is not applied, so the rule also matches what it excepts"
            self._source.warn(cause, prefix.offset)

    def warn_of_doubts(self) -> None:
        """Warn of what the author may have meant otherwise."""
        words = self.names.words
        doubt_bare_words(self._source, words, self._categories)
        pairs = [pair for body in self._bodies for pair in pairwise(body)]
        for left, right in pairs if any(left.kind == "," for left, _ in pairs) else ():
            if left.kind == right.kind == "name" and {left.value, right.value} <= words.keys():
                cause = f"{left.value} {right.value} has no rule, and is read as separate words"
                self._source.warn(f"{cause}; for one word, put it in quotes", left.offset)
                break
        signs = [(a, b) for a, b in pairs if b.kind in (*_POSTFIX, "|") and b.value != "|"]
        if signs and not self._source.notation and all(a.end < b.offset for a, b in signs):
            sign = signs[0][1]
            if not all(a.kind in (*_CLOSERS.values(), "text", "characters") for a, _ in signs):
                cause = f"{sign.value} is read as an operator; if it is a word, put it in quotes"
                self._source.warn(cause, sign.offset)


def _doubt_notation(source: ag.Source, tokens: list[Token]) -> None:
    """Warn where the file's name or signs suggest a notation that would read it otherwise."""
    if source.notation or source.suffix == ".ebnf" or len(tokens) < 2:
        return
    if source.suffix == ".bnf" or tokens[0].kind == "angled":
        sign = next(
            (t for t in tokens if t.kind in (*_POSTFIX, *_CLOSERS, "characters")), tokens[0]
        )
        source.warn(
            "the signs without quotes are read as operators of EBNF; say which is meant with "
            "--notation ebnf or --notation bnf",
            sign.offset,
        )
    elif "=" not in tokens[1].value and (group := _plain_group(tokens)):
        cause = "these parentheses only group, as in EBNF; for an option, write ? after them"
        source.warn(f"{cause}, or use --notation nltk", group.offset)


def _plain_group(tokens: list[Token]) -> Token | None:
    """The first group that has neither alternatives nor an operator."""
    groups: list[Token | None] = []
    for token, following in pairwise([*tokens, tokens[0]]):
        if token.kind == "(":
            groups.append(token)
        elif token.kind == "|" and groups:
            groups[-1] = None
        elif token.kind == ")" and (group := groups.pop()) and following.kind not in _POSTFIX:
            return group
    return None
