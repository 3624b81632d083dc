"""Strings that know their length before they are spelt out, as copying can make it enormous."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from abstractgrammar.algebra.operation import Operation
from abstractgrammar.algebra.tuples import CONCATENATE, TupleOperation
from abstractgrammar.errors import Error, PluginError
from abstractgrammar.inputs import Word
from abstractgrammar.limits import Limits
from abstractgrammar.protocol import Terminal


class Rope(NamedTuple):
    """A word, or the ropes that are joined."""

    length: int
    parts: "Terminal | Sequence[Rope]"


class _Ropes(list[Rope]):
    """A tuple of strings, as opposed to a value of some other algebra."""


def word_value(word: Terminal) -> Any:
    """A word as a child of an operation."""
    return _Ropes([Rope(1, word)])


def apply_to_ropes(operation: Operation, children: list[Any], limits: Limits) -> Any:
    """The operation's value. One of another algebra is given plain strings."""
    if operation is CONCATENATE:
        return _Ropes([_join(rope for child in children for rope in _as_ropes(child))])
    if isinstance(operation, TupleOperation):
        ropes = list(map(_as_ropes, children))
        return _Ropes(_join(ropes[i][j] for i, j in pieces) for pieces in operation.components)
    longest = max((r.length for c in children if isinstance(c, _Ropes) for r in c), default=0)
    if longest > limits.sentence_length:
        raise limits.exceeded("sentence_length", "words in a sample")
    plain = [tuple(map(spell_out, c)) if isinstance(c, _Ropes) else c for c in children]
    try:
        return operation.on_values(plain)
    except Error:
        raise
    except Exception as error:
        raise PluginError(f"{operation!r}.on_values({plain!r}) raised {error!r}") from error


def spell_out(rope: Rope) -> tuple[Word, ...]:
    """The words of a rope."""
    words, stack = [], [rope]
    while stack:
        parts = stack.pop().parts
        if isinstance(parts, Terminal):
            words.append(parts.word)
        else:
            stack += reversed(parts)
    return tuple(words)


def _as_ropes(value: Any) -> _Ropes:
    if isinstance(value, _Ropes):
        return value
    return _Ropes(_join(Rope(1, Terminal(word)) for word in string) for string in value)


def _join(ropes: Iterable[Rope]) -> Rope:
    parts = [rope for rope in ropes if rope.length]
    return parts[0] if len(parts) == 1 else Rope(sum(rope.length for rope in parts), parts)
