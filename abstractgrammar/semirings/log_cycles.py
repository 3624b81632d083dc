"""Cycles of log weights: the best derivation, and the sum of all of them."""

import math
from collections.abc import Sequence

from abstractgrammar.limits import check_time
from abstractgrammar.semirings.components import components
from abstractgrammar.semirings.equations import Equations, Term, newton
from abstractgrammar.semirings.reals import ROUNDING, Reals, sum_of_powers

INF = math.inf


def log_product(coefficient: float, factors: Sequence[int], values: Sequence[float]) -> float:
    """The log of a term. Zero times infinity is zero."""
    total = 0.0
    for factor in factors:
        total += values[factor]
    total += coefficient
    return -INF if math.isnan(total) else total


def gains(new: float, old: float) -> bool:
    """Whether a log weight is larger than another by more than rounding."""
    return new > old and (old == -INF or new - old > 100 * ROUNDING * max(1.0, abs(old)))


def best_values(equations: Equations) -> list[float]:
    """The best log weight of each unknown (Bellman-Ford), or inf where a cycle gains weight."""
    values = [-INF] * len(equations)
    users: list[list[tuple[int, Term]]] = [[] for _ in equations]
    for head, terms in enumerate(equations):
        for term in terms:
            for unknown in term[1]:
                users[unknown].append((head, term))
    pending = [(i, term) for i, terms in enumerate(equations) for term in terms if not term[1]]
    rounds = 0
    while pending:
        check_time()
        rounds += 1
        changed: dict[int, None] = {}
        for head, (coefficient, unknowns) in pending:
            value = log_product(coefficient, unknowns, values)
            # A best derivation repeats no unknown on a path, so a late gain has no end.
            is_late = rounds > len(equations)
            if gains(value, values[head]) if is_late else value > values[head]:
                values[head] = INF if is_late else value
                changed[head] = None
        pending = [use for head in changed for use in users[head]]
    return values


def summed_values(equations: Equations) -> list[float]:
    """The log of each unknown's total weight, or inf where the sum diverges."""
    best = best_values(equations)

    def weighty(head: int) -> list[Term]:
        return [term for term in equations[head] if log_product(*term, best) > -INF]

    # Without its terms of weight zero the cycle may fall apart, and only a part diverge.
    values = list(best)
    for part in components(range(len(equations)), weighty):
        if any(
            log_product(*term, values) == INF or best[head] == INF
            for head, terms in part.items()
            for term in terms
        ):
            sums = [INF] * len(part)
        else:
            sums = _solve_scaled(part, values)
        for head, value in zip(part, sums, strict=True):
            values[head] = value
    return values


def _solve_scaled(part: dict[int, Sequence[Term]], estimates: list[float]) -> list[float]:
    """Solve in plain floats, each unknown in units of its best term, so that none underflows."""
    number = {head: i for i, head in enumerate(part)}
    folded = [
        [
            (
                log_product(coefficient, [j for j in unknowns if j not in number], estimates),
                tuple(number[j] for j in unknowns if j in number),
            )
            for coefficient, unknowns in terms
        ]
        for terms in part.values()
    ]
    units = best_values(folded)
    if INF in units or -INF in units:
        return units
    scaled = [
        [(math.exp(log_product(*term, units) - unit), term[1]) for term in terms]
        for terms, unit in zip(folded, units, strict=True)
    ]
    sums = newton(Reals, scaled, lambda _, matrix, vector: sum_of_powers(matrix, vector))
    return [unit + math.log(total) for unit, total in zip(units, sums, strict=True)]
