"""Every sentence of a grammar, one length after another."""

import heapq
import math
from collections.abc import Iterator
from itertools import filterfalse
from typing import Generic, TypeVar

from abstractgrammar.errors import GrammarError, LimitError
from abstractgrammar.forest.packed import check_amount
from abstractgrammar.generation.strings import Strings
from abstractgrammar.generation.word_classes import WordClasses, spelling
from abstractgrammar.inputs.words import Word
from abstractgrammar.limits import DEFAULT_LIMITS, Limits, check_time
from abstractgrammar.parser import Grammar
from abstractgrammar.prepared.grammar import Prepared, prepared
from abstractgrammar.rules import RuleGrammar
from abstractgrammar.semirings.builtin import BOOLEAN, Boolean
from abstractgrammar.semirings.protocol import Semiring
from abstractgrammar.transform.listing import is_quickly_listed, listing_within
from abstractgrammar.transform.operations import has_own_algebra
from abstractgrammar.transform.sentences import Sentences, is_recursive
from abstractgrammar.transform.steps import ROOT, Cells, binary_steps

V = TypeVar("V")
Sentence = tuple[Word, ...]

_FIRST_HORIZON = 12
_FIRST_WIDTH, _WIDENING = 256, 8  # strings in a cell


class Language(Generic[V]):
    """A grammar's sentences by length, as strings of word classes, each with its value.

    Attributes:
        length: That of the sentences at hand. It is beyond `max_length` if only longer ones are
            left, and infinite if none is.
    """

    def __init__(
        self,
        grammar: RuleGrammar,
        classes: WordClasses,
        semiring: Semiring[V],
        max_length: float,
        limits: Limits,
    ) -> None:
        self._grammar, self.classes, self._semiring = grammar, classes, semiring
        self._max_length, self._limits = max_length, limits
        self._width: float = _FIRST_WIDTH if isinstance(semiring, Boolean) else math.inf
        self._by_running: Sentences | None = None  # for another algebra, in place of the cells
        self._found: dict[str, V] = {}
        if any(map(has_own_algebra, grammar.rules)):
            self._by_running = Sentences(grammar, limits)
            self._by_running.warn()
        else:
            self._look_as_far_as(_FIRST_HORIZON)
        self.length: float = -1
        self.advance()

    def advance(self) -> None:
        """Go on to the next length that has a sentence."""
        if self._by_running:
            self._run_operations(self._by_running)
            return
        least = int(self.length) + 1
        while lengths := self._cells.sizes[ROOT] >> least:
            self.length = least + (lengths & -lengths).bit_length() - 1
            if self.length > self._max_length:
                return
            if self.length > self._limits.sentence_length:
                raise self._limits.exceeded("sentence_length", "words in the next sentence")
            if self.length <= self._cells.steps.horizon:
                return
            self._look_as_far_as(2 * self._cells.steps.horizon)
        self.length = math.inf

    def strings(self) -> dict[str, V]:
        """Those of the present length. In the Boolean semiring, only some until `widen` fails."""
        return self._found if self._by_running else self._strings.of((ROOT, int(self.length)))

    def widen(self) -> bool:
        """Allow more strings in a cell, if any was left out."""
        if self._by_running or not self._strings.is_partial:
            return False
        self._width *= _WIDENING
        self._start_afresh()
        return True

    def _run_operations(self, sentences: Sentences) -> None:
        self._found = {}
        while not self._found:
            if sentences.is_exhausted or sentences.length >= self._max_length:
                self.length = math.inf if sentences.is_exhausted else sentences.length + 1
                return
            if sentences.length >= self._limits.sentence_length:
                raise self._limits.exceeded("sentence_length", "words in the next sentence")
            for words in sentences.advance():
                is_plain = isinstance(self._semiring, Boolean)
                value = (
                    self._semiring.one if is_plain else sentences.parse(words).value(self._semiring)
                )
                self._found[self._letters_of(words)] = value
        self.length = sentences.length

    def _letters_of(self, words: Sentence) -> str:
        for word in filterfalse(self.classes.letters.__contains__, words):
            raise GrammarError(
                f"cannot list the sentences: an operation makes {word!r}, a word of no rule"
            )
        return "".join(map(self.classes.letters.__getitem__, words))

    def _look_as_far_as(self, horizon: int) -> None:
        horizon = int(min(horizon, self._max_length, self._limits.sentence_length))
        steps = binary_steps(self._grammar, horizon, self._limits)
        self._cells = Cells(steps, self.classes.letters)
        self._start_afresh()

    def _start_afresh(self) -> None:
        letters = self.classes.letters
        self._strings = Strings(self._cells, letters, self._semiring, self._limits, self._width)


def generate(
    grammar: Grammar, *, max_length: int | None = None, limits: Limits = DEFAULT_LIMITS
) -> Iterator[Sentence]:
    """Every sentence once, as a tuple of words, shortest first and found as it is asked for.

    It ends when the language does, or after the sentences of `max_length` words. The order within
    a length is the same in every run. Weights play no part.
    """
    if max_length is not None:
        check_amount("max_length", max_length)
    source, most = prepared(grammar, limits=limits), math.inf if max_length is None else max_length
    # Not a generator itself, so that a fault of the grammar is raised at once.
    return _sentences(source, most, *_language(source, most, 1))


def _language(grammar: Prepared, most: float, length: int) -> tuple[Language[bool], float]:
    """The sentences, and the length up to which they are all there: `length`, or `most`."""
    listing, is_whole = listing_within(grammar, length := int(min(length, most)))
    reach, classes = most if is_whole else length, WordClasses([listing], grammar.limits)
    return Language(listing, classes, BOOLEAN, reach, grammar.limits), reach


def _sentences(
    grammar: Prepared, most: float, language: Language[bool], reach: float
) -> Iterator[Sentence]:
    complete = -1.0
    try:
        while True:
            if math.isinf(language.length) or language.length > reach:
                if (complete := reach) == most:
                    return
                language, reach = _language(grammar, most, int(reach + 1 + reach // 8))
                while language.length <= complete:
                    language.advance()
                continue
            complete = language.length - 1
            # The first sentences of a length must not wait for the last, which may be very many.
            given: set[str] = set()
            while True:
                strings = language.strings().keys() - given
                runs = map(language.classes.sentences, strings)
                for sentence in heapq.merge(*runs, key=lambda each: list(map(spelling, each))):
                    check_time()
                    yield sentence
                if not language.widen():
                    break
                given |= strings
            complete = language.length
            language.advance()
    except LimitError as error:
        given_so_far = f"after all sentences up to length {complete}" if complete >= 0 else "early"
        raise LimitError(f"stopped {given_so_far}: {error}") from None


def may_go_beyond(grammar: Prepared, length: int) -> bool:
    """False if it is quickly found that no sentence has more than `length` words."""
    if not is_quickly_listed(grammar, length):
        return True
    if any(map(has_own_algebra, grammar.listing().rules)):
        return is_recursive(grammar.listing())
    cells = Cells(binary_steps(grammar.listing(), length, grammar.limits))
    return bool(cells.sizes[ROOT] >> length + 1)
