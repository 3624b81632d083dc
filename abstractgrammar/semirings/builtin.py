"""The built-in semirings. Each knows the quickest exact way to solve a cycle."""

import math
from abc import ABC, abstractmethod
from typing import Generic, TypeVar

from typing_extensions import override

from abstractgrammar.inputs.scores import log
from abstractgrammar.protocol import Completion
from abstractgrammar.semirings.equations import Equations
from abstractgrammar.semirings.log_cycles import best_values, gains, summed_values
from abstractgrammar.semirings.reals import ROUNDING

V = TypeVar("V")
INF = math.inf


class BuiltIn(ABC, Generic[V]):
    """A commutative semiring with its own solver."""

    @abstractmethod
    def solve(self, equations: Equations) -> list[V]:
        """The values of one strongly connected component, all of whose nodes are derivable."""

    def __repr__(self) -> str:
        return f"<{type(self).__name__} semiring>"


class Boolean(BuiltIn[bool]):
    """Is there a derivation?"""

    zero, one = False, True

    def plus(self, a: bool, b: bool) -> bool:
        return a or b

    def times(self, a: bool, b: bool) -> bool:
        return a and b

    def star(self, a: bool) -> bool:
        return True

    def lift(self, completion: Completion) -> bool:
        return True

    @override
    def solve(self, equations: Equations) -> list[bool]:
        return [True] * len(equations)


class Counting(BuiltIn[int | float]):
    """How many derivations are there? An exact integer, or infinity."""

    zero, one = 0, 1

    # Infinity is tested for, since a huge integer cannot be converted to a float.
    def plus(self, a: int | float, b: int | float) -> int | float:
        return INF if INF in (a, b) else a + b

    def times(self, a: int | float, b: int | float) -> int | float:
        if not (a and b):
            return 0
        return INF if INF in (a, b) else a * b

    def star(self, a: int | float) -> int | float:
        return INF if a else 1

    def lift(self, completion: Completion) -> int | float:
        return 1

    @override
    def solve(self, equations: Equations) -> list[int | float]:
        return [INF] * len(equations)


class _LogWeights(BuiltIn[float]):
    zero, one = -INF, 0.0

    def times(self, a: float, b: float) -> float:
        return -INF if -INF in (a, b) else a + b

    def lift(self, completion: Completion) -> float:
        return log(completion.weight)


class LogViterbi(_LogWeights):
    """The natural log of the best derivation's weight."""

    def plus(self, a: float, b: float) -> float:
        return max(a, b)

    def star(self, a: float) -> float:
        return INF if gains(a, 0.0) else 0.0

    @override
    def solve(self, equations: Equations) -> list[float]:
        return best_values(equations)


class LogInside(_LogWeights):
    """The natural log of the summed weight of all derivations."""

    def plus(self, a: float, b: float) -> float:
        if a < b:
            a, b = b, a
        return a if b == -INF or a == INF else a + math.log1p(math.exp(b - a))

    def star(self, a: float) -> float:
        return -math.log(-math.expm1(a)) if a < -ROUNDING else INF

    @override
    def solve(self, equations: Equations) -> list[float]:
        return summed_values(equations)


BOOLEAN = Boolean()
COUNTING = Counting()
LOG_VITERBI = LogViterbi()
LOG_INSIDE = LogInside()
