"""Finds the most probable visible tree, summing over all derivations that show the same tree.

A derivation *shows* the tree that is left once its hidden nodes are removed. The best derivation
need not show the most probable tree, so this is a search. Derivations are enumerated best first.
The weight of each new tree is computed exactly, by intersecting the forest with it. The best tree
so far is proven optimal once it weighs at least as much as all unseen trees together.
"""

import math
from collections import defaultdict
from collections.abc import Container, Hashable, Iterable, Iterator, Sequence
from functools import reduce
from itertools import accumulate, repeat
from operator import or_, xor
from typing import Any, NamedTuple

import attrs

from abstractgrammar.algebra.ranges import spans
from abstractgrammar.algebra.tuples import TupleOperation
from abstractgrammar.capabilities import capabilities_of
from abstractgrammar.engine.chart import ROOT, Chart, Node, Way
from abstractgrammar.engine.program import NONE, Kind
from abstractgrammar.errors import Error
from abstractgrammar.forest.derivation import Derivation, hide, leaf_order
from abstractgrammar.forest.hiding import Levels
from abstractgrammar.forest.packed import Forest, chart_of
from abstractgrammar.forest.tree import Tree
from abstractgrammar.prepared.grammar import Prepared
from abstractgrammar.protocol import Terminal
from abstractgrammar.semirings.builtin import LOG_INSIDE
from abstractgrammar.semirings.components import Numbering
from abstractgrammar.semirings.evaluate import Hyperedge, evaluate
from abstractgrammar.semirings.log_cycles import gains


@attrs.frozen
class VisibleTree:
    """What `most_probable_tree` found.

    Attributes:
        tree: The tree, without its hidden nodes.
        log_weight: The natural log of the summed weight of all derivations that show it.
        proven: True if no tree weighs more; False if it is the best found within the budget.
        derivation: The best of the derivations that show it, with nothing hidden.
    """

    tree: Tree
    log_weight: float
    proven: bool
    derivation: Derivation

    def bracket(self) -> str:
        """The tree in brackets."""
        return self.tree.bracket()


def most_probable_tree(
    forest: Forest, *, hide: Iterable[int] = (), budget: int = 1000
) -> VisibleTree | None:
    """The visible tree of greatest summed weight, or None if the sentence is rejected.

    Args:
        forest: The parses of a sentence.
        hide: The levels to hide; by default, all but 0.
        budget: The most derivations to look at for new trees.
    """
    if not isinstance(forest, Forest):
        raise Error(f"most_probable_tree takes the Forest that parse returns; got {forest!r}")
    if not isinstance(budget, int) or budget < 1:
        raise Error(f"the budget must be a positive integer; got {budget!r}")
    levels, automaton = Levels.of(hide), chart_of(forest).automaton
    if automaton.words is None:
        raise Error(
            "the most probable tree is offered for plain sentences only, not for lattices or tags"
        )
    # A normal form merges trees of its source, so only the source's own forest can weigh them.
    while (derived := capabilities_of(forest.grammar).derived) and derived.level in levels:
        forest = Prepared(derived.source).parse(automaton)
    return _search(forest, levels, budget)


def _search(forest: Forest, levels: Levels, budget: int) -> VisibleTree | None:
    sums = _TreeSums(chart_of(forest), levels, capabilities_of(forest.grammar).dissolved)
    total = forest.log_inside()
    seen: set[int] = set()
    seen_weight, best_weight, best, proven = -math.inf, -math.inf, None, True
    for rank, derivation in enumerate(forest.derivations()):
        if rank == budget:
            proven = False
            break
        tree = sums.number(hide(derivation, levels))
        if tree in seen:
            continue
        seen.add(tree)
        weight = sums.log_weight(tree)
        if best is None or gains(weight, best_weight) or best_weight < weight == math.inf:
            best, best_weight = derivation, weight
        seen_weight = LOG_INSIDE.plus(seen_weight, weight)
        enough = LOG_INSIDE.plus(seen_weight, best_weight)
        if total <= enough or not gains(total, enough):
            break
    if best is None:
        return None
    return VisibleTree(hide(best, levels).tree(), best_weight, proven, best)


class _Shape(NamedTuple):
    """A visible tree. A set of positions in the sentence is a bit mask."""

    symbol: Hashable
    children: tuple[int, ...]
    positions: int


# For each component of a chart's node, the set of positions at which its copies start. It is None
# if no rule copies, since the node's ranges then say where it is.
Starts = tuple[int, ...] | None


class _Match(NamedTuple):
    """The claim that `node` shows exactly the children `first` to `end - 1` of `tree`."""

    node: Node
    starts: Starts
    tree: int
    first: int
    end: int


_ABOVE_ROOT = object()


class _TreeSums:
    """Intersects the forest with one tree after another. Equal subtrees are computed only once."""

    def __init__(self, chart: Chart, levels: Levels, dissolved: Container[Hashable]) -> None:
        self._chart, self._levels, self._dissolved = chart, levels, dissolved
        self._numbers = Numbering[_Shape]()
        self._shapes = self._numbers.found
        self._before: list[list[int]] = []  # for each tree, the positions before each child
        # The inverse: from such positions to child indices.
        self._cuts: list[dict[int, list[int]]] = []
        self._ways: dict[tuple[Node, Starts], list[Any]] = {}
        self._values: dict[_Match, float] = {}

    def number(self, visible: Derivation) -> int:
        """A number that is the same for derivations that show the same tree."""
        leaves, order = leaf_order(visible)
        positions = [0] * len(leaves)
        for position, leaf in enumerate(order):
            positions[leaf] |= 1 << position
            leaves[leaf] = self._chart.automaton.arcs[position].word  # it may be a word's class
        unread = zip(map(Terminal, leaves), repeat(()), positions)

        def on_rule(symbol: Hashable, children: Sequence[int]) -> int:
            covered = sum(self._shapes[child].positions for child in children)
            return self._add(_Shape(symbol, tuple(children), covered))

        root = visible.fold(
            lambda _: self._add(_Shape(*next(unread))),
            lambda node, children: on_rule(node.category, children),
        )
        program = self._chart.program
        is_rearranged = sorted(order) == list(range(len(leaves))) and next(unread, None) is None
        if program.uses_other_algebra and (program.copies or not is_rearranged):
            raise Error(
                "the most probable tree needs operations that only rearrange words, "
                "unless all of them are of the tuple algebra"
            )
        return on_rule(_ABOVE_ROOT, [root])

    def log_weight(self, tree: int) -> float:
        """The summed weight of the derivations that show a tree."""
        starts = (1,) if self._chart.program.copies else None
        goals = [_Match(goal, starts, tree, 0, 1) for _, _, (goal,) in self._chart.ways(ROOT)]
        (goal,) = goals
        return evaluate(goals, self._incoming, LOG_INSIDE, self._values)[goal]

    def _add(self, shape: _Shape) -> int:
        if shape not in self._numbers:
            parts = (self._shapes[child].positions for child in shape.children)
            self._before.append(list(accumulate(parts, xor, initial=0)))
            self._cuts.append(defaultdict(list))
            for cut, positions in enumerate(self._before[-1]):
                self._cuts[-1][positions].append(cut)
        return self._numbers[shape]

    def _incoming(self, match: _Match) -> list[Hyperedge[_Match]]:
        node, starts, tree, first, end = match
        shape = self._shapes[tree]
        only = shape.children[first] if end == first + 1 else None
        is_same = only is not None and self._shapes[only].symbol == self._chart.meaning(node)
        if self._chart.kind(node) == Kind.WORD:
            return [(None, ())] if is_same else []
        edges: list[Hyperedge[_Match]] = []
        for completion, tails, covered in self._placed_ways(node, starts):
            if (
                completion is None
                or completion.category in self._dissolved
                or (completion.level in self._levels and shape.symbol is not _ABOVE_ROOT)
            ):
                below = self._splits(tails, covered, tree, first, end)
            elif only is not None and is_same:
                below = self._splits(tails, covered, only, 0, len(self._shapes[only].children))
            else:
                continue
            edges += [(completion, matches) for matches in below]
        return edges

    def _splits(
        self, tails: list[tuple[Node, Starts]], covered: int, tree: int, first: int, end: int
    ) -> Iterator[tuple[_Match, ...]]:
        """Each way to divide the children among the tails. The first tail spans `covered`."""
        if len(tails) == 2:
            for cut in self._cuts[tree].get(self._before[tree][first] ^ covered, ()):
                if first <= cut <= end:
                    yield _Match(*tails[0], tree, first, cut), _Match(*tails[1], tree, cut, end)
        elif tails:
            yield (_Match(*tails[0], tree, first, end),)
        elif first == end:
            yield ()

    def _placed_ways(self, node: Node, starts: Starts) -> list[Any]:
        """Each way's completion, its tails, and the positions that the first tail covers."""
        if (node, starts) not in self._ways:
            placed = self._ways[node, starts] = []
            for way in self._chart.ways(node):
                tails = list(zip(way[2], self._tail_starts(way, starts), strict=True))
                completion = None if way[1] == NONE else self._chart.factor(node, *way[:2])
                placed.append((completion, tails, self._covered(*tails[0]) if tails else 0))
        return self._ways[node, starts]

    def _tail_starts(self, way: Way, starts: Starts) -> list[Starts]:
        move, _, tails = way
        if starts is None:
            return [None] * len(tails)
        operation = self._chart.program.move(move).operation
        assert isinstance(operation, TupleOperation)
        lengths = [self._lengths(tail) for tail in tails]
        found = [[0] * len(parts) for parts in lengths]
        for start, pieces in zip(starts, operation.components, strict=True):
            offset = 0
            for tail, part in pieces:
                # An empty string gets no position, or a cycle would yield new matches for ever.
                if lengths[tail][part]:
                    found[tail][part] |= start << offset
                    offset += lengths[tail][part]
        return [tuple(parts) for parts in found]

    def _lengths(self, node: Node) -> list[int]:
        return [span[1] - span[0] if span else 0 for span in self._chart.item(node).ranges]

    def _covered(self, node: Node, starts: Starts) -> int:
        if starts is None:
            placed = filter(None, spans(self._chart.item(node).ranges))
            return reduce(or_, ((1 << end) - (1 << start) for start, end in placed), 0)
        lengths = self._lengths(node)
        return sum(start * ((1 << n) - 1) for start, n in zip(starts, lengths, strict=True))
