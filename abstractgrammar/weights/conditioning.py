"""A grammar given an input: its intersection with that, perhaps as probabilities."""

from abstractgrammar.limits import DEFAULT_LIMITS, Limits
from abstractgrammar.parser import Grammar
from abstractgrammar.prepared.grammar import Input
from abstractgrammar.rules import RuleGrammar
from abstractgrammar.transform.intersection import intersection


def intersect(
    grammar: Grammar,
    sentences: Input,
    *,
    renormalise: bool = False,
    limits: Limits = DEFAULT_LIMITS,
) -> RuleGrammar:
    """The grammar of just those derivations whose sentence the input accepts.

    Args:
        grammar: Any grammar.
        sentences: An `Automaton`, or one sentence.
        renormalise: Give probabilities, conditional on the input. Otherwise a sentence weighs
            what it does in the grammar, times what it does in the input.
        limits: The largest work to attempt.

    Raises:
        Error: If the grammar derives nothing that the input accepts.
    """
    rules = intersection(grammar, sentences, limits=limits)
    if not renormalise:
        return rules
    from abstractgrammar.weights import branching  # which needs SciPy

    return branching.renormalise(rules)
