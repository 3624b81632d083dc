"""Chooses a kernel by the shape of the operations and of the input, and runs it."""

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import cache, partial
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar, cast

from typing_extensions import override

from abstractgrammar.algebra.tuples import TupleOperation
from abstractgrammar.engine.chart import Chart
from abstractgrammar.engine.kernels import native
from abstractgrammar.engine.kernels.chart import KernelChart
from abstractgrammar.engine.program import NONE, Program
from abstractgrammar.engine.runner import Estimate, Runner
from abstractgrammar.engine.scoring import label_index, label_scores
from abstractgrammar.engine.workload import SHORT, afford_chart
from abstractgrammar.inputs.automaton import Automaton, has_loop, is_linear, span_scores_of, strides
from abstractgrammar.inputs.scores import log
from abstractgrammar.inputs.words import Word
from abstractgrammar.limits import Limits, has_time_limit

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

# A dense chart takes time and space of at least the square of the length. Past the first bound
# it is used only once a sparse chart has begun to fill up; past the second, never.
_ALWAYS_DENSE, _NEVER_DENSE = 256, 6000
_ENDLESS = 2**62
_MOST_ITEMS = 2**28  # items and hyperedges are numbered with 32 bits
_LONGEST_RELAXED = 63
# The tuple kernel stores inferences while they are few: so many for each item, and so many more.
# Past that it starts again on a layered chart, whose every label has a place for each width.
# Where arcs skip states, the items are spread over many small layers, which pay off much later.
_STORED_PER_ITEM, _STORED_PER_ITEM_IN_LATTICES, _STORED_ANYWAY = 1.5, 32, 8000
_MOST_LAYERS = 1000

Sparse = TypeVar("Sparse", bound=native.TupleChart)


class _Choice(NamedTuple):
    """How to fill a chart. Without either of the first two, it stores all its inferences."""

    spans: native.SpanRules | None  # the rules for the span kernel
    stored_per_item: float | None  # the inferences past which the tuple kernel stores only items
    reason: str


class CompiledProgram(Runner):
    """A program, ready for the kernels.

    What does not depend on weights is taken from the one that it is `like`, if that is given.
    """

    def __init__(
        self, program: Program, limits: Limits, like: "CompiledProgram | None" = None
    ) -> None:
        self.program, self._limits = program, limits
        self._room = min(limits.chart_items, _MOST_ITEMS)
        # Each of these is made on demand, with or without pruning.
        room = self._room
        if like is None:
            rules = native.Rules(program)
            facts = cache(lambda prune: native.Facts(rules, prune))
            spans = cache(lambda prune: native.SpanRules(facts(prune), room))
        else:
            rules, old_facts, old_spans = like._parts
            rules = rules.reweighted(program.log_weights)
            facts = cache(lambda prune: old_facts(prune).reweighted(rules))
            spans = cache(lambda prune: old_spans(prune).reweighted(facts(prune), room))
        self._parts: tuple[Any, Any, Any] = rules, facts, spans
        self._rules, self._span_rules = rules, spans
        self._lookups = cache(lambda prune: native.Lookups(facts(prune)))
        self._strata = cache(lambda prune: native.Strata(facts(prune)))
        self._relaxed = cache(
            lambda: native.RelaxedRules(facts(True)) if _can_be_relaxed(program) else None
        )

    @override
    def run(self, automaton: Automaton, *, prune: bool) -> Chart:
        with self._bounded():
            return KernelChart(self.program, automaton, self._fill(automaton, prune))

    @override
    def describe(self, automaton: Automaton) -> str:
        return self._choose_kernel(automaton, prune=True).reason

    @override
    def _search(self, automaton: Automaton, estimate: Estimate, beam: int) -> tuple[Chart, bool]:
        if automaton.words is not None and not beam:
            self._afford(automaton.words, prune=True)
        with self._bounded():
            is_free = estimate == "astar" and not beam
            graph, was_pruned = self._fastest(automaton) if is_free else None, False
            if graph is None:
                from abstractgrammar.engine.estimates import bound_for

                bound = bound_for(estimate, self.program, automaton)
                graph = self._sparse(native.BestFirstChart, automaton, prune=True)
                was_pruned = graph.search(*bound, beam)
        return KernelChart(self.program, automaton, graph), was_pruned

    @override
    def reweighted(self, log_weights: "ArrayLike") -> "CompiledProgram":
        program = self.program.with_log_weights(log_weights)
        is_alike = not (program.forbids or self.program.forbids)
        return CompiledProgram(program, self._limits, self if is_alike else None)

    def _fastest(self, automaton: Automaton) -> native.Hypergraph | None:
        """A chart with the best derivations, unless the bound by length is the way to find them.

        A bound takes time to work out. So the whole chart is tried first, for about as long.
        """
        words = automaton.words or ()
        if self._spans(prune=True) is not None:
            with suppress(native.ChartFull):
                return self._fill(automaton, prune=True)
            return None
        relaxed = self._relaxed() if 0 < len(words) <= _LONGEST_RELAXED else None
        if relaxed is not None and relaxed.cost(len(words)) > 2 * self._room:
            relaxed = None
        with suppress(native.ChartFull):
            whole = self._sparse(native.TupleChart, automaton, prune=True)
            if whole.fill(_patience(self.program, relaxed, automaton.size - 1)):
                return whole
        if relaxed is None:
            return None
        graph = self._sparse(native.BestFirstChart, automaton, prune=True)
        labels = [label for _, label, _, _ in self._arcs(automaton)]
        graph.search_within(native.Relaxation(relaxed, labels))
        return graph

    def _choose_kernel(self, automaton: Automaton, prune: bool) -> _Choice:
        length = automaton.size - 1
        if not is_linear(automaton):
            reason = "the input is no plain or tagged sentence"
        elif length > _NEVER_DENSE:
            reason = f"the sentence has over {_NEVER_DENSE:,} words"
        elif (spans := self._spans(prune)) is None:
            reason = "some rule does more than concatenate"
        elif length > _ALWAYS_DENSE:
            reason = (
                f"the tuple kernel, since the sentence has over {_ALWAYS_DENSE} words; "
                "then the span kernel, if most spans turn out to hold something"
            )
            return _Choice(spans, None, reason)
        else:
            return _Choice(spans, None, "the span kernel, since the rules only concatenate")

        if automaton.size > _MOST_LAYERS:
            obstacle = f"the input has over {_MOST_LAYERS:,} positions"
        elif has_loop(automaton):
            obstacle = "the input has a loop"
        elif self.program.copies:
            obstacle = "some rule copies"
        elif not native.fits_into_keys(self._rules, automaton.size):
            obstacle = "some category has too many components for an input of this length"
        else:
            skips = max(strides(automaton), default=1) > 1
            per_item = _STORED_PER_ITEM_IN_LATTICES if skips else _STORED_PER_ITEM
            storing = "it stores inferences only while they are few"
            return _Choice(None, per_item, f"the tuple kernel, since {reason}; {storing}")
        storing = f"it stores all inferences, since {obstacle}"
        return _Choice(None, None, f"the tuple kernel, since {reason}; {storing}")

    def _fill(self, automaton: Automaton, prune: bool) -> native.Hypergraph:
        length = automaton.size - 1
        if automaton.words is not None:
            self._afford(automaton.words, prune)
        spans, stored_per_item, _ = self._choose_kernel(automaton, prune)
        if stored_per_item is not None:
            return self._fill_tuples(automaton, prune, stored_per_item)
        if spans is None or length > _ALWAYS_DENSE:
            sparse = self._sparse(native.TupleChart, automaton, prune)
            if sparse.fill(_ENDLESS if spans is None else automaton.size**2 // 4):
                return sparse
            del sparse  # its memory is of use to the next chart
        assert spans is not None
        arcs, scores = self._arcs(automaton), self._scores(automaton)
        chart = native.SpanChart(spans, arcs, length, scores, self._room)
        # The work is left to the first question only if no limit could stop it.
        if length > _ALWAYS_DENSE or not chart.must_fit() or has_time_limit():
            chart.complete()
        return chart

    def _fill_tuples(self, automaton: Automaton, prune: bool, per_item: float) -> native.Hypergraph:
        """A chart with its inferences if they are few, and else a layered one without them."""
        stored = self._sparse(native.TupleChart, automaton, prune)
        with suppress(native.ChartFull):
            if stored.fill(_ENDLESS, _STORED_ANYWAY, per_item):
                return stored
        del stored
        strata, arcs, scores = self._strata(prune), self._arcs(automaton), self._scores(automaton)
        size, finals = automaton.size, automaton.finals
        layered = native.LayeredChart(strata, arcs, finals, size, scores, self._room)
        layered.fill()
        return layered

    def _afford(self, words: Sequence[Word], prune: bool) -> None:
        if len(words) > SHORT and self._spans(prune):
            run = partial(self.run, prune=prune)
            afford_chart(run, words, self.program.move_count, self._limits)

    def _spans(self, prune: bool) -> native.SpanRules | None:
        spans = self._span_rules(prune)
        return spans if spans.is_usable else None

    def _sparse(self, kind: type[Sparse], automaton: Automaton, prune: bool) -> Sparse:
        arcs, scores = self._arcs(automaton), self._scores(automaton)
        lookups = self._lookups(prune)
        return kind(lookups, arcs, automaton.finals, automaton.size, scores, self._room)

    def _arcs(self, automaton: Automaton) -> list[tuple[int, int, int, float]]:
        label = self.program.word_labels.get
        if (words := automaton.words) is not None:
            return [(i, label(word, NONE), i + 1, 0.0) for i, word in enumerate(words)]
        return [
            (source, label(word, NONE), target, log(weight))
            for source, word, target, weight in automaton.arcs
        ]

    def _scores(self, automaton: Automaton) -> native.SpanScores | None:
        if (scores := span_scores_of(automaton)) is None:
            return None
        rows, others, table = label_scores(scores, label_index(self.program))
        return native.SpanScores(self._rules, rows, NONE if others is None else others, table)

    @contextmanager
    def _bounded(self) -> Iterator[None]:
        try:
            yield
        except native.ChartFull:
            raise self._limits.exceeded("chart_items", "chart items") from None


def _patience(program: Program, relaxed: native.RelaxedRules | None, length: int) -> int:
    """About as many attempted joins as take the time of working out a bound."""
    if relaxed is None:
        return 10_000 * (length + 1) + program.size * length**2
    return 1000 + relaxed.cost(length) // 16


def _can_be_relaxed(program: Program) -> bool:
    operations = cast(list[TupleOperation], program.operations)
    is_solid = all(each.components and all(each.components) for each in operations)
    return is_solid and not program.copies and -math.inf not in program.log_weights
