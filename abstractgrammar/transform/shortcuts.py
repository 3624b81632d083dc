"""Eliminates empty and unary rules, for the Chomsky normal form.

Such rules build tree fragments, called *pieces*, in which a category derives either the empty
string or a single other category (the *hole*). The normal form gets one rule for each piece, so
that derivations stay one to one. If the pieces between two categories are too many, or infinitely
many, the best one represents them all and gets their summed weight.
"""

import math
from collections import defaultdict
from collections.abc import Sequence
from functools import cache
from itertools import product
from typing import NamedTuple

from abstractgrammar.derived.rule_lists import Listing
from abstractgrammar.derived.trimming import by_category, nullable_rules, unary_steps
from abstractgrammar.errors import GrammarError
from abstractgrammar.inputs.scores import log
from abstractgrammar.limits import check_time
from abstractgrammar.protocol import Category, Completion
from abstractgrammar.rules import Rule
from abstractgrammar.semirings.builtin import LOG_INSIDE, LOG_VITERBI
from abstractgrammar.semirings.components import components, is_cyclic, reached
from abstractgrammar.semirings.evaluate import evaluate, product as edge_value
from abstractgrammar.semirings.log_cycles import gains

_MOST_PIECES = 1000  # more than this many between two categories are merged into one
HOLE = -1  # in place of a piece's number: the position where the rest of the tree is attached

Piece = tuple[Completion, tuple[int, ...]]  # a binary rule, and the piece below each child


def completion_of(rule: Rule) -> Completion:
    """The rule's completion, whose `rule` is None if the rule has no label."""
    return Completion(rule.category, rule.label, rule.weight, level=rule.level)


NOTHING = object()


class Gap(NamedTuple):
    """Names the pieces in which `top` derives just `bottom`, or the empty string if NOTHING."""

    top: Category
    bottom: Category


class Way(NamedTuple):
    """A piece, its own log weight, and the log of the total weight of the pieces it represents."""

    piece: int
    log_weight: float
    log_total: float


_Edge = tuple[Completion | None, tuple[Gap, ...]]


class Shortcuts:
    """Finds the pieces for each `Gap` on demand, and numbers them in `pieces`."""

    def __init__(self, rules: list[Rule], listing: Listing) -> None:
        self.pieces: list[Piece] = []
        self.has_merged = False
        self.nullable = by_category(nullable_rules(rules))
        self.listing = listing
        self._steps: defaultdict[Category, list[tuple[Rule, int]]] = defaultdict(list)
        self._parents: defaultdict[Category, list[Category]] = defaultdict(list)
        for rule, kept in unary_steps(rules, self.nullable):
            self._steps[rule.category].append((rule, kept))
            self._parents[rule.children[kept]].append(rule.category)
        self.above = cache(self._above)
        self._ways: dict[Gap, list[Way]] = {}
        self._totals: dict[Gap, float] = {}
        self._bests: dict[Gap, float] = {}

    def _above(self, bottom: Category) -> dict[Category, None]:
        """The categories that can derive `bottom` alone, itself included."""
        return reached([bottom], self._parents.__getitem__)

    def ways(self, gap: Gap) -> list[Way]:
        """All the pieces for a gap; or, if there are too many, the best one to represent them."""
        for component in components([gap], self._incoming, self._ways):
            (first, edges), *_ = component.items()
            if not is_cyclic(component) and self._count(edges) <= _MOST_PIECES:
                self._ways[first] = [
                    self._way(completion, parts)
                    for completion, tails in edges
                    for parts in product(*(self._ways[tail] for tail in tails))
                ]
            else:
                self._merge(component)
        return self._ways[gap]

    def _incoming(self, gap: Gap) -> list[_Edge]:
        top, bottom = gap
        if bottom is NOTHING:
            steps = [(rule, -1) for rule in self.nullable[top]]
        else:
            above = self.above(bottom)
            steps = [step for step in self._steps[top] if step[0].children[step[1]] in above]
        edges: list[_Edge] = [(None, ())] if top == bottom else []
        for rule, kept in steps:
            tails = (Gap(c, bottom if i == kept else NOTHING) for i, c in enumerate(rule.children))
            edges.append((completion_of(rule), tuple(tails)))
        return edges

    def _count(self, edges: Sequence[_Edge]) -> int:
        return sum(math.prod(len(self._ways[tail]) for tail in tails) for _, tails in edges)

    def _way(self, completion: Completion | None, parts: Sequence[Way]) -> Way:
        if completion is None:
            return Way(HOLE, 0.0, 0.0)
        self.pieces.append((completion, tuple(part.piece for part in parts)))
        own = log(completion.weight)
        weight, total = sum(p.log_weight for p in parts), sum(p.log_total for p in parts)
        return Way(len(self.pieces) - 1, own + weight, own + total)

    def _merge(self, component: dict[Gap, Sequence[_Edge]]) -> None:
        self.has_merged = True
        totals = evaluate(component, self._incoming, LOG_INSIDE, self._totals)
        bests = evaluate(component, self._incoming, LOG_VITERBI, self._bests)
        for gap in component:
            if totals[gap] == math.inf:
                raise GrammarError(
                    "there is no normal form with the same weights: the empty and unary rules of "
                    f"{self.listing.show_category(gap.top)} repeat, and sum to infinity"
                )
        # Choose a best piece for each gap, using only pieces that are already chosen. Otherwise
        # tied weights, such as zeros, could make a piece contain itself.
        while waiting := [gap for gap in component if gap not in self._ways]:
            check_time()
            for gap in waiting:
                for edge in component[gap]:
                    value = edge_value(edge, LOG_VITERBI, bests.__getitem__)
                    ready = [self._ways[tail] for tail in edge[1] if tail in self._ways]
                    if not gains(bests[gap], value) and len(ready) == len(edge[1]):
                        parts = [max(ways, key=lambda way: way.log_weight) for ways in ready]
                        best = self._way(edge[0], parts)
                        self._ways[gap] = [best._replace(log_total=totals[gap])]
                        break
