"""The warning for an answer that rests on something that an operation has not said."""

import warnings
from collections.abc import Iterable

from abstractgrammar.algebra.calls import Composition
from abstractgrammar.algebra.members import is_of_tuples
from abstractgrammar.algebra.operation import Operation
from abstractgrammar.errors import GrammarWarning
from abstractgrammar.support.wording import listed


def names_of(operations: Iterable[Operation]) -> str:
    """The classes of the user's own operations, also of those within a call expression."""
    parts: list[Operation] = []
    for each in operations:
        parts += [step.operation for step in each.steps] if type(each) is Composition else [each]
    return listed(sorted({type(each).__name__ for each in parts if not is_of_tuples(each)}), "and")


def warn_of_guess(operations: Iterable[Operation], guess: str, advice: str) -> None:
    """Warn of a guess about these operations, if there are any."""
    if operations := list(operations):
        message = f"it is assumed of {names_of(operations)} that {guess}; {advice}"
        warnings.warn(message, GrammarWarning, stacklevel=3)
