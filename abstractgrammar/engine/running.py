"""Ties a set of tables to the program compiled from them, and to the engine that runs it.

When the tables grow, the planner extends the program, and a new runner is made from a copy of it.
So charts made earlier stay valid. `runner_for` chooses the engine.
"""

from functools import cache, cached_property
from importlib.util import find_spec
from typing import Literal, get_args

from abstractgrammar.capabilities import Capabilities
from abstractgrammar.engine.closure import Closure
from abstractgrammar.engine.dense.finding import dense_program
from abstractgrammar.engine.erasure import without_erasure
from abstractgrammar.engine.planning import Planner
from abstractgrammar.engine.program import Program
from abstractgrammar.engine.reference.runner import ReferenceProgram
from abstractgrammar.engine.runner import Runner
from abstractgrammar.engine.tables import Tables
from abstractgrammar.errors import Error
from abstractgrammar.limits import Limits

EngineName = Literal["auto", "python", "compiled"]


@cache
def has_compiled_engine() -> bool:
    """Whether the kernels were built when the package was installed."""
    return find_spec("abstractgrammar.engine.kernels.native") is not None


def check_engine(engine: object) -> None:
    """Raise unless `engine` names one that is installed."""
    if engine not in get_args(EngineName):
        raise Error(f"the engine is 'auto', 'python' or 'compiled'; got {engine!r}")
    if engine == "compiled" and not has_compiled_engine():
        raise Error("the compiled engine is not installed: reinstall with a C++ compiler")


def runner_for(program: Program, engine: EngineName, limits: Limits) -> Runner:
    """The quickest engine that is allowed and knows the program's operations."""
    if engine == "python" or program.uses_other_algebra or not has_compiled_engine():
        return ReferenceProgram(program, limits)
    from abstractgrammar.engine.kernels.engine import CompiledProgram

    if rules := dense_program(program):
        from abstractgrammar.engine.dense.chart import DenseProgram

        return DenseProgram(rules, limits, lambda: CompiledProgram(program, limits))
    return CompiledProgram(program, limits)


class Tabled:
    """The tabled part of a grammar, with its program. A program that it returns never changes."""

    def __init__(self, capabilities: Capabilities, limits: Limits, engine: EngineName) -> None:
        self.tables, self._engine = Tables(capabilities, limits), engine
        self._planner = Planner(self.tables)
        self._planned = -1  # the size of the program that `_runners` are for
        self._runners: dict[bool, Runner] = {}
        self._may_grow = True

    @cached_property
    def closure(self) -> Closure:
        """The closure that tables this part ahead."""
        return Closure(self.tables)

    def sealed(self) -> "Tabled":
        """Mark the tables as final, once they are closed over the whole vocabulary.

        Returns self.
        """
        del self.closure
        self._may_grow = False
        return self

    @property
    def erases(self) -> bool:
        """Whether some rule in the tables erases."""
        if self._may_grow or not self._runners:
            self._plan()
        return self._planner.erases

    def program(self, *, live: bool = False) -> Program:
        """The program; if `live`, without the rules that no start category leads to."""
        if live or self.erases:
            return self.runner(live=True).program
        return self.runner().program

    def runner(self, *, live: bool = False) -> Runner:
        """The engine for that program."""
        live |= self.erases
        if live not in self._runners:
            planned, limits = self._planner.program, self.tables.limits
            if live:
                program = without_erasure(planned)
            else:
                program = planned.copy() if self._may_grow else planned
            self._runners[live] = runner_for(program, self._engine, limits)
        return self._runners[live]

    def _plan(self) -> None:
        try:
            self._planner.update()
        # Such as Ctrl-C; resuming a half-done update would lose or repeat moves.
        except BaseException:
            self._planner, self._planned = Planner(self.tables), -1
            raise
        if self._planned != self._planner.program.size:
            self._planned, self._runners = self._planner.program.size, {}
