"""How many words each component of each category can have, and how those lengths come about.

The grammar is first made binary, and every copy of a component becomes a *column* of its own,
so that each word of a sentence lies in just one column. A *shape* is a node with a length for
each column. Shapes are found in *layers*, by their number of words and then by their node's
*level*, which lies above that of every child that can make up all of the node.
"""

from collections.abc import Iterator
from itertools import accumulate, count
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from abstractgrammar.generation.covering import Covering, Sketch
from abstractgrammar.limits import Limits, check_time
from abstractgrammar.rules import RuleGrammar
from abstractgrammar.semirings.components import components, is_cyclic
from abstractgrammar.transform.binarising import Binariser
from abstractgrammar.transform.steps import ROOT, Step

Array = NDArray[Any]


class Allowance:
    """The memory that is left, in chart items."""

    def __init__(self, limits: Limits) -> None:
        self._limits, self.left = limits, float(limits.chart_items)

    def spend(self, items: float) -> None:
        """Call this before the memory is taken."""
        check_time()
        self.left -= items
        if self.left < 0:
            raise self._limits.exceeded("chart_items", "chart items' worth of fingerprints")


def _runs(sizes: Array) -> tuple[Array, Array]:
    """For runs of these sizes laid end to end, each element's run and its place in that run."""
    owners = np.arange(len(sizes)).repeat(sizes)
    return owners, np.arange(len(owners)) - (sizes.cumsum() - sizes).repeat(sizes)


def integer_type(bound: float) -> type:
    """The type for numbers below a bound. Many copies need Python's own integers."""
    return np.int64 if bound < 2**62 else object


class Skeleton:
    """A grammar's steps as arrays, for sentences of up to `horizon` words.

    A step always has two children: the node `blank`, the empty string, fills a missing one. The
    columns of both children are its *slots*, `width` for each.

    Attributes:
        infinite: A shortest derivation whose length has a sentence with infinitely many, or None.
        order: For each step, its slots in the order in which they are read.
        target: For each step and slot, the column of the parent that it goes into.
    """

    def __init__(self, grammar: RuleGrammar, horizon: int, limits: Limits) -> None:
        binary = Binariser(level=-1)
        for rule in grammar.rules:
            binary.add(rule)
        self.horizon = horizon = max(horizon, 1)
        self.covering = covering = Covering(
            RuleGrammar(binary.rules, grammar.starts), limits, horizon
        )
        self.blank = len(covering.steps.nodes)
        self._fewest = {node: covering.shortest_of(node).size for node in covering.around}
        nodes = [n for n, size in self._fewest.items() if size + covering.around[n] <= horizon]
        self._useful = set(nodes)
        self.words = {
            node: word for node, word in covering.steps.words.items() if node in self._useful
        }
        self.infinite: Sketch | None = None
        levels = self._levels(nodes)
        steps = [step for node in levels for step in self._steps_of(node)]
        self.width = max((self._columns(node)[-1] for node in nodes), default=1)
        Allowance(limits).spend(len(steps) * self.width)
        self.heads = np.array([step.category for step in steps], int)
        children = [(*step.children, self.blank, self.blank)[:2] for step in steps]
        self.children = np.array(children, int).reshape(-1, 2)
        self.around = np.array([covering.around[step.category] for step in steps], int)
        by_step = np.array([levels[step.category] for step in steps], int)
        self.levels = [np.flatnonzero(by_step == level) for level in sorted(set(levels.values()))]
        slots = np.array(list(map(self._slots, steps)), int).reshape(-1, 2, 2 * self.width)
        self.order, self.target = slots[:, 0], slots[:, 1]

    def _steps_of(self, node: int) -> list[Step]:
        return [s for s in self.covering.steps.steps[node] if self._useful.issuperset(s.children)]

    def _levels(self, nodes: list[int]) -> dict[int, int]:
        """The level of each category, but for those that can make up all of themselves."""

        def whole_children(node: int) -> list[tuple[list[int]]]:
            return [
                ([child],)
                for step in self._steps_of(node)
                for child in step.children
                if sum(map(self._fewest.__getitem__, step.children)) == self._fewest[child]
            ]

        levels: dict[int, int] = {}
        for part in components(nodes, whole_children):
            if is_cyclic(part):
                node = min(part, key=lambda n: self._fewest[n] + self.covering.around[n])
                found = self.covering.in_context(self.covering.shortest_of(node))
                if self.infinite is None or found.size < self.infinite.size:
                    self.infinite = found
                continue
            ((node, edges),) = part.items()
            if node not in self.words:
                levels[node] = 1 + max((levels.get(child, 0) for ([child],) in edges), default=0)
        return levels

    def _copies(self, node: int) -> list[int]:
        """A component that is copied beyond the horizon must be empty, and needs no column."""
        return [n if n <= self.horizon else 0 for n in self.covering.steps.nodes[node][1]]

    def _columns(self, node: int) -> list[int]:
        """The first column of each component, and then the number of columns."""
        return list(accumulate(self._copies(node), initial=0))

    def _slots(self, step: Step) -> tuple[list[int], list[int]]:
        free = {
            (side, part): count(side * self.width + first)
            for side, child in enumerate(step.children)
            for part, (first, n) in enumerate(
                zip(self._columns(child), self._copies(child), strict=False)
            )
            if n
        }
        parts = zip(step.components, self._copies(step.category), strict=True)
        columns = [pieces for pieces, copies in parts for _ in range(copies)]
        targets = {
            next(free[piece]): column
            for column, pieces in enumerate(columns)
            for piece in pieces
            if piece in free
        }
        slots = range(2 * self.width)
        return [*(targets | dict.fromkeys(slots, 0))], [targets.get(slot, 0) for slot in slots]


class Layer(NamedTuple):
    """Shapes that are numbered from `first`, and the ways to build them, in the same order.

    Attributes:
        ways: How many each shape has. It is None in a layer of words.
        steps: The step of each way.
        children: The two shapes that each way joins.
    """

    first: int
    nodes: Array
    ways: Array | None = None
    steps: Array = np.empty(0, int)
    children: Array = np.empty((0, 2), int)


class Shapes:
    """All shapes that leave room for their shortest context in a sentence of `longest` words.

    Attributes:
        lengths: Those of each shape's columns.
        sentences: The shape of the whole sentences of each length that has some.
    """

    def __init__(self, skeleton: Skeleton, longest: int, allowance: Allowance) -> None:
        self.skeleton, self.longest, self._allowance = skeleton, longest, allowance
        allowance.spend((skeleton.blank + len(skeleton.heads)) * (longest + 1) / 4)
        self._first = np.zeros((skeleton.blank + 1, longest + 1), int)
        self._count = np.zeros_like(self._first)
        self._lengths = np.zeros((256, skeleton.width), np.int32)
        self._total = 0
        keys = integer_type((skeleton.blank + 1) * (longest + 1) ** skeleton.width)
        self._powers: Array = np.array(
            [(longest + 1) ** n for n in range(skeleton.width + 1)], keys
        )
        self.layers: list[Layer] = []
        for size in range(longest + 1):
            for layer, lengths in self._layers(size):
                self._add(layer, lengths, size)
        self.lengths = self._lengths[: self._total]
        self.sentences = {
            int(n): int(self._first[ROOT, n]) for n in np.flatnonzero(self._count[ROOT])
        }

    def _layers(self, size: int) -> Iterator[tuple[Layer, Array]]:
        skeleton = self.skeleton
        words = [node for node, (_, copies) in skeleton.words.items() if copies == size]
        if nodes := sorted(words) + [skeleton.blank] * (size == 0):
            lengths = np.tile(np.arange(skeleton.width) < size, (len(nodes), 1))
            yield Layer(self._total, np.array(nodes)), lengths
        for level in skeleton.levels:
            steps = level[skeleton.around[level] <= self.longest - size]
            left, right = skeleton.children[steps].T
            pairs = (self._count[left, : size + 1] * self._count[right, size::-1]).ravel()
            splits = pairs.nonzero()[0]
            if len(splits):
                self._allowance.spend(int(pairs.sum()) * (1 + skeleton.width) / 2)
                split, place = _runs(pairs[splits])
                which, cut = np.divmod(splits[split], size + 1)
                left, right = left[which], right[which]
                row, column = np.divmod(place, self._count[right, size - cut])
                children = np.empty((len(place), 2), np.int32)
                children[:, 0] = self._first[left, cut] + row
                children[:, 1] = self._first[right, size - cut] + column
                yield self._joined(steps[which], children)

    def _joined(self, steps: Array, children: Array) -> tuple[Layer, Array]:
        """The layer that these ways build, and its lengths, which are the digits of a key."""
        powers, skeleton = self._powers, self.skeleton
        slots = self._lengths[children].reshape(len(steps), -1)
        keys = (slots * powers[skeleton.target[steps]]).sum(axis=1)
        keys += skeleton.heads[steps].astype(powers.dtype) * powers[-1]
        order = keys.argsort(kind="stable")
        distinct, ways = np.unique(keys[order], return_counts=True)
        lengths = distinct[:, None] // powers[:-1] % (self.longest + 1)
        nodes = (distinct // powers[-1]).astype(int)
        return Layer(self._total, nodes, ways, steps[order], children[order]), lengths

    def _add(self, layer: Layer, lengths: Array, size: int) -> None:
        self._total += len(layer.nodes)
        if self._total > len(self._lengths):
            self._lengths = np.resize(self._lengths, (2 * self._total, self.skeleton.width))
        self._lengths[layer.first : self._total] = lengths
        self._first[layer.nodes, size] = layer.first + layer.nodes.searchsorted(layer.nodes)
        np.add.at(self._count[:, size], layer.nodes, 1)
        self.layers.append(layer)
