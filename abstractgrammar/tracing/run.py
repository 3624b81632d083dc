"""One run of an agenda, with a record of each inference."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from functools import cache, cached_property
from itertools import pairwise
from operator import attrgetter
from typing import NamedTuple

from abstractgrammar.engine.chart import Chart, Item
from abstractgrammar.engine.program import NONE, Program
from abstractgrammar.engine.reference.deduction import Inference, InferenceRule
from abstractgrammar.engine.reference.orders import Order, OrderedAgenda
from abstractgrammar.forest.assembly import Proof
from abstractgrammar.forest.derivation import Derivation
from abstractgrammar.forest.packed import Forest
from abstractgrammar.inputs.words import Word
from abstractgrammar.limits import afford
from abstractgrammar.prepared.grammar import Prepared
from abstractgrammar.protocol import Completion
from abstractgrammar.support.walks import fold_shared
from abstractgrammar.systems.definition import Layout
from abstractgrammar.systems.interpreter import STEP_COST
from abstractgrammar.tracing.steps import Step, TraceItem


class Setting(ABC):
    """What all runs on one sentence share.

    Attributes:
        system: The name of the deduction system; None for the engine's own.
        layout: How its chart is drawn.
    """

    system: str | None = None
    layout: Layout = "triangle"

    def __init__(self, grammar: Prepared, words: tuple[Word, ...]) -> None:
        self.prepared, self.words = grammar, words
        self.grammar, self.limits = grammar.grammar, grammar.limits
        self.show = cache(self._show)

    @abstractmethod
    def _show(self, item: Item) -> TraceItem:
        """An item of a run as a trace gives it."""

    @abstractmethod
    def is_goal(self, item: Item) -> bool:
        """Whether an item says that the sentence is accepted."""


class ProofTree(NamedTuple):
    """A step, by its index in the run, above the proofs of its premises."""

    step: int
    premises: Sequence["ProofTree"]


class Grounds(NamedTuple):
    """What allows a step: its rule of inference, the grammar's rule, an item that expects it."""

    rule: str
    completion: Completion | None = None
    expected_by: Item | None = None
    rule_text: str = ""


class Run(ABC):
    """Holds the inferences alone, and makes a `Step` of one when it is asked for."""

    def __init__(self, setting: Setting, order: Order, program: Program) -> None:
        self.setting, self.agenda = setting, OrderedAgenda(order, program)
        self.inferences: list[Inference] = []
        # Before the first inference, and after each: how many items have come to the agenda, and
        # how many have left it by the time of the next.
        self._arrived: list[int] = [0]
        self._served: list[int] = []

    @abstractmethod
    def _infer(self) -> Iterator[Inference]:
        """Work the agenda off."""

    @abstractmethod
    def _grounds(self, index: int) -> Grounds:
        """Those of the step with this index."""

    @property
    def chart(self) -> Chart:
        """The chart, once the run is over."""
        return self.forest._chart

    @cached_property
    @abstractmethod
    def forest(self) -> Forest:
        """The forest, once the run is over."""

    @cached_property
    def disagreement(self) -> str | None:
        """How the finished run differs from the engine's parse, which only a system's can."""
        return None

    def derivation(self, root: Proof) -> Derivation:
        """What a proof of the chart's root stands for."""
        return self.forest._derivation(root)

    @abstractmethod
    def proof_tree(self, root: Proof) -> ProofTree:
        """A proof of the chart's root, step by step."""

    def advance(self) -> Iterator[int]:
        """Run the deduction, and yield each step's index as soon as all of it is known."""
        limits = self.setting.limits
        too_long = f"a trace of over {limits.chart_items // STEP_COST:,} steps"
        for inference in self._infer():
            # As in Figure 3, the goal is an item to look for and not a rule to apply.
            if inference.rule is not InferenceRule.GOAL:
                self.agenda.notice(inference)
                self._served.append(len(self.agenda.served))
                self._arrived.append(self.agenda.arrived)
                self.inferences.append(inference)
                afford(limits, len(self.inferences) * STEP_COST, too_long)
                if len(self.inferences) > 1:
                    yield len(self.inferences) - 2
        self._served.append(len(self.agenda.served))
        if self.inferences:
            yield len(self.inferences) - 1

    def step(self, index: int) -> Step:
        """The step with this index."""
        inference, grounds, show = self.inferences[index], self._grounds(index), self.setting.show
        before, after = self._served[index : index + 2]
        return Step(
            number=index + 1,
            rule=grounds.rule,
            premises=tuple(map(show, inference.premises)),
            conclusion=show(inference.conclusion),
            completion=grounds.completion,
            expected_by=None if grounds.expected_by is None else show(grounds.expected_by),
            is_new=self._arrived[index + 1] > self._arrived[index],
            charted=tuple(map(show, self.agenda.served[before:after])),
            agenda_size=self._arrived[index + 1] - after,
            chart_size=after,
            rule_text=grounds.rule_text,
        )

    def timeline(self) -> dict[Item, tuple[int, int]]:
        """The items in the agenda's order, with the steps at which each came and left."""
        came: dict[Item, int] = {}
        for number, inference in enumerate(self.inferences, start=1):
            came.setdefault(inference.conclusion, number)
        return {
            item: (came[item], number)
            for number, (before, after) in enumerate(pairwise(self._served), start=1)
            for item in self.agenda.served[before:after]
        }

    @cached_property
    def _indexes(self) -> dict[tuple[Item, int, tuple[Item, ...]], int]:
        """Each step, by its conclusion, its move or finish if that matters, and its premises."""
        completes = InferenceRule.COMPLETE_EDGE
        return {
            (conclusion, number if premises or rule is completes else NONE, premises): index
            for index, (rule, premises, conclusion, number) in enumerate(self.inferences)
        }

    def first_proof_tree(self, item: Item) -> ProofTree:
        """The proof by which an item was first derived."""
        built: dict[Item, ProofTree] = {}
        for index, (_, premises, conclusion, _) in enumerate(self.inferences):
            if conclusion not in built:
                built[conclusion] = ProofTree(index, tuple(built[each] for each in premises))
            if conclusion == item:
                break
        return built[item]


def steps_of(tree: ProofTree) -> list[int]:
    """A proof's steps, each once: as they were made, except that none precedes its premises."""
    order: list[tuple[int, int, int]] = []

    def last_step(node: ProofTree, below: list[int]) -> int:
        last = max([node.step, *below])
        order.append((last, len(order), node.step))
        return last

    fold_shared(tree, last_step, attrgetter("premises"))
    return list(dict.fromkeys(step for _, _, step in sorted(order)))
