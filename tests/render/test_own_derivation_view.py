import abstractgrammar as ag


def test_a_grammars_own_derivation_tree_gets_no_captions_of_other_nodes():
    best = ag.parse(ag.load("example:copy-tag"), "a b a b").best()
    assert ag.draw(best, "text") == ag.draw(best.tree(), "text")
