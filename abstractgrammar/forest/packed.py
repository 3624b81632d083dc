"""The packed forest: every derivation of one input, in the space of its chart."""

from collections.abc import Iterator
from itertools import islice
from typing import TYPE_CHECKING, TypeVar

from abstractgrammar.display import Displayable
from abstractgrammar.engine.chart import ROOT, Chart
from abstractgrammar.errors import Error
from abstractgrammar.forest.assembly import assemble
from abstractgrammar.forest.derivation import Derivation
from abstractgrammar.forest.graph import product_sum_graph
from abstractgrammar.forest.kbest import proofs_by_weight
from abstractgrammar.protocol import AbstractGrammar
from abstractgrammar.semirings.builtin import COUNTING, LOG_INSIDE, LOG_VITERBI
from abstractgrammar.semirings.protocol import Semiring, check_semiring_members

if TYPE_CHECKING:
    import networkx as nx

V = TypeVar("V")


class Forest(Displayable):
    """What `parse` returns. It is true if the input is accepted, and computes on demand."""

    def __init__(self, chart: Chart, grammar: AbstractGrammar) -> None:
        self._chart = chart
        self.grammar = grammar

    def __bool__(self) -> bool:
        return bool(self._chart.ways(ROOT))

    def count(self) -> int | float:
        """The number of derivations: an exact int, or `math.inf`."""
        return self._chart.value(COUNTING)

    def log_inside(self) -> float:
        """The natural log of the summed weight: -inf if rejected, inf if the sum diverges."""
        return self._chart.value(LOG_INSIDE)

    def log_viterbi(self) -> float:
        """The natural log of the best weight: -inf if rejected, inf if a cycle gains weight."""
        return self._chart.value(LOG_VITERBI)

    def value(self, semiring: Semiring[V]) -> V:
        """The sum over all derivations in any semiring."""
        check_semiring_members(semiring)
        return self._chart.value(semiring)

    def best(self) -> Derivation | None:
        """The derivation of greatest weight, or None if the input is rejected."""
        return next(self.derivations(), None)

    def kbest(self, k: int) -> list[Derivation]:
        """The `k` best derivations, best first; fewer if there are no more."""
        if not isinstance(k, int) or k < 0:
            raise Error(f"k must be a whole number that is not negative; got {k!r}")
        return list(islice(self.derivations(), k))

    def derivations(self) -> Iterator[Derivation]:
        """All derivations, best first, found one by one. There may be infinitely many."""
        for proof in proofs_by_weight(self._chart):
            yield assemble(self._chart, proof, self.grammar)

    def to_networkx(self) -> "nx.MultiDiGraph[int]":
        """The forest as a product-sum graph, with node 0 as its root; empty if rejected.

        A node's `kind` is "root", "constituent", "edge" (some children of a rule) or "word",
        each the sum of its successors; or "product", one way to build its predecessor. Items
        have a `label` and `ranges`, and words and constituents a `symbol`. A product has its
        `completion` or None, and the arcs to its factors have a `position`.
        """
        return product_sum_graph(self._chart, self.grammar)

    def __repr__(self) -> str:
        verdict = "accepted" if self else "rejected"
        return f"<Forest: {verdict}, {len(self._chart):,} items>"


def chart_of(forest: Forest) -> Chart:
    """The chart behind a forest, for the package's own analyses."""
    return forest._chart
