"""The `Runner` and `Chart` for dense grammars.

They answer acceptance, the inside score and marginals by matrix products. Every other query needs
the items themselves, and is delegated to an *ordinary* runner and chart, which are built lazily.
"""

import math
import threading
from collections.abc import Callable, Hashable, Iterable, Sequence
from functools import cached_property
from typing import Generic, TypeVar, cast

import numpy as np
from numpy.typing import ArrayLike
from typing_extensions import override

from abstractgrammar.engine.chart import ROOT, Chart, Item, Node, RankedWay, Way
from abstractgrammar.engine.dense.blocks import Floats
from abstractgrammar.engine.dense.passes import Passes
from abstractgrammar.engine.dense.rules import DenseRules
from abstractgrammar.engine.flow import Flow
from abstractgrammar.engine.program import Program
from abstractgrammar.engine.runner import Estimate, Runner
from abstractgrammar.inputs.automaton import Automaton, span_scores_of
from abstractgrammar.limits import Limits
from abstractgrammar.semirings.builtin import LOG_INSIDE
from abstractgrammar.semirings.protocol import Semiring

V = TypeVar("V")


class _Once(Generic[V]):
    """A lazily computed value. A lock ensures that it is computed only once."""

    def __init__(self, make: Callable[[], V]) -> None:
        self._make, self._lock = make, threading.Lock()
        self._made: list[V] = []

    def __call__(self) -> V:
        with self._lock:
            if not self._made:
                self._made.append(self._make())
            return self._made[0]


class DenseProgram(Runner):
    """Runs sentences on dense rules, and leaves all else to the `ordinary` engine."""

    def __init__(self, rules: DenseRules, limits: Limits, ordinary: Callable[[], Runner]) -> None:
        self._rules, self._limits, self._ordinary = rules, limits, _Once(ordinary)
        self._latest: tuple[Floats, Runner] | None = None  # what `reweighted` gave

    @cached_property
    @override
    def program(self) -> Program:  # type: ignore[override]
        """The ordinary engine's program."""
        return self._ordinary().program

    @override
    def run(self, automaton: Automaton, *, prune: bool) -> Chart:
        if prune and self._takes(automaton):
            return DenseChart(self._rules, automaton, self._ordinary)
        return self._ordinary().run(automaton, prune=prune)

    def _takes(self, automaton: Automaton) -> bool:
        """Whether this is a plain sentence whose dense chart fits. If not, a sparse one may."""
        length = len(automaton.words or ())
        return 0 < length * (length + 1) // 2 * self._rules.size <= self._limits.chart_items

    @override
    def describe(self, automaton: Automaton) -> str:
        if not self._takes(automaton):
            return self._ordinary().describe(automaton)
        return (
            "matrix products for the inside score and marginals, since the grammar has most of its "
            "possible rules; the kernels for other questions"
        )

    @override
    def reweighted(self, log_weights: ArrayLike) -> Runner:
        if (origins := self._rules.origins) is None:
            return self._ordinary().reweighted(log_weights)
        # For written rules, each input gets a new DenseProgram, which asks this one for the same
        # weights again. So the last result is cached.
        weights, latest, ordinary = np.array(log_weights, float), self._latest, self._ordinary
        if latest is None or not np.array_equal(latest[0], weights):
            rules = self._rules.reweighted(weights[origins])
            twin = DenseProgram(rules, self._limits, lambda: ordinary().reweighted(weights))
            latest = self._latest = weights, twin
        return latest[1]

    @override
    def _search(self, automaton: Automaton, estimate: Estimate, beam: int) -> tuple[Chart, bool]:
        return self._ordinary().search(automaton, estimate, beam)


class DenseChart(Chart):
    """Computes acceptance, the inside weight and marginals. An ordinary chart does the rest."""

    def __init__(
        self, rules: DenseRules, automaton: Automaton, runner: Callable[[], Runner]
    ) -> None:
        # `Chart.__init__` is not called, since it would force the program to be built.
        self._rules, self.automaton, self._runner = rules, automaton, runner
        self._passes = Passes(rules, automaton.words or (), span_scores_of(automaton))
        self._ordinary = _Once(lambda: runner().run(automaton, prune=True))

    @cached_property
    @override
    def program(self) -> Program:  # type: ignore[override]
        return self._runner().program

    @override
    def is_accepted(self) -> bool:
        if self._passes.log_inside > -math.inf:
            return True
        # A derivation of weight 0 adds nothing to the inside weight.
        return bool(self._rules.log_weights.min() == -math.inf) and self._ordinary().is_accepted()

    @override
    def value(self, semiring: Semiring[V], node: Node = ROOT) -> V:
        if node == ROOT and isinstance(semiring, type(LOG_INSIDE)):
            return cast(V, self._passes.log_inside)
        if node == ROOT and not self.is_accepted():
            return semiring.zero
        return self._ordinary().value(semiring, node)

    @override
    def finish_marginals(self) -> Floats:
        if (origins := self._rules.origins) is None:
            return self._ordinary().finish_marginals()
        uses = np.bincount(origins, self._passes.marginals(), len(self.program.completions))
        return np.asarray(uses, dtype=np.float64)

    @override
    def span_marginals(self, key: Hashable) -> Floats:
        return self._passes.span_marginals(self._rules.column_index().named.get(key, []))

    @override
    def listed_marginals(self) -> Floats | None:
        if self._rules.origins is not None:
            return None
        return self._passes.marginals()[self._rules.useful]

    # What needs the items themselves is left to the ordinary chart.

    def __len__(self) -> int:
        return len(self._ordinary())

    @override
    def find(self, item: Item) -> Node | None:
        return self._ordinary().find(item)

    @override
    def item(self, node: Node) -> Item:
        return self._ordinary().item(node)

    @override
    def nodes(self) -> Iterable[Node]:
        return self._ordinary().nodes()

    @override
    def labels(self) -> Iterable[int]:
        return self._ordinary().labels()

    @override
    def ways(self, node: Node) -> Sequence[Way]:
        return self._ordinary().ways(node) if node != ROOT or self.is_accepted() else []

    @override
    def _ways(self, node: Node) -> Sequence[Way]:
        return self._ordinary().ways(node)

    @override
    def _cheapest(self, node: Node, limit: int) -> tuple[list[RankedWay], bool]:
        return self._ordinary()._cheapest(node, limit) if self.is_accepted() else ([], True)

    @override
    def flow(self) -> Flow:
        return self._ordinary().flow()

    @override
    def further_counting_passes(self) -> float:
        return self._ordinary().further_counting_passes()
