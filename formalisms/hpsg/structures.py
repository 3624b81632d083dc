"""Typed feature structures, and their unification.

A `Structure` is a table of nodes, each with a type and one arc for each of that type's features.
An arc is the distance to its target, so a table can be appended to another unchanged. A node
without arcs is *unexpanded*: it stands for its type's constraint, and nothing more.

A `Graph` is where structures are unified. Of two nodes, the one with the more specific type already
has all features and obeys that type's constraint. So the other is only forwarded to it, and no node
is ever changed. If the common type is new to both, a copy of its constraint takes their place. That
is how the types of a grammar compute, as when they append lists.
"""

from abc import ABC, abstractmethod
from collections.abc import Collection, Iterable, Iterator
from typing import NamedTuple

import abstractgrammar as ag
from formalisms.hpsg.hierarchy import TOP, Hierarchy

FeaturePath = tuple[str, ...]

_MOST_NODES = 1_000_000  # in one graph
_MOST_SHARED = 200_000


class Structure(NamedTuple):
    """A feature structure without cycles. Each node comes after those that it leads to."""

    types: tuple[str, ...]
    arcs: tuple[tuple[int, ...], ...]

    @property
    def type(self) -> str:
        """That of the root."""
        return self.types[-1]


class Signature(ABC):
    """What unification must know of the types.

    Attributes:
        meets: A cache of `meet`.
    """

    def __init__(self, hierarchy: Hierarchy) -> None:
        self.hierarchy = hierarchy
        self.meets: dict[tuple[str, str], str] = {}
        self._places: dict[tuple[str, str], list[int]] = {}
        self._arcs: dict[tuple[int, ...], tuple[int, ...]] = {}

    @abstractmethod
    def features(self, kind: str) -> dict[str, int]:
        """The features of a type, each with its place among a node's arcs."""

    @abstractmethod
    def constraint(self, kind: str) -> Structure:
        """The most general structure of a type, with its root expanded."""

    def meet(self, one: str, other: str) -> str:
        """The greatest lower bound, or "" if there is none."""
        if (found := self.meets.get((one, other))) is None:
            found = self.meets[one, other] = self.hierarchy.meet(one, other) or ""
        return found

    def shared_arcs(self) -> dict[tuple[int, ...], tuple[int, ...]]:
        """One copy of each node's arcs. Most recur, so sharing them saves most of the memory."""
        if len(self._arcs) > _MOST_SHARED:
            self._arcs = {}
        return self._arcs

    def places(self, specific: str, general: str) -> list[int]:
        """Where a subtype has each feature of a type."""
        if (found := self._places.get((specific, general))) is None:
            own = self.features(specific)
            found = self._places[specific, general] = [own[f] for f in self.features(general)]
        return found


class Graph:
    """Structures under unification. After a failure, it serves only to describe the clash.

    Attributes:
        clashes: The pairs of nodes whose types have no common subtype.
    """

    __slots__ = ("arcs", "clashes", "forward", "signature", "types")

    def __init__(self, signature: Signature) -> None:
        self.signature = signature
        self.types: list[str] = []
        self.arcs: list[tuple[int, ...]] = []
        self.forward: dict[int, int] = {}
        self.clashes: list[tuple[int, int]] = []

    def copy(self) -> "Graph":
        """A graph with the same nodes, to unify further."""
        twin = Graph(self.signature)
        twin.types, twin.arcs, twin.forward = self.types[:], self.arcs[:], self.forward.copy()
        return twin

    def add(self, structure: Structure) -> int:
        """Put in a copy of a structure, and give its root."""
        self.types += structure.types
        self.arcs += structure.arcs
        if len(self.types) > _MOST_NODES:
            raise ag.LimitError(
                f"a unification has made more than {_MOST_NODES:,} nodes; the constraint of "
                f"{structure.type} may apply to its own result for ever"
            )
        return len(self.types) - 1

    def add_type(self, kind: str) -> int:
        """Put in an unexpanded node."""
        return self.add(Structure((kind,), ((),)))

    def find(self, node: int) -> int:
        """The node that this one has become."""
        while node in self.forward:
            node = self.forward[node]
        return node

    def type_of(self, node: int) -> str:
        """The node's type by now."""
        return self.types[self.find(node)]

    def follow(self, node: int | None, path: Iterable[str]) -> int | None:
        """The value of a path; None if a type on the way lacks the feature."""
        for feature in path:
            if node is None:
                break
            node = self.find(node)
            if (place := self.signature.features(self.types[node]).get(feature)) is None:
                return None
            if not self.arcs[node]:
                self.forward[node] = self.add(self.signature.constraint(self.types[node]))
                node = self.forward[node]
            node += self.arcs[node][place]
        return None if node is None else self.find(node)

    def items(self, node: int | None) -> list[int]:
        """The elements of a list, as far as it is known."""
        cells: dict[int, int] = {}
        while node is not None and (first := self.follow(node, ["FIRST"])) is not None:
            if (node := self.find(node)) in cells:
                break
            cells[node], node = first, self.follow(node, ["REST"])
        return list(cells.values())

    def rows(self, node: int) -> list[tuple[str, int]]:
        """Each feature with its value; none if the node is unexpanded."""
        node = self.find(node)
        features = self.signature.features(self.types[node])
        return [(f, self.find(node + a)) for f, a in zip(features, self.arcs[node], strict=False)]

    def walk(self, *roots: int) -> Iterator[tuple[FeaturePath, int]]:
        """Each node below these once, with one of the shortest paths to it."""
        paths: dict[int, FeaturePath] = {self.find(root): () for root in roots}
        queue = list(paths)
        for node in queue:
            yield paths[node], node
            for feature, value in self.rows(node):
                if value not in paths:
                    paths[value] = (*paths[node], feature)
                    queue.append(value)

    def unify(self, one: int, other: int, tolerance: int = 0) -> bool:
        """Make two nodes one. With a `tolerance`, go on past so many clashes in all."""
        types, arcs, forward, signature = self.types, self.arcs, self.forward, self.signature
        meets = signature.meets
        pairs = [(one, other)]
        for a, b in pairs:  # breadth first, which finds most clashes sooner
            while a in forward:
                a = forward[a]
            while b in forward:
                b = forward[b]
            if a == b:
                continue
            kind, general = types[a], types[b]
            if kind == general:
                if not arcs[a]:
                    forward[a] = b
                    continue
                forward[b] = a
                for x, y in zip(arcs[a], arcs[b], strict=False):
                    pairs.append((a + x, b + y))
                continue
            meet = meets.get((kind, general)) or signature.meet(kind, general)
            if not meet:
                self.clashes.append((a, b))
                if len(self.clashes) > tolerance:
                    return False
                continue
            if meet == general:
                a, b, kind, general = b, a, general, kind
            if meet != kind:
                new = self.add_type(meet)
                pairs += (new, a), (new, b)
                continue
            if arcs[b]:
                if not arcs[a]:
                    forward[a] = self.add(signature.constraint(kind))
                    a = forward[a]
                own = arcs[a]
                for place, y in zip(signature.places(kind, general), arcs[b], strict=True):
                    pairs.append((a + own[place], b + y))
            forward[b] = a
        return not self.clashes

    def freeze(self, root: int, cut: Collection[str] = ()) -> Structure | None:
        """The structure below a node, without the root's features in `cut`; None if cyclic."""
        if cut and self.arcs[root := self.find(root)]:
            values = [self.add_type(TOP) if f in cut else value for f, value in self.rows(root)]
            arcs_of_root = tuple([value - len(self.types) for value in values])
            root = self.add(Structure((self.types[root],), (arcs_of_root,)))
        types, arcs, forward = self.types, self.arcs, self.forward
        shared = self.signature.shared_arcs().setdefault
        new_types: list[str] = []
        new_arcs: list[tuple[int, ...]] = []
        node = self.find(root)
        numbers = {node: -1}  # -1 while the nodes below are being numbered
        below: list[int] = []
        unseen, stack = iter(arcs[node]), []
        while True:
            for arc in unseen:
                value = node + arc
                while value in forward:
                    value = forward[value]
                if (number := numbers.get(value)) is None:
                    if arcs[value]:
                        stack.append((node, unseen, below))
                        node, unseen, below, numbers[value] = value, iter(arcs[value]), [], -1
                        break
                    number = numbers[value] = len(new_types)
                    new_types.append(types[value])
                    new_arcs.append(())
                elif number < 0:
                    return None
                below.append(number)
            else:
                own = numbers[node] = len(new_types)
                new_types.append(types[node])
                row = tuple([each - own for each in below])
                new_arcs.append(shared(row, row))
                if not stack:
                    return Structure(tuple(new_types), tuple(new_arcs))
                node, unseen, below = stack.pop()
                below.append(own)

    def clash(self, *roots: int) -> tuple[FeaturePath, str, str]:
        """The path to the first clash, and its types: first that of the node that came first."""
        one, other = sorted(self.clashes[0])
        ends = self.find(one), self.find(other)
        path = next((path for root in roots for path, n in self.walk(root) if n in ends), ())
        return path, self.types[one], self.types[other]
