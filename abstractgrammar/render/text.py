"""Trees for the terminal."""

import shutil
from collections.abc import Sequence

from abstractgrammar.forest.tree import Tree, style_of
from abstractgrammar.render.boxes import Box, boxes_of, number_words
from abstractgrammar.render.characters import cell_width
from abstractgrammar.render.layout import Layout, bar_of, lay_out, stack_rows

_GAP = 2
_MOST_ROWS = 60  # in a drawing
_MOST_INDENTS = 40  # in an outline; deeper lines start again at the left, and give their depth
_SUBSCRIPTS = str.maketrans("-0123456789", "₋₀₁₂₃₄₅₆₇₈₉")
_JOINTS = {
    "lr": "─",
    "ud": "│",
    "dr": "┌",
    "dl": "┐",
    "ur": "└",
    "ul": "┘",
    "udr": "├",
    "udl": "┤",
    "dlr": "┬",
    "ulr": "┴",
    "udlr": "┼",
}


def terminal_width() -> int:
    """The columns that a drawing may take: $COLUMNS, the terminal's, or 100 in a pipe."""
    return shutil.get_terminal_size((100, 24)).columns


def tree_text(tree: Tree, *, captions: Sequence[str] = ()) -> str:
    """The tree drawn from the top down, or as an outline if that would not fit the terminal.

    The words stand as in the sentence, and branches cross if they must. With `captions`, one for
    each node of `tree.walk()`, or in the style "uncrossed", children keep their own order and words
    give their positions.
    """
    width, boxes = terminal_width(), boxes_of(tree, captions)
    crosses = not captions and style_of(tree) != "uncrossed"
    if len(boxes) <= width * _MOST_ROWS:
        layout = lay_out(boxes, _width, by_position=crosses)
        if layout.width - _GAP <= width and layout.rows <= _MOST_ROWS:
            return _drawing(layout)
    return outline(tree, captions=captions)


def outline(tree: Tree, *, captions: Sequence[str] = ()) -> str:
    """The tree with one node to a line."""
    boxes = number_words(boxes_of(tree, captions))
    lines = []
    stack = [(boxes[0], "", "")]
    while stack:
        box, branch, indent = stack.pop()
        line, children = branch + _heading(box), box.children
        if box.depth > _MOST_INDENTS:
            line = f"({(box.depth - 1) // _MOST_INDENTS * _MOST_INDENTS} deeper) {line}"
        if len(children) == 1 and children[0].is_word:
            line, children = f"{line} ── {_heading(children[0])}", []
        lines.append(f"{line}  {box.caption}" if box.caption else line)
        indent = indent if box.depth % _MOST_INDENTS else ""
        for place, child in enumerate(reversed(children)):
            fork, below = ("├─ ", "│  ") if place else ("└─ ", "   ")
            stack.append((child, indent + fork, indent + below))
    return "\n".join(lines)


def _heading(box: Box) -> str:
    index = "" if box.index is None else str(box.index).translate(_SUBSCRIPTS)
    return box.label + index + (f" [{box.note}]" if box.note else "")


def _lines(box: Box) -> list[str]:
    return [_heading(box), *filter(None, [box.caption])]


def _width(box: Box) -> int:
    return max(map(cell_width, _lines(box))) + _GAP


def _drawing(layout: Layout) -> str:
    texts = {box: _lines(box) for box in layout.boxes}
    tops = stack_rows(layout, lambda box: len(texts[box]), 1)  # the line below a row has its bars
    lines: list[dict[int, str]] = [{} for _ in range(tops[-1] - 1)]  # text by its first column
    parents = [box for box in layout.boxes if box.children]
    for box in parents:
        lines[tops[box.row + 1] - 1].update(_bar(box))
    for box in parents:
        bar_line = tops[box.row + 1] - 1
        for line in lines[box.bottom : bar_line]:
            line[box.x] = "│"
        for child in box.children:
            for line in lines[bar_line + 1 : child.top]:
                line[child.x] = "│"  # over any bar in its way, which a joint would seem to join
    for box, text in texts.items():
        for line, part in zip(lines[box.top : box.bottom], text, strict=True):
            line[box.x - cell_width(part) // 2] = part
    return "\n".join(map(_joined, lines))


def _bar(box: Box) -> dict[int, str]:
    (left, right), below = bar_of(box), {child.x for child in box.children}
    return {
        x: _JOINTS["u" * (x == box.x) + "d" * (x in below) + "l" * (x > left) + "r" * (x < right)]
        for x in range(left, right + 1)
    }


def _joined(parts: dict[int, str]) -> str:
    line, column = "", _GAP // 2
    for start, text in sorted(parts.items()):
        line += " " * (start - column) + text
        column = start + (1 if text in _JOINTS.values() else cell_width(text))
    return line.rstrip()


bracket = Tree.bracket
