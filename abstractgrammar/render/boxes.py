"""What every picture of a tree shows: its nodes as a flat list of boxes, and its movements."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from itertools import chain, pairwise, repeat

import attrs

from abstractgrammar.forest.tree import Leaf, Matrix, Tree
from abstractgrammar.render.characters import visible
from abstractgrammar.render.logic import matrix_with_signs

EMPTY, TRACE = "ε", "t"


@attrs.define(eq=False, repr=False)
class Box:
    """A node or word, with text that is safe to show. A layout fills in its place."""

    label: str
    depth: int
    note: str = ""
    caption: str = ""
    index: int | None = None
    is_trace: bool = False
    is_word: bool = False
    is_dashed: bool = False  # its line to its parent
    is_unspoken: bool = False  # a word that is silent or erased
    positions: tuple[int, ...] = ()
    matrix: Matrix | None = None  # to draw in place of the label; its text is not yet safe
    children: list["Box"] = attrs.Factory(list)
    x: int = 0  # its centre
    row: int = attrs.Factory(lambda box: box.depth, takes_self=True)  # unless branches cross
    top: int = 0  # like `bottom`, in pixels or in lines of text
    bottom: int = 0


def boxes_of(tree: Tree, captions: Iterable[str] = ()) -> list[Box]:
    """The boxes in the order of `tree.walk()`, as are the `captions` to write under the labels.

    An erased word is put in parentheses. A node with no children gets an ε or a t below it.
    """
    has_positions = any(leaf.positions for leaf in tree.leaves())
    unwritten = chain(captions, repeat(""))
    boxes: list[Box] = []
    stack: list[tuple[Tree | Leaf, Box | None]] = [(tree, None)]
    while stack:
        node, parent = stack.pop()
        box = Box(visible(node.label), parent.depth + 1 if parent else 0)
        box.caption = visible(next(unwritten))
        boxes.append(box)
        if parent:
            parent.children.append(box)
        if isinstance(node, Leaf):
            box.is_word, box.positions = True, node.positions
            box.is_unspoken = has_positions and not node.positions
            if box.is_unspoken and box.label != EMPTY:
                box.label = f"({box.label})"
            continue
        box.note, box.index, box.is_trace = visible(node.note), node.index, node.is_trace
        box.matrix = matrix_with_signs(node.matrix) if node.matrix and node.matrix[1] else None
        stack += [(child, box) for child in reversed(node.children)]
        filler = TRACE if node.is_trace else EMPTY
        if not node.children and node.label != filler:
            box.children.append(Box(filler, box.depth + 1, is_word=True, is_unspoken=True))
            boxes += box.children
    return boxes


def number_words(boxes: list[Box]) -> list[Box]:
    """The boxes, with each word as `position=word` unless the spoken ones are in order."""
    spoken = [box for box in boxes if box.positions]
    places = [box.positions for box in spoken]
    if any(len(each) > 1 for each in places) or places != sorted(places):
        for box in spoken:
            box.label = f"{','.join(map(str, box.positions))}={box.label}"
    return boxes


def movements(boxes: list[Box]) -> list[tuple[Box, Box]]:
    """Each step of each chain: from the first trace, through the others, to the phrase."""
    chains: defaultdict[int, list[Box]] = defaultdict(list)
    for box in boxes:
        if box.index is not None:
            chains[box.index].append(box)
    ranks = {box: rank for rank, box in enumerate(_before_movement(boxes[0], chains))}

    def age(box: Box) -> tuple[bool, int, int]:
        return not box.is_trace, -ranks.get(box, len(boxes)), -box.depth

    return [
        (source, target)
        for links in chains.values()
        for source, target in pairwise(sorted(links, key=age))
        if source.is_trace
    ]


def _before_movement(root: Box, chains: dict[int, list[Box]]) -> list[Box]:
    """The boxes level by level, with all that has moved put back below its deepest trace.

    Only there is each landing site higher than the last: a remnant carries traces upwards.
    """
    unseen = Counter(box.index for links in chains.values() for box in links if box.is_trace)
    has_moved = set(unseen)
    queue = [root]
    for box in queue:
        if box.is_trace or box.index not in has_moved:
            queue += box.children
        if box.is_trace and box.index is not None:
            unseen[box.index] -= 1
            if not unseen[box.index]:
                moved = (link for link in chains[box.index] if not link.is_trace)
                queue += [child for link in moved for child in link.children]
    return queue
