"""From an LR conflict to a sequence of symbols that one category derives in two ways.

Two trees of one sentence drive an LR parser alike until some conflict, and so have the same stack
there. The search starts with one item of the conflict on each side, and grows both partial trees
outwards, short ones first. A side expands what it has yet to derive, or, once that is used up,
becomes the child of a further rule. The symbols to the left of the conflict must be the same on
both sides, and those to the right must come to match. This follows Isradisaikul and Myers,
"Finding counterexamples from parsing conflicts", but keeps no states of the automaton.

Only sides that cannot match are dropped. So if the search runs out, the conflict is no ambiguity.
"""

import heapq
from collections.abc import Iterator, Sequence
from itertools import count
from typing import NamedTuple

from abstractgrammar.checking.context_free import EMPTY, followed_by
from abstractgrammar.checking.left_corners import LeftCorners, Symbols
from abstractgrammar.checking.lr import Item

# Costs, in words. Each step has one, or a chain of rules that add no word could go on for ever.
_STEP = 0.125
_NEEDLESS_EXPANSION = 2.0  # of a category that could just be matched
_UNMATCHED = 3.0  # for a symbol yet to be matched; it is high, so that sides which agree go first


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

    def __init__(self, corners: LeftCorners, lengths: Sequence[int], items: Sequence[Item]) -> None:
        self._corners, self._lengths, self._order = corners, lengths, count()
        self._grammar = grammar = corners.grammar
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
        """Go on from the most promising sides, or return its form if they are one."""
        _, _, cost, one, other, history = heapq.heappop(self._queue)
        if one == other and not one.pending:
            return Form(one.root, _spelt(history))
        for move in self._moves(one, other):
            self._offer(move, cost, history)
        return None

    def _moves(self, one: _Side, other: _Side) -> Iterator[_Move]:
        if one.pending and other.pending:
            yield from self._moves_at_heads(one, other)
            return
        for side, rival in ((one, other), (other, one)):
            if side.pending:
                if self._corners.first_of(side.pending) & EMPTY:
                    yield _Move(side._replace(pending=()), rival)
            elif rival.pending or not side.overhang:  # or else the rival has to catch up first
                for use in self._grammar.uses[side.root]:
                    if move := self._under(use, side.overhang, rival, is_child=True):
                        yield move

    def _moves_at_heads(self, one: _Side, other: _Side) -> Iterator[_Move]:
        """Expanding one head covers all cases. Matching whole categories is only quicker."""
        if self._grammar.is_word(one.pending[0]) or other.pending[0] < 0:
            one, other = other, one
        cost = _STEP
        for side, rival in ((one, other), (other, one)) if one.pending[0] >= 0 else ():
            head, corner = side.pending[0], rival.pending[0]
            if (remainder := self._corners.remainder(head, corner)) is not None:
                rest = (remainder,) * (not self._grammar.is_word(head)) + side.pending[1:]
                matched = side._replace(pending=rest), rival._replace(pending=rival.pending[1:])
                yield _Move(*matched, right=(corner,))
                cost = _NEEDLESS_EXPANSION
        for symbols in self._corners.expansions(one.pending[0]):
            yield _Move(one._replace(pending=symbols + one.pending[1:]), other, cost=cost)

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
        unmatched = sum(len(side.overhang) + len(side.pending) for side in sides)
        estimate = cost + _UNMATCHED * (unmatched + (one.root != other.root))
        heapq.heappush(self._queue, (estimate, next(self._order), cost, one, other, history))

    def _next_words(self, side: _Side) -> int:
        return followed_by(self._corners.first_of(side.pending), self._grammar.follow[side.root])

    def _length(self, symbols: Symbols) -> int:
        return sum([self._lengths[symbol] for symbol in symbols if symbol >= 0])


def _spelt(history: _History) -> Symbols:
    left: Symbols = ()
    right: Symbols = ()
    while history:
        history, before, after = history
        left, right = left + before, after + right
    return left + right
