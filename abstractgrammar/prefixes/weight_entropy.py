"""Computes the total weight and the entropy of a set of derivations, in a cyclic hypergraph.

The pair of a log weight and an entropy is a semiring value, equivalent to one of the expectation
semiring. Nodes are evaluated bottom-up, one strongly connected component at a time. In a cyclic
component, `solve_cycle` finds the weights, and the entropies then solve a linear system.
"""

import math
from collections.abc import Iterable, Sequence
from typing import Any

from abstractgrammar.errors import Error
from abstractgrammar.semirings.components import components
from abstractgrammar.semirings.log_cycles import log_product, solve_cycle
from abstractgrammar.semirings.reals import sum_of_powers
from abstractgrammar.weights.totals import WORST_CONDITION

# A pair stored as a complex number: `.real` is the log of the total weight, and `.imag` is the
# entropy in nats. Both add when independent choices are combined, so the semiring's product is
# Python's `+`, which is much faster than a method of a class. The semiring's sum is `add`.
WeightEntropy = complex
NOTHING: WeightEntropy = complex(-math.inf, 0.0)  # the empty set of derivations

Term = tuple[WeightEntropy, tuple["Sum", ...]]  # a known factor, and the unknown ones


class Unsolvable(Error):
    """A cycle's sum diverges, or cannot be computed accurately."""

    def __init__(self, condition: float | None) -> None:
        super().__init__(condition)
        self.condition = condition  # None if the sum diverges

    def __str__(self) -> str:
        if self.condition is None:
            return "the weights of the derivations have an infinite sum"
        return (
            "the weights of the derivations cannot be summed to 9 digits: the equations are "
            f"ill-conditioned, with condition number {self.condition:.3g}"
        )


class Sum:
    """A node of the hypergraph, which stands for a set of derivations.

    Attributes:
        value: Their weight and entropy, or None until `settle` has computed them.
        ways: The incoming hyperedges. Each is a rule, which has a `value` too, and two Sums.
    """

    __slots__ = ("value", "ways")

    def __init__(self, value: WeightEntropy | None = None) -> None:
        self.value = value
        self.ways: list[tuple[Any, Any, Any]] = []


ONE = Sum(0j)  # in place of a child that a rule does not have


def add(values: Sequence[WeightEntropy]) -> WeightEntropy:
    """The semiring's sum: the weight and entropy of a union of disjoint sets."""
    if len(values) < 2:
        return values[0] if values else NOTHING
    top = max([value.real for value in values])
    weight = spread = 0.0
    for value in values:
        if value.imag == math.inf:
            spread = math.inf
        if share := math.exp(value.real - top):
            weight += share
            spread += share * (value.imag + top - value.real)
    return complex(top + math.log(weight), spread / weight + math.log(weight))


def settle(roots: Iterable[Sum], *, entropy: bool = True) -> float:
    """Compute the value of `roots` and of all nodes below. Return the worst condition number.

    Every Sum must contain a derivation of positive weight. If `entropy` is False, the linear
    systems for the entropies are skipped, and the imaginary parts are meaningless.
    """
    worst = 1.0
    for component in components([root for root in roots if root.value is None], _terms):
        if len(component) == 1:
            ((node, terms),) = component.items()
            values = []
            for value, factors in terms:
                for factor in factors:
                    if factor.value is None:
                        break
                    value += factor.value
                else:
                    values.append(value)
            if len(values) == len(terms):
                node.value = add(values)
                continue
        worst = max(worst, _settle_cycle(component, entropy))
    return worst


def _terms(node: Sum) -> list[Term]:
    terms: list[Term] = []
    known = []
    for rule, first, second in node.ways:
        if first.value is None:
            if second.value is None:
                terms.append((rule.value, (first, second)))
            else:
                terms.append((rule.value + second.value, (first,)))
        elif second.value is None:
            terms.append((rule.value + first.value, (second,)))
        else:
            known.append(rule.value + first.value + second.value)
    if known:
        terms.append((add(known), ()))
    return terms


def _settle_cycle(component: dict[Sum, Sequence[Term]], entropy: bool) -> float:
    numbers = {node: number for number, node in enumerate(component)}
    system: list[list[tuple[WeightEntropy, tuple[int, ...]]]] = []
    for terms in component.values():
        alike: dict[tuple[int, ...], list[WeightEntropy]] = {}
        for value, factors in terms:
            value += sum(factor.value for factor in factors if factor.value is not None)
            unknowns = tuple(numbers[factor] for factor in factors if factor.value is None)
            alike.setdefault(unknowns, []).append(value)
        system.append([(add(values), unknowns) for unknowns, values in alike.items()])
    cycle = solve_cycle([[(value.real, unknowns) for value, unknowns in terms] for terms in system])
    if math.inf in cycle.logs:
        raise Unsolvable(None)
    if WORST_CONDITION < cycle.condition < math.inf:
        raise Unsolvable(cycle.condition)
    entropies = [math.inf] * len(system)
    if cycle.condition < math.inf and all(m.imag < math.inf for terms in system for m, _ in terms):
        # Grenander's equations: a node's entropy is that of the choice among its terms, plus the
        # entropy of each unknown times its expected number of uses.
        entropies = [
            sum(
                share * (value.imag + total - log_product(value.real, unknowns, cycle.logs))
                for (value, unknowns), (share, _) in zip(terms, shares, strict=True)
            )
            for terms, shares, total in zip(system, cycle.shares, cycle.logs, strict=True)
        ]
        if entropy:
            entropies = sum_of_powers(cycle.fertility, entropies)
    for node, log_weight, spread in zip(component, cycle.logs, entropies, strict=True):
        node.value = complex(log_weight, spread)
    return cycle.condition
