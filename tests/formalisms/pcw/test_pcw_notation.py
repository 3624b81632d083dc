import math

import pytest

import abstractgrammar as ag


def test_table_a1(engine):
    forest = ag.parse(ag.load("example:two-level"), "a a", engine)
    assert math.exp(forest.log_viterbi()) == pytest.approx(0.375)
    assert forest.best().hide().bracket() == "(S (B a a))"
    best = ag.most_probable_tree(forest)
    assert (best.bracket(), best.proven) == ("(S a a)", True)
    assert math.exp(best.log_weight) == pytest.approx(0.5)


def test_levels_starts_and_layout():
    grammar = ag.loads("A -m-> 'a' A @2\n  | ε  # none\nS-s->A T\nT -s-> 'b' @3", "pcw")
    assert grammar.starts == ("S",)
    assert [(rule.category, len(rule.children), rule.level) for rule in grammar.rules] == [
        ("A", 2, 2),
        ("A", 0, 1),
        ("S", 2, 0),
        ("T", 1, 3),
    ]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("%version 2\nS ~ a", r":1:10: this file is in version 2"),
        ("%version x\nS -s-> 'a'", "a whole number"),
        ("S -> 'a'", r":1:3: expected '-s->'"),
        ("S -s-> 'a'\nS -m-> 'a'", r":2:.*both meta-rules and pseudo-rules"),
        ("S -s-> A A\nA -m-> 'a'", "variable A only once"),
        ("A -m-> 'a'", "only meta-rules"),
        ("%start A\nS -s-> A\nA -m-> 'a'", "A is a variable"),
        ("S -s-> 'a' @x", "an integer level"),
        ("S -s-> A -s-> 'a'", "the end of the line"),
        ("%version 1", "no rules"),
    ],
)
def test_mistakes(text, message):
    with pytest.raises(ag.ReadError, match=message):
        ag.loads(text, "pcw")
