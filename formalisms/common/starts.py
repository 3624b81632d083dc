"""Choosing and checking start categories, in the same way for every notation."""

import re
from collections import defaultdict
from collections.abc import Callable, Collection, Hashable, Iterable, Sequence

import abstractgrammar as ag

Declared = list[tuple[int, str]]  # each name, with its offset
UsualStarts = Callable[[Collection[Hashable]], Sequence[str]]  # given the defined categories
Use = tuple[Hashable, Iterable[Hashable]]  # a category, and those that one of its rules uses


def read_start_line(scanner: ag.Scanner, declared: Declared) -> bool:
    """Read `%start NAME...` into `declared`, if it comes next."""
    directive = scanner.peek(r"%[ \t]*start\b([^\n]*)")
    if directive is None:
        return False
    names = list(re.finditer(r"\S+", re.sub(r"(?<!\S)(?:[#%]|\(\*).*", "", directive[1])))
    if not names:
        scanner.fail("expected a category after %start")
    declared += [(directive.start(1) + name.start(), name[0]) for name in names]
    scanner.move_to(directive.end())
    return True


def choose_starts(
    source: ag.Source,
    chosen: str | None,
    declared: Declared,
    defined: Collection[Hashable],
    usual: Sequence[str] = (),
) -> list[str]:
    """The user's choice; else the file's; else the first `usual` one defined; else the first."""
    if not defined:
        raise source.error("the file holds no rules")
    wanted: Sequence[tuple[int | None, str]] = declared if chosen is None else [(None, chosen)]
    for offset, name in wanted:
        if name not in defined:
            from difflib import get_close_matches

            known = {str(category).lower(): category for category in defined}
            near = get_close_matches(name[:100].lower(), known, n=1)
            advice = f"; did you mean {known[near[0]]}?" if near else ""
            raise source.error(f"the start category {name} has no rule{advice}", offset)
    default = next((name for name in usual if name in defined), str(next(iter(defined))))
    if not wanted and "%" in source.text:
        for line in re.finditer(r"(?mi)^[ \t]*+%[ \t]*+start[ \t]++(\S++)[ \t]*+$", source.text):
            if line[1] in defined and line[1] != default:
                source.warn(f"this line is a comment, and the start is {default}", line.start())
    return list(dict.fromkeys(name for _, name in wanted)) or [default]


def reachable(starts: Iterable[Hashable], uses: Iterable[Use]) -> set[Hashable]:
    """The starts, and the categories that they lead to."""
    below: defaultdict[Hashable, list[Hashable]] = defaultdict(list)
    for category, children in uses:
        below[category] += children
    queue = list(starts)
    for category in queue:
        queue += below.pop(category, ())
    return set(queue)


def doubt_default_start(
    source: ag.Source, start: Hashable, first: Hashable, offset: int, uses: Iterable[Use]
) -> None:
    """Warn if a start that nobody named cannot reach `first`, the category of the first rule."""
    if first != start and first not in reachable([start], uses):
        source.warn(
            f"the start category is {start} by default, and never leads to {first}, with which "
            "the file begins; name the start with --start or start=",
            offset,
        )


def starts_of(rules: Sequence[ag.Rule], start: object) -> tuple[Hashable, ...]:
    """A constructor's start categories: one, a list of several, or None for the first rule's."""
    if not rules:
        raise ag.GrammarError("a grammar needs at least one rule")
    start = rules[0].category if start is None else start
    starts = tuple(dict.fromkeys(start if isinstance(start, list) else [start]))
    if not starts:
        raise ag.GrammarError("a grammar needs at least one start category")
    defined = {rule.category for rule in rules}
    for category in starts:
        if category not in defined:
            raise ag.GrammarError(f"the start category {category} has no rule")
    return starts
