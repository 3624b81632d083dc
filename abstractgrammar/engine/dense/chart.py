"""A dense program and its chart, in front of ordinary ones that are made only when needed."""

import math
import threading
from collections.abc import Callable, Hashable, Sequence
from typing import TYPE_CHECKING, Any, Generic, TypeVar, cast

import numpy as np
from numpy.typing import ArrayLike

from abstractgrammar.engine.chart import ROOT, Chart, Node, Way
from abstractgrammar.engine.dense.blocks import Floats
from abstractgrammar.engine.dense.passes import Passes
from abstractgrammar.engine.dense.rules import DenseRules
from abstractgrammar.engine.program import Program
from abstractgrammar.inputs import Automaton, span_scores_of
from abstractgrammar.limits import Limits
from abstractgrammar.semirings.builtin import LOG_INSIDE
from abstractgrammar.semirings.protocol import Semiring

if TYPE_CHECKING:
    from abstractgrammar.engine.best_first import Estimate
    from abstractgrammar.engine.running import Runner

V = TypeVar("V")


class _Once(Generic[V]):
    """A value that is made when it is first called for, by one thread."""

    def __init__(self, make: Callable[[], V]) -> None:
        self._make, self._lock = make, threading.Lock()
        self._made: list[V] = []

    def __call__(self) -> V:
        with self._lock:
            if not self._made:
                self._made.append(self._make())
            return self._made[0]


class DenseProgram:
    """Runs sentences on dense rules, and leaves all else to the `ordinary` engine."""

    def __init__(self, rules: DenseRules, limits: Limits, ordinary: Callable[[], "Runner"]) -> None:
        self._rules, self._limits, self._ordinary = rules, limits, _Once(ordinary)
        self._latest: tuple[Floats, Runner] | None = None  # what `reweighted` gave

    @property
    def program(self) -> Program:
        """The ordinary engine's program."""
        return self._ordinary().program

    def run(self, automaton: Automaton, *, prune: bool) -> Chart:
        """The chart of an input. Where a dense one would pass the limit, another may not."""
        length = len(automaton.words or ())
        items = length * (length + 1) // 2 * self._rules.size
        if not prune or not 0 < items <= self._limits.chart_items:
            return self._ordinary().run(automaton, prune=prune)
        return cast(Chart, DenseChart(self._rules, automaton, self._ordinary))

    def reweighted(self, log_weights: ArrayLike) -> "Runner":
        """The same steps, with another log weight for each finish."""
        if (origins := self._rules.origins) is None:
            return self._ordinary().reweighted(log_weights)
        # A program for written rules is made for each input, and each passes the same weights on.
        weights, latest, ordinary = np.array(log_weights, float), self._latest, self._ordinary
        if latest is None or not np.array_equal(latest[0], weights):
            rules = self._rules.reweighted(weights[origins])
            twin = DenseProgram(rules, self._limits, lambda: ordinary().reweighted(weights))
            latest = self._latest = weights, twin
        return latest[1]

    def search(self, automaton: Automaton, estimate: "Estimate", beam: int) -> tuple[Chart, bool]:
        """See `search_best_first`."""
        from abstractgrammar.engine.best_first import search_best_first

        return search_best_first(self._ordinary(), automaton, self._limits, estimate, beam)


class DenseChart:
    """Knows the verdict, the inside weight and the marginals. An ordinary chart does the rest."""

    def __init__(
        self, rules: DenseRules, automaton: Automaton, runner: Callable[[], "Runner"]
    ) -> None:
        self._rules, self.automaton, self._runner = rules, automaton, runner
        self._passes = Passes(rules, automaton.words or (), span_scores_of(automaton))
        self._ordinary = _Once(lambda: runner().run(automaton, prune=True))

    @property
    def program(self) -> Program:
        return self._runner().program

    def value(self, semiring: Semiring[V], node: Node = ROOT) -> V:
        if node == ROOT and isinstance(semiring, type(LOG_INSIDE)):
            return cast(V, self._passes.log_inside)
        if node == ROOT and not self.ways(ROOT):
            return semiring.zero
        return self._ordinary().value(semiring, node)

    def ways(self, node: Node) -> Sequence[Way]:
        if node == ROOT and self._passes.log_inside > -math.inf:
            return _OneWay(lambda: self._ordinary().ways(ROOT))
        if node == ROOT and self._rules.log_weights.min() > -math.inf:
            return []
        return self._ordinary().ways(node)

    def finish_marginals(self) -> Floats:
        if (origins := self._rules.origins) is None:
            return self._ordinary().finish_marginals()
        uses = np.bincount(origins, self._passes.marginals(), len(self.program.completions))
        return np.asarray(uses, dtype=np.float64)

    def span_marginals(self, key: Hashable) -> Floats:
        return self._passes.span_marginals(self._rules.columns_by_name().get(key, []))

    def listed_marginals(self) -> Floats | None:
        if self._rules.origins is not None:
            return None
        return self._passes.marginals()[self._rules.useful]

    def __len__(self) -> int:
        return len(self._ordinary())

    def __getattr__(self, name: str) -> Any:
        return getattr(self._ordinary(), name)


class _OneWay(Sequence[Way]):
    """The way to the root of an accepted sentence. Who only asks if there is one needs no chart."""

    def __init__(self, ways: Callable[[], Sequence[Way]]) -> None:
        self._ways = ways

    def __len__(self) -> int:
        return 1

    def __getitem__(self, index: Any) -> Any:
        return self._ways()[index]
