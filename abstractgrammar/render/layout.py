"""Where the boxes of a tree go, in columns of text or in pixels.

Each leaf has a column. Each node stands over a run of columns that are all its own, widened to
hold its label. So no label meets another, or a foreign branch, even where branches cross.
"""

from bisect import bisect, insort
from collections import defaultdict
from collections.abc import Callable
from itertools import accumulate
from typing import NamedTuple

import attrs

from abstractgrammar.render.boxes import Box, number_words

_MOST_RUNS = 16  # a node needs one place to stand; keeping them all could take quadratic time


class Layout(NamedTuple):
    """Boxes that have their `x` and `row`, parents first. If branches cross, words share a row."""

    boxes: list[Box]
    width: int
    rows: int
    is_crossing: bool


class _Run(NamedTuple):
    first: int
    last: int
    width: int


class Lanes:
    """Hands out rows, so that the stretches on one row do not touch."""

    def __init__(self) -> None:
        self._taken: defaultdict[int, list[tuple[int, int]]] = defaultdict(list)

    def take(self, left: int, right: int, lowest: int = 0) -> int:
        """The first row from `lowest` on where this stretch is free."""
        lane = lowest
        while True:
            taken = self._taken[lane]
            before = bisect(taken, (right + 1,))
            if not before or taken[before - 1][1] < left:
                insort(taken, (left, right))
                return lane
            lane += 1


def lay_out(boxes: list[Box], measure: Callable[[Box], int], *, by_position: bool) -> Layout:
    """Place the boxes, with the words in the sentence's order, or else numbered in the tree's."""
    boxes = _with_copies_apart(boxes) if by_position else number_words(boxes)
    # Odd widths give each box a middle, so that a lone child stands right below its parent.
    sizes = {box: measure(box) | 1 for box in boxes}
    columns = _by_position(boxes) if by_position else [b for b in boxes if not b.children]
    widths = [sizes[box] for box in columns]
    runs = {box: [_Run(i, i, widths[i])] for i, box in enumerate(columns)}
    homes: dict[Box, _Run] = {}
    margins = [0] * len(columns)  # how much of a column's width was added at its left
    is_crossing = False
    for box in reversed(boxes):
        if box.children:
            own = _merged([run for child in box.children for run in runs.pop(child)])
            is_crossing |= len(own) > 1
            home = own[0]
            if (lack := sizes[box] - home.width) > 0:
                margins[home.first] += lack // 2
                widths[home.first] += lack // 2
                widths[home.last] += lack - lack // 2
                own[0] = home._replace(width=home.width + lack)
            runs[box], homes[box] = own[:_MOST_RUNS], home
    edges = [0, *accumulate(widths)]
    for i, box in enumerate(columns):
        box.x = edges[i] + margins[i] + sizes[box] // 2
    for box in reversed(boxes):
        if box.children:
            box.children.sort(key=lambda child: child.x)
            home, width = homes[box], sizes[box]
            leftmost = edges[home.first] + width // 2
            rightmost = edges[home.last + 1] - (width - width // 2)
            box.x = min(max(_middle(box.children, width), leftmost), rightmost)
    if is_crossing:
        _assign_rows(boxes)
    return Layout(boxes, edges[-1], max(box.row for box in boxes) + 1, is_crossing)


def _middle(children: list[Box], width: int) -> int:
    """Halfway between the outer children, or over one that is so near that a kink would show."""
    middle = (children[0].x + children[-1].x) // 2
    nearest = min((child.x for child in children), key=lambda x: abs(x - middle))
    return nearest if abs(nearest - middle) <= width // 2 and len(children) > 2 else middle


def _merged(runs: list[_Run]) -> list[_Run]:
    """The runs with neighbours joined, widest first."""
    merged: list[_Run] = []
    for run in sorted(runs):
        if merged and merged[-1].last + 1 == run.first:
            merged[-1] = _Run(merged[-1].first, run.last, merged[-1].width + run.width)
        else:
            merged.append(run)
    return sorted(merged, key=lambda run: -run.width)


def _with_copies_apart(boxes: list[Box]) -> list[Box]:
    """The boxes with a word for each position of one that is copied."""
    copies = {
        box: [attrs.evolve(box, positions=(position,)) for position in box.positions]
        for box in boxes
        if len(box.positions) > 1
    }
    if not copies:
        return boxes
    for box in boxes:
        box.children = [copy for child in box.children for copy in copies.get(child, [child])]
    return [copy for box in boxes for copy in copies.get(box, [box])]


def _by_position(boxes: list[Box]) -> list[Box]:
    """The leaves in the order of the sentence. What is not spoken stays beside a sister."""
    spans: dict[Box, tuple[int, int]] = {}
    for box in reversed(boxes):
        ends = [*box.positions, *(end for child in box.children for end in spans.get(child, ()))]
        if ends:
            spans[box] = min(ends), max(ends)
    places = {boxes[0]: (0, 0)}  # a position, and -1, 0 or 1 for before, at or after it
    for box in boxes:
        spoken = [spans[child] for child in box.children if child in spans]
        place = (min(spoken)[0], -1) if spoken else places[box]
        for child in box.children:
            if child in spans:
                places[child], place = (spans[child][0], 0), (spans[child][1], 1)
            else:
                places[child] = place
    return sorted((box for box in boxes if not box.children), key=places.__getitem__)


def _assign_rows(boxes: list[Box]) -> None:
    lanes, heights = Lanes(), dict.fromkeys(boxes, 0)
    for box in reversed(boxes):
        if box.children:
            lowest = 1 + max(heights[child] for child in box.children)
            heights[box] = lanes.take(*bar_of(box), lowest)
    for box in boxes:
        box.row = heights[boxes[0]] - heights[box]


def stack_rows(layout: Layout, height_of: Callable[[Box], int], gap: int) -> list[int]:
    """Set each box's top and bottom. Gives where each row begins, and where one more would."""
    heights = {box: height_of(box) for box in layout.boxes}
    row_heights = [0] * layout.rows
    for box, height in heights.items():
        row_heights[box.row] = max(row_heights[box.row], height)
    tops = [0, *accumulate(height + gap for height in row_heights)]
    for box, height in heights.items():
        box.top, box.bottom = tops[box.row], tops[box.row] + height
    return tops


def bar_of(box: Box) -> tuple[int, int]:
    """The ends of the level line that joins a node to its children."""
    return min(box.x, box.children[0].x), max(box.x, box.children[-1].x)
