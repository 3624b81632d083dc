"""The way back from a chart to the listed rules, for their marginals and for new weights.

A chart counts *finishes*, and a finish knows only its completion and its state. Usually those tell
the rule, and the counts are just rearranged. But where several runs of children lead to one state,
as in a regular rule, one finish serves several listed rules. Its count is then shared out among
them by following the chart's edges back to their first child.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from abstractgrammar.algebra.tuples import TupleOperation
from abstractgrammar.capabilities import Capabilities
from abstractgrammar.derived.tags import own_state, own_symbol
from abstractgrammar.engine.chart import ROOT, Chart, Node
from abstractgrammar.engine.flow import outside_weights
from abstractgrammar.engine.program import GOAL, NONE, Edge, Kind, Program
from abstractgrammar.forest.sampling import probability
from abstractgrammar.limits import check_time
from abstractgrammar.protocol import Category, State
from abstractgrammar.rules import Prefix
from abstractgrammar.semirings.builtin import LOG_INSIDE
from abstractgrammar.support.questions import states_after

ListedRule = tuple[Hashable, Prefix]  # a completion, or the helper for a run; and the children
Shares = Mapping[Prefix, float]


class RuleNumbers:
    """Tells which listed rules a chart has used.

    Args:
        offered: The capabilities of the grammar that is parsed with.
        rules: In the order of the listing.
        runs: The helper for each state in which the listing cuts the runs of children.
    """

    def __init__(
        self, offered: Capabilities, rules: Sequence[ListedRule], runs: Mapping[State, Category]
    ) -> None:
        self._rules, self._runs = rules, runs
        self._by_state = False
        self._numbers = _numbers((made, n) for n, (made, _) in enumerate(rules))
        if not runs and not (offered.written_rules and self._has_one_run_each()):
            self._by_state = True
            self._numbers = _numbers(
                ((state, made), number)
                for number, (made, children) in enumerate(rules)
                for state in dict.fromkeys(states_after(offered.grammar, children))
            )
        self.finishes_tell = not runs and self._has_one_run_each()

    def _has_one_run_each(self) -> bool:
        shared = (alike for alike in self._numbers.values() if len(alike) > 1)
        return all(len({self._rules[number][1] for number in alike}) == 1 for alike in shared)

    def of_finishes(self, program: Program) -> NDArray[np.intp]:
        """The rule of each finish, if `finishes_tell`; one past the last if it is not listed."""
        rules = np.full(len(program.completions), len(self._rules), dtype=np.intp)
        taken: Counter[tuple[int, int]] = Counter()  # a repeated rule is told by its order
        for finish, edge, _ in program.finishes():
            key: Hashable = program.completions[finish]
            if alike := self._numbers.get((_state(program, edge), key) if self._by_state else key):
                rules[finish] = alike[taken[edge, alike[0]] % len(alike)]
                taken[edge, alike[0]] += 1
        return rules

    def marginals(self, chart: Chart) -> NDArray[np.float64]:
        """The expected uses of each rule."""
        size = len(self._rules)
        if self.finishes_tell:
            rules = (chart.program.original or chart.program).kept(self.of_finishes)
            uses = np.bincount(rules, chart.finish_marginals(), size)
            return np.asarray(uses[:size], dtype=np.float64)
        found, repeats = _RuleUses(chart, self._runs).count(), Counter(self._rules)
        return np.array([found.get(rule, 0.0) / repeats[rule] for rule in self._rules])


class _RuleUses:
    """The expected uses of rules in one chart, each told by its children."""

    def __init__(self, chart: Chart, runs: Mapping[State, Category]) -> None:
        self._chart, self._program, self._runs = chart, chart.program, runs
        self._shares: dict[Node, Shares] = {}  # by edge: how probable each run of children is

    def count(self) -> Mapping[ListedRule, float]:
        chart, program = self._chart, self._program
        inside = partial(chart.value, LOG_INSIDE)
        uses: defaultdict[ListedRule, float] = defaultdict(float)
        for node, outside in outside_weights(ROOT, chart.incoming, inside).items():
            check_time()
            if chart.kind(node) == Kind.WORD or -math.inf in (outside, inside(node)):
                continue
            for way in chart.ways(node):
                move, finish, tails = way
                if move < 0 or (step := program.move(move)).result == GOAL:
                    continue
                count = math.exp(outside + inside(node) - inside()) * probability(chart, node, way)
                helper = None if step.first == NONE else self._helper(step.result)
                made = None if finish == NONE else program.completions[finish]
                if made is not None and helper is not None:
                    uses[made, (helper,)] += count
                if count and (head := helper or made) is not None:
                    for children, share in self._of_step(move, tails).items():
                        uses[head, children] += count * share
                if step.second != NONE and chart.kind(tails[0]) != Kind.EDGE:
                    # The kernels put a first child in place of its edge, which has no way then.
                    uses[self._helper(step.first), (self._symbol(tails[0]),)] += count
        return uses

    def _of_step(self, move: int, tails: Sequence[Node]) -> Shares:
        """The runs of children that one move stands for."""
        for edge in self._edges_below(move, tails):
            self._find_shares(edge)
        step, last = self._program.move(move), tails[-1:]
        if not tails:
            return {(): 1.0}
        if self._is_edge(tails[-1]):  # an operation of another algebra is applied to it
            return self._shares[tails[-1]]
        before: Shares = {(): 1.0}
        if step.second != NONE:
            if (helper := self._helper(step.first)) is not None:
                before = {(helper,): 1.0}
            elif self._is_edge(tails[0]):
                before = self._shares[tails[0]]
            else:
                before = {(self._symbol(tails[0]),): 1.0}
        return {(*run, *map(self._symbol, last)): share for run, share in before.items()}

    def _find_shares(self, edge: Node) -> None:
        stack = [edge]
        while stack:
            if stack[-1] in self._shares:
                stack.pop()
                continue
            ways = self._chart.ways(node := stack[-1])
            below = (each for move, _, tails in ways for each in self._edges_below(move, tails))
            if unknown := [each for each in below if each not in self._shares]:
                stack += unknown
                continue
            shares: defaultdict[Prefix, float] = defaultdict(float)
            for way in ways if self._chart.value(LOG_INSIDE, node) > -math.inf else ():
                chance = probability(self._chart, node, way)
                for run, share in self._of_step(way[0], way[2]).items():
                    shares[run] += chance * share
            self._shares[node] = shares

    def _edges_below(self, move: int, tails: Sequence[Node]) -> list[Node]:
        """The edge whose runs a move carries on, unless the listing has cut them there."""
        if not tails or not self._is_edge(tails[0]):
            return []
        is_cut = len(tails) == 2 and self._helper(self._program.move(move).first) is not None
        return [] if is_cut else [tails[0]]

    def _is_edge(self, node: Node) -> bool:
        meaning = self._program.meanings[self._chart.item(node).label]
        return self._chart.kind(node) == Kind.EDGE and not is_copy(meaning)

    def _symbol(self, node: Node) -> Hashable:
        meaning: Any = self._program.meanings[self._chart.item(node).label]
        return own_symbol(meaning.state[0] if is_copy(meaning) else meaning)

    def _helper(self, edge: int) -> Category | None:
        return self._runs.get(_state(self._program, edge))


def is_copy(meaning: Hashable) -> bool:
    """Whether a label is that of a child with its copies placed. Its `state` holds the child."""
    return isinstance(meaning, Edge) and isinstance(meaning.layout, TupleOperation)


def _state(program: Program, edge: int) -> State:
    meaning: Any = program.meanings[edge]
    return own_state(meaning.state)


def _numbers(pairs: Iterable[tuple[Hashable, int]]) -> Mapping[Hashable, list[int]]:
    numbers = defaultdict(list)
    for key, number in pairs:
        numbers[key].append(number)
    return dict(numbers)
