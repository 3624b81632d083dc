"""What can still be reported of the weights where they do not add up rule by rule.

Without recursion there are finitely many sentences, and their weights are summed one by one.
Otherwise the total is unknown.
"""

import math
from contextlib import suppress
from functools import cached_property

from typing_extensions import override

from abstractgrammar.errors import LimitError
from abstractgrammar.limits import Limits, check_time
from abstractgrammar.rules import RuleGrammar
from abstractgrammar.semirings.log_cycles import log_sum
from abstractgrammar.transform.sentences import Sentences, is_recursive
from abstractgrammar.weights.branching import Diagnosis, Verdict, Weights

_MOST_WORK = 2_000_000  # in chart items


def weights_to_report(grammar: RuleGrammar, limits: Limits) -> Weights:
    """The grammar's weights. A total that cannot be found is NaN, where `Weights` would raise."""
    weights = Weights(grammar)
    return weights if weights.irregularity is None else _BySentence(weights, limits)


class _BySentence(Weights):
    def __init__(self, plain: Weights, limits: Limits) -> None:
        super().__init__(plain.grammar)
        self.irregularity = plain.irregularity
        self._scores: list[tuple[float, float]] | None = None  # log weight and entropy
        if not is_recursive(useful := RuleGrammar(self.rules, self.starts)):
            sentences = Sentences(useful, limits.at_most(chart_items=_MOST_WORK))
            sentences.warn()
            with suppress(LimitError):
                forests = filter(None, map(sentences.parse, sentences.up_to(math.inf)))
                self._scores = [(forest.log_inside(), forest.entropy()) for forest in forests]
            check_time()

    @cached_property
    @override
    def log_total(self) -> float:
        return math.nan if self._scores is None else log_sum([own for own, _ in self._scores])

    @cached_property
    @override
    def condition_number(self) -> float:
        return 1.0

    @cached_property
    @override
    def entropy(self) -> float:
        shares = ((own - self.log_total, bits) for own, bits in self._scores or ())
        return math.fsum(math.exp(share) * (bits - share / math.log(2)) for share, bits in shares)

    @cached_property
    @override
    def diagnosis(self) -> Diagnosis:
        if self._scores is None:
            return Diagnosis(Verdict.UNKNOWN, self.why_no_total)
        verdict, detail = self._judge()
        if verdict in (Verdict.DEFICIENT, Verdict.EXCESSIVE):
            detail += f", summed sentence by sentence since {self.irregularity}"
        return Diagnosis(verdict, f"the grammar is {verdict}: {detail}")
