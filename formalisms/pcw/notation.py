"""Pseudo-rules `S -s-> A 'b' [0.5]` and meta-rules `A -m-> 'a' A | 'a'`.

They are read as one context-free grammar, with pseudo-rules at level 0 and meta-rules at level 1.
"""

import re
from collections import Counter
from collections.abc import Hashable, Iterator
from typing import NamedTuple

import abstractgrammar as ag
from formalisms.cfg.grammar import CFG
from formalisms.common.doubts import check_children, warn_of_comment_sign
from formalisms.common.pasted import ARROW, DASH
from formalisms.common.starts import Declared, choose_starts, read_start_line
from formalisms.common.versions import VERSION

_SKIP = r"[^\S\n]+|#[^\n]*|\\[ \t]*\n"
_ARROW = rf"{DASH}([sm])(?:->|{ARROW})"
_NO_ARROW = rf"(?!{DASH}[sm](?:->|{ARROW})|--?>)"
_NAME = rf"""(?:{_NO_ARROW}[^\s|\['"@%])(?>{_NO_ARROW}[^\s|\["@])*+"""


class _Written(NamedTuple):
    category: str
    children: tuple[Hashable, ...]
    is_meta: bool
    level: int


def recognises(source: ag.Source) -> bool:
    """Whether a line begins with a symbol, a space and one of the two arrows."""
    return re.search(rf"(?m)^[ \t]*+(?!#){_NAME}[ \t]++{_ARROW}", source.text) is not None


def read(source: ag.Source, start: str | None) -> CFG:
    """Read a grammar. Without `%start`, the first pseudo-rule's category is the start."""
    declared: Declared = []
    warn_of_comment_sign(source, "#", _ARROW, "a category needs another name")
    entries = list(source.settle_weights(_entries(ag.Scanner(source, _SKIP), declared)))
    is_variable: dict[Hashable, bool] = {}
    for offset, rule, _ in entries:
        if is_variable.setdefault(rule.category, rule.is_meta) != rule.is_meta:
            cause = f"{rule.category} has both meta-rules and pseudo-rules; use two names"
            raise source.error(cause, offset)
    for offset, rule, _ in entries:
        variables = [child for child in rule.children if is_variable.get(child)]
        if not rule.is_meta and len(set(variables)) < len(variables):
            twice = Counter(variables).most_common(1)[0][0]
            raise source.error(f"a pseudo-rule may hold the variable {twice} only once", offset)
    for place, name in declared if start is None else [(None, start)]:
        if is_variable.get(name):
            raise source.error(f"{name} is a variable, and cannot be the start category", place)
    defined = [category for category, variable in is_variable.items() if not variable]
    if entries and not defined:
        raise source.error("there are only meta-rules; the start category needs a pseudo-rule")
    rules = [
        ag.Rule(rule.category, rule.children, weight, level=rule.level)
        for _, rule, weight in entries
    ]
    starts = choose_starts(source, start, declared, dict.fromkeys(defined))
    check_children(source, rules, [offset for offset, _, _ in entries], is_variable)
    return CFG(rules, starts)


def _entries(
    scanner: ag.Scanner, declared: Declared
) -> Iterator[tuple[int, _Written, float | None]]:
    category, is_meta = None, False
    while not scanner.at_end():
        if scanner.accept(r"\n") or _read_version(scanner) or read_start_line(scanner, declared):
            continue
        if category is None or not scanner.accept(r"\|"):
            category = scanner.expect(_NAME, "a category, %start or %version")[0]
            arrows = f"'-s->' (a pseudo-rule) or '-m->' (a meta-rule) after {category}"
            is_meta = scanner.expect(_ARROW, arrows)[1] == "m"
        while True:
            offset, children = scanner.offset, tuple(_symbols(scanner))
            weight = scanner.bracketed_weight()
            level = int(is_meta)
            if scanner.accept("@"):
                level = int(scanner.expect(r"-?[0-9]{1,9}\b", "an integer level after '@'")[0])
            yield offset, _Written(category, children, is_meta, level), weight
            if scanner.expect(r"\||\n|\Z", "'|' or the end of the line")[0] != "|":
                break


def _read_version(scanner: ag.Scanner) -> bool:
    if not scanner.accept(r"%[ \t]*version\b"):
        return False
    number = scanner.expect(r"[1-9][0-9]*(?![^\s#])", "a whole number from 1 after %version")
    if number[0] != str(VERSION):
        scanner.fail(
            f"this file is in version {number[0]} of the notation, and this release reads up to "
            f"version {VERSION}; upgrade abstractgrammar",
            number.start(),
        )
    scanner.expect(r"\n|\Z", "the end of the line after the version")
    return True


def _symbols(scanner: ag.Scanner) -> Iterator[Hashable]:
    while True:
        word = scanner.quoted()
        if word:
            yield ag.Terminal(word)
        elif word is None:
            name = scanner.accept(_NAME)
            if name is None:
                return
            if name[0] not in ("ε", "ϵ"):
                yield name[0]
