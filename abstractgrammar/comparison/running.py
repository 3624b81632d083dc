"""`compare`: the search of the languages and the pass over a corpus, as one result."""

import math
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from typing import TYPE_CHECKING, Any

import attrs

from abstractgrammar.comparison.corpora import (
    CORPUS_COLUMNS,
    Contender,
    CorpusTally,
    Measured,
    measure,
)
from abstractgrammar.comparison.findings import Comparison, DeepFindings, Difference, blaming
from abstractgrammar.comparison.languages import (
    LENGTH_COLUMNS,
    PAIR_COLUMNS,
    LanguageSearch,
    Progress,
)
from abstractgrammar.corpus.batch import map_sentences
from abstractgrammar.engine.running import EngineName
from abstractgrammar.errors import Error, GrammarWarning, LimitError
from abstractgrammar.forest.packed import check_amount
from abstractgrammar.forest.tree import shorten
from abstractgrammar.generation.enumeration import Sentence
from abstractgrammar.generation.sampling import is_weighted
from abstractgrammar.inputs.words import Word
from abstractgrammar.limits import DEFAULT_LIMITS, Limits, time_limit
from abstractgrammar.parser import Grammar, Parser
from abstractgrammar.prepared.grammar import prepared
from abstractgrammar.support.table import Table
from abstractgrammar.transform.listing import listing_within

if TYPE_CHECKING:
    from concurrent.futures import Executor

    from abstractgrammar.comparison.deep import DeepSearch

DEFAULT_LENGTH, DEFAULT_DEEP_LENGTH, DEFAULT_EXAMPLES = 6, 40, 3
_MOST_TO_WEIGH = 50_000  # categories; a corpus should not wait long for a grammar that has no end


def compare(
    *grammars: Grammar,
    max_length: int | None = None,
    deep: bool = False,
    corpus: Iterable[str | Iterable[Word]] | None = None,
    names: Sequence[str] | None = None,
    examples: int = DEFAULT_EXAMPLES,
    engine: EngineName = "auto",
    executor: "Executor | None" = None,
    timeout: float | None = None,
    limits: Limits = DEFAULT_LIMITS,
) -> Comparison:
    """Compare two or more grammars by their languages, on a corpus, or both.

    If a limit stops the search before it has found a counterexample, `LimitError` says which
    length was fully searched. Whatever else qualifies the result is a `GrammarWarning`.

    Args:
        grammars: Of any formalisms.
        max_length: Examine every sentence of up to so many words. By default that is 6, or, if
            there is a corpus, none. With `deep`, compare the counts so far; by default 40.
        deep: Go far past the sentences that can be listed, and look for a proof. Reaching a
            limit is then no error, and the search ends after 60 seconds unless `timeout` is given.
        corpus: Sentences, read as they are needed. A str with a leading `*` is ungrammatical.
        names: One for each grammar; by default A, B and so on.
        examples: How many sentences to give for each kind of difference.
        engine: As for `Parser`.
        executor: Where to parse the corpus, as for `map_sentences`.
        timeout: Seconds allowed for the search, and for each sentence of the corpus.
        limits: The largest work to attempt.
    """
    if len(grammars) < 2:
        raise Error(f"compare takes two or more grammars, as arguments; got {len(grammars)}")
    check_amount("examples", examples)
    parsers = [Parser(grammar, engine, limits=limits) for grammar in grammars]
    run = Run(parsers, names, examples)
    if deep:
        run.search_deeply(max_length, timeout)
    elif max_length is not None or corpus is None:
        run.search(DEFAULT_LENGTH if max_length is None else max_length, timeout)
    if run.is_undecided:
        raise LimitError(run.notes[-1])
    if corpus is not None:
        run.tally(corpus, partial(map_sentences, executor=executor, timeout=timeout))
    comparison = run.result()
    for note in comparison.notes:
        warnings.warn(note, GrammarWarning, stacklevel=2)
    return comparison


class Run:
    """A comparison under way.

    Attributes:
        failures: How many sentences of the corpus some grammar could not finish.
        deep: The deep search, from the moment that it begins.
    """

    def __init__(
        self, parsers: Sequence[Parser], names: Sequence[str] | None, examples: int
    ) -> None:
        self._names = _distinct_names(names, len(parsers))
        self._contenders = list(map(Contender, self._names, parsers))
        self._examples = examples
        self._search: LanguageSearch | None = None
        self._progress = Progress()
        self._tally: CorpusTally | None = None
        self.notes: list[str] = []
        self.failures = 0
        self.deep: DeepSearch | None = None

    @property
    def is_undecided(self) -> bool:
        """Whether a limit stopped the search before it found a counterexample."""
        if self.deep or self._search is None or self._progress.obstacle is None:
            return False
        return not self._search.shortlists["acceptance"].best()

    @property
    def disagrees(self) -> bool:
        """Whether some sentence was found that one grammar accepts and another rejects."""
        if self.deep and self.deep.findings().counterexample is not None:
            return True
        parts = (self._search, self._tally)
        return any(part.shortlists["acceptance"].best() for part in parts if part)

    def search(self, max_length: int, timeout: float | None) -> None:
        """Compare the languages."""
        check_amount("max_length", max_length)
        with time_limit(timeout):
            listings, are_whole = [], True
            for each in self._contenders:
                with blaming(each.name):
                    listing, is_whole = listing_within(prepared(each.parser), max_length)
                listings.append(listing)
                are_whole &= is_whole
            self._search = LanguageSearch(listings, self._names, self._examples, self._limits())
            self._progress = self._search.compare_sentences(max_length)
            self._progress.is_exhaustive &= are_whole
            if self._progress.length >= 0 and any(map(is_weighted, listings)):
                weighed = self._search.compare_weights(self._progress.length)
                if weighed.obstacle:
                    self.notes.append(_stopped("the search for different weights", weighed))
        if self._progress.obstacle:
            self.notes.append(_stopped("the search", self._progress))

    def search_deeply(self, max_length: int | None, timeout: float | None) -> None:
        """Compare the languages by every means. `result` has what was found, even after Ctrl-C."""
        from abstractgrammar.comparison.deep import DeepSearch

        max_length = DEFAULT_DEEP_LENGTH if max_length is None else max_length
        check_amount("max_length", max_length)
        parsers = [each.parser for each in self._contenders]
        self.deep = deep = DeepSearch(self._names, parsers, self._examples, self._limits())
        try:
            deep.run(max_length, timeout)
        finally:
            self._search, self._progress = deep.languages, deep.progress
            self.notes += deep.notes

    def _limits(self) -> Limits:
        """The lowest of each limit, since the languages are searched together."""
        each = [attrs.asdict(prepared(contender.parser).limits) for contender in self._contenders]
        return Limits(**{name: min(limits[name] for limits in each) for name in each[0]})

    def tally(
        self, corpus: Iterable[Any], mapper: Callable[..., Iterable[tuple[Any, Measured | Error]]]
    ) -> None:
        """Compare on a corpus. `mapper` works through it, as `map_sentences` does."""
        log_totals = list(map(self._log_total, self._contenders))
        self._tally = CorpusTally(self._names, log_totals, self._examples)
        first_failure = ""
        for sentence, outcome in mapper(measure, self._contenders, corpus):
            if isinstance(outcome, Error):
                self.failures += 1
                first_failure = first_failure or f'"{shorten(str(sentence))}": {outcome}'
            else:
                self._tally.add(outcome)
        if not self._tally.sentences:
            cause = f"every sentence failed, first {first_failure}"
            raise Error(cause if self.failures else "the corpus has no sentences")
        if self.failures:
            self.notes.append(
                f"{self.failures:,} sentence(s) failed, and are left out for all grammars; "
                f"the first is {first_failure}"
            )

    def _log_total(self, contender: Contender) -> float | None:
        from abstractgrammar.weights.branching import Weights

        name, grammar = contender.name, prepared(contender.parser)
        limits = grammar.limits.at_most(categories=_MOST_TO_WEIGH)
        try:
            listing = prepared(grammar, limits=limits).listing()
            contender.tables_first = True  # it is now known to have an end
            log_total = Weights(listing).log_total
        except Error as error:
            cause = "it has too many categories" if isinstance(error, LimitError) else error
            self.notes.append(
                f"{name}: its total weight is unknown, so its weights are taken as "
                f"probabilities ({cause})"
            )
            return None
        if log_total == math.inf and is_weighted(listing):
            self.notes.append(f"{name}: its total weight is infinite, so it has no likelihood")
        return log_total

    def result(self) -> Comparison:
        """All that was found."""
        search, tally = self._search, self._tally
        deep = self.deep.findings() if self.deep else None
        if deep:
            counterexample = deep.counterexample
            if counterexample is None and tally:
                counterexample = _shortest_separating(tally)
            is_decided = deep.checked_length is not None
        else:
            counterexample = _shortest_separating(search or tally)
            is_decided = bool(search) and not self.is_undecided
        is_searched = self._progress.length >= 0
        return Comparison(
            names=self._names,
            equivalent=False if counterexample is not None else is_decided or None,
            counterexample=counterexample,
            searched_length=self._progress.length if is_searched else None,
            exhaustive=self._progress.is_exhaustive,
            lengths=search.lengths if search else Table(LENGTH_COLUMNS),
            pairs=search.pairs if search and is_searched else Table(PAIR_COLUMNS),
            corpus=tally.table() if tally else Table(CORPUS_COLUMNS),
            notes=tuple(self.notes),
            examples=[*self._deep_differences(deep), *self._differences()],
            deep=deep,
            parsers=[each.parser for each in self._contenders],
        )

    def _deep_differences(self, deep: DeepFindings | None) -> Iterator[Difference]:
        found = (deep.counterexample, deep.count_difference) if deep and self._examples else ()
        for words in dict.fromkeys(each for each in found if each is not None):
            with suppress(LimitError):  # the sentence itself is reported all the same
                readings = measure(self._contenders, words).readings
                is_shared = all(count for count, _ in readings)
                yield Difference(
                    "deep", "ambiguity" if is_shared else "acceptance", words, readings
                )

    def _differences(self) -> Iterator[Difference]:
        for source, part in (("language", self._search), ("corpus", self._tally)):
            for kind, shortlist in part.shortlists.items() if part else ():
                for words, readings in shortlist.best()[: self._examples]:
                    readings = readings or measure(self._contenders, words).readings
                    yield Difference(source, kind, words, readings)


def _shortest_separating(judge: LanguageSearch | CorpusTally | None) -> Sentence | None:
    return (
        next((words for words, _ in judge.shortlists["acceptance"].best()), None) if judge else None
    )


def _stopped(what: str, progress: Progress) -> str:
    if progress.length < 0:
        return f"{what} stopped before any length was fully searched: {progress.obstacle}"
    return f"{what} stopped after length {progress.length} was fully searched: {progress.obstacle}"


def _distinct_names(names: Sequence[str] | None, grammars: int) -> tuple[str, ...]:
    if names is None:
        return tuple(chr(ord("A") + i) if i < 26 else f"G{i + 1}" for i in range(grammars))
    if isinstance(names, str) or not len(names) == len(set(map(str, names))) == grammars:
        raise Error(f"expected {grammars} different names, one for each grammar; got {names!r}")
    return tuple(map(str, names))
