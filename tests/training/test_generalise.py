"""Grammars for new text: annotation, binarisation, the way back, and word classes."""

import json
import math
import pickle
import random
from collections import Counter
from contextlib import suppress
from pathlib import Path

import pytest
from damage import EDITS, edited, seeded
from hypothesis import given
from pytest import approx

import abstractgrammar as ag
from abstractgrammar.cli.main import run
from abstractgrammar.inputs.unknown_words import spelling_classes

pytestmark = pytest.mark.filterwarnings("ignore::abstractgrammar.GrammarWarning")

NEW = "the skipper counted the lobsters ."
NEW_TREE = (
    "(ROOT (S (NP (DT the) (NN skipper)) (VP (VBD counted) (NP (DT the) (NNS lobsters))) (. .)))"
)
BY_HAND = """
S -> 'see' N [1]
N -> 'cats' [0.4] | '<unk>' [0.1] | '<unk-capital>' [0.2] | '<unk-lower_s>' [0.3]
# @abstractgrammar 1 word-classes
"""


@pytest.fixture(scope="module")
def harbour():
    return ag.Parser(ag.estimate("example:harbour", generalise=True))


def random_tree(rng, places, words):
    """Labels that look like annotation, words among phrases, and any order of `places`."""
    label = rng.choice(["A", "B^C", "D/<x>", "E_7", "%41"])
    if len(places) == 1:
        leaf = ag.Leaf(words[places[0]], (places[0],))
        return leaf if rng.random() < 0.2 else ag.Tree(label + "t", [leaf])
    cuts = sorted(rng.sample(range(1, len(places)), rng.randint(1, len(places) - 1)))
    parts = [places[i:j] for i, j in zip([0, *cuts], [*cuts, None], strict=True)]
    return ag.Tree(label, [random_tree(rng, part, words) for part in sorted(parts, key=min)])


@pytest.mark.parametrize("suffix", [".pcfg", ".mcfg"])
@pytest.mark.parametrize(
    "steps", [{"parents": 2}, {"history": 0}, {"history": 2, "splits": True}, {"parents": 1}]
)
def test_a_tree_comes_back_in_its_own_shape_also_from_a_file(steps, suffix, tmp_path):
    rng, words = random.Random(1), list("abcdef")
    for _ in range(8):
        places = rng.sample(range(6), 6) if suffix == ".mcfg" else list(range(6))
        tree = random_tree(rng, places, words)
        grammar = ag.estimate([tree], **steps)
        ag.save(grammar, tmp_path / f"g{suffix}")
        for each in grammar, ag.load(tmp_path / f"g{suffix}"):
            (parse,) = [d for d in ag.parse(each, words).kbest(50) if d.tree() == tree]
            restored = each.restore(parse)
            assert (restored.tree(), restored.log_weight) == (tree, approx(parse.log_weight))


def test_parents_and_history_by_hand():
    trees = ["(S (X (A a) (A a) (A a) (B b)))", "(S (Y (X (B b))))"]
    plain, parents = ag.estimate(trees), ag.estimate(trees, parents=1)
    assert ag.parse(plain, "b").count() == 2 and ag.parse(parents, "b").count() == 1
    assert ag.parse(parents, "b").log_inside() == approx(math.log(1 / 2))
    assert ag.parse(parents, "b").best().tree("annotated").bracket() == "(S (Y^S (X^Y (B b))))"
    short, long = (ag.estimate(trees, history=n) for n in (1, 3))
    assert ag.parse(short, "a a a a a b") and not ag.parse(long, "a a a a a b")
    assert max(len(rule.children) for rule in long.rules) == 2


def test_function_tags_traces_and_lemmas():
    trees = ["(S (NP-SBJ=1 (N owls owl)) (VP (V hunts hunt) (NP (-NONE- *))) (-LRB- x x))"]
    for steps in {"drop_function_tags": True}, {"generalise": True}:
        grammar = ag.estimate(trees, leaves="lemmas", **steps)
        best = ag.parse(grammar, "owls hunts x").best()
        assert best.bracket() == "(S (NP (N owls)) (VP (V hunts)) (-LRB- x))"
    with pytest.raises(ag.Error, match="parents is a whole number"):
        ag.estimate(trees, parents=-1)


def test_the_distribution_is_proper_and_leaves_out_no_sentence(harbour):
    totals = Counter()
    for rule in harbour.grammar.rules:
        totals[rule.category] += rule.weight
    assert list(totals.values()) == approx([1] * len(totals))
    table = ag.surprisal(harbour, ". of 1,5 日本 Zork-like the the", entropy=False)
    assert table[0]["log_probability"] == approx(0, abs=1e-9)
    assert all(0 < row["surprisal"] < math.inf for row in table[1:])
    assert [bool(row["word_class"]) for row in table] == [0, 0, 0, 1, 1, 1, 0, 0]
    assert table[4]["word"] == "日本" and table.log_inside > -math.inf


def test_smoothing_finds_no_tree_twice():
    grammar = ag.estimate("example:harbour", generalise=True, fragments=False)
    trees = [each.bracket() for each in ag.parse(grammar, NEW).kbest(40)]
    assert len(set(trees)) == len(trees) > 1


def test_every_way_to_parse_keeps_the_users_words(harbour, engine):
    parser = ag.Parser(pickle.loads(pickle.dumps(harbour.grammar)), engine)
    forest = parser.parse(NEW)
    found = [forest.best(), forest.kbest(2)[0], parser.best(NEW).derivation]
    assert {each.bracket() for each in found} == {NEW_TREE}
    assert forest.sample(1, seed=0)[0].words() == tuple(NEW.split())


def test_classes_written_by_hand(engine):
    parser = ag.Parser(ag.loads(BY_HAND), engine)
    for word, weight in {"cats": 0.4, "emu": 0.1, "Emu": 0.2, "emus": 0.3}.items():
        words = ("see", word)
        assert parser.parse(words).log_inside() == approx(math.log(weight))
        assert ag.surprisal(parser, words)[2]["surprisal"] == approx(-math.log2(weight))
        assert ag.trace(parser, words).forest.best().words() == words
        assert ag.beam_search(parser, words, min_prob=0).derivation.words() == words
        best = ag.most_probable_tree(parser.parse(words))
        assert (best.bracket(), best.log_weight) == (
            f"(S see (N {word}))",
            approx(math.log(weight)),
        )
    lattice = ag.Automaton([(0, "see", 1), (1, "emus", 2, 0.2), (1, "yaks", 2, 0.5)], {2: 1.0})
    assert [d.words()[1] for d in parser.parse(lattice).kbest(3)] == ["yaks", "emus"]
    assert not ag.explain(parser, "see emus emus").unknown
    assert ag.parse(ag.renormalise(parser), "see yaks")


def test_classes_beside_tags_and_new_weights(engine):
    parser = ag.Parser(ag.loads(BY_HAND), engine)
    tagged = parser.parse(ag.Automaton.tagged("see emus", [None, {"N": -1.0}]))
    assert (tagged.best().bracket(), tagged.log_inside()) == ("(S see (N emus))", approx(-1))
    pair = ag.with_word_classes(ag.loads("S -> N N\nN -> '<unk>'"))
    mixed = ag.parse(pair, ag.Automaton.tagged("emus yaks", [None, {"N": 0}]), engine)
    assert mixed.best().bracket() == "(S (N emus) (N yaks))"
    assert parser.with_log_weights([0, 0, 0, 0, -2]).parse("see emus").log_inside() == approx(-2)


def test_training_counts_classes_and_keeps_them(harbour, tmp_path):
    for method in "em", "frequency":
        corpus = {"see emus": 2, "see yaks": 1, "see cats": 1}
        ag.train(ag.loads(BY_HAND), corpus, method=method).save(tmp_path / "g.pcfg")
        trained = ag.load(tmp_path / "g.pcfg")
        assert ag.parse(trained, "see gnus").log_inside() == approx(math.log(3 / 4))
    training = ag.train(harbour, [NEW], rounds=1)
    training.save(tmp_path / "g.pcfg")
    for grammar in training.grammar, ag.load(tmp_path / "g.pcfg"):
        assert ag.parse(grammar, NEW).best().bracket() == NEW_TREE


@pytest.mark.parametrize(
    ("text", "notation"),
    [
        ("S -> 'a' N [1]\nN -> 'b' [0.5] | 'c' [0.5]", "nltk"),
        ("a :: =n c [1]\nb :: n [0.5]\nc :: n [0.5]", "mg"),
        (":- S, N\na => S/N [1]\nb => N [0.5]\nc => N [0.5]", "ccg"),
        ("s: (S a N!) [1]\nb: (N b) [0.5]\nc: (N c) [0.5]", "tag"),
    ],
)
def test_any_formalism_can_be_given_classes(text, notation):
    classed = ag.with_word_classes(ag.loads(text, notation), share=0.2)
    for grammar in classed, ag.loads(ag.dumps(classed, "mcfg")):
        forest = ag.parse(grammar, "a zork")
        assert forest.log_inside() == approx(math.log(0.8 * 0.2))
        assert forest.best().words() == ("a", "zork")
        assert ag.surprisal(grammar, "")[0]["log_probability"] == approx(0)


def test_a_formalisms_own_views_show_the_users_word():
    classed = ag.with_word_classes(ag.loads("a :: =n c\nb :: n", "mg"))
    assert ag.parse(classed, "a zork").best().tree("bare").bracket() == "(< (c a) (n zork))"
    classed = ag.with_word_classes(ag.loads("root = N\nN = 'b'", "dependency"))
    assert ag.parse(classed, "zork").best().tree().words == ("zork",)


def test_a_minimalist_lexicon_with_a_class_stays_one():
    classed = ag.with_word_classes(ag.loads("a :: =n c\nb :: n\n'<unk>' :: n", "mg"))
    again = pickle.loads(pickle.dumps(ag.loads(ag.dumps(classed, "mg"), "mg")))
    best = ag.parse(again, "a zork").best()
    assert "zork" in best.tree("bare").bracket()
    assert ag.parse(ag.train(again, ["a zork", "a b"]).grammar, "a yak")


def test_version_1_names_its_classes_so():
    names = {
        "walking": "lower lower_g lower_ng lower_ing",
        "Owl": "capital capital-known capital-known_l",
        "A-OK": "upper upper-hyphen upper-hyphen_k upper-hyphen_ok",
        "1,5": "number",
        "4x4": "digit",
        "§": "sign",
    }
    for word, classes in names.items():
        expected = ["<unk>", *(f"<unk-{name}>" for name in classes.split())]
        assert spelling_classes(word, {"owl"}) == expected


def test_version_1_of_a_treebanks_shape():
    grammar = ag.loads(
        """S -> NP^S^-flat S/<NP> [1]
        S/<NP> -> V^S V^S [1]
        NP^S^-flat -> N/<-rare> [1]
        N/<-rare> -> '<unk>' [1]
        V^S -> 'go' [1]
        # @abstractgrammar 1 word-classes treebank-shape"""
    )
    assert ag.parse(grammar, "emus go go").best().bracket() == "(S (NP emus) (V go) (V go))"


def test_the_note_is_checked():
    with pytest.raises(ag.ReadError, match=r":4:20: .*version 2.*upgrade"):
        ag.loads(BY_HAND.replace("grammar 1", "grammar 2"))
    with pytest.raises(ag.ReadError, match="got 'word-class'"):
        ag.loads(BY_HAND.replace("classes", "class"))
    text = "S -> 'a' | '<unk>'\n# @abstractgrammar 1 word-classes treebank-shape\n"

    @seeded
    @given(EDITS)
    def check(edits):
        with suppress(ag.Error):
            grammar = ag.loads(edited(text, edits).decode(errors="replace"))
            assert list(grammar.startcategories())

    check()


def test_commands_mark_unknown_words(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    assert run(["train", "--treebank", "example:harbour", "--generalise", "-o", "g.pcfg"]) == 0
    assert not capsys.readouterr().err
    assert run(["parse", "g.pcfg", NEW, "--format", "json"]) == 0
    record = json.loads(capsys.readouterr().out)
    assert record["trees"][0]["bracket"] == NEW_TREE
    assert [each["position"] for each in record["unknown_words"]] == [1, 2, 4]
    Path("h.pcfg").write_text(BY_HAND)
    assert run(["surprisal", "h.pcfg", "see emus", "--format", "csv"]) == 0
    assert '"emus"' in (row := capsys.readouterr().out.splitlines()[-1]) and "<unk-lower_s>" in row
    assert run(["train", "h.pcfg", "c.txt", "--parents", "0", "-o", "x.pcfg"]) == 2
