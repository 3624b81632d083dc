"""The strings in each cell, with their values in a commutative semiring.

A tuple of strings is one str, with a letter for each word and `_GAP` between components, so that
a step is carried out by `str.format`.
"""

import math
from collections import defaultdict
from collections.abc import Hashable, Mapping, Sequence
from functools import lru_cache
from itertools import starmap
from typing import Any, Generic, TypeVar

from abstractgrammar.inputs.words import Word
from abstractgrammar.limits import Limits, check_time
from abstractgrammar.semirings.builtin import Boolean
from abstractgrammar.semirings.components import components, is_cyclic
from abstractgrammar.semirings.evaluate import Hyperedge, evaluate
from abstractgrammar.semirings.protocol import Semiring
from abstractgrammar.transform.operations import Components, identity
from abstractgrammar.transform.steps import Cell, Cells, Step, Way

V = TypeVar("V")

_GAP = "\0"
# A stored string takes the room of so many chart items, and one more for so many letters.
_ITEMS_IN_A_STRING, _LETTERS_IN_AN_ITEM = 8, 16


class Strings(Generic[V]):
    """Fills cells on demand, and keeps them.

    A cell is left unfinished once it has `most` strings, and `is_partial` then says so.
    """

    def __init__(
        self,
        cells: Cells,
        letters: Mapping[Word, str],
        semiring: Semiring[V],
        limits: Limits,
        most: float = math.inf,
    ) -> None:
        self._cells, self._semiring, self._limits, self._most = cells, semiring, limits, most
        self.is_partial = False
        self._room = limits.chart_items
        self._filled: dict[Cell, dict[str, V]] = {
            (node, size): {letters[word] if size else "": semiring.one}
            for node, (word, size) in cells.steps.words.items()
            if cells.sizes[node]
        }

    def of(self, cell: Cell) -> dict[str, V]:
        """The strings of a cell that holds some. They must not be changed."""
        for component in components([cell], self._cells.ways, self._filled):
            if is_cyclic(component):
                self._fill_cycle(component)
            else:
                ((only, ways),) = component.items()
                self._filled[only] = self._gather(only, ways)
        return self._filled[cell]

    def _gather(self, cell: Cell, ways: Sequence[Way]) -> dict[str, V]:
        if len(ways) == 1 and self._changes_nothing(ways[0][0]):
            return self._filled[ways[0][1][0]]
        found: dict[str, V] = {}
        semiring = self._semiring
        plus, times, lift, one = semiring.plus, semiring.times, semiring.lift, semiring.one
        for step, tails in ways:
            sides = [*(self._filled[tail] for tail in tails), {"": one}, {"": one}]
            # The loop over the larger side runs in C.
            outer = int(len(sides[1]) <= len(sides[0]))
            template, weight = _template(step.components, outer), lift(step.completion)
            parts = [string.split(_GAP) for string in sides[1 - outer]]
            values = list(sides[1 - outer].values())
            for string, value in sides[outer].items():
                if len(found) >= self._most:
                    self.is_partial = True
                    return found
                made = list(starmap(template.format(*string.split(_GAP)).format, parts))
                factor, before = times(weight, value), len(found)
                products = values if factor == one else [times(factor, each) for each in values]
                for result, each in zip(made, products, strict=True):
                    found[result] = plus(found[result], each) if result in found else each
                self._store(cell, len(found) - before)
        return found

    def _fill_cycle(self, component: Mapping[Cell, Sequence[Way]]) -> None:
        """All cells of a cycle have one size, so going round it joins only empty strings on."""
        users: defaultdict[Cell, list[tuple[Cell, Way, int]]] = defaultdict(list)
        ways: dict[Any, list[Hyperedge[Hashable]]] = {}
        values: dict[Hashable, V] = {}
        for cell, all_ways in component.items():
            entries = []
            for way in all_ways:
                inside = [i for i, tail in enumerate(way[1]) if tail in component]
                if inside:
                    users[way[1][inside[0]]].append((cell, way, inside[0]))
                else:
                    entries.append(way)
            for string, value in self._gather(cell, entries).items():
                values["entry", cell, string] = value
                ways[cell, string] = [(None, (("entry", cell, string),))]
        items = list(ways)
        for cell, string in items:
            for head, (step, tails), position in users[cell]:
                premises = [(tail, self._blank(tail)) for tail in tails]
                premises[position] = cell, string
                for tail, blank in premises:
                    if tail not in component:
                        values[tail, blank] = self._filled[tail][blank]
                item = head, _apply(step, [each for _, each in premises])
                if item not in ways:
                    items.append(item)
                    self._store(head, 1)
                ways.setdefault(item, []).append((step.completion, tuple(premises)))
        if not isinstance(self._semiring, Boolean):
            evaluate(items, ways.__getitem__, self._semiring, values)
        self._filled.update({cell: {} for cell in component})
        for cell, string in items:
            self._filled[cell][string] = values.get((cell, string), self._semiring.one)

    def _blank(self, cell: Cell) -> str:
        return _GAP * (self._cells.steps.dimension(cell[0]) - 1)

    def _changes_nothing(self, step: Step) -> bool:
        if len(step.children) != 1 or self._semiring.lift(step.completion) != self._semiring.one:
            return False
        return step.components == identity(self._cells.steps.dimension(step.children[0]))

    def _store(self, cell: Cell, strings: int) -> None:
        check_time()
        self._room -= strings * (_ITEMS_IN_A_STRING + cell[1] // _LETTERS_IN_AN_ITEM)
        if self._room < 0:
            raise self._limits.exceeded("chart_items", "chart items' worth of phrases")


@lru_cache(maxsize=4096)
def _template(parts: Components, first: int) -> str:
    """A format for the components of the child `first`, which gives one for the other's."""
    return _GAP.join(
        "".join(f"{{{part}}}" if child == first else f"{{{{{part}}}}}" for child, part in pieces)
        for pieces in parts
    )


def _apply(step: Step, children: list[str]) -> str:
    partial = _template(step.components, 0).format(*children[0].split(_GAP))
    return partial.format(*children[-1].split(_GAP))
