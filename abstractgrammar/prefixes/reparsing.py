"""The fallback chart, for grammars with operations outside the tuple algebra.

Such operations cannot be read from left to right. So each prefix is parsed from scratch by the
ordinary engine, as an automaton that accepts the prefix followed by any words.
"""

import math
from collections.abc import Iterable
from functools import cached_property

import attrs

from abstractgrammar.engine.chart import ARC, ROOT
from abstractgrammar.forest.packed import Forest
from abstractgrammar.inputs.automaton import Arc, Automaton
from abstractgrammar.inputs.words import Word
from abstractgrammar.prefixes.weight_entropy import Unsolvable, WeightEntropy
from abstractgrammar.prepared.grammar import Prepared
from abstractgrammar.semirings.components import reached


@attrs.frozen(slots=False)
class ReparsedChart:
    """A `PrefixChart` that stores only its words. If not `weighted`, every weight is 1 or 0."""

    _grammar: Prepared
    _vocabulary: list[Word]
    _entropy: bool
    _weighted: bool
    _words: tuple[Word, ...] = ()

    @cached_property
    def value(self) -> WeightEntropy:
        forest = self._grammar.parse(Automaton.prefix(self._words, self._vocabulary))
        log_weight = self._log_weight(forest)
        if log_weight == math.inf:
            raise Unsolvable(None)
        bits = forest.entropy() if self._entropy and log_weight > -math.inf else 0.0
        return complex(log_weight, bits * math.log(2))

    def read(self, word: Word) -> "ReparsedChart | None":
        chart = attrs.evolve(self, words=(*self._words, word))
        return chart if chart.value.real > -math.inf else None

    def log_inside(self) -> float:
        return self._log_weight(self._grammar.parse(self._words))

    def next_words(self) -> dict[Word, float]:
        if not self._weighted:
            return dict.fromkeys(self._possible_words(), 0.0)
        plain = attrs.evolve(self, entropy=False)
        charts = {word: plain.read(word) for word in self._possible_words()}
        return {word: chart.value.real for word, chart in charts.items() if chart}

    def _log_weight(self, forest: Forest) -> float:
        return forest.log_inside() if self._weighted else 0.0 if forest else -math.inf

    def _possible_words(self) -> Iterable[Word]:
        """The words that can come next, found by one parse with an arc for each candidate."""
        gap = len(self._words)
        arcs = [Arc(position, word, position + 1) for position, word in enumerate(self._words)]
        arcs += [Arc(state, word, gap + 1) for state in (gap, gap + 1) for word in self._vocabulary]
        chart = self._grammar.chart(Automaton(arcs, {gap + 1: 1.0}))
        nodes = reached([ROOT], lambda node: [t for *_, tails in chart.ways(node) for t in tails])
        read = (arcs[n] for node in nodes for move, n, _ in chart.ways(node) if move == ARC)
        return dict.fromkeys(arc.word for arc in read if arc.source == gap)
