"""The derivations of a forest as a distribution: what is expected of one drawn by weight."""

import math

from abstractgrammar.engine.chart import ROOT, Chart
from abstractgrammar.errors import Error
from abstractgrammar.ordering import stable_text
from abstractgrammar.protocol import Completion
from abstractgrammar.semirings.builtin import COUNTING, LOG_INSIDE


def log_total(chart: Chart) -> float:
    """The log weight of all derivations, or an error if dividing by it makes no distribution."""
    total = chart.value(LOG_INSIDE)
    if math.isfinite(total):
        return total
    if total > 0:
        reason = "their summed weight diverges, since the cycles of rules weigh too much"
    else:
        reason = "each of them weighs 0" if chart.ways(ROOT) else "the input is rejected"
    raise Error(f"the derivations have no probabilities: {reason}")


def expected_uses(chart: Chart) -> list[tuple[Completion, float]]:
    """How often each rule and each weight of the input is used. Equal ones may be repeated."""
    total = log_total(chart)
    uses = chart.flow().uses
    return [(rule, math.exp(weight - total)) for rule, weight in uses if weight > -math.inf]


def expected_counts(chart: Chart) -> dict[Completion, float]:
    """See `Forest.expected_counts`."""
    of_grammar = set(map(id, chart.program.completions))
    counts: dict[Completion, float] = {}
    for rule, count in expected_uses(chart):
        if id(rule) in of_grammar:
            counts[rule] = counts.get(rule, 0.0) + count
    # The engine's own order depends on what was parsed before.
    return {rule: counts[rule] for rule in sorted(counts, key=stable_text)}


def entropy(chart: Chart) -> float:
    """The entropy in bits: the log of the total weight, less the expected log weight."""
    total, uses = log_total(chart), expected_uses(chart)
    if any(count == math.inf for _, count in uses):
        return math.inf
    expected = math.fsum(count * math.log(rule.weight) for rule, count in uses)
    bits = max(0.0, (total - expected) / math.log(2))
    # For a single derivation the difference is all rounding.
    return 0.0 if bits < 1e-3 and chart.value(COUNTING) == 1 else bits
