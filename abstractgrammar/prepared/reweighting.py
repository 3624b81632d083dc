"""A prepared grammar with other weights, which parses by the tables of the original."""

from collections.abc import Container
from functools import cached_property
from typing import Any

import attrs
import numpy as np
from numpy.typing import ArrayLike, NDArray
from typing_extensions import override

from abstractgrammar.derived.grammar import DerivedGrammar
from abstractgrammar.derived.rule_lists import DerivedRules
from abstractgrammar.derived.tags import Names, TaggedGrammar
from abstractgrammar.engine.chart import Chart
from abstractgrammar.engine.dense.chart import DenseProgram
from abstractgrammar.engine.dense.rules import DenseRules
from abstractgrammar.engine.runner import Runner
from abstractgrammar.engine.tabling import Tabling
from abstractgrammar.engine.weighing import Weighing
from abstractgrammar.inputs.automaton import Automaton, tagged_words
from abstractgrammar.inputs.scores import LogWeight, score_array
from abstractgrammar.prepared.grammar import Prepared
from abstractgrammar.protocol import Category, Completion
from abstractgrammar.rules import Ending, Following, Rule, indexed


def with_log_weights(grammar: Prepared, log_weights: ArrayLike) -> Prepared:
    """See `Parser.with_log_weights`."""
    original = grammar.original if isinstance(grammar, Reweighted) else grammar
    dense = original.tabling.dense  # which knows the length of the listing without one
    count = len(dense.log_weights[dense.useful] if dense else original.full_listing().rules)
    why = "one for each of list_rules(grammar).rules"
    return Reweighted(original, score_array("log_weights", log_weights, (count,), why))


class ReweightedGrammar(DerivedRules):
    """The listed rules with other weights. They are made only if something needs more than a parse.

    A forbidden rule is listed with the weight 0, so that the others keep their places.
    """

    def __init__(self, original: Prepared, log_weights: NDArray[np.float64]) -> None:
        self._original, self._log_weights = original, log_weights
        DerivedGrammar.__init__(self, original.grammar)

    @cached_property
    @override
    def rules(self) -> tuple[Rule, ...]:  # type: ignore[override]
        weights = map(LogWeight, self._log_weights.tolist())
        pairs = zip(self._original.full_listing().rules, weights, strict=True)
        return tuple(_as_written(rule, weight=weight) for rule, weight in pairs)

    @cached_property
    @override
    def starts(self) -> tuple[Category, ...]:  # type: ignore[override]
        return self._original.full_listing().starts

    @cached_property
    @override
    def dissolved(self) -> Container[Category]:  # type: ignore[override]
        return self._original.kept(_runs)

    @cached_property
    def _index(self) -> tuple[Ending, Following]:
        return indexed(self.rules)

    @cached_property
    @override
    def _ending(self) -> Ending:  # type: ignore[override]
        return self._index[0]

    @cached_property
    @override
    def _following(self) -> Following:  # type: ignore[override]
        return self._index[1]

    def __reduce__(self) -> tuple[Any, ...]:
        return ReweightedGrammar, (self._original, self._log_weights)


class Reweighted(Prepared):
    """Parses with the original's tables. All else is learnt from a `ReweightedGrammar`."""

    def __init__(self, original: Prepared, log_weights: NDArray[np.float64]) -> None:
        super().__init__(ReweightedGrammar(original, log_weights), original.engine, original.limits)
        self.original, self._log_weights = original, log_weights
        self._is_whole = original._is_whole

    @override
    def runner(self, automaton: Automaton, *, prune: bool = True, afresh: bool = False) -> Runner:
        def ordinary() -> Runner:
            return self._weighing.of(self._tabling_for(automaton).tabled(automaton, prune, afresh))

        self.original.tabling.admit(automaton)
        if self._dense and tagged_words(automaton) is None:
            return DenseProgram(self._dense, self.limits, ordinary)
        return ordinary()

    @override
    def _tabling_for(self, automaton: Automaton) -> Tabling:
        return self.original.kept(_with_own_finishes)._tabling_for(automaton)

    @override
    def tagged(self) -> TaggedGrammar:
        return self.original.kept(_with_own_finishes).tagged()

    @override
    def prepare(self) -> None:
        self.original.prepare()

    @override
    def known_categories(self) -> Names | None:
        return self.original.known_categories()

    @override
    def rule_marginals(self, chart: Chart | None) -> NDArray[np.float64]:
        return self.original.kept(_with_own_finishes).rule_marginals(chart)

    @cached_property
    def _weighing(self) -> Weighing:
        numbers = self.original.kept(_with_own_finishes).rule_numbers()
        return Weighing(self._log_weights, numbers.of_finishes)

    @cached_property
    def _dense(self) -> DenseRules | None:
        if (rules := self.original.tabling.dense) is None:
            return None
        log_weights = rules.log_weights.copy()
        log_weights[rules.useful] = self._log_weights
        return rules.reweighted(log_weights)

    def __reduce__(self) -> tuple[Any, ...]:
        return Reweighted, (self.original, self._log_weights)


def _with_own_finishes(grammar: Prepared) -> Prepared:
    """The grammar, or else its listed rules, so that each rule has a finish to bear its weight."""
    if grammar.rule_numbers().finishes_tell:
        return grammar
    listing = grammar.full_listing()
    rules = DerivedRules(map(_as_written, listing.rules), listing.starts, grammar.grammar)
    return Prepared(rules, grammar.engine, grammar.limits, for_many=True)


def _runs(grammar: Prepared) -> set[Category]:
    """The helpers that the listing adds for runs of children."""
    if grammar.capabilities.written_rules:
        return set()
    return {rule.category for rule in grammar.full_listing().rules if rule.label is None}


def _as_written(rule: Rule, **changes: Any) -> Rule:
    """A listed rule, with the label that its completion had in the source."""
    label = rule.label.rule if isinstance(rule.label, Completion) else None
    return attrs.evolve(rule, label=label, **changes)
