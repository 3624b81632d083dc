"""Other weights for the same rules: a new array beside each program that the tables give."""

from collections.abc import Callable
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import NDArray

from abstractgrammar.engine.program import Program
from abstractgrammar.engine.runner import Runner

Numbering = Callable[[Program], NDArray[np.intp]]


class Weighing:
    """A log weight for each numbered rule; -inf forbids it.

    `numbering` gives the rule of each finish, and one past the last for a finish that has none.
    Such a finish keeps its weight.
    """

    def __init__(self, log_weights: NDArray[np.float64], numbering: Numbering) -> None:
        self._log_weights, self._numbering = log_weights, numbering
        self._runners: WeakKeyDictionary[Runner, Runner] = WeakKeyDictionary()

    def of(self, runner: Runner) -> Runner:
        """The same engine with these weights."""
        if (twin := self._runners.get(runner)) is None:
            rules = runner.program.kept(self._numbering)
            is_numbered = rules < len(self._log_weights)
            log_weights = np.array(runner.program.log_weights)
            log_weights[is_numbered] = self._log_weights[rules[is_numbered]]
            twin = self._runners[runner] = runner.reweighted(log_weights)
        return twin

    def __reduce__(self) -> tuple[Any, ...]:
        return Weighing, (self._log_weights, self._numbering)
