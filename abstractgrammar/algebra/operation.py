"""What the engine needs to know of an operation, in any algebra."""

from collections.abc import Iterable, Sequence
from typing import Any, Protocol

from abstractgrammar.algebra.ranges import Ranges
from abstractgrammar.inputs import Automaton


class Operation(Protocol):
    """A hashable function of a rule's children, on their values and on their ranges.

    A word's value is `((word,),)`, a tuple of one string, and its ranges are `((i, j),)`.
    A start category must end with values and ranges of that same form.
    """

    def __hash__(self) -> int: ...

    @property
    def dimension(self) -> int:
        """How many components the result has when a tuple operation or the goal takes it."""

    def on_values(self, children: Sequence[Any]) -> Any:
        """The result's value."""

    def on_ranges(self, children: Sequence[Ranges], automaton: Automaton) -> Iterable[Ranges]:
        """Each place where the result may lie; none if the children do not fit together."""
