"""A packed forest as SVG, drawn in layers (Sugiyama et al.), so that it needs no Graphviz."""

from collections.abc import Iterator
from itertools import accumulate, pairwise

import attrs

from abstractgrammar.render.canvas import (
    ARROW_COLOUR,
    FAINT_COLOUR,
    WORD_COLOUR,
    path_element,
    svg_document,
    text_element,
    text_width,
)
from abstractgrammar.render.characters import escape_html
from abstractgrammar.render.packed import SUM, Vertex

_SIZE, _HEIGHT, _ROW, _GAP = 13, 22, 46, 12  # in pixels
_BOW = 14  # keeps an arc that leads back apart from one that leads down
_SWEEPS = 8


@attrs.define(eq=False, repr=False)
class _Spot:
    """A vertex, or a place where a long arc passes through a layer."""

    layer: int
    width: int = 0
    x: float = 0
    above: list["_Spot"] = attrs.Factory(list)
    below: list["_Spot"] = attrs.Factory(list)


def forest_svg(vertices: list[Vertex]) -> str:
    """An `<svg>` element. Arcs lead down, but for the dashed ones, which close a cycle."""
    order, depths = _layers(vertices)
    spots = [
        _Spot(depth, text_width(vertex.label, _SIZE) + 12)
        for vertex, depth in zip(vertices, depths, strict=True)
    ]
    layers: list[list[_Spot]] = [[] for _ in range(max(depths) + 1)]
    downward: list[list[_Spot]] = []
    upward: list[list[_Spot]] = []
    for number in order:
        layers[depths[number]].append(spots[number])
        for successor in vertices[number].successors:
            top, bottom = sorted((spots[number], spots[successor]), key=lambda spot: spot.layer)
            route = [top, *map(_Spot, range(top.layer + 1, bottom.layer)), bottom]
            for passing in route[1:-1]:
                layers[passing.layer].append(passing)
            for upper, lower in pairwise(route):
                upper.below.append(lower)
                lower.above.append(upper)
            (downward if top is spots[number] else upward).append(route)
    width = _place(layers)
    elements = [path_element(map(_curve, downward), FAINT_COLOUR)]
    if upward:
        elements.append(
            path_element((_curve(route, _BOW) for route in upward), ARROW_COLOUR, "4 3")
        )
    for vertex, spot in zip(vertices, spots, strict=True):
        elements += _shapes(vertex, spot)
    height = (len(layers) - 1) * _ROW + _HEIGHT
    return svg_document(width, height, f"packed forest of {vertices[0].label}", elements)


def _layers(vertices: list[Vertex]) -> tuple[list[int], list[int]]:
    """The vertices depth first, and for each the longest path to it that closes no cycle."""
    import networkx as nx

    graph: nx.DiGraph[int] = nx.DiGraph()
    graph.add_edges_from((i, j) for i, vertex in enumerate(vertices) for j in vertex.successors)
    finished = {number: i for i, number in enumerate(nx.dfs_postorder_nodes(graph, 0))}
    depths = [0] * len(vertices)
    for number in reversed(finished):
        for successor in vertices[number].successors:
            if finished[successor] < finished[number]:
                depths[successor] = max(depths[successor], depths[number] + 1)
    return list(nx.dfs_preorder_nodes(graph, 0)), depths


def _place(layers: list[list[_Spot]]) -> int:
    """Pull each spot towards its neighbours, sweeping down and up. Gives the width."""
    for layer in layers:
        _spread(layer, dict.fromkeys(layer, 0.0))
    for sweep in range(_SWEEPS):
        for layer in layers[::-1] if sweep % 2 else layers:
            wishes = {}
            for spot in layer:
                near = spot.below if sweep % 2 else spot.above
                wishes[spot] = sum(other.x for other in near) / len(near) if near else spot.x
            _spread(layer, wishes)
    spots = [spot for layer in layers for spot in layer]
    left = min(spot.x - spot.width / 2 for spot in spots)
    for spot in spots:
        spot.x -= left
    return round(max(spot.x + spot.width / 2 for spot in spots))


def _spread(layer: list[_Spot], wishes: dict[_Spot, float]) -> None:
    """Put the spots as near to where they wish to be as they can get without touching."""
    from scipy.optimize import isotonic_regression

    layer.sort(key=lambda spot: round(wishes[spot], 3))
    packed = [0, *accumulate((a.width + b.width) / 2 + _GAP for a, b in pairwise(layer))]
    slack = isotonic_regression([wishes[s] - x for s, x in zip(layer, packed, strict=True)]).x
    for spot, x, shift in zip(layer, packed, slack, strict=True):
        spot.x = x + float(shift)


def _curve(route: list[_Spot], bow: int = 0) -> str:
    steps = [f"M{route[0].x:.0f} {route[0].layer * _ROW}"]
    for upper, lower in pairwise(route):
        start, end = upper.layer * _ROW + _HEIGHT, lower.layer * _ROW
        steps.append(f"m0 {_HEIGHT}" if upper.width else f"V{start}")
        bend = (end - start) // 3
        steps.append(
            f"C{upper.x + bow:.0f} {start + bend} {lower.x + bow:.0f} {end - bend} "
            f"{lower.x:.0f} {end}"
        )
    return "".join(steps)


def _shapes(vertex: Vertex, spot: _Spot) -> Iterator[str]:
    top = spot.layer * _ROW
    if vertex.kind in ("constituent", "edge"):
        is_packed = vertex.label.startswith(SUM) and len(vertex.successors) > 1
        dashes = ' stroke-dasharray="3 2"' if vertex.kind == "edge" else ""
        yield (
            f'<rect x="{spot.x - spot.width / 2:.0f}" y="{top}" width="{spot.width}" '
            f'height="{_HEIGHT}" rx="6" fill="none" stroke="currentColor" '
            f'stroke-width="{2.2 if is_packed else 1}"{dashes}/>'
        )
    colour = WORD_COLOUR if vertex.kind == "word" else ""
    yield text_element(
        spot.x, top + _SIZE + 3, escape_html(vertex.label), colour=colour, size=_SIZE
    )
