"""A run of the reference engine: the four rules that serve every formalism."""

from collections.abc import Iterator
from functools import cached_property
from operator import attrgetter
from typing import cast

from typing_extensions import override

from abstractgrammar.algebra.ranges import spans
from abstractgrammar.engine.chart import Item
from abstractgrammar.engine.program import GOAL, NONE, Kind
from abstractgrammar.engine.reference.deduction import Deduction, Inference, InferenceRule
from abstractgrammar.engine.reference.index import StepIndex
from abstractgrammar.engine.reference.orders import Order
from abstractgrammar.engine.reference.prediction import TopDownDeduction, is_prediction
from abstractgrammar.engine.reference.proofs import ProofChart
from abstractgrammar.engine.tabling import CHEAP, Tabling
from abstractgrammar.forest.assembly import Proof
from abstractgrammar.forest.packed import Forest
from abstractgrammar.inputs.automaton import Automaton
from abstractgrammar.inputs.unknown_words import read_input
from abstractgrammar.inputs.words import Word
from abstractgrammar.prepared.grammar import Prepared
from abstractgrammar.protocol import Terminal
from abstractgrammar.support.walks import fold_shared
from abstractgrammar.tracing.notation import LabelNames
from abstractgrammar.tracing.run import Grounds, ProofTree, Run, Setting
from abstractgrammar.tracing.steps import ItemKind, TraceItem

_KINDS: dict[int, ItemKind] = {Kind.WORD: "word", Kind.CATEGORY: "constituent", Kind.EDGE: "edge"}


class EngineSetting(Setting):
    """A grammar tabled for one sentence and no other, so that nothing earlier can show."""

    def __init__(self, grammar: Prepared, words: tuple[Word, ...]) -> None:
        super().__init__(grammar, words)
        self.automaton = read_input(grammar.capabilities, Automaton.sentence(words))
        # Predictions and dotted rules say more if the words are tabled ahead, so try harder.
        tabling = Tabling(grammar.capabilities, self.limits, "python", cheap=20 * CHEAP)
        program = tabling.runner(self.automaton, prune=False).program
        for word in self.automaton.words or ():
            if word not in program.word_labels:  # no rule can use it, but it is still an axiom
                program.add_label(Kind.WORD, Terminal(word), 1)
        self.steps = StepIndex(program)
        self.names = LabelNames(self.steps, grammar.capabilities)
        self._goal_moves = {move.first: move for _, move in program.moves() if move.result == GOAL}

    @override
    def _show(self, item: Item) -> TraceItem:
        label = ~item.label if is_prediction(item) else item.label
        name, kind = self.names.name(label), _KINDS[self.steps.program.kinds[label]]
        if is_prediction(item):
            name, kind = f"•{name}", "prediction"
        symbol = self.names.symbol(label)
        return TraceItem(kind, name, spans(item.ranges), symbol, self.is_goal(item), item)

    @override
    def is_goal(self, item: Item) -> bool:
        move = self._goal_moves.get(item.label)
        if move is None or len(item.ranges) != self.steps.program.dimensions[item.label]:
            return False
        whole = ((0, len(self.words)) if self.words else None,)
        return whole in move.operation.on_ranges([item.ranges], self.automaton)


class EngineRun(Run):
    """Bottom-up, or with Earley's prediction."""

    setting: EngineSetting

    def __init__(self, setting: EngineSetting, order: Order, *, top_down: bool) -> None:
        super().__init__(setting, order, setting.steps.program)
        engine = TopDownDeduction if top_down else Deduction
        self.deduction = engine(setting.steps, setting.automaton, setting.limits, self.agenda)

    @override
    def _infer(self) -> Iterator[Inference]:
        return self.deduction.run()

    @override
    def _grounds(self, index: int) -> Grounds:
        (rule, _, conclusion, number), names = self.inferences[index], self.setting.names
        name, completion, reason = str(rule), None, None
        if rule is InferenceRule.COMPLETE_EDGE:
            completion = self.setting.steps.program.completions[number]
        elif rule is InferenceRule.INTRODUCE_EDGE and names.is_copy(conclusion.label):
            name = "place copies"
        elif rule is InferenceRule.INTRODUCE_EDGE and names.is_applied(conclusion.label):
            name = "apply operation"
        if isinstance(self.deduction, TopDownDeduction) and rule is not InferenceRule.PREDICT:
            reason = self.deduction.expected_by(conclusion)
        return Grounds(name, completion, reason)

    @cached_property
    @override
    def forest(self) -> Forest:
        return Forest(ProofChart(self.deduction), self.setting.grammar, self.setting.prepared)

    @override
    def proof_tree(self, root: Proof) -> ProofTree:
        # The forest leaves out completed edges.
        finishes = self.setting.steps.program.finish_table

        def step(proof: Proof, below: list[ProofTree]) -> ProofTree:
            item = made = cast(Item, proof.node)
            is_completed = proof.move >= 0 and proof.finish != NONE
            if is_completed:
                made = Item(finishes[2 * proof.finish], item.ranges)
            premises = tuple(cast(Item, tail.node) for tail in proof.tails)
            tree = ProofTree(self._indexes[made, proof.move if premises else NONE, premises], below)
            if is_completed:
                tree = ProofTree(self._indexes[item, proof.finish, (made,)], (tree,))
            return tree

        (top,) = root.tails[0].tails  # below the root and the goal
        return fold_shared(top, step, attrgetter("tails"))
