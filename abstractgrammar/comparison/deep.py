"""`compare --deep`: listing, proofs, fingerprints and the search led by the rules, in that order.

Each stage does a fixed amount of work, and so gives the same result in every run. It may take a
share of the time that is left. If it is stopped, what it has found is kept, and the next begins.
"""

import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cached_property

from abstractgrammar.comparison.counting import Counting
from abstractgrammar.comparison.findings import DeepFindings, Suspects, blaming
from abstractgrammar.comparison.languages import LanguageSearch, Progress
from abstractgrammar.comparison.probing import Judges, Probe, Source, source_of
from abstractgrammar.comparison.proofs import FINITE, decide
from abstractgrammar.comparison.suspects import suspects
from abstractgrammar.errors import GrammarError, LimitError, PluginError
from abstractgrammar.generation.enumeration import Sentence
from abstractgrammar.generation.sampling import is_weighted
from abstractgrammar.limits import Limits, check_time, time_limit
from abstractgrammar.parser import Parser
from abstractgrammar.prepared.grammar import prepared
from abstractgrammar.rules import RuleGrammar
from abstractgrammar.transform.listing import listing_within
from abstractgrammar.transform.operations import check_dimensions, has_own_algebra

DEFAULT_SECONDS = 60.0
_SHORT = 6  # words; sentences are always listed so far, for the tables
_LISTING_ITEMS, _LISTING_ITEMS_PER_RULE, _MOST_LISTING_ITEMS = 60_000, 500, 2_000_000
_SECONDS_OF_EFFORT = 10  # a longer timeout buys more work, in proportion
_EFFORT_BEYOND = 0.2  # where all counts are equal, and only longer sentences can differ


class DeepSearch:
    """Compares languages by every means, and has a result at any moment.

    Attributes:
        activity: What it is doing, for a line of progress.
        languages: The furthest search by listing, if there was one.
        progress: How far that got.
    """

    def __init__(
        self, names: Sequence[str], parsers: Sequence[Parser], examples: int, limits: Limits
    ) -> None:
        self._names, self._examples, self._limits = names, examples, limits
        self._grammars, self._judges = list(map(prepared, parsers)), Judges(names, parsers)
        self._listings: list[RuleGrammar | None] = [None] * len(names)
        self._reach = [-1.0] * len(names)  # up to which each listing has all sentences
        self._counting, self._probe = Counting(), Probe([], self._judges, -1)
        self._counterexample: Sentence | None = None
        self._proof: str | None = None
        self._suspects: list[Suspects] = []
        self._is_shortest = self._keeps_counts = False
        self._stage_name, self._max_length, self._deadline = "", 0, 0.0
        self.languages: LanguageSearch | None = None
        self.progress = Progress()
        self.notes: list[str] = []

    @property
    def activity(self) -> str:
        text = self._stage_name
        if self._counting.length >= 0:
            text += f"; counts equal up to length {self._counting.length}"
        return text + (f"; {self._probe.tried:,} sentences tried" if self._probe.tried else "")

    def run(self, max_length: int, timeout: float | None) -> None:
        """Search. Only a grammar's own fault is an error."""
        self._max_length = max_length
        self._deadline = time.monotonic() + (DEFAULT_SECONDS if timeout is None else timeout)
        effort = max(1.0, min(timeout or 0, 1e6) / _SECONDS_OF_EFFORT)
        if can_count := self._list_rules():
            self._list_sentences(min(max_length, _SHORT), 1, share=0.5)
            was_whole = self._are_whole
            self._prove()
            self._count()
            if not was_whole:
                self._prove()
        are_counted = self._counting.length == max_length
        if not self._proof and not self._is_shortest:
            self._search_by_rules(_EFFORT_BEYOND if are_counted else effort)
        if can_count and not (self._proof or self._is_shortest or are_counted):
            found = self._counterexample
            length = max_length if found is None else min(max_length, len(found) - 1)
            if self.progress.length < length and not self.progress.is_exhaustive:
                self._list_sentences(length, effort if found is None else 1, share=0.8)
        self._find_suspects()

    def findings(self) -> DeepFindings:
        """What is known so far."""
        counting, found = self._counting, self._counterexample
        difference = counting.difference
        if difference is None and found is not None and len(found) == counting.length + 1:
            difference = found
        return DeepFindings(
            counterexample=found,
            is_shortest=self._is_shortest or len(found or ()) == self._known + 1,
            proof=self._proof,
            counted_length=counting.length if counting.length >= 0 else None,
            count_difference=difference,
            tried=self._probe.tried,
            suspects=tuple(self._suspects),
        )

    @property
    def _known(self) -> int:
        """The length up to which the languages are known to be equal, if none shorter is found."""
        return max(self._counting.length, self.progress.length)

    @property
    def _are_whole(self) -> bool:
        return min(self._reach) == float("inf")

    @contextmanager
    def _stage(self, name: str, share: float) -> Iterator[None]:
        self._stage_name = name
        end = time.monotonic() + (seconds := share * max(self._deadline - time.monotonic(), 0))
        try:
            with time_limit(seconds):
                yield
        except LimitError as error:
            check_time()  # the caller's own limit is an error as ever
            is_late = time.monotonic() >= end
            why = (
                "its share of the time is used up; allow more with --timeout" if is_late else error
            )
            self.notes.append(f"{name} stopped: {why}")

    def _list_rules(self) -> bool:
        """List what can be listed, and return whether all can be gone through by length."""
        refusals = []
        for number, name in enumerate(self._names):
            with self._stage(f"listing the rules of {name}", share=0.5):
                try:
                    self._extend(number, min(self._max_length, _SHORT))
                except PluginError:
                    raise
                except GrammarError as error:
                    refusals.append(f"{name}: {error}")
        if len(refusals) == len(self._names):
            raise GrammarError(refusals[0])
        for name, listing, grammar in zip(self._names, self._listings, self._grammars, strict=True):
            if listing is not None:
                with blaming(name):
                    check_dimensions(listing)
                if any(map(has_own_algebra, listing.rules)):
                    refusals.append(f"{name}: its operations are not all of the tuple algebra")
            if grammar.capabilities.word_class:
                self.notes.append(f"{name}: unknown words, which it reads by class, are left out")
        self.notes += [f"{each}, so only single sentences are tried" for each in refusals]
        return not refusals and min(self._reach) >= 0

    def _extend(self, number: int, length: int) -> None:
        if self._reach[number] < length:
            self._listings[number], is_whole = listing_within(self._grammars[number], length)
            self._reach[number] = float("inf") if is_whole else length

    def _within(self, length: int) -> tuple[list[RuleGrammar], bool]:
        for number, name in enumerate(self._names):
            with blaming(name):
                self._extend(number, length)
        return [each for each in self._listings if each is not None], self._are_whole

    def _list_sentences(self, length: int, effort: float, share: float) -> None:
        """List as far as a small budget goes, unless that is no further than before."""
        with self._stage("listing the sentences", share):
            listings, are_whole = self._within(0)
            items = _LISTING_ITEMS + _LISTING_ITEMS_PER_RULE * max(len(g.rules) for g in listings)
            limits = self._limits.at_most(chart_items=int(effort * min(items, _MOST_LISTING_ITEMS)))
            search = LanguageSearch(listings, self._names, self._examples, limits)
            progress = search.compare_sentences(int(min(length, *self._reach)))
            progress.is_exhaustive &= are_whole
            if progress.length > self.progress.length:
                self.languages, self.progress = search, progress
                for words, _ in search.shortlists["acceptance"].best()[:1]:
                    self._counterexample, self._is_shortest = words, True
                if progress.is_exhaustive and self._counterexample is None:
                    self._proof = FINITE
                if any(map(is_weighted, listings)):
                    search.compare_weights(min(progress.length, _SHORT))
            if progress.obstacle:
                check_time()

    def _prove(self) -> None:
        if self._are_whole and self._counterexample is None and not self._proof:
            with self._stage("looking for a proof", share=0.3):
                if decision := decide(self._within(0)[0], self._limits):
                    self._proof, self._counterexample, self._keeps_counts = decision
                    self._is_shortest = self._counterexample is not None

    def _count(self) -> None:
        counting, found = self._counting, self._counterexample
        length = self._max_length if found is None else min(self._max_length, len(found))
        with self._stage("comparing the counts", share=1 if self._proof else 0.8):
            if self._keeps_counts:
                counting.know_equal(self._within(0)[0], length, self._limits)
            else:
                counting.search(self._within, length, self._limits)
            if counting.infinite:
                self._note_infinite(*counting.infinite)
            words = counting.difference
            if words is not None and found is None and self._judges.disagree(words):
                self._counterexample, self._is_shortest = words, True

    def _note_infinite(self, number: int, words: Sentence | None) -> None:
        length = self._counting.length + 1
        self.notes.append(
            f"{self._names[number]}: a sentence of length {length} has infinitely many "
            "derivations, so counts are compared only below that length"
        )
        if words is not None and len({p.parse(words).count() for p in self._judges.parsers}) > 1:
            self._counting.difference = words

    @cached_property
    def _sources(self) -> list[Source]:
        return [
            source_of(number, self._listings, self._limits)
            for number, listing in enumerate(self._listings)
            if listing is not None
        ]

    def _search_by_rules(self, effort: float) -> None:
        with self._stage("the search led by the rules", share=0.8):
            self._probe = Probe(self._sources, self._judges, self._known)
            for words in self._probe.search(self._max_length, effort):
                self._counterexample = words

    def _find_suspects(self) -> None:
        if (words := self._counterexample) is not None:
            with self._stage("looking for the rules to blame", share=1):
                for source in self._sources:
                    if self._judges.accepts(source.number, words):
                        found = suspects(source, self._judges, words, self._limits)
                        self._suspects += [found] if found else []
