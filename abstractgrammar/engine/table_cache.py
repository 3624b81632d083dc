"""Keeps tables from one input to the next.

The cache starts with the tables of one input, and extends them by tabling ahead the new words of
each later input. They may grow to eight times their first size, plus a small constant. Past that
the cache is dropped, and likewise if a single input would multiply the work spent on it by eight.

It is also dropped if new words bring many new categories, as in a grammar with a head word in each
category. Otherwise every input would pay for the words of all the others.
"""

import math

from abstractgrammar.capabilities import Capabilities
from abstractgrammar.engine.running import Tabled
from abstractgrammar.engine.tables import Tables
from abstractgrammar.errors import Error
from abstractgrammar.inputs.automaton import Automaton
from abstractgrammar.inputs.words import Word

_GROWTH = 8


class TableCache:
    """The cached tables. It is not thread-safe, so its owner must hold a lock."""

    def __init__(self, capabilities: Capabilities, cheap: int) -> None:
        self._capabilities, self._cheap = capabilities, cheap
        self._tabled: Tabled | None = None
        self._words: set[Word] | None = None  # the words tabled ahead; None before any are
        self._largest_size = self._considered = 0
        self.has_grown = False  # whether a later input has extended the tables

    def clear(self) -> None:
        """Drop the tables."""
        self._tabled = None

    def consider(self, tabled: Tabled) -> None:
        """Cache these tables on the 1st, 2nd, 4th, ... call, so a useless cache costs little."""
        self._considered += 1
        if self._considered.bit_count() == 1 and self._capabilities.ahead is not False:
            self._tabled, self._words = tabled, None
            self._largest_size = _GROWTH * _size(tabled.tables) + self._cheap

    def extended(self, automaton: Automaton) -> Tabled | None:
        """The cached tables, extended to cover this input; None if they had to be dropped."""
        tabled, self._tabled = self._tabled, None  # an exception may leave them half written
        if tabled is None or _size(tabled.tables) > self._largest_size:
            return None
        words = [arc.word for arc in automaton.arcs]
        if self._words is None or not self._words.issuperset(words):
            try:
                if not self._table_ahead(tabled, words) or tabled.erases:
                    return None
            except Error:
                # It may be due to earlier words alone. If not, fresh tables will raise it again.
                return None
            self._words = self._words or set()
            self._words.update(words)
        self._tabled = tabled
        return tabled

    def _table_ahead(self, tabled: Tabled, words: list[Word]) -> bool:
        tables, size = tabled.tables, _size(tabled.tables)
        most_effort = (
            math.inf if self._capabilities.ahead else _GROWTH * tables.effort + self._cheap
        )
        most_categories = tables.category_count + max(_GROWTH, tables.category_count // 2)

        def is_expensive() -> bool:
            return tables.effort > most_effort or tables.category_count > most_categories

        # Try each new symbol as a first child before anything else. That is the quickest way to
        # find out whether it brings many new categories.
        symbol = len(tables.symbols)
        for word in words:
            tables.word(word)
        while symbol < len(tables.symbols) and not is_expensive():
            tables.follow(symbol, (1 << tables.start_count) - 1)
            symbol += 1
        is_closed = tabled.closure.close(words, is_expensive)
        self.has_grown |= is_closed and _size(tables) > size
        return is_closed


def _size(tables: Tables) -> int:
    return len(tables.symbols) + len(tables.transitions)
