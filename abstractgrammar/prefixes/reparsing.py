"""Prefixes in an algebra that we know nothing of: each prefix is parsed anew."""

import math
from collections.abc import Iterable
from functools import cached_property

import attrs

from abstractgrammar.engine.chart import ARC, ROOT
from abstractgrammar.forest.packed import Forest
from abstractgrammar.inputs.automaton import Arc, Automaton
from abstractgrammar.inputs.words import Word
from abstractgrammar.prefixes.masses import Mass, Unsolvable
from abstractgrammar.prepared.grammar import Prepared
from abstractgrammar.semirings.components import reached


@attrs.frozen(slots=False)
class ReparsedChart:
    """A `PrefixChart` that keeps nothing but its words. Unless `weighted`, a weight is 1 or 0."""

    _grammar: Prepared
    _vocabulary: list[Word]
    _entropy: bool
    _weighted: bool
    _words: tuple[Word, ...] = ()

    @cached_property
    def mass(self) -> Mass:
        forest = self._grammar.parse(Automaton.prefix(self._words, self._vocabulary))
        log_weight = self._log_weight(forest)
        if log_weight == math.inf:
            raise Unsolvable(None)
        bits = forest.entropy() if self._entropy and log_weight > -math.inf else 0.0
        return complex(log_weight, bits * math.log(2))

    def read(self, word: Word) -> "ReparsedChart | None":
        chart = attrs.evolve(self, words=(*self._words, word))
        return chart if chart.mass.real > -math.inf else None

    def log_inside(self) -> float:
        return self._log_weight(self._grammar.parse(self._words))

    def next_words(self) -> dict[Word, float]:
        if not self._weighted:
            return dict.fromkeys(self._possible_words(), 0.0)
        plain = attrs.evolve(self, entropy=False)
        charts = {word: plain.read(word) for word in self._possible_words()}
        return {word: chart.mass.real for word, chart in charts.items() if chart}

    def _log_weight(self, forest: Forest) -> float:
        return forest.log_inside() if self._weighted else 0.0 if forest else -math.inf

    def _possible_words(self) -> Iterable[Word]:
        """The words on the arcs after the prefix that some parse reads."""
        gap = len(self._words)
        arcs = [Arc(position, word, position + 1) for position, word in enumerate(self._words)]
        arcs += [Arc(state, word, gap + 1) for state in (gap, gap + 1) for word in self._vocabulary]
        chart = self._grammar.chart(Automaton(arcs, {gap + 1: 1.0}))
        nodes = reached([ROOT], lambda node: [t for *_, tails in chart.ways(node) for t in tails])
        read = (arcs[n] for node in nodes for move, n, _ in chart.ways(node) if move == ARC)
        return dict.fromkeys(arc.word for arc in read if arc.source == gap)
