"""A packed forest as SVG, drawn in layers (Sugiyama et al.), so that it needs no Graphviz.

All layers follow one order of the vertices, in which each product's children come as in its rule.
"""

import heapq
import math
from collections.abc import Iterator
from itertools import accumulate, pairwise

import attrs

from abstractgrammar.forest.packed import Forest
from abstractgrammar.render.canvas import (
    ARROW_COLOUR,
    FAINT_COLOUR,
    WORD_COLOUR,
    path_element,
    svg_document,
    text_element,
    text_width,
)
from abstractgrammar.render.packed import SUM, Vertex, vertices_of

_SIZE, _HEIGHT, _ROW, _GAP = 13, 22, 46, 12  # in pixels
_BOW = 14  # keeps an arc that leads back apart from one that leads down
_SWEEPS = 8


@attrs.define(eq=False, repr=False)
class _Spot:
    """A vertex, or a place where a long arc passes through a layer."""

    layer: int
    rank: tuple[float, ...]  # orders all spots from left to right
    width: int = 0
    x: float = 0
    above: list["_Spot"] = attrs.Factory(list)
    below: list["_Spot"] = attrs.Factory(list)
    elders: list["_Spot"] = attrs.Factory(list)  # sisters that must stand further left


def forest_svg(forest: Forest, most_nodes: int = 5_000) -> str:
    """An `<svg>` element. Arcs lead down, but for the dashed ones, which close a cycle."""
    order, depths = _layers(vertices := vertices_of(forest, most_nodes))
    spots = [
        _Spot(depth, rank, text_width(vertex.label, _SIZE) + 12)
        for vertex, depth, rank in zip(vertices, depths, _ranks(vertices, order), strict=True)
    ]
    for elder, younger in _sisters(vertices):
        if spots[elder].rank < spots[younger].rank:
            spots[younger].elders.append(spots[elder])
    layers: list[list[_Spot]] = [[] for _ in range(max(depths) + 1)]
    downward: list[list[_Spot]] = []
    upward: list[list[_Spot]] = []
    for number in order:
        layers[depths[number]].append(spots[number])
        for successor in vertices[number].successors:
            top, bottom = sorted((spots[number], spots[successor]), key=lambda spot: spot.layer)
            rank = (*bottom.rank, *top.rank)
            route = [top, *(_Spot(at, rank) for at in range(top.layer + 1, bottom.layer)), bottom]
            for passing in route[1:-1]:
                layers[passing.layer].append(passing)
            for upper, lower in pairwise(route):
                upper.below.append(lower)
                lower.above.append(upper)
            (downward if top is spots[number] else upward).append(route)
    width = _place(layers)
    elements = [path_element(map(_curve, downward), FAINT_COLOUR)]
    if upward:
        curves = (_curve(route, _BOW) for route in upward)
        elements.append(path_element(curves, ARROW_COLOUR, "4 3"))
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


def _sisters(vertices: list[Vertex]) -> Iterator[tuple[int, int]]:
    for vertex in vertices:
        if vertex.kind == "product":
            yield from pairwise(dict.fromkeys(vertex.successors))


def _ranks(vertices: list[Vertex], order: list[int]) -> list[tuple[float, ...]]:
    """Sisters in their rule's order, and all else as in the input. A product stands by its sum.

    If some rule departs from the input's order, as movement does, all else is depth first.
    """
    places = [vertex.place for vertex in vertices]
    for number in order:
        for successor in vertices[number].successors:
            if places[successor] is None:
                places[successor] = places[number]
    own = ((vertices[a].place, vertices[b].place) for a, b in _sisters(vertices))
    if any(left is not None and right is not None and left > right for left, right in own):
        places = [None] * len(vertices)
    keys = {n: (places[n] or 0, i, n) for i, n in enumerate(order) if vertices[n].kind != "product"}
    younger: list[list[int]] = [[] for _ in vertices]
    waiting = [0] * len(vertices)
    for elder, sister in _sisters(vertices):
        younger[elder].append(sister)
        waiting[sister] += 1
    heap = sorted((bool(waiting[number]), *key) for number, key in keys.items())
    ranks: dict[int, tuple[float, ...]] = {}
    while heap:
        if (number := heapq.heappop(heap)[-1]) not in ranks:
            ranks[number] = (len(ranks),)
            for sister in younger[number]:
                waiting[sister] -= 1
                if not waiting[sister]:
                    heapq.heappush(heap, (False, *keys[sister]))
    for number in keys:
        for product in vertices[number].successors:
            split = [ranks[child][0] for child in vertices[product].successors[:1]]
            ranks[product] = (*ranks[number], *split, product)
    return [ranks[number] for number in range(len(vertices))]


def _place(layers: list[list[_Spot]]) -> int:
    """Pull each spot towards its neighbours, sweeping down and up. Gives the width."""
    for layer in layers:
        layer.sort(key=lambda spot: spot.rank)
        _spread(layer, dict.fromkeys(layer, 0.0))
    for sweep in range(_SWEEPS):
        for layer in layers[::-1] if sweep % 2 else layers:
            wishes = {}
            for spot in layer:
                near = spot.below if sweep % 2 else spot.above
                wishes[spot] = sum(other.x for other in near) / len(near) if near else spot.x
            _spread(layer, wishes)
    spots = sorted((spot for layer in layers for spot in layer), key=lambda spot: spot.rank)
    ends: dict[int, float] = {}
    for spot in spots:  # sisters may lie in different layers
        free = ends.get(spot.layer, -math.inf) + _GAP + spot.width / 2
        spot.x = max(spot.x, free, *(elder.x + 2 * _GAP for elder in spot.elders))
        ends[spot.layer] = spot.x + spot.width / 2
    left = min(spot.x - spot.width / 2 for spot in spots)
    for spot in spots:
        spot.x -= left
    return round(max(spot.x + spot.width / 2 for spot in spots))


def _spread(layer: list[_Spot], wishes: dict[_Spot, float]) -> None:
    """Put the spots as near to where they wish to be as they can get without touching."""
    from scipy.optimize import isotonic_regression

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
        controls = f"{upper.x + bow:.0f} {start + bend} {lower.x + bow:.0f} {end - bend}"
        steps.append(f"C{controls} {lower.x:.0f} {end}")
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
    yield text_element(spot.x, top + _SIZE + 3, vertex.label, colour=colour, size=_SIZE)
