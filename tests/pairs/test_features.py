"""Pairs of features, each with the answer that it must give."""

import math
import pickle
import tracemalloc

import numpy as np
import pytest
from command_line import records, run
from pairs import FEATURES, NUMBERS, SENSES, Case, own_log_weights

import abstractgrammar as ag
from abstractgrammar import capabilities
from abstractgrammar.derived.tags import TaggedGrammar
from abstractgrammar.evaluation.scores import Scores
from abstractgrammar.files.registry import examples
from formalisms.ellipsis import with_ellipsis

pytestmark = pytest.mark.filterwarnings("ignore::abstractgrammar.GrammarWarning")
ELLIPTIC = "Kim will sing and Sam will #"


class Everything(ag.RuleGrammar):
    """It has every capability, though most say nothing."""

    def __init__(self):
        words = [ag.Rule("V", [ag.Terminal(word)], 0.25) for word in ("a", "<unk>")]
        super().__init__([ag.Rule("S", ["V", "V"], 0.5), *words], ["S"])
        answers = {"supertags": {}, "tree_views": {}, "symbol_classes": [], "show_category": "X"}
        for name in capabilities.NAMES:
            if not hasattr(self, name):
                setattr(self, name, lambda *_, name=name: answers.get(name))
        self.show_category, self.with_weights = str, lambda _: self
        self.parameter = lambda completion: (completion.category, completion.rule)


OF_A_LIST = {
    *("symbol_classes", "only_concatenates", "rule_arrays", "is_start_category"),
    *("parameter", "with_weights", "show_state", "why_endless"),
}
WITHHELD = {
    **dict.fromkeys(["plain", "classes", "trained"], frozenset()),
    **dict.fromkeys(["listed", "reweighted", "renormalised"], OF_A_LIST),
    "ellipsis": {"written_rules", "rule_arrays"},
    "start": {"is_start_category"},
    "intersected": {*OF_A_LIST, "explain_rejection", "drawing_style"},
    "normal-form": {*OF_A_LIST, "explain_rejection", "drawing_style", "moved_phrases"},
    "tags": {"terminals", "written_rules", "rule_arrays", "show_state"},
}


@pytest.mark.parametrize("feature", [*FEATURES, "tags"])
def test_every_capability_is_passed_on_even_a_new_one(feature, monkeypatch):
    names = (*capabilities.NAMES, "brand_new")
    for module in "capabilities", "derived.grammar", "derived.rule_lists":
        monkeypatch.setattr(f"abstractgrammar.{module}.NAMES", names)
    source = Everything()
    del source.rule_arrays, source.word_class  # these two would change what some features do
    if feature == "tags":
        made = TaggedGrammar(source, lambda _: None)
    else:
        made = FEATURES[feature](Case(source, ("a", "a"), "V")).grammar
    lacking = {name for name in names if hasattr(source, name) and not hasattr(made, name)}
    assert lacking == WITHHELD[feature] - {"rule_arrays"}


def test_a_plugin_derives_a_grammar_with_helpers(engine):
    class Hiding(ag.DerivedGrammar):
        def source_category(self, category):
            return None if category == "Rest" else category

    grammar = Hiding(ag.loads("S -> 'a' Rest\nRest -> 'b' 'c'"))
    forest = ag.parse(grammar, ag.Automaton.bracketed("(a b) c"), engine)
    assert [row["category"] for row in forest.posteriors()] == ["S"]
    assert str(grammar.restore(forest.best())) == "(S a b c)"
    assert not ag.parse(grammar.source, ag.Automaton.bracketed("(a b) c"), engine)


def test_brackets_pass_over_the_runs_of_a_regular_rule(engine):
    parser = ag.Parser(ag.loads("S -> 'a'* 'b'"), engine)
    plain, given = parser.parse("a a a b"), ag.Automaton.bracketed("a (a a) b")
    assert parser.parse(given).rule_marginals() == pytest.approx(plain.rule_marginals())
    other = parser.with_log_weights(own_log_weights(parser)).parse(given)
    assert (other.count(), len(other.posteriors()), len(other.expected_counts())) == (1, 1, 1)
    assert ag.most_probable_tree(other).log_weight == 0
    for grammar in parser, ag.list_rules(parser):
        assert not ag.train(grammar, ["a (a a) b"], bracketed=True, engine=engine).unparsed


@pytest.mark.parametrize("grammar", [NUMBERS, SENSES], ids=["features", "ccg"])
def test_a_tagged_word_has_its_own_meaning_or_none(grammar):
    parser = ag.Parser(ag.loads(grammar))
    rest, tag = (["sleeps"], "NP[NUM=sg]") if grammar is NUMBERS else (["sees", "Kim"], "NP")
    for each in parser, parser.with_log_weights(own_log_weights(parser)), ag.list_rules(parser):
        own, new = (
            ag.parse(each, ag.Automaton.tagged([word, *rest], [{tag: 0}] + [None] * len(rest)))
            for word in ("Sam", "Jo")
        )
        assert own.best().meaning() == parser.parse(["Sam", *rest]).best().meaning()
        assert new.best().meaning() is None


def test_a_tag_does_not_choose_between_two_meanings():
    given = ag.Automaton.tagged("Kim sees Sam", [None, {r"(S\NP)/NP": 0}, None])
    assert {d.meaning() for d in ag.parse(ag.loads(SENSES), given).derivations()} == {None}


def test_hiding_keeps_the_meaning():
    assert ag.parse(ag.loads(NUMBERS), "Kim sleeps").best().hide(0).meaning() == "sleep(kim)"


@pytest.mark.parametrize("feature", ["plain", "listed", "reweighted", "trained", "classes"])
def test_a_dependency_grammar_refuses_brackets(feature):
    case = Case(ag.load("example:relations"), ("she", "saw", "the", "star"))
    grammar = FEATURES[feature](case).grammar
    with pytest.raises(ag.Error, match="takes no brackets: it parses the two sides"):
        ag.parse(grammar, ag.Automaton.bracketed("she saw (the star)"))
    with pytest.raises(ag.Error, match="takes no brackets"):
        ag.train(grammar, ["she saw (the star)"], bracketed=True)


@pytest.mark.parametrize("wrap", [lambda grammar: grammar, ag.list_rules])
def test_scores_and_tags_name_the_categories_below_ellipsis(wrap, engine):
    parser = ag.Parser(
        wrap(with_ellipsis(ag.load("example:ellipsis").source, ["VP"], max_gaps=1)), engine
    )
    assert not parser.parse(ELLIPTIC, span_scores={"S": np.full((8, 8), -np.inf)})
    forest = parser.parse(ELLIPTIC)
    assert forest.span_marginals("S")[0, 7] == pytest.approx(1)
    rows = {(row["category"], *row["ranges"]): row["posterior"] for row in forest.posteriors()}
    assert [rows["S", (0, 7)], rows["VP", (2, 3)], rows["VP", (6, 7)]] == pytest.approx([1] * 3)
    tags = [None, None, {"VP": 0}, *[None] * 4]
    (only,) = parser.parse(ag.Automaton.tagged(ELLIPTIC.replace("sing", "hum"), tags)).derivations()
    assert str(only.tree("resolved")).count("(VP hum)") == 2


def test_a_supertag_can_be_an_antecedent(engine):
    source = ag.loads("name: (NP Kim)\nverb: (S NP! (VP likes NP!))", "tag")
    tags = [{"name": 0}, {"verb": 0}, None]
    forest = ag.parse(with_ellipsis(source, ["NP"]), ag.Automaton.tagged("Jo fed #", tags), engine)
    assert [str(d.tree("derived")) for d in forest.derivations()] == [
        "(S (NP Jo) (VP fed (NP Jo)))"
    ]


@pytest.mark.parametrize("feature", FEATURES)
def test_a_refusal_of_the_source_holds(feature):
    class Short(ag.RuleGrammar):
        def why_refused(self, words):
            return "too long" if len(words) > 2 else None

    rules = ag.loads("S -> S V [0.25] | V [0.5]\nV -> 'a' [1]").rules
    grammar = FEATURES[feature](Case(Short(rules, ["S"]), ("a", "a"), "V")).grammar
    for given in "a a a", ag.Automaton.tagged("a a a", [None] * 3):
        with pytest.raises(ag.LimitError, match="too long"):
            ag.parse(grammar, given)
    training = ag.train(grammar, ["a a", "a a a"], rounds=1)
    assert [row["reason"] for row in training.unparsed] == ["too long"]


def test_ellipsis_keeps_matrices_styles_and_movers():
    features = with_ellipsis(ag.loads(NUMBERS), ["NP"])
    assert ag.parse(features, "Kim and # sleep").best().tree().matrix == ("S", (("NUM", "pl"),))
    assert with_ellipsis(ag.loads(SENSES), ["NP"]).drawing_style("derivation") == "proof"
    source, sentence = ag.load("example:cooks"), "what the cooks cooked"
    loads = [ag.memory_loads(each, sentence)[0] for each in (source, with_ellipsis(source, ["n"]))]
    assert [row["size"] for row in loads[0].nodes] == [row["size"] for row in loads[1].nodes]


def test_new_weights_keep_a_category_that_only_the_tagger_gives(engine):
    given = ag.Automaton.tagged("we go now", [None, None, {"Adv": -1}])
    parser = ag.Parser(
        ag.loads("S -> N V [0.5] | N V Adv [0.25]\nN -> 'we' [1]\nV -> 'go' [1]"), engine
    )
    for each in parser, parser.with_log_weights(own_log_weights(parser)):
        assert each.parse(given).log_inside() == pytest.approx(math.log(0.25) - 1)
    regular = ag.Parser(ag.loads("S -> N+ V Adv?\nN -> 'we'\nV -> 'go'"), engine)
    for each in ag.renormalise(parser), regular.with_log_weights(own_log_weights(regular)):
        with pytest.raises(ag.Error, match="no category 'Adv'"):
            ag.parse(each, given)


@pytest.mark.parametrize("base", [-1000, -730, 1000])
def test_log_weights_that_fit_no_float(base):
    parser = ag.Parser(ag.loads("S -> 'a' | 'b'")).with_log_weights([base, base - 1])
    shares = pytest.approx([1 / (1 + math.exp(-1)), 1 / (1 + math.e)])
    anything = ag.Automaton.prefix("", parser)
    for made in (
        ag.renormalise(parser),
        ag.intersect(parser, anything, renormalise=True),
        ag.renormalise(ag.intersect(parser, anything)),
        ag.renormalise(ag.chomsky_normal_form(parser)),
        ag.train(parser, ["a"], rounds=0).grammar,
        ag.renormalise(pickle.loads(pickle.dumps(parser))),
    ):
        assert [math.exp(ag.parse(made, word).log_inside()) for word in "ab"] == shares
    assert ag.sample(parser, 2000, seed=0).count(("a",)) == pytest.approx(1462, abs=70)
    assert ag.check(parser).verdict == ("deficient" if base < 0 else "excessive")
    for refuse in (
        lambda: ag.dumps(parser, "pcfg"),
        lambda: ag.dumps(ag.intersect(parser, anything), "mcfg"),
        lambda: ag.with_word_classes(parser),
    ):
        with pytest.raises(ag.GrammarError, match="float"):
            refuse()


def test_a_forbidden_rule_is_gone_for_every_feature():
    parser = ag.Parser(ag.loads("S -> 'a' | 'b'")).with_log_weights([0, -math.inf])
    assert [rule.weight for rule in ag.list_rules(parser).rules] == [1, 0]
    assert list(ag.generate(parser)) == [("a",)] and ag.next_words(parser, "") == {"a"}
    made = ag.loads(ag.dumps(parser, "pcfg")), ag.list_rules(parser), ag.chomsky_normal_form(parser)
    assert [ag.parse(each, "b").count() for each in made] == [0] * 3


@pytest.mark.parametrize(
    ("name", "suffix", "corpus"),
    [
        ("quantifiers", "fcfg", ["every owl sleeps", "Ida watches a fox in a field"]),
        ("agreement", "fcfg", [examples()["agreement"].sentence]),
        ("relatives", "ccg", ["Kim reads the book that Sam might like", "Kim thinks Sam sleeps"]),
    ],
)
def test_a_trained_grammar_is_saved_in_its_own_notation(name, suffix, corpus, tmp_path):
    training = ag.train(ag.load(f"example:{name}"), corpus, rounds=3)
    training.save(path := tmp_path / f"trained.{suffix}")
    for sentence in corpus:
        saved, own = (ag.parse(each, sentence) for each in (ag.load(path), training.grammar))
        assert saved.log_inside() == pytest.approx(own.log_inside())
        assert [d.meaning() for d in saved.kbest(9)] == [d.meaning() for d in own.kbest(9)]


def test_a_ccg_keeps_the_weights_of_its_start_categories():
    source = ag.loads(":- S\nyes => S[dcl] [0.25]\nwhy => S[q] [0.5]\nwell => S/S [0.125]", "ccg")
    made = ag.renormalise(source)
    saved = ag.loads(ag.dumps(made, "ccg"), "ccg")
    for each in saved, ag.loads(ag.dumps(saved, "ccg"), "ccg"):
        for sentence in "yes", "why", "well why":
            expected = ag.parse(made, sentence).log_inside()
            assert ag.parse(each, sentence).log_inside() == pytest.approx(expected)


def test_a_notation_without_meanings_says_that_it_drops_them():
    with pytest.warns(ag.GrammarWarning, match="meanings are left out"):
        ag.dumps(ag.load("example:quantifiers"), "mcfg")


@pytest.mark.parametrize(
    ("name", "sentence"),
    [("arithmetic", "1 + 2 * ( 3 + 1 )"), ("ellipsis-mg", ELLIPTIC)],
)
def test_the_command_scores_a_grammars_own_output_100(name, sentence, tmp_path):
    printed = run("parse", f"example:{name}", sentence, "--format", "bracket").stdout
    (gold := tmp_path / "gold.mrg").write_text(printed, "utf-8")
    result = run("evaluate", gold, "--grammar", f"example:{name}", "--format", "json")
    assert records(result)[0]["f1"] == 100


@pytest.mark.parametrize(
    ("gold", "found", "matched"),
    [("NP[NUM=sg]", "NP[NUM=pl]", 0), ("d -wh", "d -k", 0), ("NP-SBJ=2", "NP", 1)],
)
def test_only_function_tags_are_cut_from_a_label(gold, found, matched):
    scores, words = Scores(), [ag.Leaf("a", (0,)), ag.Leaf("b", (1,))]
    scores.add(ag.Tree(gold, words), ag.Tree(found, words))
    assert scores.record()["matched"] == matched


def test_a_flat_tree_is_scored_in_linear_memory():
    tree = ag.Tree("S", [ag.Tree("X", [ag.Leaf("a", (i,))]) for i in range(10_000)])
    tracemalloc.start()
    (scores := Scores()).add(tree, tree)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert scores.record()["f1"] == 100 and peak < 8_000_000  # sets of bits would take 20 MB


@pytest.mark.parametrize(
    ("text", "notation", "length"),
    [
        (r"S[SEM=<?x(?x)>] -> A[SEM=?x]" "\n" r"A[SEM=<\P.P(P,P)>] -> 'a'", "fcfg", 1),
        ("S[SEM=<?x & ?x>] -> S[SEM=?x] 'a'\nS[SEM=<p>] -> 'a'", "fcfg", 41),
        ("S[SEM=(?x + ?x)] -> S[SEM=?x] 'a'\nS[SEM=(p, q)] -> 'a'", "fcfg", 41),
        (":- S\n%rules application\nb => S {p}\na => S\\S {\\P.(P & P)}", "ccg", 41),
    ],
)
def test_a_meaning_that_runs_away_is_refused(text, notation, length, monkeypatch, tmp_path):
    monkeypatch.setattr("formalisms.common.terms._MOST_STEPS", 20_000)
    (path := tmp_path / f"g.{notation}").write_text(text)
    words = ["b" if notation == "ccg" else "a", *["a"] * (length - 1)]
    with pytest.raises(ag.LimitError, match="too much work"):
        ag.parse(ag.load(path), words).best().meaning()


def test_a_meaning_of_many_conjuncts_is_read_and_printed():
    term = " & ".join(f"p{number}" for number in range(50_000))
    grammar = ag.loads(f":- S\na => S {{{term}}}", "ccg")
    assert ag.parse(grammar, "a").best().meaning() == f"({term})"
