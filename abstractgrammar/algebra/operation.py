"""What the engine needs to know of an operation, in any algebra."""

from collections.abc import Iterable, Sequence
from typing import Any, Protocol

from abstractgrammar.algebra.ranges import Ranges
from abstractgrammar.errors import GrammarError
from abstractgrammar.inputs import Automaton


class Operation(Protocol):
    """A hashable function of a rule's children, on their values and on their ranges.

    A word's value is `((word,),)`, a tuple of one string, and its ranges are `((i, j),)`.
    Other values may have any type, and lie in any number of ranges. A tuple operation, or the
    goal, takes only a tuple of `dimension` strings that lies in `dimension` ranges.
    """

    def __hash__(self) -> int: ...

    @property
    def dimension(self) -> int:
        """How many components the result has when a tuple operation or the goal takes it."""

    def on_values(self, children: Sequence[Any]) -> Any:
        """The result's value."""

    def on_ranges(self, children: Sequence[Ranges], automaton: Automaton) -> Iterable[Ranges]:
        """Each place where the result may lie; none if the children do not fit together."""


def check_operation(operation: object) -> None:
    """Raise unless `operation` is an `Operation`."""
    if isinstance(operation, type):
        raise GrammarError(f"an operation is an instance; got the class {operation.__name__}")
    members = ("dimension", "on_values", "on_ranges")
    if missing := [name for name in members if not hasattr(operation, name)]:
        raise GrammarError(f"{operation!r} is not an operation: it lacks {', '.join(missing)}")
    if type(operation).__hash__ is None:
        raise GrammarError(f"an operation must be hashable; {operation!r} is not")
