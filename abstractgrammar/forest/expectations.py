"""The derivations of a forest as a distribution: what is expected of one drawn by weight."""

import math
from collections.abc import Callable, Container, Iterator
from functools import cache

from abstractgrammar.engine.chart import ROOT, Chart
from abstractgrammar.engine.program import Program
from abstractgrammar.errors import Error
from abstractgrammar.inputs.automaton import span_scores_of
from abstractgrammar.inputs.scores import log
from abstractgrammar.protocol import Category, Completion
from abstractgrammar.semirings.builtin import COUNTING, LOG_INSIDE
from abstractgrammar.support.ordering import stable_text


def log_total(chart: Chart) -> float:
    """The log weight of all derivations, or an error if dividing by it makes no distribution."""
    total = chart.value(LOG_INSIDE)
    if math.isfinite(total):
        return total
    if total > 0:
        reason = "their summed weight diverges, since the cycles of rules weigh too much"
    else:
        reason = "each of them weighs 0" if chart.is_accepted() else "the input is rejected"
    raise Error(f"the derivations have no probabilities: {reason}")


def is_rejected(chart: Chart) -> bool:
    """Whether there is no derivation. Raises if there are some, but they make no distribution."""
    if chart.value(LOG_INSIDE) == -math.inf and not chart.is_accepted():
        return True
    log_total(chart)
    return False


def expected_counts(chart: Chart, dissolved: Container[Category]) -> dict[Completion, float]:
    """See `Forest.expected_counts`."""
    if is_rejected(chart):
        return {}
    uses, completions = dict(zip(*chart.flow().finishes, strict=True)), chart.program.completions
    # The engine's own order depends on what was parsed before.
    order = sorted(uses, key=chart.program.kept(_finish_texts))
    if dissolved:
        order = [finish for finish in order if completions[finish].category not in dissolved]
    rules = [completions[finish] for finish in order]
    counts = dict(zip(rules, map(uses.__getitem__, order), strict=True))
    if len(counts) < len(rules):  # several finishes have one completion
        counts = dict.fromkeys(counts, 0.0)
        for rule, finish in zip(rules, order, strict=True):
            counts[rule] += uses[finish]
    return counts


def _finish_texts(program: Program) -> Callable[[int], str]:
    completions = program.completions
    return cache(lambda finish: stable_text(completions[finish]))


def entropy(chart: Chart) -> float:
    """The entropy in bits: the log of the total weight, less the expected log weight."""
    total = log_total(chart)
    uses = list(_expected_log_weights(chart, total))
    if any(count == math.inf for count, _ in uses):
        return math.inf
    expected = math.fsum(count * log_weight for count, log_weight in uses)
    bits = max(0.0, (total - expected) / math.log(2))
    # For a single derivation the difference is all rounding.
    return 0.0 if bits < 1e-3 and chart.value(COUNTING) == 1 else bits


def _expected_log_weights(chart: Chart, total: float) -> Iterator[tuple[float, float]]:
    """How often each rule, arc, final state and span is expected to be used, and its log weight."""
    flow, automaton = chart.flow(), chart.automaton
    log_weights = map(chart.program.log_weights.__getitem__, flow.finishes.numbers)
    yield from zip(flow.finishes.uses, log_weights, strict=True)
    for arc, count in zip(*flow.arcs, strict=True):
        yield count, log(automaton.arcs[arc].weight)
    if scores := span_scores_of(automaton):
        for key, row in zip(scores.keys, scores.table, strict=False):  # brackets add 0
            counts = chart.span_marginals(key)
            yield from zip(counts[counts > 0].tolist(), row[counts > 0].tolist(), strict=True)
    for _, final, (goal,) in chart.ways(ROOT):
        if (weight := log(automaton.finals[final])) > -math.inf:
            yield math.exp(weight + chart.value(LOG_INSIDE, goal) - total), weight
