"""Indexes for the reference engine, so that a new item is tried only with what it can fit.

`StepIndex` gives the moves and finishes that take a label as a premise. `ItemIndex` is the chart.
It gives an item's *partners*: the items that start or end where a move needs its other premise.
"""

import math
from collections import defaultdict
from collections.abc import Hashable, Sequence
from functools import lru_cache
from itertools import pairwise

from abstractgrammar.algebra.operation import Operation
from abstractgrammar.algebra.tuples import TupleOperation
from abstractgrammar.engine.chart import Item
from abstractgrammar.engine.layouts import Gather, Together
from abstractgrammar.engine.program import Move, Program
from abstractgrammar.inputs.automaton import Automaton

START, END = 0, 1
Boundary = tuple[int, int]  # a component, and its START or END


class StepIndex:
    """A program's moves and finishes, by the labels of their premises."""

    def __init__(self, program: Program) -> None:
        self.program = program
        self.empty_moves: list[tuple[int, Move]] = []
        self.unary_moves: defaultdict[int, list[tuple[int, Move]]] = defaultdict(list)
        self.binary_moves: defaultdict[int, list[tuple[int, Move]]] = defaultdict(list)
        self.finishes: defaultdict[int, list[tuple[int, int]]] = defaultdict(list)
        for number, move in program.moves():
            premises = move.premises
            if not premises:
                self.empty_moves.append((number, move))
            for label in premises:
                moves = self.unary_moves if len(premises) == 1 else self.binary_moves
                moves[label].append((number, move))
        for number, edge, category in program.finishes():
            if not (program.forbids and program.log_weights[number] == -math.inf):
                self.finishes[edge].append((number, category))


class ItemIndex:
    """The chart's items, by label and by where each of their components starts and ends."""

    def __init__(self, program: Program, automaton: Automaton) -> None:
        self._program, self._automaton = program, automaton
        # For a label and an operation of another algebra: the items by key, and how many are
        # indexed.
        self._by_key: dict[tuple[int, Operation], tuple[dict[Hashable, list[Item]], int]] = {}
        self._by_label: dict[int, list[Item]] = {}
        self._by_boundary: dict[tuple[int, Boundary, int | None], list[Item]] = {}

    def add(self, item: Item) -> None:
        """Put an item into the chart."""
        self._by_label.setdefault(item.label, []).append(item)
        for part, span in enumerate(item.ranges[: self._program.dimensions[item.label]]):
            for side in (START, END):
                position = None if span is None else span[side]
                self._by_boundary.setdefault((item.label, (part, side), position), []).append(item)

    def labelled(self, label: int) -> Sequence[Item]:
        """The items with this label."""
        return self._by_label.get(label, ())

    def partners(self, item: Item, move: Move) -> Sequence[Item]:
        """The items that might be the other premise of `move`, judged by one boundary."""
        side = 0 if item.label == move.first else 1
        wanted = move.first if side else move.second
        if wanted not in self._by_label:
            return ()
        if isinstance(joining := move.operation, Gather | Together):
            if (key := joining.key(item.ranges, not side, self._automaton)) is None:
                return self._by_label[wanted]
            keyed = self._keyed(wanted, joining, are_edges=bool(side))
            return keyed.get(key, []) + keyed.get(None, [])
        for (part, end), theirs in _shared_boundaries(move.operation, side):
            span = item.ranges[part] if part < len(item.ranges) else None
            if span is not None:
                touching = self._by_boundary.get((wanted, theirs, span[end]), [])
                return touching + self._by_boundary.get((wanted, theirs, None), [])
        return self._by_label[wanted]

    def _keyed(
        self, label: int, joining: Gather | Together, *, are_edges: bool
    ) -> dict[Hashable, list[Item]]:
        """The items of a label by their keys, brought up to date."""
        items = self._by_label[label]
        keyed, known = self._by_key.get((label, joining), ({}, 0))
        for item in items[known:]:
            keyed.setdefault(joining.key(item.ranges, are_edges, self._automaton), []).append(item)
        self._by_key[label, joining] = keyed, len(items)
        return keyed


@lru_cache(maxsize=4096)
def _shared_boundaries(operation: Operation, side: int) -> list[tuple[Boundary, Boundary]]:
    """The pairs of boundaries that must coincide: one of premise `side`, and one of the other."""
    if not isinstance(operation, TupleOperation):
        return []
    return [
        ((before[1], END), (after[1], START))
        if before[0] == side
        else ((after[1], START), (before[1], END))
        for pieces in operation.components
        for before, after in pairwise(pieces)
        if before[0] != after[0]
    ]
