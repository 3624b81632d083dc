"""A prepared grammar with other weights, which parses by the tables of the original."""

from collections.abc import Container, Iterable
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from abstractgrammar.engine.dense.chart import DenseProgram
from abstractgrammar.engine.dense.rules import DenseRules
from abstractgrammar.engine.running import Runner
from abstractgrammar.engine.tagged import Names
from abstractgrammar.engine.weighing import Weighing
from abstractgrammar.forest.transformed import lend_word_class
from abstractgrammar.inputs import Automaton
from abstractgrammar.prepared import Prepared
from abstractgrammar.protocol import Category, Completion
from abstractgrammar.rules import Prefix, Rule
from abstractgrammar.scores import LogWeight, score_array
from abstractgrammar.transform.listing import listing_of
from abstractgrammar.transform.marginals import ListedRules, RuleOrder, as_written


def with_log_weights(grammar: Prepared, log_weights: ArrayLike) -> Prepared:
    """See `Parser.with_log_weights`."""
    original = grammar.original or grammar
    dense = original.tabling.dense  # which knows the length of the listing without one
    count = len(dense.log_weights[dense.useful] if dense else listing_of(original).rules)
    why = "one for each of list_rules(grammar).rules"
    return Reweighted(original, score_array("log_weights", log_weights, (count,), why))


class ReweightedGrammar(ListedRules):
    """The listed rules with other weights. They are made only if something needs more than a parse.

    A forbidden rule is listed with the weight 0, so that the others keep their places.
    """

    def __init__(self, original: Prepared, log_weights: NDArray[np.float64]) -> None:
        self.source, self._recipe = original.grammar, (original, log_weights)
        lend_word_class(self.source, self)

    def __getattr__(self, name: str) -> Any:
        if name not in ("rules", "starts", "_ending", "_following"):
            raise AttributeError(f"{type(self).__name__!r} object has no attribute {name!r}")
        original, log_weights = self._recipe
        listing, weights = listing_of(original), map(LogWeight, log_weights.tolist())
        rules = [as_written(r, weight=w) for r, w in zip(listing.rules, weights, strict=True)]
        vars(self).update(vars(ListedRules(rules, listing.starts, self.source)))
        return vars(self)[name]

    @property
    def dissolved(self) -> Container[Category]:  # type: ignore[override]
        return self._recipe[0].kept(RuleOrder).runs

    def comp(self, state: Prefix) -> Iterable[Completion]:
        return [made for made in super().comp(state) if made.weight]

    def written_rules(self) -> Iterable[Rule]:
        """Said again, or a class with a `comp` of its own would never be taken for dense."""
        return self.rules

    def __reduce__(self) -> tuple[Any, ...]:
        return ReweightedGrammar, self._recipe


class Reweighted(Prepared):
    """Parses with the original's tables. All else is learnt from a `ReweightedGrammar`."""

    original: Prepared

    def __init__(self, original: Prepared, log_weights: NDArray[np.float64]) -> None:
        super().__init__(ReweightedGrammar(original, log_weights), original.engine, original.limits)
        self.original, self._log_weights = original, log_weights
        self._is_whole = original._is_whole

    def runner(self, automaton: Automaton, *, prune: bool = True, afresh: bool = False) -> Runner:
        def ordinary() -> Runner:
            grammar = self.original.kept(RuleOrder).listed or self.original
            return self._weighing.of(grammar.tabling.tabled(automaton, prune, afresh))

        self.original.tabling.admit(automaton)
        return DenseProgram(self._dense, self.limits, ordinary) if self._dense else ordinary()

    def prepare(self) -> None:
        self.original.prepare()

    def known_categories(self) -> Names | None:
        return self.original.known_categories()

    @cached_property
    def _weighing(self) -> Weighing:
        return Weighing(self._log_weights, self.original.kept(RuleOrder).of_finishes)

    @cached_property
    def _dense(self) -> DenseRules | None:
        if (rules := self.original.tabling.dense) is None:
            return None
        log_weights = rules.log_weights.copy()
        log_weights[rules.useful] = self._log_weights
        return rules.reweighted(log_weights)

    def __reduce__(self) -> tuple[Any, ...]:
        return Reweighted, (self.original, self._log_weights)
