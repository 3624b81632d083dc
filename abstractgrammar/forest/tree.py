"""Trees of text labels: what is drawn and printed, whatever it was derived from."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import attrs

from abstractgrammar.errors import Error
from abstractgrammar.support.display import Displayable
from abstractgrammar.support.walks import walk

Matrix = tuple[str, tuple[tuple[str, "str | Matrix"], ...]]

_DEEPEST_MATRIX = 50


@attrs.frozen
class Leaf:
    """A word of a tree.

    Attributes:
        label: The word as text.
        positions: Where it stands in the sentence, from 0: nowhere if it is silent or erased,
            and in several places if it is copied.
    """

    label: str = attrs.field(converter=str)
    positions: tuple[int, ...] = ()


class Tree(Displayable):
    """A labelled node. Nothing here recurses, so a tree may have any depth.

    Attributes:
        label: The node's text.
        children: Each a `Tree` or a `Leaf`.
        note: A remark to draw beside the label, such as the name of the rule.
        index: Shared by a phrase that moved and its traces; otherwise None.
        is_trace: Whether this is a place that the phrase with the same index has left.
        matrix: The label as an attribute-value matrix, for the formats that can draw one: a name,
            and a list of each feature with its value, which is text or another such pair.
    """

    __slots__ = ("_style", "children", "index", "is_trace", "label", "matrix", "note")

    def __init__(
        self,
        label: str,
        children: Iterable["Tree | Leaf"] = (),
        *,
        note: str = "",
        index: int | None = None,
        is_trace: bool = False,
        matrix: Any = None,
    ) -> None:
        self.label, self.children = str(label), tuple(children)
        self.note, self.index, self.is_trace = str(note), index, is_trace
        self.matrix = None if matrix is None else checked_matrix(matrix)
        self._style: str | None = None
        for child in self.children:
            if not isinstance(child, (Tree, Leaf)):
                raise Error(f"a child of a Tree is a Tree, or a Leaf for a word; got {child!r}")

    def walk(self) -> Iterator["Tree | Leaf"]:
        """Every node and leaf, parents first and from left to right."""
        return walk(self, Tree)

    def leaves(self) -> list[Leaf]:
        """The leaves from left to right."""
        return [node for node in self.walk() if isinstance(node, Leaf)]

    def bracket(self) -> str:
        """The tree in brackets. If the words are out of order, each is written `position=word`.

        An erased word has no position, and a copied one lists all of its own.
        """
        in_order = is_in_order(self)
        parts: list[str] = []
        stack: list[Tree | Leaf | None] = [self]
        while stack:
            node = stack.pop()
            if node is None:
                parts.append(")")
            elif isinstance(node, Leaf):
                place = "" if in_order else ",".join(map(str, node.positions)) + "="
                parts.append(f" {place}{as_token(node.label)}")
            else:
                parts.append(f" ({printed_label(node)}")
                stack += [None, *reversed(node.children)]
        return "".join(parts)[1:]

    def _flat(self) -> tuple[Any, ...]:
        return tuple(
            node
            if isinstance(node, Leaf)
            else (node.label, len(node.children), node.note, node.index, node.is_trace, node.matrix)
            for node in self.walk()
        )

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Tree) and self._flat() == other._flat()

    def __hash__(self) -> int:
        return hash(self._flat())

    def __reduce__(self) -> tuple[Any, ...]:
        return _rebuild, (self._flat(),), (None, {"_style": self._style})

    def __str__(self) -> str:
        return self.bracket()

    def __repr__(self) -> str:
        return f"<Tree {shorten(self.bracket())}>"


def checked_matrix(matrix: Any, depth: int = 0) -> Matrix:
    """A matrix as it was given, but made of tuples."""
    match matrix:
        case (str(name), [*rows]) if depth < _DEEPEST_MATRIX and all(map(_is_row, rows)):
            return name, tuple(
                (feature, value if isinstance(value, str) else checked_matrix(value, depth + 1))
                for feature, value in rows
            )
    raise Error(
        "a matrix is a name and a list of (feature, value), where a value is text or a matrix, "
        f"at most {_DEEPEST_MATRIX} deep; got {shorten(repr(matrix))}"
    )


def _is_row(row: object) -> bool:
    return isinstance(row, tuple | list) and len(row) == 2 and isinstance(row[0], str)


def style_of(tree: object) -> str | None:
    """How the tree's grammar wants it drawn; see the capability `drawing_style`."""
    return getattr(tree, "_style", None)


def is_in_order(tree: Tree) -> bool:
    """Whether the leaves are the sentence: none is out of place, erased or copied."""
    return all(leaf.positions == (i,) for i, leaf in enumerate(tree.leaves()))


def with_leaves(tree: Tree, words: Mapping[int, str]) -> Tree:
    """The tree with other words at these positions."""

    def changed(entry: Any) -> Any:
        is_new = isinstance(entry, Leaf) and entry.positions and entry.positions[0] in words
        return Leaf(words[entry.positions[0]], entry.positions) if is_new else entry

    result: Tree = _rebuild(tuple(map(changed, tree._flat())))
    return result


def _rebuild(flat: tuple[Any, ...]) -> Any:
    built: list[Tree | Leaf] = []
    for entry in reversed(flat):
        if not isinstance(entry, Leaf):
            label, size, note, index, is_trace, *rest = entry  # an older pickle has no matrix
            matrix = rest[0] if rest else None
            children = [built.pop() for _ in range(size)]
            entry = Tree(label, children, note=note, index=index, is_trace=is_trace, matrix=matrix)
        built.append(entry)
    return built[0]


def printed_label(node: Tree) -> str:
    """A node's label and index, as they stand in brackets."""
    return as_token(node.label) + ("" if node.index is None else f"-{node.index}")


def as_token(text: str) -> str:
    """One token of bracket notation, with the Penn Treebank's names for brackets."""
    return "_".join(text.replace("(", "-LRB-").replace(")", "-RRB-").split()) or "_"


def shorten(text: str) -> str:
    """The text, cut to fit into a repr."""
    return text if len(text) <= 70 else text[:67] + "..."
