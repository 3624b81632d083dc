"""Applies an input's span scores and brackets to the labels of a program.

A constituent's score multiplies the weight of each rule that builds it, and one whose score is -inf
is never built. Scores are given by the user's categories, and in a derived grammar one of those may
correspond to several labels. Brackets constrain every category except the *helpers*, which are
those that a transformation added.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterable
from typing import TYPE_CHECKING, Generic, NamedTuple, TypeVar

from abstractgrammar.algebra.ranges import Ranges
from abstractgrammar.capabilities import Capabilities
from abstractgrammar.engine.program import Kind, Program
from abstractgrammar.errors import Error
from abstractgrammar.inputs.scores import SpanScores
from abstractgrammar.protocol import Category

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

T = TypeVar("T")


class CategoryIndex(Generic[T]):
    """Maps each name that a user may give for a category to the values stored for it.

    Attributes:
        own: Keyed by the category itself, and by its text.
        named: Like `own`, but also keyed by the user's category that a derived one stands for.
        helpers: The values of the helper categories.
    """

    def __init__(self, entries: Iterable[tuple[Category, T]], capabilities: Capabilities) -> None:
        itself: defaultdict[Hashable, list[T]] = defaultdict(list)
        for category, value in entries:
            itself[category].append(value)
        texts: defaultdict[Hashable, list[T]] = defaultdict(list)
        for category, values in itself.items():
            texts[capabilities.show(category)] += values
        self.own = self.named = {**texts, **itself}
        self.helpers: list[T] = []
        if capabilities.derived:
            self.named = {name: list(values) for name, values in self.own.items()}
            for category, values in itself.items():
                self.helpers += values if capabilities.is_helper(category) else []
                for name in dict.fromkeys(capabilities.other_names(category)):
                    if name not in (category, capabilities.show(category)):
                        self.named.setdefault(name, []).extend(values)


def label_index(program: Program) -> CategoryIndex[int]:
    """The labels of each category."""
    return (program.original or program).kept(_label_index)


def _label_index(program: Program) -> CategoryIndex[int]:
    labels = (label for label, kind in enumerate(program.kinds) if kind == Kind.CATEGORY)
    return CategoryIndex(
        ((program.meanings[label], label) for label in labels), program.capabilities
    )


class LabelScores(NamedTuple):
    """A `table` by row, start and end. A category that is not in `rows` has the row `others`."""

    rows: dict[int, int]
    others: int | None
    table: "NDArray[np.float64]"


def label_scores(scores: SpanScores, index: CategoryIndex[int]) -> LabelScores:
    """An input's scores, with rows summed so that each numbered category has at most one."""
    _refuse_synonyms(scores, index)
    parts: defaultdict[int, tuple[int, ...]] = defaultdict(tuple)  # the rows that each one sums
    for row, key in enumerate(scores.keys):
        for number in index.named.get(key, ()):
            parts[number] += (row,)
    numbered: dict[tuple[int, ...], int] = {}  # the new row for each such sum
    if scores.brackets is not None:
        numbered[scores.brackets,] = 0
        for number in parts.keys() - index.helpers:
            parts[number] += (scores.brackets,)
        parts |= {number: () for number in index.helpers if number not in parts}
    elif all(len(own) == 1 for own in parts.values()):
        return LabelScores({number: row for number, (row,) in parts.items()}, None, scores.table)
    import numpy as np

    rows = {number: numbered.setdefault(own, len(numbered)) for number, own in parts.items()}
    table = np.stack([scores.table[list(own)].sum(axis=0) for own in numbered])
    return LabelScores(rows, None if scores.brackets is None else 0, table)


def _refuse_synonyms(scores: SpanScores, index: CategoryIndex[int]) -> None:
    keys: dict[int, Hashable] = {}
    for key in scores.keys:
        for number in index.own.get(key, ()):
            if (first := keys.setdefault(number, key)) != key:
                raise Error(f"span_scores names one category twice, as {first!r} and as {key!r}")


class ItemScores:
    """The score of a label at given ranges. kernels/span_scores.pxi is the compiled version."""

    def __init__(self, program: Program, scores: SpanScores) -> None:
        self._kinds = program.kinds
        self._rows, self._others, self._table = label_scores(scores, label_index(program))

    def __call__(self, label: int, ranges: Ranges) -> float:
        row, score = self._rows.get(label, self._others), 0.0
        if row is not None and self._kinds[label] == Kind.CATEGORY:
            for span in filter(None, ranges):
                score += self._table.item(row, *span)
        return score
