"""What a comparison finds."""

import math
from bisect import insort
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import NamedTuple

import attrs

from abstractgrammar.errors import GrammarError, LimitError
from abstractgrammar.generation.enumeration import Sentence
from abstractgrammar.parser import Parser
from abstractgrammar.support.display import renderer
from abstractgrammar.support.table import Table

TOLERANCE = 1e-9  # log weights this close are equal


class Reading(NamedTuple):
    """What one grammar makes of one sentence."""

    derivations: int | float
    log_inside: float


class Difference(NamedTuple):
    """A sentence that tells the grammars apart, and each one's reading of it."""

    source: str  # "language" or "corpus"
    kind: str  # "acceptance", "ambiguity", "weight" or "mark"
    words: Sentence
    readings: Sequence[Reading]


class Shortlist:
    """The few sentences that rank first among all that are offered, each once."""

    def __init__(self, size: int) -> None:
        self._size = size
        self._entries: list[tuple[tuple[float, ...], Sentence, Sequence[Reading]]] = []

    def offer(
        self, rank: tuple[float, ...], words: Sentence, readings: Sequence[Reading] = ()
    ) -> None:
        """The lower `rank` comes first, and in a tie the earlier offer."""
        entries = self._entries
        if entries and len(entries) >= self._size and rank >= entries[-1][0]:
            return
        if any(words == known and rank >= better for better, known, _ in entries):
            return
        entries[:] = [entry for entry in entries if entry[1] != words]
        insort(entries, (rank, words, readings), key=lambda entry: entry[0])
        del entries[self._size :]

    def best(self) -> list[tuple[Sentence, Sequence[Reading]]]:
        """The sentences in order, with their readings."""
        return [(words, readings) for _, words, readings in self._entries]


def shortlists(examples: int, *kinds: str) -> dict[str, Shortlist]:
    """One for each kind of difference. A counterexample is kept even if no example is wanted."""
    return {"acceptance": Shortlist(max(examples, 1))} | {k: Shortlist(examples) for k in kinds}


def gap(first: float, second: float) -> float:
    """How far apart two logarithms are, either of which may be infinite."""
    distance = 0.0 if first == second else abs(first - second)
    return distance if distance > TOLERANCE else 0.0


def rank_by_gap(distance: float, words: Sentence) -> tuple[float, int]:
    """The widest first; where only rounding tells them apart, the shortest."""
    return -round(distance, 8) if math.isfinite(distance) else -distance, len(words)


@contextmanager
def blaming(name: str) -> Iterator[None]:
    """Make an error inside the block say which grammar it is about."""
    try:
        yield
    except (GrammarError, LimitError) as error:
        raise type(error)(f"{name}: {error}") from error.__cause__


@attrs.frozen(kw_only=True, eq=False, repr=False)
class Comparison:
    """What `compare` returns. A table that was not asked for is empty.

    Attributes:
        names: The grammars' names, as the tables give them.
        equivalent: Whether all have the same sentences of up to `searched_length` words. With a
            corpus alone it is False if they disagree on one of its sentences, and else None.
        counterexample: The words of a shortest sentence on which they disagree, or None.
        searched_length: The length up to which every sentence was examined; None if none was.
        exhaustive: Whether no grammar has a longer sentence than that.
        lengths: For each length and grammar, how many sentences there are.
        pairs: For each two grammars, how their languages relate.
        corpus: For each grammar, its scores on the corpus.
        differences: Sentences that tell the grammars apart, with a row for each grammar.
        notes: What qualifies these results.
    """

    names: tuple[str, ...]
    equivalent: bool | None
    counterexample: Sentence | None
    searched_length: int | None
    exhaustive: bool
    lengths: Table
    pairs: Table
    corpus: Table
    notes: tuple[str, ...]
    _examples: Sequence[Difference]
    _parsers: Sequence[Parser]

    @property
    def differences(self) -> Table:
        columns = ("source", "kind", "sentence", "grammar", "accepted", "count", "log_inside")
        rows = (
            (source, kind, words, name, bool(count), count, log_inside)
            for source, kind, words, readings in self._examples
            for name, (count, log_inside) in zip(self.names, readings, strict=True)
        )
        return Table(columns, (dict(zip(columns, row, strict=True)) for row in rows))

    def to_html(self) -> str:
        """A page that needs no network, with the trees of each difference side by side."""
        return str(renderer("comparison_page").comparison_page(self))

    def _repr_html_(self) -> str:
        return str(renderer("pages").in_frame(self.to_html(), "Comparison"))

    def __str__(self) -> str:
        return str(renderer("comparison").comparison_text(self))

    def __repr__(self) -> str:
        return f"<Comparison: {renderer('comparison').verdict(self)}>"


def examples_of(comparison: Comparison) -> Sequence[Difference]:
    """The differences, for the package's own renderers."""
    return comparison._examples


def parsers_of(comparison: Comparison) -> Sequence[Parser]:
    """The parsers behind a comparison, for the package's own renderers."""
    return comparison._parsers
