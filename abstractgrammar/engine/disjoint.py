"""Tabling on demand, for a grammar whose operations are not known in advance.

Until a rule completes, nothing is known about where its children lie, except that they do not
overlap. There are too many ways to place them to try each. So each state and symbol keeps only a
*footprint*: the input positions that all its occurrences cover, and their least width. A pair is
tabled if the two footprints are disjoint and together fit into the input. That may table a pair
needlessly, but never misses one that a parse needs.

A new category is *dormant* until it is admitted as a child. When admitting them all becomes
expensive, the input is parsed with the tables so far, and only those in the chart are admitted.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable
from typing import NamedTuple

from abstractgrammar.engine.chart import Chart
from abstractgrammar.engine.layouts import Spread
from abstractgrammar.engine.program import Program
from abstractgrammar.engine.tables import ONE_INPUT, Tables
from abstractgrammar.inputs.automaton import Automaton, has_loop
from abstractgrammar.inputs.words import Word

_ITEM_COST = 20  # an item of a chart takes as long as this many calls of tran_possible


class _Footprint(NamedTuple):
    cover: int  # the positions that every occurrence covers, as bits
    width: int  # the fewest positions that any occurrence covers


def table_disjoint(tables: Tables, automaton: Automaton, parse: Callable[[], Chart]) -> None:
    """Table all that a parse of this input can use. `parse` parses it with the current tables."""
    loops = has_loop(automaton)
    pairs = _Pairs(tables, math.inf if loops else automaton.size - 1, automaton.size)
    for source, word, target, _ in automaton.arcs:
        cover = 0 if loops else (1 << target) - (1 << source)
        pairs.add_word(word, _Footprint(cover, max(target - source, 1)))
    credit = 0
    while dormant := pairs.settle():
        # Admit all dormant categories unchecked, until that has cost more than a parse would.
        credit -= len(dormant) * len(tables.states)
        if credit < 0:
            chart = parse()
            credit, found = _ITEM_COST * len(chart), set(chart.categories())
            dormant = [each for each in dormant if tables.symbols[each] in found]
            if not (_may_overlap(chart.program) and pairs.allow_overlap()) and not dormant:
                return
        pairs.admit(dormant)


def _may_overlap(program: Program) -> bool:
    spreads = (each for each in program.operations if isinstance(each, Spread))
    return any(getattr(each.operation, "overlap", None) != "never" for each in spreads)


def table_within(tables: Tables, words: Iterable[Word], length: int) -> bool:
    """Table every derivation of up to `length` words. Returns whether the tables are complete."""
    pairs = _Pairs(tables, length, length)
    for word in words:
        pairs.add_word(word, _Footprint(0, 1))
    while dormant := pairs.settle():
        pairs.admit(dormant)
    all_states = (1 << len(tables.states)) - 1
    return all(tables.tried.get(symbol) == all_states for symbol in range(len(tables.symbols)))


class _Pairs:
    """Tries the admitted symbols in each state with which they fit into `room` positions."""

    def __init__(self, tables: Tables, room: float, length: int) -> None:
        self._tables, self._room, self._length = tables, room, length
        self._states: dict[int, _Footprint] = {}
        self._symbols: dict[int, _Footprint] = {}
        self._admitted: dict[int, None] = {}
        self._dormant: dict[int, None] = {}
        self._groups: defaultdict[_Footprint, int] = defaultdict(int)  # the states, as bits
        # The states and symbols that are new since the last pass, or whose footprint has shrunk.
        self._new_groups: defaultdict[_Footprint, int] = defaultdict(int)
        self._new_symbols: set[int] = set()
        self._may_overlap = False
        for state in range(tables.start_count):
            self._reach(state, _Footprint(0, 0))

    def add_word(self, word: Word, footprint: _Footprint) -> None:
        self._build(symbol := self._tables.word(word), footprint)
        self.admit([symbol])

    def admit(self, symbols: Iterable[int]) -> None:
        for symbol in symbols:
            self._dormant.pop(symbol, None)
            self._admitted[symbol] = None
            self._new_symbols.add(symbol)

    def allow_overlap(self) -> bool:
        """Let children overlap, as another algebra may. Returns True if they could not before."""
        was_allowed, self._may_overlap = self._may_overlap, True
        self._new_symbols.update(() if was_allowed else self._admitted)
        return not was_allowed

    def settle(self) -> list[int]:
        """Table all pairs that fit, and return the dormant categories."""
        while self._new_groups or self._new_symbols:
            groups, self._new_groups = self._new_groups, defaultdict(int)
            symbols, self._new_symbols = self._new_symbols, set()
            partners: dict[tuple[_Footprint, bool], int] = {}
            for symbol in self._admitted:
                key = footprint, is_new = self._symbols[symbol], symbol in symbols
                if key not in partners:
                    partners[key] = self._fitting(footprint, self._groups if is_new else groups)
                if partners[key]:
                    self._join(symbol, partners[key])
        return list(self._dormant)

    def _fitting(self, footprint: _Footprint, groups: dict[_Footprint, int]) -> int:
        fitting, room = 0, self._room - footprint.width
        for (cover, width), states in groups.items():
            if self._may_overlap or (width <= room and not cover & footprint.cover):
                fitting |= states
        return fitting

    def _join(self, symbol: int, states: int) -> None:
        cover, width = self._symbols[symbol]
        for source, target in self._tables.follow(symbol, states):
            before = self._states[source]
            self._reach(target, _Footprint(before.cover | cover, before.width + width))
        if obstacle := self._tables.obstacle(ONE_INPUT, self._length):
            raise obstacle

    def _reach(self, state: int, footprint: _Footprint) -> None:
        if _shrinks(self._states, state, footprint):
            for groups in (self._groups, self._new_groups):
                groups[self._states[state]] |= 1 << state
            for category in self._tables.made_in(state):
                self._build(category, footprint)

    def _build(self, symbol: int, footprint: _Footprint) -> None:
        if _shrinks(self._symbols, symbol, footprint):
            if symbol in self._admitted:
                self._new_symbols.add(symbol)
            else:
                self._dormant[symbol] = None


def _shrinks(footprints: dict[int, _Footprint], key: int, more: _Footprint) -> bool:
    """Intersect a stored footprint with another. Returns whether it changed."""
    if (old := footprints.get(key)) is not None:
        more = _Footprint(old.cover & more.cover, min(old.width, more.width))
    footprints[key] = more
    return more != old
