"""Decides what to table for an input, and keeps tables from one input to the next.

The chart chooses the pairs of a state and a symbol to ask about, unless asking about all pairs of
the input's words is cheap. Either way the program holds all that a parse of the input can use, so
the choice changes no answer.
"""

import math
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import cached_property
from typing import TYPE_CHECKING

from abstractgrammar.capabilities import Capabilities
from abstractgrammar.engine.chart import Chart
from abstractgrammar.engine.dense.finding import dense_grammar, may_be_dense
from abstractgrammar.engine.disjoint import table_disjoint
from abstractgrammar.engine.foresight import may_erase, too_many_rules
from abstractgrammar.engine.neighbours import table_neighbours
from abstractgrammar.engine.running import EngineName, Runner, Tabled, has_compiled_engine
from abstractgrammar.errors import Error, LimitError
from abstractgrammar.inputs import Automaton, Word, has_loop
from abstractgrammar.limits import Limits
from abstractgrammar.memory import collector_paused

if TYPE_CHECKING:
    from abstractgrammar.engine.dense.rules import DenseRules

CHEAP = 100_000  # calls of tran_possible, or their equal: about a hundredth of a second
QUICK = 2_000_000  # the same: some tenths of a second, within which a grammar may as well be listed
_GROWTH = 8  # kept tables may cost so many times what they did when they were made
_SAVED_SHARES = 4
_SHARE_OF_WORDS = 4  # once 1 in so many has come, the rest cost less than compiling for each input
_FEW_WORDS = 4  # enough for two phrases to meet
_ERASING = "a rule that erases"


class Tabling:
    """The tables of one grammar. Threads may share it, and an exception leaves it right."""

    def __init__(
        self, capabilities: Capabilities, limits: Limits, engine: EngineName, cheap: int = CHEAP
    ) -> None:
        self._capabilities, self._limits, self._engine = capabilities, limits, engine
        self._cheap = cheap
        self._lock = threading.RLock()
        self._whole: Tabled | None = None
        self._parses_whole = False
        self._kept: Tabled | None = None
        self._kept_words: set[Word] = set()  # over which they are closed
        self._first_effort = self._first_size = 0  # of the kept tables
        self._allowed = 0.0  # the effort that they may have reached
        self._misses = 0  # inputs that no kept tables have served

    @contextmanager
    def locked(self) -> Iterator[None]:
        """For all that calls the grammar or changes the tables."""
        with self._lock, collector_paused():
            yield

    @cached_property
    def erases(self) -> bool:
        """Whether the grammar may erase, so that no input tells which rules it needs."""
        with self.locked():
            return may_erase(self._capabilities, self._limits)

    @cached_property
    def dense(self) -> "DenseRules | None":
        """The written rules as arrays, if they are dense."""
        if self._engine == "python" or not has_compiled_engine():
            return None
        with collector_paused():
            return dense_grammar(self._capabilities)

    def whole(self, purpose: str) -> Tabled:
        """The whole grammar, which `purpose` needs."""
        with self.locked():
            if self._whole is None:
                if refusal := self._capabilities.endless(purpose):
                    raise refusal
                words, tabled = self._capabilities.vocabulary(purpose), self._fresh()
                if refusal := too_many_rules(self._capabilities, self._limits, words, purpose):
                    raise refusal
                if not tabled.closure.close(words) and (refusal := tabled.closure.obstacle()):
                    raise refusal
                self._whole = tabled.sealed()
            return self._whole

    def whole_within(self, effort: int) -> Tabled | None:
        """The whole grammar, if tabling it takes no more than `effort`."""
        with self.locked():
            if self._whole is None and (terminals := self._capabilities.terminals):
                tabled = self._fresh()
                if tabled.closure.close(terminals(), tabled.tables.beyond(effort)):
                    self._whole = tabled.sealed()
            return self._whole if self._whole and self._whole.tables.effort <= effort else None

    def prepare(self) -> None:
        """Table and compile the whole grammar; a dense one, when an input first needs tables."""
        with self.locked():
            if not self.dense:
                self.whole("preparing a parser").runner().run(Automaton.sentence(()), prune=True)
            self._parses_whole, self._kept = True, None

    def runner(self, automaton: Automaton, *, prune: bool = True, afresh: bool = False) -> Runner:
        """An engine whose program is complete for an input; `afresh`, for that input alone."""
        self.admit(automaton)
        if rules := self.dense:
            from abstractgrammar.engine.dense.chart import DenseProgram

            return DenseProgram(rules, self._limits, lambda: self.tabled(automaton, prune, afresh))
        return self.tabled(automaton, prune, afresh)

    def admit(self, automaton: Automaton) -> None:
        """Raise if an input is too long, or the grammar refuses it."""
        if automaton.size - 1 > self._limits.sentence_length:
            raise self._limits.exceeded("sentence_length", "words in the sentence")
        why_refused = self._capabilities.why_refused
        if why_refused and automaton.words and (reason := why_refused(automaton.words)):
            raise LimitError(reason)

    def tabled(self, automaton: Automaton, prune: bool, afresh: bool) -> Runner:
        """Like `runner`, but from the tables even if the written rules are dense."""
        with self.locked():
            tabled = self.alone(automaton) if afresh else self._shared(automaton)
            program = tabled.program()
            if not (program.uses_other_algebra or (program.copies and automaton.words is None)):
                return tabled.runner()
            # Only a rule that this input can use may slow it down, or have it refused.
            if self._refusal(tabled, automaton) and not afresh:
                tabled = self.alone(automaton)
            if refusal := self._refusal(tabled, automaton):
                raise refusal
            is_of_use = prune and not tabled.program(live=True).uses_other_algebra
            return tabled.runner(live=is_of_use or (program.copies and automaton.words is None))

    def _refusal(self, tabled: Tabled, automaton: Automaton) -> Error | None:
        program = tabled.program(live=True)
        if program.uses_other_algebra and self._engine == "compiled":
            return Error("the compiled engine knows the tuple algebra only: use 'auto' or 'python'")
        return _copying() if program.copies and automaton.words is None else None

    def alone(self, automaton: Automaton) -> Tabled:
        """Tables for this input, in which nothing that came before has a part."""
        with self.locked():
            tabled = None if self.erases else self._table(automaton)
            return self.whole(_ERASING) if tabled is None or tabled.erases else tabled

    def _shared(self, automaton: Automaton) -> Tabled:
        if self._parses_whole:
            return self._whole or self.whole("parsing")
        kept, self._kept = self._kept, None  # an exception may leave them half written
        if kept and self._extend(kept, _words_of(automaton)):
            self._kept = kept
            return kept
        tabled = self.alone(automaton)
        self._misses += 1
        # Where keeping tables does not pay, it is tried ever more seldom.
        if self._misses.bit_count() == 1 and self._capabilities.ahead is not False:
            self._kept = None if tabled is self._whole else tabled
            self._allowed = self._first_effort = tabled.tables.effort
            self._first_size, self._kept_words = _size(tabled), set()
        return tabled

    def _extend(self, kept: Tabled, words: list[Word]) -> bool:
        """Table more words ahead, if that is cheap and they bring few categories of their own."""
        tables = kept.tables
        if _size(kept) > _GROWTH * self._first_size + self._cheap:
            return False
        # What cheap inputs leave unspent is saved, so that one dear input does not lose the tables.
        share = self._effort(_GROWTH * self._first_effort + self._cheap)
        self._allowed = min(self._allowed + share, tables.effort + _SAVED_SHARES * share)
        known = self._kept_words
        if known and known.issuperset(words):
            return True
        categories = tables.category_count + max(_GROWTH, tables.category_count // 2)
        if known and 0 < len(self._vocabulary) <= _SHARE_OF_WORDS * len(known):
            words, self._vocabulary = words + self._vocabulary, []
            categories *= _SHARE_OF_WORDS
            self._allowed = min(self._allowed, tables.effort + QUICK)  # rules may pair words
        known.update(words)

        def is_dear() -> bool:
            return tables.effort > self._allowed or tables.category_count > categories

        # A fault or a limit that other words lead to does not concern this input.
        with suppress(Error):
            symbol = len(tables.symbols)
            for word in words:
                tables.word(word)
            while symbol < len(tables.symbols) and not is_dear():  # this shows soonest what is new
                tables.follow(symbol, (1 << tables.start_count) - 1)
                symbol += 1
            return kept.closure.close(words, is_dear) and not kept.erases
        return False

    @cached_property
    def _vocabulary(self) -> list[Word]:
        """The words to table in one go, which is tried once. A list of rules has had its turn."""
        if self._capabilities.terminals and not self._capabilities.written_rules:
            with suppress(Error):  # no input needs them
                return self._capabilities.terminals()
        return []

    def _table(self, automaton: Automaton) -> Tabled:
        capabilities = self._capabilities
        if has_loop(automaton) and (refusal := capabilities.endless("an input with a loop")):
            raise refusal
        # A chart can cost the square of the length. One of neighbours alone is cheap in itself.
        cheap = automaton.size**2 + (-self._cheap if capabilities.concatenates else self._cheap)
        if (effort := self._effort(cheap)) > 0:
            tabled = self._fresh()
            if tabled.closure.close(_words_of(automaton), tabled.tables.beyond(effort)):
                return tabled
        if capabilities.concatenates and (dense := self._table_if_dense(automaton.words or ())):
            return dense
        tabled = self._fresh()

        def parse() -> Chart:
            if tabled.program().copies and automaton.words is None:
                raise _copying()
            return tabled.runner().run(automaton, prune=False)

        if capabilities.concatenates:
            table_neighbours(tabled.tables, automaton)
        else:
            table_disjoint(tabled.tables, automaton, parse)
        return tabled

    def _table_if_dense(self, words: Sequence[Word]) -> Tabled | None:
        """A dense grammar shows its pairs in a few words, and a long chart is slow to search."""
        if self._capabilities.ahead is not None or len(words) <= 2 * _FEW_WORDS:
            return None
        tabled = self._fresh()
        table_neighbours(tables := tabled.tables, Automaton.sentence(words[:_FEW_WORDS]))
        if not may_be_dense(len(tables.completions), len(tables.transitions)):
            return None
        effort = _GROWTH * tables.effort + len(words) * len(tables.states)
        return tabled if tabled.closure.close(words, tables.beyond(effort)) else None

    def _effort(self, cheap: int) -> float:
        """What tabling ahead may cost."""
        return {None: cheap, True: math.inf, False: 0}[self._capabilities.ahead]

    def _fresh(self) -> Tabled:
        return Tabled(self._capabilities, self._limits, self._engine)


def _words_of(automaton: Automaton) -> list[Word]:
    return [arc.word for arc in automaton.arcs]


def _size(tabled: Tabled) -> int:
    return len(tabled.tables.symbols) + len(tabled.tables.transitions)


def _copying() -> Error:
    return Error(
        "a grammar that copies can parse plain sentences only: a copy needs equal "
        "words, which tags, or the states of a prefix, wildcard or lattice, do not tell"
    )
