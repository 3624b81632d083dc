"""One weight for each written rule, whatever gaps lie below it.

Without this, training would fit each marked copy of a rule by itself, and most are never seen.
"""

from collections import Counter
from collections.abc import Hashable, Mapping

import attrs

import abstractgrammar as ag
from formalisms.ellipsis.wrapped import Wrapped

Parameter = tuple[Hashable, Hashable]


@attrs.frozen
class RuleWeights:
    """The parameter of each rule, by its category and label; and the values that were fitted."""

    parameters: Mapping[tuple[Hashable, Hashable], Parameter]
    values: Mapping[Parameter, float] = attrs.Factory(dict)

    def parameter(self, completion: ag.Completion) -> Parameter:
        return self.parameters[completion.category, completion.rule]

    def with_weights(self, weights: Mapping[Parameter, float]) -> "RuleWeights":
        given = {each: weights[each] for each in self.parameters.values() if each in weights}
        return RuleWeights(self.parameters, {**self.values, **given})

    def of(self, completion: ag.Completion) -> float:
        """The rule's weight."""
        if not self.values:
            return completion.weight
        return self.values.get(self.parameter(completion), completion.weight)


def weights_of(inner: Wrapped) -> RuleWeights | None:
    """None if the grammar names its own parameters, or its labels do not tell its rules apart."""
    if inner.parameter or not inner.written_rules:
        return None
    parameters: dict[tuple[Hashable, Hashable], Parameter] = {}
    seen: Counter[Parameter] = Counter()
    for rule in inner.written_rules():
        if (key := (rule.category, rule.completion().rule)) in parameters:
            return None
        names = [
            repr(child.word) if isinstance(child, ag.Terminal) else inner.show(child)
            for child in rule.children
        ]
        text = " ".join(names) or "ε"
        seen[rule.category, text] += 1
        repeat = seen[rule.category, text]
        parameters[key] = rule.category, text if repeat == 1 else f"{text} #{repeat}"
    return RuleWeights(parameters)
