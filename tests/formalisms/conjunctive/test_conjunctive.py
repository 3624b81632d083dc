"""Conjunctive grammars, against their definition."""

import math
import random
from functools import cache

import pytest
from brute_force import sentences

import abstractgrammar as ag
from abstractgrammar.prepared.grammar import prepared
from formalisms.conjunctive import ConjunctiveGrammar

ABC = ag.load("example:conjunction")
WORDS = list(map(ag.Terminal, "ab"))


def random_rules(seed):
    """A category of its own rank or above comes after a word, so that there is no cycle."""
    rng = random.Random(seed)

    def conjunct(head):
        if lower := rng.choices("SXY"["SXY".index(head) + 1 :] or WORDS, k=rng.randrange(3)):
            return lower
        return [rng.choice(WORDS), *rng.choices("SXY", k=rng.randrange(2))]

    rules = [(x, [conjunct(x) for _ in range(rng.randint(1, 3))], 0.3) for x in "SSSXXY"]
    return rules + [("Y", [[word, "Y"]], 0.25) for word in WORDS] + [("Y", [[]], 0.5)]


def by_definition(rules):
    @cache
    def inside(symbols, words):
        if not symbols:
            return float(not words)
        first, rest = symbols[0], symbols[1:]
        if isinstance(first, ag.Terminal):
            return inside(rest, words[1:]) if words[:1] == (first.word,) else 0.0
        if rest:
            splits = range(len(words) + 1)
            return sum(inside((first,), words[:k]) * inside(rest, words[k:]) for k in splits)
        own = [(conjuncts, weight) for head, conjuncts, weight in rules if head == first]
        return sum(w * math.prod(inside(tuple(c), words) for c in each) for each, w in own)

    return lambda words: inside(("S",), words)


@pytest.mark.parametrize("seed", range(4))
def test_against_the_definition(seed):
    rules = random_rules(seed)
    parser, weight = ag.Parser(ConjunctiveGrammar(rules)), by_definition(rules)
    for words in sentences("ab", 3):
        forest = parser.parse(words)
        assert math.exp(forest.log_inside()) == pytest.approx(weight(words))
        stored = prepared(parser).chart(ag.Automaton.sentence(words), prune=False)
        assert forest.count() == stored.value(ag.COUNTING)
        assert all(each.words() == words for each in forest.kbest(3))
    assert set(ag.generate(parser, max_length=3)) == set(filter(weight, sentences("ab", 3)))


def test_three_equal_runs():
    forest = ag.parse(ABC, [word for word in "abc" for _ in range(40)])
    assert forest.count() == 1 and len(forest.best().tree().leaves()) == 240
    assert not ag.parse(ABC, "a a b b c")
    assert list(map("".join, ag.generate(ABC, max_length=8))) == ["", "abc", "aabbcc"]
    loose = ag.loads("S -> A B\nA -> 'a' A 'b' | ε\nB -> 'c' B | ε")
    assert ag.compare(ABC, loose, max_length=4).counterexample == ("c",)


def test_conjuncts_share_their_words_also_below_the_root():
    best = ag.parse(
        ag.loads("T -> S 'x'\nS -> A 'b' & 'a' B\nA -> 'a'\nB -> 'b'", "conj"), "a b x"
    ).best()
    assert [leaf.positions for leaf in best.tree().leaves()] == [(0,), (1,), (0,), (1,), (2,)]
    assert best.children[0].bracket() == "(S (A_'b' (A 0=a) 1=b) ('a'_B 0=a (B 1=b)))"


def test_the_total_is_unknown_and_a_sample_needs_a_length():
    report = ag.check(ABC)
    assert (report.verdict, report.total_weight, report.entropy) == ("unknown", None, None)
    with pytest.raises(ag.GrammarError, match="bound the length"):
        ag.sample(ABC, 1)
    assert set(ag.sample(ABC, 30, seed=0, max_length=3)) == {(), tuple("abc")}


@pytest.mark.filterwarnings("ignore::abstractgrammar.GrammarWarning")
def test_other_features(tmp_path):
    trained = ag.train(ABC, ["a b c", "a a b b c c"], rounds=2)
    trained.save(path := tmp_path / "trained.conj")
    # Each of four lists goes on 3 times in 5.
    expected = pytest.approx(4 * math.log(0.6 * 0.4))
    for grammar in trained.grammar, ag.load(path), ag.list_rules(trained.grammar):
        assert ag.parse(grammar, "a b c").log_inside() == expected
    forest = ag.parse(ABC, "a b c")
    assert forest.span_marginals("AB")[0, 2] == pytest.approx(1)
    assert ag.parse(ABC, "a b c", span_scores={"S": [[1.0] * 4] * 4}).log_inside() == 1
    assert not ag.parse(ABC, ag.Automaton.bracketed("(a b) c"))
    assert ag.parse(ag.intersect(ABC, ag.Automaton.pattern("_ _ _", ABC)), "a b c").count() == 1


def test_an_ampersand_that_may_be_a_word_is_no_conjunction():
    assert ag.parse(ag.loads("S -> 'a' & A\nA -> 'a'"), "a")
    for text in "S -> a & a", "S -> 'a' '&' 'a' # a & b", "S -> 'a' & 'a'\n& -> '&'":
        assert ag.parse(ag.loads(text), "a & a")


def test_bare_words_and_tight_signs():
    assert list(ag.generate(ag.loads("S -> A&B | c\nA -> a | b\nB -> a", "conj"))) == [
        ("a",),
        ("c",),
    ]


@pytest.mark.parametrize(
    ("text", "cause"),
    [("S -> 'a' &", "each side"), ("S -> & 'a'", "each side"), ("S -> 'a' & ~S", "negated")],
)
def test_mistakes(text, cause):
    with pytest.raises(ag.ReadError, match=cause):
        ag.loads(text, "conj")


def test_a_file_has_a_version():
    written = ag.dumps(ag.loads("S -> 'a' & A\nA -> 'a'", "conj"), "conj")
    assert written.startswith("%version 1\n") and ag.parse(ag.loads(written), "a").count() == 1
    with pytest.raises(ag.ReadError, match="version 2"):
        ag.loads(written.replace("%version 1", "%version 2"))
