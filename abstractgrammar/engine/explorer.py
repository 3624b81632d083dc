"""Decides how much of a grammar to table for an input.

Exploring *ahead* tables every category that the words could build, wherever they stand. The
program is then complete, and can tell which items are dead. Where there are too many such
categories, or endlessly many, only those that a parse really finds are tabled, and the input is
parsed again until it finds no new one.
"""

import warnings
from collections.abc import Iterable

from abstractgrammar.engine.erasure import without_erasure
from abstractgrammar.engine.planning import Planner
from abstractgrammar.engine.program import Program
from abstractgrammar.engine.questions import ask, refuse_endless, vocabulary
from abstractgrammar.engine.tables import ONE_INPUT, WHOLE_GRAMMAR, Tables
from abstractgrammar.errors import GrammarWarning
from abstractgrammar.inputs import Word
from abstractgrammar.limits import Limits
from abstractgrammar.protocol import AbstractGrammar, Category, Terminal

# Past any of these, exploring ahead is given up unless the grammar asked for it.
_GENERATIONS, _CATEGORIES, _TRANSITIONS, _PROBES = 200, 10_000, 150_000, 20_000_000
_ERASURE_PROBES = 5_000_000  # spent on looking for a rule that erases
_MANY_WORDS = 2000  # after so many, those outside the vocabulary are no longer tabled


class Explorer:
    """Owns the tables and program of one grammar. After an exception, make a new one."""

    def __init__(self, grammar: AbstractGrammar, limits: Limits) -> None:
        self._grammar, self._limits = grammar, limits
        wish = ask(grammar, "explore_ahead") if hasattr(grammar, "explore_ahead") else None
        self.ahead = wish is None or bool(wish)
        self._finite = bool(wish)
        self._must_finish = self._finite
        self._vocabulary: set[Word] | None = None
        self._start_afresh()
        if hasattr(grammar, "may_erase"):
            if ask(grammar, "may_erase"):
                self.explore_all("a rule that erases")
        elif hasattr(grammar, "terminals"):
            self._look_for_erasure()

    def _look_for_erasure(self) -> None:
        """A rule may erase words that are in no input, so only a full search is sure to find it."""
        unread = vocabulary(self._grammar, "a rule that erases")[::-1]
        while self.ahead and self.tables.probes < _ERASURE_PROBES:
            if not self._finite and self._is_too_large(0):
                break
            if not self.tables.activate_next():
                if not unread:
                    return
                self.tables.activate(Terminal(unread.pop()))
        self._planner.update()
        if self._planner.erases:
            return
        self._start_afresh()
        warnings.warn(
            f"{type(self._grammar).__name__} is too large to search for rules that erase, so it is "
            "taken to have none; to say whether it has, add the method may_erase()",
            GrammarWarning,
            stacklevel=2,
        )

    def _start_afresh(self) -> None:
        self.tables = Tables(self._grammar, self._limits, finite=self._finite)
        self._planner = Planner(self.tables)
        self._words: set[Word] = set()
        self._explored_all = False
        self._erasure: tuple[int, Program] | None = None

    def begin_input(self) -> None:
        """Bound the probing for one more input."""
        self.tables.allow_probes(WHOLE_GRAMMAR if self.ahead else ONE_INPUT)

    def add_words(self, words: Iterable[Word]) -> None:
        """Table what these words need."""
        words, probes_before = dict.fromkeys(words), self.tables.probes
        for word in words:
            if word not in self._words and self._may_be_known(word):
                self.tables.activate(Terminal(word))
                self._words.add(word)
        while self.ahead and self.tables.activate_next():
            if not self._must_finish and self._is_too_large(probes_before):
                self._planner.update()
                self._must_finish = self._planner.erases
                if not self._must_finish:
                    self.ahead = False
                    self._start_afresh()
                    self.begin_input()
                    self.add_words(words)

    def add_categories(self, found: Iterable[Category], spare: int) -> None:
        """Table the categories that a parse found, and `spare` more."""
        new = [category for category in found if not self.tables.is_active(category)]
        for category in new:
            self.tables.activate(category)
        while new and spare and self.tables.activate_next():
            spare -= 1

    def explore_all(self, purpose: str) -> None:
        """Table the whole grammar, which `purpose` needs."""
        if not self._explored_all:
            refuse_endless(self._grammar, purpose)
            words = vocabulary(self._grammar, purpose)
            self.ahead = self._must_finish = True
            self.tables.allow_probes(WHOLE_GRAMMAR)
            self.add_words(words)
            self._explored_all = True

    def explore_all_if_within(self, steps: int) -> None:
        """Table a whole finite grammar, if that is likely to take no more than `steps`."""
        if self._finite and hasattr(self._grammar, "terminals"):
            spare = steps - len(self.tables.transitions)
            if spare > 0 and spare > 3 * len(self._known_words()):
                self.explore_all("tabling")

    def program(self) -> Program:
        """The program for all that is tabled."""
        planner = self._planner
        planner.update()
        if not planner.erases:
            return planner.program
        self.explore_all("a rule that erases")
        planner.update()
        if self._erasure is None or self._erasure[0] != planner.program.size:
            self._erasure = planner.program.size, without_erasure(planner.program)
        return self._erasure[1]

    def _may_be_known(self, word: Word) -> bool:
        if len(self._words) < _MANY_WORDS or not hasattr(self._grammar, "terminals"):
            return True
        return word in self._known_words()

    def _known_words(self) -> set[Word]:
        if self._vocabulary is None:
            self._vocabulary = set(vocabulary(self._grammar, "tabling"))
        return self._vocabulary

    def _is_too_large(self, probes_before: int) -> bool:
        tables = self.tables
        return (
            tables.generation > min(_GENERATIONS, self._limits.nesting // 2)
            or tables.category_count > min(_CATEGORIES, self._limits.categories // 2)
            or len(tables.transitions) > _TRANSITIONS
            or tables.probes - probes_before > _PROBES
        )
