"""Trees as SVG, with crossing branches and arrows for movement."""

from collections.abc import Iterator

from abstractgrammar.forest.tree import Tree, shorten
from abstractgrammar.render.boxes import Box, boxes_of, movements
from abstractgrammar.render.canvas import (
    ARROW_COLOUR,
    FAINT_COLOUR,
    FONT_SIZE,
    SMALL_SIZE,
    WORD_COLOUR,
    path_element,
    svg_document,
    text_element,
    text_width,
)
from abstractgrammar.render.characters import escape_html
from abstractgrammar.render.layout import Lanes, Layout, bar_of, lay_out

_GAP, _LINE, _BRANCH, _LANE = 16, 20, 24, 11  # in pixels
_ROW = _LINE + _BRANCH


def tree_svg(tree: Tree) -> str:
    """An `<svg>` element for a file or a page, with the words in the order of the sentence."""
    layout = lay_out(boxes_of(tree), _width, by_position=True)
    branches = _square_branches(layout) if layout.is_crossing else _slanted_branches(layout)
    arrows, lowest = _arrows(layout)
    height = max(layout.rows * _ROW - _BRANCH, lowest)
    elements = [path_element(branches), *arrows, *map(_label, layout.boxes)]
    return svg_document(layout.width, height, shorten(tree.bracket()), elements)


def _width(box: Box) -> int:
    small = ("" if box.index is None else str(box.index)) + (f" {box.note}" if box.note else "")
    return text_width(box.label) + text_width(small, SMALL_SIZE) + _GAP


def _top(box: Box) -> int:
    return box.row * _ROW


def _bottom(box: Box) -> int:
    return _top(box) + _LINE


def _label(box: Box) -> str:
    markup, drop = escape_html(box.label), 0
    if box.index is not None:
        drop = 3
        markup += f'<tspan dy="{drop}" font-size="{SMALL_SIZE - 1}">{box.index}</tspan>'
    if box.note:
        markup += (
            f'<tspan dy="{-drop}" font-size="{SMALL_SIZE}" fill="{FAINT_COLOUR}"> '
            f"{escape_html(box.note)}</tspan>"
        )
    colour = FAINT_COLOUR if box.is_unspoken else WORD_COLOUR if box.is_word else ""
    return text_element(box.x, _top(box) + FONT_SIZE, markup, colour=colour)


def _slanted_branches(layout: Layout) -> Iterator[str]:
    for box in layout.boxes:
        yield from (f"M{box.x} {_bottom(box)}L{child.x} {_top(child)}" for child in box.children)


def _square_branches(layout: Layout) -> Iterator[str]:
    """Bars with rounded ends. A dot marks each joint, so that a crossing is not taken for one."""
    for box in layout.boxes:
        if box.children:
            (left, right), y = bar_of(box), _bottom(box) + _BRANCH // 2
            yield f"M{box.x} {_bottom(box)}V{y}M{left} {y}H{right}"
            yield from (f"M{child.x} {y}V{_top(child)}" for child in box.children)
            if left < right:
                for x in sorted({box.x, *(child.x for child in box.children)} - {left, right}):
                    yield f"M{x - 1} {y}a1 1 0 1 0 2 0a1 1 0 1 0-2 0"


def _arrows(layout: Layout) -> tuple[list[str], int]:
    """Arrows that pass below the words, and how far down they reach."""
    steps = sorted(movements(layout.boxes), key=lambda step: abs(step[0].x - step[1].x))
    if not steps:
        return [], 0
    extents: dict[Box, tuple[int, int, int]] = {}  # left, right and bottom of all below a box
    for box in reversed(layout.boxes):
        half = (_width(box) - _GAP) // 2
        below = [extents[child] for child in box.children]
        lefts, rights, bottoms = zip(
            *below or [(box.x - half, box.x + half, _bottom(box))], strict=True
        )
        extents[box] = min(lefts), max(rights), max(bottoms)
    passed_through = {source for source, _ in steps} & {target for _, target in steps}
    leaves = [box for box in layout.boxes if not box.children]
    lanes, lines, heads, lowest = Lanes(), [], [], 0

    def foot(box: Box, shift: int) -> tuple[int, int]:
        left, right, bottom = extents[box]
        return (left + right) // 2 + shift * (box in passed_through), bottom + 3

    for source, target in steps:
        onward = 4 if target.x > source.x else -4
        (x0, y0), (x1, y1) = foot(source, onward), foot(target, -onward)
        left, right = sorted((x0, x1))
        # Only in a small tree is it worth seeing how high an arrow can pass.
        near = (
            [b for b in leaves if left - _GAP <= extents[b][1] and extents[b][0] <= right + _GAP]
            if len(steps) < 100
            else []
        )
        floor = max([y0, y1, *map(_bottom, near)]) if near else layout.rows * _ROW - _BRANCH
        y = _LANE * lanes.take(left - 4, right + 4, floor // _LANE + 2)
        turn = min(8, (right - left) // 2) * (1 if x1 > x0 else -1)
        lines.append(
            f"M{x0} {y0}V{y - 8}Q{x0} {y} {x0 + turn} {y}H{x1 - turn}Q{x1} {y} {x1} {y - 8}V{y1 + 7}"
        )
        heads.append(f"M{x1} {y1 + 1}l4 8h-8z")
        if (
            len(target.children) > 1
            or extents[target][1] - extents[target][0] > _width(target) + 4 * _GAP
        ):
            heads.append(f"M{extents[target][0]} {y1}H{extents[target][1]}v1H{extents[target][0]}z")
        lowest = max(lowest, y)
    filled = f'<path d="{"".join(heads)}" fill="{ARROW_COLOUR}"/>'
    return [path_element(lines, ARROW_COLOUR, "4 3"), filled], lowest
