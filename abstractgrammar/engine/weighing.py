"""Parses with new rule weights, without tabling the grammar again.

A program keeps its weights in one array, so new weights only need a copy of the runner with that
array replaced. Training and `Parser.with_log_weights` rely on this.
"""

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

    `numbering` maps each finish of a program to the number of its rule. A finish with no rule is
    mapped to `len(log_weights)`, and keeps its weight.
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
