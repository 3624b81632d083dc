"""An analysis: a partial derivation, with the predictions that it has still to match.

Stabler gives each component of a prediction an index, and sorts by those. Only their order matters,
so the search keeps the parts in that order and drops the indices. Analyses that differ in nothing
else can then be merged. The indices are worked out again for a trace.
"""

import math
from collections import Counter
from collections.abc import Sequence
from decimal import Decimal
from typing import Any, NamedTuple

from abstractgrammar.beam.expansions import SILENT, Expansion, Expansions, Run
from abstractgrammar.forest.derivation import Derivation
from abstractgrammar.inputs.words import Word
from abstractgrammar.protocol import Terminal

Index = tuple[int, ...]


class Predictions(NamedTuple):
    """The `parts` that must derive the sentence from `position` on.

    Parts of one prediction have the same *owner*: the number of parts after the last of them.
    """

    position: int
    parts: tuple[int, ...]
    owners: tuple[int, ...]

    def leftmost(self) -> tuple[list[int], list[int]]:
        """Where the parts of the leftmost prediction lie, and those parts."""
        owner = self.owners[0]
        places = [i for i in range(len(self.owners) - owner) if self.owners[i] == owner]
        return places, [self.parts[place] for place in places]

    def expanded(self, places: list[int], runs: list[Run]) -> "Predictions":
        """With the parts at `places`, those of the leftmost prediction, replaced by `runs`."""
        kept, end = self.owners[0], places[-1] + 1
        pairs = list(zip(self.parts[:end], self.owners[:end], strict=True))
        for place, run in zip(reversed(places), reversed(runs), strict=True):
            pairs[place : place + 1] = [(part, -1 - child) for part, child in run]
        renamed: dict[int, int] = {}
        owners = [
            owner if 0 <= owner < kept else renamed.setdefault(owner, after)
            for after, (_, owner) in enumerate(reversed(pairs), start=kept)
        ]
        parts = tuple([part for part, _ in pairs]) + self.parts[end:]
        return Predictions(self.position, parts, tuple(owners[::-1]) + self.owners[end:])

    def scanned(self, words: Sequence[int | None], is_word: Sequence[bool]) -> "Predictions | None":
        """With the leading words matched against the sentence; None if they differ."""
        count = 0
        for part in self.parts:
            if not is_word[part]:
                break
            if part != words[self.position + count]:
                return None
            count += 1
        if not count:
            return self
        return Predictions(self.position + count, self.parts[count:], self.owners[count:])

    def thinned(self, left: int) -> "tuple[Predictions, tuple[int, ...]]":
        """Without needless copies; and the places that are kept, counted back from the end.

        A part with more copies than there are words `left` must be empty, however many more.
        """
        copies: Counter[tuple[int, int]] = Counter()
        kept = []
        for place, pair in enumerate(zip(self.parts, self.owners, strict=True), -len(self.parts)):
            copies[pair] += 1
            if copies[pair] <= left + 1:
                kept.append(place)
        renamed: dict[int, int] = {}
        owners = [renamed.setdefault(self.owners[i], after) for after, i in enumerate(kept[::-1])]
        parts = tuple([self.parts[place] for place in kept])
        return Predictions(self.position, parts, tuple(owners[::-1])), tuple(kept)


class Analysis(NamedTuple):
    """Predictions, and the `expansion` that made them of the analysis numbered `before`."""

    predictions: Predictions
    log_weight: float
    before: int | None = None
    expansion: Expansion | None = None
    kept: tuple[int, ...] | None = None  # if it was thinned


def replace(
    tags: Sequence[Any], places: list[int], new: list[list[Any]], after: Analysis
) -> list[Any]:
    """Carry one tag for each part through the step that made `after`."""
    result = list(tags)
    for place, run in zip(reversed(places), reversed(new), strict=True):
        result[place : place + 1] = run
    return [result[place] for place in after.kept or range(-len(after.predictions.parts), 0)]


def derivation_of(last: Analysis, analyses: Sequence[Analysis], grammar: Expansions) -> Derivation:
    """The derivation of a finished analysis, in the grammar that was listed."""
    path = [last]
    while (before := path[-1].before) is not None:
        path.append(analyses[before])
    path.reverse()
    # A node is named by the step that predicted it, and by which child it was there.
    nodes = [(-1, 0)] * len(path[0].predictions.parts)
    steps = []
    for step, after in enumerate(path[1:]):
        assert after.expansion is not None
        steps.append((nodes[0], step, after.expansion.rule))
        places, parts = path[step].predictions.leftmost()
        new = [[(step, child) for _, child in run] for run in grammar.runs(after.expansion, parts)]
        nodes = replace(nodes, places, new, after)
    built: dict[tuple[int, int], Derivation] = {}
    for node, step, rule in reversed(steps):
        children = [
            symbol if isinstance(symbol, Terminal) else built.pop((step, child))
            for child, symbol in enumerate(rule.children)
        ]
        built[node] = Derivation(rule.completion(), children)
    return grammar.listing.restore(built[-1, 0])


class Tracer:
    """Writes analyses as the paper does: `0.500000:bcd:BD(1)(3) C(2)`."""

    def __init__(self, grammar: Expansions, words: Sequence[Word]) -> None:
        self._grammar, self._words = grammar, [str(word) for word in words]
        self._separator = "" if all(len(word) == 1 for word in self._words) else " "
        self._indices: dict[int, list[Index]] = {}
        self.lines: dict[int, str] = {}

    def add(self, number: int, analyses: Sequence[Analysis]) -> None:
        """Write the line of an analysis whose predecessor has been written."""
        analysis = analyses[number]
        if analysis.before is None or analysis.expansion is None:
            indices = _extended((), len(analysis.predictions.parts))
        else:
            places, parts = analyses[analysis.before].predictions.leftmost()
            runs = self._grammar.runs(analysis.expansion, parts)
            old = self._indices[analysis.before]
            new = [_extended(old[place], len(run)) for place, run in zip(places, runs, strict=True)]
            indices = replace(old, places, new, analysis)
            if len({index[:1] for index in indices}) == 1:
                indices = [index[1:] for index in indices]
        self._indices[number] = indices
        rest = self._separator.join(self._words[analysis.predictions.position :])
        shown = self._predictions(analysis.predictions, indices)
        self.lines[number] = f"{_weight(analysis.log_weight)}:{rest}:{shown}"

    def _predictions(self, predictions: Predictions, indices: list[Index]) -> str:
        grammar = self._grammar
        found: dict[int, list[tuple[int, Index]]] = {}
        for part, owner, index in zip(predictions.parts, predictions.owners, indices, strict=True):
            found.setdefault(owner, []).append((part, index))
        shown = []
        for places in found.values():
            symbol = grammar.symbols[places[0][0]]
            name = grammar.listing.show_category(symbol)
            shown.append(f'"{name}"' if isinstance(symbol, Terminal) else name)
            for part, index in sorted(places):
                digits = ("." if max(index, default=0) > 9 else "").join(map(str, index))
                shown[-1] += "(-)" if grammar.components[part] == SILENT else f"({digits})"
        return " ".join(shown)


def _extended(index: Index, size: int) -> list[Index]:
    return [index] if size == 1 else [(*index, i) for i in range(size)]


def _weight(log_weight: float) -> str:
    if -9 < log_weight < 20:
        return f"{math.exp(log_weight):f}"
    return f"{Decimal(log_weight).exp():.6e}"
