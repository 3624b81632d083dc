"""What the engine needs to know of an operation, in any algebra."""

from collections.abc import Iterable, Sequence
from typing import Any, Protocol

from abstractgrammar.algebra.ranges import Ranges
from abstractgrammar.algebra.states import NotAPosition, numbered, veiled
from abstractgrammar.errors import GrammarError, plugin_failure
from abstractgrammar.inputs.automaton import Automaton


class Operation(Protocol):
    """A hashable function of a rule's children, on their values and on their ranges.

    A word's value is `((word,),)`, a tuple of one string, and its ranges are `((i, j),)`.
    Other values may have any type, and lie in any number of ranges. A tuple operation, or the
    goal, takes only a tuple of `dimension` strings that lies in `dimension` ranges.

    It may also have the members `all_values`, `can_fail`, `overlap` and `partner_keys`.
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


def failure(error: Exception, operation: Operation, method: str) -> Exception:
    """What to raise when an operation's method raised `error`."""
    return plugin_failure(error, f"{method} of {operation!r}")


def places(operation: Operation, children: Sequence[Ranges], automaton: Automaton) -> list[Ranges]:
    """The checked answers of a user's `on_ranges`, each once."""
    try:
        answer = operation.on_ranges(veiled(children, automaton), automaton)
        found = list(answer) if isinstance(answer, Iterable) else [answer]
    except NotAPosition as error:
        if error.args:  # an operation within this one has been named
            raise
        raise NotAPosition(
            f"on_ranges of {operation!r} treats states as positions in a sentence, which those of "
            "this input are not: it has a loop or skips states, as a prefix does. Parse sentences, "
            "or patterns without *, or let on_ranges only test whether states are equal"
        ) from None
    except Exception as error:
        raise failure(error, operation, "on_ranges") from error
    if automaton.words is None:
        found = list(map(numbered, found))
    for ranges in found:
        if not (isinstance(ranges, tuple) and all(_is_range(r, automaton) for r in ranges)):
            raise GrammarError(
                f"on_ranges of {operation!r} must give a list of places, each a tuple of ranges "
                f"(start, end) of the input or None, such as [((0, 2),)]; got {ranges!r} as a place"
            )
    return list(dict.fromkeys(found))


def _is_range(span: object, automaton: Automaton) -> bool:
    if span is None:
        return True
    if not (isinstance(span, tuple) and len(span) == 2):
        return False
    if not all(isinstance(state, int) and 0 <= state < automaton.size for state in span):
        return False
    # In a sentence the empty string must float, or it would be found once at each position.
    return automaton.words is None or span[0] < span[1]
