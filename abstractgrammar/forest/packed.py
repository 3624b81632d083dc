"""The packed forest: every derivation of one input, in the space of its chart."""

import math
import sys
from collections.abc import Hashable, Iterable, Iterator, Sequence
from itertools import islice
from numbers import Integral
from typing import TYPE_CHECKING, Protocol, TypeVar

from abstractgrammar.capabilities import capabilities_of
from abstractgrammar.engine.chart import Chart
from abstractgrammar.errors import Error
from abstractgrammar.forest.assembly import Proof, assemble, greedy_proof
from abstractgrammar.forest.costs import afford_sample, afford_trees, afford_value
from abstractgrammar.forest.derivation import Derivation
from abstractgrammar.forest.expectations import entropy, expected_counts, is_rejected
from abstractgrammar.forest.graph import product_sum_graph
from abstractgrammar.forest.kbest import proofs_by_weight
from abstractgrammar.forest.posteriors import posteriors
from abstractgrammar.forest.sampling import random_proofs
from abstractgrammar.inputs.automaton import tagged_words
from abstractgrammar.limits import DEFAULT_LIMITS, Limits
from abstractgrammar.protocol import AbstractGrammar, Completion
from abstractgrammar.semirings.builtin import COUNTING, LOG_INSIDE, LOG_VITERBI
from abstractgrammar.semirings.protocol import Semiring, check_semiring_members
from abstractgrammar.support.display import Displayable
from abstractgrammar.support.table import Table

if TYPE_CHECKING:
    import networkx as nx
    import numpy as np
    from numpy.typing import NDArray

V = TypeVar("V")


class _Prepared(Protocol):
    """What a forest asks of the prepared grammar, which lies above it."""

    limits: Limits

    def check_categories(self, keys: Iterable[Hashable], argument: str) -> None: ...

    def with_entry(self, made: Completion, children: Sequence[object]) -> Completion: ...

    def rule_marginals(self, chart: Chart | None) -> "NDArray[np.float64]": ...


class Forest(Displayable):
    """What `parse` returns. It is true if the input is accepted, and computes on demand."""

    def __init__(
        self, chart: Chart, grammar: AbstractGrammar, prepared: _Prepared | None = None
    ) -> None:
        self._chart, self._prepared = chart, prepared
        self._limits = prepared.limits if prepared else DEFAULT_LIMITS
        self._is_rejected: bool | None = None  # kept, as marginals are asked for one by one
        self.grammar = grammar

    @property
    def _placed(self) -> Chart:
        """The chart for questions about where constituents lie."""
        return self._chart

    def _derivation(self, proof: Proof) -> Derivation:
        is_tagged = tagged_words(self._chart.automaton) is not None
        with_entry = self._prepared.with_entry if is_tagged and self._prepared else None
        return assemble(self._chart, proof, self.grammar, with_entry)

    def __bool__(self) -> bool:
        return self._chart.is_accepted()

    def count(self) -> int | float:
        """The number of derivations: an exact int, or `math.inf`."""
        return self.value(COUNTING)

    def log_inside(self) -> float:
        """The natural log of the summed weight: -inf if rejected, inf if the sum diverges."""
        return self._chart.value(LOG_INSIDE)

    def log_viterbi(self) -> float:
        """The natural log of the best weight: -inf if rejected, inf if a cycle gains weight."""
        return self._chart.value(LOG_VITERBI)

    def value(self, semiring: Semiring[V]) -> V:
        """The sum over all derivations in any semiring."""
        check_semiring_members(semiring)
        afford_value(self._chart, self._limits, semiring)
        return self._chart.value(semiring)

    def best(self) -> Derivation | None:
        """The derivation of greatest weight, or None if the input is rejected."""
        if math.isfinite(self.log_viterbi()) and (proof := greedy_proof(self._chart)):
            return self._derivation(proof)
        return next(self.derivations(), None)

    def kbest(self, k: int) -> list[Derivation]:
        """The `k` best derivations, best first; fewer if there are no more."""
        check_amount("k", k)
        afford_trees(self._chart, self._limits, k)
        return list(islice(self.derivations(), k))

    def derivations(self) -> Iterator[Derivation]:
        """All derivations, best first, found one by one. There may be infinitely many."""
        yield from map(self._derivation, proofs_by_weight(self._chart, self._limits))

    def sample(self, n: int, *, seed: int | None = None) -> list[Derivation]:
        """`n` independent derivations, each drawn in proportion to its weight; none if rejected.

        A `seed` gives the same ones in every run and on both engines.
        """
        check_amount("n", n)
        if not isinstance(seed, int | None):
            raise Error(f"a seed is a whole number; got {seed!r}")
        if not self:
            return []
        afford_sample(self._chart, self._limits, n)
        return list(map(self._derivation, islice(random_proofs(self._chart, seed), n)))

    def posteriors(self) -> Table:
        """A row for each constituent of some derivation, in order of position.

        The columns are its `category` and `ranges`; the `posterior` probability that a
        derivation holds it; the `expected_count` of its occurrences; and its `log_inside` and
        `log_outside` weights. A constituent that is empty, or lies within a loop of the input,
        has no one place to be at, and its `posterior` is None. Categories are the user's own:
        a helper has no row.
        """
        return posteriors(self._placed)

    def expected_counts(self) -> dict[Completion, float]:
        """How often a derivation drawn by weight is expected to use each rule; {} if rejected."""
        return expected_counts(self._chart, capabilities_of(self.grammar).dissolved)

    def rule_marginals(self) -> "NDArray[np.float64]":
        """The expected uses of each of `list_rules(grammar).rules`; all 0 if rejected.

        They are also the derivatives of `log_inside` by the rules' log weights.
        """
        chart = None if is_rejected(self._placed) else self._placed
        if (listed := self._placed.listed_marginals()) is not None:
            return listed
        if self._prepared is None:
            raise Error("only the forest of a parse knows the numbers of its rules")
        return self._prepared.rule_marginals(chart)

    def span_marginals(self, category: Hashable) -> "NDArray[np.float64]":
        """At `[i, j]`, how often a category is expected over the words `i` to `j`; 0 if rejected.

        These are the derivatives of `log_inside` by its span scores. The category may be given
        as its text.
        """
        import numpy as np

        if self._prepared:
            self._prepared.check_categories([category], "the category for span_marginals")
        if self._is_rejected is None:
            self._is_rejected = is_rejected(self._placed)
        if self._is_rejected:
            return np.zeros((self._chart.automaton.size,) * 2)
        return self._placed.span_marginals(category)

    def entropy(self) -> float:
        """The entropy, in bits, of the derivations drawn by weight."""
        return entropy(self._chart)

    def to_networkx(self) -> "nx.MultiDiGraph[int]":
        """The forest as a product-sum graph, with node 0 as its root; empty if rejected.

        A node's `kind` is "root", "constituent", "edge" (some children of a rule) or "word",
        each the sum of its successors; or "product", one way to build its predecessor. Items
        have a `label` and `ranges`, and words and constituents a `symbol`. A product has its
        `completion` or None, and the arcs to its factors have a `position`.
        """
        return product_sum_graph(self._placed, self.grammar)

    def __repr__(self) -> str:
        verdict = "accepted" if self else "rejected"
        return f"<Forest: {verdict}>"


def check_amount(name: str, value: object) -> None:
    """Raise unless an argument is a whole number that is not negative."""
    if not isinstance(value, Integral) or not 0 <= int(value) <= sys.maxsize:
        raise Error(f"{name} must be a whole number from 0 to {sys.maxsize:,}; got {value!r}")


def chart_of(forest: Forest) -> Chart:
    """The chart behind a forest, for the package's own analyses."""
    return forest._placed
