"""The chart of all sentences up to a length, as sums of products modulo a prime.

An *item* is a shape with a place in the sentence for each column that is not empty. Items are
found from the top down, so each is part of some sentence: a grammar whose components are tied
together, as those of the copy language are, has few. An item's *address* has its places as digits.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from abstractgrammar.comparison.shapes import Allowance, Array, Layer, Shapes, integer_type
from abstractgrammar.inputs.words import Word
from abstractgrammar.limits import check_time

_BATCH = 1 << 16  # inferences that are made at once, so that their arrays stay in the cache
_ADDRESSES_IN_AN_ITEM = 4


class Leaves(NamedTuple):
    """Items that are words, with a column of `places` for each copy."""

    items: Array
    words: Array
    places: Array


class Circuit:
    """The inside score of all sentences of each length, given a number for each word and place.

    Attributes:
        size: The number of inferences.
    """

    def __init__(self, shapes: Shapes, numbers: Mapping[Word, int], allowance: Allowance) -> None:
        chart = _Chart(shapes, numbers, allowance)
        self._items, self._leaves, self._sentences = chart.items, chart.leaves, chart.sentences
        self._batches = chart.batches  # arrays of conclusions and both premises, from the top down
        self.size = sum(len(heads) for heads, _, _ in self._batches)

    def totals(self, weights: Array, prime: int) -> dict[int, int]:
        """The score of each length that has sentences. `weights` is indexed by word and place."""
        inside = self._inside(weights, prime)
        return {length: int(inside[item]) for length, item in self._sentences.items()}

    def narrow(self, weights: Array, prime: int, length: int) -> Array:
        """For each word and place, the score of the sentences of a length that have it there.

        Inferences that add nothing are dropped for good, which makes the next call quicker.
        """
        shares = np.zeros_like(weights)
        if length not in self._sentences:
            return shares
        inside, outside = self._inside(weights, prime), np.zeros(self._items, np.int64)
        outside[self._sentences[length]] = 1
        for number, (heads, left, right) in enumerate(self._batches):
            check_time()
            above, first, second = (
                _reduced(outside.take(heads), prime),
                inside.take(left),
                inside.take(right),
            )
            kept = np.flatnonzero((above != 0) & (first != 0) & (second != 0))
            self._batches[number] = _, left, right = heads[kept], left[kept], right[kept]
            np.add.at(outside, left, _reduced(above[kept] * second[kept], prime))
            np.add.at(outside, right, _reduced(above[kept] * first[kept], prime))
        self._batches = [batch for batch in self._batches if len(batch[0])]
        for items, words, places in self._leaves:
            flows = outside[items] % prime * inside[items] % prime
            for column in places.T:
                np.add.at(shares, (words, column), flows)
        return shares % prime

    def _inside(self, weights: Array, prime: int) -> Array:
        inside = np.zeros(self._items, np.int64)
        for items, words, places in self._leaves:
            inside[items] = 1
            for column in places.T:
                inside[items] = inside[items] * weights[words, column] % prime
        for heads, left, right in reversed(self._batches):
            check_time()
            np.add.at(inside, heads, _reduced(inside.take(left) * inside.take(right), prime))
            inside[heads[0] : heads[-1] + 1] %= prime
        return inside


def _reduced(values: Array, prime: int) -> Array:
    values -= values // prime * prime  # NumPy divides by a constant faster than it takes remainders
    return values


class _DirectIndex:
    """Numbers items in an array with room for every address."""

    def __init__(self, bounds: Array) -> None:
        self._bounds, self._numbers = bounds, np.zeros(bounds[-1], np.int32)

    def ask(self, addresses: Array) -> Array:
        """Note that these items are needed. `numbers` takes the result, once all are known."""
        self._numbers[addresses] = 1
        return addresses.astype(np.int32)

    def take(self, layer: int, first: int) -> Array:
        """The addresses that are needed in a layer, in order. They are numbered from `first`."""
        start, end = self._bounds[layer : layer + 2]
        found: Array = (self._numbers[start:end] != 0).nonzero()[0] + start
        self._numbers[found] = np.arange(first, first + len(found))
        return found

    def numbers(self, asked: Array) -> Array:
        return self._numbers.take(asked)


class _SortedIndex:
    """Does the same by sorting, where the addresses are too many for an array."""

    def __init__(self, bounds: Array, allowance: Allowance) -> None:
        self._bounds, self._allowance = bounds, allowance
        self._waiting: defaultdict[int, list[tuple[int, Array]]] = defaultdict(list)
        self._numbers = np.zeros(0, np.int32)
        self._tickets = 0

    def ask(self, addresses: Array) -> Array:
        distinct, inverse = np.unique(addresses, return_inverse=True)
        self._allowance.spend(len(distinct) / 4)
        cuts, first = distinct.searchsorted(self._bounds), self._tickets
        for layer in np.diff(cuts).nonzero()[0].tolist():
            start, end = cuts[layer : layer + 2]
            self._waiting[layer].append((first + start, distinct[start:end].copy()))
        self._tickets += len(distinct)
        return (inverse + first).astype(np.int32)

    def take(self, layer: int, first: int) -> Array:
        waiting = self._waiting.pop(layer, [])
        found = np.unique(np.concatenate([self._bounds[:0], *(part for _, part in waiting)]))
        if self._tickets > len(self._numbers):
            self._numbers = np.pad(self._numbers, (0, self._tickets))
        for ticket, part in waiting:
            self._numbers[ticket : ticket + len(part)] = first + found.searchsorted(part)
        return found

    def numbers(self, asked: Array) -> Array:
        return self._numbers.take(asked)


class _Chart:
    """Finds the items and the inferences of a `Circuit`."""

    def __init__(self, shapes: Shapes, numbers: Mapping[Word, int], allowance: Allowance) -> None:
        self._shapes, self._allowance = shapes, allowance
        self._index = index = self._lay_out()
        self.items = 0
        self.leaves: list[Leaves] = []
        self.batches: list[tuple[Array, Array, Array]] = []
        words = np.zeros(shapes.skeleton.blank + 1, int)
        for node, (word, _) in shapes.skeleton.words.items():
            words[node] = numbers[word]
        roots = index.ask(self._bases[list(shapes.sentences.values())])
        for number, layer in reversed(list(enumerate(shapes.layers))):
            addresses = index.take(number, self.items)
            if not len(addresses):
                continue
            allowance.spend(len(addresses) / 2)
            found = self._bases.searchsorted(addresses, "right") - 1
            digits = (addresses - self._bases[found])[:, None] // self._strides[found]
            places = digits % self._radices[found]
            if layer.ways is None:
                items, copies = (
                    self.items + np.arange(len(found)),
                    shapes.lengths[layer.first].sum(),
                )
                own = words[layer.nodes[found - layer.first]]
                self.leaves.append(Leaves(items, own, places[:, :copies].astype(int)))
            else:
                self.batches += self._inferences(layer, layer.ways, found - layer.first, places)
            self.items += len(addresses)
        for number, (heads, left, right) in enumerate(self.batches):
            check_time()
            self.batches[number] = heads, index.numbers(left), index.numbers(right)
        self.sentences = dict(zip(shapes.sentences, index.numbers(roots).tolist(), strict=True))

    def _lay_out(self) -> _DirectIndex | _SortedIndex:
        """Give each shape its range of addresses."""
        shapes, lengths = self._shapes, self._shapes.lengths
        self._radices = np.where(lengths > 0, shapes.longest + 1 - lengths, 1)
        with np.errstate(over="ignore"):
            room = self._radices.prod(axis=1, dtype=float).sum()
        products = self._radices.astype(integer_type(room)).cumprod(axis=1)
        self._strides = products // self._radices
        self._bases = np.concatenate([[0], products[:, -1].cumsum()])
        bounds = self._bases[[*(layer.first for layer in shapes.layers), len(lengths)]]
        if room > min(2**26, self._allowance.left * _ADDRESSES_IN_AN_ITEM / 2):
            return _SortedIndex(bounds, self._allowance)
        self._allowance.spend(room / _ADDRESSES_IN_AN_ITEM / 4)
        return _DirectIndex(bounds)

    def _inferences(
        self, layer: Layer, ways: Array, shapes: Array, places: Array
    ) -> Iterator[tuple[Array, Array, Array]]:
        """Every way to build each item of a layer. `shapes` counts from the layer's first."""
        counts = ways[shapes]
        ends = counts.cumsum()
        self._allowance.spend(int(ends[-1]) / 4)
        # For each of an item's inferences, its way less its number among those of the layer.
        shifts = ways.cumsum()[shapes] - ends
        constants, factors = self._addressing(layer, ways)
        cuts = ends.searchsorted(np.arange(0, ends[-1], _BATCH), "right").tolist()
        for start, end in pairwise(dict.fromkeys([*cuts, len(shapes)])):
            check_time()
            each = counts[start:end]
            way = np.arange(ends[start] - each[0], ends[end - 1]) + shifts[start:end].repeat(each)
            addresses = constants.take(way, axis=1)
            for column, factor in enumerate(factors):
                addresses += factor.take(way, axis=1) * places[start:end, column].repeat(each)
            heads = np.arange(self.items + start, self.items + end, dtype=np.int32).repeat(each)
            yield heads, self._index.ask(addresses[0]), self._index.ask(addresses[1])

    def _addressing(self, layer: Layer, ways: Array) -> tuple[Array, list[Array]]:
        """A child's address is a constant plus a multiple of each of its parent's places.

        Returns:
            The constant for each child and way, and for each column the factor likewise.
        """
        skeleton, lengths = self._shapes.skeleton, self._shapes.lengths
        rows = np.arange(len(layer.steps))[:, None]
        order, target = skeleton.order[layer.steps], skeleton.target[layer.steps]
        slots = lengths[layer.children].reshape(len(rows), -1)
        in_order, offsets = slots[rows, order], np.empty_like(slots)
        offsets[rows, order] = in_order.cumsum(axis=1) - in_order
        parents = lengths[layer.first : layer.first + len(ways)].repeat(ways, axis=0)
        offsets -= (parents.cumsum(axis=1) - parents)[rows, target]
        strides = self._strides[layer.children].reshape(len(rows), -1) * (slots > 0)

        def by_child(values: Array) -> Array:
            return np.ascontiguousarray(values.reshape(len(rows), 2, -1).sum(axis=2).T)

        constants = by_child(strides * offsets) + self._bases[layer.children.T]
        used = range(target.max() + 1)
        return constants, [by_child(strides * (target == column)) for column in used]
