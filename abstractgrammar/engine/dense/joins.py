"""Applies a block of binary rules to all cells of one width at once, by matrix products.

The products use plain floats, with every factor scaled to at most 1. So an item's weight is
computed as a fraction of its *ceiling*, the product of the scales, and underflow loses less than
1e-300 of the ceiling per term. That only matters for an item far below its ceiling. Such an item is
*doubtful*, and is recomputed in log space.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from typing_extensions import override

from abstractgrammar.engine.dense.blocks import (
    Block,
    Flags,
    Floats,
    Uses,
    WordMatrices,
    finite,
    log_sum,
    scaled,
)
from abstractgrammar.limits import check_time

_FAR = 230.0  # the log of 1e100


class Children(NamedTuple):
    """The first or the second children of some cells, by cell, split point and category."""

    logs: Floats
    shares: Floats
    scales: Floats  # by cell and split point


class Join(ABC):
    """The handling of underflow that both joins share. Arrays are indexed by cell and parent."""

    def __init__(self, block: Block, firsts: Children, seconds: Children, scales: Floats) -> None:
        self._block, self._firsts, self._seconds = block, firsts, seconds
        self._ceilings = scales[:, None] + block.scales

    @abstractmethod
    def _shares(self) -> Floats:
        """The weights that these rules give, as shares of the ceilings."""

    @abstractmethod
    def _hand_down(self, gains: Floats, uses: Uses) -> tuple[Floats, Floats]:
        """The fast part of `spread`. `gains` is the expected count per unit of `_shares`."""

    def estimate(self) -> Floats:
        """The log weights that these rules give. They are right unless `doubtful`."""
        return np.log(self._shares()) + self._ceilings

    def doubtful(self, totals: Floats) -> Flags:
        """The items for which underflow may matter here, given their log weights by all rules."""
        return self._ceilings > totals + _FAR

    def correct(self, estimate: Floats, doubtful: Flags) -> None:
        """Recompute these items in log space, skipping those that no rule can build."""
        firsts, seconds = (np.isfinite(side.logs) * 1.0 for side in (self._firsts, self._seconds))
        can_be_built = _summed_outer_products(firsts, seconds) @ self._block.support.T > 0
        for cell, parents, _, _, terms in self._in_logs(doubtful & can_be_built):
            estimate[cell, parents] = log_sum(terms)

    def spread(self, totals: Floats, counts: Floats, uses: Uses) -> tuple[Floats, Floats]:
        """Distribute the parents' expected counts to the rules, and return the children's."""
        doubtful = self.doubtful(totals)
        per_share = np.exp(np.minimum(self._ceilings - finite(totals), _FAR))
        to_firsts, to_seconds = self._hand_down(np.where(doubtful, 0.0, counts) * per_share, uses)
        for cell, parents, splits, sums, terms in self._in_logs(doubtful & (counts > 0)):
            used = counts[cell, parents, None] * np.exp(terms - totals[cell, parents, None])
            uses.whole[parents] += used
            of_pairs = used.sum(axis=0).reshape(sums.shape)
            of_splits = of_pairs[:, :, None] * np.exp(splits - finite(sums)[:, :, None])
            to_firsts[cell] += of_splits.sum(axis=1).T
            to_seconds[cell] += of_splits.sum(axis=0).T
        return to_firsts, to_seconds

    def _in_logs(self, items: Flags) -> Iterator[tuple[int, Flags, Floats, Floats, Floats]]:
        """The terms of these items in log space, one cell at a time.

        Yields the cell, its selected parents, the weight of each pair of children at each split
        point, that summed over the split points, and that multiplied by each rule.
        """
        for cell in np.flatnonzero(items.any(axis=1)).tolist():
            check_time()
            splits = self._firsts.logs[cell].T[:, None] + self._seconds.logs[cell].T
            sums = log_sum(splits)
            yield cell, items[cell], splits, sums, self._block.logs[items[cell]] + sums.ravel()


class PairJoin(Join):
    """Sums the children's outer products over the split points, then multiplies by the rules."""

    def __init__(self, block: Block, firsts: Children, seconds: Children) -> None:
        splits, scales = scaled(firsts.scales + seconds.scales)
        super().__init__(block, firsts, seconds, scales)
        self._weighted = firsts.shares * splits[:, :, None]
        self._pairs = _summed_outer_products(self._weighted, seconds.shares)

    @override
    def _shares(self) -> Floats:
        return self._pairs @ self._block.shares.T

    @override
    def _hand_down(self, gains: Floats, uses: Uses) -> tuple[Floats, Floats]:
        block, firsts, seconds = self._block, self._weighted, self._seconds.shares
        uses.per_share += gains.T @ self._pairs
        pairs = (gains @ block.shares).reshape(-1, *block.shape[1:])
        return (seconds @ pairs.transpose(0, 2, 1)) * firsts, (firsts @ pairs) * seconds


class WordJoin(Join):
    """Multiplies the matrix of each cell's first or last word by the rest of the cell."""

    def __init__(self, words: WordMatrices, firsts: Children, seconds: Children) -> None:
        super().__init__(words.block, firsts, seconds, (firsts.scales + seconds.scales)[:, 0])
        cells, self._is_last = len(firsts.logs), words.is_last
        self._words = slice(-cells, None) if words.is_last else slice(cells)
        self._matrices = words.matrices[self._words]
        self._rest = (firsts if words.is_last else seconds).shares

    @override
    def _shares(self) -> Floats:
        return (self._matrices @ self._rest.transpose(0, 2, 1))[:, :, 0]

    @override
    def _hand_down(self, gains: Floats, uses: Uses) -> tuple[Floats, Floats]:
        uses.per_word[self._words] += np.einsum("cp,cr->cpr", gains, self._rest[:, 0])
        to_rest = (gains[:, None] @ self._matrices) * self._rest
        # The words get their counts from `WordMatrices.spread`, for all widths at once.
        to_word = np.zeros((self._seconds if self._is_last else self._firsts).shares.shape)
        return (to_rest, to_word) if self._is_last else (to_word, to_rest)


def _summed_outer_products(firsts: Floats, seconds: Floats) -> Floats:
    return (firsts.transpose(0, 2, 1) @ seconds).reshape(len(firsts), -1)
