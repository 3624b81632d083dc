"""Albro's notation, as CCPC uses it: `1 / 2 A --> B C [0,0;1,0][0,1;1,1]`."""

import re
from collections.abc import Iterator
from functools import lru_cache

import abstractgrammar as ag
from formalisms.cfg import ccpc_notation
from formalisms.mcfg.building import Entry, Written, build
from formalisms.mcfg.grammar import MCFG
from formalisms.starts import Declared

_PAIR = r"[ \t]*+\d{1,9}[ \t]*+,[ \t]*+\d{1,9}[ \t]*+"
_COMPONENTS = rf"(?:\[(?:{_PAIR}(?:;{_PAIR})*+|[ \t]*+)\][ \t]*+)++"


def recognises(source: ag.Source) -> bool:
    """Whether a rule has a string function in square brackets."""
    text = ccpc_notation.without_comments(source)
    return "-->" in text and re.search(rf"\[{_PAIR}[;\]]", text) is not None


def read(source: ag.Source, start: str | None) -> MCFG:
    """Read a grammar. A rule without brackets concatenates children of one component each."""
    declared = Declared()
    entries = _entries(ag.Scanner(source, ccpc_notation.SKIP), declared)
    return build(source, entries, start, declared, ccpc_notation.usual_starts)


def _entries(scanner: ag.Scanner, declared: Declared) -> Iterator[Entry]:
    for offset, category, weight in ccpc_notation.rule_heads(scanner, declared):
        children = ccpc_notation.read_children(scanner)
        brackets = scanner.accept(_COMPONENTS)
        if scanner.peek(r"\["):
            scanner.fail("expected pairs of child and component, as in [0,0;1,0]")
        if brackets is None:
            yield offset, Written(category, children, ag.CONCATENATE, (1,) * len(children)), weight
        else:
            yield offset, Written(category, children, _operation(brackets[0])), weight


@lru_cache(maxsize=1024)
def _operation(brackets: str) -> ag.TupleOperation:
    return ag.TupleOperation(
        [[int(number) for number in pair.split(",")] for pair in pairs.split(";") if pair.strip()]
        for pairs in re.findall(r"\[(.*?)\]", brackets)
    )
