import math
import warnings
from collections import Counter
from itertools import islice

import brute_force
import pytest
from random_grammars import WORDS, FiveMethods, WithVocabulary, cfg_rules, mcfg_rules

import abstractgrammar as ag

a, b = map(ag.Terminal, "ab")
KINDS = {
    "cfg": cfg_rules,
    "mcfg": mcfg_rules,
    "copying": lambda seed: mcfg_rules(seed, copy=True),
    "erasing": lambda seed: mcfg_rules(seed, copy=True, erase=True),
}


def cfg(text):
    return ag.loads(text, "nltk")


def texts(sentences):
    return [" ".join(sentence) for sentence in sentences]


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("seed", range(25))
def test_generates_what_brute_force_derives(kind, seed):
    rules, longest = KINDS[kind](seed), 3 if kind == "erasing" else 5
    oracle = brute_force.of_rules(rules, ["S"], longest)
    expected = [s for s in brute_force.sentences(WORDS, longest) if ("S", (s,)) in oracle.ways]
    assert list(ag.generate(ag.RuleGrammar(rules, ["S"]), max_length=longest)) == expected


@pytest.mark.parametrize(
    "name", ["cooks", "questions", "thinks", "relatives", "crossing", "harmony", "arithmetic"]
)
def test_every_formalism_generates_and_samples_what_it_parses(name):
    grammar = ag.load(f"example:{name}")
    found = list(islice(ag.generate(grammar), 30))
    assert found and len(set(found)) == len(found)
    assert list(map(len, found)) == sorted(map(len, found))
    with warnings.catch_warnings(action="ignore"):
        drawn = ag.sample(grammar, 5, seed=0, max_length=8)
    assert all(map(ag.Parser(grammar).parse, found + drawn))


def test_a_finite_language_ends_despite_cycles():
    assert texts(ag.generate(cfg("S -> S | S E | 'a' | 'a' 'b'\nE -> E E |"))) == ["a", "a b"]
    assert list(ag.generate(ag.RuleGrammar([ag.Rule("S", ["S"])], ["S"]))) == []
    shift = ag.TupleOperation([[(0, 0), (0, 1), (0, 1)], []])
    rules = [
        ag.Rule("A", ["A"], 1, shift),
        ag.Rule("A", [a], 1, ag.TupleOperation([[], [(0, 0)]])),
    ]
    assert texts(ag.generate(ag.RuleGrammar(rules, ["A"]))) == ["a", "a a"]


def test_growth_that_is_erased_does_not_make_a_language_infinite():
    first = ag.TupleOperation([[(0, 0)]])
    rules = [ag.Rule("S", [a, "X"], 1, first), ag.Rule("X", [b, "X"]), ag.Rule("X", [])]
    assert texts(ag.generate(ag.RuleGrammar(rules, ["S"]))) == ["a"]


def test_copies_of_a_word_agree():
    twice = ag.TupleOperation([[(0, 0), (0, 0)]])
    rules = [ag.Rule("S", ["X"], 1, twice), ag.Rule("X", [a]), ag.Rule("X", [b])]
    assert texts(ag.generate(ag.RuleGrammar(rules, ["S"]))) == ["a a", "b b"]


def test_long_gaps_between_lengths_end_at_the_limit():
    sentences = ag.generate(ag.load("example:doubling"), limits=ag.Limits(sentence_length=5000))
    assert [len(each) for each in islice(sentences, 13)] == [2**n for n in range(13)]
    with pytest.raises(ag.LimitError, match=r"up to length 4096.*max-sentence-length"):
        next(sentences)


def test_the_first_sentences_do_not_wait_for_their_whole_length():
    grammar = cfg("S -> " + "X " * 40 + "\nX -> 'a' | Y | Z\nY -> 'b' | 'c'\nZ -> 'c' | 'd'")
    found = list(islice(ag.generate(grammar, limits=ag.Limits(chart_items=2_000_000)), 600))
    assert len(set(found)) == 600


def test_widening_loses_and_repeats_nothing():
    grammar = cfg("S -> 'a' S | S 'b' | 'b' S | 'a' | 'b'")
    found = list(ag.generate(grammar, max_length=12))
    assert len(found) == len(set(found)) == 2**13 - 2


def test_deep_derivations_and_words_that_are_not_text():
    rules = [ag.Rule(n, [n + 1]) for n in range(2000)]
    rules.append(ag.Rule(2000, [ag.Terminal(1), ag.Terminal(("{", 0))]))
    grammar = ag.RuleGrammar(rules, [0])
    assert list(ag.generate(grammar)) == ag.sample(grammar, 1) == [(1, ("{", 0))]


def test_more_word_classes_than_ascii_has_letters():
    rules = [ag.Rule("S", [ag.Terminal(n), ag.Terminal(n)]) for n in range(300)]
    assert sorted(ag.generate(ag.RuleGrammar(rules, ["S"]))) == [(n, n) for n in range(300)]


def test_a_plugin_needs_its_vocabulary():
    grammar = cfg("S -> 'a' S |")
    assert texts(ag.generate(WithVocabulary(grammar), max_length=2)) == ["", "a", "a a"]
    with pytest.raises(ag.GrammarError, match=r"terminals\(\)"):
        ag.generate(FiveMethods(grammar))


class Reverse:
    dimension = 1

    def on_values(self, children):
        return (children[0][0][::-1],)

    def on_ranges(self, children, automaton):
        return ag.CONCATENATE.on_ranges([children[0][::-1]], automaton)


class Pair:
    dimension = 1

    def on_values(self, children):
        return (children[0][0] + children[1][0],)

    def on_ranges(self, children, automaton):
        return [children[0] + children[1]]


@pytest.mark.filterwarnings("ignore:it is assumed of")
def test_another_algebra_is_sampled_and_enumerated():
    rules = [
        ag.Rule("S", ["R", a]),
        ag.Rule("R", ["X"], 1, Reverse()),
        ag.Rule("X", [a, b], 1, Pair()),
    ]
    grammar = ag.RuleGrammar(rules, ["S"])
    assert texts(ag.sample(grammar, 1)) == ["b a a"]
    assert texts(ag.generate(grammar)) == ["b a a"]
    with pytest.raises(ag.Error, match="no sentence of positive weight has up to 2 words"):
        ag.sample(grammar, 1, max_length=2)


def test_bad_arguments_are_refused_at_the_call():
    grammar = cfg("S -> 'a'")
    for call in (
        lambda: ag.generate(grammar, max_length=-1),
        lambda: ag.generate("example:cooks"),
        lambda: ag.sample(grammar, 1.5),
        lambda: ag.sample(grammar, 1, seed="x"),
        lambda: ag.generate(
            ag.RuleGrammar([ag.Rule("S", [a], 1, ag.TupleOperation([[(0, 1)]]))], ["S"])
        ),
    ):
        with pytest.raises(ag.Error):
            call()


def assert_drawn_from(sentences, probabilities):
    seen, n = Counter(sentences), len(sentences)
    for sentence, p in probabilities.items():
        assert abs(seen[sentence] - n * p) <= 4.5 * math.sqrt(n * p * (1 - p)) + 1 * (p > 0)


@pytest.mark.filterwarnings("ignore::abstractgrammar.GrammarWarning")
@pytest.mark.parametrize("misses", [0, 1000], ids=["by length", "by rejection"])
@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("seed", range(2, 6))
def test_samples_follow_the_weights(kind, seed, misses, monkeypatch):
    monkeypatch.setattr("abstractgrammar.generation.sampling._MOST_MISSES", misses)
    rules = KINDS[kind](seed)
    oracle = brute_force.of_rules(rules, ["S"], 4)
    weights = {s: oracle.inside(s) for s in brute_force.sentences(WORDS, 4)}
    total = sum(weights.values())
    grammar = ag.RuleGrammar(rules, ["S"])
    if not total:
        with pytest.raises(ag.Error, match="no sentence"):
            ag.sample(grammar, 1, max_length=4)
        return
    drawn = ag.sample(grammar, 1000, seed=seed, max_length=4)
    assert set(drawn) <= set(weights)
    assert_drawn_from(drawn, {s: weight / total for s, weight in weights.items()})


def test_a_seed_repeats_and_a_proper_grammar_draws_no_warning():
    grammar = cfg("S -> 'a' S [0.25] | 'b' [0.75]")
    with warnings.catch_warnings(action="error"):
        drawn = ag.sample(grammar, 2000, seed=1)
    assert drawn[:50] == ag.sample(grammar, 50, seed=1) != ag.sample(grammar, 50, seed=2)
    assert_drawn_from(drawn, {("b",): 0.75, ("a", "b"): 0.1875})


@pytest.mark.parametrize(
    ("text", "warning", "chance"),
    [
        ("S -> 'a' [0.1] | 'b' [0.3]", "deficient", 0.25),
        ("S -> S S [0.75] | 'a' [0.25]", "inconsistent", 0.75),
        ("S -> 'a' | X\nX -> 'b' | 'c'", "each derivation", 1 / 3),
        ("S -> 'a' | 'b' S", "each rule", 0.5),
        ("S -> 'a' | S S", "expected length", 0.45 * 0.9 / (1 - math.sqrt(0.19))),
    ],
)
def test_weights_that_are_not_probabilities(text, warning, chance):
    with warnings.catch_warnings(action="ignore"):
        grammar = cfg(text)
    with pytest.warns(ag.GrammarWarning, match=warning):
        assert_drawn_from(ag.sample(grammar, 1000, seed=0), {("a",): chance})


@pytest.mark.filterwarnings("ignore::abstractgrammar.GrammarWarning")
def test_sampling_ends_in_a_message_where_it_cannot_go_on():
    def grammar(*rules):
        return ag.RuleGrammar([ag.Rule("S", *rule) for rule in rules], ["S"])

    divergent = grammar(([a, "S"], 2), ([], 1))
    with pytest.raises(ag.GrammarError, match=r"divergent.*max_length"):
        ag.sample(divergent, 1)
    assert_drawn_from(ag.sample(divergent, 700, seed=0, max_length=2), {(): 1 / 7, ("a",): 2 / 7})
    with pytest.raises(ag.GrammarError, match="infinite weight"):
        ag.sample(grammar((["S"], 2), ([a], 1)), 1, max_length=3)
    with pytest.raises(ag.GrammarError, match="no sentence"):
        ag.sample(grammar(([a], 0)), 1)
    with pytest.raises(ag.Error, match="up to 1 words"):
        ag.sample(grammar(([a, a], 1)), 1, max_length=1)
    critical = grammar((["S", "S"], 0.5), ([a], 0.5))
    with pytest.raises(ag.LimitError, match="words in a sample"):
        ag.sample(critical, 1000, seed=0, limits=ag.Limits(sentence_length=100))
    with pytest.raises(ag.LimitError, match="derivation"):
        ag.sample(
            grammar((["S"], 0.99999), ([a], 0.00001)), 5, seed=0, limits=ag.Limits(chart_items=99)
        )
    doubling = grammar((["S"], 0.999, ag.TupleOperation([[(0, 0), (0, 0)]])), ([a], 0.001))
    with pytest.raises(ag.LimitError, match="words in a sample"):
        ag.sample(doubling, 5, seed=0)


def test_short_sentences_are_drawn_however_rare():
    rules = [ag.Rule("S", [a], 1e-30), ag.Rule("S", [b, b], 1)]
    assert ag.sample(ag.RuleGrammar(rules, ["S"]), 2, max_length=1) == [("a",)] * 2
