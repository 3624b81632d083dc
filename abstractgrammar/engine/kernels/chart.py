"""A kernel's chart, behind the interface that forests read."""

import math
import threading
from collections.abc import Iterable, Iterator
from typing import Any, TypeVar

from typing_extensions import override

from abstractgrammar.engine.chart import ROOT, Chart, Item, Node, RankedWay, Way
from abstractgrammar.engine.flow import Constituents, Counts, Flow
from abstractgrammar.engine.kernels import native
from abstractgrammar.engine.program import Program
from abstractgrammar.inputs.automaton import Automaton
from abstractgrammar.inputs.scores import log
from abstractgrammar.limits import check_time
from abstractgrammar.semirings.builtin import BOOLEAN, COUNTING, LOG_INSIDE, LOG_VITERBI, BuiltIn
from abstractgrammar.semirings.evaluate import total
from abstractgrammar.semirings.protocol import Semiring

V = TypeVar("V")
_GREATEST_MODULUS = 2**32 - 1
_QUESTIONS: dict[type, int] = {
    type(COUNTING): native.Question.COUNT,
    type(LOG_INSIDE): native.Question.INSIDE,
    type(LOG_VITERBI): native.Question.VITERBI,
}


class KernelChart(Chart):
    """The kernel scores the built-in semirings; any other is scored in Python."""

    def __init__(self, program: Program, automaton: Automaton, graph: native.Hypergraph) -> None:
        super().__init__(program, automaton)
        self._unfilled = graph
        self._backward: native.Flow | None = None
        self._lock = threading.RLock()  # scoring releases the GIL while it fills its caches

    @property
    def _graph(self) -> native.Hypergraph:
        with self._lock:
            self._unfilled.complete()
        return self._unfilled

    def __len__(self) -> int:
        return len(self._graph)

    @override
    def find(self, item: Item) -> Node | None:
        return self._graph.find(*item)

    @override
    def item(self, node: Node) -> Item:
        return Item(*self._graph.item(node))

    @override
    def nodes(self) -> Iterable[Node]:
        return self._graph.nodes()

    @override
    def labels(self) -> Iterable[int]:
        return self._graph.labels()

    @override
    def _ways(self, node: Node) -> list[Way]:
        with self._lock:  # a layered chart finds them in the working space of its passes
            return self._graph.ways(node)

    @override
    def _cheapest(self, node: Node, limit: int) -> tuple[list[RankedWay], bool]:
        if node == ROOT:
            return super()._cheapest(node, limit)
        with self._lock:
            return self._graph.cheapest(node, limit)

    @override
    def value(self, semiring: Semiring[V], node: Node = ROOT) -> V:
        if not isinstance(semiring, BuiltIn):
            return super().value(semiring, node)
        if node == ROOT:
            if (question := _QUESTIONS.get(type(semiring))) is not None:
                self._unfilled.anticipate(question)
            return total(self.incoming(ROOT), semiring, lambda goal: self.value(semiring, goal))
        scorers: dict[type, Any] = {
            type(BOOLEAN): lambda _: True,
            type(COUNTING): self._count,
            type(LOG_INSIDE): self._graph.log_inside,
            type(LOG_VITERBI): self._graph.log_viterbi,
        }
        with self._lock:
            result: V = scorers[type(semiring)](node)
        return result

    @override
    def flow(self) -> Flow:
        flow = self._flow

        def constituents() -> Constituents:
            with self._lock:
                return Constituents(*flow.constituents())

        return Flow(Counts(*flow.finish_counts()), Counts(*flow.arc_counts()), constituents)

    @property
    def _flow(self) -> native.Flow:
        with self._lock:
            if self._backward is None:
                finals = self.automaton.finals
                goals = [(goal, log(finals[final])) for _, final, (goal,) in self.ways(ROOT)]
                self._backward = self._graph.flow(goals)
            return self._backward

    @override
    def _add_span_counts(self, label: int, counts: Any) -> None:
        flow = self._flow
        with self._lock:
            flow.add_span_counts(label, counts)

    @override
    def further_counting_passes(self) -> float:
        with self._lock:
            counts = [self._graph.count(goal) for *_, (goal,) in self.ways(ROOT)]
        logs = [each for each in counts if isinstance(each, float) and each < math.inf]
        return sum(logs) / math.log(_GREATEST_MODULUS)

    def _count(self, node: Node) -> int | float:
        """A count too large for a double is put together from its remainders."""
        estimate = self._graph.count(node)
        if isinstance(estimate, int) or estimate == math.inf:
            return estimate
        count, period, moduli = 0, 1, _coprime_moduli()
        while period.bit_length() < estimate / math.log(2) + 3:
            check_time()
            modulus = next(moduli)
            missing = self._graph.count_modulo(node, modulus) - count % modulus
            count += period * (missing * pow(period % modulus, -1, modulus) % modulus)
            period *= modulus
        return count


def _coprime_moduli() -> Iterator[int]:
    product = 1
    for candidate in range(_GREATEST_MODULUS, 1, -2):
        if math.gcd(candidate, product) == 1:
            product *= candidate
            yield candidate
