"""What one sentence adds to a round. These functions run on the workers."""

import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from abstractgrammar.corpus.frequencies import Entry
from abstractgrammar.engine.chart import Chart
from abstractgrammar.engine.program import Program
from abstractgrammar.engine.weighing import Weighing
from abstractgrammar.forest.expectations import log_total
from abstractgrammar.inputs.automaton import unweighted
from abstractgrammar.inputs.unknown_words import read_input
from abstractgrammar.prepared.grammar import Prepared, as_automaton
from abstractgrammar.semirings.builtin import COUNTING, LOG_INSIDE
from abstractgrammar.training.model import Vector


class Weighings(NamedTuple):
    """The numbered grammar, whose tables all rounds share, and the weights of one round.

    Only variational Bayes scores with other weights than it counts.
    """

    numbered: Prepared
    counting: Weighing
    scoring: Weighing | None = None


class Expectation(NamedTuple):
    """A sentence's log weight under each weighing, and the expected uses of rules by number."""

    log_inside: float
    log_probability: float
    rules: NDArray[np.intp]
    counts: Vector


def weighing(log_weights: Vector) -> Weighing:
    """A log weight for each rule of the numbered grammar."""
    return Weighing(log_weights, _rules_of_finishes)


def expect(weighings: Weighings, entry: Entry) -> Expectation | None:
    """The E step for one sentence; None if it has no derivation of positive weight."""
    automaton = read_input(weighings.numbered.capabilities, as_automaton(entry.sentence))
    runner = weighings.numbered.runner(automaton)
    chart = weighings.counting.of(runner).run(automaton, prune=True)
    score = inside = chart.value(LOG_INSIDE)
    if inside == -math.inf:
        return None
    if weighings.scoring:
        score = weighings.scoring.of(runner).run(automaton, prune=True).value(LOG_INSIDE)
    return Expectation(inside, score, *_uses(chart, runner.program.kept(_rules_of_finishes)))


def count_uses(numbered: Prepared, entry: Entry) -> dict[int, int] | float | None:
    """Each rule's uses in all derivations together; inf if those have no end, None if none."""
    chart = numbered.chart(unweighted(as_automaton(entry.sentence)))
    derivations = chart.value(COUNTING)
    if not derivations or derivations == math.inf:
        return derivations or None
    # All derivations weigh 1, so the expected use is the mean. Their number may pass any float.
    rules, means = _uses(chart, chart.program.kept(_rules_of_finishes))
    uses = zip(rules.tolist(), means.tolist(), strict=True)
    return {rule: round(Fraction(mean) * derivations) for rule, mean in uses}


def _rules_of_finishes(program: Program) -> NDArray[np.intp]:
    return np.array([completion.rule for completion in program.completions], dtype=np.intp)


def _uses(chart: Chart, rules: NDArray[np.intp]) -> tuple[NDArray[np.intp], Vector]:
    """The rules that are used, and how often."""
    log_total(chart)
    uses = np.bincount(rules, chart.finish_marginals()).astype(np.float64)
    used = np.flatnonzero(uses)
    return used, uses[used]
