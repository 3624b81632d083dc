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

    source: str  # "language", "deep" or "corpus"
    kind: str  # "acceptance", "ambiguity", "weight" or "mark"
    words: Sentence
    readings: Sequence[Reading]


class Suspects(NamedTuple):
    """Rules of one grammar, as text, that the counterexample uses.

    If `is_by_use`, no shared sentence was found to use them. Otherwise another grammar lacks them.
    """

    grammar: str
    rules: Sequence[str]
    is_by_use: bool


class DeepFindings(NamedTuple):
    """What a deep search adds. `tried` counts the sentences that were made from the rules."""

    counterexample: Sentence | None
    is_shortest: bool
    proof: str | None
    checked_length: int | None
    counted_length: int | None
    count_difference: Sentence | None
    tried: int
    suspects: Sequence[Suspects]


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
            With `deep`, it is False if they disagree on a sentence of any length.
        counterexample: The words of a shortest sentence on which they disagree, or None. With
            `deep`, it may be longer than `searched_length`, and then need not be shortest.
        searched_length: The length up to which every sentence was examined; None if none was.
        exhaustive: Whether no grammar has a longer sentence than that.
        lengths: For each length and grammar, how many sentences there are.
        pairs: For each two grammars, how their languages relate.
        corpus: For each grammar, its scores on the corpus.
        differences: Sentences that tell the grammars apart, with a row for each grammar.
        checked_length: With `deep`, the length up to which the languages are known to be equal,
            by any means; None if there is no such length.
        counted_length: With `deep`, the length up to which every sentence has the same number of
            derivations in all grammars; None if there is no such length.
        count_difference: With `deep`, a shortest sentence whose numbers differ, or None.
        proof: With `deep`, why the languages are equal at every length, or None.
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
    _deep: DeepFindings | None = None

    @property
    def checked_length(self) -> int | None:
        return self._deep.checked_length if self._deep else None

    @property
    def counted_length(self) -> int | None:
        return self._deep.counted_length if self._deep else None

    @property
    def count_difference(self) -> Sentence | None:
        return self._deep.count_difference if self._deep else None

    @property
    def proof(self) -> str | None:
        return self._deep.proof if self._deep else None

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


def deep_findings_of(comparison: Comparison) -> DeepFindings | None:
    """What a deep search found, if there was one, for the package's own renderers."""
    return comparison._deep


def parsers_of(comparison: Comparison) -> Sequence[Parser]:
    """The parsers behind a comparison, for the package's own renderers."""
    return comparison._parsers
