"""The weight and the entropy of a set of derivations, summed over a cyclic hypergraph."""

import math
import operator
from collections.abc import Iterable, Sequence
from types import SimpleNamespace
from typing import Any

from abstractgrammar.errors import Error
from abstractgrammar.semirings.components import components
from abstractgrammar.semirings.equations import Equations, Matrix, eliminate, newton
from abstractgrammar.semirings.log_cycles import ROUNDING, best_values, log_product

# The real part is the log of the weight, and the imaginary part the entropy in nats. Both add
# when independent choices are combined, so the product of two masses is their complex sum.
Mass = complex
NOTHING: Mass = complex(-math.inf, 0.0)

# A solve multiplies rounding errors by its condition number. Past this, 1e-9 is out of reach.
WORST_CONDITION = 1e6
# A spectral radius that is this close to 1 is taken to be 1.
_CRITICAL = 1e-13
# Up to this many entries, elimination in Python is quick enough to leave SciPy unimported.
_SMALL = 600
_REALS = SimpleNamespace(
    zero=0.0,
    plus=operator.add,
    times=lambda a, b: a * b if a and b else 0.0,
    star=lambda a: 1 / (1 - a) if a < 1 - ROUNDING else math.inf,
)

Term = tuple[Mass, tuple["Sum", ...]]  # a known factor, and the factors not yet known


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


class OutOfRange(ArithmeticError):
    """Plain floats cannot hold these weights; logarithms can."""


class Sum:
    """A set of derivations. Each of its `ways` is a rule, which has a `mass`, and two Sums."""

    __slots__ = ("mass", "ways")

    def __init__(self, mass: Mass | None = None) -> None:
        self.mass = mass
        self.ways: list[tuple[Any, Any, Any]] = []


ONE = Sum(0j)  # in place of a child that a rule does not have


def add(masses: Sequence[Mass]) -> Mass:
    """The mass of a union of disjoint sets."""
    if len(masses) < 2:
        return masses[0] if masses else NOTHING
    top = max([mass.real for mass in masses])
    weight = spread = 0.0
    for mass in masses:
        if mass.imag == math.inf:
            spread = math.inf
        if share := math.exp(mass.real - top):
            weight += share
            spread += share * (mass.imag + top - mass.real)
    return complex(top + math.log(weight), spread / weight + math.log(weight))


def settle(roots: Iterable[Sum], *, entropy: bool = True) -> float:
    """Find the mass of `roots` and all below them. Return the worst condition number met.

    Every Sum must hold a derivation of positive weight. Without `entropy`, ignore that part.
    """
    worst = 1.0
    for component in components([root for root in roots if root.mass is None], _terms):
        if len(component) == 1:
            ((node, terms),) = component.items()
            masses = []
            for mass, factors in terms:
                for factor in factors:
                    if factor.mass is None:
                        break
                    mass += factor.mass
                else:
                    masses.append(mass)
            if len(masses) == len(terms):
                node.mass = add(masses)
                continue
        worst = max(worst, _settle_cycle(component, entropy))
    return worst


def _terms(node: Sum) -> list[Term]:
    terms: list[Term] = []
    known = []
    for rule, first, second in node.ways:
        if first.mass is None:
            if second.mass is None:
                terms.append((rule.mass, (first, second)))
            else:
                terms.append((rule.mass + second.mass, (first,)))
        elif second.mass is None:
            terms.append((rule.mass + first.mass, (second,)))
        else:
            known.append(rule.mass + first.mass + second.mass)
    if known:
        terms.append((add(known), ()))
    return terms


def _settle_cycle(component: dict[Sum, Sequence[Term]], entropy: bool) -> float:
    numbers = {node: number for number, node in enumerate(component)}
    system: list[list[tuple[Mass, tuple[int, ...]]]] = []
    for terms in component.values():
        alike: dict[tuple[int, ...], list[Mass]] = {}
        for mass, factors in terms:
            mass += sum(factor.mass for factor in factors if factor.mass is not None)
            unknowns = tuple(numbers[factor] for factor in factors if factor.mass is None)
            alike.setdefault(unknowns, []).append(mass)
        system.append([(add(masses), unknowns) for unknowns, masses in alike.items()])
    logs = _log_weights(system)
    condition = None
    if math.inf not in logs:
        fertility, choices = _choices(system, logs)
        condition = max(_sum_of_powers(fertility, [1.0] * len(logs)))
    if condition is None or condition > WORST_CONDITION:
        if not _is_critical(system):
            raise Unsolvable(condition)
        logs, entropies, condition = [0.0] * len(logs), [math.inf] * len(logs), math.inf
    elif math.inf in choices:
        entropies = [math.inf] * len(logs)
    else:
        entropies = _sum_of_powers(fertility, choices) if entropy else choices
    for node, log_weight, spread in zip(component, logs, entropies, strict=True):
        node.mass = complex(log_weight, spread)
    return condition


def _log_weights(system: Equations) -> list[float]:
    """The least solution, found in units of each unknown's best derivation."""
    equations = [[(mass.real, unknowns) for mass, unknowns in terms] for terms in system]
    units = best_values(equations)
    if math.inf in units:
        return units
    scaled = [
        [(math.exp(log_product(*term, units) - unit), term[1]) for term in terms]
        for terms, unit in zip(equations, units, strict=True)
    ]
    sums = newton(_REALS, scaled, lambda _, matrix, vector: _sum_of_powers(matrix, vector))
    return [unit + math.log(total) for unit, total in zip(units, sums, strict=True)]


def _choices(system: Equations, logs: list[float]) -> tuple[Matrix, list[float]]:
    """Grenander's A and h: how often one step calls each unknown, and that step's entropy."""
    fertility: Matrix = []
    entropies = []
    for terms, total in zip(system, logs, strict=True):
        row: dict[int, float] = {}
        entropy = 0.0
        for mass, unknowns in terms:
            log_share = log_product(mass.real, unknowns, logs) - total
            share = math.exp(log_share)
            entropy += math.inf if mass.imag == math.inf else share * (mass.imag - log_share)
            for unknown in unknowns:
                row[unknown] = row.get(unknown, 0.0) + share
        fertility.append(row)
        entropies.append(entropy)
    return fertility, entropies


def _is_critical(system: Equations) -> bool:
    """Whether these are probabilities with spectral radius 1, as in S -> S S [0.5] | 'a' [0.5].

    No iteration finds such a double root to 9 digits, but it is known: every sum is just 1.
    """
    is_linear = all(len(unknowns) < 2 for terms in system for _, unknowns in terms)
    if is_linear or any(abs(add([m for m, _ in terms]).real) > 1e-15 for terms in system):
        return False
    fertility, _ = _choices(system, [0.0] * len(system))

    def converges(factor: float) -> bool:
        scaled = [{j: factor * entry for j, entry in row.items()} for row in fertility]
        return math.inf not in _sum_of_powers(scaled, [1.0] * len(scaled))

    return converges(1 - _CRITICAL) and not converges(1 + _CRITICAL)


def _sum_of_powers(matrix: Matrix, vector: list[float]) -> list[float]:
    """(I - M)⁻¹ times a vector; infinite unless the spectral radius is below 1."""
    if sum(map(len, matrix)) <= _SMALL:
        return eliminate(_REALS, matrix, vector)
    import numpy as np
    from scipy import sparse

    from abstractgrammar.analysis.spectrum import sum_of_powers

    entries = [entry for row in matrix for entry in row.values()]
    columns = [column for row in matrix for column in row]
    starts = np.cumsum([0, *map(len, matrix)])
    square = sparse.csr_array((entries, columns, starts), shape=(len(matrix), len(matrix)))
    sums: list[float] = sum_of_powers(square, np.array(vector)).tolist()
    return sums
