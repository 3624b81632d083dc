"""One weight for each written rule, whatever gaps lie below it.

Without this, training would fit each marked copy of a rule by itself, and most are never seen.
"""

from collections import Counter
from collections.abc import Hashable, Mapping, Sequence

import attrs

import abstractgrammar as ag

Parameter = tuple[Hashable, Hashable]


@attrs.frozen
class RuleWeights:
    """The parameter of each rule, by its category and label; and the weights that were fitted."""

    parameters: Mapping[tuple[Hashable, Hashable], Parameter]
    written: Sequence[ag.Completion]
    fitted: Mapping[ag.Completion, float] = attrs.Factory(dict)

    def parameter(self, completion: ag.Completion) -> Parameter:
        return self.parameters[completion.category, completion.rule]

    def with_weights(self, weights: Mapping[Parameter, float]) -> "RuleWeights":
        named = ((made, self.parameter(made)) for made in self.written)
        given = {made: weights[parameter] for made, parameter in named if parameter in weights}
        return attrs.evolve(self, fitted={**self.fitted, **given})

    def of(self, completion: ag.Completion) -> float:
        """The rule's weight."""
        return self.fitted.get(completion, completion.weight) if self.fitted else completion.weight


def weights_of(inner: ag.DerivedGrammar) -> RuleWeights | None:
    """None if the grammar names its own parameters, or its labels do not tell its rules apart."""
    rules = inner.ask_source("written_rules")
    if rules is None or hasattr(inner, "parameter"):
        return None
    parameters: dict[tuple[Hashable, Hashable], Parameter] = {}
    seen: Counter[Parameter] = Counter()
    for rule in (rules := list(rules)):
        if (key := (rule.category, rule.completion().rule)) in parameters:
            return None
        names = [
            repr(child.word) if isinstance(child, ag.Terminal) else inner.show_category(child)
            for child in rule.children
        ]
        text = " ".join(names) or "ε"
        seen[rule.category, text] += 1
        repeat = seen[rule.category, text]
        parameters[key] = rule.category, text if repeat == 1 else f"{text} #{repeat}"
    return RuleWeights(parameters, [rule.completion() for rule in rules])
