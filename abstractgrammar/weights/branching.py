"""A grammar as a branching process: its total weight, its entropy, and whether they exist.

The *total* of a category is the summed weight of all its derivations. Weighing each rule by its
children's totals, and dividing by its category's, gives the *renormalised* grammar: the same
derivations in the same proportions, with probabilities (Nederhof and Satta, "Probabilistic
parsing as intersection"). Entropies are those of that grammar, in bits.
"""

import math
import warnings
from collections.abc import Iterable, Sequence
from enum import StrEnum
from functools import cached_property
from typing import NamedTuple

import attrs
import numpy as np
from scipy import sparse

from abstractgrammar.capabilities import capabilities_of
from abstractgrammar.derived.rule_lists import Added, Refitted
from abstractgrammar.derived.trimming import trimmed
from abstractgrammar.errors import GrammarError, GrammarWarning
from abstractgrammar.inputs.scores import log
from abstractgrammar.limits import DEFAULT_LIMITS, Limits
from abstractgrammar.parser import Grammar
from abstractgrammar.prepared.grammar import prepared
from abstractgrammar.protocol import Category, Terminal
from abstractgrammar.rules import Rule, RuleGrammar
from abstractgrammar.semirings.equations import Term
from abstractgrammar.semirings.log_cycles import Solution, log_sum, solve_parts, summed_values
from abstractgrammar.transform.operations import has_own_algebra
from abstractgrammar.weights.regularity import why_irregular
from abstractgrammar.weights.spectrum import Matrix, Vector, spectral_radius
from abstractgrammar.weights.totals import TOLERANCE, WORST_CONDITION

_WRITTEN_DIGITS = 1e-3  # probabilities in a file are rounded, and sum to 1 only this well


class Verdict(StrEnum):
    """What a grammar's weights amount to."""

    PROPER = "proper"  # the total is 1
    DEFICIENT = "deficient"  # below 1
    EXCESSIVE = "excessive"  # above 1, but finite
    INCONSISTENT = "inconsistent"  # probabilities, some of which go to endless derivations
    CRITICAL = "critical"  # the total is finite, but the expected size and the entropy are not
    ILL_CONDITIONED = "ill-conditioned"
    DIVERGENT = "divergent"
    EMPTY = "empty"  # the total is 0
    UNKNOWN = "unknown"  # an operation keeps the weights of the rules from adding up


class Diagnosis(NamedTuple):
    """A verdict, and a sentence for the user that gives the figure behind it."""

    verdict: Verdict
    message: str


class Weights:
    """The totals of a list of rules, and what follows from them, each computed on demand.

    Attributes:
        rules: Those that are part of some derivation of positive weight, in their order.
        categories: Their categories, in the order of the matrices' rows and columns.
        starts: The start categories among those.
    """

    def __init__(self, grammar: RuleGrammar) -> None:
        self.grammar = grammar
        self.rules, self.starts = trimmed([r for r in grammar.rules if r.weight], grammar.starts)
        self.categories = list(dict.fromkeys(rule.category for rule in self.rules))
        number = {category: i for i, category in enumerate(self.categories)}
        self._heads = np.array([number[rule.category] for rule in self.rules], dtype=np.intp)
        self._weights = np.array([rule.weight for rule in self.rules], dtype=np.float64)
        self._log_weights = np.array([log(rule.weight) for rule in self.rules], dtype=np.float64)
        self._children = [
            tuple([number[child] for child in rule.children if not isinstance(child, Terminal)])
            for rule in self.rules
        ]
        self._uses = _counts(self._children, len(number))

    @cached_property
    def irregularity(self) -> str | None:
        """Why the rules' weights do not add up to the sentences'. Any total then raises."""
        if not any(map(has_own_algebra, self.rules)):
            return None
        return why_irregular(RuleGrammar(self.rules, self.starts))

    @property
    def why_no_total(self) -> str:
        """The irregularity, as a message."""
        return (
            f"the total weight is unknown: {self.irregularity}, so the weights of the rules do "
            "not add up to those of the sentences"
        )

    @cached_property
    def _solved(self) -> tuple[list[float], dict[int, Solution]]:
        if self.irregularity:
            raise GrammarError(self.why_no_total)
        equations: list[list[Term]] = [[] for _ in self.categories]
        terms = zip(self._log_weights.tolist(), self._children, strict=True)
        for head, term in zip(self._heads.tolist(), terms, strict=True):
            equations[head].append(term)
        return solve_parts(equations)

    @cached_property
    def log_totals(self) -> dict[Category, float]:
        """The natural log of each category's total; inf where the sum diverges."""
        return dict(zip(self.categories, self._solved[0], strict=True))

    @cached_property
    def log_total(self) -> float:
        """The natural log of the summed weight of all sentences."""
        return log_sum([self.log_totals[start] for start in self.starts])

    @cached_property
    def log_probabilities(self) -> Vector:
        """The natural log of each rule's renormalised weight. Raises if there is none."""
        if not math.isfinite(self.log_total):
            raise GrammarError(f"cannot renormalise: {self.diagnosis.message}")
        totals = np.array(list(self.log_totals.values()))
        logs = self._log_weights + self._uses @ totals - totals[self._heads]
        return np.asarray(logs - np.log(self._by_category(np.exp(logs)))[self._heads])

    @cached_property
    def start_probabilities(self) -> dict[Category, float]:
        """Each start category's share of a finite total."""
        return {start: math.exp(self.log_totals[start] - self.log_total) for start in self.starts}

    @cached_property
    def fertility(self) -> Matrix:
        """At [i, j], how many children j a category i expects in the renormalised grammar."""
        return self._fertility(np.exp(self.log_probabilities))

    @cached_property
    def spectral_radius(self) -> float:
        """That of the fertility matrix with the weights as written, not renormalised."""
        return spectral_radius(self._fertility(self._weights)) if self.rules else 0.0

    @cached_property
    def condition_number(self) -> float:
        """The most that a cycle magnifies a relative error in the weights: ‖(I − M)⁻¹‖∞."""
        return max((cycle.condition for cycle in self._solved[1].values()), default=1.0)

    @cached_property
    def one_step_entropies(self) -> dict[Category, float]:
        """The entropy of each category's choice of a rule."""
        logs = self.log_probabilities
        bits = self._by_category(np.exp(logs) * np.abs(logs)) / math.log(2)
        return dict(zip(self.categories, bits.tolist(), strict=True))

    @cached_property
    def entropies(self) -> dict[Category, float]:
        """The entropy of each category's derivations; inf in and above a critical cycle."""
        own = self.one_step_entropies.values()
        equations: list[list[Term]] = [[(log(bits), ())] for bits in own]
        for category, cycle in self._solved[1].items():
            if cycle.condition == math.inf:
                equations[category] = [(math.inf, ())]
        for (parent, child), expected in self.fertility.todok().items():
            equations[parent].append((log(expected), (int(child),)))
        return dict(zip(self.categories, np.exp(summed_values(equations)).tolist(), strict=True))

    @cached_property
    def entropy(self) -> float:
        """The entropy of the derivations of all sentences."""
        entropies, shares = self.entropies, self.start_probabilities.items()
        return math.fsum(p * (entropies[start] - math.log2(p)) for start, p in shares if p)

    @cached_property
    def diagnosis(self) -> Diagnosis:
        """Whether the weights are a probability distribution, and if not, why."""
        verdict, detail = self._judge()
        return Diagnosis(verdict, f"the grammar is {verdict}: {detail}")

    def _judge(self) -> tuple[Verdict, str]:
        if self.log_total == -math.inf:
            return Verdict.EMPTY, "it derives no sentence of positive weight"
        if self.log_total == math.inf:
            return Verdict.DIVERGENT, f"its total weight is infinite ({self._why_divergent()})"
        total = f"its total weight is {show_weight(self.log_total)}"
        if self.condition_number == math.inf:
            return Verdict.CRITICAL, (
                f"{total}, but renormalised it has spectral radius 1, so that the expected size "
                "of a derivation and the entropy are infinite"
            )
        if self.condition_number > WORST_CONDITION:
            return Verdict.ILL_CONDITIONED, (
                f"the condition number is {self.condition_number:.3g}, so that rounding alone "
                "may change its total weight and entropy"
            )
        if abs(self.log_total) <= TOLERANCE:
            return Verdict.PROPER, "its total weight is 1"
        if self.log_total > 0:
            return Verdict.EXCESSIVE, total
        is_normalised = np.abs(self._by_category(self._weights) - 1).max() < _WRITTEN_DIGITS
        if is_normalised and self.spectral_radius > 1:
            return Verdict.INCONSISTENT, (
                f"its spectral radius is {self.spectral_radius:.10g}, so that some derivations "
                f"never end, and {total}"
            )
        return Verdict.DEFICIENT, total

    def _why_divergent(self) -> str:
        radius = f"spectral radius {self.spectral_radius:.10g}"
        if self.spectral_radius >= 1 - TOLERANCE:
            return radius
        sums = self._by_category(self._weights)
        heaviest = capabilities_of(self.grammar).show(self.categories[sums.argmax()])
        return f"{radius} as written, but the rules of {heaviest} weigh {sums.max():.10g} together"

    def _by_category(self, values: Vector) -> Vector:
        return np.asarray(np.bincount(self._heads, values, len(self.categories)), np.float64)

    def _fertility(self, weights: Vector) -> Matrix:
        places = (self._heads, np.arange(len(self.rules)))
        return sparse.csr_array((weights, places), shape=self._uses.shape[::-1]) @ self._uses


def _counts(rows: Sequence[Sequence[int]], width: int) -> Matrix:
    """At [i, j], how often j occurs in row i."""
    columns = np.array([column for row in rows for column in row], dtype=np.intp)
    starts = np.cumsum([0, *map(len, rows)])
    return sparse.csr_array((np.ones(len(columns)), columns, starts), shape=(len(rows), width))


def show_weight(log_weight: float) -> str:
    """A weight to ten digits, also where a float cannot hold it."""
    if math.isnan(log_weight):
        return "unknown"
    if math.isfinite(log_weight) and abs(log_weight) > 700:
        return f"exp({log_weight:.10g})"
    return f"{math.exp(log_weight):.10g}"


def renormalise(grammar: Grammar, *, limits: Limits = DEFAULT_LIMITS) -> RuleGrammar:
    """A list of rules with probabilities, which divides each derivation's weight by the total.

    The rules of each category sum to 1. Rules that are in no derivation of positive weight are
    left out, and several start categories get a new one above them. A grammar whose total weight
    is 0 or infinite raises `GrammarError`.
    """
    listing = prepared(grammar, limits=limits).listing(trim=False)
    weights = Weights(listing)
    probabilities = np.exp(weights.log_probabilities).tolist()
    rules = [attrs.evolve(r, weight=p) for r, p in zip(weights.rules, probabilities, strict=True)]
    starts: Iterable[Category] = weights.starts
    if len(weights.starts) > 1:
        top = Added.start(map(listing.show_category, weights.categories))
        rules[:0] = [Rule(top, [start], p) for start, p in weights.start_probabilities.items()]
        starts = [top]
    if weights.diagnosis.verdict in (Verdict.CRITICAL, Verdict.ILL_CONDITIONED):
        warnings.warn(weights.diagnosis.message, GrammarWarning, stacklevel=2)
    if lost := sum(not rule.weight for rule in rules):
        message = f"{lost:,} rule(s) have a probability too small for a float, and now weigh 0"
        warnings.warn(message, GrammarWarning, stacklevel=2)
    return Refitted(rules, starts, listing)
