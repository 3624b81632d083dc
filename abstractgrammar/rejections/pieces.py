"""What was built from a rejected sentence, read from a chart that keeps its dead items."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from abstractgrammar.algebra.ranges import Ranges, join, overlap
from abstractgrammar.algebra.tuples import Strings
from abstractgrammar.capabilities import Capabilities
from abstractgrammar.engine.chart import Chart
from abstractgrammar.engine.program import Kind
from abstractgrammar.inputs.words import Word
from abstractgrammar.limits import check_time
from abstractgrammar.protocol import Category
from abstractgrammar.rejections.explanation import Piece


class Constituent(NamedTuple):
    """A category over some words. `covered` has a bit for each of their positions."""

    category: Category
    name: str
    ranges: Ranges
    covered: int

    def strings(self, words: Sequence[Word]) -> Strings:
        """The words of each component."""
        return tuple(tuple(words[slice(*span)]) if span else () for span in self.ranges)


def constituents_of(
    chart: Chart, offered: Capabilities, *, only_largest: bool
) -> list[Constituent]:
    """The largest first, then those in fewer parts, those further left, and the plainest.

    With `only_largest`, just those that `largest_pieces` and `spanning` would use.
    """
    program = chart.program
    names = {
        label: offered.show(program.meanings[label])
        for label in chart.labels()
        if program.kinds[label] == Kind.CATEGORY
    }
    labels_at: defaultdict[Ranges, list[int]] = defaultdict(list)
    for label, ranges in map(chart.item, chart.nodes()):
        if label in names:
            labels_at[ranges].append(label)
    covers = {
        ranges: sum((1 << end) - (1 << start) for start, end in filter(None, ranges))
        for ranges in labels_at
        if _are_spans(ranges) and not overlap(ranges)
    }
    check_time()
    if only_largest:
        wanted = {0, *_apart(sorted(set(covers.values()), key=_by_size))}
        covers = {ranges: covered for ranges, covered in covers.items() if covered in wanted}
    found = [
        Constituent(program.meanings[label], names[label], ranges, covered)
        for ranges, covered in covers.items()
        for label in labels_at[ranges]
    ]

    def rank(each: Constituent) -> tuple[object, ...]:
        spans = [span or (-1, -1) for span in each.ranges]
        return *_by_size(each.covered), len(spans), len(each.name), each.name, spans

    return sorted(found, key=rank)


def _by_size(covered: int) -> tuple[int, int, int]:
    return -covered.bit_count(), (covered & ~(covered << 1)).bit_count(), covered


def _apart(covers: Iterable[int]) -> Iterator[int]:
    """Each that holds some word, and none that an earlier one took."""
    taken = 0
    for covered in covers:
        if covered and not covered & taken:
            taken |= covered
            yield covered


def _are_spans(ranges: object) -> bool:
    """Another algebra may keep something else in their place."""
    return isinstance(ranges, tuple) and all(
        span is None or (isinstance(span, tuple) and list(map(type, span)) == [int, int])
        for span in ranges
    )


def spanning(constituents: list[Constituent], length: int) -> tuple[str, ...]:
    """The categories that would make the input a sentence if they were start categories."""
    whole, everything = ((0, length) if length else None,), (1 << length) - 1
    names = (c.name for c in constituents if c.covered == everything and join([c.ranges]) == whole)
    return tuple(dict.fromkeys(names))


def largest_pieces(constituents: list[Constituent]) -> tuple[Piece, ...]:
    """The largest constituent, then the largest of what it leaves, and so on."""
    names: defaultdict[int, dict[str, None]] = defaultdict(dict)
    for each in constituents:
        names[each.covered][each.name] = None
    pieces = []
    for covered in _apart(names):
        spans = (match.span() for match in re.finditer("1+", f"{covered:b}"[::-1]))
        pieces.append(Piece(tuple(spans), tuple(names[covered])))
    return tuple(sorted(pieces))
