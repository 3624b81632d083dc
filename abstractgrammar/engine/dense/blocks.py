"""Stores binary rules as a matrix, with a row per parent and a column per pair of children.

A *slot* is an entry of that matrix. To avoid underflow, a row of weights is kept as *shares*, which
are the weights divided by the row's largest, together with the log of that largest, its *scale*.
"""

from functools import cached_property

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Integers = NDArray[np.intp]
Flags = NDArray[np.bool_]


def finite(logs: Floats) -> Floats:
    """Replace -inf by 0, so that subtracting the result never gives NaN."""
    return np.where(logs > -np.inf, logs, 0.0)


def scaled(logs: Floats) -> tuple[Floats, Floats]:
    """Each row's weights divided by the row's largest, and the log of that largest."""
    scales = logs.max(axis=-1, initial=-np.inf)
    return np.exp(logs - finite(scales)[..., None]), scales


def log_sum(logs: Floats) -> Floats:
    """The log of each row's summed weight."""
    shares, scales = scaled(logs)
    return np.asarray(np.log(shares.sum(axis=-1)) + scales)


class Block:
    """The binary rules whose categories lie in three ranges of columns.

    Args:
        rules: The numbers of these rules.
        slots: The place of each in the flattened array of this `shape`. Several may share one.
        log_weights: The weight of each.
    """

    def __init__(
        self, rules: Integers, slots: Integers, log_weights: Floats, shape: tuple[int, int, int]
    ) -> None:
        self.rules, self.slots, self.shape = rules, slots, shape
        logs = np.full(np.prod(shape), -np.inf)
        logs[slots] = log_weights
        self.portions: Floats | None = None  # each rule's fraction of its slot, if any share one
        if np.bincount(slots).max() > 1:
            logs.fill(-np.inf)
            np.logaddexp.at(logs, slots, log_weights)
            self.portions = np.exp(log_weights - finite(logs)[slots])
        self.logs = logs.reshape(shape[0], -1)
        self.shares, self.scales = scaled(self.logs)

    @cached_property
    def support(self) -> Floats:
        """1 where there is a rule of positive weight, and otherwise 0."""
        return np.where(self.logs > -np.inf, 1.0, 0.0)


class Uses:
    """Accumulates the expected uses of a block's slots over a sentence."""

    def __init__(self, block: Block, words: "WordMatrices | None") -> None:
        self.block = block
        self.whole = np.zeros(block.logs.shape)
        # `whole` holds finished counts. `per_share` has yet to be multiplied by the rules' shares,
        # and `per_word` by the shares of both the rules and the words.
        self.per_share = np.zeros(block.logs.shape)
        self.per_word = np.zeros(words.matrices.shape if words else 0)

    def by_rule(self) -> Floats:
        """The uses of each of the block's rules."""
        block = self.block
        of_slots = (self.per_share * block.shares + self.whole).ravel()[block.slots]
        return of_slots if block.portions is None else of_slots * block.portions


class WordMatrices:
    """A block whose first or last child is one word, summed over each word's categories.

    That gives each word a matrix, indexed by parent and other child, which is reused at every
    width.
    """

    def __init__(self, block: Block, words: Floats, *, is_last: bool) -> None:
        self.block, self._words, self.is_last = block, words, is_last
        self._rules = self._by_word(block.shares).reshape(words.shape[1], -1)
        self.matrices = (words @ self._rules).reshape(len(words), block.shape[0], -1)

    def _by_word(self, slots: Floats) -> Floats:
        return np.moveaxis(slots.reshape(self.block.shape), 2 if self.is_last else 1, 0)

    def spread(self, uses: Uses) -> Floats:
        """Distribute the matrices' uses to the rules, and return the words' expected counts."""
        per_word = uses.per_word.reshape(len(self._words), -1)
        per_share = self._by_word(uses.per_share)
        per_share += (self._words.T @ per_word).reshape(per_share.shape)
        return (per_word @ self._rules.T) * self._words
