"""A run of a deduction system that is given as data."""

from collections.abc import Iterator
from functools import cached_property
from operator import attrgetter

from typing_extensions import override

from abstractgrammar.engine.chart import Item
from abstractgrammar.engine.program import NONE
from abstractgrammar.engine.reference.deduction import Inference
from abstractgrammar.engine.reference.orders import Order
from abstractgrammar.forest.assembly import Proof
from abstractgrammar.forest.packed import Forest
from abstractgrammar.inputs.words import Word
from abstractgrammar.prepared.grammar import Prepared
from abstractgrammar.protocol import Terminal
from abstractgrammar.support.walks import fold_shared
from abstractgrammar.systems.checking import find_fault
from abstractgrammar.systems.claims import Claims
from abstractgrammar.systems.definition import Definition
from abstractgrammar.systems.forest import SystemChart, SystemForest
from abstractgrammar.systems.interpreter import Interpreter
from abstractgrammar.tracing.run import Grounds, ProofTree, Run, Setting
from abstractgrammar.tracing.steps import ItemKind, TraceItem


class SystemSetting(Setting):
    """A system, a grammar whose rules suit it, and a sentence."""

    def __init__(self, system: Definition, grammar: Prepared, words: tuple[Word, ...]) -> None:
        super().__init__(grammar, words)
        self.system, self.layout = system.name, system.layout
        self.claims = Claims(system, grammar, words)

    @override
    def _show(self, item: Item) -> TraceItem:
        claims, kind, symbols = self.claims, self._kind(item), self.claims.symbols(item)
        symbol = symbols[0] if len(symbols) == 1 and kind not in ("edge", "stack") else symbols
        label, is_goal = claims.label(item), claims.is_goal(item)
        return TraceItem(kind, label, item.ranges, symbol, is_goal, item, claims.text(item))

    def _kind(self, item: Item) -> ItemKind:
        (shape, _), system = self.claims.contents[item], self.claims.system
        if shape in system.predictions:
            return "prediction"
        if shape in system.stacks:
            return "stack"
        if len(symbols := self.claims.symbols(item)) != 1 or "→" in shape:
            return "edge"
        return "word" if isinstance(symbols[0], Terminal) else "constituent"

    @override
    def is_goal(self, item: Item) -> bool:
        return self.claims.is_goal(item)


class SystemRun(Run):
    """Its steps are the interpreter's applications, one for one."""

    def __init__(self, setting: SystemSetting, order: Order) -> None:
        super().__init__(setting, order, setting.claims.rulebook.program)
        self._interpreter = Interpreter(setting.claims, self.agenda)
        self._is_by_cells = order == "width" and setting.layout == "triangle"

    @override
    def _infer(self) -> Iterator[Inference]:
        return self._interpreter.run_by_cells() if self._is_by_cells else self._interpreter.run()

    @override
    def _grounds(self, index: int) -> Grounds:
        step, rulebook = self._interpreter.applications[index], self._interpreter.claims.rulebook
        text = "" if step.used == NONE else rulebook.rule_text(rulebook.rules[step.used])
        return Grounds(step.rule.name, rulebook.completion(step.used), step.given, text)

    @cached_property
    @override
    def disagreement(self) -> str | None:
        claims = self._interpreter.claims
        if (found := find_fault(claims, self.forest)) is None:
            return None
        name, (fault, cause) = claims.system.name, found
        verdict = fault if fault == "counts wrongly" else f"is {fault}"
        return f"{name} disagrees with the engine: {cause}, so {name} {verdict}"

    @cached_property
    @override
    def forest(self) -> Forest:
        return SystemForest(SystemChart(self._interpreter))

    @override
    def proof_tree(self, root: Proof) -> ProofTree:
        (goal,), below = root.tails, attrgetter("tails")
        return fold_shared(goal, lambda proof, trees: ProofTree(proof.move, trees), below)
