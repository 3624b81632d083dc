"""The interface of an engine: a `Runner` runs one program on any input, and returns a chart."""

from abc import ABC, abstractmethod
from typing import TYPE_CHECKING, Literal

from abstractgrammar.engine.chart import Chart
from abstractgrammar.engine.program import Program
from abstractgrammar.inputs.automaton import Automaton, is_linear, span_scores_of, tagged_words

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

Estimate = Literal["astar", "knuth"]


class Runner(ABC):
    """A program, made ready for one engine. Threads may share it."""

    program: Program

    @abstractmethod
    def run(self, automaton: Automaton, *, prune: bool) -> Chart:
        """Fill a chart. If `prune` is set, the program must be complete for this input."""

    @abstractmethod
    def reweighted(self, log_weights: "ArrayLike") -> "Runner":
        """The same steps, with another log weight for each finish."""

    @abstractmethod
    def describe(self, automaton: Automaton) -> str:
        """Say in words which algorithm would parse this input, and why."""

    @abstractmethod
    def _search(self, automaton: Automaton, estimate: Estimate, beam: int) -> tuple[Chart, bool]:
        """`search`, for an input on which best-first search is exact."""

    def search(self, automaton: Automaton, estimate: Estimate, beam: int) -> tuple[Chart, bool]:
        """Search best first. Return a chart with the best derivations, and whether it was pruned.

        A `beam` of 0 means no pruning. The search is exact only on an input without branches, in
        the tuple algebra, and with no weight above 1. In any other case the whole chart is filled.
        """
        program, scores = self.program, span_scores_of(automaton)
        lightest, heaviest = program.kept(_extreme_log_weights)
        heaviest = heaviest if scores is None else max(heaviest, scores.table.max())
        is_unsafe = not is_linear(automaton) or program.uses_other_algebra or heaviest > 0
        all_are_best = lightest == 0 and scores is None and not tagged_words(automaton)
        if is_unsafe or (all_are_best and not beam):
            return self.run(automaton, prune=True), False
        return self._search(automaton, estimate, beam)


def _extreme_log_weights(program: Program) -> tuple[float, float]:
    return min(program.log_weights, default=0), max(program.log_weights, default=0)
