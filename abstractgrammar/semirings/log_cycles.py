"""Cycles of log weights: the best derivation, and the sum of all of them."""

import math
import warnings
from collections.abc import Sequence
from typing import Any

from abstractgrammar.limits import check_time
from abstractgrammar.semirings.components import components
from abstractgrammar.semirings.equations import Equations, Matrix, Term, eliminate, newton

INF = math.inf
# A cycle whose weight is within rounding of 1 is taken to weigh 1.
ROUNDING = 1e-14
# Up to this many unknowns, elimination in Python takes less time than a call to SciPy.
_SMALL = 40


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
    sums = newton(_Reals, scaled, eliminate if len(part) <= _SMALL else _solve_sparse)
    return [unit + math.log(total) for unit, total in zip(units, sums, strict=True)]


class _Reals:
    zero, one = 0.0, 1.0
    plus = staticmethod(float.__add__)

    @staticmethod
    def times(a: float, b: float) -> float:
        return a * b if a and b else 0.0

    @staticmethod
    def star(a: float) -> float:
        return 1 / (1 - a) if a < 1 - ROUNDING else INF


def _solve_sparse(_semiring: Any, matrix: Matrix, constants: list[float]) -> list[float]:
    import numpy as np
    from scipy import sparse
    from scipy.sparse.linalg import splu

    size = len(matrix)
    entries = [entry for row in matrix for entry in row.values()]
    columns = [column for row in matrix for column in row]
    starts = np.cumsum([0] + [len(row) for row in matrix])
    loops = sparse.csr_array((entries, columns, starts), shape=(size, size))
    try:
        with warnings.catch_warnings(action="ignore"):
            # Pivots on the diagonal keep every sum free of cancellation, and are all positive
            # just when the spectral radius is below 1.
            factors = splu(
                sparse.csc_array(sparse.eye_array(size) - loops),
                permc_spec="MMD_AT_PLUS_A",
                diag_pivot_thresh=0.0,
                options={"SymmetricMode": True},
            )
    except RuntimeError:  # singular
        return [INF] * size
    if not (factors.U.diagonal() > ROUNDING).all() or (factors.perm_r != factors.perm_c).any():
        return [INF] * size
    solution: list[float] = factors.solve(np.array(constants)).tolist()
    return solution
