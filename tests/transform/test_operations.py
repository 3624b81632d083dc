"""Features that read the listed rules refuse an operation that does not fit, in the same words."""

import pytest

import abstractgrammar as ag

WORD = ag.Terminal("a")
PAIR = ag.TupleOperation([[(0, 0)], []])
MISFITS = {
    r"S has 1 component\(s\) in one rule, and 2 in another": ag.Rule("S", [WORD], 0.5, PAIR),
    "a rule for S uses component 1 of child 0": ag.Rule(
        "S", [WORD], 0.5, ag.TupleOperation([[(0, 1)]])
    ),
    "a rule for S uses component 0 of child 1": ag.Rule(
        "S", [WORD], 0.5, ag.TupleOperation([[(1, 0)]])
    ),
}
FEATURES = {
    "generate": ag.generate,
    "sample": lambda grammar: ag.sample(grammar, 1),
    "beam": lambda grammar: ag.beam_search(grammar, "a"),
}


@pytest.mark.parametrize("feature", FEATURES)
@pytest.mark.parametrize("message", MISFITS)
def test_an_operation_that_does_not_fit_is_refused(feature, message):
    grammar = ag.RuleGrammar([ag.Rule("S", [WORD], 0.5), MISFITS[message]], ["S"])
    with pytest.raises(ag.GrammarError, match=message):
        FEATURES[feature](grammar)
