import pytest

import abstractgrammar as ag


@pytest.mark.parametrize(
    "text",
    [
        "S -s-> A 'b' [0.5] | S S [0.1] @2 | [0.4]\nA -m-> \"it's\" A [0.4] | S [0.6] @-3",
        "S -s-> A A @1\nA -s-> B B @1\nB -s-> 'b' @1",  # hidden, but none can be a variable
        "%start T S\nS -s-> A\nT -s-> 't'\nA -m-> 'a' @0 | 'b'",
    ],
)
def test_a_grammar_reads_back_equal(text):
    grammar = ag.loads(text, "pcw")
    assert ag.loads(ag.dumps(grammar, "pcw")) == grammar


def test_a_trained_grammar_keeps_its_meta_rules(tmp_path):
    ag.train(ag.load("example:two-level"), ["a a"]).save(tmp_path / "g.pcw")
    assert "C -m-> 'a'" in (tmp_path / "g.pcw").read_text(encoding="utf-8")
    assert (
        ag.most_probable_tree(ag.parse(ag.load(tmp_path / "g.pcw"), "a a")).bracket() == "(S a a)"
    )


def test_names_that_hold_arrows_are_replaced():
    rules = [ag.Rule("S", ["a-s->b", "c@1"]), ag.Rule("a-s->b", []), ag.Rule("c@1", [])]
    with pytest.warns(ag.GrammarWarning, match="is written as"):
        text = ag.dumps(ag.RuleGrammar(rules, ["S"]), "pcw")
    assert ag.parse(ag.loads(text), "").count() == 1
