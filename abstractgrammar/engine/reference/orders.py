"""The agenda orders that a trace can use. They change when an item is derived, but not whether."""

import math
from collections.abc import Callable
from typing import Literal, get_args

from typing_extensions import override

from abstractgrammar.algebra.ranges import spans
from abstractgrammar.engine.chart import Item
from abstractgrammar.engine.program import GOAL, Program
from abstractgrammar.engine.reference.agenda import Agenda
from abstractgrammar.engine.reference.deduction import Inference, InferenceRule

Order = Literal["first-in", "last-in", "width", "best-first"]
ORDERS: tuple[Order, ...] = get_args(Order)


def width(item: Item) -> int:
    """How many words an item covers."""
    return sum(span[1] - span[0] for span in spans(item.ranges) if span is not None)


class OrderedAgenda(Agenda):
    """An agenda in one of the `ORDERS`. Pass it each inference as it is made, with `notice`.

    Attributes:
        served: The items popped so far, in order.
        arrived: The number of items pushed so far.
    """

    def __init__(self, order: Order, program: Program) -> None:
        priorities: dict[Order, Callable[[Item], float]] = {
            "first-in": lambda _: 0,
            "last-in": lambda _: -self.arrived,
            "width": width,
            "best-first": lambda item: self._costs.get(item, math.inf),
        }
        super().__init__(priorities[order])
        self.served: list[Item] = []
        self.arrived = 0
        self._order, self._program = order, program
        self._waiting: set[Item] = set()
        self._costs: dict[Item, float] = {}  # of each item's best proof so far: its -log weight

    def __len__(self) -> int:
        return len(self._waiting)

    @override
    def push(self, item: Item) -> None:
        if item.label != GOAL:  # nothing follows from the goal
            self.arrived += 1
            self._waiting.add(item)
            super().push(item)

    @override
    def pop(self) -> Item:
        # An item that was moved up has left a stale entry behind.
        while (item := super().pop()) not in self._waiting:
            pass
        self._waiting.remove(item)
        self.served.append(item)
        return item

    def notice(self, inference: Inference) -> None:
        """In best-first order, move a waiting item up if this is its best proof so far."""
        item = inference.conclusion
        if self._order != "best-first" or item not in self._waiting:
            return
        cost = 0.0
        if inference.rule is not InferenceRule.PREDICT:
            cost = sum(self._costs.get(premise, math.inf) for premise in inference.premises)
        if inference.rule is InferenceRule.COMPLETE_EDGE:
            cost -= self._program.log_weights[inference.number]
        if cost < self._costs.get(item, math.inf):
            self._costs[item] = cost
            super().push(item)
