"""`compare --deep`: listing, proofs, fingerprints, automata and the search led by the rules.

Each stage does a fixed amount of work, and so gives the same result in every run. It may take a
share of the time that is left. If it is stopped, what it has found is kept, and the next begins.
"""

import math
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import cached_property
from importlib.util import find_spec

from abstractgrammar.comparison.counting import MOST_WORDS, Counting
from abstractgrammar.comparison.findings import DeepFindings, Suspects
from abstractgrammar.comparison.languages import LanguageSearch, Progress
from abstractgrammar.comparison.listings import Listings
from abstractgrammar.comparison.probing import Judges, Probe, Source, source_of
from abstractgrammar.comparison.proofs import FINITE, decide, is_context_free
from abstractgrammar.comparison.slices import differences_by_length
from abstractgrammar.comparison.suspects import suspects
from abstractgrammar.errors import GrammarError, LimitError
from abstractgrammar.generation.covering import LONGEST
from abstractgrammar.generation.enumeration import Sentence
from abstractgrammar.generation.sampling import is_weighted
from abstractgrammar.limits import Limits, check_time, time_limit
from abstractgrammar.parser import Parser
from abstractgrammar.prepared.grammar import prepared

_DEFAULT_SECONDS = 60.0
_SHORT, _SHORT_ITEMS = 6, 50_000  # so far are sentences always listed, for the tables
_ITEMS, _ITEMS_PER_RULE, _MOST_ITEMS = 150_000, 300, 2_000_000  # for going on by length
_SECONDS_OF_EFFORT, _MOST_EFFORT = 10, 100  # the work grows with the root of the timeout
_EFFORT_BEYOND = 0.05  # where only sentences of more than `max_length` words can differ


class DeepSearch:
    """Compares languages by every means, and has a result at any moment.

    Attributes:
        languages: The furthest search by listing, if there was one.
        progress: How far that got.
    """

    def __init__(
        self, names: Sequence[str], parsers: Sequence[Parser], examples: int, limits: Limits
    ) -> None:
        self._names, self._examples, self._limits = names, examples, limits
        self._listings, self._judges = Listings(names, parsers), Judges(names, parsers)
        self._counting, self._probe = Counting(), Probe([], self._judges, -1)
        self._counterexample: Sentence | None = None
        self._proof: str | None = None
        self._suspects: list[Suspects] = []
        self._keeps_counts = False
        self._checked = -1  # the length up to which the languages are equal, counts aside
        self._stage_name, self._max_length, self._deadline = "", 0, 0.0
        self.languages: LanguageSearch | None = None
        self.progress = Progress()
        self.notes = [
            f"{name}: unknown words, which it reads by their class, are left out"
            for name, parser in zip(names, parsers, strict=True)
            if prepared(parser).capabilities.word_class
        ]

    def activity(self) -> str:
        """What it is doing, for a line of progress."""
        text = self._stage_name + (f"; equal up to length {self._known}" * (self._known >= 0))
        return text + (f"; {self._probe.tried:,} sentences tried" if self._probe.tried else "")

    def run(self, max_length: int, timeout: float | None) -> None:
        """Search. Reaching a limit is no error."""
        self._max_length = max_length = min(max_length, MOST_WORDS)
        self._deadline = time.monotonic() + (_DEFAULT_SECONDS if timeout is None else timeout)
        effort = 1.0 if timeout is None else math.sqrt(max(timeout, 0) / _SECONDS_OF_EFFORT)
        effort = min(effort, _MOST_EFFORT)
        self._list_rules()
        if self._listings.reach >= 0:
            self._list_sentences(min(max_length, _SHORT), _SHORT_ITEMS)
            self._prove()
            was_whole = self._listings.are_whole
            self._count()
            if self._listings.are_whole and not was_whole:
                self._prove()
            if self._is_open and self._known < max_length:
                self._go_on_by_length(effort)
        if self._is_open:
            self._search_by_rules(effort * (_EFFORT_BEYOND if self._known >= max_length else 1))
        self._find_suspects()

    def findings(self) -> DeepFindings:
        """What is known so far."""
        counted, found = self._counting.length, self._counterexample
        difference = self._counting.difference
        if difference is None and found is not None and len(found) == counted + 1:
            difference = found
        checked = self._max_length if self._proof else min(self._known, self._max_length)
        return DeepFindings(
            counterexample=found,
            is_shortest=found is not None and len(found) == self._known + 1,
            proof=self._proof,
            checked_length=checked if checked >= 0 else None,
            counted_length=counted if counted >= 0 else None,
            count_difference=difference,
            tried=self._probe.tried,
            suspects=tuple(self._suspects),
        )

    @property
    def _known(self) -> int:
        """The length up to which the languages are known to be equal."""
        return max(self._counting.length, self._checked)

    @property
    def _is_open(self) -> bool:
        return self._counterexample is None and not self._proof

    def _found_shortest(self, words: Sentence) -> None:
        self._counterexample, self._checked = words, len(words) - 1

    @contextmanager
    def _stage(self, name: str, share: float) -> Iterator[None]:
        self._stage_name = name
        end = time.monotonic() + (seconds := share * max(self._deadline - time.monotonic(), 0))
        try:
            with time_limit(seconds):
                yield
        except LimitError as error:
            check_time()  # the caller's own limit is an error as ever
            why = "out of time; allow more with --timeout" if time.monotonic() >= end else error
            self.notes.append(f"{name} stopped: {why}")

    def _list_rules(self) -> None:
        listings = self._listings
        for number, name in enumerate(self._names):
            with self._stage(f"listing the rules of {name}", share=0.5):
                listings.begin(number, min(self._max_length, _SHORT))
        if len(listings.refusals) == len(self._names) and not any(listings.each):
            raise GrammarError(listings.refusals[0])
        self.notes += [f"{each}, so only single sentences are tried" for each in listings.refusals]

    def _list_sentences(self, length: int, items: int) -> None:
        with self._stage("listing the sentences", share=0.4):
            listings, are_whole = self._listings.within()
            limits = self._limits.at_most(chart_items=items)
            search = LanguageSearch(listings, self._names, self._examples, limits)
            progress = search.compare_sentences(length)
            progress.is_exhaustive &= are_whole
            if progress.length > self.progress.length:
                self.languages, self.progress = search, progress
                if separating := search.shortlists["acceptance"].best():
                    self._found_shortest(separating[0][0])
                else:
                    self._checked = progress.length
                    self._proof = FINITE if progress.is_exhaustive else None
                if any(map(is_weighted, listings)):
                    search.compare_weights(min(progress.length, _SHORT))
            if progress.obstacle:
                check_time()  # to use up the work is expected, but the time deserves a note

    def _prove(self) -> None:
        if not self._is_open:
            return
        with self._stage("looking for a proof", share=0.4):
            self._listings.try_whole()
            listings, are_whole = self._listings.within()
            if are_whole and (decision := decide(listings, self._limits)):
                self._proof, self._keeps_counts = decision.proof, decision.keeps_counts
                if decision.counterexample is not None:
                    self._found_shortest(decision.counterexample)

    def _count(self) -> None:
        if find_spec("numpy") is None:  # as in the playground; the other stages do without
            self.notes.append("counts were not compared, since that needs NumPy")
            return
        counting, found = self._counting, self._counterexample
        length = self._max_length if found is None else min(self._max_length, len(found))
        with self._stage("comparing the counts", share=1 if self._proof else 0.8):
            if self._keeps_counts:
                counting.know_equal(self._listings.within()[0][0], length, self._limits)
            else:
                counting.search(self._listings.within, length, self._limits)
            if counting.infinite:
                self._note_infinite(*counting.infinite)
            words = counting.difference
            if words is not None and self._is_open and self._judges.disagree(words):
                self._found_shortest(words)

    def _note_infinite(self, number: int, words: Sentence | None) -> None:
        self.notes.append(
            f"{self._names[number]}: a sentence of length {self._counting.length + 1} has "
            "infinitely many derivations, so counts are compared only below that length"
        )
        if words is not None and len({p.parse(words).count() for p in self._judges.parsers}) > 1:
            self._counting.difference = words

    def _go_on_by_length(self, effort: float) -> None:
        """Compare the sets of sentences, where the counts tell no more."""
        listings, _ = self._listings.within()
        length = int(min(self._max_length, self._listings.reach, LONGEST))
        items = _ITEMS + _ITEMS_PER_RULE * max(len(each.rules) for each in listings)
        items = 1 + int(effort * min(items, _MOST_ITEMS))
        if not all(map(is_context_free, listings)):
            self._list_sentences(length, items)
            return
        with self._stage("comparing the sentences as automata", share=0.4):
            limits = self._limits.at_most(chart_items=items)
            with suppress(LimitError):
                for reached, words in enumerate(differences_by_length(listings, length, limits)):
                    if words is not None:
                        self._found_shortest(words)
                        return
                    self._checked = max(self._checked, reached)
            check_time()

    @cached_property
    def _sources(self) -> list[Source]:
        listings = self._listings.each
        return [source_of(n, listings, self._limits) for n, each in enumerate(listings) if each]

    def _search_by_rules(self, effort: float) -> None:
        with self._stage("the search led by the rules", share=0.9):
            self._probe = Probe(self._sources, self._judges, self._known)
            for words in self._probe.search(min(self._max_length, LONGEST), effort):
                self._counterexample = words

    def _find_suspects(self) -> None:
        if (words := self._counterexample) is not None:
            with self._stage("looking for the rules to blame", share=1):
                for source in self._sources:
                    if self._judges.accepts(source.number, words):
                        found = suspects(source, self._judges, words, self._limits)
                        self._suspects += [found] if found else []
