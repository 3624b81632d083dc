"""Expanding a category from its first word upwards, as in the left-corner transformation.

Expanding from the top would have to guess every left-recursive rule before any word is seen. Here
a category X gives a rule that begins with a word, followed by a *remainder* X/Z: what X still
lacks once it has that rule's category Z at its left. A remainder has a negative number.
"""

from collections.abc import Iterable, Iterator
from functools import cache

from abstractgrammar.checking.context_free import EMPTY, ContextFree
from abstractgrammar.semirings.components import reached

Symbols = tuple[int, ...]


class LeftCorners:
    """A grammar's symbols together with their remainders, which are made on demand."""

    def __init__(self, grammar: ContextFree) -> None:
        self.grammar = grammar
        self._corners = cache(grammar.left_corners)
        self.expansions = cache(self._expansions)

    def remainder(self, top: int, corner: int) -> int | None:
        """The symbol for `top`/`corner`; None unless `top` can begin with `corner`."""
        return ~(top * len(self.grammar.symbols) + corner) if corner in self._corners(top) else None

    def first_of(self, symbols: Iterable[int]) -> int:
        """FIRST of a sequence that may hold remainders."""
        found = EMPTY
        for symbol in symbols:
            if symbol < 0:
                top, corner = divmod(~symbol, len(self.grammar.symbols))
                found = found ^ EMPTY | self._corners(top)[corner]
            else:
                found = found ^ EMPTY | self.grammar.first[symbol]
            if not found & EMPTY:
                break
        return found

    def _expansions(self, symbol: int) -> list[Symbols]:
        """All that a category or a remainder can be rewritten to. A word has none."""
        grammar, size = self.grammar, len(self.grammar.symbols)
        if symbol >= 0:
            numbers = (n for corner in self._corners(symbol) for n in grammar.defining[corner])
            return [
                (*children, ~(symbol * size + category))
                for category, children, _ in map(grammar.productions.__getitem__, numbers)
                if not children or grammar.is_word(children[0])
            ]
        top, corner = divmod(~symbol, size)
        by_unary = reached([corner], lambda c: [up for up, rest in self._above(top, c) if not rest])
        found = [
            (*rest, ~(top * size + up))
            for category in by_unary
            for up, rest in self._above(top, category)
            if rest
        ]
        return [(), *found] if top in by_unary else found

    def _above(self, top: int, corner: int) -> Iterator[tuple[int, Symbols]]:
        """The category and other children of each rule within `top` that begins with `corner`."""
        for number, place in self.grammar.uses[corner]:
            category, children, _ = self.grammar.productions[number]
            if not place and category in self._corners(top):
                yield category, children[1:]
