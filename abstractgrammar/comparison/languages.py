"""Languages compared length by length, as sets of strings of word classes.

A first search counts derivations, and so finds the sentences and their ambiguity. Weights may
split the classes, so they have a search of their own, on which the verdict does not wait.
"""

import heapq
import math
from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import Any, TypeVar

import attrs

from abstractgrammar.comparison.findings import gap, rank_by_gap, shortlists
from abstractgrammar.errors import LimitError
from abstractgrammar.generation.enumeration import Language, Sentence
from abstractgrammar.generation.word_classes import WordClasses
from abstractgrammar.inputs.words import Word
from abstractgrammar.limits import Limits, check_time
from abstractgrammar.rules import RuleGrammar
from abstractgrammar.semirings.builtin import COUNTING, LOG_INSIDE, LogInside
from abstractgrammar.semirings.protocol import Semiring
from abstractgrammar.support.table import Table

V = TypeVar("V")
Counts = dict[str, int | float]

LENGTH_COLUMNS = ("length", "grammar", "sentences", "ambiguous", "shared")
PAIR_COLUMNS = (
    *("first", "second", "relation", "shared", "only_first", "only_second"),
    *("only_first_example", "only_second_example"),
    *("different_count", "max_log_ratio", "weighed_length"),
)
_RELATIONS = {
    (False, False): "equal",
    (False, True): "subset",
    (True, False): "superset",
    (True, True): "incomparable",
}


@attrs.define
class Progress:
    """How far a search got: `length` is -1 if nowhere, and `obstacle` is what stopped it."""

    length: int = -1
    is_exhaustive: bool = False
    obstacle: LimitError | None = None


class LanguageSearch:
    """Compares listed grammars, and keeps what it has found if a limit stops it."""

    def __init__(
        self, grammars: Sequence[RuleGrammar], names: Sequence[str], examples: int, limits: Limits
    ) -> None:
        self._grammars, self._names, self._limits = grammars, names, limits
        self._examples = examples
        self.lengths = Table(LENGTH_COLUMNS)
        self._pairs: dict[tuple[int, int], dict[str, Any]] = {
            (i, j): dict.fromkeys(PAIR_COLUMNS)
            | dict.fromkeys(("shared", "only_first", "only_second", "different_count"), 0)
            | {"first": names[i], "second": names[j], "relation": "equal"}
            for i, j in combinations(range(len(names)), 2)
        }
        self.pairs = Table(PAIR_COLUMNS, self._pairs.values())
        self.shortlists = shortlists(examples, "ambiguity", "weight")

    def compare_sentences(self, max_length: int) -> Progress:
        """Find which sentences each grammar has, and with how many derivations."""
        progress = Progress()
        for classes, length, counts in self._walk(COUNTING, max_length, progress):
            in_all = set(counts[0]).intersection(*counts[1:])
            shared = classes.count(in_all)
            for name, found in zip(self._names, counts, strict=True):
                total = shared + classes.count(found.keys() - in_all)
                ambiguous = classes.count(s for s, count in found.items() if count > 1)
                row = (length, name, total, ambiguous, shared)
                self.lengths.append(dict(zip(LENGTH_COLUMNS, row, strict=True)))
            apart: set[str] = set()
            for (i, j), pair in self._pairs.items():
                apart |= _compare_sets(pair, classes, counts[i], counts[j])
                in_both = (counts[i].keys() - in_all) & counts[j].keys()
                pair["shared"] += shared + classes.count(in_both)
                self._compare_counts(pair, classes, counts[i], counts[j])
            for string in heapq.nsmallest(max(self._examples, 1), apart):
                self.shortlists["acceptance"].offer((length,), classes.first(string))
        return progress

    def _compare_counts(
        self, pair: dict[str, Any], classes: WordClasses, first: Counts, second: Counts
    ) -> None:
        unequal = [string for string, count in first.items() if second.get(string, count) != count]
        pair["different_count"] += classes.count(unequal)
        for string in heapq.nsmallest(self._examples, unequal):
            self.shortlists["ambiguity"].offer((len(string),), classes.first(string))

    def compare_weights(self, max_length: int) -> Progress:
        """Find the shared sentences whose weights are furthest from equal."""
        progress = Progress()
        for classes, _, weights in self._walk(LOG_INSIDE, max_length, progress):
            for (i, j), pair in self._pairs.items():
                gaps = _weight_gaps(classes, (i, j), weights[i], weights[j])
                widest = heapq.nsmallest(max(self._examples, 1), gaps, lambda g: rank_by_gap(*g))
                for distance, words in widest:
                    self.shortlists["weight"].offer(rank_by_gap(distance, words), words)
                distances = [distance for distance, _ in widest]
                pair["max_log_ratio"] = max([pair["max_log_ratio"] or 0.0, *distances])
        for pair in self._pairs.values():
            pair["weighed_length"] = progress.length if progress.length >= 0 else None
        return progress

    def _walk(
        self, semiring: Semiring[V], max_length: int, progress: Progress
    ) -> Iterator[tuple[WordClasses, int, list[dict[str, V]]]]:
        """Each length at which some grammar has sentences, with the strings of every grammar."""
        try:
            by_weight = isinstance(semiring, LogInside)
            classes = WordClasses(self._grammars, self._limits, by_weight=by_weight)
            languages = [
                Language(grammar, classes, semiring, max_length, self._limits)
                for grammar in self._grammars
            ]
            while (length := min(each.length for each in languages)) <= max_length:
                progress.length = int(length) - 1
                check_time()
                strings = [each.strings() if each.length == length else {} for each in languages]
                yield classes, int(length), strings
                progress.length = int(length)
                for each in languages:
                    if each.length == length:
                        each.advance()
            progress.length, progress.is_exhaustive = max_length, length == math.inf
        except LimitError as error:
            progress.obstacle = error.with_traceback(None)  # which would hold all the strings


def _compare_sets(
    pair: dict[str, Any], classes: WordClasses, first: Counts, second: Counts
) -> set[str]:
    """Add to a pair's row, and return the strings that only one of the two has."""
    sides = {"only_first": first.keys() - second, "only_second": second.keys() - first}
    for column, strings in sides.items():
        if strings and not pair[column]:
            pair[f"{column}_example"] = classes.first(min(strings))
        pair[column] += classes.count(strings)
    pair["relation"] = _RELATIONS[pair["only_first"] > 0, pair["only_second"] > 0]
    return sides["only_first"] | sides["only_second"]


def _weight_gaps(
    classes: WordClasses, pair: tuple[int, int], first: dict[str, float], second: dict[str, float]
) -> Iterator[tuple[float, Sentence]]:
    """For each shared string, the sentence on which the log weights are furthest apart, if at all.

    Each word adds its own amount to the difference, so the extremes are found word by word.
    """
    ours, theirs = (classes.log_scales[grammar] for grammar in pair)

    def lean(word: Word) -> float:
        return ours[word] - theirs[word]

    extremes = []
    for choose in (max, min):
        words = {letter: choose(each, key=lean) for letter, each in classes.members.items()}
        shifts = {c: lean(word) - lean(classes.members[c][0]) for c, word in words.items()}
        extremes.append((words, shifts))
    for string in sorted(first.keys() & second):
        widest, chosen = 0.0, None
        for words, shifts in extremes:
            distance = gap(first[string] + sum(map(shifts.__getitem__, string)), second[string])
            if distance > widest:
                widest, chosen = distance, words
        if chosen is not None:
            yield widest, tuple(map(chosen.__getitem__, string))
