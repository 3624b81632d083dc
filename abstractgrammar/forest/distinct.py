"""The different values of a forest's derivations, such as their translations, best first.

Many derivations may share a value, even infinitely many, so listing derivations will not do. Each
node keeps each of its values once. One agenda orders all work by the cost of the best whole
derivation that it can be part of, after Pauls and Klein, "K-best A* parsing". So a value is first
met with its best cost, and only those that lead to the next answer are met at all.
"""

import heapq
import math
from collections.abc import Callable, Hashable, Iterator, Sequence
from itertools import count, product
from typing import Any, NamedTuple

from abstractgrammar.engine.chart import ROOT, Chart, Node, RankedWay
from abstractgrammar.inputs.scores import log
from abstractgrammar.limits import Limits, afford, check_time
from abstractgrammar.semirings.builtin import LOG_VITERBI

# The value of a node, given the move and finish of a way to build it and the values of its tails.
Valuation = Callable[[Node, int, int, Sequence[Any]], Hashable]

_STEP_COST = 10  # in chart items
_DIGITS = 9  # costs that agree so far are tied
_VALUE, _WAY = 0, 1  # among ties values go first, so that an answer is finished before the next


class _Opened:
    """A node that the search has reached, with the cost and depth of its best context."""

    __slots__ = ("costs", "depth", "node", "outside", "unread", "uses")

    def __init__(self, node: Node, outside: float, depth: int, unread: Iterator[RankedWay]) -> None:
        self.node, self.outside, self.depth, self.unread = node, outside, depth, unread
        self.costs: dict[Hashable, float] = {}  # by value
        self.uses: list[tuple[_Use, int]] = []  # each with this node's place among its tails


class _Use(NamedTuple):
    head: _Opened
    move: int
    finish: int
    cost: float
    tails: list[_Opened]


def distinct_values(
    chart: Chart, value_of: Valuation, limits: Limits
) -> Iterator[tuple[Any, float]]:
    """Each value of the root with the log weight of its best derivation, which must be bounded."""
    return _Search(chart, value_of, limits).run() if chart.is_accepted() else iter(())


class _Search:
    def __init__(self, chart: Chart, value_of: Valuation, limits: Limits) -> None:
        self._chart, self._value_of, self._limits = chart, value_of, limits
        self._opened: dict[Node, _Opened] = {}
        self._agenda: list[tuple[float, int, int, int, _Opened, Any]] = []
        self._arrivals = count()

    def run(self) -> Iterator[tuple[Any, float]]:
        root = self._open(ROOT, 0.0, 0)
        while self._agenda:
            check_time()
            _, kind, rank, _, head, entry = heapq.heappop(self._agenda)
            if kind == _WAY:
                self._queue_way(head, rank + 1)
                self._take_way(head, entry)
            elif (value := entry[0]) not in head.costs:
                head.costs[value] = entry[1]
                if head is root:
                    yield value, 0.0 - entry[1]
                for use, place in head.uses:
                    choices: list[Any] = [tail.costs.items() for tail in use.tails]
                    choices[place] = [entry]
                    self._combine(use, choices)

    def _open(self, node: Node, outside: float, depth: int) -> _Opened:
        if node not in self._opened:
            self._opened[node] = _Opened(node, outside, depth, self._chart.ranked(node))
            self._queue_way(self._opened[node], 0)
        return self._opened[node]

    def _queue_way(self, head: _Opened, rank: int) -> None:
        if way := next(head.unread, None):
            self._push(head, way[0], _WAY, rank, way)

    def _take_way(self, head: _Opened, way: RankedWay) -> None:
        _, move, finish, tails = way
        made = self._chart.factor(head.node, move, finish)
        use = _Use(head, move, finish, -log(made.weight) if made else 0.0, [])
        bests = [-self._chart.value(LOG_VITERBI, tail) for tail in tails]
        for place, tail in enumerate(tails):
            outside = head.outside + use.cost + sum(bests[:place] + bests[place + 1 :])
            use.tails.append(opened := self._open(tail, outside, head.depth + 1))
            opened.uses.append((use, place))
        self._combine(use, [tail.costs.items() for tail in use.tails])

    def _combine(self, use: _Use, choices: list[Any]) -> None:
        head = use.head
        for chosen in product(*choices):
            value = self._value_of(head.node, use.move, use.finish, [each for each, _ in chosen])
            if value not in head.costs:
                cost = use.cost + sum(each for _, each in chosen)
                self._push(head, cost, _VALUE, head.depth, (value, cost))

    def _push(self, head: _Opened, cost: float, kind: int, rank: int, entry: Any) -> None:
        afford(self._limits, (arrival := next(self._arrivals)) * _STEP_COST, "different sentences")
        total = head.outside + cost
        priority = math.inf if math.isnan(total) else round(total, _DIGITS)
        heapq.heappush(self._agenda, (priority, kind, rank, arrival, head, entry))
