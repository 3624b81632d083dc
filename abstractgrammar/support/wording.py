"""How reports write words, counts and lists."""

from collections.abc import Sequence
from decimal import Decimal

MOST_LISTED = 8


def quoted(word: object) -> str:
    """A word in the quotes that it does not hold itself."""
    return f'"{word}"' if "'" in str(word) else f"'{word}'"


def listed(names: Sequence[str], conjunction: str, most: int = MOST_LISTED) -> str:
    """Such as "a, b or c". Of a long list, the first few and how many more there are."""
    if len(names) > most + 1:
        names = [*names[:most], f"{len(names) - most:,} more"]
    return f" {conjunction} ".join(filter(None, [", ".join(names[:-1]), names[-1]]))


def count_text(count: int | float) -> str:
    """A count, which may be infinite. It is exact, however long."""
    if isinstance(count, float):
        return "infinitely many"
    return f"{Decimal(count):,}"  # an int of thousands of digits would refuse


def counted(count: int | float, noun: str) -> str:
    """Such as "1 proof" or "2,000 proofs"."""
    return f"{count_text(count)} {noun}{'s' * (count != 1)}"
