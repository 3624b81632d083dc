"""What a forest's answers cost, in chart items, so that a runaway one is refused at once."""

from abstractgrammar.engine.chart import Chart
from abstractgrammar.engine.workload import SHORT, SPLITS_PER_ITEM, measure
from abstractgrammar.forest.kbest import PART_COST
from abstractgrammar.limits import Limits, afford
from abstractgrammar.semirings.builtin import COUNTING, BuiltIn, Counting

# A tree has at least three parts of its own: root, goal and top constituent.
TREE_COST, _SAMPLED_WORD_COST = 3 * PART_COST, 4


def afford_value(chart: Chart, limits: Limits, semiring: object) -> None:
    """Raise if a long sentence would take too many passes, or a slow one, in this semiring."""
    length = len(chart.automaton.words or ())
    is_quick = isinstance(semiring, BuiltIn) and not isinstance(semiring, Counting)
    if length <= SHORT or is_quick or not chart.is_accepted():
        return
    splits = measure(chart, length).splits
    if isinstance(semiring, Counting):
        items = chart.further_counting_passes() * splits / SPLITS_PER_ITEM
        afford(limits, items, "the exact count of so many derivations")
    else:
        afford(limits, splits, "scoring so long a sentence in Python")


def afford_trees(chart: Chart, limits: Limits, k: int, cost: float = TREE_COST) -> None:
    """Raise if the `k` best trees, or all if there are fewer, pass the limit at this cost each."""
    if (int(k) - 1) * cost > limits.chart_items:
        afford_value(chart, limits, COUNTING)
        trees = int(min(k, chart.value(COUNTING)))
        afford(limits, (trees - 1) * cost, f"{trees:,} trees")


def afford_sample(chart: Chart, limits: Limits, n: int) -> None:
    """Raise if `n` random trees have too many words."""
    items = (int(n) - 1) * chart.automaton.size * _SAMPLED_WORD_COST
    afford(limits, items, f"a sample of {n:,} trees")
