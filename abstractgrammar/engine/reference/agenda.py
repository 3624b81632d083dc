"""The agenda: items that are derived, but whose consequences are not yet drawn."""

import heapq
from collections.abc import Callable
from itertools import count

from abstractgrammar.engine.chart import Item


class Agenda:
    """A priority queue. Items of equal priority leave in the order in which they came."""

    def __init__(self, priority: Callable[[Item], float] = lambda _: 0) -> None:
        self._priority = priority
        self._heap: list[tuple[float, int, Item]] = []
        self._arrivals = count()

    def __len__(self) -> int:
        return len(self._heap)

    def push(self, item: Item) -> None:
        """Add an item."""
        heapq.heappush(self._heap, (self._priority(item), next(self._arrivals), item))

    def pop(self) -> Item:
        """Remove and return the item whose priority value is smallest."""
        return heapq.heappop(self._heap)[-1]
