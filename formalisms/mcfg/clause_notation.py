"""Rules as clauses: `AC("a" x, "c" y) :- AC(x, y) [0.5].`"""

import re
from collections.abc import Iterator
from typing import NamedTuple

import abstractgrammar as ag
from formalisms.common.clauses import Clause, Piece, words_as_children
from formalisms.common.doubts import warn_of_comment_sign
from formalisms.common.draft import Draft
from formalisms.common.pasted import DASH
from formalisms.common.spelling import quote, weighted
from formalisms.common.starts import Declared, read_start_line
from formalisms.common.versions import VERSION_LINE, check_version
from formalisms.mcfg.building import Entry, Written, build
from formalisms.mcfg.grammar import MCFG

_SKIP = r"\s+|(?:#|%(?!start\b))[^\n]*"
CATEGORY = r"""[^\s(),"“\[\]#%][^\s(),"“\[\]]*+"""
_VARIABLE = r"\w++'*+"
IF = rf"[:<]{DASH}|[←⟵]{DASH}?"
_WRITABLE = rf"(?![\d.]+:|[-.:]|{IF}|.*(?:::|->|[→⟶∷])){CATEGORY}"


class Token(NamedTuple):
    """A variable or a word in a component."""

    offset: int
    text: str
    is_word: bool


def recognises(source: ag.Source) -> bool:
    """Whether a line begins with a category and its components, and is a clause."""
    if source.suffix.endswith("mcfg") and source.text.lstrip().startswith("%version"):
        return True
    head = rf"(?m)^[ \t]*+(?:[-\d.,/]++[ \t:]++)?{CATEGORY}[ \t]*+\("
    pattern = rf"""{head}(?:[^()\n]*+\)[ \t]*+(?:{IF})|[ \t]*+["'“”‘’εϵ)])"""
    return re.search(pattern, source.text) is not None and "::[" not in source.text.replace(" ", "")


def read(source: ag.Source, start: str | None) -> MCFG:
    """Read a grammar. Without `%start`, the first clause's category is the start."""
    check_version(source)
    warn_of_comment_sign(
        source, "#%", r"""\(["'].*\).*\.[ \t]*+$""", "a category needs another name"
    )
    declared = Declared()
    return build(source, _entries(ag.Scanner(source, _SKIP), declared), start, declared)


def _entries(scanner: ag.Scanner, declared: Declared) -> Iterator[Entry]:
    while not scanner.at_end():
        if read_start_line(scanner, declared):
            continue
        offset, weight = scanner.offset, None
        if not scanner.peek(rf"(?![\d.]+:){CATEGORY}\s*\("):
            weight = scanner.weight()
            scanner.accept("::?")
        category, head = read_atom(scanner)
        body = []
        if scanner.accept(IF):
            body.append(read_atom(scanner))
            while scanner.accept(","):
                body.append(read_atom(scanner))
        weight = scanner.bracketed_weight() if weight is None else weight
        level = 0
        if scanner.accept("@"):
            level = int(scanner.expect(r"-?[0-9]{1,9}(?![0-9])", "a level after '@'")[0])
        if not scanner.accept(r"\."):
            end = len(scanner.source.text[: scanner.offset].rstrip())
            scanner.fail(f"expected {'a comma' if body else repr(':-')} or a full stop", end)
        weight = scanner.bracketed_weight() if weight is None else weight
        yield offset, clause_rule(scanner, category, head, body)._replace(level=level), weight


def read_atom(
    scanner: ag.Scanner,
    unquoted: str = _VARIABLE,
    what: str = "a variable, a word in quotes, ',' or ')'",
) -> tuple[str, list[list[Token]]]:
    """A category and its components, such as `A(x "a", y)`."""
    category = scanner.expect(CATEGORY, "a category")[0]
    scanner.expect(r"\(", f"'(' after {category}")
    components: list[list[Token]] = [[]]
    while not scanner.accept(r"\)"):
        offset = scanner.offset
        if scanner.accept(","):
            components.append([])
        elif (word := scanner.quoted()) is not None:
            components[-1] += [Token(offset, word, is_word=True)] if word else []
        elif (name := scanner.expect(unquoted, what)[0]) not in ("ε", "ϵ"):
            components[-1].append(Token(offset, name, is_word=False))
    return category, components


def clause_rule(
    scanner: ag.Scanner,
    category: str,
    head: list[list[Token]],
    body: list[tuple[str, list[list[Token]]]],
) -> Written:
    """The rule of a clause."""
    bound = _variables(scanner, body)
    strings = [tuple(p for t in tokens for p in _resolve(scanner, t, bound)) for tokens in head]
    clause = Clause(category, tuple(name for name, _ in body), tuple(strings))
    children, components = words_as_children(clause)
    arities = (len(arguments) for _, arguments in body)
    sizes = [1 if isinstance(child, ag.Terminal) else next(arities) for child in children]
    return Written(category, tuple(children), ag.TupleOperation(components), tuple(sizes))


def _variables(
    scanner: ag.Scanner, body: list[tuple[str, list[list[Token]]]]
) -> dict[str, tuple[int, int]]:
    bound: dict[str, tuple[int, int]] = {}
    for owner, (name, arguments) in enumerate(body):
        for part, tokens in enumerate(arguments):
            if len(tokens) != 1 or tokens[0].is_word:
                cause = f"each component of {name} in a clause's body is a single variable"
                scanner.fail(cause, tokens[-1].offset if tokens else None)
            if tokens[0].text in bound:
                scanner.fail(f"the body has the variable {tokens[0].text} twice", tokens[0].offset)
            if tokens[0].text != "_":
                bound[tokens[0].text] = (owner, part)
    return bound


def _resolve(
    scanner: ag.Scanner, token: Token, bound: dict[str, tuple[int, int]]
) -> list[Piece | ag.Terminal]:
    """A word or variable; or several variables that papers run together, as in `xy` or `x1y1`."""
    if token.is_word:
        return [ag.Terminal(token.text)]
    if token.text in bound:
        return [bound[token.text]]
    names = re.findall(r"\D\d*'*|\d+", token.text)
    if not all(name in bound for name in names):
        cause = f"the variable {token.text} is not in the clause's body; a word goes in quotes"
        scanner.fail(cause, token.offset)
    return [bound[name] for name in names]


def write(grammar: ag.AbstractGrammar) -> dict[str, str]:
    """Write any grammar of the tuple algebra, rule for rule."""
    draft = Draft(grammar, _WRITABLE)
    draft.warn_of_losses(keeps_levels=True)
    texts = [_clause_text(clause, draft) for clause in draft.clauses]
    texts = weighted(texts, [clause.weight for clause in draft.clauses])
    levels = (f" @{clause.level}" if clause.level else "" for clause in draft.clauses)
    lines = [f"{text}{level}." for text, level in zip(texts, levels, strict=True)]
    return draft.files([VERSION_LINE, f"%start {' '.join(draft.starts)}", *lines])


def _clause_text(clause: Clause, draft: Draft) -> str:
    def variable(child: int, part: int) -> str:
        stem = "xyzuvw"[child] if len(clause.children) <= 6 else f"x{child + 1}"
        if draft.sizes[clause.children[child]] == 1:
            return stem
        return f"{stem}{'_' * (len(stem) > 1)}{part + 1}"

    head = ", ".join(
        " ".join(quote(str(p.word)) if isinstance(p, ag.Terminal) else variable(*p) for p in string)
        or '""'
        for string in clause.components
    )
    body = ", ".join(
        f"{name}({', '.join(variable(child, part) for part in range(draft.sizes[name]))})"
        for child, name in enumerate(clause.children)
    )
    return f"{clause.category}({head}){' :- ' if body else ''}{body}"
