"""Earley's top-down prediction, for any grammar.

The *prediction* [•A, i] says that a parse may need an A that starts at i. A category of several
components has one such position for each, and those that the left context does not fix are open.

    ───────     [•A, i]                [A → α • B β, (i, j)]
    [•S, 0]     ───────  A → B β       ─────────────────────
                [•B, i]                       [•B, j]

The rules of `deduction` get one side condition: their conclusion must be *expected*, that is,
licensed by a prediction. An inference whose conclusion is not yet expected is held back until it
is. Predictions are not premises of those rules, so they add no proofs, and every score stays the
same.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from typing_extensions import override

from abstractgrammar.algebra.ranges import Ranges
from abstractgrammar.algebra.tuples import TupleOperation
from abstractgrammar.engine.chart import Item
from abstractgrammar.engine.program import GOAL, NONE, Kind, Move
from abstractgrammar.engine.reference.agenda import Agenda
from abstractgrammar.engine.reference.deduction import Deduction, Inference, InferenceRule
from abstractgrammar.engine.reference.index import StepIndex
from abstractgrammar.inputs.automaton import Automaton
from abstractgrammar.limits import Limits

Starts = tuple[int | None, ...]  # where each component begins; None if that is open


def prediction(label: int, starts: Starts) -> Item:
    """A prediction as an item: its label is `~label`, and its ranges have no width."""
    return Item(~label, tuple(None if start is None else (start, start) for start in starts))


def is_prediction(item: Item) -> bool:
    """Whether `prediction` made this item."""
    return item.label < 0


class TopDownDeduction(Deduction):
    """A deduction that builds only what is expected."""

    def __init__(
        self, steps: StepIndex, automaton: Automaton, limits: Limits, agenda: Agenda | None = None
    ) -> None:
        super().__init__(steps, automaton, limits, agenda)
        self._moves_to = steps.program.moves_by_result()
        self._edges_to: defaultdict[int, dict[int, None]] = defaultdict(dict)
        for _, edge, category in steps.program.finishes():
            self._edges_to[category][edge] = None
        self._predictions: dict[Item, set[tuple[Item, ...]]] = {}  # each with its premises
        # Three tables by label. `_expected`: the starts at which it is expected, each with the item
        # that caused that. `_next_moves`: the moves that such an edge is expected to make, with the
        # starts of their result. `_waiting`: the inferences that are held back.
        self._expected: defaultdict[int, dict[Starts, Item | None]] = defaultdict(dict)
        self._next_moves: defaultdict[int, list[tuple[Move, Starts]]] = defaultdict(list)
        self._waiting: defaultdict[int, list[Inference]] = defaultdict(list)

    @override
    def axioms(self) -> Iterator[Inference]:
        """The goal is expected at position 0. Words need no prediction."""
        yield from self._expect(GOAL, (0,), None)
        yield from self._if_expected(super().axioms())

    @override
    def consequences(self, item: Item) -> Iterator[Inference]:
        """A prediction expects its rules' first children, and an edge its next child."""
        if is_prediction(item):
            starts = tuple(None if span is None else span[0] for span in item.ranges)
            yield from self._expect(~item.label, starts, item)
            return
        yield from self._if_expected(super().consequences(item))
        for move, starts in list(self._next_moves[item.label]):
            yield from self._expect_next(item, move, starts)

    def expected_by(self, item: Item) -> Item | None:
        """The first prediction or edge that let this item be built."""
        reasons = self._expected[item.label].items()
        return next((reason for starts, reason in reasons if _fits(item, starts)), None)

    def _if_expected(self, inferences: Iterable[Inference]) -> Iterator[Inference]:
        for inference in inferences:
            item = inference.conclusion
            is_word = self.steps.program.kinds[item.label] == Kind.WORD
            if is_word or any(_fits(item, starts) for starts in self._expected[item.label]):
                yield inference
            else:
                self._waiting[item.label].append(inference)

    def _expect(self, label: int, starts: Starts, reason: Item | None) -> Iterator[Inference]:
        """Expect a label, and the edges that lead to it, back to their first children."""
        kinds = self.steps.program.kinds
        queue, seen = [(label, starts)], {(label, starts)}
        for label, starts in queue:
            if starts not in self._expected[label]:
                yield from self._begin_to_expect(label, starts, reason)
            below = [(edge, starts) for edge in self._edges_to[label]]
            for move in self._moves_to[label]:
                if move.first != NONE:
                    first = move.first, self._starts_of_premise(move, starts)
                    if kinds[move.first] == Kind.EDGE:
                        below.append(first)
                    else:
                        yield from self._predict(*first, reason)
            queue += [each for each in dict.fromkeys(below) if each not in seen]
            seen.update(below)

    def _begin_to_expect(
        self, label: int, starts: Starts, reason: Item | None
    ) -> Iterator[Inference]:
        """Release the held-back inferences, and predict from the edges already in the chart."""
        self._expected[label][starts] = reason
        yield from self._if_expected(self._waiting.pop(label, ()))
        for move in self._moves_to[label]:
            if move.second != NONE:
                self._next_moves[move.first].append((move, starts))
                for edge in self.chart.labelled(move.first):
                    yield from self._expect_next(edge, move, starts)

    def _expect_next(self, edge: Item, move: Move, starts: Starts) -> Iterator[Inference]:
        if _fits(edge, self._starts_of_premise(move, starts)):
            is_edge = self.steps.program.kinds[move.second] == Kind.EDGE  # a child with its copies
            child_starts = self._starts_of_premise(move, starts, edge.ranges)
            yield from (self._expect if is_edge else self._predict)(move.second, child_starts, edge)

    def _predict(self, label: int, starts: Starts, reason: Item | None) -> Iterator[Inference]:
        item, premises = prediction(label, starts), () if reason is None else (reason,)
        is_category = self.steps.program.kinds[label] == Kind.CATEGORY
        if is_category and premises not in self._predictions.get(item, ()):
            yield Inference(InferenceRule.PREDICT, premises, item, NONE)

    def _starts_of_premise(self, move: Move, starts: Starts, first: Ranges | None = None) -> Starts:
        """Where a move's first premise starts; or its second, given the ranges of the first."""
        side = 0 if first is None else 1
        found: list[int | None] = [None] * self.steps.program.dimensions[move.premises[side]]
        if isinstance(move.operation, TupleOperation):
            placed = set()  # a copy may lie anywhere: only the first use is where the child is
            for position, pieces in zip(starts, move.operation.components, strict=True):
                for child, part in pieces:
                    if first is not None and child == 0 and part < len(first):
                        span = first[part]
                        position = position if span is None else span[1]
                        continue
                    if child == side and part not in placed:
                        placed.add(part)
                        found[part] = position
                    position = None
        return tuple(found)

    @override
    def _record(self, inference: Inference) -> Inference:
        if inference.rule is not InferenceRule.PREDICT:
            return super()._record(inference)
        if inference.conclusion not in self._predictions:
            self._predictions[inference.conclusion] = set()
            self.agenda.push(inference.conclusion)
        self._predictions[inference.conclusion].add(inference.premises)
        self._count_inference()
        return inference


def _fits(item: Item, starts: Starts) -> bool:
    """Whether an item starts where it is expected. An empty component fits anywhere."""
    return all(
        start is None or span is None or span[0] == start
        for start, span in zip(starts, item.ranges, strict=False)
    )
