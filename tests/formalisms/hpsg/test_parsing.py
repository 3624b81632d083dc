"""Readings, spelling, meanings and explanations."""

import math
import pickle

import pytest
from delphin import mrs
from delphin.codecs import simplemrs
from small_hpsg import SMALL_HPSG

import abstractgrammar as ag
from abstractgrammar.forest.packed import chart_of
from formalisms.hpsg import extent


@pytest.fixture(scope="module")
def english():
    return ag.Parser(ag.load("example:hpsg"))


@pytest.mark.parametrize(
    ("sentence", "count"),
    [
        ("The fox flies.", 1),
        ("the foxes watch a goose", 1),
        ("the geese fly next to a pond", 1),
        ("the fox watches the geese near a pond", 2),
        ("the gooses fly", 0),
        ("the foxs fly", 0),
        ("the fox flys", 0),
        ("a geese fly", 0),
        ("the geese fly next a pond", 0),
    ],
)
def test_readings(english, sentence, count):
    assert english.parse(sentence).count() == count


def test_meanings_do_not_keep_constituents_apart(english):
    forest = english.parse("the fox watches the geese" + " near a pond" * 9)
    assert forest.count() == math.comb(20, 10) // 11
    assert len(chart_of(forest)) < 1000


def test_a_list_that_a_rule_tests_stays_in_the_chart():
    text = SMALL_HPSG.replace("[ HEAD noun, CONT", '[ CONT.RELS.LIST.FIRST.PRED "_café_n", CONT')
    counts = [ag.parse(ag.loads(text), s).count() for s in ("fine café", "café fine")]
    assert counts == [1, 0]


def test_the_meaning_is_an_mrs(english):
    expected = """[ TOP: h0 INDEX: e9 RELS: < [ "_fly_v" LBL: h1 ARG0: e9 ARG1: x2 [ x NUM: pl ] ]
        [ "_goose_n" LBL: h3 ARG0: x2 ] [ "_the_q" LBL: h4 ARG0: x2 RSTR: h5 BODY: h6 ] >
        HCONS: < h0 qeq h1 h5 qeq h3 > ]"""
    meaning = english.parse("the geese fly").best().meaning()
    assert '"_fly_v"' in meaning
    assert mrs.is_isomorphic(simplemrs.decode(meaning), simplemrs.decode(expected))


@pytest.mark.parametrize(
    ("pattern", "forms"),
    [
        ("%prefix (* re-)", {"re-café"}),
        ("%prefix (!c !c!v!c)", {"cacafé", "cécafé"}),
        ("%suffix (!c!v !v!c!c)", {"caéff"}),
        ("%suffix (é ?v?v)", {"cafoo", "cafou", "cafuo", "cafuu"}),
        ("%suffix (* s) (é \\!)", {"cafés", "caf!"}),
        ("%suffix (é e\u0300) (* \u0304n)", {"cafè", "café\u0304n"}),
        ("%suffix (x y)", set()),
    ],
)
def test_affixes_are_put_on_and_taken_off(pattern, forms):
    sets = "%(letter-set (!c cf))\n%(letter-set (!v aé))\n%(wild-card (?v ou))\n"
    parser = ag.Parser(ag.loads(sets + SMALL_HPSG.replace("%suffix (* s)", f"\n{pattern}\n")))
    assert set(parser.grammar.terminals()) == {"fine", "café", *forms}
    assert all(parser.parse(form).count() == 1 for form in forms)
    assert not parser.parse("cacfé")


def test_an_accent_as_a_suffix_is_found_in_a_composed_letter():
    text = SMALL_HPSG.replace('"café"', '"cafe"').replace("(* s)", "(* \u0301)")
    assert ag.parse(ag.loads(text), "café").best().rule == "plural"


def test_the_number_of_affixes_is_bounded():
    text = SMALL_HPSG.replace("[ HEAD stem, CONT #c", "[ HEAD noun, CONT #c")
    grammar = ag.loads(text.replace(":end :config", "ortho-max-rules := 2. :end :config"))
    assert [ag.parse(grammar, "café" + "s" * n).count() for n in range(4)] == [1, 1, 1, 0]


@pytest.mark.parametrize(
    ("sentence", "remark"),
    [
        (
            "The geese flies.",
            "specifier-head cannot join NP 'the geese' and VP 'flies': "
            "pl clashes with sg at CONT.HOOK.INDEX.NUM",
        ),
        ("the fox", "root does not accept NP 'the fox': verb clashes with noun at CAT.HEAD"),
    ],
)
def test_a_rejection_names_the_rule_the_path_and_the_types(english, sentence, remark):
    assert ag.explain(english, sentence).remarks == (remark,)


def test_explaining_and_training_work_though_the_words_are_too_many(monkeypatch):
    monkeypatch.setattr(extent, "_MOST_FORMS", 0)
    grammar = ag.loads(SMALL_HPSG)
    assert ag.parse(ag.train(grammar, ["fine cafés"], rounds=1).grammar, "fine cafés")
    remarks = ag.explain(grammar, "fines café").remarks
    assert remarks == ("plural cannot apply to A 'fines': stem clashes with adj at HEAD",)


def test_views(english):
    best = english.parse("a fox flies").best()
    assert best.bracket() == "(S (NP (D a) (N (N fox))) (VP (VP flies)))"
    assert best.tree("rules").bracket().startswith("(specifier-head (specifier-head (a a) (sing")
    assert best.tree().matrix is None
    name, rows = best.tree("matrices").matrix
    assert (name, dict(dict(rows)["CAT"][1])["HEAD"]) == ("specifier-head-phrase", "verb")


def test_another_root():
    assert ag.parse(ag.loads(SMALL_HPSG.replace("a := label", "a := sign").replace(
        'LABEL-NAME "A", ', ""), start="a"), "fine")  # fmt: skip


def test_a_grammar_with_infinitely_many_signs_generates_and_trains(monkeypatch):
    monkeypatch.setattr(extent, "_MOST_PHRASES", 20)
    text = SMALL_HPSG.replace("deleted-daughters := ARGS.", "")
    grammar = ag.loads(text.replace("ARGS < [ CONT.RELS", "ARGS < [ HEAD adj, CONT.RELS"))
    with pytest.raises(ag.LimitError, match="perhaps infinitely many"):
        ag.list_rules(grammar)
    assert ("fine", "fine", "cafés") in set(ag.generate(grammar, max_length=3))
    trained = ag.train(grammar, ["Fine café", "fine fine café"], rounds=1).grammar
    assert -math.inf < ag.parse(trained, "fine café").log_inside() <= 0


def test_a_copy_has_equal_categories(english):
    copy = pickle.loads(pickle.dumps(english.grammar))
    assert ag.parse(copy, "A fox flies!").best() == english.parse("a fox flies").best()


def test_grammars_of_the_matrix_get_the_readings_and_meanings_of_ace(data, tmp_path):
    from hpsg import read_items, run_suite, unpack

    suite = "bipartite-stems"
    unpack(data / "hpsg", [suite], tmp_path)
    _, outcomes = run_suite(tmp_path / suite, read_items(data / "hpsg")[suite])
    assert any(each.readings for each in outcomes)
    assert [e for e in outcomes if e.readings != e.item.readings or not e.has_meanings] == []
