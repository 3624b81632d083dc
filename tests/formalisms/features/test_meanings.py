import json
import math

import pytest

import abstractgrammar as ag
from abstractgrammar.cli.main import run

QUANTIFIERS = ag.load("example:quantifiers")


def meanings(text, sentence="a"):
    return sorted(each.meaning() for each in ag.parse(ag.loads(text, "fcfg"), sentence).kbest(99))


@pytest.mark.parametrize(
    ("term", "reduced"),
    [
        (r"(\x.\y.see(x,y))(y)", r"\y1.see(y,y1)"),
        (r"(\P.all x.P(x))(\y.exists x.see(x,y))", "all x.exists x1.see(x1,x)"),
        (r"\x y.some z e.(p(x) and q(y) ^ -r(z,e))", r"\x y.exists z e.(p(x) & q(y) & -r(z,e))"),
        ("a | b & c -> d <-> x != y", "(((a | (b & c)) -> d) <-> -(x = y))"),
        ("all x.p(x) & q", "(all x.p(x) & q)"),
        (r"(\x.c)((\F.F(F))(\F.F(F)))", "c"),
        (r"(\P.P(a))(see(b))", "see(b,a)"),
        (r"(\P.(DRS([x],[p(x)])+P(x)))(\y.([z],[q(y,z)]))", "DRS([x,z],[p(x),q(x,z)])"),
    ],
)
def test_a_term_is_reduced_without_capture(term, reduced):
    text = f"S[SEM=<{term}>] -> 'a'"
    assert meanings(text) == meanings(ag.dumps(ag.loads(text), "fcfg")) == [reduced]
    assert meanings(f"S[SEM=<{reduced}>] -> 'a'") == [reduced]


def test_a_reduction_without_end_stops(monkeypatch):
    monkeypatch.setattr("formalisms.common.terms._MOST_STEPS", 1000)
    with pytest.raises(ag.LimitError, match="no end"):
        meanings(r"S[SEM=<(\F.F(F))(\F.F(F))>] -> 'a'")


def test_the_forest_stays_packed():
    forest = ag.parse(QUANTIFIERS, "Ida watches a fox" + " in a field" * 30)
    assert forest.count() == math.comb(62, 31) // 32
    assert forest.best().meaning().count("field") == 30


STORE = r"""
S[SEM=[CORE=<?f(?x)>, STORE=(?s + ?t)]] -> A[SEM=[CORE=?x, STORE=?s]] F[SEM=[CORE=?f, STORE=?t]]
F[SEM=[CORE=<?f(?x)>, STORE=?s]] -> V[SEM=[CORE=?f]] A[SEM=[CORE=?x, STORE=?s]]
V[SEM=[CORE=<\y x.see(x,y)>]] -> 'v'
A[SEM=[CORE=<@x>, STORE=(<bo(owl,@x)>)]] -> 'a'
"""


def test_a_meaning_may_be_a_structure_and_each_use_has_variables_of_its_own():
    (derivation,) = ag.parse(ag.loads(STORE), "a v a").kbest(2)
    assert derivation.bracket() == "(S (A a) (F (V v) (A a)))"
    assert derivation.meaning() == "[CORE=<see(@x1,@x2)>,STORE=(<bo(owl,@x1)>,<bo(owl,@x2)>)]"


SENSES = "\nA[SEM=<p>, n=1] -> 'a'\nA[SEM=<q>, n=1] -> 'a'"


@pytest.mark.parametrize(
    ("rule", "expected"),
    [
        ("S[SEM=?s] -> A[SEM=?s]", ["p", "q"]),
        ("S[SEM=?s] -> A[SEM=?s, n=?n]\nS[SEM=?t] -> A[SEM=?t, n=1]", ["p", "q"]),
        ("S[SEM=<f(?s, ?n)>] -> A[SEM=?s, n=?n]", ["f(p,1)", "f(q,1)"]),
        ("S[SEM=<r>] -> A[SEM=<q>]", ["r"]),
        ("S[SEM=?s] -> A[SEM=?s] E[SEM=?s]\nE[SEM=<q>] ->", ["q"]),
        ("S[SEM=?s] -> A[SEM=?s] E[f=?s]\nE[f=<q>] ->", ["q"]),
        ("S[SEM=<r>] -> B[f=<p>]\nB[f=?s] -> A[SEM=?s]", ["r"]),
        ("S[SEM=?s] -> A[SEM=[CORE=?s]]", []),
        ("% start S[SEM=<p>]\nS[SEM=?s] -> A[SEM=?s]", ["p"]),
        ("S[SEM=?s] -> A B[SEM=?s, i=<c>]\nB[SEM=<f(?i)>, i=?i] ->", ["f(c)", "f(c)"]),
    ],
)
def test_a_meaning_that_a_rule_tests_still_counts(rule, expected):
    assert meanings(rule + SENSES) == expected


@pytest.mark.parametrize(
    ("term", "both"),
    [
        ("owl(x)", "(owl(x) & owl(x2))"),
        ("fly(e,x1)", "(fly(e,x1) & fly(e2,x2))"),
        ("near(x,x2)", "(near(x,x2) & near(x3,x4))"),
        ("P(ida)", "(P(ida) & P2(ida))"),
        ("f(ida)", "(f(ida) & f(ida))"),
        ("all x.see(x,y)", "(all x.see(x,y) & all x.see(x,y2))"),
    ],
)
@pytest.mark.parametrize("tested", ["", "\nB -> A[SEM=<ida>]"])
def test_each_use_of_a_rule_has_its_own_free_variables(term, both, tested):
    text = f"S[SEM=<?a & ?b>] -> A[SEM=?a] A[SEM=?b]\nA[SEM=<{term}>] -> 'a'{tested}"
    assert meanings(text, "a a") == meanings(ag.dumps(ag.loads(text), "fcfg"), "a a") == [both]


def test_a_free_variable_is_one_throughout_its_rule():
    text = "S[SEM=<?a & ?b & see(?v,?u)>] -> A[SEM=?a, V=?u] A[SEM=?b, V=?v]"
    text += "\nA[SEM=<owl(x)>, V=<x>] -> 'a'"
    assert meanings(text, "a a") == ["(owl(x) & owl(x2) & see(x2,x))"]
    assert meanings(text.replace("?v", "?u"), "a a") == ["(owl(x) & owl(x) & see(x,x))"]


@pytest.mark.parametrize(
    ("term", "merged"),
    [
        ("?a+?b", "DRS([e,e2],[fly(e),fly(e2)])"),
        ("?a+?a", "DRS([e,e2],[fly(e),fly(e2)])"),
        (r"(\P Q.(P+Q))(?a,?b)", "DRS([e,e2],[fly(e),fly(e2)])"),
        ("DRS([y],[own(y,x1)])", "DRS([y],[own(y,x1)])"),
        ("([x],[p(x)])+([x],[q(x)])+([],[r(x)])", "DRS([x,x2],[p(x),q(x2),r(x)])"),
    ],
)
def test_merged_boxes_keep_their_referents_apart(term, merged):
    text = f"S[SEM=<{term}>] -> A[SEM=?a] A[SEM=?b]\nA[SEM=<DRS([e],[fly(e)])>] -> 'a'"
    assert meanings(text, "a a") == [merged]


def test_nltk_takes_boxes():
    nltk = pytest.importorskip("nltk")
    grammar = ag.loads("S[SEM=<?a+?b>] -> A[SEM=?a] A[SEM=?b]\nA[SEM=<([x],[owl(x)])>] -> 'a'")
    expected = nltk.sem.drt.DrtExpression.fromstring("([x,y],[owl(x),owl(y)])")
    assert ag.to_nltk(ag.parse(grammar, "a a").best()).label()["SEM"] == expected
    (tree,) = nltk.FeatureChartParser(ag.to_nltk(grammar)).parse(["a", "a"])
    assert tree.label()["SEM"].simplify() == expected


SCOPES = r"""
T[SEM=?s] -> S[SEM=?s]
T[SEM=<?s & ?t>] -> T[SEM=?s] T[SEM=?t]
S[SEM=<?s(\x.?o(\y.see(x,y)))>] -> NP[SEM=?s] 'sees' NP[SEM=?o] [0.25]
S[SEM=<?o(\y.?s(\x.see(x,y)))>] -> NP[SEM=?s] 'sees' NP[SEM=?o] [0.5]
NP[SEM=<?d(owl)>] -> D[SEM=?d] 'owl'
NP[SEM=<\P.P(ida)>] -> 'Ida'
D[SEM=<\P Q.all x.(P(x) -> Q(x))>] -> 'every'
D[SEM=<\P Q.exists x.(P(x) & Q(x))>] -> 'an'
"""


@pytest.mark.filterwarnings("ignore::abstractgrammar.GrammarWarning")
def test_rules_that_come_to_mean_the_same_count_once():
    parser = ag.Parser(ag.loads(SCOPES))
    for sentence, count in (
        ("Ida sees Ida", 1),
        ("an owl sees Ida", 1),
        ("an owl sees every owl", 2),
    ):
        forest = parser.parse(sentence)
        assert (forest.count(), forest.log_inside()) == (count, pytest.approx(math.log(0.75)))
    assert parser.parse("Ida sees Ida " * 20).count() == math.comb(38, 19) // 20  # still packed


def test_rules_that_never_mean_the_same_leave_meanings_out():
    text = "".join(f"S[SEM=<?a {sign} ?b>] -> S[SEM=?a] S[SEM=?b]\n" for sign in "&|")
    forest = ag.parse(ag.loads(text + "S[SEM=<rain>] -> 'a'"), "a " * 20)
    assert forest.count() == 2**19 * math.comb(38, 19) // 20


def test_a_deep_meaning():
    text = "S[SEM=<f(f(f(f(f(?s)))))>] -> 'a' S[SEM=?s]\nS[SEM=<c>] -> 'b'"
    assert meanings(text, "a " * 220 + "b") == ["f(" * 1100 + "c" + ")" * 1100]


def test_meanings_survive_listing():
    derivation = ag.parse(ag.list_rules(QUANTIFIERS), "no owl sleeps").best()
    assert derivation.meaning() == "-exists x.(owl(x) & sleep(x))"
    assert derivation.tree("meanings").children[1].label == "VP[SEM=<sleep>]"
    assert ag.parse(ag.load("example:agreement"), "we sleep").best().meaning() is None


def test_the_command(capsys):
    assert (
        run(["parse", "example:quantifiers", "Ida sleeps", "--meanings", "--format", "json"]) == 0
    )
    assert json.loads(capsys.readouterr().out)["trees"][0]["meaning"] == "sleep(ida)"
    assert run(["parse", "example:arithmetic", "1", "--meanings"]) == 2
    assert "no meanings" in capsys.readouterr().err
