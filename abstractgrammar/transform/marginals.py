"""The expected uses of a grammar's rules, in the order in which they are listed.

A chart counts finishes, and a finish knows only its completion. Where that tells the rule, the
counts are just rearranged. Where several runs of children share one completion, the input is
parsed again with the listed rules, each of which then has a finish of its own.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Mapping, Sequence
from typing import Any, cast

import attrs
import numpy as np
from numpy.typing import NDArray

from abstractgrammar.engine.chart import Chart
from abstractgrammar.engine.program import Edge, Program
from abstractgrammar.forest.derivation import Derivation
from abstractgrammar.forest.transformed import TransformedGrammar
from abstractgrammar.forest.tree import Tree
from abstractgrammar.forest.views import own_views
from abstractgrammar.prepared import Prepared, prepared
from abstractgrammar.protocol import Completion
from abstractgrammar.rules import Rule
from abstractgrammar.transform.listing import listing_of


def rule_marginals(chart: Chart | None, grammar: object) -> NDArray[np.float64]:
    """See `Forest.rule_marginals`. There is no chart if the input was rejected."""
    source = prepared(grammar)
    if chart is None:
        return np.zeros(len(listing_of(source.original or source).rules))
    if source.original and chart.program.original:
        return source.original.kept(RuleOrder).marginals(chart)
    order = source.kept(RuleOrder)
    return order.marginals(order.listed.chart(chart.automaton) if order.listed else chart)


class ListedRules(TransformedGrammar):
    """Rules that have the labels of the source's own, so that its views show their derivations."""

    def tree_views(self) -> dict[str, Callable[[Derivation], Tree]]:
        """Those of the source grammar."""
        return {name: self._view(name) for name in own_views(self.source)}

    def supertags(self) -> Mapping[str, Sequence[Rule]]:
        """Those of the source grammar."""
        return self._offered.supertags() if self._offered.supertags else {}

    def _original(self, completion: Completion) -> Completion | None:
        return None if completion.category in self.dissolved else completion


def as_written(rule: Rule, **changes: Any) -> Rule:
    """A listed rule, with the label that its completion had in the source."""
    label = rule.label.rule if isinstance(rule.label, Completion) else None
    return attrs.evolve(rule, label=label, **changes)


class RuleOrder:
    """Tells which listed rule a finish stands for.

    Attributes:
        listed: The grammar to parse with, if the finishes of the given one do not tell.
        runs: The categories that the listing adds for runs of children.
    """

    def __init__(self, grammar: Prepared) -> None:
        listing = listing_of(grammar)
        self.size, self.listed = len(listing.rules), None
        self.runs = {rule.category for rule in listing.rules if rule.label is None}
        self._numbers = _numbers(rule.label for rule in listing.rules)
        # Written rules that are alike end in one state, and so can be told apart by their order.
        is_written = grammar.capabilities.written_rules is not None
        if self.runs or any(
            not is_written or len({listing.rules[number].children for number in alike}) > 1
            for alike in self._numbers.values()
            if len(alike) > 1
        ):
            rules = ListedRules(map(as_written, listing.rules), listing.starts, grammar.grammar)
            self._numbers = _numbers((rule.children, rule.completion()) for rule in rules.rules)
            self.listed = Prepared(rules, grammar.engine, grammar.limits, for_many=True)

    def marginals(self, chart: Chart) -> NDArray[np.float64]:
        """The expected uses of each rule."""
        rules = (chart.program.original or chart.program).kept(self.of_finishes)
        uses = np.bincount(rules, chart.finish_marginals(), self.size)
        return np.asarray(uses[: self.size], dtype=np.float64)

    def of_finishes(self, program: Program) -> NDArray[np.intp]:
        """The rule of each finish; `size` for one that is in no sentence."""
        rules = np.full(len(program.completions), self.size, dtype=np.intp)
        taken: Counter[tuple[int, int]] = Counter()
        for finish, edge, _ in program.finishes():
            key: Hashable = program.completions[finish]
            if self.listed:
                # A state is the children that it has read. With tagged input, it may be wrapped.
                state = cast(Edge, program.meanings[edge]).state
                key = getattr(state, "state", state), key
            if alike := self._numbers.get(key):
                rules[finish] = alike[taken[edge, alike[0]] % len(alike)]
                taken[edge, alike[0]] += 1
        return rules


def _numbers(keys: Any) -> Mapping[Hashable, list[int]]:
    numbers = defaultdict(list)
    for number, key in enumerate(keys):
        numbers[key].append(number)
    return dict(numbers)
