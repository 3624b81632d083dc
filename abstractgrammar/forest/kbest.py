"""Derivations in order of weight, each found only when it is asked for.

This is Algorithm 3 of Huang and Chiang, "Better k-best parsing". It holds on a cyclic forest
too, provided that each node's first proof does not rest on itself.
"""

import heapq
import math
from collections.abc import Generator, Iterator
from itertools import count
from typing import Any

from abstractgrammar.engine.chart import ROOT, Chart, Node, RankedWay
from abstractgrammar.engine.program import NONE
from abstractgrammar.errors import Error
from abstractgrammar.forest.assembly import Proof
from abstractgrammar.inputs.scores import log
from abstractgrammar.limits import Limits, afford, check_time
from abstractgrammar.semirings.builtin import LOG_VITERBI
from abstractgrammar.semirings.log_cycles import gains
from abstractgrammar.support.memos import collector_paused

# A call that yields its sub-calls and is sent their results, so that no stack can overflow.
Task = Generator[Any, bool, bool]
# Cost; size, or 0 for a way's first proof; which way; and which proof of each tail. Going by size
# among equal costs means that every derivation gets its turn, even among infinitely many.
Candidate = tuple[float, int, int, tuple[int, ...]]

PART_COST = 10  # in chart items: the proof of one node, with all that is kept for it


class _Ranking:
    """What is known of one node's proofs."""

    __slots__ = ("chosen", "expanded", "frontier", "offered", "proofs", "sizes", "unread", "ways")

    def __init__(self, unread: Iterator[RankedWay]) -> None:
        self.unread = unread
        self.ways: list[RankedWay] = []
        self.proofs: list[Proof] = []
        self.sizes: list[int] = []  # how many rules and joins each proof has
        self.chosen: list[Candidate] = []
        self.frontier: list[Candidate] = []
        self.offered = 0  # ways whose best proof has been a candidate
        self.expanded = 0  # proofs whose successors have been candidates

    def has_way(self, index: int) -> bool:
        if index == len(self.ways) and (way := next(self.unread, None)):
            self.ways.append(way)
        return index < len(self.ways)


def proofs_by_weight(chart: Chart, limits: Limits | None = None) -> Iterator[Proof]:
    """Every proof of the root, best first. All are kept, so `limits` may bound their parts."""
    best = chart.value(LOG_VITERBI)
    if best == math.inf:
        raise Error("there is no best derivation: a cycle of rules weighs more than 1")
    search, parts_of_first = _Search(chart), 0
    for rank in count():
        if not _run(search.next_proof(ROOT) if rank else search.first_proof(ROOT)):
            return
        parts_of_first = parts_of_first or search.parts
        if limits is not None:
            afford(limits, (search.parts - parts_of_first) * PART_COST, f"{rank + 1:,} trees")
        yield search.rankings[ROOT].proofs[rank]


@collector_paused()
def _run(task: Task) -> bool:
    stack, result = [task], None
    while stack:
        try:
            stack.append(stack[-1].send(result))  # type: ignore[arg-type]
            result = None
        except StopIteration as stop:
            stack.pop()
            result = stop.value
    return bool(result)


def _is_tied(best_cost: float, cost: float) -> bool:
    # A node whose weight has no bound is reached only through a rule of weight 0: any way will do.
    return best_cost == -math.inf or not gains(-best_cost, -cost)


class _Search:
    def __init__(self, chart: Chart) -> None:
        self.chart = chart
        self.rankings: dict[Node, _Ranking] = {}
        self.parts = 0  # proofs, of all nodes together
        self._open: set[Node] = set()  # nodes whose first proof is being sought
        self._blocked: set[Node] = set()  # nodes that so far lead only back to an open one

    def first_proof(self, node: Node) -> Task:
        """Take the first of the best ways that does not lead round in a circle."""
        check_time()
        ranking = self.rankings.get(node)
        if ranking is None:
            ranking = self.rankings[node] = _Ranking(self.chart.ranked(node))
        self._open.add(node)
        index = 0
        while ranking.has_way(index) and _is_tied(ranking.ways[0][0], ranking.ways[index][0]):
            cost, _, _, tails = ranking.ways[index]
            for tail in tails:
                if self._is_proved(tail):
                    continue
                if (
                    tail in self._open
                    or tail in self._blocked
                    or not (yield self.first_proof(tail))
                ):
                    break
            else:
                self._choose(node, ranking, (cost, 0, index, (0,) * len(tails)))
                self._open.remove(node)
                self._blocked.clear()
                return True
            index += 1
        self._open.remove(node)
        self._blocked.add(node)
        return False

    def next_proof(self, node: Node) -> Task:
        """Add the node's next best proof; False if it has no more."""
        check_time()
        ranking = self.rankings[node]
        if ranking.expanded < len(ranking.chosen):
            ranking.expanded += 1
            _, _, index, ranks = ranking.chosen[-1]
            tails = ranking.ways[index][3]
            for place, tail in enumerate(tails):
                # Advancing a tail only while those after it are at their best offers each once.
                if not any(ranks[place + 1 :]):
                    rank = ranks[place] + 1
                    if rank < len(self.rankings[tail].proofs) or (yield self.next_proof(tail)):
                        advanced = (*ranks[:place], rank, *ranks[place + 1 :])
                        self._offer(node, ranking, index, advanced)
        self._offer_ways(ranking)
        if not ranking.frontier:
            return False
        candidate = heapq.heappop(ranking.frontier)
        for tail in ranking.ways[candidate[2]][3]:
            if not self._is_proved(tail):
                yield self.first_proof(tail)
        self._choose(node, ranking, candidate)
        return True

    def _is_proved(self, node: Node) -> bool:
        return node in self.rankings and bool(self.rankings[node].proofs)

    def _offer_ways(self, ranking: _Ranking) -> None:
        """Offer the best proofs of further ways, while one of them could come next."""
        frontier = ranking.frontier
        while ranking.has_way(index := ranking.offered):
            cost, _, _, tails = ranking.ways[index]
            if frontier and frontier[0][:3] < (cost, 0, index):
                return
            if index != ranking.chosen[0][2]:
                heapq.heappush(frontier, (cost, 0, index, (0,) * len(tails)))
            ranking.offered += 1

    def _offer(self, node: Node, ranking: _Ranking, index: int, ranks: tuple[int, ...]) -> None:
        _, move, finish, tails = ranking.ways[index]
        cost = 0.0
        for tail, rank in zip(tails, ranks, strict=True):
            cost += self.rankings[tail].chosen[rank][0]
        if completion := self.chart.factor(node, move, finish):
            cost -= log(completion.weight)
        cost = math.inf if math.isnan(cost) else cost
        heapq.heappush(ranking.frontier, (cost, self._size(finish, tails, ranks), index, ranks))

    def _size(self, finish: int, tails: tuple[Node, ...], ranks: tuple[int, ...]) -> int:
        size = int(finish != NONE or len(tails) == 2)
        for tail, rank in zip(tails, ranks, strict=True):
            size += self.rankings[tail].sizes[rank]
        return size

    def _choose(self, node: Node, ranking: _Ranking, candidate: Candidate) -> None:
        _, _, index, ranks = candidate
        _, move, finish, tails = ranking.ways[index]
        below = [self.rankings[tail].proofs[rank] for tail, rank in zip(tails, ranks, strict=True)]
        self.parts += 1
        ranking.chosen.append(candidate)
        ranking.sizes.append(self._size(finish, tails, ranks))
        ranking.proofs.append(Proof(node, move, finish, below))
