"""Decides how much of a grammar to table for an input.

Exploring *ahead* tables every category that the words could build, wherever they stand. The
program is then complete, and can tell which items are dead. Where there are too many such
categories, or endlessly many, only those that a parse really finds are tabled, and the input is
parsed again until it finds no new one.
"""

from collections.abc import Iterable

from abstractgrammar.engine.erasure import without_erasure
from abstractgrammar.engine.planning import Planner
from abstractgrammar.engine.program import Program
from abstractgrammar.engine.questions import ask, refuse_endless, vocabulary
from abstractgrammar.engine.tables import Tables
from abstractgrammar.inputs import Word
from abstractgrammar.limits import Limits
from abstractgrammar.protocol import AbstractGrammar, Category, Terminal

# Past any of these, exploring ahead is given up unless the grammar asked for it.
_GENERATIONS, _CATEGORIES, _TRANSITIONS = 200, 10_000, 150_000


class Explorer:
    """Owns the tables and program of one grammar. After an exception, make a new one."""

    def __init__(self, grammar: AbstractGrammar, limits: Limits) -> None:
        self._grammar, self._limits = grammar, limits
        wish = ask(grammar, "explore_ahead") if hasattr(grammar, "explore_ahead") else None
        self.ahead = wish is None or bool(wish)
        self._finite = bool(wish)
        self._must_finish = self._finite
        self._word_count = 0
        self._start_afresh()
        if hasattr(grammar, "may_erase"):
            if ask(grammar, "may_erase"):
                self.explore_all("a rule that erases")
        elif hasattr(grammar, "terminals") and self.ahead:
            # A rule may erase words that are in no input, so only a full search can find it.
            self.add_words(vocabulary(grammar, "a rule that erases"))

    def _start_afresh(self) -> None:
        self.tables = Tables(self._grammar, self._limits, finite=self._finite)
        self._planner = Planner(self.tables)
        self._words: set[Word] = set()
        self._explored_all = False
        self._erasure: tuple[int, Program] | None = None

    def add_words(self, words: Iterable[Word]) -> None:
        """Table what these words need."""
        if self._explored_all and self._finite:
            return  # any other word is unknown, and would only take up memory
        words = dict.fromkeys(words)
        for word in words:
            if word not in self._words:
                self.tables.activate(Terminal(word))
                self._words.add(word)
        while self.ahead and self.tables.activate_next():
            if not self._must_finish and self._is_too_large():
                self._planner.update()
                self._must_finish = self._planner.erases
                if not self._must_finish:
                    self.ahead = False
                    self._start_afresh()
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
            self.add_words(words)
            self._explored_all = True

    def explore_all_if_within(self, steps: int) -> None:
        """Table a whole finite grammar, if that is likely to take no more than `steps`.

        Each word met counts as a step too, or unknown ones would fill the tables without end.
        """
        if not self._finite or self._explored_all or not hasattr(self._grammar, "terminals"):
            return
        steps += len(self._words)
        if steps > len(self.tables.transitions):
            self._word_count = self._word_count or len(vocabulary(self._grammar, "tabling"))
            if steps > len(self.tables.transitions) + 3 * self._word_count:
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

    def _is_too_large(self) -> bool:
        tables = self.tables
        return (
            tables.generation > min(_GENERATIONS, self._limits.nesting // 2)
            or tables.category_count > min(_CATEGORIES, self._limits.categories // 2)
            or len(tables.transitions) > _TRANSITIONS
        )
