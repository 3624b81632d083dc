"""Is a grammar ambiguous? No method always tells, so three take turns, with ever more work.

1. All sentences are listed with their counts, by length. This finds a shortest ambiguous one, and
   proves a finite language unambiguous.
2. Each rule is put into its shortest context and grown at random, and the sentence is parsed.
3. For context-free rules, the LR conflicts are followed up; see `determinism.py`.

Turns are measured in work and not in time, so a result is the same in every run that reaches it.
A sentence is reported only once the parser has counted its derivations.
"""

import math
import random
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

from abstractgrammar.checking.ambiguity_report import Ambiguity, parting_of
from abstractgrammar.checking.context_free import is_context_free
from abstractgrammar.checking.determinism import Determinism
from abstractgrammar.checking.unweighted import some_derivations
from abstractgrammar.derived.rule_lists import Listing
from abstractgrammar.errors import Error, LimitError
from abstractgrammar.forest.packed import check_amount
from abstractgrammar.generation.covering import Covering, Sketch
from abstractgrammar.generation.enumeration import Language, Sentence
from abstractgrammar.generation.word_classes import WordClasses
from abstractgrammar.limits import DEFAULT_LIMITS, Limits, check_time, time_limit
from abstractgrammar.parser import Grammar
from abstractgrammar.prepared.grammar import Prepared, prepared
from abstractgrammar.semirings.builtin import COUNTING
from abstractgrammar.transform.listing import listing_within
from abstractgrammar.transform.operations import has_own_algebra

DEFAULT_TIMEOUT = 10.0
# The first turn of each method, in chart items, steps and sentences. They take about equally long.
_LISTED_ITEMS, _AUTOMATON_ITEMS, _STEPS, _SENTENCES = 100_000, 1_000_000, 2_000, 100
_GROWTH = 3
_EXTRA_WORDS = (2, 4, 6, 9, 12, 16, 24, 36)  # by which a sentence is grown
_MOST_REMEMBERED = 100_000  # sentences that need not be parsed again


def ambiguity(
    grammar: Grammar,
    *,
    max_length: int | None = None,
    timeout: float = DEFAULT_TIMEOUT,
    limits: Limits = DEFAULT_LIMITS,
) -> Ambiguity:
    """Look for a short sentence with two derivations, or for a proof that there is none.

    Args:
        grammar: Any grammar with a vocabulary.
        max_length: Give up once all sentences of up to so many words have been examined.
        timeout: Give up after so many seconds. That is no error: the verdict is then "unknown".
        limits: The largest work to attempt.
    """
    search = Search(prepared(grammar, limits=limits), max_length)
    search.run(timeout)
    return search.result()


class Search:
    """One search. Its `result` is valid whenever `run` has ended, even by an interruption."""

    def __init__(self, grammar: Prepared, max_length: int | None) -> None:
        if max_length is not None:
            check_amount("max_length", max_length)
        self._grammar = grammar
        self._max_length = math.inf if max_length is None else max_length
        self._sentence: Sentence | None = None
        self._proof: str | None = None
        self._searched, self._tried = -1, 0
        self._parsed: set[Sentence] = set()
        self._notes: list[str] = []

    def run(self, timeout: float) -> None:
        """Search until there is an answer, or no more time or room."""
        if not isinstance(timeout, int | float) or not timeout > 0:
            raise Error(f"the timeout is a positive number of seconds; got {timeout!r}")
        try:
            with time_limit(timeout):
                self._search()
        except LimitError as error:
            check_time()  # a caller's own time limit is still an error
            if self._sentence is None:
                is_late = "--timeout" in str(error)
                self._notes.append(
                    f"the search ended after {timeout:g} s; --timeout allows more"
                    if is_late
                    else f"the search ended at a limit: {error}"
                )

    def result(self) -> Ambiguity:
        """What is known so far."""
        words = self._sentence
        forest = None if words is None else self._grammar.parse(words)
        trees = some_derivations(self._grammar, words or (), forest, 2) if forest else []
        return Ambiguity(
            verdict="ambiguous" if trees else "unambiguous" if self._proof else "unknown",
            sentence=words,
            count=forest.count() if forest else None,
            derivations=trees,
            parting=parting_of(*trees) if trees else None,
            proof=self._proof,
            searched_length=None if self._searched < 0 else self._searched,
            sentences_tried=self._tried,
            notes=list(self._notes),
        )

    @property
    def _is_decided(self) -> bool:
        return self._sentence is not None or self._proof is not None

    @property
    def _is_over(self) -> bool:
        return self._is_decided or self._searched >= self._max_length

    def _search(self) -> None:
        """A grammar that is not quickly listed is searched by the rules for ever more words."""
        length = 1
        while not self._is_over:
            listing, is_whole = listing_within(self._grammar, length)
            if is_whole:
                self._search_whole(listing)
                return
            self._list(listing, _LISTED_ITEMS * _GROWTH**2, length, is_whole=False)
            if listing.rules and not self._is_decided:
                covering = Covering(listing, self._grammar.limits)
                self._try(covering, _led_by_rules(covering), 2 * len(listing.rules))
            if length >= self._max_length:
                return
            length += 1 + length // 8

    def _search_whole(self, listing: Listing) -> None:
        if not listing.rules:
            self._proof = "the grammar has no sentence"
            return
        limits, is_free = self._grammar.limits, all(map(is_context_free, listing.rules))
        if can_list := not any(map(has_own_algebra, listing.rules)):
            self._list(listing, _LISTED_ITEMS, self._max_length)
        else:
            self._notes.append("no sentences were listed, since a rule has an algebra of its own")
        if self._is_decided or (self._is_over and not is_free):
            return
        covering = Covering(listing, limits)
        sketches = _led_by_rules(covering)
        determinism = Determinism(covering, limits) if is_free else None
        scale = 1
        while not self._is_decided:
            if determinism and not determinism.is_over:
                found = determinism.work(_AUTOMATON_ITEMS * scale, _STEPS * scale)
                self._proof = determinism.proof
                if self._is_ambiguous(found):
                    self._sentence = found
            if self._is_over:
                return
            self._try(covering, sketches, _SENTENCES * scale)
            can_list = can_list and _LISTED_ITEMS * scale < limits.chart_items
            scale *= _GROWTH
            if can_list and not self._is_decided:
                self._list(listing, _LISTED_ITEMS * scale, self._max_length)

    def _list(self, listing: Listing, items: int, most: float, *, is_whole: bool = True) -> None:
        """Count the derivations of all sentences of up to `most` words, as far as `items` last."""
        limits = self._grammar.limits.at_most(chart_items=items)
        # Long sentences take work even where they are few.
        most = min(most, math.isqrt(items) // 8)
        with suppress(LimitError):
            classes = WordClasses([listing], limits)
            language = Language(listing, classes, COUNTING, most, limits)
            while True:
                self._searched = max(self._searched, int(min(language.length - 1, most)))
                if language.length > most:
                    break
                repeated = [string for string, ways in language.strings().items() if ways > 1]
                if repeated and self._is_ambiguous(words := classes.first(min(repeated))):
                    self._sentence = words
                if repeated:
                    return
                language.advance()
            if math.isinf(language.length) and is_whole:
                self._proof = "the language is finite, and each of its sentences has one derivation"
        check_time()

    def _try(self, covering: Covering, sketches: Iterator[Sketch], amount: int) -> None:
        for sketch in islice(sketches, amount):
            check_time()
            words = covering.sentence(sketch)
            if words is None or len(words) <= self._searched or words in self._parsed:
                continue
            if self._is_ambiguous(words):
                self._sentence = words
                self._shorten(covering, sketch)
                return
            if len(self._parsed) == _MOST_REMEMBERED:
                self._parsed.clear()
            self._parsed.add(words)
            self._tried += 1

    def _shorten(self, covering: Covering, sketch: Sketch) -> None:
        """Take any smaller derivation whose sentence is still ambiguous, until there is none."""
        while True:
            for smaller in sorted(covering.smaller(sketch), key=lambda each: each.size):
                if self._is_ambiguous(words := covering.sentence(smaller)):
                    sketch, self._sentence = smaller, words
                    break
            else:
                return

    def _is_ambiguous(self, words: Sentence | None) -> bool:
        try:
            return words is not None and self._grammar.parse(words).count() > 1
        except LimitError:
            check_time()
            return False  # a shorter sentence may still be within the limits

    def activity(self) -> str:
        """How far the search has come, for a line of progress."""
        listed = f"all of up to {self._searched} words, and " if self._searched >= 0 else ""
        return f"no ambiguous sentence among {listed}{self._tried:,} longer ones"


def _led_by_rules(covering: Covering) -> Iterator[Sketch]:
    """The shortest derivation with each rule, and then random ones without end."""
    rules, generator = covering.rules(), random.Random(0)
    yield from map(covering.using, rules)
    while True:
        yield covering.grown(generator.choice(rules), generator, generator.choice(_EXTRA_WORDS))
