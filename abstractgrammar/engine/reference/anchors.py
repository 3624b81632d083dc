"""Prunes items that can only be used at the start or end of the sentence, but lie elsewhere.

Bottom-up, every substring of a left-recursive list is a list too, which makes the chart quadratic.
But if no rule ever puts anything to the left of a list, only those at position 0 can be part of a
parse. Dropping the others keeps the chart linear.
"""

from collections import defaultdict
from collections.abc import Iterator

from typing_extensions import override

from abstractgrammar.algebra.tuples import TupleOperation
from abstractgrammar.engine.chart import Item
from abstractgrammar.engine.program import Program
from abstractgrammar.engine.reference.deduction import Deduction, Inference
from abstractgrammar.engine.reference.index import END, START, StepIndex
from abstractgrammar.inputs.automaton import Automaton
from abstractgrammar.limits import Limits
from abstractgrammar.semirings.components import reached

Side = tuple[int, int, int]  # a label, a component, and its START or END


def free_sides(program: Program) -> set[Side]:
    """The sides of components that may lie inside the sentence, next to some other piece."""
    passes_to: defaultdict[Side, list[Side]] = defaultdict(list)
    queue: list[Side] = []
    for _, edge, category in program.finishes():
        for part in range(program.dimensions[edge]):
            for side in (START, END):
                passes_to[category, part, side].append((edge, part, side))
    for _, move in program.moves():
        assert isinstance(move.operation, TupleOperation)
        for component, pieces in enumerate(move.operation.components):
            for place, (child, part) in enumerate(pieces):
                for side, is_outer in [(START, place == 0), (END, place == len(pieces) - 1)]:
                    sides = passes_to[move.result, component, side] if is_outer else queue
                    sides.append((move.premises[child], part, side))
    return set(reached(queue, passes_to.__getitem__))


class AnchoredDeduction(Deduction):
    """A deduction that drops an item unless its non-free sides lie at the sentence's ends."""

    def __init__(
        self, steps: StepIndex, automaton: Automaton, limits: Limits, free: set[Side]
    ) -> None:
        super().__init__(steps, automaton, limits)
        self._free, self._ends = free, {START: 0, END: automaton.size - 1}

    @override
    def consequences(self, item: Item) -> Iterator[Inference]:
        return (each for each in super().consequences(item) if self._fits(each.conclusion))

    def _fits(self, item: Item) -> bool:
        return all(
            span[side] == end or (item.label, part, side) in self._free
            for part, span in enumerate(item.ranges)
            if span is not None
            for side, end in self._ends.items()
        )
