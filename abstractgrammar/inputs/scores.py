"""Scores from outside the grammar, as an input carries them. All are natural logs."""

import math
import sys
from collections.abc import Hashable, Iterable, Mapping
from numbers import Integral, Rational
from typing import TYPE_CHECKING, Any, NamedTuple

import attrs

from abstractgrammar.errors import Error

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import ArrayLike, NDArray

# Beyond this, sums of scores would keep too few digits. A mask such as -1e30 is taken for -inf.
LARGEST_SCORE = 1e12
_SMALLEST = math.ulp(0.0)
_SMALLEST_LOG, _LARGEST_LOG = math.log(sys.float_info.min), math.log(sys.float_info.max) - 1e-9


class LogWeight(float):
    """A weight that knows its exact logarithm, even where it is too small or large for a float."""

    __slots__ = ("log",)
    log: float

    def __new__(cls, log: float) -> "LogWeight":
        plain = 0.0 if log == -math.inf else max(math.exp(min(log, _LARGEST_LOG)), _SMALLEST)
        weight = super().__new__(cls, plain)
        weight.log = log
        return weight

    def __reduce__(self) -> tuple[Any, ...]:
        return LogWeight, (self.log,)


def log(weight: float) -> float:
    """The natural logarithm, with log 0 = -inf."""
    if type(weight) is LogWeight:
        return weight.log
    if type(weight) is not float and isinstance(weight, Rational) and weight:
        return math.log(weight.numerator) - math.log(weight.denominator)  # it may fit no float
    return math.log(weight) if weight else -math.inf


def weight_from_log(log_weight: float) -> float:
    """A plain float where one holds the weight with all its digits, and otherwise a `LogWeight`."""
    is_plain = log_weight == -math.inf or _SMALLEST_LOG < log_weight < _LARGEST_LOG
    return math.exp(log_weight) if is_plain else LogWeight(log_weight)


def fits_float(weight: float) -> bool:
    """False for a `LogWeight` whose value as a float has lost digits."""
    return type(weight) is not LogWeight or type(weight_from_log(weight.log)) is float


def is_forbidden(weight: float) -> bool:
    """Whether a rule was given the log weight -inf. A rule of the plain weight 0 still applies."""
    return type(weight) is LogWeight and not weight


@attrs.frozen(cache_hash=True)
class Tag:
    """Stands in the input for any word that has this tag: a category, or its text."""

    key: Hashable


@attrs.frozen(cache_hash=True)
class Bare:
    """Stands in the input for a tagged word itself, of which the lexicon is to know nothing."""

    word: Hashable


class SpanScores(NamedTuple):
    """Scores by row, start and end.

    Attributes:
        keys: The category of each row, or its text. One more row may follow for the brackets,
            which every constituent gets besides its own.
    """

    keys: tuple[Hashable, ...]
    table: "NDArray[np.float64]"

    @property
    def brackets(self) -> int | None:
        """The row that forbids the spans which cross a bracket, if there is one."""
        return len(self.keys) if len(self.table) > len(self.keys) else None

    def plus(self, more: "SpanScores") -> "SpanScores":
        """Both together."""
        import numpy as np

        rows = {key: row for row, key in enumerate(dict.fromkeys([*self.keys, *more.keys]))}
        has_brackets = self.brackets is not None or more.brackets is not None
        table = np.zeros((len(rows) + has_brackets, *self.table.shape[1:]))
        for scores in self, more:
            table[[rows[key] for key in scores.keys]] += scores.table[: len(scores.keys)]
            if scores.brackets is not None:
                table[-1] += scores.table[-1]
        return SpanScores(tuple(rows), table)


def score_array(name: str, given: "ArrayLike", shape: tuple[int, ...], why: str) -> Any:
    """A checked copy of the argument `name`. `why` explains the shape that it must have."""
    return _checked(name, _shaped(name, given, shape, why).copy())


def _shaped(name: str, given: "ArrayLike", shape: tuple[int, ...], why: str) -> Any:
    import numpy as np

    try:
        array = np.asarray(given)
        if array.dtype.kind not in "biufO":
            raise TypeError(f"its entries are of the type {array.dtype}")
        array = array.astype(np.float64, copy=False)
    except (TypeError, ValueError, OverflowError, RuntimeError) as error:
        raise Error(f"{name} must be an array of numbers: {error}") from None
    if array.shape != shape:
        raise Error(f"{name} must have the shape {shape}, {why}; got {array.shape}")
    return array


def _checked(name: str, array: Any) -> Any:
    import numpy as np

    if not array.max(initial=0.0) <= LARGEST_SCORE:
        place = np.argwhere(~(array <= LARGEST_SCORE))[0].tolist()
        raise _bad_score(f"{name}{place}", float(array[tuple(place)]))
    return _masked(array)


def _masked(array: Any) -> Any:
    if array.min(initial=0.0) < -LARGEST_SCORE:
        array[array < -LARGEST_SCORE] = -math.inf
    return array


def _bad_score(name: str, score: object) -> Error:
    shown = {"nan": "NaN", "inf": "+inf"}.get(repr(score), repr(score))
    return Error(f"{name} is {shown}; a score is a number up to {LARGEST_SCORE:g}, or -inf")


def checked_score(name: str, given: Any) -> float:
    """One score, as a float."""
    try:
        score = math.nan if isinstance(given, str | bytes) else float(given)
    except (TypeError, ValueError, OverflowError, RuntimeError):
        raise _bad_score(name, given) from None
    if not score <= LARGEST_SCORE:
        raise _bad_score(name, given if isinstance(given, str | bytes) else score)
    return -math.inf if score < -LARGEST_SCORE else score


def given_scores(given: "Mapping[Any, ArrayLike]", positions: int) -> SpanScores:
    """The argument `span_scores`, checked and copied."""
    import numpy as np

    if not isinstance(given, Mapping):
        raise Error(f"span_scores is a dict of arrays by category; got {type(given).__name__}")
    table, why = np.empty((len(given), positions, positions)), "one more than the words each way"
    for row, (key, scores) in enumerate(given.items()):
        table[row] = _shaped(f"span_scores[{key!r}]", scores, (positions, positions), why)
    if not table.max(initial=0.0) <= LARGEST_SCORE:
        for key, scores in zip(given, table, strict=True):
            _checked(f"span_scores[{key!r}]", scores)
    return SpanScores(tuple(given), _masked(table))


def bracket_scores(brackets: Iterable[tuple[int, int]], length: int) -> SpanScores:
    """Scores that forbid every category to cross one of the brackets."""
    import numpy as np

    if not isinstance(brackets, Iterable):
        raise Error(f"brackets is a list of pairs (start, end); got {brackets!r}")
    table = np.zeros((1, length + 1, length + 1))
    for bracket in brackets:
        pair = tuple(bracket) if isinstance(bracket, Iterable) else ()
        is_pair = len(pair) == 2 and all(isinstance(each, Integral) for each in pair)
        if not (is_pair and 0 <= pair[0] <= pair[1] <= length):
            raise Error(
                f"brackets holds pairs (start, end) with 0 <= start <= end <= {length}; "
                f"got {bracket!r}"
            )
        start, end = pair
        table[0, :start, start + 1 : end] = table[0, start + 1 : end, end + 1 :] = -np.inf
    return SpanScores((), table)
