"""Best-first search, for when only the best derivation is wanted.

Items leave the agenda in order of their *figure of merit*: their best log weight so far, plus an
upper bound on the rest of the parse. The search stops once every item on the agenda has less merit
than the best parse found. With a bound of 0 this is Knuth's algorithm ("A generalization of
Dijkstra's algorithm"); with the bound from `estimates`, it is A*.
"""

import math
from collections import Counter
from typing import TYPE_CHECKING

from typing_extensions import override

from abstractgrammar.engine.chart import Chart, Item
from abstractgrammar.engine.program import GOAL, Kind
from abstractgrammar.engine.reference.agenda import Agenda
from abstractgrammar.engine.reference.deduction import Deduction, Inference, InferenceRule
from abstractgrammar.engine.reference.index import StepIndex
from abstractgrammar.engine.reference.orders import width
from abstractgrammar.engine.reference.proofs import ProofChart
from abstractgrammar.inputs.automaton import Automaton
from abstractgrammar.inputs.scores import log
from abstractgrammar.limits import Limits, check_time

if TYPE_CHECKING:
    from abstractgrammar.engine.estimates import Bound


class BestFirstDeduction(Deduction):
    """The search on the reference engine. kernels/tuple_search.pxi is the compiled version."""

    def __init__(
        self, steps: StepIndex, automaton: Automaton, limits: Limits, bound: "Bound"
    ) -> None:
        super().__init__(steps, automaton, limits, Agenda(lambda item: -self._merit(item)))
        self._bound = bound
        self._best: dict[Item, float] = {}
        self._reached = -math.inf  # the log weight of the best parse so far

    def search(self, beam: int) -> tuple[Chart, bool]:
        """See `Runner.search`."""
        entered: set[Item] = set()
        cell_sizes: Counter[tuple[int, int]] = Counter()
        for inference in self.axioms():
            self._record(inference)
        while self.agenda:
            check_time()
            if (item := self.agenda.pop()) in entered:
                continue
            if self._merit(item) < self._reached - 1e-9 * (1 + abs(self._reached)):
                break
            entered.add(item)
            if beam and self.steps.program.kinds[item.label] == Kind.CATEGORY and width(item) > 1:
                cell = min(span[0] for span in item.ranges if span), width(item)
                cell_sizes[cell] += 1
                if cell_sizes[cell] > beam:
                    continue
            for inference in self.consequences(item):
                self._record(inference)
        return ProofChart(self), any(count > beam for count in cell_sizes.values())

    @override
    def _record(self, inference: Inference) -> Inference:
        item = inference.conclusion
        weight = sum(self._best[premise] for premise in inference.premises)
        if inference.rule is InferenceRule.COMPLETE_EDGE:
            score = self.score(*item) if self.score else 0.0
            weight += self.steps.program.log_weights[inference.number] + score
        elif self.steps.program.kinds[item.label] == Kind.WORD and item.ranges:
            weight = log(self.automaton.arcs[inference.number].weight)
        if item not in self._best:
            self._best[item] = weight
        elif weight > self._best[item]:
            self._best[item] = weight
            self.agenda.push(item)
        if item.label == GOAL and width(item) == self.automaton.size - 1:
            self._reached = self._best[item]
        return super()._record(inference)

    def _merit(self, item: Item) -> float:
        if self.steps.program.kinds[item.label] == Kind.WORD:
            return math.inf
        outside, gains = self._bound
        uncovered = gains[-1] - sum(gains[span[1]] - gains[span[0]] for span in item.ranges if span)
        rest = uncovered + outside[item.label, min(width(item), outside.shape[1] - 1)]
        return self._best[item] + float(rest)
