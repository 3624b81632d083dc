"""The packed forest as a networkx graph."""

from typing import TYPE_CHECKING, Any

from abstractgrammar.capabilities import Capabilities, capabilities_of
from abstractgrammar.engine.chart import ROOT, Chart, Node
from abstractgrammar.engine.program import GOAL, Edge, Kind
from abstractgrammar.errors import LimitError
from abstractgrammar.limits import check_time

if TYPE_CHECKING:
    import networkx as nx


def product_sum_graph(
    chart: Chart, grammar: object, most: int | None = None
) -> "nx.MultiDiGraph[int]":
    """See `Forest.to_networkx`. A picture gives the `most` nodes that it can show."""
    import networkx as nx

    graph: nx.MultiDiGraph[int] = nx.MultiDiGraph()
    if not chart.is_accepted():
        return graph
    graph.add_node(0, kind="root", label="")
    numbers, queue, offered = {ROOT: 0}, [ROOT], capabilities_of(grammar)
    for node in queue:
        check_time()
        for _, move, finish, tails in chart.ranked(node):
            if not tails and chart.kind(node) == Kind.WORD:
                continue
            step = len(graph)
            if most is not None and step > most:
                raise LimitError(
                    f"the packed forest has more than {most:,} nodes, too many for this format; "
                    "Forest.to_networkx() gives it whole"
                )
            graph.add_node(
                step, kind="product", label="", completion=chart.factor(node, move, finish)
            )
            graph.add_edge(numbers[node], step)
            for position, tail in enumerate(_skip_wrapper(chart, tail) for tail in tails):
                if tail not in numbers:
                    numbers[tail] = len(graph)
                    graph.add_node(numbers[tail], **_attributes(chart, tail, offered))
                    queue.append(tail)
                graph.add_edge(step, numbers[tail], position=position)
    return graph


def _skip_wrapper(chart: Chart, node: Node) -> Node:
    """An edge that only holds one child says nothing, and only one engine stores it."""
    while chart.kind(node) == Kind.EDGE:
        ways = chart.ways(node)
        if len(ways) > 1 or len(ways[0][2]) != 1:
            break
        (node,) = ways[0][2]
    return node


def _attributes(chart: Chart, node: Node, offered: Capabilities) -> dict[str, Any]:
    (label, ranges), meaning = chart.item(node), chart.meaning(node)
    if isinstance(meaning, Edge):
        return {"kind": "edge", "label": "goal" if label == GOAL else "", "ranges": ranges}
    kind = "word" if chart.kind(node) == Kind.WORD else "constituent"
    return {
        "kind": kind,
        "label": offered.show(meaning),
        "symbol": meaning,
        "ranges": ranges,
    }
