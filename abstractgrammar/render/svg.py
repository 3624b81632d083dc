"""Trees as SVG, with crossing branches and arrows for movement."""

from bisect import bisect
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from abstractgrammar.forest.tree import Tree, shorten, style_of
from abstractgrammar.render.attachments import picture_boxes
from abstractgrammar.render.boxes import Box, movements
from abstractgrammar.render.canvas import (
    ARROW_COLOUR,
    FAINT_COLOUR,
    FONT_SIZE,
    SMALL_SIZE,
    colour_of,
    path_element,
    svg_document,
    text_element,
    text_width,
)
from abstractgrammar.render.characters import escape_html
from abstractgrammar.render.layout import Lanes, Layout, bar_of, lay_out, stack_rows
from abstractgrammar.render.links import link_elements
from abstractgrammar.render.matrices import matrix_size, matrix_svg

_GAP, _LINE, _BRANCH, _LANE = 16, 20, 24, 11  # in pixels


def tree_svg(tree: Tree) -> str:
    """An `<svg>` element for a file or a page. As a rule, the words stand as in the sentence."""
    layout = lay_out(picture_boxes(tree), _width, by_position=style_of(tree) != "uncrossed")
    tops = stack_rows(layout, _height, _BRANCH)
    branches = _square_branches(layout) if layout.is_crossing else slanted_branches(layout)
    arrows, lowest = _arrows(layout)
    height = max(tops[-1] - _BRANCH, lowest)
    elements = [
        path_element(branches),
        *arrows,
        *link_elements(layout.boxes, _width),
        *map(_label, layout.boxes),
    ]
    if dashed := list(slanted_branches(layout, dashed=True)):
        elements.insert(0, path_element(dashed, dashes="4 3"))
    return svg_document(layout.width, height, shorten(tree.bracket()), elements)


def _width(box: Box) -> int:
    small = ("" if box.index is None else str(box.index)) + (f" {box.note}" if box.note else "")
    label = matrix_size(box.matrix).width if box.matrix else text_width(box.label)
    return label + text_width(small, SMALL_SIZE) + _GAP


def _height(box: Box) -> int:
    return matrix_size(box.matrix).height if box.matrix else _LINE


def _label(box: Box) -> str:
    markup, drop, baseline = "", 0, box.top + FONT_SIZE
    if box.index is not None:
        drop = 3
        markup += f'<tspan dy="{drop}" font-size="{SMALL_SIZE - 1}">{box.index}</tspan>'
    if box.note:
        markup += (
            f'<tspan dy="{-drop}" font-size="{SMALL_SIZE}" fill="{FAINT_COLOUR}"> '
            f"{escape_html(box.note)}</tspan>"
        )
    if box.matrix:
        half = (_width(box) - _GAP) // 2
        beside = box.x + matrix_size(box.matrix).width // 2
        rest = text_element(beside, baseline, "", markup=markup) if markup else ""
        return matrix_svg(box.matrix, box.x - half, box.top) + rest
    return text_element(box.x, baseline, box.label, colour=colour_of(box), markup=markup)


def slanted_branches(layout: Layout, *, dashed: bool = False) -> Iterator[str]:
    """A straight line from each node to each of its children: the solid ones, or the dashed."""
    for box in layout.boxes:
        children = (child for child in box.children if child.is_dashed == dashed)
        yield from (f"M{box.x} {box.bottom}L{child.x} {child.top}" for child in children)


def _square_branches(layout: Layout) -> Iterator[str]:
    """Level bars and upright lines. A dot marks each joint, so that no crossing looks like one."""
    for box in layout.boxes:
        if box.children:
            (left, right), y = bar_of(box), box.bottom + _BRANCH // 2
            yield f"M{box.x} {box.bottom}V{y}M{left} {y}H{right}"
            yield from (f"M{child.x} {y}V{child.top}" for child in box.children)
            joints = Counter([box.x, *(child.x for child in box.children)])
            for x, lines in joints.items():
                if lines + (x > left) + (x < right) > 2:
                    yield f"M{x - 2} {y}a2 2 0 1 0 4 0a2 2 0 1 0-4 0h4m-2-2v4"


class _Extent(NamedTuple):
    """The room that the leaves below a box take."""

    left: int
    right: int
    bottom: int


def _extents(layout: Layout) -> dict[Box, _Extent]:
    extents: dict[Box, _Extent] = {}
    for box in reversed(layout.boxes):
        if box.children:
            lefts, rights, bottoms = zip(*(extents[child] for child in box.children), strict=True)
            extents[box] = _Extent(min(lefts), max(rights), max(bottoms))
        else:
            half = (_width(box) - _GAP) // 2
            extents[box] = _Extent(box.x - half, box.x + half, box.bottom + 2)
    return extents


def _arrows(layout: Layout) -> tuple[list[str], int]:
    """Arrows that pass below the words, and how far down they reach."""
    steps = sorted(movements(layout.boxes), key=lambda step: abs(step[0].x - step[1].x))
    if not steps:
        return [], 0
    extents = _extents(layout)
    leaves = sorted(extents[box] for box in layout.boxes if not box.children)
    # At a stop on the way, an arrow leaves on the side that it heads for, and arrives opposite.
    sides = {source: 1 if extents[to].left > extents[source].left else -1 for source, to in steps}
    targets = {target for _, target in steps}
    lanes, lines, heads, lowest = Lanes(), [], [], 0
    for source, target in steps:
        start, end = extents[source], extents[target]
        sign = sides[source]
        x0 = (start.left + start.right) // 2 + 4 * sign * (source in targets)
        x1 = (end.left + end.right) // 2 - 4 * sides.get(target, 0)
        left, right = sorted((x0, x1))
        passed = leaves[bisect(leaves, (left,)) : bisect(leaves, (right,))]
        floor = max(each.bottom for each in (start, end, *passed))
        y, turn = _LANE * lanes.take(left - 2, right + 2, floor // _LANE + 2), 8 * sign
        lines.append(f"M{x0} {start.bottom}V{y - 8}q0 8 {turn} 8H{x1 - turn}q{turn} 0 {turn}-8")
        lines.append(f"V{end.bottom + 8}")
        heads.append(f"M{x1} {end.bottom + 1}l4 8h-8z")
        if end != leaves[bisect(leaves, (end.left,))]:  # a line under all that has moved
            heads.append(f"M{end.left} {end.bottom}H{end.right}v1H{end.left}z")
        lowest = max(lowest, y)
    filled = f'<path d="{"".join(heads)}" fill="{ARROW_COLOUR}"/>'
    return [path_element(lines, ARROW_COLOUR, "4 3"), filled], lowest
