"""Best-first search finds what the exhaustive parse does."""

import csv

import brute_force
import pytest
import random_grammars

import abstractgrammar as ag
from formalisms.cfg import CFG
from formalisms.mcfg import MCFG
from formalisms.minimalist import MinimalistGrammar

MAKERS = {
    "cfg": lambda seed: CFG(random_grammars.cfg_rules(seed)),
    "mcfg": lambda seed: MCFG(random_grammars.mcfg_rules(seed, seed % 3 == 1, seed % 3 == 2)),
    "mg": lambda seed: MinimalistGrammar(random_grammars.minimalist_lexicon(seed)[0]),
}


@pytest.mark.parametrize("seed", range(15))
@pytest.mark.parametrize("kind", MAKERS)
def test_finds_the_same_derivation(engine, kind, seed):
    parser = ag.Parser(MAKERS[kind](seed), engine)
    for sentence in brute_force.sentences(random_grammars.WORDS, 3):
        for search in ("astar", "knuth"):
            found = parser.best(sentence, search=search)
            assert (found.derivation, found.approximate) == (parser.parse(sentence).best(), False)


def test_weights_above_one_are_still_exact(engine):
    grammar = ag.loads("S -> A [1] | B [100]\nA -> 'a' [1]\nB -> 'a' [0.1]")
    assert ag.Parser(grammar, engine).best("a").derivation.bracket() == "(S (B a))"


def test_a_beam_says_when_it_may_have_lost_the_best(engine):
    grammar = ag.loads("S -> A [0.01] | B [0.99]\nA -> 'a' 'b' [1]\nB -> 'a' 'b' [0.5]")
    parser = ag.Parser(grammar, engine)
    narrow, wide = (parser.best("a b", search="knuth", beam=beam) for beam in (1, 3))
    assert (narrow.derivation, narrow.approximate) == (None, True)
    assert (wide.derivation.bracket(), wide.approximate) == ("(S (B a b))", False)


@pytest.mark.parametrize("options", [{"search": "dijkstra"}, {"beam": 0}, {"beam": 0.1}])
def test_bad_options(options):
    with pytest.raises(ag.Error, match=next(iter(options))):
        ag.Parser(ag.load("example:telescope")).best("she slept", **options)


@pytest.mark.parametrize("name", ["alpino", "ptb"])
def test_treebank(data, compiled, name):
    parser = ag.Parser(ag.load(data / name / "grammar.rules"), compiled)
    sentences = (data / name / "sentences.txt").read_text().splitlines()
    rows = csv.DictReader((data / name / "expected.tsv").read_text().splitlines(), delimiter="\t")
    for sentence, row in list(zip(sentences, rows, strict=True))[::4]:
        found = parser.best(sentence).derivation
        assert found.log_weight == pytest.approx(float(row["viterbi_logprob"]), abs=1e-8)
