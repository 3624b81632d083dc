"""How much work a long sentence will be, foreseen from a few of its stretches.

A dense chart takes cubic time in only square space, so its size gives no warning. The work is
counted in *splits*: pairs of neighbouring items that some rule joins. No clock is read, so a
refusal is the same in every run.
"""

from collections.abc import Callable, Iterable, Sequence
from itertools import product
from typing import NamedTuple

from abstractgrammar.engine.chart import Chart, Item, Node
from abstractgrammar.inputs.automaton import Automaton
from abstractgrammar.inputs.words import Word
from abstractgrammar.limits import Limits, afford, check_time

SHORT = 256  # so few words are never refused for their splits
SPLITS_PER_ITEM = 200  # which take the kernels as long as storing one item does
_PARSED_SPLITS_PER_ITEM = 3 * SPLITS_PER_ITEM  # a parse is granted more than a question about it
_STRETCHES, _PART, _WIDEST = 3, 8, 750  # each is an eighth of the sentence, up to this width
_INSETS = (1, 2, 3)  # from its ends, since phrases may fit only every second or third place


class Workload(NamedTuple):
    """About how many splits a chart has, and how many spans that hold an item."""

    splits: float
    spans: float


def foresee(parse: Callable[[Automaton], Chart], words: Sequence[Word]) -> Workload:
    """The work for a long sentence, from parsing some stretches of it."""
    width, starts = _stretches(len(words))
    charts = (parse(Automaton.sentence(words[start : start + width])) for start in starts)
    return _extrapolate(((chart, 0) for chart in charts), width, len(words))


def measure(chart: Chart, length: int) -> Workload:
    """The same, from the finished chart of a long sentence."""
    width, starts = _stretches(length)
    return _extrapolate(((chart, start) for start in starts), width, length)


def afford_chart(
    parse: Callable[[Automaton], Chart], words: Sequence[Word], moves: int, limits: Limits
) -> None:
    """Raise if filling the chart of a sentence by so many moves would take too long."""
    length = len(words)
    if length > SHORT and moves * length**3 / 6 > _PARSED_SPLITS_PER_ITEM * limits.chart_items:
        items = foresee(parse, words).splits / _PARSED_SPLITS_PER_ITEM
        afford(limits, items, f"{length:,} words that combine in so many ways")


def _stretches(length: int) -> tuple[int, list[int]]:
    width = min(length // _PART, _WIDEST)
    return width, [(length - width) * (2 * i + 1) // (2 * _STRETCHES) for i in range(_STRETCHES)]


def _extrapolate(stretches: Iterable[tuple[Chart, int]], width: int, length: int) -> Workload:
    """Take every span to be like the widest of the stretches, with splits in step with width."""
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
