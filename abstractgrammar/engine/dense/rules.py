"""The rules of a dense grammar, sorted into a lexicon, layers of unary rules, and blocks.

A *cell* is a vector of weights for one span, with a *column* for each category. A child is *narrow*
if it covers one word, and otherwise *wide*. Preterminals are never wide, so most split points need
only a small block of the rules. Columns are ordered so that each kind of child is a contiguous
slice.
"""

import copy
from collections.abc import Hashable, Sequence
from functools import cache, cached_property
from itertools import product
from typing import NamedTuple

import numpy as np

from abstractgrammar.capabilities import Capabilities
from abstractgrammar.engine.dense.blocks import Block, Flags, Floats, Integers
from abstractgrammar.engine.program import NONE
from abstractgrammar.engine.scoring import CategoryIndex
from abstractgrammar.inputs.words import Word
from abstractgrammar.protocol import Terminal

NARROW, WIDE = 0, 1


class Layer(NamedTuple):
    """Unary rules whose children are complete once the earlier layers have been applied."""

    rules: Integers
    parents: Integers
    children: Integers


def arranged(
    symbols: Sequence[Hashable],
    table: Integers,
    log_weights: Floats,
    starts: Sequence[int],
    capabilities: Capabilities,
) -> "DenseRules | None":
    """The rules as `DenseRules`, or None if the unary rules form a cycle.

    Args:
        symbols: The symbol for each number in `table`.
        table: For each rule its category, first child, and second child or NONE.
        log_weights: The weight of each rule.
        starts: The start categories.
        capabilities: The grammar's optional methods, which name its categories.
    """
    parents, firsts, seconds = columns = np.ascontiguousarray(table.T, dtype=np.intp)
    is_word = np.array([isinstance(symbol, Terminal) for symbol in symbols])
    layers, waiting = [], np.flatnonzero((seconds == NONE) & ~is_word[firsts])
    while len(waiting):
        is_ready = ~np.isin(firsts[waiting], parents[waiting])
        if not is_ready.any():
            return None
        layers.append(waiting[is_ready])
        waiting = waiting[~is_ready]
    return DenseRules(symbols, columns, is_word, layers, starts, capabilities).reweighted(
        log_weights
    )


class DenseRules:
    """Rules of one or two children. Threads may share them.

    Attributes:
        size: The number of columns.
        parents: The columns of the categories that have binary rules.
        children: The range of columns for narrow children, and that for wide ones.
        blocks: The binary rules, by whether the first and the second child are narrow or wide.
        origins: For each rule its finish, if the rules come from a program; None if they are the
            grammar's written rules, in their order.
    """

    log_weights: Floats
    blocks: dict[tuple[int, int], Block]
    origins: Integers | None = None

    def __init__(
        self,
        symbols: Sequence[Hashable],
        table: Integers,
        is_word: Flags,
        layers: list[Integers],
        starts: Sequence[int],
        capabilities: Capabilities,
    ) -> None:
        self._table, self._is_word, self._start_symbols = table, is_word, list(starts)
        parents, firsts, seconds = table
        self._binary = binary = np.flatnonzero(seconds != NONE)
        lexical = np.flatnonzero((seconds == NONE) & is_word[firsts])

        is_child = self._among(firsts[binary]) | self._among(seconds[binary])
        narrow, wide = self._among(parents[lexical]) | is_word, self._among(parents[binary])
        for rules, can_be in product(layers, (narrow, wide)):
            can_be[parents[rules[can_be[firsts[rules]]]]] = True
        narrow, wide = narrow & is_child, wide & is_child
        named = self._among(parents) | is_child | self._among(np.array(starts, dtype=np.intp))
        for rules in layers:
            named[firsts[rules]] = True
        groups = [narrow & ~wide, narrow & wide, wide & ~narrow, named & ~narrow & ~wide]
        order = np.concatenate([np.flatnonzero(group) for group in groups])
        ends = np.cumsum([np.count_nonzero(group) for group in groups]).tolist()
        self.size, self.children = len(order), (slice(0, ends[1]), slice(ends[0], ends[2]))
        columns: Integers = np.full(len(symbols), NONE)
        columns[order] = np.arange(self.size)
        self._columns = columns
        categories = [(symbols[n], int(columns[n])) for n in order if not is_word[n]]
        self.column_index = cache(lambda: CategoryIndex(categories, capabilities))

        self.starts = columns[self._start_symbols]
        self.parents = np.flatnonzero(self._among(parents[binary])[order])
        self.layers = [Layer(r, columns[parents[r]], columns[firsts[r]]) for r in layers]
        self._words = {s.word: n for n, s in enumerate(symbols) if isinstance(s, Terminal)}
        self._lexical = lexical[np.argsort(firsts[lexical], kind="stable")]
        self._entries = np.searchsorted(firsts[self._lexical], np.arange(len(symbols) + 1))
        self._slots = self._find_slots()

    def _among(self, symbols: Integers) -> Flags:
        return np.bincount(symbols, minlength=len(self._is_word)) > 0

    def _find_slots(self) -> dict[tuple[int, int], tuple[Integers, Integers, tuple[int, int, int]]]:
        parents, firsts, seconds = (self._columns[place[self._binary]] for place in self._table)
        rows, found = np.searchsorted(self.parents, parents), {}
        for (first_kind, left), (second_kind, right) in product(enumerate(self.children), repeat=2):
            fits = (left.start <= firsts) & (firsts < left.stop)
            fits &= (right.start <= seconds) & (seconds < right.stop)
            if fits.any():
                shape = len(self.parents), left.stop - left.start, right.stop - right.start
                places = rows[fits], firsts[fits] - left.start, seconds[fits] - right.start
                slots = np.ravel_multi_index(places, shape)
                found[first_kind, second_kind] = self._binary[fits], slots, shape
        return found

    def reweighted(self, log_weights: Floats) -> "DenseRules":
        """The same rules with these weights."""
        twin = copy.copy(self)
        twin.log_weights = log_weights
        twin.blocks = {
            kinds: Block(rules, slots, log_weights[rules], shape)
            for kinds, (rules, slots, shape) in self._slots.items()
        }
        return twin

    def entries(self, word: Word) -> tuple[Integers, Integers]:
        """The rules whose only child is this word, and the columns of their categories."""
        number = self._words.get(word)
        rules = self._lexical[slice(0) if number is None else slice(*self._entries[number:][:2])]
        return rules, self._columns[self._table[0, rules]]

    def column_of(self, word: Word) -> int:
        """The column of a word that is a child in binary rules; otherwise NONE."""
        return int(self._columns[self._words[word]]) if word in self._words else NONE

    @cached_property
    def useful(self) -> Integers | slice:
        """The rules that are part of some sentence: the array version of `trimmed`."""
        parents, firsts, seconds = self._table
        derives = np.append(self._is_word, True)  # the last stands for NONE
        while not derives[parents[productive := derives[firsts] & derives[seconds]]].all():
            derives[parents[productive]] = True
        reached = np.append(self._among(np.array(self._start_symbols, dtype=np.intp)), True)
        while True:
            useful, known = productive & reached[parents], reached.sum()
            reached[firsts[useful]] = reached[seconds[useful]] = True
            if reached.sum() == known:
                return slice(None) if useful.all() else np.flatnonzero(useful)
