"""A TAG's derivation tree as Joshi and Schabes draw it in "Tree-adjoining grammars".

Each node is an elementary tree: α if it is initial, and β if it is auxiliary. Its Gorn address
stands in parentheses. A dashed line is a substitution, and a solid one an adjunction.
"""

from abstractgrammar.forest.tree import Tree, style_of
from abstractgrammar.render.boxes import Box, boxes_of


def picture_boxes(tree: Tree) -> list[Box]:
    """`boxes_of`, for the formats that have dashed lines."""
    boxes = boxes_of(tree)
    if style_of(tree) != "attachments":
        return boxes
    nodes = [box for box in boxes if not box.is_word]
    for box in nodes:
        words = [child.label for child in box.children if child.positions]
        box.children = [child for child in box.children if not child.is_word]
        operation, _, address = box.note.partition(" at ")
        box.note, box.is_dashed = f"({address})" * bool(address), operation == "substituted"
        anchors = "" if words in ([], [box.label]) else f" [{', '.join(words)}]"
        if not box.label.startswith(("α", "β", "alpha", "beta")):
            box.label = f"{'β' if operation == 'adjoined' else 'α'} {box.label}"
        box.label += anchors
    return nodes
