"""The hints that a grammar lacks, and that hold of all that the survey has met."""

from abstractgrammar.algebra.tuples import CONCATENATE
from abstractgrammar.rules import Rule, RuleGrammar
from abstractgrammar.testing.survey import Survey

_MOST_CHILDREN = 50


def suggested_hints(survey: Survey) -> tuple[str, ...]:
    """Each as the method to add and its answer. Only those that would save work are named."""
    offered = survey.offered
    rules = [Rule(c.category, children, 1, c.operation) for _, children, c in survey.rules()]
    rules = rules or (_first_rules(survey) if survey.runs else [])
    if not rules or offered.only_concatenates or (offered.ahead and offered.may_erase):
        return ()
    if all(rule.operation is CONCATENATE for rule in rules):
        return ("only_concatenates() -> True",)
    if not offered.may_erase and not RuleGrammar(rules, []).may_erase():
        return ("may_erase() -> False",)
    return ()


def _first_rules(survey: Survey) -> list[Rule]:
    """Where rules are so long that going breadth first met none: those at the end of one path."""
    state, (run, *_) = next(reversed(survey.runs.items()))
    children = list(run.children)
    while not (completions := survey.comp(state)) and len(children) < _MOST_CHILDREN:
        steps = ((each, target) for each in survey.symbols for target in survey.step(state, each))
        if (step := next(steps, None)) is None:
            break
        symbol, state = step
        children.append(symbol)
    return [Rule(made.category, children, 1, made.operation) for made in completions]
