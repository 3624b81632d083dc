"""The last step of the readers of context-free rules: from a file's entries to a grammar."""

from array import array
from collections.abc import Iterable

import abstractgrammar as ag
from formalisms.cfg.entries import Entry
from formalisms.cfg.grammar import CFG
from formalisms.common.doubts import checked_starts
from formalisms.common.starts import Declared, UsualStarts


def build(
    source: ag.Source,
    entries: Iterable[Entry],
    start: str | None,
    declared: Declared,
    usual_starts: UsualStarts = lambda _: (),
) -> CFG:
    """The grammar of these entries. `declared` may be filled while they are read."""
    rules, offsets = [], array("q")
    for offset, (category, children), weight in source.settle_weights(entries):
        rules.append(ag.Rule(category, children, weight))
        offsets.append(offset)
    starts = checked_starts(source, rules, offsets, start, declared, usual_starts)
    del offsets  # indexing the rules takes the most memory
    return CFG(rules, starts)
