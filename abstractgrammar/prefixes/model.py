"""Prepares a grammar for prefix parsing, once for all sentences.

A prefix weight sums over every way to finish the sentence, so it needs the whole grammar and the
total weight of each category. This module solves for those totals, refuses a grammar whose totals
are infinite or ill-conditioned, and chooses the fastest kind of chart that can run the grammar.
"""

import math
from contextlib import suppress
from functools import cached_property
from importlib.util import find_spec
from typing import TYPE_CHECKING, Protocol

from abstractgrammar.engine.program import GOAL
from abstractgrammar.errors import GrammarError
from abstractgrammar.inputs.words import Word
from abstractgrammar.prefixes.binary import BinaryGrammar
from abstractgrammar.prefixes.earley import EarleyGrammar
from abstractgrammar.prefixes.monotone import MonotoneGrammar, TooManyRules
from abstractgrammar.prefixes.reparsing import ReparsedChart
from abstractgrammar.prefixes.weight_entropy import Unsolvable, WeightEntropy
from abstractgrammar.prepared.grammar import Prepared
from abstractgrammar.weights.totals import TOLERANCE, WORST_CONDITION

if TYPE_CHECKING:
    from abstractgrammar.prefixes.kernel.chart import CompiledGrammar
    from abstractgrammar.weights.branching import Weights

_KERNEL = "abstractgrammar.prefixes.kernel.native"
PURPOSE = "a prefix probability"
# Warn above this condition number. Rounding errors in an entropy can grow with its square.
_DOUBTFUL_CONDITION = 3e3


class PrefixChart(Protocol):
    """The chart of one prefix. It is immutable, so charts of longer prefixes share its columns."""

    @property
    def value(self) -> WeightEntropy:
        """The weight and entropy of all derivations whose sentence begins with the prefix."""

    def read(self, word: Word) -> "PrefixChart | None":
        """The chart after one more word, or None if no sentence continues with that word."""

    def log_inside(self) -> float:
        """The log weight of the prefix as a whole sentence."""

    def next_words(self) -> dict[Word, float]:
        """Each word that can follow, with the log weight of the prefix that ends in it."""


class Model:
    """The part of prefix parsing that depends on the grammar alone.

    If `weighted` is False, the charts only tell which prefixes are possible. Their weights and
    entropies are then meaningless.

    Attributes:
        vocabulary: The grammar's words.
        log_total: The log of the summed weight of all sentences.
    """

    def __init__(self, grammar: Prepared, weighted: bool = True) -> None:
        self._grammar, self._is_weighted = grammar, weighted
        purpose = PURPOSE if weighted else "finding the next words"
        self.vocabulary = grammar.capabilities.vocabulary(purpose)
        with grammar.tabling.locked():
            whole = grammar.tabling.whole(purpose)
            program = whole.program(live=whole.program().uses_other_algebra)
            is_opaque = program.uses_other_algebra
            self._binary = None if is_opaque else BinaryGrammar(program, weighted=weighted)
        if program.copies and (self._binary is None or self._binary.copies()):
            lacked = "prefix probabilities" if weighted else "next words"
            raise GrammarError(
                f"a grammar that copies has no {lacked} here: a copy needs equal words, so the "
                "sentences with a given prefix are not a regular intersection"
            )
        try:
            self.log_total, self._condition = self._weigh()
        except Unsolvable as failure:
            raise GrammarError(self._why_unsolvable(failure)) from None
        if self.log_total == -math.inf and weighted:
            raise GrammarError("the grammar is empty: it derives no sentence of positive weight")

    def warnings(self, *, renormalised: bool) -> list[str]:
        """Warnings for a grammar that is unnormalised, critical or nearly critical."""
        found = []
        is_unnormalised = abs(self.log_total) > TOLERANCE and not renormalised
        if is_unnormalised or self._condition == math.inf:
            found.append(self._weights.diagnosis.message)
        if is_unnormalised:
            found[0] += (
                ". Its prefix weights are not probabilities unless they are divided by that, with "
                "--renormalise or renormalise=True; surprisal and entropy stay the same"
            )
        if _DOUBTFUL_CONDITION < self._condition < math.inf:
            found.append(
                f"the grammar is nearly critical: the condition number is {self._condition:.3g}, "
                "so that an entropy may have fewer than 9 correct digits"
            )
        return found

    def start(self, *, entropy: bool) -> PrefixChart:
        """The chart of the empty prefix."""
        if self._binary is None:
            return ReparsedChart(self._grammar, self.vocabulary, entropy, self._is_weighted)
        return self._chart_grammar.start(entropy=entropy)

    @cached_property
    def _chart_grammar(self) -> "CompiledGrammar | EarleyGrammar":
        """The grammar prepared for the kernel if possible, and otherwise for the Python chart."""
        assert self._binary is not None
        if self._grammar.engine != "python" and find_spec(_KERNEL):
            from abstractgrammar.prefixes.kernel.chart import CompiledGrammar

            with suppress(TooManyRules, Unsolvable):
                return CompiledGrammar(MonotoneGrammar(self._binary), self._grammar.limits)
        return EarleyGrammar(self._binary, self._grammar.limits)

    @cached_property
    def _weights(self) -> "Weights":
        """The weights of the unbinarised rules, so that messages describe the user's grammar."""
        from abstractgrammar.weights.branching import Weights

        return Weights(self._grammar.listing(trim=False))

    def _weigh(self) -> tuple[float, float]:
        """The log of the total weight, and the condition number of the equations for it."""
        if self._binary is not None:
            condition = self._binary.weigh()
            totals = self._binary.totals
            return totals[GOAL].real if totals else -math.inf, condition
        if not self._is_weighted:
            return 0.0, 1.0
        log_total = self._weights.log_total
        if log_total == math.inf:
            raise Unsolvable(None)
        condition = self._weights.condition_number if log_total > -math.inf else 1.0
        if WORST_CONDITION < condition < math.inf:
            raise Unsolvable(condition)
        return log_total, condition

    def _why_unsolvable(self, failure: Unsolvable) -> str:
        weights = self._weights
        if weights.log_total == math.inf:
            has_weights = any(rule.weight != 1 for rule in weights.rules)
            cause = "Its weights are too large" if has_weights else "It has no weights"
            return (
                f"{weights.diagnosis.message}. {cause}, and renormalising cannot mend that. Write "
                "weights below 1 into it, or fit them to a file of sentences and use the result:\n"
                "  abstractgrammar train GRAMMAR CORPUS -o fitted.weights\n"
                "  abstractgrammar surprisal GRAMMAR SENTENCE --weights fitted.weights"
            )
        return f"{failure} (the spectral radius is {weights.spectral_radius:.10g})"
