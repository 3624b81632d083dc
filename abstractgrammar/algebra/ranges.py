"""Ranges: where the components of a value lie in the input."""

from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import Any

from abstractgrammar.inputs.words import Word

# A pair of the input's states. The empty string is None: it floats, and fits anywhere.
Range = tuple[int, int] | None
Ranges = tuple[Range, ...]


def join(components: Iterable[Iterable[Range]]) -> Ranges | None:
    """Concatenate the pieces of each component, or give None if two of them do not meet."""
    result: list[Range] = []
    for pieces in components:
        whole: Range = None
        for piece in pieces:
            if whole is None:
                whole = piece
            elif piece is not None:
                if whole[1] != piece[0]:
                    return None
                whole = (whole[0], piece[1])
        result.append(whole)
    return tuple(result)


def overlap(ranges: Ranges) -> bool:
    """Whether two ranges share a stretch of an input whose states are in order."""
    if len(ranges) < 2:
        return False
    # A user's operation may pass on states that are veiled.
    placed = sorted((int(span[0]), int(span[1])) for span in ranges if span is not None)
    return any(first[1] > second[0] for first, second in pairwise(placed))


def occurrences(span: Range, words: Sequence[Word]) -> list[Range]:
    """Every range of the sentence that holds the same words as `span`."""
    if span is None:
        return [None]
    wanted, length = words[span[0] : span[1]], span[1] - span[0]
    starts = range(len(words) - length + 1)
    return [(i, i + length) for i in starts if words[i : i + length] == wanted]


def spans(ranges: Any) -> Ranges:
    """Ranges in one row, even those of an edge that keeps its children's apart."""
    if ranges is None or (ranges and isinstance(ranges[0], int)):
        return (ranges,)
    return sum(map(spans, ranges), ())


def width(ranges: Any) -> int:
    """By how many states the ranges lead on together: in a sentence, their number of words."""
    return sum(int(span[1]) - int(span[0]) for span in spans(ranges) if span)
