"""For a longer search among random grammars, set AMBIGUITY_SEEDS."""

import csv
import json
import math
import os
import random
from collections import Counter

import pytest
from brute_force import sentences
from pairs import FEATURES, FORMALISMS, case_of
from random_grammars import mcfg_rules

import abstractgrammar as ag
from abstractgrammar.checking import ambiguity as searching
from abstractgrammar.checking.determinism import Determinism
from abstractgrammar.cli.main import run
from abstractgrammar.generation.covering import Covering

pytestmark = pytest.mark.filterwarnings("ignore::abstractgrammar.GrammarWarning")

SEEDS = int(os.environ.get("AMBIGUITY_SEEDS", 100))
PALINDROMES = "S -> 'a' S 'a' | 'b' S 'b' |"
LONG = " 'x'" * 50


def assert_is_witness(grammar, found):
    one, other = found.derivations
    assert found.verdict == "ambiguous"
    assert ag.parse(grammar, found.sentence).count() == found.count > 1
    assert one.words() == other.words() == found.sentence


def sparse_grammar(seed):
    """Few rules with many words, so that about half of these are unambiguous."""
    rng = random.Random(seed)
    symbols = [*"SAB", *map(ag.Terminal, "abcab")]
    bodies = (rng.choices(symbols, k=rng.choice([0, 1, 2, 2, 3, 3])) for _ in range(7))
    return ag.RuleGrammar(dict.fromkeys(map(ag.Rule, "SSAABBA", bodies)), ["S"])


def test_conflicts_give_true_witnesses_and_true_proofs():
    seen = Counter()
    for seed in range(SEEDS):
        parser = ag.Parser(sparse_grammar(seed))
        if not (listing := ag.list_rules(parser)).rules:
            continue
        determinism = Determinism(Covering(listing), ag.Limits())
        words = determinism.work(100_000, 300)
        if words is None:
            counts = (parser.parse(each).count() for each in ag.generate(parser, max_length=7))
            assert not determinism.proof or set(counts) <= {1}, seed
        else:
            assert parser.parse(words).count() > 1 and not determinism.proof, seed
        seen[words is not None, determinism.proof is not None] += 1
    assert min(seen[True, False], seen[False, True]) > SEEDS // 5


def test_tuple_rules_that_copy_and_erase_give_a_shortest_sentence():
    for seed in range(SEEDS // 5):
        parser = ag.Parser(ag.RuleGrammar(mcfg_rules(seed, seed % 2, seed % 3 == 0), ["S"]))
        short = [len(each) for each in sentences("ab", 3) if parser.parse(each).count() > 1]
        found = ag.ambiguity(parser, max_length=3)
        assert (found.sentence is not None) == bool(short), seed
        if short:
            assert_is_witness(parser, found)
            assert len(found.sentence) == short[0], seed


@pytest.mark.parametrize(
    ("text", "proof"),
    [
        ("S -> S", "no sentence"),
        ("S -> A A\nA -> 'a' | 'b'", "finite"),
        ("S -> 'a' S 'b' |", "is LALR(1)"),
        (
            "S -> 'a' A 'd' | 'b' B 'd' | 'a' B 'e' | 'b' A 'e' | S S 'f'\nA -> 'c'\nB -> 'c'",
            "is LR",
        ),
        ("S -> A 'x' | B 'y'\nA -> A 'a' |\nB -> B 'a' |", "conflict"),
        ("S -> A 'x' 'y' S | B 'x' 'z' S | 'y' 'x' A | 'z' 'x' B\nA -> 'a'\nB -> 'a'", "conflict"),
    ],
)
def test_each_proof_is_named(text, proof):
    found = ag.ambiguity(ag.loads(text, "nltk"))
    assert (found.verdict, found.sentence) == ("unambiguous", None)
    assert proof in found.proof


def test_without_a_proof_it_says_how_far_it_looked():
    found = ag.ambiguity(ag.loads(PALINDROMES), max_length=10)
    assert (found.verdict, found.proof, found.searched_length) == ("unknown", None, 10)
    assert "--timeout" in str(ag.ambiguity(ag.loads(PALINDROMES), timeout=0.01))
    with pytest.raises(ag.LimitError), ag.time_limit(0.01):
        ag.ambiguity(ag.loads(PALINDROMES))


def test_a_dangling_else_is_found_far_past_listing():
    grammar = ag.loads(f"S -> If S | If S 'else' S | 'go'\nIf -> 'if' {LONG}")
    assert_is_witness(grammar, found := ag.ambiguity(grammar))
    assert len(found.sentence) == 105
    assert set(found.parting.rules) == {"S -> If S", "S -> If S 'else' S"}


def test_growth_finds_and_shortens_a_sentence_of_rules_that_are_not_context_free():
    x, swap = ag.Terminal("x"), ag.TupleOperation([[(0, 1), (0, 0)]])
    pair = ag.TupleOperation([[(0, 0)], [(1, 0)]])
    rules = [ag.Rule("S", ["P"], 1, swap), ag.Rule("P", ["Long", "E"], 1, pair)]
    rules += [ag.Rule("Long", [x] * 50), ag.Rule("E", ["E", "E"]), ag.Rule("E", [x])]
    assert_is_witness(grammar := ag.RuleGrammar(rules, ["S"]), found := ag.ambiguity(grammar))
    assert (len(found.sentence), found.parting.words) == (53, "x x x")


@pytest.mark.parametrize("text", ["S -> S [2] | 'a' [1]", "S -> S [0] | 'a' [0]", "S -> S S |"])
def test_a_cycle_is_an_ambiguity_whatever_it_weighs(text):
    assert_is_witness(grammar := ag.loads(text), found := ag.ambiguity(grammar))
    assert found.count == math.inf and found.derivations[0] != found.derivations[1]


@pytest.mark.parametrize(
    "names", [*((name,) for name in FORMALISMS), *(("cfg", name) for name in FEATURES)], ids=str
)
def test_every_formalism_and_feature_agrees_with_its_parser(names):
    parser = ag.Parser((case := case_of(*names)).grammar)
    found = ag.ambiguity(parser, max_length=len(case.words))
    if found.sentence is None:
        assert parser.parse(case.words).count() == 1
    else:
        assert_is_witness(parser, found)
        assert "they part at" in str(found)


def test_the_grammars_of_ambidexter_get_their_verdicts(data):
    with (data / "comparison" / "ambiguity.tsv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file, delimiter="\t"))
    # The toys, and a few of Pascal, C and Java. The benchmark runs them all.
    larger = {f"grammar{number}.norm.y" for number in (110, 118, 126, 131)}
    for row in (row for row in rows if row["file"] in larger or "grammar1" not in row["file"]):
        parser = ag.Parser(ag.load(data / "comparison" / row["file"]))
        found = ag.ambiguity(parser, max_length=None if row["witness"] else 4, timeout=60)
        assert found.verdict == row["verdict"], row["file"]
        if row["witness"]:
            assert_is_witness(parser, found)


def test_the_command_gives_its_verdict_as_json_and_as_its_status(tmp_path, capsys):
    assert run(["ambiguity", "example:arithmetic", "--format", "json"]) == 1
    record = json.loads(capsys.readouterr().out)
    assert (record["verdict"], record["proof"], record["count"]) == ("ambiguous", None, 2)
    assert len(record["sentence"].split()) == 5
    (path := tmp_path / "g.cfg").write_text(PALINDROMES)
    assert run(["ambiguity", str(path), "--timeout", "0.01", "--format", "json"]) == 0
    assert json.loads(capsys.readouterr().out)["verdict"] == "unknown"


def test_an_interrupted_search_says_how_far_it_came(tmp_path, capsys, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(searching, "Determinism", lambda *_: None)
    monkeypatch.setattr(Covering, "grown", interrupt)
    (path := tmp_path / "g.cfg").write_text(PALINDROMES)
    assert run(["ambiguity", str(path)]) == 130
    printed = capsys.readouterr().out
    assert "no sentence of up to" in printed and "interrupted" in printed
