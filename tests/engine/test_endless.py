import pytest

import abstractgrammar as ag

CONJUNCTION = ":- S, NP\nKim => NP\nsleeps => S\\NP\nand => var\\.,var/.,var"


@pytest.mark.parametrize(
    "feature",
    [
        ag.list_rules,
        lambda grammar: ag.Parser(grammar).prepare(),
        lambda grammar: ag.parse(grammar, ag.Automaton.prefix(["Kim"], grammar.terminals())),
        lambda grammar: ag.surprisal(grammar, "Kim sleeps"),
    ],
)
def test_what_needs_every_category_refuses_with_the_grammars_reason(feature):
    with ag.time_limit(20), pytest.raises(ag.LimitError, match="%max-slashes"):
        feature(ag.loads(CONJUNCTION))


def test_a_rejection_is_explained_all_the_same():
    assert "infinitely many" in str(ag.explain(ag.loads(CONJUNCTION), "Kim and"))
