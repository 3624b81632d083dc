"""Dashed lines between nodes that share an index though neither has moved, as in two trees."""

from collections import defaultdict
from collections.abc import Callable, Iterable

from abstractgrammar.render.boxes import Box
from abstractgrammar.render.canvas import ARROW_COLOUR, path_element

_RISE = 22  # in pixels: how far a link bends upwards, to pass over the labels of its row


def link_elements(boxes: Iterable[Box], width_of: Callable[[Box], int]) -> list[str]:
    """A path with a curve for each index that just two nodes have; nothing if there is none."""
    indexed = defaultdict(list)
    for box in boxes:
        if box.index is not None:
            indexed[box.index].append(box)
    curves = []
    for pair in indexed.values():
        if len(pair) == 2 and not any(box.is_trace for box in pair):
            left, right = sorted(pair, key=lambda box: box.x)
            x0, x1 = left.x + width_of(left) // 3, right.x - width_of(right) // 3
            y0, y1 = left.top + 4, right.top + 4
            curves.append(
                f"M{x0} {y0}C{x0 + _RISE} {y0 - _RISE} {x1 - _RISE} {y1 - _RISE} {x1} {y1}"
            )
    return [path_element(curves, ARROW_COLOUR, "2 3")] if curves else []
