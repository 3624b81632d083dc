"""Tabling on demand, for a grammar that only concatenates.

A state then only ever reads a symbol that starts where the state's edge ends. To find those pairs,
a bottom-up chart recogniser runs directly on the tables. When it meets a pair that is not tabled
yet, it asks the grammar and continues. Its own chart is thrown away.
"""

import heapq
from collections import defaultdict
from collections.abc import Hashable, Iterator
from functools import cache

from abstractgrammar.engine.tables import ONE_INPUT, Tables
from abstractgrammar.inputs.automaton import Automaton, has_loop
from abstractgrammar.limits import check_time

_ITEMS_BETWEEN_CHECKS = 100
_ANY = object()  # a key of every symbol
_Edges = list[tuple[int, set[int], int]]  # a state, its starts, and its end


def table_neighbours(tables: Tables, automaton: Automaton) -> Iterator[int]:
    """Table every pair that a parse of this input can use. Yields the number of steps so far."""
    return _Recogniser(tables, automaton).run()


class _Recogniser:
    def __init__(self, tables: Tables, automaton: Automaton) -> None:
        self._tables, self._automaton = tables, automaton
        self._starts: defaultdict[tuple[int, int], set[int]] = defaultdict(set)  # by state, end
        self._built: defaultdict[tuple[int, int], set[int]] = defaultdict(set)  # by category, end
        self._ending: defaultdict[int, int] = defaultdict(int)  # by end: the states, as bits
        # By start, and by each of a symbol's keys: the symbol and its end.
        self._leaving: defaultdict[int, dict[Hashable, list[tuple[int, int]]]] = defaultdict(dict)
        self._span = (-1, -1)  # the current span; `_size` is that of the tables when it began
        self._size = (tables.category_count, tables.generation)
        # Left to right and short to long, so that most edges come with all their starts at once.
        self._agenda: list[tuple[int, int, int]] = []  # end, negated start, symbol
        self._items = self._next_check = 0
        self._made_in, self._has_loop = cache(tables.made_in), has_loop(automaton)

    def run(self) -> Iterator[int]:
        tables, arcs = self._tables, self._automaton.arcs
        for position in sorted({0, *(arc.source for arc in arcs), *(arc.target for arc in arcs)}):
            self._add([(state, {position}, position) for state in range(tables.start_count)])
        for arc in arcs:
            heapq.heappush(self._agenda, (arc.target, -arc.source, tables.word(arc.word)))
        joins = 0
        while self._agenda:
            end, negated, symbol = heapq.heappop(self._agenda)
            self._watch(start := -negated, end)
            leaving = self._leaving[start]
            for key in (_ANY, *tables.keys(symbol)):
                leaving.setdefault(key, []).append((symbol, end))
            steps = tables.follow(symbol, self._ending[start])
            self._add([(target, self._starts[source, start], end) for source, target in steps])
            joins += len(steps)
            yield joins + self._items

    def _add(self, edges: _Edges) -> None:
        tables = self._tables
        while edges:
            state, starts, end = edges.pop()
            known = self._starts[state, end]
            if not (new := starts - known):
                continue
            if not known:
                self._ending[end] |= 1 << state
            known |= new
            for category in self._made_in(state):
                built = self._built[category, end]
                for start in new - built:
                    heapq.heappush(self._agenda, (end, -start, category))
                built |= new
            if leaving := self._leaving[end]:
                keys = tables.expected(state)
                for key in [_ANY] if keys is None else keys:
                    for symbol, stop in leaving.get(key, ()):
                        for _, target in tables.follow(symbol, 1 << state):
                            edges.append((target, new, stop))
            self._items += len(new)
            if self._items > self._next_check:
                self._check()

    def _watch(self, start: int, end: int) -> None:
        """Raise if categories pile up over one span, as they must if the chart is infinite."""
        tables = self._tables
        size = tables.category_count, tables.generation
        if (start, end) != self._span or self._has_loop:
            self._span, self._size = (start, end), size
        elif size != self._size and (obstacle := tables.obstacle_in_place(*self._size)):
            raise obstacle

    def _check(self) -> None:
        check_time()
        self._next_check = self._items + _ITEMS_BETWEEN_CHECKS
        if self._items > self._tables.limits.chart_items:
            raise self._tables.limits.exceeded("chart_items", "chart items")
        if obstacle := self._tables.obstacle(ONE_INPUT, self._automaton.size):
            raise obstacle
