"""The counts of all sentences of a length, compared at once.

Each word at each place gets a random number modulo a prime. The inside score of all sentences of
a length is then a polynomial in those numbers, in which each sentence has a term whose
coefficient is its count. Unequal scores prove that some count differs, and fixing one word at a
time finds the sentence.

Equal scores can hide a difference in two ways. The numbers may be a root of the difference: by the
Schwartz-Zippel lemma, that has a chance below 1e-5 for up to 10,000 words. Or the prime, one of
50 million, may divide it: below 2e-5 for counts of up to 9,000 digits. Two independent trials
thus miss with a chance below 1e-9. They are seeded, so that every run gives the same answer.
"""

import math
import random
from collections.abc import Sequence
from functools import cache

import numpy as np

from abstractgrammar.comparison.circuit import Circuit
from abstractgrammar.comparison.shapes import Allowance, Array, Shapes, Skeleton
from abstractgrammar.generation.enumeration import Sentence
from abstractgrammar.generation.word_classes import spelling
from abstractgrammar.limits import Limits

_TRIALS = 2
_SMALL = 400_000  # inferences that take no time to speak of
_GROWTH = 8  # of the work, from one attempt to the next


@cache
def _prime(trial: int) -> int:
    generator = random.Random(f"prime {trial}")
    while True:
        number = generator.randrange(2**30, 2**31)
        if (number % np.arange(2, math.isqrt(number) + 1)).all():
            return number


class Fingerprints:
    """Compares grammars up to `longest` words, within which all their counts must be finite.

    Attributes:
        differing: The least length at which some sentence's counts differ, or None.
    """

    def __init__(self, skeletons: Sequence[Skeleton], longest: int, limits: Limits) -> None:
        words = {word for each in skeletons for word, _ in each.words.values()}
        self._words, self._longest = sorted(words, key=spelling), longest
        self._width = max(each.width for each in skeletons)
        numbers, allowance = {word: n for n, word in enumerate(self._words)}, Allowance(limits)
        allowance.spend(len(words) * longest)
        self._circuits = [
            Circuit(Shapes(each, longest, allowance), numbers, allowance) for each in skeletons
        ]
        self._size = max(1, *(circuit.size for circuit in self._circuits))
        found: list[tuple[int, int, int]] = []
        for trial in range(_TRIALS):
            weights, prime = self._weights(trial), _prime(trial)
            first, *others = (circuit.totals(weights, prime) for circuit in self._circuits)
            found += [
                (length, trial, number)
                for number, other in enumerate(others, start=1)
                for length in first.keys() | other
                if first.get(length, 0) != other.get(length, 0)
            ]
        self.differing: int | None
        self.differing, self._trial, self._other = min(found, default=(None, 0, 0))

    def next_length(self) -> int:
        """A greater length, whose work should be small, or a few times this one's."""
        growth = max(_SMALL / self._size, _GROWTH) ** (1 / min(3 * self._width, 8))
        return int(self._longest * min(growth, 5)) + 1

    def sentence(self) -> Sentence:
        """One of the `differing` length whose counts differ. This uses the circuits up."""
        assert self.differing is not None
        length, weights, prime = self.differing, self._weights(self._trial), _prime(self._trial)
        pair = self._circuits[0], self._circuits[self._other]
        while True:
            first, second = (circuit.narrow(weights, prime, length) for circuit in pair)
            possible = (first != second)[:, :length]
            weights[:, :length] *= possible
            undecided = np.flatnonzero(possible.sum(axis=0) > 1)
            if not len(undecided):
                return tuple([self._words[column.argmax()] for column in possible.T])
            place = undecided[0]
            weights[possible[:, place].argmax() + 1 :, place] = 0

    def _weights(self, trial: int) -> Array:
        size = len(self._words), self._longest
        return np.random.default_rng(trial).integers(1, _prime(trial), size)
