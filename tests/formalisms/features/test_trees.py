import abstractgrammar as ag

AGREEMENT = """
S -> NP[NUM=?n, CASE=nom] VP[NUM=?n]
NP[NUM=?n, CASE=?c] -> Det[NUM=?n] N[NUM=?n, CASE=?c]
Det[NUM=?n] -> 'the'
N[NUM=?n, SEX=?s] -> 'sheep'
VP[NUM=pl] -> 'sleep'
"""


def test_a_picture_shows_the_features_as_unification_left_them():
    best = ag.parse(ag.loads(AGREEMENT), "the sheep sleep").best()
    determiner, noun = best.tree().children[0].children
    assert determiner.matrix == ("Det", (("NUM", "pl"),))
    assert noun.matrix == ("N", (("CASE", "nom"), ("NUM", "pl")))
    assert determiner.label == "Det[NUM=?x1]"
    assert "?x" not in ag.draw(best, "svg").partition("</title>")[2] + ag.draw(best, "latex")


def test_one_category_is_filled_in_by_each_of_its_places():
    grammar = ag.loads("S[SEM=<so>] -> A[F=a] A[F=b]\nA[F=?f] -> 'a'")
    for view in "derivation", "meanings":
        children = ag.parse(grammar, "a a").best().tree(view).children
        assert [child.matrix[1] for child in children] == [(("F", "a"),), (("F", "b"),)]
