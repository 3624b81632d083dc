"""The engine's deduction told without edges: one step for each rule of the grammar applied."""

from collections import defaultdict, deque
from collections.abc import Iterator
from functools import cached_property
from typing import cast

from typing_extensions import override

from abstractgrammar.engine.chart import Item
from abstractgrammar.engine.program import NONE, Kind
from abstractgrammar.engine.reference.deduction import Inference, InferenceRule
from abstractgrammar.engine.reference.orders import Order
from abstractgrammar.errors import Error
from abstractgrammar.forest.assembly import Proof, children_of
from abstractgrammar.forest.packed import Forest
from abstractgrammar.limits import afford, check_time
from abstractgrammar.support.walks import fold_shared
from abstractgrammar.systems.interpreter import STEP_COST
from abstractgrammar.tracing.engine_run import EngineRun
from abstractgrammar.tracing.run import Grounds, ProofTree, Run


class RuleRun(Run):
    """Finishes the engine's run, and then serves its constituents from an agenda of their own.

    A rule whose children are all words is an axiom here, as a lexical entry is to a linguist.
    """

    def __init__(self, engine: Run, order: Order) -> None:
        self._engine = cast(EngineRun, engine)
        self._program = self._engine.setting.steps.program
        super().__init__(engine.setting, order, self._program)

    @override
    def _infer(self) -> Iterator[Inference]:
        if not self._engine.inferences:
            deque(self._engine.advance(), maxlen=0)
        uses = list(self._uses())
        waiting: defaultdict[Item, list[Inference]] = defaultdict(list)
        for use in uses:
            for premise in dict.fromkeys(use.premises):
                waiting[premise].append(use)
        needed = (each for each in self._engine.inferences if each.conclusion in waiting)
        words = [each for each in needed if self._is_word(each.conclusion)]
        ready, known, charted = words + [use for use in uses if not use.premises], set(), set()
        while True:
            for inference in ready:
                if inference.conclusion not in known:
                    known.add(inference.conclusion)
                    self.agenda.push(inference.conclusion)
                yield inference
            if not self.agenda:
                return
            charted.add(item := self.agenda.pop())
            ready = [use for use in waiting[item] if charted.issuperset(use.premises)]

    def _uses(self) -> Iterator[Inference]:
        """Each completion, with each row of children that leads to its edge."""
        limits, work = self.setting.limits, 0
        for inference in self._engine.inferences:
            if inference.rule is InferenceRule.COMPLETE_EDGE:
                for children in self._rows(inference.premises[0]):
                    afford(limits, work := work + STEP_COST, "a step for each rule applied")
                    is_lexical = all(map(self._is_word, children))
                    yield inference._replace(premises=() if is_lexical else children)

    def _rows(self, edge: Item) -> Iterator[tuple[Item, ...]]:
        proofs = self._engine.deduction.proofs
        # What is still to be opened, each with the edges that it lies in; and the children after.
        stack: list[tuple[list[tuple[Item, frozenset[Item]]], tuple[Item, ...]]]
        stack = [([(edge, frozenset())], ())]
        while stack:
            check_time()
            closed, children = stack.pop()
            if not closed:
                yield children
                continue
            *before, (last, above) = closed
            if self._program.kinds[last.label] != Kind.EDGE:
                stack.append((before, (last, *children)))
                continue
            if last in above:
                raise Error(
                    "a rule can take any number of children that cover no word, so it is applied "
                    "in infinitely many ways; use the view of edges"
                )
            for way in reversed(proofs[last]):
                stack.append(([*before, *((p, above | {last}) for p in way.premises)], children))

    def _is_word(self, item: Item) -> bool:
        return item.label >= 0 and self._program.kinds[item.label] == Kind.WORD

    @override
    def _grounds(self, index: int) -> Grounds:
        rule, premises, _, number = self.inferences[index]
        if rule is not InferenceRule.COMPLETE_EDGE:
            return Grounds(str(rule))
        completion = self._program.completions[number]
        name = completion.rule if isinstance(completion.rule, str) else ""
        return Grounds(name or ("rule" if premises else "lexicon"), completion)

    @cached_property
    @override
    def forest(self) -> Forest:
        return self._engine.forest

    @override
    def proof_tree(self, root: Proof) -> ProofTree:
        def step(proof: Proof, below: list[ProofTree]) -> ProofTree:
            item, premises = cast(Item, proof.node), self._premises(proof)
            nodes = tuple(cast(Item, each.node) for each in premises)
            index = self._indexes[item, NONE if self._is_word(item) else proof.finish, nodes]
            return ProofTree(index, below)

        return fold_shared(root.tails[0].tails[0], step, self._premises)

    def _premises(self, proof: Proof) -> list[Proof]:
        children = children_of(self.chart, proof)
        return [] if all(self._is_word(cast(Item, each.node)) for each in children) else children
