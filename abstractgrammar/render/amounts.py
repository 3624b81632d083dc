"""Counts in words."""

from decimal import Decimal

_LONGEST_EXACT = 10**24


def count_text(count: int | float) -> str:
    """A count, which may be infinite: exact, unless that would be too long to read."""
    if isinstance(count, float):
        return "infinitely many"
    return f"{count:,}" if count < _LONGEST_EXACT else f"about {Decimal(count):.3e}"


def counted(count: int | float, noun: str) -> str:
    """Such as "1 proof" or "2,000 proofs"."""
    return f"{count_text(count)} {noun}{'s' * (count != 1)}"
