"""Grammars compared on a corpus, which is read once and never held."""

import math
import time
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Any, NamedTuple

import attrs

from abstractgrammar.comparison.findings import Reading, blaming, gap, rank_by_gap, shortlists
from abstractgrammar.corpus.judgements import Judgement, read_judgement
from abstractgrammar.forest.packed import chart_of
from abstractgrammar.inputs.words import Word, split_words
from abstractgrammar.parser import Parser
from abstractgrammar.prepared.grammar import prepared
from abstractgrammar.support.table import Table

CORPUS_COLUMNS = (
    *("grammar", "sentences", "starred", "accepted", "coverage", "starred_accepted", "agreement"),
    *("ambiguous", "typical_count", "max_count"),
    *("shared", "shared_words", "log_total", "log_likelihood", "perplexity"),
    *("chart_items", "seconds"),
)
_LARGEST_LOG = 709  # whose exponential a float can hold


class Measured(NamedTuple):
    """One sentence, and for each grammar its reading and what that cost."""

    judgement: Judgement
    readings: list[Reading]
    chart_items: list[int]
    seconds: list[float]


@attrs.define
class Contender:
    """A grammar to measure. `tables_first` asks for all of it to be tabled before any sentence.

    Otherwise the size of a chart would depend on which words its worker had met before.
    """

    name: str
    parser: Parser
    tables_first: bool = False

    @cached_property
    def ready(self) -> Parser:
        """The parser, prepared in this process."""
        if self.tables_first:
            self.parser.prepare()
        return self.parser

    def __reduce__(self) -> tuple[Any, ...]:
        return Contender, (self.name, self.parser, self.tables_first)


def measure(contenders: Sequence[Contender], sentence: str | Iterable[Word]) -> Measured:
    """Parse a sentence with every grammar."""
    given = sentence if isinstance(sentence, str) else split_words(sentence)
    judgements = [read_judgement(given, prepared(each.parser).words) for each in contenders]
    measured = Measured(judgements[0], [], [], [])
    for contender, judgement in zip(contenders, judgements, strict=True):
        started = time.thread_time()
        with blaming(contender.name):
            forest = contender.ready.parse(judgement.words)
            measured.readings.append(Reading(forest.count(), forest.log_inside()))
        measured.seconds.append(time.thread_time() - started)
        measured.chart_items.append(len(chart_of(forest)))
    return measured


@attrs.define
class _Tally:
    accepted: int = 0
    starred_accepted: int = 0
    ambiguous: int = 0
    log_counts: float = 0.0
    max_count: int | float = 0
    log_weight: float = 0.0  # of the shared sentences
    chart_items: int = 0
    seconds: float = 0.0


class CorpusTally:
    """Running totals, and the sentences on which the grammars differ most.

    `log_totals` holds the log of each grammar's total weight, or None where that is unknown.
    """

    def __init__(
        self, names: Sequence[str], log_totals: Sequence[float | None], examples: int
    ) -> None:
        self._names, self._log_totals = names, log_totals
        self._tallies = [_Tally() for _ in names]
        self.sentences = self._starred = self._shared = self._shared_words = 0
        self.shortlists = shortlists(examples, "ambiguity", "weight", "mark")

    def add(self, measured: Measured) -> None:
        """Count one sentence."""
        (words, is_grammatical), readings, chart_items, seconds = measured
        is_shared = all(count for count, _ in readings)
        self.sentences += 1
        self._starred += not is_grammatical
        self._shared += is_shared
        self._shared_words += is_shared * len(words)
        for i, (count, log_inside) in enumerate(readings):
            tally = self._tallies[i]
            tally.chart_items += chart_items[i]
            tally.seconds += seconds[i]
            if count:
                tally.accepted += 1
                tally.starred_accepted += not is_grammatical
                tally.ambiguous += count > 1
                tally.log_counts += math.log(count)
                tally.max_count = max(tally.max_count, count)
            if is_shared:
                tally.log_weight += log_inside
        self._nominate(measured.judgement, readings)

    def _nominate(self, judgement: Judgement, readings: list[Reading]) -> None:
        words, lists = judgement.words, self.shortlists
        counts = [count for count, _ in readings if count]
        if 0 < len(counts) < len(readings):
            lists["acceptance"].offer((len(words),), words, readings)
        elif bool(counts) != judgement.is_grammatical:
            lists["mark"].offer((len(words),), words, readings)
        if len(set(counts)) > 1:
            distance = gap(math.log(min(counts)), math.log(max(counts)))
            lists["ambiguity"].offer(rank_by_gap(distance, words), words, readings)
        logs = [
            log_inside - (log_total or 0.0)
            for (count, log_inside), log_total in zip(readings, self._log_totals, strict=True)
            if count and _gives_probabilities(log_total)
        ]
        if logs and (distance := gap(min(logs), max(logs))):
            lists["weight"].offer(rank_by_gap(distance, words), words, readings)

    def table(self) -> Table:
        """A row for each grammar."""
        rows = map(self._row, self._names, self._tallies, self._log_totals)
        return Table(CORPUS_COLUMNS, rows)

    def _row(self, name: str, tally: _Tally, log_total: float | None) -> dict[str, Any]:
        covered = tally.accepted - tally.starred_accepted
        agreed = covered + self._starred - tally.starred_accepted
        log_likelihood = perplexity = None
        if self._shared and _gives_probabilities(log_total):
            log_likelihood = tally.log_weight - self._shared * (log_total or 0.0)
            perplexity = _geometric_mean(-log_likelihood, self._shared_words)
        return {
            "grammar": name,
            "sentences": self.sentences,
            "starred": self._starred,
            "accepted": tally.accepted,
            "coverage": _share(covered, self.sentences - self._starred),
            "starred_accepted": tally.starred_accepted,
            "agreement": _share(agreed, self.sentences),
            "ambiguous": tally.ambiguous,
            "typical_count": _geometric_mean(tally.log_counts, tally.accepted),
            "max_count": tally.max_count,
            "shared": self._shared,
            "shared_words": self._shared_words,
            "log_total": log_total,
            "log_likelihood": log_likelihood,
            "perplexity": perplexity,
            "chart_items": tally.chart_items,
            "seconds": tally.seconds,
        }


def _gives_probabilities(log_total: float | None) -> bool:
    return log_total is None or math.isfinite(log_total)


def _share(part: int, whole: int) -> float | None:
    return part / whole if whole else None


def _geometric_mean(log_product: float, factors: int) -> float | None:
    if not factors:
        return None
    return math.inf if log_product / factors > _LARGEST_LOG else math.exp(log_product / factors)
