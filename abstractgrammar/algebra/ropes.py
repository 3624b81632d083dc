"""Strings that know their length before they are spelt out.

Concatenating at every level of a tree would be quadratic, and copying can make a string enormous.
"""

import math
from collections.abc import Iterable, Sequence
from typing import Any

from abstractgrammar.algebra.operation import Operation, failure
from abstractgrammar.algebra.tuples import CONCATENATE, TupleOperation, check_defined
from abstractgrammar.errors import GrammarError
from abstractgrammar.inputs.words import Word
from abstractgrammar.limits import Limits


class Rope(list[Any]):
    """Ropes and tuples of words that are yet to be joined."""

    __slots__ = ("length",)
    length: int


class _Ropes(list[Rope]):
    """A tuple of strings, as opposed to a value of some other algebra."""


def apply(operation: Operation, children: list[Any], limits: Limits | None = None) -> Any:
    """An operation's value. One of another algebra is given plain strings, if `limits` allow."""
    if limits and not (operation is CONCATENATE or isinstance(operation, TupleOperation)):
        ropes = (rope for child in children if isinstance(child, _Ropes) for rope in child)
        if any(rope.length > limits.sentence_length for rope in ropes):
            raise limits.exceeded("sentence_length", "words in a sample")
    try:
        if operation is CONCATENATE:
            return _Ropes([_joined([string for child in children for string in child])])
        if isinstance(operation, TupleOperation):
            parts = operation.components
            return _Ropes([_joined([children[i][j] for i, j in pieces]) for pieces in parts])
        return operation.on_values(list(map(spelt_out, children)))
    except GrammarError:
        raise
    except Exception as error:
        check_defined(operation, children)
        raise failure(error, operation, "on_values") from error


def spelt_out(value: Any) -> Any:
    """A value without ropes."""
    return tuple(map(_words, value)) if isinstance(value, _Ropes) else value


def sentence_of(value: Any, longest: float = math.inf) -> tuple[Word, ...] | None:
    """The strings of a value in a row; None if they have more than `longest` words."""
    (rope,) = apply(CONCATENATE, [value])
    return _words(rope) if rope.length <= longest else None


def _joined(strings: Iterable[Sequence[Word]]) -> Rope:
    rope = Rope()
    rope.length = 0
    for string in strings:
        if not isinstance(string, tuple | list):
            raise GrammarError(f"only tuples of words can be concatenated; got {string!r}")
        if length := string.length if isinstance(string, Rope) else len(string):
            rope.append(string)
            rope.length += length
    return rope


def _words(rope: Rope) -> tuple[Word, ...]:
    words: list[Word] = []
    stack = [rope]
    while stack:
        if isinstance(part := stack.pop(), Rope):
            stack += reversed(part)
        else:
            words += part
    return tuple(words)
