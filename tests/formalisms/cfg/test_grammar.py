import pickle

import pytest

import abstractgrammar as ag
from formalisms.cfg import CFG

A = ag.Terminal("a")


def test_a_word_and_a_category_may_share_a_name():
    assert ag.parse(CFG([("S", ["a", A]), ("a", [A])]), "a a").best().bracket() == "(S (a a) a)"


def test_only_a_list_means_several_starts():
    rules = [(("x", "y"), [A]), ("x", [A]), ("y", [A])]
    assert ag.parse(CFG(rules, ("x", "y")), "a").count() == 1
    assert ag.parse(CFG(rules, ["x", "y", "x"]), "a").count() == 2


def test_duplicates():
    with pytest.warns(ag.GrammarWarning, match="counts once"):
        assert len(CFG([("S", [A])] * 2).rules) == 1
    assert len(CFG([("S", [A], 1)] * 2).rules) == 2


def test_equality_goes_by_rules_weights_levels_and_starts():
    rules = [("S", ["T"], 0.5), ("T", [A], 1)]
    grammar = CFG(rules)
    same = [CFG(rules[::-1], ["S", "S"]), pickle.loads(pickle.dumps(grammar))]
    assert {grammar, *same} == {grammar}
    hidden = ag.Rule("T", [A], level=1)
    others = [
        CFG(rules, "T"),
        CFG(rules * 2),
        CFG([("S", ["T"]), rules[1]]),
        CFG([rules[0], hidden]),
    ]
    assert grammar not in [*others, "S"]


@pytest.mark.parametrize(
    ("rules", "start", "message"),
    [
        ([], None, "at least one rule"),
        ([("S", [A])], "T", "T has no rule"),
        ([("S", [A])], ["T", "U"], "T has no rule"),
        ([("S", [A])], [], "at least one start"),
        ([("S", "NP VP")], None, "a list of symbols"),
        (["S -> 'a'"], None, r"\(category, children"),
        ([("S", [A], -1)], None, "not negative"),
        ([ag.Rule("S", [A], 1, ag.TupleOperation([[(0, 0)]]))], None, "only concatenates"),
    ],
)
def test_errors(rules, start, message):
    with pytest.raises(ag.GrammarError, match=message):
        CFG(rules, start)
