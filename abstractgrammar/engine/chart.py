"""A finished chart, seen as a hypergraph. Every engine presents this same interface.

A node is an item. A hyperedge, called a *way*, is a move, together with the finish that follows it
if the node is a constituent. So it has at most two tails: the edge so far, and the last child.

An engine only has to look up items and list their ways. Inside values, the outside pass and the
ranking of ways are implemented here in plain Python, and the kernels override them for speed.
"""

import math
from abc import ABC, abstractmethod
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence
from functools import cached_property, partial
from operator import itemgetter
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar

import attrs

from abstractgrammar.algebra.ranges import Ranges, spans
from abstractgrammar.engine.flow import Constituents, Counts, Flow, outside_weights
from abstractgrammar.engine.program import GOAL, NONE, Kind, Program
from abstractgrammar.engine.scoring import ItemScores, label_index
from abstractgrammar.inputs.automaton import Automaton, span_scores_of, tagged_words
from abstractgrammar.inputs.scores import LogWeight, log
from abstractgrammar.protocol import Category, Completion, Terminal
from abstractgrammar.semirings.builtin import LOG_INSIDE, LOG_VITERBI, BuiltIn
from abstractgrammar.semirings.evaluate import Hyperedge, evaluate, product
from abstractgrammar.semirings.protocol import Semiring

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

V = TypeVar("V")
Node = Hashable
Way = tuple[int, int, tuple[Node, ...]]  # move, finish, tails
RankedWay = tuple[float, int, int, tuple[Node, ...]]  # cost (a negated log weight), then a Way

ROOT: Node = -1  # an extra node, whose ways lead to the goal items
# Used in place of a move, for reading an arc of the input and for accepting in a final state. In
# place of the finish, the way then has the number of that arc or state.
ARC, ACCEPT = -1, -2


class Item(NamedTuple):
    """A label of the program, and where it lies in the input."""

    label: int
    ranges: Ranges


class Chart(ABC):
    """The items found for one input. An engine supplies the abstract methods."""

    def __init__(self, program: Program, automaton: Automaton) -> None:
        self.program, self.automaton = program, automaton
        self._values: dict[object, dict[Node, Any]] = {}

    @abstractmethod
    def __len__(self) -> int:
        """How many items the engine stored."""

    @abstractmethod
    def find(self, item: Item) -> Node | None:
        """The node of a goal item, word or constituent, if it was derived."""

    @abstractmethod
    def item(self, node: Node) -> Item:
        """The item that a node stands for."""

    @abstractmethod
    def nodes(self) -> Iterable[Node]:
        """Every stored node, whether or not it is part of a parse."""

    @abstractmethod
    def _ways(self, node: Node) -> Sequence[Way]:
        """The ways to build any node but the root."""

    def ways(self, node: Node) -> Sequence[Way]:
        """The ways to build a node."""
        if node != ROOT:
            return self._ways(node)
        ways: list[Way] = []
        for final in sorted(self.automaton.finals):
            for span in [(0, final), None] if final == 0 else [(0, final)]:
                goal = self.find(Item(GOAL, (span,)))
                if goal is not None:
                    ways.append((ACCEPT, final, (goal,)))
        return ways

    def is_accepted(self) -> bool:
        """Whether the input has a derivation."""
        return bool(self.ways(ROOT))

    @cached_property
    def _item_scores(self) -> ItemScores | None:
        scores = span_scores_of(self.automaton)
        return None if scores is None else ItemScores(self.program, scores)

    def score(self, node: Node) -> float:
        """The span score of a constituent."""
        return self._item_scores(*self.item(node)) if self._item_scores else 0.0

    def completion(self, move: int, finish: int) -> Completion | None:
        """The rule that a way uses. A weight in the input counts as a rule of its own."""
        if move >= 0:
            return None if finish == NONE else self.program.completions[finish]
        if move == ARC:
            arc, words = self.automaton.arcs[finish], tagged_words(self.automaton)
            word = words[arc.source] if words else arc.word
            return None if arc.weight == 1 else Completion(Terminal(word), weight=arc.weight)
        weight = self.automaton.finals[finish]
        return None if weight == 1 else Completion(None, weight=weight)

    def factor(self, node: Node, move: int, finish: int) -> Completion | None:
        """The completion of a way to build a node, with the node's span score in its weight."""
        made = self.completion(move, finish)
        if made and move >= 0 and self._item_scores and (score := self.score(node)):
            return attrs.evolve(made, weight=LogWeight(log(made.weight) + score))
        return made

    def incoming(self, node: Node) -> list[Hyperedge[Node]]:
        """The hyperedges into a node."""
        ways = self.ways(node)
        return [(self.factor(node, move, finish), tails) for move, finish, tails in ways]

    def kind(self, node: Node) -> Kind:
        """Whether a node is a word, a constituent or an edge. The root counts as an edge."""
        return Kind.EDGE if node == ROOT else Kind(self.program.kinds[self.item(node).label])

    def meaning(self, node: Node) -> Hashable:
        """The `Terminal`, category or `Edge` of any node but the root."""
        label, ranges = self.item(node)
        words = tagged_words(self.automaton)
        if words and self.program.kinds[label] == Kind.WORD and ranges[0]:
            return Terminal(words[ranges[0][0]])
        return self.program.meanings[label]

    def labels(self) -> Iterable[int]:
        """The labels of the stored nodes, each once."""
        return dict.fromkeys(self.item(node).label for node in self.nodes())

    def categories(self) -> list[Category]:
        """The categories of which some constituent was found."""
        kinds, meanings = self.program.kinds, self.program.meanings
        return [meanings[label] for label in sorted(self.labels()) if kinds[label] == Kind.CATEGORY]

    def value(self, semiring: Semiring[V], node: Node = ROOT) -> V:
        """A node's inside value. It is cached for the built-in semirings."""
        values = self._values.setdefault(semiring, {}) if isinstance(semiring, BuiltIn) else {}
        if node not in values:
            evaluate([node], self.incoming, semiring, values)
        result: V = values[node]
        return result

    def flow(self) -> Flow:
        """The outside pass. The root's inside weight must be finite, and not 0."""
        inside = partial(self.value, LOG_INSIDE)
        outside = outside_weights(ROOT, self.incoming, inside)
        finishes: defaultdict[int, float] = defaultdict(float)
        arcs: defaultdict[int, float] = defaultdict(float)
        for node, above in outside.items():
            for move, finish, tails in self.ways(node):
                if move != ACCEPT and finish != NONE:
                    edge = self.factor(node, move, finish), tails
                    below = product(edge, LOG_INSIDE, inside)
                    if (weight := LOG_INSIDE.times(above, below)) > -math.inf:
                        (arcs if move == ARC else finishes)[finish] += math.exp(weight - inside())

        def constituents() -> Constituents:
            nodes = [node for node in outside if self.kind(node) == Kind.CATEGORY]
            items = list(map(self.item, nodes))
            numbers: dict[Ranges, int] = {}
            places = [numbers.setdefault(item.ranges, len(numbers)) for item in items]
            weights = list(map(inside, nodes)), [outside[node] for node in nodes]
            return Constituents([item.label for item in items], places, [*numbers], *weights, None)

        counts = (Counts([*found], [*found.values()]) for found in (finishes, arcs))
        return Flow(next(counts), next(counts), constituents)

    def finish_marginals(self) -> "NDArray[np.float64]":
        """The expected uses of each finish. The root's inside weight must be finite, and not 0."""
        import numpy as np

        numbers, uses = self.flow().finishes
        marginals = np.zeros(len(self.program.log_weights))
        marginals[np.asarray(numbers, dtype=np.intp)] = uses
        return marginals

    def span_marginals(self, key: Hashable) -> "NDArray[np.float64]":
        """The expected count of a category by start and end. `key` is the category or its text.

        The root's inside weight must be finite, and not 0.
        """
        import numpy as np

        counts = np.zeros((self.automaton.size, self.automaton.size))
        for label in label_index(self.program).named.get(key, ()):
            self._add_span_counts(label, counts)
        return counts

    @cached_property
    def _constituents(self) -> Constituents:
        return self.flow().constituents()

    def _add_span_counts(self, label: int, counts: "NDArray[np.float64]") -> None:
        found, total = self._constituents, self.value(LOG_INSIDE)
        for row in (row for row, each in enumerate(found.labels) if each == label):
            both = LOG_INSIDE.times(found.log_insides[row], found.log_outsides[row])
            for span in filter(None, found.ranges[found.places[row]]):
                counts[span] += math.exp(both - total)

    def further_counting_passes(self) -> float:
        """About how many passes an exact count takes after the first."""
        return 0

    def listed_marginals(self) -> "NDArray[np.float64] | None":
        """The expected uses of each listed rule, if this chart knows the order of the listing."""
        return None

    def ranked(self, node: Node) -> Iterator[RankedWay]:
        """The ways to build a node, best first, with ties in a deterministic order."""
        position, limit = 0, 4
        while True:
            ways, is_all = self._cheapest(node, limit)
            while position < len(ways):
                end = bisect_right(ways, ways[position][0], lo=position, key=itemgetter(0))
                tied = ways[position:end]
                if tied[0][1:3] != tied[-1][1:3] and tied[0][1] >= 0:
                    tied.sort(key=lambda way: self.program.tie_key(way[1], way[2]))
                yield from tied
                position = end
            if is_all:
                return
            limit = 4 * position

    def _cheapest(self, node: Node, limit: int) -> tuple[list[RankedWay], bool]:
        """At least the `limit` best ways, and whether those are all the ways.

        The list never stops in the middle of a tie between different rules. It is sorted by cost,
        move, finish and then the ranges of the tails.
        """

        def cost(move: int, finish: int, tails: tuple[Node, ...]) -> float:
            edge = (self.factor(node, move, finish), tails)
            return -product(edge, LOG_VITERBI, lambda tail: self.value(LOG_VITERBI, tail))

        def place(tail: Node) -> list[tuple[int, int]]:
            return [span or (-1, -1) for span in spans(self.item(tail).ranges)]

        ways = [(cost(*way), *way) for way in self.ways(node)]
        return sorted(ways, key=lambda way: (way[:3], [*map(place, way[3])])), True
