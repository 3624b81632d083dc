"""Presents the proofs of a finished deduction as a `Chart`, the hypergraph that a forest reads.

Each inference becomes a hyperedge, except that completing an edge is merged with the inference that
built the edge.
"""

from collections.abc import Iterable
from typing import cast

from typing_extensions import override

from abstractgrammar.engine.chart import ARC, Chart, Item, Node, Way
from abstractgrammar.engine.program import NONE, Kind
from abstractgrammar.engine.reference.deduction import Deduction, InferenceRule


class ProofChart(Chart):
    """The chart of a finished deduction. A node is the item itself."""

    def __init__(self, deduction: Deduction) -> None:
        super().__init__(deduction.steps.program, deduction.automaton)
        self._proofs = deduction.proofs

    def __len__(self) -> int:
        return len(self._proofs)

    @override
    def find(self, item: Item) -> Node | None:
        return item if item in self._proofs else None

    @override
    def item(self, node: Node) -> Item:
        return cast(Item, node)

    @override
    def nodes(self) -> Iterable[Node]:
        return self._proofs

    @override
    def _ways(self, node: Node) -> list[Way]:
        item = self.item(node)
        is_read = self.program.kinds[item.label] == Kind.WORD and item.ranges
        ways: list[Way] = []
        for rule, premises, _, number in self._proofs[item]:
            if rule is InferenceRule.COMPLETE_EDGE:
                ways += [(last.number, number, last.premises) for last in self._proofs[premises[0]]]
            else:
                ways.append((ARC, number, ()) if is_read else (number, NONE, premises))
        return ways
