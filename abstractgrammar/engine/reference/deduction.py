"""Parsing as deduction, as in Figures 3 and 5 of "A generalized parsing framework for Abstract
Grammars" (Harasim et al.).

An item is a claim about the input. The *constituent* [A, r] says that the category A derives the
words at the ranges r. The *edge* [s, r] says that children at the ranges r lead the grammar's
automaton to the state s. The words are axioms, and three rules derive the rest.

A new item waits on the *agenda*. When its turn comes it enters the *chart* and is combined with
what is there already. So every inference is made exactly once, in whatever order the agenda
serves, and the sentence is accepted if a start category comes to span it.

One thing differs from Figure 5: an edge merges ranges as soon as its rule is known to join them,
rather than at completion. That keeps a rule of any length cubic in a context-free grammar.
"""

import math
from collections.abc import Iterator
from enum import StrEnum
from typing import NamedTuple

from abstractgrammar.algebra.tuples import TupleOperation
from abstractgrammar.engine.chart import Item
from abstractgrammar.engine.program import GOAL, Move
from abstractgrammar.engine.reference.agenda import Agenda
from abstractgrammar.engine.reference.index import ItemIndex, StepIndex
from abstractgrammar.engine.scoring import ItemScores
from abstractgrammar.inputs.automaton import Automaton, span_scores_of
from abstractgrammar.limits import Limits, check_time

# An item here takes about this many times the memory of one in the kernels.
_ITEM_COST = 10


class InferenceRule(StrEnum):
    """The rules of inference, by their textbook names."""

    AXIOM = "axiom"
    INTRODUCE_EDGE = "introduce edge"
    COMPLETE_EDGE = "complete edge"
    FUNDAMENTAL_RULE = "fundamental rule"
    GOAL = "goal"
    PREDICT = "predict"  # top-down only; see `prediction`


class Inference(NamedTuple):
    """One use of a rule. `number` is that of the arc, move or finish behind it."""

    rule: InferenceRule
    premises: tuple[Item, ...]
    conclusion: Item
    number: int


class Deduction:
    """One run of the agenda over one input."""

    def __init__(
        self, steps: StepIndex, automaton: Automaton, limits: Limits, agenda: Agenda | None = None
    ) -> None:
        self.steps, self.automaton, self.limits = steps, automaton, limits
        self.agenda = Agenda() if agenda is None else agenda
        self.chart = ItemIndex(steps.program, automaton)
        self.proofs: dict[Item, list[Inference]] = {}
        self._inferences = 0
        scores = span_scores_of(automaton)
        self.score = None if scores is None else ItemScores(steps.program, scores)

    def run(self) -> Iterator[Inference]:
        """Make every possible inference, and yield each as it is made."""
        yield from map(self._record, self.axioms())
        while self.agenda:
            check_time()
            yield from map(self._record, self.consequences(self.agenda.pop()))

    def consequences(self, item: Item) -> Iterator[Inference]:
        """Put an item into the chart, and try each rule on it."""
        self.chart.add(item)
        yield from self.introduce_edge(item)
        yield from self.complete_edge(item)
        yield from self.fundamental_rule(item)

    def axioms(self) -> Iterator[Inference]:
        """Each word is a constituent, and an empty rule's start state is an edge.

        ─────────────        ───────
        [w, (i, i+1)]        [s₀, ε]
        """
        for number, arc in enumerate(self.automaton.arcs):
            label = self.steps.program.word_labels.get(arc.word)
            if label is not None:
                word = Item(label, ((arc.source, arc.target),))
                yield Inference(InferenceRule.AXIOM, (), word, number)
        for number, move in self.steps.empty_moves:
            yield from self._apply(InferenceRule.AXIOM, number, move)

    def introduce_edge(self, constituent: Item) -> Iterator[Inference]:
        """A constituent may be the first child of a rule.

        [A, r]
        ──────  s = tran(s₀, A)
        [s, r]
        """
        for number, move in self.steps.unary_moves.get(constituent.label, ()):
            rule = InferenceRule.GOAL if move.result == GOAL else InferenceRule.INTRODUCE_EDGE
            yield from self._apply(rule, number, move, constituent)

    def complete_edge(self, edge: Item) -> Iterator[Inference]:
        """An edge that has read all the children of a rule makes a constituent.

        [s, r]
        ──────  A ∈ comp(s)
        [A, r]
        """
        for number, category in self.steps.finishes.get(edge.label, ()):
            constituent = Item(category, edge.ranges)
            if self.score is None or self.score(*constituent) > -math.inf:
                yield Inference(InferenceRule.COMPLETE_EDGE, (edge,), constituent, number)

    def fundamental_rule(self, item: Item) -> Iterator[Inference]:
        """An edge reads one more child. The new item may be either premise.

        [s, (i, j)]   [A, (j, k)]
        ─────────────────────────  t = tran(s, A)
               [t, (i, k)]
        """
        for number, move in self.steps.binary_moves.get(item.label, ()):
            for partner in self.chart.partners(item, move):
                premises = (item, partner) if item.label == move.first else (partner, item)
                yield from self._apply(InferenceRule.FUNDAMENTAL_RULE, number, move, *premises)

    def _apply(
        self, rule: InferenceRule, number: int, move: Move, *premises: Item
    ) -> Iterator[Inference]:
        dimensions = self.steps.program.dimensions
        if isinstance(move.operation, TupleOperation) and any(
            len(premise.ranges) != dimensions[premise.label] for premise in premises
        ):
            return  # another algebra built this item, and it is not yet in one piece
        children = [premise.ranges for premise in premises]
        for ranges in move.operation.on_ranges(children, self.automaton):
            yield Inference(rule, premises, Item(move.result, ranges), number)

    def _record(self, inference: Inference) -> Inference:
        """Keep the inference, and put its conclusion on the agenda if it is new."""
        if inference.conclusion not in self.proofs:
            self.proofs[inference.conclusion] = []
            self.agenda.push(inference.conclusion)
        self.proofs[inference.conclusion].append(inference)
        self._count_inference()
        return inference

    def _count_inference(self) -> None:
        self._inferences += 1
        if (len(self.proofs) + self._inferences // 4) * _ITEM_COST > self.limits.chart_items:
            what = f"chart items (one of the Python engine counts as {_ITEM_COST})"
            raise self.limits.exceeded("chart_items", what)
