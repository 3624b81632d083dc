import json
import math

import attrs
import pytest
import random_grammars
from brute_force import sentences

import abstractgrammar as ag
from abstractgrammar.cli.main import run

CROSSING = ag.load("example:crossing")


def cfg(text):
    return ag.loads(text, "nltk")


@pytest.mark.parametrize(
    ("sentence", "bound", "weight", "pruned"),
    [
        ("a b c d", 1e-7, 0.25, False),
        ("a b c d", 0.5, 0, True),
        ("a b c d", 0.25, 0, True),
        ("a b c d", 0.2499, 0.25, False),
        ("a b b c d d", 1e-7, 0.125, False),
        ("a a b c d", 1e-7, 0, False),
        ("a z c d", 0.5, 0, False),
    ],
)
def test_the_papers_session(sentence, bound, weight, pruned):
    result = ag.beam_search(CROSSING, sentence, min_prob=bound)
    assert (bool(result), result.pruned) == (weight > 0, pruned)
    assert math.exp(result.log_weight) == pytest.approx(weight)


def test_trace_shows_the_papers_indices():
    trace = ag.beam_search(CROSSING, "a b c d", trace=True).trace
    assert [queue[0] for queue in trace] == [
        "1.000000:abcd:S()",
        "1.000000:abcd:AC(0)(2) BD(1)(3)",
        "0.500000:abcd:A(00) AC(01)(21) BD(1)(3) C(20)",
        "0.500000:bcd:AC(01)(21) BD(1)(3) C(20)",
        "0.500000:abcd:A(0) BD(1)(3) C(2)",
        "0.500000:bcd:BD(1)(3) C(2)",
        "0.250000:bcd:B(10) BD(11)(31) C(2) D(30)",
        "0.250000:cd:BD(11)(31) C(2) D(30)",
        "0.250000:bcd:B(1) C(2) D(3)",
        "0.250000:cd:C(2) D(3)",
        "0.250000:d:D()",
        "0.250000::",
    ]


def random_rules(kind, seed):
    if kind == "cfg":
        return random_grammars.cfg_rules(seed)
    return random_grammars.mcfg_rules(seed, copy="copy" in kind, erase="erase" in kind)


@pytest.mark.parametrize("kind", ["cfg", "mcfg", "copy", "erase", "copy erase"])
@pytest.mark.parametrize("seed", range(20))
def test_finds_the_charts_best_above_the_bound(kind, seed):
    rules = random_rules(kind, seed)
    if seed % 2:  # some weights above 1, but no cycle that gains
        rules = [attrs.evolve(r, weight=r.weight * 3) if r.category == "S" else r for r in rules]
        rules.append(ag.Rule("Top", ["S"], 2.0))
    parser = ag.Parser(ag.RuleGrammar(rules, ["Top", "A"] if seed % 2 else ["S"]))
    bound = 1.1e-4
    for sentence in sentences("ab", 3):
        best = parser.parse(sentence).log_viterbi()
        result = ag.beam_search(parser, sentence, min_prob=bound)
        assert bool(result) == (best > math.log(bound))
        if result:
            assert result.log_weight == pytest.approx(best)
            assert result.derivation.words() == sentence
        elif best > -math.inf:
            assert result.pruned
        narrow = ag.beam_search(parser, sentence, min_prob=bound, width=2, trace=True)
        assert all(len(queue) <= 2 for queue in narrow.trace)
        assert narrow.pruned or narrow.log_weight == pytest.approx(best)


def examples():
    from abstractgrammar.files.registry import examples

    return examples().values()


@pytest.mark.parametrize("example", examples(), ids=lambda example: example.name)
def test_every_example(example):
    parser = ag.Parser(ag.load(f"example:{example.name}"))
    if example.name == "conjunction":
        with pytest.raises(ag.GrammarError, match="Conjunction"):
            ag.beam_search(parser, example.sentence)
        return
    forest, result = parser.parse(example.sentence), ag.beam_search(parser, example.sentence)
    assert result.log_weight == pytest.approx(forest.log_viterbi())
    assert result.derivation in forest.kbest(100)


def test_weights_above_one_are_not_pruned_before_they_are_met():
    grammar = cfg("S -> A [0.001] | 'a' [0.5]\nA -> 'a' [1000]")
    assert ag.beam_search(grammar, "a", min_prob=0.9).derivation.bracket() == "(S (A a))"
    growing = cfg("S -> S S [2] | 'a' [1] | 'a' 'a' 'a' [3]")
    assert ag.beam_search(growing, "a a a").log_weight == pytest.approx(math.log(4))


def test_left_recursion_of_weight_one_gets_an_answer():
    grammar = cfg("S -> S 'a' | S | 'b'")
    assert ag.beam_search(grammar, "b a a")
    assert ag.beam_search(grammar, "b a b").pruned is False
    assert ag.beam_search(cfg("S -> S E | 'b' 'a'\nE -> | 'e'"), "b a e e")


@pytest.mark.parametrize(
    "text", ["S -> S E | 'a'\nE ->", "S -> S [2] | 'a' 'a' [1]", "S -> S E [1] | 'a' [1]\nE -> [2]"]
)
def test_endless_search_ends_in_a_message(text):
    with pytest.raises(ag.LimitError, match="left recursion"):
        ag.beam_search(cfg(text), "a a", max_analyses=2000)


def test_copies_of_the_empty_string_do_not_pile_up():
    grammar = ag.loads('S(x x) :- S(x) [0.99].\nS("") [0.5].\nS("a") [0.5].')
    assert ag.beam_search(grammar, "a a a a").log_weight == pytest.approx(math.log(0.99**2 / 2))
    result = ag.beam_search(grammar, "a a a")
    assert (bool(result), result.pruned) == (False, False)


def test_long_sentence_and_looping_automaton():
    class Run:
        def startstates(self):
            return [0]

        def startcategories(self):
            return [7]

        def tran_possible(self, state, symbol):
            return symbol == ag.Terminal(1)

        def tran(self, state, symbol):
            return 1

        def comp(self, state):
            return [ag.Completion(7)] * state

    with pytest.raises(ag.GrammarError, match=r"terminals\(\)"):
        ag.beam_search(Run(), [1])
    Run.terminals = lambda _: [1]
    assert ag.beam_search(Run(), [1] * 3).derivation.bracket() == "(7 1 1 1)"
    result = ag.beam_search(cfg("S -> 'a' S [0.5] | 'a' [0.5]"), ["a"] * 3000)
    assert result.log_weight == pytest.approx(3000 * math.log(0.5))


@pytest.mark.parametrize(
    "options", [{"min_prob": -1}, {"min_prob": math.nan}, {"width": 0}, {"max_analyses": 0.5}]
)
def test_bad_options(options):
    with pytest.raises(ag.Error, match="must be"):
        ag.beam_search(CROSSING, "a", **options)


def test_command(capsys):
    arguments = ["example:crossing", "a b c d", "a b b c d d", "--min-prob", "0.2"]
    assert run(["beam", *arguments, "--format", "json"]) == 1
    first, second = map(json.loads, capsys.readouterr().out.splitlines())
    assert (first["accepted"], first["log_weight"]) == (True, pytest.approx(math.log(0.25)))
    assert (second["accepted"], second["log_weight"], second["pruned"]) == (False, "-inf", True)
