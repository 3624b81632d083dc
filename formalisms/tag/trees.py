"""Elementary trees. Each is a flat list of nodes, so that nothing recurses on its depth."""

from enum import Enum, auto

import attrs


class Kind(Enum):
    """What a node of an elementary tree is."""

    INNER = auto()
    WORD = auto()
    SUBSTITUTION = auto()
    FOOT = auto()


@attrs.frozen
class Site:
    """What may adjoin at a node. As a category, it derives the strings on either side of a foot.

    Attributes:
        label: The node's label.
        obligatory: Whether some tree must adjoin.
        selection: The names of the trees that may; None for all with this label.
    """

    label: str
    obligatory: bool = False
    selection: tuple[str, ...] | None = None

    def admits(self, tree: "ElementaryTree") -> bool:
        """Whether an auxiliary tree with the right label may adjoin."""
        return self.selection is None or tree.name in self.selection

    def __str__(self) -> str:
        if self.selection is None:
            return self.label + ("@OA" if self.obligatory else "@A")
        return f"{self.label}@{'OA' if self.obligatory else 'SA'}{{{','.join(self.selection)}}}"


@attrs.frozen
class Node:
    """A node, with the number of its parent (None at the root), and its site if it has one."""

    kind: Kind
    label: str
    parent: int | None
    site: Site | None = None


@attrs.frozen
class ElementaryTree:
    """An initial tree, or an auxiliary one if it has a foot. Nodes are numbered in pre-order."""

    name: str
    nodes: tuple[Node, ...]
    weight: float = 1.0
    children: tuple[list[int], ...] = attrs.field(init=False, eq=False, repr=False)

    @children.default
    def _list_children(self) -> tuple[list[int], ...]:
        children: tuple[list[int], ...] = tuple([] for _ in self.nodes)
        for number, node in enumerate(self.nodes):
            if node.parent is not None:
                children[node.parent].append(number)
        return children

    @property
    def label(self) -> str:
        """The label of the root."""
        return self.nodes[0].label

    @property
    def is_auxiliary(self) -> bool:
        """Whether the tree has a foot."""
        return any(node.kind is Kind.FOOT for node in self.nodes)

    def path_to(self, kind: Kind) -> set[int]:
        """The nodes from the root to the first one of this kind; none if there is no such."""
        path = set()
        number = next((n for n, node in enumerate(self.nodes) if node.kind is kind), None)
        while number is not None:
            path.add(number)
            number = self.nodes[number].parent
        return path

    def address(self, number: int) -> str:
        """A node's Gorn address: 0 is the root, and 2.1 the first child of its second child."""
        steps = []
        while (parent := self.nodes[number].parent) is not None:
            steps.append(str(self.children[parent].index(number) + 1))
            number = parent
        return ".".join(reversed(steps)) or "0"
