"""From an LR conflict to a sequence of symbols that one category derives in two ways.

Two trees of one sentence drive an LR parser alike until some conflict, and so have the same stack
there. The search starts with one item of the conflict on each side, and grows both partial trees
outwards, the shortest first. A side expands what it has yet to derive, or, once that is used up,
becomes the child of a further rule. The symbols to the left of the conflict must be the same on
both sides, and those to the right must come to match. This follows Isradisaikul and Myers,
"Finding counterexamples from parsing conflicts", but keeps no states of the automaton.

Only sides that cannot match are dropped. So if the search runs out, the conflict is no ambiguity.
"""

import heapq
from collections.abc import Iterator, Sequence
from itertools import count
from typing import NamedTuple

from abstractgrammar.checking.context_free import EMPTY, ContextFree, followed_by
from abstractgrammar.checking.lr import Item

Symbols = tuple[int, ...]

# Costs, in words. Each step has one, or a chain of rules that add no word could go on for ever.
_STEP = 0.125
_NEEDLESS_EXPANSION = 2.0  # of a category that both sides have next, and could just match


class Form(NamedTuple):
    """A category, and symbols that it derives in two ways."""

    category: int
    symbols: Symbols


class _Side(NamedTuple):
    """A partial tree: its root, what it has further left than the other, and what is to come."""

    root: int
    overhang: Symbols
    pending: Symbols


class _Move(NamedTuple):
    """New sides, the symbols that they have added at each end, and a cost besides those."""

    one: _Side
    other: _Side
    left: Symbols = ()
    right: Symbols = ()
    cost: float = _STEP


_History = tuple["_History", Symbols, Symbols] | None


class Rivals:
    """The search for two items of a conflict. `lengths` has each symbol's fewest words."""

    def __init__(self, grammar: ContextFree, lengths: Sequence[int], items: Sequence[Item]) -> None:
        self._grammar, self._lengths, self._order = grammar, lengths, count()
        self._queue: list[tuple[float, int, float, _Side, _Side, _History]] = []
        self._seen: set[tuple[_Side, _Side]] = set()
        (number, read), second = items
        category, children, _ = grammar.productions[number]
        other = _Side(category, children[:read], children[read:])
        if move := self._under(second, (), other, is_child=False):
            self._offer(move._replace(left=move.left + other.overhang), 0.0, None)

    def __len__(self) -> int:
        return len(self._seen)

    @property
    def has_run_out(self) -> bool:
        """Whether every way has been tried."""
        return not self._queue

    def step(self) -> Form | None:
        """Go on from the shortest pair of sides, or return its form if they are one."""
        _, _, cost, one, other, history = heapq.heappop(self._queue)
        if one == other and not one.pending:
            return Form(one.root, _spelt(history))
        for move in self._moves(one, other):
            self._offer(move, cost, history)
        return None

    def _moves(self, one: _Side, other: _Side) -> Iterator[_Move]:
        if one.pending and other.pending:
            head, cost = one.pending[0], _STEP
            if head == other.pending[0]:
                rests = (side._replace(pending=side.pending[1:]) for side in (one, other))
                yield _Move(next(rests), next(rests), right=(head,))
                yield from self._expansions(one, other, _NEEDLESS_EXPANSION)
            else:
                yield from self._expansions(one, other, cost)
                yield from self._expansions(other, one, cost)
            return
        for side, rival in ((one, other), (other, one)):
            if side.pending:
                if self._grammar.first_of(side.pending) & EMPTY:
                    yield _Move(side._replace(pending=()), rival, cost=_STEP)
            elif rival.pending or not side.overhang:  # or else the rival has to catch up first
                for use in self._grammar.uses[side.root]:
                    if move := self._under(use, side.overhang, rival, is_child=True):
                        yield move

    def _expansions(self, side: _Side, rival: _Side, cost: float) -> Iterator[_Move]:
        for number in self._grammar.defining[side.pending[0]]:
            pending = self._grammar.productions[number].children + side.pending[1:]
            yield _Move(_Side(side.root, side.overhang, pending), rival, cost=cost)

    def _under(self, item: Item, own: Symbols, rival: _Side, *, is_child: bool) -> _Move | None:
        """A side with a rule on top, at whose dot it stands; None if the left parts differ."""
        (category, children, _), place = self._grammar.productions[item[0]], item[1]
        mine, theirs = children[:place] + own, rival.overhang
        if shared := min(len(mine), len(theirs)):
            if mine[-shared:] != theirs[-shared:]:
                return None
            mine, rival = mine[:-shared], rival._replace(overhang=theirs[:-shared])
        side = _Side(category, mine, children[place + is_child :])
        return _Move(side, rival, left=mine[: len(mine) - len(own)])

    def _offer(self, move: _Move, cost: float, history: _History) -> None:
        one, other = sides = min(move.one, move.other), max(move.one, move.other)
        if sides in self._seen or not self._next_words(one) & self._next_words(other):
            return
        self._seen.add(sides)
        if move.left or move.right:
            history = history, move.left, move.right
        cost += move.cost + self._length(move.left + move.right)
        estimate = cost + max(self._length(one.pending), self._length(other.pending))
        heapq.heappush(self._queue, (estimate, next(self._order), cost, one, other, history))

    def _next_words(self, side: _Side) -> int:
        return followed_by(self._grammar.first_of(side.pending), self._grammar.follow[side.root])

    def _length(self, symbols: Symbols) -> int:
        return sum(map(self._lengths.__getitem__, symbols))


def _spelt(history: _History) -> Symbols:
    left: Symbols = ()
    right: Symbols = ()
    while history:
        history, before, after = history
        left, right = left + before, after + right
    return left + right
