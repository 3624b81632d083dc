"""What a semiring is."""

from typing import Protocol, TypeVar

from abstractgrammar.errors import Error
from abstractgrammar.protocol import Completion

V = TypeVar("V")


class Semiring(Protocol[V]):
    """A way to score a forest: `plus` over derivations, `times` within one.

    `times` need not commute: a node's value is its rule's, times its children's from left to
    right. For cyclic forests add `star(a)`, the sum `one + a + a*a + ...`.
    """

    @property
    def zero(self) -> V:
        """The value of no derivation."""

    @property
    def one(self) -> V:
        """The value of a word."""

    def plus(self, a: V, b: V, /) -> V:
        """Combine alternatives."""

    def times(self, a: V, b: V, /) -> V:
        """Combine the parts of one derivation."""

    def lift(self, completion: Completion, /) -> V:
        """The value of one use of a rule."""


def check_semiring_members(semiring: object) -> None:
    """Raise unless `semiring` has the five members."""
    members = ("zero", "one", "plus", "times", "lift")
    missing = [name for name in members if not hasattr(semiring, name)]
    if missing:
        raise Error(f"{semiring!r} is not a semiring: it lacks {', '.join(missing)}")
