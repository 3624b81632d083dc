"""Which items of a system can hold more symbols the longer the sentence is.

A row of symbols that is part of a grammar's rule has a length that the grammar bounds. So does a
row that is only passed on or shortened. A stack has no such bound, since some cycle of inferences
makes it longer. This module seeks those cycles in a graph with an edge for each way in which a
conclusion takes a row from an item. The edge's weight is the number of symbols that are added.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain, product
from typing import NamedTuple

from abstractgrammar.systems.patterns import Pattern, Row, Sort, sort_of, variables_of

_SYMBOLS = (Sort.CATEGORY, Sort.WORD, Sort.SYMBOL, Sort.SYMBOLS)

Place = tuple[str, int]  # a shape, and the number of a slot
Parts = Callable[[Pattern], Iterable[tuple[Place, Row]]]


class Flow(NamedTuple):
    """The patterns from which a rule of inference fills its conclusion."""

    items: Sequence[Pattern]
    grammar_rules: Sequence[Pattern]
    conclusion: Pattern


def growing_shapes(flows: Sequence[Flow]) -> set[str]:
    """The shapes for which no bound is found, neither on each row nor on the sum of the rows."""
    return _growing(flows, _each_row) & _growing(flows, _all_rows)


def _each_row(pattern: Pattern) -> Iterator[tuple[Place, Row]]:
    for number, slot in enumerate(pattern.slots):
        yield (
            (pattern.shape, number),
            tuple(v for v in variables_of(slot) if sort_of(v) in _SYMBOLS),
        )


def _all_rows(pattern: Pattern) -> Iterator[tuple[Place, Row]]:
    """The rows as one, so that moving a dot adds nothing."""
    yield (pattern.shape, 0), tuple(chain.from_iterable(row for _, row in _each_row(pattern)))


def _growing(flows: Sequence[Flow], parts: Parts) -> set[str]:
    longest: defaultdict[tuple[Place, Place], float] = defaultdict(lambda: -math.inf)
    for flow in flows:
        bounded = {name for each in flow.grammar_rules for name in each.variables}
        sources = [part for item in flow.items for part in parts(item)]
        for (source, before), (target, after) in product(sources, parts(flow.conclusion)):
            if (_rows(before) & _rows(after)).keys() - bounded:
                longest[source, target] = max(longest[source, target], _added(before, after))
    places = sorted({place for edge in longest for place in edge})
    for middle, start, end in product(places, repeat=3):  # as in Floyd and Warshall's algorithm
        if -math.inf not in (halves := (longest[start, middle], longest[middle, end])):
            longest[start, end] = max(longest[start, end], sum(halves))
    cyclic = [place for place in places if longest[place, place] > 0]
    return {end[0] for start, end in product(cyclic, places) if longest[start, end] > -math.inf}


def _rows(symbols: Row) -> Counter[str]:
    return Counter(name for name in symbols if sort_of(name) is Sort.SYMBOLS)


def _added(before: Row, after: Row) -> float:
    """The most by which one row can be longer than the other."""
    if _rows(after) - _rows(before):
        return math.inf
    return (len(after) - _rows(after).total()) - (len(before) - _rows(before).total())
