"""Sets of characters, such as `[a-z]`, which are kept as ranges however large they are."""

import sys
from bisect import bisect_right
from collections.abc import Hashable, Iterable, Iterator

import attrs

import abstractgrammar as ag

Range = tuple[int, int]  # the first code and the last

MOST_LISTED = 1024
_SURROGATES = (0xD800, 0xDFFF)  # codes that are no characters


@attrs.frozen(cache_hash=True)
class Characters:
    """In an expression, any word that is one of these characters. The ranges are in order."""

    ranges: tuple[Range, ...]

    @classmethod
    def of(cls, ranges: Iterable[Range], *, negated: bool = False) -> "Characters":
        """The characters in the ranges, or all others."""
        return cls(_gaps([*(ranges if negated else _gaps(ranges)), _SURROGATES]))

    @property
    def size(self) -> int:
        """The number of characters."""
        return sum(last - first + 1 for first, last in self.ranges)

    @property
    def is_large(self) -> bool:
        """Whether there are too many to list."""
        return self.size > MOST_LISTED

    def words(self) -> Iterator[ag.Terminal]:
        """Each character."""
        for first, last in self.ranges:
            yield from (ag.Terminal(chr(code)) for code in range(first, last + 1))

    def simplest(self) -> Hashable:
        """The word, if there is just one, and otherwise the set."""
        return next(self.words()) if self.size == 1 else self

    def why_not_listed(self) -> str:
        """The reason to refuse what needs each character of a large set."""
        return (
            f"the range {self} has {self.size:,} characters, and at most {MOST_LISTED:,} are listed"
        )

    def meets(self, token: Hashable) -> bool:
        """Whether this has a word in common with a symbol or with another set."""
        if isinstance(token, Characters):
            return any(a <= d and c <= b for a, b in self.ranges for c, d in token.ranges)
        word = token.word if isinstance(token, ag.Terminal) else None
        if not isinstance(word, str) or len(word) != 1:
            return False
        after = bisect_right(self.ranges, (ord(word), sys.maxunicode))
        return after > 0 and ord(word) <= self.ranges[after - 1][1]

    def __str__(self) -> str:
        """As the W3C writes it. Codes come last, since a letter would be read as a part of one."""
        is_negated = not self.ranges or self.size > sys.maxunicode // 2
        ranges = Characters.of(self.ranges, negated=True).ranges if is_negated else self.ranges
        plain, codes = [], []
        for first, last in ranges or [_SURROGATES]:
            ends = [first] if first == last else [first, last]
            if all(code < 128 and chr(code).isalnum() for code in ends):
                plain.append("-".join(map(chr, ends)))
            else:
                codes.append("-".join(f"#x{code:X}" for code in ends))
        return f"[{'^' * is_negated}{''.join(plain + codes)}]"


def match_alike(one: Hashable, other: Hashable) -> bool:
    """Whether some symbol matches both of these tokens of an expression."""
    if isinstance(one, Characters):
        return one.meets(other)
    return other.meets(one) if isinstance(other, Characters) else one == other


def _gaps(ranges: Iterable[Range]) -> tuple[Range, ...]:
    gaps, free = [], 0
    for first, last in sorted(ranges):
        if first > free:
            gaps.append((free, first - 1))
        free = max(free, last + 1)
    return (*gaps, (free, sys.maxunicode)) if free <= sys.maxunicode else tuple(gaps)


def checked_range(source: ag.Source, first: int, last: int, offset: int) -> Range:
    """A range that a file has at this offset."""
    if first > last:
        raise source.error("this range ends before it begins", offset)
    if last > sys.maxunicode:
        raise source.error("the last character of Unicode has the code 10FFFF", offset)
    return first, last
