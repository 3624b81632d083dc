"""The last step of the readers of context-free rules: from a file's entries to a grammar."""

from array import array
from collections.abc import Callable, Collection, Hashable, Iterable, Sequence

import abstractgrammar as ag
from formalisms.cfg.entries import Entry
from formalisms.cfg.grammar import CFG
from formalisms.common.doubts import check_children
from formalisms.common.starts import Declared, choose_starts, doubt_default_start


def build(
    source: ag.Source,
    entries: Iterable[Entry],
    start: str | None,
    declared: Declared,
    usual_starts: Callable[[Collection[Hashable]], Sequence[str]] = lambda _: (),
) -> CFG:
    """The grammar of these entries. `declared` may be filled while they are read."""
    return CFG(*rules_and_starts(source, entries, start, declared, usual_starts))


def rules_and_starts(
    source: ag.Source,
    entries: Iterable[Entry],
    start: str | None,
    declared: Declared,
    usual_starts: Callable[[Collection[Hashable]], Sequence[str]] = lambda _: (),
) -> tuple[list[ag.Rule], list[str]]:
    """What `build` makes a grammar of, checked and warned of."""
    rules, offsets = [], array("q")
    for offset, (category, children), weight in source.settle_weights(entries):
        rules.append(ag.Rule(category, children, weight))
        offsets.append(offset)
    defined = dict.fromkeys(rule.category for rule in rules)
    starts = choose_starts(source, start, declared, defined, usual_starts(defined))
    if start is None and not declared:
        uses = ((rule.category, rule.children) for rule in rules)
        doubt_default_start(source, starts[0], rules[0].category, offsets[0], uses)
    check_children(source, rules, offsets, defined)
    return rules, starts
