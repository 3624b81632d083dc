"""Wraps the compiled kernel as a `PrefixChart`.

A chart is a pointer to its last `Column`. Each query borrows a `Reader`, the kernel's working
memory, and passes it the *gates*: one flag for each lookahead condition that the next word meets.
"""

import math
from collections.abc import Callable
from functools import lru_cache
from typing import Any, TypeVar

import attrs

from abstractgrammar.inputs.words import Word
from abstractgrammar.limits import Limits, check_time
from abstractgrammar.prefixes.kernel import native
from abstractgrammar.prefixes.monotone import MonotoneGrammar
from abstractgrammar.prefixes.weight_entropy import WeightEntropy

T = TypeVar("T")

_MOST_ITEMS = 2**28  # calls, phrases and items are numbered with 32 bits


class CompiledGrammar:
    """A grammar, ready for the kernel. Threads may share it, and its charts."""

    def __init__(self, grammar: MonotoneGrammar, limits: Limits) -> None:
        self.rules, self.limits = native.Rules(grammar), limits
        self.words = {word: number for number, word in enumerate(grammar.lexicon)}
        self.labels = [tuple([label for label, _ in each]) for each in grammar.lexicon.values()]
        self.gates_before = lru_cache(maxsize=256)(self.rules.gates_before)
        self.gates_at_end = self.rules.gates_at_end()
        self.total, self.log_empty = grammar.total, grammar.log_empty

    def start(self, *, entropy: bool) -> "CompiledChart":
        """The chart of the empty prefix. Entropies are cheap here, so they are always computed."""
        return CompiledChart(self, self.rules.start, self.total, None)


@attrs.define(eq=False)
class CompiledChart:
    """A `PrefixChart`. Its last column is filled only once the next word is known.

    All charts that extend the same first word share a pool of `readers`, which is freed with them.
    """

    _grammar: CompiledGrammar
    _column: native.Column
    value: WeightEntropy
    _readers: list[native.Reader] | None

    def read(self, word: Word) -> "CompiledChart | None":
        number = self._grammar.words.get(word)
        if number is None:
            return None
        gates = self._grammar.gates_before(self._grammar.labels[number])
        column, readers = self._ask(native.Reader.read, gates, number)
        if column is None:
            return None
        value = complex(column.log_weight, column.entropy)
        return CompiledChart(self._grammar, column, value, readers)

    def log_inside(self) -> float:
        if self._column is self._grammar.rules.start:
            return self._grammar.log_empty
        return self._ask(native.Reader.log_inside, self._grammar.gates_at_end)[0]

    def next_words(self) -> dict[Word, float]:
        logs = zip(self._grammar.words, self._ask(native.Reader.next_words)[0], strict=True)
        return {word: each for word, each in logs if each > -math.inf}

    def _ask(self, question: Callable[..., T], *arguments: Any) -> tuple[T, list[native.Reader]]:
        """Run a query on an idle reader. One that raises is not returned to the pool."""
        check_time()
        limits = self._grammar.limits
        readers = [] if self._readers is None else self._readers
        try:
            reader = readers.pop()
        except IndexError:
            reader = native.Reader(self._grammar.rules, min(limits.chart_items, _MOST_ITEMS))
        try:
            answer = question(reader, self._column, *arguments)
        except native.ChartFull:
            raise limits.exceeded("chart_items", "chart items") from None
        readers.append(reader)
        return answer, readers
