"""Trees and packed forests in Graphviz's DOT language."""

from collections.abc import Iterable

from abstractgrammar.forest.packed import Forest
from abstractgrammar.forest.tree import Tree
from abstractgrammar.render.attachments import picture_boxes
from abstractgrammar.render.boxes import movements, number_words
from abstractgrammar.render.canvas import ARROW_COLOUR, WORD_COLOUR
from abstractgrammar.render.characters import visible
from abstractgrammar.render.packed import vertices_of

_MOST_NODES = 1_000_000
_SHAPES = {
    "constituent": "shape=box, style=rounded",
    "edge": 'shape=box, style="rounded,dashed"',
    "word": f'shape=plain, fontcolor="{WORD_COLOUR}"',
    "product": "shape=plain",
}


def quote_dot(text: str) -> str:
    """The text as a quoted label. Graphviz reads backslashes and HTML entities even there."""
    escaped = visible(text).replace("\\", "\\\\").replace('"', '\\"').replace("&", "&amp;")
    return f'"{escaped}"'


def tree_dot(tree: Tree) -> str:
    """A graph with the children in the tree's order, and a dashed arrow for each movement."""
    boxes = number_words(picture_boxes(tree))
    numbers = {box: i for i, box in enumerate(boxes)}
    lines = ["ordering=out; ranksep=0.3;", "node [shape=plain]; edge [dir=none];"]
    for box, number in numbers.items():
        index = "" if box.index is None else f"-{box.index}"
        label = quote_dot(box.label + index + (f" [{box.note}]" if box.note else ""))
        colour = f', fontcolor="{WORD_COLOUR}"' if box.is_word else ""
        lines.append(f"n{number} [label={label}{colour}];")
        for child in box.children:
            lines.append(f"n{number} -> n{numbers[child]}{' [style=dashed]' * child.is_dashed};")
    style = f'dir=forward, style=dashed, constraint=false, color="{ARROW_COLOUR}"'
    lines += [f"n{numbers[a]} -> n{numbers[b]} [{style}];" for a, b in movements(boxes)]
    return _graph("tree", lines)


def forest_dot(forest: Forest) -> str:
    """A packed forest as a graph."""
    lines = ["ranksep=0.3;", "edge [arrowsize=0.5];"]
    for number, vertex in enumerate(vertices_of(forest, _MOST_NODES)):
        order = ", ordering=out" if vertex.kind == "product" else ""
        lines.append(f"n{number} [label={quote_dot(vertex.label)}, {_SHAPES[vertex.kind]}{order}];")
        lines += [f"n{number} -> n{successor};" for successor in vertex.successors]
    return _graph("forest", lines)


def _graph(name: str, lines: Iterable[str]) -> str:
    font = 'node [fontname="Helvetica", height=0.3];'
    return "\n  ".join([f"digraph {name} {{", font, *lines]) + "\n}"
