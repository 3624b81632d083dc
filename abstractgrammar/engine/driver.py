"""Takes an input through tables and engine to a chart."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from importlib.util import find_spec
from operator import mul
from typing import TYPE_CHECKING, Literal

from abstractgrammar.engine.chart import Chart
from abstractgrammar.engine.explorer import Explorer
from abstractgrammar.engine.program import Program
from abstractgrammar.engine.questions import ask_all, refuse_endless
from abstractgrammar.engine.reference.proofs import ReferenceProgram
from abstractgrammar.errors import Error, LimitError
from abstractgrammar.inputs import Automaton
from abstractgrammar.limits import Limits, check_time
from abstractgrammar.memory import collector_paused
from abstractgrammar.protocol import AbstractGrammar, check_grammar

if TYPE_CHECKING:
    from abstractgrammar.engine.kernels.engine import CompiledProgram

EngineName = Literal["auto", "python", "compiled"]
Search = Literal["astar", "knuth"]

# After this many parses of one input, each tables twice as many categories ahead as the last.
_PATIENT_ROUNDS = 100
# Compiling a label costs its dimension squared, and tabling a transition about this much.
_TABLING_COST = 100
_FEW_RULES = 100_000


@cache
def has_compiled_engine() -> bool:
    """Whether the kernels were built when the package was installed."""
    return find_spec("abstractgrammar.engine.kernels.native") is not None


class Driver:
    """Keeps a grammar's tables across inputs. Threads may share it."""

    def __init__(self, grammar: AbstractGrammar, engine: EngineName, limits: Limits) -> None:
        check_grammar(grammar)
        if engine not in ("auto", "python", "compiled"):
            raise Error(f"the engine is 'auto', 'python' or 'compiled'; got {engine!r}")
        if engine == "compiled" and not has_compiled_engine():
            raise Error("the compiled engine is not installed: reinstall with a C++ compiler")
        self.grammar, self.limits, self.engine = grammar, limits, engine
        self._lock = threading.RLock()
        self._explorer: Explorer | None = None
        self._runner: CompiledProgram | ReferenceProgram | None = None
        self._compiling_cost = 0

    @contextmanager
    def exploring(self) -> Iterator[Explorer]:
        """The explorer, locked. Tables that an exception left half written are dropped."""
        with self._lock, collector_paused():
            explorer, self._explorer = self._explorer, None
            explorer = explorer or Explorer(self.grammar, self.limits)
            yield explorer
            self._explorer = explorer

    def prepare(self) -> None:
        """Table and compile the whole grammar."""
        with self.exploring() as explorer:
            explorer.explore_all("preparing a parser")
            self._runner_for(explorer.program()).run(Automaton.sentence(()), prune=True)

    def prepare_if_cheap(self) -> None:
        """Prepare a list of rules of moderate size, which the kernels then compile only once."""
        grammar = self.grammar
        if self.engine == "python" or not has_compiled_engine():
            return  # there, rules that a sentence does not need would slow it down
        if not (hasattr(grammar, "written_rules") and hasattr(grammar, "terminals")):
            return
        if len(ask_all(grammar, "written_rules")) <= _FEW_RULES:
            self.prepare()

    def chart(self, automaton: Automaton, *, prune: bool = True) -> Chart:
        """Parse. Unless `prune` is False, items that can be in no parse may be left out."""
        was_warm = self._explorer is not None
        try:
            return self._chart(automaton, prune)
        except LimitError:
            if not was_warm or self._explorer is not None:
                raise
        # Earlier inputs may have used up the room in the tables, which are now dropped.
        check_time()
        return self._chart(automaton, prune)

    def _chart(self, automaton: Automaton, prune: bool) -> Chart:
        with self.exploring() as explorer:
            explorer.begin_input()
        rounds = 0
        while True:
            runner, is_complete = self.runner(automaton)
            chart = runner.run(automaton, prune=prune and is_complete)
            if is_complete:
                return chart
            rounds += 1
            with self.exploring() as explorer:
                spare = 1 << rounds >> _PATIENT_ROUNDS
                explorer.add_categories(chart.categories(), spare)
                if explorer.program() is runner.program and runner.program.size == runner.size:
                    return chart

    def best_first_chart(
        self, automaton: Automaton, search: Search, beam: int
    ) -> tuple[Chart, bool]:
        """A chart that holds the best derivations, and whether the beam may have lost them."""
        from abstractgrammar.engine.best_first import BestFirstDeduction
        from abstractgrammar.engine.estimates import length_estimate, no_estimate

        runner, is_complete = self.runner(automaton)
        program, words = runner.program, automaton.words
        gains_weight = max(program.log_weights, default=0) > 0
        if words is None or not is_complete or gains_weight or program.uses_other_algebra:
            return self.chart(automaton), False  # no estimate would be safe
        estimate = (length_estimate if search == "astar" else no_estimate)(program, words)
        if isinstance(runner, ReferenceProgram):
            deduction = BestFirstDeduction(runner.steps, automaton, self.limits, estimate)
            return deduction.search(beam)
        return runner.search(automaton, estimate, beam)

    def runner(self, automaton: Automaton) -> "tuple[CompiledProgram | ReferenceProgram, bool]":
        """The engine for an input, and whether its program is known to be complete for it."""
        if automaton.size - 1 > self.limits.sentence_length:
            raise self.limits.exceeded("sentence_length", "words in the sentence")
        if automaton.words is None and any(arc.source >= arc.target for arc in automaton.arcs):
            refuse_endless(self.grammar, "an input with a loop")
        with self.exploring() as explorer:
            # Each new word means compiling again. Once that has cost as much as tabling the
            # rest would, the rest is tabled.
            explorer.explore_all_if_within(self._compiling_cost // _TABLING_COST)
            explorer.add_words(arc.word for arc in automaton.arcs)
            runner, is_complete = self._runner_for(explorer.program()), explorer.ahead
        if runner.program.copies and automaton.words is None:
            raise Error(
                "a grammar that copies can parse plain sentences only: a copy needs equal "
                "words, which the states of a prefix, wildcard or lattice do not tell"
            )
        return runner, is_complete

    def _runner_for(self, program: Program) -> "CompiledProgram | ReferenceProgram":
        runner = self._runner
        if runner is not None and runner.program is program and runner.size == program.size:
            return runner
        if self.engine == "compiled" and program.uses_other_algebra:
            raise Error("the compiled engine knows the tuple algebra only: use 'auto' or 'python'")
        if self.engine == "python" or program.uses_other_algebra or not has_compiled_engine():
            self._runner = ReferenceProgram(program, self.limits)
        else:
            from abstractgrammar.engine.kernels.engine import CompiledProgram

            self._runner = CompiledProgram(program, self.limits)
        self._compiling_cost += sum(map(mul, program.dimensions, program.dimensions))
        return self._runner
