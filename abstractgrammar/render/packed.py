"""What a picture of a packed forest shows: its product-sum graph, less what says nothing."""

from typing import Any

import attrs

from abstractgrammar.errors import Error
from abstractgrammar.forest.graph import product_sum_graph
from abstractgrammar.forest.packed import Forest, chart_of
from abstractgrammar.render.characters import visible
from abstractgrammar.semirings.components import Numbering

SUM, PRODUCT = "⊕", "⊗"


@attrs.define
class Vertex:
    """A "word", a "product" of its successors, or their sum: a "constituent" or an "edge".

    Attributes:
        place: The middle of its first stretch of the input, if it has one.
    """

    kind: str
    label: str
    successors: list[int] = attrs.Factory(list)
    place: float | None = None


def vertices_of(forest: Forest, most: int) -> list[Vertex]:
    """The vertices, the top one first. A `LimitError` if the graph has over `most` nodes.

    An edge that is built in only one way dissolves into the product that uses it, so that a
    rule shows all of its children unless they are packed.
    """
    if not forest:
        raise Error("the input is rejected, so its forest is empty")
    graph = product_sum_graph(chart_of(forest), forest.grammar, most)

    def factors(product: int) -> list[int]:
        arcs = sorted(graph.out_edges(product, data=True), key=lambda arc: arc[2]["position"])
        return [tail for _, tail, _ in arcs]

    def dissolved(nodes: list[int]) -> list[int]:
        kept, stack = [], nodes[::-1]
        while stack:
            node = stack.pop()
            ways = list(graph[node])
            is_plain = len(ways) == 1 and graph.nodes[ways[0]]["completion"] is None
            if is_plain and graph.nodes[node]["kind"] != "constituent" and factors(ways[0]):
                stack += reversed(factors(ways[0]))
            else:
                kept.append(node)
        return kept

    numbers, vertices = Numbering(dissolved([0])), []
    for node in numbers.found:
        facts = graph.nodes[node]
        below = dissolved(factors(node)) if facts["kind"] == "product" else list(graph[node])
        kind = "edge" if facts["kind"] == "root" else facts["kind"]
        label = visible(_label(facts, len(below)))
        successors = [numbers[successor] for successor in below]
        vertices.append(Vertex(kind, label, successors, _place(facts.get("ranges"))))
    return vertices


def _place(ranges: Any) -> float | None:
    spans = [part for part in ranges if _is_span(part)] if isinstance(ranges, tuple) else []
    return sum(spans[0]) / 2 if spans else None


def _is_span(part: Any) -> bool:
    return isinstance(part, tuple) and len(part) == 2 and all(isinstance(end, int) for end in part)


def _label(facts: dict[str, Any], ways: int) -> str:
    if facts["kind"] == "product":
        rule = facts["completion"]
        name = rule.rule if rule and isinstance(rule.rule, str) else ""
        weight = f"{rule.weight:.4g}" if rule and rule.weight != 1 else ""
        return " ".join(filter(None, [PRODUCT, name, weight]))
    ranges = _ranges_text(facts["ranges"]) if facts.get("ranges") else ""
    return " ".join(filter(None, [SUM * (ways > 1), facts["label"], ranges]))


def _ranges_text(ranges: Any) -> str:
    def text(part: Any) -> str:
        if part is None:
            return "ε"
        if not isinstance(part, tuple):
            return str(part)  # another algebra's
        return "{}–{}".format(*part) if _is_span(part) else ", ".join(map(text, part))

    return f"[{text(ranges)}]"
