"""The optional members of an operation, by which it says what the engine cannot guess.

    all_values(children)   every value that the result can have; `on_values` gives one of them
    can_fail               whether some children give no value
    overlap                whether the children share words: "never", "partly" or "fully"
    partner_keys(place)    a left and a right key; a child's right key is the next one's left key

A member that is missing or None says nothing. An answer that then rests on a guess has a warning.
"""

from collections.abc import Hashable, Sequence
from typing import Any, Literal, get_args

from abstractgrammar.algebra.operation import Operation, failure
from abstractgrammar.algebra.ranges import Ranges, width
from abstractgrammar.algebra.states import NotAPosition, veiled
from abstractgrammar.algebra.tuples import CONCATENATE, TupleOperation
from abstractgrammar.errors import GrammarError
from abstractgrammar.inputs.automaton import Automaton

Overlap = Literal["never", "partly", "fully"]


def is_of_tuples(operation: object) -> bool:
    """Whether this is one of our own operations, of which all is known."""
    return operation is CONCATENATE or isinstance(operation, TupleOperation)


def can_fail(operation: Operation) -> bool | None:
    """Whether some children give no value; None if the operation does not say."""
    said = False if is_of_tuples(operation) else getattr(operation, "can_fail", None)
    if not isinstance(said, bool | None):
        raise GrammarError(f"can_fail of {operation!r} is True or False; got {said!r}")
    return said


def has_all_values(operation: Operation) -> bool:
    """Whether the operation lists its values, and so may have several."""
    return getattr(operation, "all_values", None) is not None


def tells_its_values(operation: Operation) -> bool:
    """Whether `values_of` is known to give just the values that a parse allows."""
    return has_all_values(operation) or can_fail(operation) is not None


def values_of(operation: Operation, children: Sequence[Any]) -> list[Any]:
    """Every value that the operation gives; none if it fails."""
    method = "all_values" if has_all_values(operation) else "on_values"
    try:
        answer = getattr(operation, method)(children)
        values = list(answer) if method == "all_values" else [answer]
    except Exception as error:
        raise failure(error, operation, method) from error
    return [value for value in values if value is not None]


def stated_overlap(operation: Operation, children: int) -> Overlap | None:
    """What the operation says of the overlap of so many children."""
    said: Any = getattr(operation, "overlap", None)
    if said is not None and said not in get_args(Overlap):
        raise GrammarError(
            f"overlap of {operation!r} is 'never', 'partly' or 'fully'; got {said!r}"
        )
    return "never" if children < 2 or is_of_tuples(operation) else said


def overlap_of(operation: Operation, children: int) -> Overlap | None:
    """As `stated_overlap`, but "partly" too if it is seen to put its children on one word."""
    return stated_overlap(operation, children) or (
        "partly" if _shares_one_word(operation, children) else None
    )


def _shares_one_word(operation: Operation, children: int) -> bool:
    try:
        found = operation.on_ranges((((0, 1),),) * children, Automaton.sentence(["word"]))
        return any(width(place) == 1 for place in found)
    except Exception:  # it may well expect other children than these
        return False


def partner_key(operation: Any, place: Ranges, end: int, automaton: Automaton) -> Hashable:
    """The left (0) or right (1) key of a child; None if it fits every partner."""
    try:
        left, right = operation.partner_keys(*veiled([place], automaton))
        hash((left, right))
    except NotAPosition:
        return None  # `on_ranges` may still do without counting
    except Exception as error:
        raise failure(error, operation, "partner_keys") from error
    key: Hashable = right if end else left
    return key
