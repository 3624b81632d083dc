"""Chooses which part of a grammar to table for an input. The choice never changes an answer.

There are two strategies:

*Ahead* (eagerly): table every rule that a set of words can build, in any order (`closure`). With
the whole vocabulary, that is the whole grammar. Such tables serve any later input of those words.

*On demand* (lazily): table only the pairs of a state and a symbol that this input's chart could
combine (`neighbours` and `disjoint`). This suits grammars that have very many categories.

An input is tabled ahead if that is cheap, and otherwise on demand. Its tables may then be cached
for later inputs (`table_cache`). Once later inputs have extended the cache, the whole grammar is
tabled, if that is cheap.
"""

import math
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

from abstractgrammar.capabilities import Capabilities
from abstractgrammar.engine.chart import Chart
from abstractgrammar.engine.dense.finding import dense_grammar
from abstractgrammar.engine.disjoint import table_disjoint
from abstractgrammar.engine.neighbours import table_neighbours
from abstractgrammar.engine.runner import Runner
from abstractgrammar.engine.running import EngineName, Tabled, has_compiled_engine
from abstractgrammar.engine.table_cache import TableCache
from abstractgrammar.engine.trial_runs import may_erase, too_many_rules
from abstractgrammar.errors import Error, LimitError
from abstractgrammar.inputs.automaton import Automaton, has_loop, tagged_words
from abstractgrammar.limits import Limits
from abstractgrammar.support.memos import collector_paused

if TYPE_CHECKING:
    from abstractgrammar.engine.dense.rules import DenseRules

# Effort is counted in calls of tran_possible, or work that takes as long.
CHEAP = 100_000  # about a hundredth of a second
QUICK = 2_000_000  # some tenths of a second: little enough to list a grammar for convenience


class Choice(NamedTuple):
    """The tables for an input, and an explanation of how they were chosen."""

    tabled: Tabled
    reason: str


class Tabling:
    """The tables of one grammar. It is thread-safe, and stays consistent after an exception."""

    def __init__(
        self, capabilities: Capabilities, limits: Limits, engine: EngineName, cheap: int = CHEAP
    ) -> None:
        self._capabilities, self._limits, self._engine = capabilities, limits, engine
        self._cheap = cheap
        self._lock = threading.RLock()
        self._whole: Tabled | None = None
        self._why_whole: str | None = None  # set once all inputs use the whole grammar's tables
        self._cache = TableCache(capabilities, cheap)

    @contextmanager
    def locked(self) -> Iterator[None]:
        """Hold this while calling the grammar or changing the tables."""
        with self._lock, collector_paused():
            yield

    @cached_property
    def erases(self) -> bool:
        """Whether some rule may erase. A parse may then need words that are not in the input."""
        with self.locked():
            return may_erase(self._capabilities, self._limits)

    @cached_property
    def dense(self) -> "DenseRules | None":
        """The written rules as arrays, if they are dense."""
        if self._engine == "python" or not has_compiled_engine():
            return None
        with self.locked():
            return dense_grammar(self._capabilities)

    # The whole grammar.

    def whole(self, purpose: str) -> Tabled:
        """The tables of the whole grammar. `purpose` tells error messages what they are for."""
        with self.locked():
            if self._whole is None:
                if refusal := self._capabilities.endless(purpose):
                    raise refusal
                words, tabled = self._capabilities.vocabulary(purpose), self._empty()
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
                tabled = self._empty()
                if tabled.closure.close(terminals(), tabled.tables.beyond(effort)):
                    self._whole = tabled.sealed()
            return self._whole if self._whole and self._whole.tables.effort <= effort else None

    @cached_property
    def _is_small(self) -> bool:
        try:
            return self.whole_within(self._cheap) is not None
        except Error:  # an error for words that no input has used must not stop the parse
            return False

    def prepare(self) -> None:
        """Table and compile the whole grammar. For a dense one, that waits until it is needed."""
        with self.locked():
            if not self.dense:
                self.whole("preparing a parser").runner().run(Automaton.sentence(()), prune=True)
            self._why_whole = "it was prepared"
            self._cache.clear()

    # One input.

    def choose(self, automaton: Automaton, *, afresh: bool = False) -> Choice:
        """The tables for an input. With `afresh`, the tables of earlier inputs are not reused."""
        with self.locked():
            if self._why_whole and not afresh:
                return Choice(self.whole("parsing"), f"the whole grammar, since {self._why_whole}")
            if not self.erases:
                if not afresh and (cached := self._cache.extended(automaton)):
                    # Each new word means compiling again, so table a small grammar once and whole.
                    if self._cache.has_grown and self._is_small:
                        self._why_whole = "that is cheap"
                    return Choice(cached, "ahead, in the tables of earlier inputs")
                choice = self._for_one_input(automaton)
                if not choice.tabled.erases:
                    if not afresh:
                        self._cache.consider(choice.tabled)
                    return choice
            whole = self.whole("a rule that erases")
            return Choice(whole, "the whole grammar, since an erased word is in no input")

    def _for_one_input(self, automaton: Automaton) -> Choice:
        capabilities = self._capabilities
        if has_loop(automaton) and (refusal := capabilities.endless("an input with a loop")):
            raise refusal
        if capabilities.ahead is not None or not capabilities.concatenates:
            # The chart may be quadratic in the length anyway, so that much more effort is allowed.
            effort = math.inf if capabilities.ahead else self._cheap + automaton.size**2
            if choice := self._ahead(automaton, effort):
                return choice
        tabled = self._empty()
        if not capabilities.concatenates:
            table_disjoint(tabled.tables, automaton, lambda: _chart(tabled, automaton))
            return Choice(tabled, "on demand, for the pairs of phrases that do not overlap")
        # Tabling on demand is cheap unless the grammar is dense or the input long. So each time its
        # steps double, try tabling ahead with the same effort, and keep what ends first.
        effort = self._cheap
        for steps in table_neighbours(tabled.tables, automaton):
            if steps > effort:
                if choice := self._ahead(automaton, effort):
                    return choice
                effort *= 2
        return Choice(tabled, "on demand, for neighbours, since the grammar only concatenates")

    def _ahead(self, automaton: Automaton, effort: float) -> Choice | None:
        if self._capabilities.ahead is False:
            return None
        tabled, words = self._empty(), [arc.word for arc in automaton.arcs]
        if not tabled.closure.close(words, tabled.tables.beyond(effort)):
            return None
        why = "the grammar is finite" if self._capabilities.ahead else "that is cheap"
        return Choice(tabled, f"ahead, for all that the input's words can build, since {why}")

    def _empty(self) -> Tabled:
        return Tabled(self._capabilities, self._limits, self._engine)

    # The engine for an input.

    def runner(self, automaton: Automaton, *, prune: bool = True, afresh: bool = False) -> Runner:
        """An engine whose program has every rule that the input needs.

        For `afresh`, see `choose`.
        """
        self.admit(automaton)
        if rules := self.dense:
            from abstractgrammar.engine.dense.chart import DenseProgram

            return DenseProgram(rules, self._limits, lambda: self.tabled(automaton, prune, afresh))
        return self.tabled(automaton, prune, afresh)

    def admit(self, automaton: Automaton) -> None:
        """Raise if an input is too long, or the grammar refuses it."""
        if automaton.size - 1 > self._limits.sentence_length:
            raise self._limits.exceeded("sentence_length", "words in the sentence")
        words, why_refused = (
            automaton.words or tagged_words(automaton),
            self._capabilities.why_refused,
        )
        if why_refused and words and (reason := why_refused(words)):
            raise LimitError(reason)

    def tabled(self, automaton: Automaton, prune: bool, afresh: bool) -> Runner:
        """Like `runner`, but from the tables even if the written rules are dense."""
        with self.locked():
            tabled = self.choose(automaton, afresh=afresh).tabled
            program = tabled.program()
            if not (program.uses_other_algebra or (program.copies and automaton.words is None)):
                return tabled.runner()
            # Such rules slow a parse down or get it refused, so drop those that this input cannot
            # use.
            if self._refusal(tabled, automaton) and not afresh:
                tabled = self.choose(automaton, afresh=True).tabled
            if refusal := self._refusal(tabled, automaton):
                raise refusal
            is_of_use = prune and not tabled.program(live=True).uses_other_algebra
            return tabled.runner(live=is_of_use or (program.copies and automaton.words is None))

    def _refusal(self, tabled: Tabled, automaton: Automaton) -> Error | None:
        program = tabled.program(live=True)
        if program.uses_other_algebra and self._engine == "compiled":
            return Error("the compiled engine knows the tuple algebra only: use 'auto' or 'python'")
        return _copying() if program.copies and automaton.words is None else None


def _chart(tabled: Tabled, automaton: Automaton) -> Chart:
    """The chart of the input, using only the rules tabled so far."""
    if tabled.program().copies and automaton.words is None:
        raise _copying()
    return tabled.runner().run(automaton, prune=False)


def _copying() -> Error:
    return Error(
        "a grammar that copies can parse plain sentences only: a copy needs equal "
        "words, which tags, or the states of a prefix, wildcard or lattice, do not tell"
    )
