"""The reference engine as a `Runner`: chooses the kind of deduction for an input, and runs it.

A sentence gets the pruning of `anchors`. With operations outside the tuple algebra, the bit-vector
chart of `spans` is used where it applies, and `sharing` prepares inputs that have several paths.
"""

from collections import deque
from typing import TYPE_CHECKING

from typing_extensions import override

from abstractgrammar.algebra.guesses import warn_of_guess
from abstractgrammar.engine.chart import Chart
from abstractgrammar.engine.program import Program
from abstractgrammar.engine.reference.anchors import AnchoredDeduction, free_sides
from abstractgrammar.engine.reference.deduction import Deduction
from abstractgrammar.engine.reference.index import StepIndex
from abstractgrammar.engine.reference.proofs import ProofChart
from abstractgrammar.engine.reference.sharing import (
    as_tree,
    known_to_share,
    seen_to_share,
    silent_on_overlap,
)
from abstractgrammar.engine.reference.spans import SpanChart, fits_spans
from abstractgrammar.engine.runner import Estimate, Runner
from abstractgrammar.inputs.automaton import Automaton, is_linear
from abstractgrammar.limits import Limits

if TYPE_CHECKING:
    from numpy.typing import ArrayLike


class ReferenceProgram(Runner):
    """A program, ready for deduction."""

    def __init__(self, program: Program, limits: Limits) -> None:
        self.program, self._limits = program, limits
        self.steps = StepIndex(program)
        self._free_sides = set() if program.uses_other_algebra else free_sides(program)

    @override
    def reweighted(self, log_weights: "ArrayLike") -> "ReferenceProgram":
        return ReferenceProgram(self.program.with_log_weights(log_weights), self._limits)

    @override
    def run(self, automaton: Automaton, *, prune: bool) -> Chart:
        if self.program.uses_other_algebra:
            if prune and fits_spans(self.program, automaton):
                return SpanChart(self.steps, automaton, self._limits)
            return ProofChart(self._in_other_algebra(automaton))
        deduction = Deduction(self.steps, automaton, self._limits)
        if prune and is_linear(automaton):
            deduction = AnchoredDeduction(self.steps, automaton, self._limits, self._free_sides)
        deque(deduction.run(), maxlen=0)
        return ProofChart(deduction)

    def _in_other_algebra(self, automaton: Automaton) -> Deduction:
        if automaton.words is not None:
            return self._finished(automaton)
        if not (sharing := self.program.kept(known_to_share)):
            deduction, silent = self._finished(automaton), silent_on_overlap(self.program)
            if not (silent and (sharing := seen_to_share(deduction))):
                guess = "children share no words, as an input with several paths needs"
                warn_of_guess(silent, guess, "add the member overlap = 'never' if that is so")
                return deduction
        return self._finished(as_tree(automaton, sharing, self._limits))

    def _finished(self, automaton: Automaton) -> Deduction:
        deduction = Deduction(self.steps, automaton, self._limits)
        deque(deduction.run(), maxlen=0)
        return deduction

    @override
    def describe(self, automaton: Automaton) -> str:
        if self.program.uses_other_algebra:
            if fits_spans(self.program, automaton):
                return "the Python engine with spans as bits, since children overlap fully"
            return "the Python engine, since the kernels know only operations on tuples"
        return "the Python engine, since it was asked for or the kernels are not installed"

    @override
    def _search(self, automaton: Automaton, estimate: Estimate, beam: int) -> tuple[Chart, bool]:
        from abstractgrammar.engine.estimates import bound_for
        from abstractgrammar.engine.reference.best_first import BestFirstDeduction

        bound = bound_for(estimate, self.program, automaton)
        return BestFirstDeduction(self.steps, automaton, self._limits, bound).search(beam)
