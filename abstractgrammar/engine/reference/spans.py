"""A bit-vector chart for rules that concatenate, or whose children all cover the same span.

The second kind are the conjunctions of a conjunctive grammar. For each start and label, the ends of
the items are the bits of one integer. Concatenation is then an OR, and conjunction an AND. No
inference is stored: the ways to build an item are recomputed when a forest asks for them, so only
items that are part of a parse ever become objects.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from typing_extensions import override

from abstractgrammar.algebra.ranges import Ranges
from abstractgrammar.algebra.tuples import TupleOperation, concatenation
from abstractgrammar.engine.chart import ARC, Chart, Item, Node, Way
from abstractgrammar.engine.layouts import TOGETHER, SpreadTogether
from abstractgrammar.engine.program import NONE, Kind, Move, Program
from abstractgrammar.engine.reference.index import StepIndex
from abstractgrammar.engine.tables import members
from abstractgrammar.inputs.automaton import Automaton, span_scores_of
from abstractgrammar.limits import Limits, afford, check_time

_CONCATENATIONS = {concatenation([1] * children) for children in range(3)}
_LONGEST = 10_000  # words; the bits take quadratic space even if items are few


def fits_spans(program: Program, automaton: Automaton) -> bool:
    """Whether `SpanChart` can parse this input with this program."""
    is_plain = automaton.words is not None and span_scores_of(automaton) is None
    return is_plain and automaton.size <= _LONGEST and program.kept(_has_only_spans)


def _has_only_spans(program: Program) -> bool:
    return set(program.dimensions) == {1} and all(
        each is TOGETHER or isinstance(each, SpreadTogether) or each in _CONCATENATIONS
        for each in program.operations
    )


def _makers(program: Program) -> dict[int, list[tuple[int, Move]]]:
    makers = defaultdict(list)
    for number, move in program.moves():
        makers[move.result].append((number, move))
    return dict(makers)


def _place(start: int, end: int) -> Ranges:
    return ((start, end),) if start < end else (None,)


class SpanChart(Chart):
    """The chart of a sentence, filled from its last start to its first. A node is an `Item`."""

    def __init__(self, steps: StepIndex, automaton: Automaton, limits: Limits) -> None:
        super().__init__(steps.program, automaton)
        self._steps, self._last, self._size = steps, automaton.size - 1, 0
        self._makers = steps.program.kept(_makers)
        self._finishing = defaultdict(list)
        for edge, finishes in steps.finishes.items():
            for number, category in finishes:
                self._finishing[category].append((number, edge))
        self._ends: list[dict[int, int]] = [{} for _ in range(automaton.size)]
        for start in reversed(range(automaton.size)):
            self._fill(start)
            self._size += sum(ends.bit_count() for ends in self._ends[start].values())
            afford(limits, self._size, "this sentence")

    def _fill(self, start: int) -> None:
        row = self._ends[start]
        agenda = [(move.result, 1 << start) for _, move in self._steps.empty_moves]
        for arc in self.automaton.arcs[start : start + 1]:
            if (word := self.program.word_labels.get(arc.word)) is not None:
                agenda.append((word, 2 << start))
        for label, ends in agenda:
            if new := ends & ~row.get(label, 0):
                row[label] = row.get(label, 0) | new
                agenda += self._consequences(start, label, new)
        check_time()

    def _consequences(self, start: int, label: int, ends: int) -> Iterator[tuple[int, int]]:
        """The labels and ends that follow from new items with this start and label."""
        steps, row = self._steps, self._ends[start]
        for _, category in steps.finishes.get(label, ()):
            yield category, ends
        for _, move in steps.unary_moves.get(label, ()):
            yield move.result, self._passing(move, start, ends)
        for _, (result, first, second, operation) in steps.binary_moves.get(label, ()):
            if operation is TOGETHER:
                yield result, row.get(first, 0) & row.get(second, 0)
            elif label == first:
                joined = 0
                for split in members(ends):
                    joined |= self._ends[split].get(second, 0)
                yield result, joined
            elif row.get(first, 0) >> start & 1:  # the first premise is empty
                yield result, ends

    def _passing(self, move: Move, start: int, ends: int) -> int:
        """The subset of `ends` for which a move with one premise succeeds."""
        if not isinstance(move.operation, SpreadTogether):
            return ends
        apply, automaton = move.operation.on_ranges, self.automaton
        return sum(1 << end for end in members(ends) if apply([_place(start, end)], automaton))

    def _span(self, item: Item) -> tuple[int, int]:
        return item.ranges[0] or (self._last, self._last)

    def _holds(self, label: int, start: int, end: int) -> bool:
        return bool(self._ends[start].get(label, 0) >> end & 1)

    def __len__(self) -> int:
        return self._size

    @override
    def find(self, item: Item) -> Node | None:
        if len(item.ranges) != 1 or item.ranges[0] != _place(*self._span(item))[0]:
            return None
        return item if self._holds(item.label, *self._span(item)) else None

    @override
    def item(self, node: Node) -> Item:
        assert isinstance(node, Item)
        return node

    @override
    def nodes(self) -> Iterable[Node]:
        return dict.fromkeys(
            Item(label, _place(start, end))
            for start, row in enumerate(self._ends)
            for label, ends in row.items()
            for end in members(ends)
        )

    @override
    def _ways(self, node: Node) -> list[Way]:
        item = self.item(node)
        kind, span = self.program.kinds[item.label], self._span(item)
        if kind == Kind.WORD:
            return [(ARC, span[0], ())]
        edges = [(NONE, item.label)] if kind == Kind.EDGE else self._finishing[item.label]
        return [
            (number, finish, tails)
            for finish, edge in edges
            if self._holds(edge, *span)
            for number, move in self._makers[edge]
            for tails in self._tails(move, *span)
        ]

    def _tails(self, move: Move, start: int, end: int) -> Iterator[tuple[Item, ...]]:
        """The premises from which a move makes an item that is in the chart."""
        if move.first == NONE:
            yield from [()] * (start == end)
        elif move.second != NONE and isinstance(move.operation, TupleOperation):
            for split in members(self._ends[start].get(move.first, 0) & (2 << end) - 1):
                if self._holds(move.second, split, end):
                    first = Item(move.first, _place(start, split))
                    yield first, Item(move.second, _place(split, end))
        elif all(self._holds(label, start, end) for label in move.premises):
            yield tuple(Item(label, _place(start, end)) for label in move.premises)
