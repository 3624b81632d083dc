"""Linear equations x = M x + b in plain floats, none of which is negative."""

import math
import warnings
from typing import Any

from abstractgrammar.semirings.equations import Matrix, eliminate

# A cycle whose weight is within rounding of 1 is taken to weigh 1.
ROUNDING = 1e-14
# Up to this many entries, elimination in Python is quick enough to leave SciPy unimported.
_SMALL = 600


class Reals:
    """The semiring of weights, in which zero times infinity is zero."""

    zero, one = 0.0, 1.0
    plus = staticmethod(float.__add__)

    @staticmethod
    def times(a: float, b: float) -> float:
        return a * b if a and b else 0.0

    @staticmethod
    def star(a: float) -> float:
        return 1 / (1 - a) if a < 1 - ROUNDING else math.inf


def sum_of_powers(matrix: Matrix, vector: list[float]) -> list[float]:
    """(I + M + M² + ...) times a vector; infinite unless the spectral radius is below 1."""
    if sum(map(len, matrix)) <= _SMALL:
        return eliminate(Reals, matrix, vector)
    from scipy import sparse

    entries = [entry for row in matrix for entry in row.values()]
    rows = [number for number, row in enumerate(matrix) for _ in row]
    columns = [column for row in matrix for column in row]
    square = sparse.csr_array((entries, (rows, columns)), shape=(len(matrix), len(matrix)))
    sums: list[float] = sparse_sum_of_powers(square, vector, ROUNDING).tolist()
    return sums


def sparse_sum_of_powers(matrix: Any, vector: Any, margin: float = 0.0) -> Any:
    """The same for a SciPy array, as a NumPy one. A cycle within `margin` of 1 diverges."""
    import numpy as np
    from scipy import sparse
    from scipy.sparse.linalg import splu

    size = len(vector)
    try:
        with warnings.catch_warnings(action="ignore"):
            # Pivots on the diagonal keep every sum free of cancellation, and are all positive
            # just when the spectral radius is below 1.
            factors = splu(
                sparse.csc_array(sparse.eye_array(size) - matrix),
                permc_spec="MMD_AT_PLUS_A",
                diag_pivot_thresh=0.0,
                options={"SymmetricMode": True},
            )
    except RuntimeError:  # singular
        return np.full(size, math.inf)
    if not (factors.U.diagonal() > margin).all() or (factors.perm_r != factors.perm_c).any():
        return np.full(size, math.inf)
    return factors.solve(np.asarray(vector, dtype=np.float64))
