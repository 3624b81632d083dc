"""The inside-outside algorithm on one sentence, vectorised over all spans of one width.

Inside weights are stored twice: as logarithms, and for the matrix products as *shares*, which are
the weights divided by the largest in their cell. The log of that largest weight is the cell's
*scale*. The outside pass propagates expected counts rather than outside weights. Those lie between
0 and 1, so they need no scaling.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from abstractgrammar.engine.dense.blocks import Floats, Uses, WordMatrices, finite, log_sum, scaled
from abstractgrammar.engine.dense.joins import Children, Join, PairJoin, WordJoin
from abstractgrammar.engine.dense.rules import NARROW, WIDE, DenseRules
from abstractgrammar.engine.program import NONE
from abstractgrammar.engine.scoring import label_scores
from abstractgrammar.inputs.scores import SpanScores
from abstractgrammar.inputs.words import Word
from abstractgrammar.limits import check_time


class Passes:
    """Both passes for a non-empty sentence. Its arrays are indexed by start, end and column."""

    @np.errstate(divide="ignore", under="ignore")
    def __init__(
        self, rules: DenseRules, words: Sequence[Word], scores: SpanScores | None = None
    ) -> None:
        self._rules, self._length = rules, len(words)
        self._entries = [rules.entries(word) for word in words]
        shape = len(words) + 1, len(words) + 1, rules.size
        self._logs, self._shares = np.empty(shape), np.empty(shape)
        self._scales = np.empty((*shape[:2], 1))
        self._outside: tuple[Floats, Floats] | None = None
        self._scores = None if scores is None else _by_column(scores, rules)
        shares = self._complete(1, self._read(words))
        self._matrices = {
            kinds: WordMatrices(block, shares, is_last=kinds[1] == NARROW)
            for kinds, block in rules.blocks.items()
            if kinds[0] != kinds[1]
        }
        for width in range(2, len(words) + 1):
            check_time()
            cells = np.full((len(words) + 1 - width, rules.size), -np.inf)
            cells[:, rules.parents] = self._join(width)
            self._complete(width, cells)
        self.log_inside = float(log_sum(self._logs[0, -1, rules.starts]))

    def _complete(self, width: int, cells: Floats) -> Floats:
        """Apply scores and unary rules, store the cells, and return their shares."""
        if self._scores is not None:
            cells += _cells(self._scores, width)
        for numbers, parents, children in self._rules.layers:
            terms = cells[:, children] + self._rules.log_weights[numbers]
            if self._scores is not None:
                terms += _cells(self._scores, width)[:, parents]
            np.logaddexp.at(cells.T, parents, terms.T)
        columns = self._rules.children[NARROW if width == 1 else WIDE]
        shares, scales = scaled(cells[:, columns])
        _cells(self._logs, width)[:] = cells
        _cells(self._shares, width)[:, columns] = shares
        _cells(self._scales, width)[:, 0] = scales
        return shares

    def _read(self, words: Sequence[Word]) -> Floats:
        cells = np.full((len(words), self._rules.size), -np.inf)
        for word, cell, (numbers, columns) in zip(words, cells, self._entries, strict=True):
            np.logaddexp.at(cell, columns, self._rules.log_weights[numbers])
            if (column := self._rules.column_of(word)) != NONE:
                cell[column] = 0.0
        return cells

    def _join(self, width: int) -> Floats:
        """The log weights that the binary rules give."""
        joins = [join for _, join, _, _ in self._joins(width)]
        if not joins:
            return np.array(-np.inf)
        estimates = np.array([join.estimate() for join in joins])
        totals: Floats = np.logaddexp.reduce(estimates)
        is_exact = True
        for join, estimate in zip(joins, estimates, strict=True):
            if (doubtful := join.doubtful(totals)).any():
                join.correct(estimate, doubtful)
                is_exact = False
        return totals if is_exact else np.logaddexp.reduce(estimates)

    def _joins(self, width: int) -> Iterator[tuple[tuple[int, int], Join, "_Side", "_Side"]]:
        if width == 2:
            splits = {(NARROW, NARROW): range(1, 2)}
        else:
            splits = {
                (NARROW, WIDE): range(1, 2),
                (WIDE, WIDE): range(2, width - 1),
                (WIDE, NARROW): range(width - 1, width),
            }
        for kinds, points in splits.items():
            if points and kinds in self._rules.blocks:
                first, second = (
                    _Side(width, points, self._rules.children[kind], is_second)
                    for is_second, kind in enumerate(kinds)
                )
                children = self._children(first), self._children(second)
                if words := self._matrices.get(kinds):
                    yield kinds, WordJoin(words, *children), first, second
                else:
                    yield kinds, PairJoin(self._rules.blocks[kinds], *children), first, second

    def _children(self, side: "_Side") -> Children:
        return Children(side.of(self._logs), side.of(self._shares), side.view(self._scales)[..., 0])

    def marginals(self) -> Floats:
        """The expected uses of each rule. All are 0 if the sentence has weight 0."""
        return self._expectations[0].copy()

    def span_marginals(self, columns: Sequence[int]) -> Floats:
        """The expected count of these categories, by start and end."""
        counts: Floats = self._expectations[1][:, :, columns].sum(axis=2)
        return counts

    @property
    def _expectations(self) -> tuple[Floats, Floats]:
        if self._outside is None:
            self._outside = self._outside_pass()
        return self._outside

    @np.errstate(divide="ignore", under="ignore")
    def _outside_pass(self) -> tuple[Floats, Floats]:
        """The outside pass: the expected count of each rule, and of each item."""
        rules, marginals = self._rules, np.zeros(len(self._rules.log_weights))
        expected = np.zeros(self._logs.shape)
        if self.log_inside == -np.inf:
            return marginals, expected
        expected[0, -1, rules.starts] = np.exp(self._logs[0, -1, rules.starts] - self.log_inside)
        uses = {
            kinds: Uses(block, self._matrices.get(kinds)) for kinds, block in rules.blocks.items()
        }
        for width in range(self._length, 0, -1):
            check_time()
            cells, counts = _cells(self._logs, width), _cells(expected, width)
            made = cells  # the inside weights before the span scores were applied
            if self._scores is not None:
                made = cells - finite(_cells(self._scores, width))
            for kinds, words in self._matrices.items() if width == 1 else ():
                counts[:, rules.children[NARROW]] += words.spread(uses[kinds])
            for numbers, parents, children in reversed(rules.layers):
                terms = cells[:, children] + rules.log_weights[numbers]
                used = counts[:, parents] * _share(terms, made[:, parents])
                marginals[numbers] += used.sum(axis=0)
                np.add.at(counts.T, children, used.T)
            if width > 1:
                totals, counts = made[:, rules.parents], counts[:, rules.parents]
                for kinds, join, first, second in self._joins(width):
                    to_firsts, to_seconds = join.spread(totals, counts, uses[kinds])
                    first.of(expected)[...] += to_firsts
                    second.of(expected)[...] += to_seconds
        for cell, count, (numbers, columns) in zip(made, counts, self._entries, strict=True):
            marginals[numbers] += count[columns] * _share(rules.log_weights[numbers], cell[columns])
        for of_block in uses.values():
            marginals[of_block.block.rules] += of_block.by_rule()
        return marginals, expected


def _share(terms: Floats, totals: Floats) -> Floats:
    """Each term's fraction of its total, given their logs. It is 0 for a forbidden item."""
    shares: Floats = np.exp(terms - np.where(totals == -np.inf, np.inf, totals))
    return shares


def _by_column(scores: SpanScores, rules: DenseRules) -> Floats:
    """The scores by start, end and column. Words have columns too, but no scores."""
    rows, others, given = label_scores(scores, rules.column_index())
    table = np.zeros((*given.shape[1:], rules.size))
    if others is not None:
        columns = sorted({column for each in rules.column_index().own.values() for column in each})
        table[:, :, columns] = given[others, :, :, None]
    for column, row in rows.items():
        table[:, :, column] = given[row]
    return table


class _Side(NamedTuple):
    """Where the first or second children of the cells of a width lie, for some split points."""

    width: int
    points: range
    columns: slice
    is_second: int

    def view(self, table: Floats) -> Floats:
        """A view by cell, split point and column."""
        start, end, column = table.strides
        step = start if self.is_second else end
        offset = self.points.start * step + (self.width * end if self.is_second else 0)
        shape = len(table) - self.width, len(self.points), table.shape[2]
        return np.ndarray(shape, float, table, offset, (start + end, step, column))

    def of(self, table: Floats) -> Floats:
        """Like `view`, but only the columns that such a child can have."""
        return self.view(table)[:, :, self.columns]


def _cells(table: Floats, width: int) -> Floats:
    """A view of the cells of one width, by start and column."""
    return table.reshape(-1, table.shape[2])[width :: len(table) + 1][: len(table) - width]
