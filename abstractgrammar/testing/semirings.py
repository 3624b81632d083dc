"""The conformance check for a semiring."""

import copy
import dataclasses
import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import partial
from itertools import product
from numbers import Real
from typing import Any

import attrs

from abstractgrammar.errors import Error
from abstractgrammar.protocol import Completion
from abstractgrammar.semirings.protocol import Semiring, check_semiring_members
from abstractgrammar.support.questions import ask, describe_call
from abstractgrammar.testing.laws import BrokenLaw, brief

_COMPLETIONS = (
    Completion("S", "first", 0.5),
    Completion("NP", "second", 0.3),
    Completion("VP", "third", 0.07),
)
_MOST_VALUES = 12  # the laws of three values are tried on every triple


def check_semiring(
    semiring: Semiring[Any],
    *,
    completions: Iterable[Completion] = _COMPLETIONS,
    values: Iterable[Any] = (),
    equal: Callable[[Any, Any], bool] | None = None,
) -> None:
    """Raise `BrokenLaw` at the first law that the semiring breaks, or `PluginError` if it raises.

    Args:
        semiring: The semiring. `star` is checked if it has one.
        completions: What to lift. Give your own if `lift` looks at rules or categories.
        values: Values to try besides zero, one, the lifted ones, and some sums and products.
        equal: Whether two values are the same; by default `==`, up to rounding.
    """
    try:
        check_semiring_members(semiring)
    except Error as error:
        raise BrokenLaw("members", str(error)) from None
    trial = _Trial(semiring, equal or _nearly_equal)
    rules = list(completions)
    lifted = [trial.call("lift", completion) for completion in rules]
    samples = [*lifted, semiring.one, semiring.zero, *values]
    for a, b in list(product(lifted, repeat=2))[1:3]:
        samples += [trial.plus(a, b), trial.times(b, a)][: max(0, _MOST_VALUES - len(samples))]
    for law, equation, names, left, right in _equations(trial, samples):
        trial.expect(law, equation, names, left, right)
    if hasattr(semiring, "star"):
        # Only light values, since a semiring need not have room for a sum that diverges.
        light = [value for rule, value in zip(rules, lifted, strict=True) if rule.weight < 1]
        for a in [*light, semiring.zero]:
            star = trial.call("star", a)
            unrolled = trial.plus(semiring.one, trial.times(a, star))
            trial.expect("star", "star(a) = one + a * star(a)", (a,), star, unrolled)


class _Trial:
    """A semiring's operations, watched for side effects."""

    def __init__(self, semiring: Semiring[Any], equal: Callable[[Any, Any], bool]) -> None:
        self.semiring, self._equal = semiring, equal
        self.plus, self.times = partial(self.call, "plus"), partial(self.call, "times")

    def call(self, method: str, *arguments: Any) -> Any:
        before = arguments if method == "lift" else copy.deepcopy(arguments)
        result = ask(self.semiring, method, *arguments)
        for old, new in zip(before, arguments, strict=True):
            # A copy of a value that is compared by identity never equals it, and proves nothing.
            if (
                old is not new
                and not self._equal(old, new)
                and self._equal(old, copy.deepcopy(old))
            ):
                call = describe_call(self.semiring, method, *before)
                raise BrokenLaw("pure", f"{call} changes an argument to {brief(new)}")
        again = ask(self.semiring, method, *arguments)
        if not self._equal(result, again):
            example = f"gave {brief(result)} and then {brief(again)}"
            if " object at 0x" in example:
                example += "; give the values an __eq__, or pass equal="
            raise BrokenLaw("pure", f"{describe_call(self.semiring, method, *before)} {example}")
        return result

    def expect(self, law: str, equation: str, names: Iterable[Any], left: Any, right: Any) -> None:
        if not self._equal(left, right):
            given = ", ".join(f"{n} = {brief(v)}" for n, v in zip("abc", names, strict=False))
            sides = zip(equation.split(" = "), (left, right), strict=True)
            found = " but ".join(f"{side} is {brief(value)}" for side, value in sides)
            raise BrokenLaw(law, f"with {given}: {found}")


def _equations(trial: _Trial, values: list[Any]) -> Iterator[tuple[str, str, Any, Any, Any]]:
    """Each case of each law, simplest first: its equation, the values, and the two sides."""
    plus, times, zero, one = trial.plus, trial.times, trial.semiring.zero, trial.semiring.one
    for a in values:
        yield "zero", "zero + a = a", (a,), plus(zero, a), a
        yield "zero", "a + zero = a", (a,), plus(a, zero), a
        yield "one", "one * a = a", (a,), times(one, a), a
        yield "one", "a * one = a", (a,), times(a, one), a
        yield "annihilation", "zero * a = zero", (a,), times(zero, a), zero
        yield "annihilation", "a * zero = zero", (a,), times(a, zero), zero
    for a, b in product(values, repeat=2):
        yield "commutative plus", "a + b = b + a", (a, b), plus(a, b), plus(b, a)
    for sign, name, join in ("+", "plus", plus), ("*", "times", times):
        for a, b, c in product(values, repeat=3):
            equation = f"(a {sign} b) {sign} c = a {sign} (b {sign} c)"
            left, right = join(join(a, b), c), join(a, join(b, c))
            yield f"associative {name}", equation, (a, b, c), left, right
    for a, b, c in product(values, repeat=3):
        left, right = times(a, plus(b, c)), plus(times(a, b), times(a, c))
        yield "distributive", "a * (b + c) = a * b + a * c", (a, b, c), left, right
        left, right = times(plus(a, b), c), plus(times(a, c), times(b, c))
        yield "distributive", "(a + b) * c = a * c + b * c", (a, b, c), left, right


def _nearly_equal(a: Any, b: Any) -> bool:
    """Equality, up to the rounding of any floats within the values."""
    if isinstance(a, Real) and isinstance(b, Real):
        is_rounded = isinstance(a, float) or isinstance(b, float)
        # A logarithm near 0 has an absolute error.
        return a == b or (is_rounded and math.isclose(a, b, rel_tol=1e-9, abs_tol=1e-13))
    if hasattr(a, "tolist") and hasattr(b, "tolist"):
        return _nearly_equal(a.tolist(), b.tolist())
    if isinstance(a, tuple | list) and isinstance(b, tuple | list):
        return len(a) == len(b) and all(map(_nearly_equal, a, b))
    if isinstance(a, Mapping) and isinstance(b, Mapping) and a.keys() == b.keys():
        return all(_nearly_equal(a[key], b[key]) for key in a)
    if a == b:
        return True
    names = _compared_fields(type(a)) if type(a) is type(b) else []
    return bool(names) and all(_nearly_equal(getattr(a, name), getattr(b, name)) for name in names)


def _compared_fields(kind: type) -> list[str]:
    if dataclasses.is_dataclass(kind):
        return [field.name for field in dataclasses.fields(kind) if field.compare]
    return [field.name for field in attrs.fields(kind) if field.eq] if attrs.has(kind) else []
