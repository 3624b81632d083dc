"""Clauses as books and courses print them: `S(XY) -> A(X, Y)` and `A(aX, bY) -> A(X, Y)`.

There is one to a line. Words need no quotes: a symbol is a variable if the body has it.
"""

import re
from collections.abc import Collection, Iterator
from itertools import islice
from typing import NamedTuple

import abstractgrammar as ag
from formalisms.common import pasted
from formalisms.common.doubts import EMPTY_SIGNS
from formalisms.common.starts import Declared, read_start_line
from formalisms.mcfg.building import Entry, build
from formalisms.mcfg.clause_notation import CATEGORY, IF, Token, clause_rule, read_atom
from formalisms.mcfg.grammar import MCFG

_SKIP = r"[^\S\n]+|(?:#|%(?!start\b))[^\n]*"
_FORWARD = rf"--?>|{pasted.ARROW}"
_ARROW = rf"(?:{_FORWARD}|{IF})"
_NOTHING = rf"(?:[εϵ]|\"\"|{EMPTY_SIGNS})(?![^\s.\[])"
_BARE = r'[^\s(),"“”]++'
_ATOM = rf"{CATEGORY}(?<!:) *+\([^()]*+\)"
_WEIGHT_FIRST = r"[-\d.,/]++[ \t:]++"
_CLAUSE = (
    rf"(?:{_WEIGHT_FIRST})?{_ATOM} *+(?:{_ARROW} *+(?:{_NOTHING}|(?>{_ATOM}[ ,]*+)*+))?"
    r"[ .]*+(?:\[[^\]]*+\][ .]*+)?(?:[#%].*)?"
)
_SAMPLE = 200  # lines
_LIKE_A_VARIABLE = r"[u-zU-Z]\d*+'*+"


class _Clause(NamedTuple):
    offset: int
    category: str
    head: list[list[Token]]
    body: list[tuple[str, list[list[Token]]]]
    weight: float | None


def recognises(source: ag.Source) -> bool:
    """Whether the lines are clauses, with an arrow that points right or with a bare word."""
    stripped = (" ".join(line.split()) for _, line in islice(source.lines(), _SAMPLE))
    lines = [line for line in stripped if not line.startswith(("#", "%", "(*"))]
    forward = rf"(?:{_WEIGHT_FIRST})?{_ATOM} *+(?:{_FORWARD})"
    has_arrow = any(re.match(forward, line) for line in lines)
    if has_arrow and source.suffix.endswith("mcfg"):
        return True
    fact = rf"""(?:{_WEIGHT_FIRST})?{CATEGORY} *+\([εϵ ,]*+[^()"'‘’“”„]++\)(?! *+{_ARROW})"""
    has_bare_word = any(re.match(fact, line) for line in lines) and not re.search(
        """["“”„]|[(, ]['‘’]""", "".join(lines)
    )
    return (has_arrow or has_bare_word) and all(re.fullmatch(_CLAUSE, line) for line in lines)


def read(source: ag.Source, start: str | None) -> MCFG:
    """Read a grammar. Without `%start`, the first clause's category is the start."""
    scanner, declared = ag.Scanner(source, _SKIP), Declared()
    return build(source, _entries(scanner, [*_clauses(scanner, declared)]), start, declared)


def _clauses(scanner: ag.Scanner, declared: Declared) -> Iterator[_Clause]:
    while not scanner.at_end():
        if scanner.accept(r"\n") or read_start_line(scanner, declared):
            continue
        offset, weight = scanner.offset, None
        if not scanner.peek(rf"(?![\d.]+:){CATEGORY}[ \t]*+\("):
            weight = scanner.weight()
            scanner.accept(":")
        (category, head), body = _atom(scanner), []
        if scanner.accept(_ARROW) and not scanner.accept(_NOTHING):
            while scanner.peek(r"[^\n.\[]"):
                body.append(_atom(scanner))
                scanner.accept(",")
        scanner.accept(r"\.")
        weight = scanner.bracketed_weight() if weight is None else weight
        scanner.accept(r"\.")
        if not scanner.accept(r"\n|\Z"):
            last = scanner.source.text.rindex(")", 0, scanner.offset)
            scanner.fail("expected '->' or the end of the line after this bracket", last)
        yield _Clause(offset, category, head, body, weight)


def _atom(scanner: ag.Scanner) -> tuple[str, list[list[Token]]]:
    return read_atom(scanner, _BARE, "a variable, a word, ',' or ')'")


def _entries(scanner: ag.Scanner, clauses: list[_Clause]) -> Iterator[Entry]:
    heads = [_cut_head(clause) for clause in clauses]
    cuts = [cut for head in heads for string in head for cut in string]
    # Where words are run together with variables, as in aXb, they are with each other too.
    is_run_together = any(len(cut) > 1 and any(part.is_word for part in cut) for cut in cuts)
    words = {part.text for cut in cuts for part in cut if part.is_word}
    letters = {word for word in words if len(word) == 1} if is_run_together else set()
    doubts: dict[str, tuple[int, str]] = {}
    for clause, head in zip(clauses, heads, strict=True):
        strings = [
            [word for cut in string for word in _spelled(cut, letters, clause, scanner, doubts)]
            for string in head
        ]
        rule = clause_rule(scanner, clause.category, strings, clause.body)
        yield clause.offset, rule, clause.weight
    for offset, doubt in doubts.values():
        scanner.source.warn(doubt, offset)


def _cut_head(clause: _Clause) -> list[list[list[Token]]]:
    """Each symbol of the head, cut into variables and words.

    The x of `ax` is a variable only if the head has no other x, so `who` is a word beside a `w`.
    """
    names = {token.text for _, strings in clause.body for string in strings for token in string}
    tokens = [token for string in clause.head for token in string]
    cuts = {token: _cut(token, names) for token in tokens}
    pure = [cut for cut in cuts.values() if not any(part.is_word for part in cut)]
    unused = names - {part.text for cut in pure for part in cut}
    for token, cut in cuts.items():
        if any(part.is_word for part in cut):
            cuts[token] = _cut(token, unused)
    return [[cuts[token] for token in string] for string in clause.head]


def _cut(token: Token, variables: Collection[str]) -> list[Token]:
    if token.is_word or token.text in variables:
        return [token]
    present = sorted((name for name in variables if name in token.text), key=len, reverse=True)
    parts = re.split(f"({'|'.join(map(re.escape, present)) or '(?!)'})", token.text)
    return [Token(token.offset, text, text not in variables) for text in parts if text]


def _spelled(
    cut: list[Token],
    letters: set[str],
    clause: _Clause,
    scanner: ag.Scanner,
    doubts: dict[str, tuple[int, str]],
) -> Iterator[Token]:
    """The parts of one symbol, with a run of `letters` taken apart. Notes one doubt of a kind."""
    for part in cut:
        offset, text, is_word = part
        if not is_word or scanner.source.text[offset] in "'\"‘’“”„":
            yield part
            continue
        if len(text) > 1 and letters.issuperset(text):
            yield from (Token(offset, letter, is_word=True) for letter in text)
            continue
        if len(cut) > 1 and len(text) > 1:
            whole, spaced = (gap.join(each.text for each in cut) for gap in ("", " "))
            doubt = f"{whole} is read as {spaced}; if that is not meant, use spaces or quotes"
            doubts.setdefault("cut", (offset, doubt))
        elif clause.body and re.fullmatch(_LIKE_A_VARIABLE, text):
            doubt = f"{text} is read as a word, since the clause's body has no such variable"
            doubts.setdefault("variable", (offset, doubt))
        elif re.fullmatch(EMPTY_SIGNS, text):
            doubt = f"{text} is read as a word; write ε for no word, or else use quotes"
            doubts.setdefault("empty", (offset, doubt))
        yield part
