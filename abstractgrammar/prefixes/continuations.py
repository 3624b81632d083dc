"""Finds the most probable ways to end a sentence, each summed over all its derivations.

The weight of a prefix is an upper bound on the weight of every sentence that begins with it. So the
search extends prefixes best first, as in A*. When a whole sentence reaches the front of the queue,
it is proven to be the best one left.

That can take exponential time. Once a budget of steps is spent, the list is filled up with the
sentences of the best derivations, which may not be the most probable sentences.
"""

import heapq
import math
from collections.abc import Callable, Iterable, Iterator
from itertools import count
from typing import Any, NamedTuple

from abstractgrammar.errors import LimitError
from abstractgrammar.inputs.words import Word
from abstractgrammar.limits import check_time

Words = tuple[Word, ...]
END = object()  # stands for the end of the sentence, in place of a next word
# Next words, best first, each with the log weight of the prefix that ends in it.
Choices = list[tuple[Word, float]]


class Ending(NamedTuple):
    """A whole sentence. It is `proven` if no sentence that is left out can outweigh it."""

    words: Words
    log_weight: float
    proven: bool


class Search:
    """Extends prefixes best first.

    Args:
        start: An `IncrementalParser`.
        choices: Gives the words that can follow such a parser's prefix.
        budget: The search gives up after this many steps in a row that find no sentence.
    """

    def __init__(self, start: Any, choices: Callable[[Any], Choices], budget: int) -> None:
        self._start, self._choices, self._budget = start, choices, budget
        self._queue: list[tuple[float, int, float, Word, Any, Iterator[tuple[Word, float]]]] = []
        self._clock = count()
        self._enqueue(start, iter(choices(start)))

    def best(self, k: int, candidates: Callable[[], Iterable[Words]]) -> list[Ending]:
        """The `k` best sentences. `candidates` gives the fallback ones, and may repeat some."""
        found = self._proven(k)
        if len(found) == k or not self._queue:
            return found
        known = {each.words for each in found}
        bound, misses = self._queue[0][2], 0
        for words in candidates():
            misses = misses + 1 if words in known else 0
            if misses > self._budget:
                raise LimitError(
                    f"only {len(found)} continuation(s) were found within the budget of "
                    f"{self._budget:,} steps; ask for fewer, or raise --budget or budget=..."
                )
            if not misses:
                known.add(words)
                log_weight = self._log_weight(words)
                found.append(Ending(words, log_weight, rank(log_weight) <= rank(bound)))
                if len(found) == k:
                    break
        return sorted(found, key=lambda each: rank(each.log_weight))

    def _proven(self, k: int) -> list[Ending]:
        found: list[Ending] = []
        steps = 0
        while self._queue and len(found) < k:
            check_time()
            if self._queue[0][3] is not END and steps == self._budget:
                break
            _, _, log_weight, word, reader, others = heapq.heappop(self._queue)
            self._enqueue(reader, others)
            if word is END:
                found.append(Ending(reader.words, log_weight, proven=True))
                steps = 0
            else:
                longer = reader.copy()
                longer.feed(word)
                self._enqueue(longer, iter(self._choices(longer)))
                steps += 1
        return found

    def _enqueue(self, reader: Any, choices: Iterator[tuple[Word, float]]) -> None:
        """Queue the best remaining choice. Ties go to the newest, so that sentences end sooner."""
        word, log_weight = next(choices, (END, -math.inf))
        if log_weight > -math.inf:
            place = (rank(log_weight), -next(self._clock))
            heapq.heappush(self._queue, (*place, log_weight, word, reader, choices))

    def _log_weight(self, words: Words) -> float:
        reader = self._start.copy()
        for word in words[len(reader.words) :]:
            reader.feed(word)
        return dict(self._choices(reader))[END]


def rank(log_weight: float) -> float:
    """A sort key that puts the greatest weight first. Rounding lets nearly equal weights tie."""
    return -round(log_weight, 11)
