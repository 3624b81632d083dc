"""Estimates the work of parsing a long sentence, so that a hopeless parse can be refused early.

A dense chart takes cubic time but only quadratic space, so the limit on its size does not bound the
time. Work is counted in *splits*: pairs of adjacent items that some rule combines. A few stretches
of the sentence are parsed, and their splits are extrapolated to the full length. No clock is read,
so the decision is the same in every run.
"""

from collections.abc import Callable, Iterable, Sequence
from itertools import product
from typing import NamedTuple

from abstractgrammar.engine.chart import Chart, Item, Node
from abstractgrammar.inputs.automaton import Automaton
from abstractgrammar.inputs.words import Word
from abstractgrammar.limits import Limits, afford, check_time

SHORT = 256  # a sentence of up to this many words is never refused for its splits
SPLITS_PER_ITEM = 200  # this many splits take the kernels as long as storing one item
_PARSED_SPLITS_PER_ITEM = 3 * SPLITS_PER_ITEM  # parsing may cost more than a query on its chart
_STRETCHES, _PART, _WIDEST = 3, 8, 750  # each is an eighth of the sentence, up to this width
_INSETS = (1, 2, 3)  # trimmed off a stretch's ends, since phrases may start only every few words


class Workload(NamedTuple):
    """Estimates of a chart's number of splits, and of its spans that hold an item."""

    splits: float
    spans: float


def estimate_work(parse: Callable[[Automaton], Chart], words: Sequence[Word]) -> Workload:
    """The work for a long sentence, from parsing some stretches of it."""
    width, starts = _stretches(len(words))
    charts = (parse(Automaton.sentence(words[start : start + width])) for start in starts)
    return _extrapolate(((chart, 0) for chart in charts), width, len(words))


def measure(chart: Chart, length: int) -> Workload:
    """The work for a long sentence, from sampling its finished chart."""
    width, starts = _stretches(length)
    return _extrapolate(((chart, start) for start in starts), width, length)


def afford_chart(
    parse: Callable[[Automaton], Chart], words: Sequence[Word], moves: int, limits: Limits
) -> None:
    """Raise if filling the chart of a sentence with this many moves would take too long."""
    length = len(words)
    if length > SHORT and moves * length**3 / 6 > _PARSED_SPLITS_PER_ITEM * limits.chart_items:
        items = estimate_work(parse, words).splits / _PARSED_SPLITS_PER_ITEM
        afford(limits, items, f"{length:,} words that combine in so many ways")


def _stretches(length: int) -> tuple[int, list[int]]:
    width = min(length // _PART, _WIDEST)
    return width, [(length - width) * (2 * i + 1) // (2 * _STRETCHES) for i in range(_STRETCHES)]


def _extrapolate(stretches: Iterable[tuple[Chart, int]], width: int, length: int) -> Workload:
    """Assume that all spans are like the sampled ones, with splits in proportion to their width."""
    shares, filled = [], 0
    for chart, start in stretches:
        labels = [label for label in chart.labels() if chart.program.dimensions[label] == 1]
        for left, right in product(_INSETS, repeat=2):
            nodes = _nodes_over(chart, labels, (start + left, start + width - right))
            splits = {tails for node in nodes for *_, tails in chart.ways(node) if len(tails) == 2}
            shares.append(len(splits) / (width - left - right))
            filled += bool(nodes)
    samples = len(shares)
    return Workload(sum(shares) / samples * length**3 / 6, filled / samples * length**2 / 2)


def _nodes_over(chart: Chart, labels: list[int], span: tuple[int, int]) -> list[Node]:
    check_time()
    found = (chart.find(Item(label, (span,))) for label in labels)
    return [node for node in found if node is not None]
