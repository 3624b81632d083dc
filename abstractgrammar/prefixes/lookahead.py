"""Dotted rules for the Earley chart, and a filter on them by one word of lookahead.

Each component of a rule is treated as a context-free rule of its own, which over-approximates the
grammar. For a given word, the inverses of the FIRST and FOLLOW relations give the components that
can begin with it and those that it can follow. The chart builds no item that fits neither.
"""

from collections import defaultdict
from collections.abc import Container, Iterable, Iterator
from functools import lru_cache
from typing import Any, NamedTuple

from abstractgrammar.derived.trimming import productive_rules
from abstractgrammar.engine.program import GOAL
from abstractgrammar.prefixes.binary import BinaryRule
from abstractgrammar.semirings.components import reached

Part = tuple[int, int]  # a label, and one of its components
Relation = defaultdict[Part, set[Part]]


class Dot:
    """A position in one component of a rule.

    It stands before component `part` of child number `side`, or at the end of the component.
    """

    __slots__ = ("next", "part", "rule", "side", "value", "wanted")

    def __init__(self, rule: "DottedRule", side: int, wanted: Part, rest: "Dot | None") -> None:
        self.rule, self.value = rule, rule.value
        self.side, self.wanted, self.part = side, wanted, wanted[1]
        self.next = rest  # None at the end, where `wanted` is the completed component


class DottedRule:
    """A rule, with the first dot of each of its components."""

    __slots__ = ("beginnings", "value")

    def __init__(self, rule: BinaryRule) -> None:
        self.value = rule.value
        self.beginnings: list[Dot] = []
        for made, pieces in enumerate(rule.components):
            dot = Dot(self, 0, (rule.category, made), None)
            for side, part in reversed(pieces):
                dot = Dot(self, side, (rule.children[side], part), dot)
            self.beginnings.append(dot)


class Lookahead(dict[Dot, bool]):
    """For one next word, a cache of whether it can come directly after each dot.

    Attributes:
        opening: The components that can begin with the word.
        closing: The components that the word can follow.
    """

    def __init__(
        self, opening: Container[Part], closing: Container[Part], empty: set[Part]
    ) -> None:
        self.opening, self.closing, self._empty = opening, closing, empty
        self.predictions: dict[Any, list[Any]] = {}  # the chart's cache of filtered rules

    def __missing__(self, dot: Dot) -> bool:
        rest = dot
        while rest.next and rest.wanted in self._empty and rest.wanted not in self.opening:
            rest = rest.next
        fits = self[dot] = rest.wanted in (self.opening if rest.next else self.closing)
        return fits


class _ComponentRule(NamedTuple):
    """One component of a rule, as a context-free rule of its own."""

    category: Part
    children: list[Part]


class Lookaheads:
    """Makes the `Lookahead` for the end of the sentence, and for each set of a word's labels."""

    def __init__(self, rules: Iterable[BinaryRule]) -> None:
        approximation = [
            _ComponentRule((rule.category, part), [(rule.children[i], j) for i, j in pieces])
            for rule in rules
            for part, pieces in enumerate(rule.components)
        ]
        self._empty = {rule.category for rule in productive_rules(approximation)}
        self._begun_by: Relation = defaultdict(set)
        self._before: Relation = defaultdict(set)
        self._ends_of: Relation = defaultdict(set)
        for whole, children in approximation:
            for first in self._up_to_a_word(children):
                self._begun_by[first].add(whole)
            for place, child in enumerate(children):
                self._before[child].update(self._up_to_a_word(reversed(children[:place])))
            self._ends_of[whole].update(self._up_to_a_word(reversed(children)))
        last = reached([(GOAL, 0)], self._ends_of.__getitem__)
        self.for_end = Lookahead((), last, self._empty)
        self.for_labels = lru_cache(maxsize=256)(self._for_labels)

    def _for_labels(self, labels: frozenset[int]) -> Lookahead:
        """The lookahead for a word that has these labels."""
        opening = reached([(label, 0) for label in labels], self._begun_by.__getitem__)
        before = {part for later in opening for part in self._before.get(later, ())}
        return Lookahead(opening, reached(before, self._ends_of.__getitem__), self._empty)

    def _up_to_a_word(self, parts: Iterable[Part]) -> Iterator[Part]:
        """The parts up to and including the first that cannot be empty."""
        for part in parts:
            yield part
            if part not in self._empty:
                return
