import csv
import pickle
from collections import Counter

import pytest
from brute_force import sentences
from random_grammars import WORDS, minimalist_lexicon

import abstractgrammar as ag
from formalisms.minimalist import Adjunction, MinimalistGrammar

LEXICONS = "anbncn g-ne g-nt g-nta g0 gh6 larsonian1 mg0 mgxx operators simple sleep"


def check(tree, words):
    """The leaves are the sentence, and each chain is one phrase or head with its traces."""
    assert tree.leaves() == [ag.Leaf(word, (at,)) for at, word in enumerate(words)]
    nodes = [node for node in tree.walk() if isinstance(node, ag.Tree)]
    moved = Counter(node.index for node in nodes if node.index and not node.is_trace)
    assert set(moved.values()) <= {1}
    assert set(moved) == {node.index for node in nodes if node.is_trace}
    assert not any(node.children for node in nodes if node.is_trace)


def brackets(text, sentence):
    derivation = ag.parse(ag.loads(text, "mg"), sentence).best()
    return [derivation.tree(view).bracket() for view in ("bare", "xbar")]


def test_a_phrase_leaves_a_trace_at_each_stop():
    assert brackets("who :: d -k -wh\nleft :: =d +k v\n:: =v +wh c", "who left") == [
        "(> (d-1 who) (< (c) (> (t-1) (< (v left) (t-1)))))",
        "(cP (dP-1 (d' (d who))) (c' (c) (vP (dP-1) (v' (v left) (dP-1)))))",
    ]


@pytest.mark.parametrize(
    ("selector", "sentence", "bare", "xbar"),
    [
        ("=>v", "go s", "(< (> (v-1 go) (c s)) (t-1))", "(c (v-1 go) (c s)) (vP (v' (v-1)))"),
        ("v<=", "s go", "(< (< (c s) (v-1 go)) (t-1))", "(c (c s) (v-1 go)) (vP (v' (v-1)))"),
        ("v==>", "go s", "(< (t-1) (< (v go) (c-1 s)))", "(c-1) (vP (v' (v (v go) (c-1 s))))"),
        ("<==v", "s go", "(< (t-1) (> (c-1 s) (v go)))", "(c-1) (vP (v' (v (c-1 s) (v go))))"),
        ("L=v", "go s", "(> (v go) (c s))", "(vP (v' (v go))) (c s)"),
    ],
)
def test_heads_raise_and_affixes_hop(selector, sentence, bare, xbar):
    assert brackets(f"go :: v\ns :: {selector} c", sentence) == [bare, f"(cP (c' {xbar}))"]


def test_an_adjunct_repeats_its_host():
    assert brackets("go :: c\nnow :: a\nc << a", "go now") == [
        "(< (c go) (a now))",
        "(cP (cP (c' (c go))) (aP (a' (a now))))",
    ]


def test_a_remnant_keeps_the_trace_of_its_head():
    bare, _ = brackets("go :: v -f\ns :: =>v +f c", "go s")
    assert bare == "(> (v-1 (t-2)) (< (> (v-2 go) (c s)) (t-1)))"


def test_part_of_a_derivation_shows_its_waiting_movers():
    whole = ag.parse(ag.load("example:cooks"), "what the cooks cooked").best()
    for part in whole.walk():
        if isinstance(part, ag.Derivation):
            check(part.tree("xbar"), part.words())


def test_a_deep_tree():
    grammar = ag.loads("a :: =c c\nb :: c")
    last, step = ag.parse(grammar, "b").best(), ag.parse(grammar, "a b").best()
    for _ in range(3000):
        last = ag.Derivation(step.completion, [step.children[0], last], grammar)
    check(last.tree("xbar"), ["a"] * 3000 + ["b"])


@pytest.mark.parametrize("seed", range(40))
def test_random_lexicons_and_their_translations(seed, tmp_path):
    lexicon, adjunctions = minimalist_lexicon(seed)
    rules = [Adjunction(adjunct, host, on_left=side) for adjunct, host, side in adjunctions]
    grammar = MinimalistGrammar([*lexicon, ("a", "c")], "c", rules)
    ag.save(grammar, tmp_path / "g.mcfg", ["albro", "stabler", "clauses", "albro"][seed % 4])
    parser, translated = ag.Parser(grammar), ag.Parser(ag.load(tmp_path / "g.mcfg"))
    for words in sentences(WORDS, 3):
        forest = parser.parse(words)
        found = forest.kbest(12)
        for derivation in found:
            check(derivation.tree("bare"), words)
            check(derivation.tree("xbar"), words)
        if forest.count() <= 12:
            theirs = translated.parse(words).kbest(12)
            for mine, view in [("derivation", "mg"), ("bare", "bare")]:
                assert Counter(d.tree(view) for d in theirs) == Counter(d.tree(mine) for d in found)


def test_a_translation_tells_host_from_adjunct_when_they_are_alike(tmp_path):
    grammar = ag.loads("a :: c\nb :: c\nc >> c\nc << c")
    ag.save(grammar, tmp_path / "g.mcfg")
    found = ag.parse(pickle.loads(pickle.dumps(ag.load(tmp_path / "g.mcfg"))), "a b").kbest(5)
    assert sorted(d.tree("bare").bracket() for d in found) == ["(< (c a) (c b))", "(> (c a) (c b))"]


def accepted(path):
    with path.open(encoding="utf-8") as file:
        rows = csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE)
        return [row["sentence"].split() for row in rows if row["derivations"] != "0"]


@pytest.mark.filterwarnings("ignore::abstractgrammar.GrammarWarning")
@pytest.mark.parametrize("name", LEXICONS.split())
def test_the_leaves_spell_every_accepted_sentence(data, compiled, name):
    parser = ag.Parser(ag.load(data / "mg" / f"{name}.pl"))
    for words in accepted(data / "mg" / f"{name}.expected.tsv"):
        found = parser.parse(words).kbest(20)
        assert found
        for derivation in found:
            check(derivation.tree("bare"), words)
            check(derivation.tree("xbar"), words)


@pytest.mark.filterwarnings("ignore::abstractgrammar.GrammarWarning")
@pytest.mark.parametrize("name", ["larsonian1.mcfg", "larsonian1.wmcfg"])
def test_the_published_translation_gives_the_lexicons_own_trees(data, compiled, name):
    parser = ag.Parser(ag.load(data / "mg" / "larsonian1.pl"))
    translated = ag.Parser(ag.load(data / "mcfg" / name))
    for words in accepted(data / "mcfg" / f"{name}.expected.tsv"):
        mine, theirs = parser.parse(words).kbest(1000), translated.parse(words).kbest(1000)
        assert len(theirs) == len(mine) or name.endswith(".wmcfg")
        assert Counter(d.tree("mg") for d in theirs) <= Counter(d.tree() for d in mine)
