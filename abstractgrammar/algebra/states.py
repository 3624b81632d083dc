"""Keeps a user's operation from taking the states of an automaton for positions in a sentence.

In a sentence, the range (2, 5) holds three words, and passes through 3 and 4. In a prefix or a
lattice it may hold any number, so an operation that counts along it gives wrong sums.
"""

from collections.abc import Sequence
from functools import total_ordering
from typing import Any, NoReturn

from abstractgrammar.algebra.ranges import Ranges
from abstractgrammar.errors import GrammarError
from abstractgrammar.inputs.automaton import Automaton, has_loop, strides


class NotAPosition(GrammarError):
    """An operation calculated with a state whose number says nothing of words."""


@total_ordering
class _State:
    """A state that can be hashed, tested for equality, and asked for its number by `int`."""

    __slots__ = ("_number",)

    def __init__(self, number: int) -> None:
        self._number = number

    def __int__(self) -> int:
        return self._number

    def __hash__(self) -> int:
        return hash(self._number)

    def __eq__(self, other: object) -> bool:
        return other == self._number

    def __repr__(self) -> str:
        return repr(self._number)

    def _refuse(self, *_: object) -> NoReturn:
        raise NotAPosition

    __index__ = __add__ = __radd__ = __sub__ = __rsub__ = __lt__ = _refuse


class _OrderedState(_State):
    """Where every arc leads to a higher state, the lower of two comes first on a path."""

    __slots__ = ()

    def __lt__(self, other: Any) -> bool:  # type: ignore[override]
        return self._number < int(other)


def veiled(children: Sequence[Ranges], automaton: Automaton) -> Sequence[Any]:
    """The ranges, with states that allow only what is sound for this input."""
    if strides(automaton) <= {1}:
        return children
    kind = _State if has_loop(automaton) else _OrderedState
    return tuple(
        tuple(span and (kind(int(span[0])), kind(int(span[1]))) for span in child)
        for child in children
    )


def numbered(place: Any) -> Any:
    """What an operation answered, with plain numbers for states."""
    if isinstance(place, tuple):
        return tuple(map(numbered, place))
    return int(place) if isinstance(place, _State) else place
