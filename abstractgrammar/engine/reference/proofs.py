"""The proofs of a deduction, as the hypergraph that a forest reads."""

from collections import deque
from collections.abc import Iterable
from typing import TYPE_CHECKING, cast

from abstractgrammar.engine.chart import ARC, Chart, Item, Node, Way
from abstractgrammar.engine.program import NONE, Kind, Program
from abstractgrammar.engine.reference.anchors import AnchoredDeduction, free_sides
from abstractgrammar.engine.reference.deduction import Deduction, InferenceRule
from abstractgrammar.engine.reference.index import StepIndex
from abstractgrammar.inputs import Automaton, is_linear
from abstractgrammar.limits import Limits

if TYPE_CHECKING:
    from numpy.typing import ArrayLike


class ProofChart(Chart):
    """The chart of a finished deduction. A node is the item itself."""

    def __init__(self, deduction: Deduction) -> None:
        super().__init__(deduction.steps.program, deduction.automaton)
        self._proofs = deduction.proofs

    def __len__(self) -> int:
        return len(self._proofs)

    def find(self, item: Item) -> Node | None:
        return item if item in self._proofs else None

    def item(self, node: Node) -> Item:
        return cast(Item, node)

    def nodes(self) -> Iterable[Node]:
        return self._proofs

    def _ways(self, node: Node) -> list[Way]:
        item = self.item(node)
        is_read = self.program.kinds[item.label] == Kind.WORD and item.ranges
        ways: list[Way] = []
        for rule, premises, _, number in self._proofs[item]:
            if rule is InferenceRule.COMPLETE_EDGE:
                ways += [(last.number, number, last.premises) for last in self._proofs[premises[0]]]
            else:
                ways.append((ARC, number, ()) if is_read else (number, NONE, premises))
        return ways


class ReferenceProgram:
    """A program, ready for deduction. Threads may share it."""

    def __init__(self, program: Program, limits: Limits) -> None:
        self.program, self._limits = program, limits
        self.steps = StepIndex(program)
        self._free_sides = set() if program.uses_other_algebra else free_sides(program)

    def reweighted(self, log_weights: "ArrayLike") -> "ReferenceProgram":
        """The same steps, with another log weight for each finish."""
        return ReferenceProgram(self.program.with_log_weights(log_weights), self._limits)

    def run(self, automaton: Automaton, *, prune: bool) -> Chart:
        """Fill a chart. If `prune` is set, the program must be complete for this input."""
        deduction = Deduction(self.steps, automaton, self._limits)
        if prune and is_linear(automaton) and not self.program.uses_other_algebra:
            deduction = AnchoredDeduction(self.steps, automaton, self._limits, self._free_sides)
        deque(deduction.run(), maxlen=0)
        return ProofChart(deduction)
