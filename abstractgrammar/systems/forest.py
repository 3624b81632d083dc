"""A system's proofs, as a chart that can be scored, and as the grammar's forest."""

from collections import deque
from collections.abc import Iterable, Iterator
from functools import cached_property
from itertools import islice
from typing import TypeVar, cast

from typing_extensions import override

from abstractgrammar.engine.chart import ACCEPT, ROOT, Chart, Item, Node, RankedWay, Way
from abstractgrammar.engine.program import NONE
from abstractgrammar.errors import Error
from abstractgrammar.forest.assembly import Proof
from abstractgrammar.forest.derivation import Derivation
from abstractgrammar.forest.kbest import PART_COST
from abstractgrammar.forest.packed import Forest, check_amount
from abstractgrammar.limits import afford
from abstractgrammar.semirings.builtin import COUNTING, LOG_VITERBI
from abstractgrammar.semirings.components import reached
from abstractgrammar.semirings.evaluate import product
from abstractgrammar.semirings.protocol import Semiring, check_semiring_members
from abstractgrammar.systems.claims import Claims
from abstractgrammar.systems.interpreter import Interpreter
from abstractgrammar.systems.trees import derivation_of

V = TypeVar("V")


class SystemChart(Chart):
    """The chart of a finished run. A node is an item, and a move the index of an application."""

    def __init__(self, run: Interpreter) -> None:
        super().__init__(run.claims.rulebook.program, run.claims.automaton)
        self.run = run
        self.goals = list(filter(run.claims.is_goal, run.proofs))

    @classmethod
    def filled(cls, claims: Claims) -> "SystemChart":
        """Run a system to its end."""
        run = Interpreter(claims)
        deque(run.run(), maxlen=0)
        return cls(run)

    def __len__(self) -> int:
        return len(self.run.proofs)

    @override
    def find(self, item: Item) -> Node | None:
        return item if item in self.run.proofs else None

    @override
    def item(self, node: Node) -> Item:
        return cast(Item, node)

    @override
    def nodes(self) -> Iterable[Node]:
        return self.run.proofs

    @override
    def ways(self, node: Node) -> list[Way]:
        if node != ROOT:
            return self._ways(node)
        return [(ACCEPT, len(self.run.claims.words), (goal,)) for goal in self.goals]

    @override
    def _ways(self, node: Node) -> list[Way]:
        steps = ((i, self.run.applications[i]) for i in self.run.proofs[self.item(node)])
        own = self.run.claims.rulebook.completion
        return [(i, step.used if own(step.used) else NONE, step.premises) for i, step in steps]

    @override
    def ranked(self, node: Node) -> Iterator[RankedWay]:
        def ranked(way: Way) -> RankedWay:
            edge = (self.factor(node, way[0], way[1]), way[2])
            return -product(edge, LOG_VITERBI, lambda tail: self.value(LOG_VITERBI, tail)), *way

        # Ties go by what the items say, since their numbers depend on the agenda's order.
        text = self.run.claims.text
        ways = list(map(ranked, self.ways(node)))
        if len(ways) > 1:
            ways.sort(key=lambda way: (way[0], way[2], [text(self.item(t)) for t in way[3]]))
        return iter(ways)

    def useful(self) -> set[Item]:
        """The items in some proof of a goal, and the predictions that first allowed its steps."""
        run, predictions = self.run, self.run.claims.system.predictions
        mere = {item for item in run.proofs if run.claims.contents[item][0] in predictions}

        def needed(item: Item) -> Iterator[Item]:
            for index in run.proofs[item][: 1 if item in mere else None]:
                step = run.applications[index]
                yield from (*step.premises, *mere.intersection([step.given]))

        return set(reached(self.goals, needed))


class SystemForest(Forest):
    """Counts, scores and trees come from the system's own proofs, be they right or wrong.

    A stack does not say where its constituents lie. So what is about their places, such as
    `posteriors`, is read from the engine's chart, provided that the two agree on the count.
    """

    def __init__(self, proofs: SystemChart) -> None:
        grammar = proofs.run.claims.grammar
        super().__init__(proofs, grammar.grammar, grammar)
        self._run = proofs.run

    @cached_property
    @override
    def _placed(self) -> Chart:
        claims = self._run.claims
        chart = claims.grammar.chart(claims.automaton)
        if (count := chart.value(COUNTING)) != self.count():
            raise Error(
                f"the proofs of {claims.system.name} make no forest of the grammar: "
                f"it counts {self.count()} where the grammar has {count}"
            )
        return chart

    @override
    def _derivation(self, proof: Proof) -> Derivation:
        return derivation_of(self._run, proof)

    @override
    def value(self, semiring: Semiring[V]) -> V:
        check_semiring_members(semiring)
        return self._chart.value(semiring)

    @override
    def kbest(self, k: int) -> list[Derivation]:
        check_amount("k", k)
        trees = int(min(k, self.count()))
        afford(self._limits, (trees - 1) * PART_COST, f"{trees:,} trees")
        return list(islice(self.derivations(), k))
