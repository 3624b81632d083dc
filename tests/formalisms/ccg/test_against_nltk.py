"""The trees are those of NLTK's parser, which reads the same text."""

import random
import re
from itertools import product

import pytest
from brute_force import sentences

import abstractgrammar as ag

pytest.importorskip("nltk")
from nltk.ccg import api, chart, combinator, lexicon

HARMONIC = [
    chart.BinaryCombinatorRule(direction(combinator.UndirectedComposition(), condition))
    for direction, condition in [
        (combinator.ForwardCombinator, combinator.bothForward),
        (combinator.BackwardCombinator, combinator.bothBackward),
    ]
]
RULE_SETS = {
    "application": chart.ApplicationRuleSet,
    "application composition": chart.ApplicationRuleSet + HARMONIC,
    "application composition crossed": chart.ApplicationRuleSet + chart.CompositionRuleSet,
    "application composition crossed substitution": (
        chart.ApplicationRuleSet + chart.CompositionRuleSet + chart.SubstitutionRuleSet
    ),
}
ENGLISH = r"""
:- S, NP, N, VP
Det :: NP/N
Modal :: S\NP/VP
the => Det
we => NP
fish => N
plans => N
will => Modal
burn => VP/NP
sign => VP/NP
sleep => VP
reading => VP[ing]/NP
without => (VP\VP)/VP[ing]
that => (N\N)/(S/NP)
and => var\.,var/.,var
often => (S\_NP)/(S\_NP)
snore => S\,NP
"""
SENTENCES = {
    "we will burn the plans": True,
    "we will sign and burn the plans and fish": True,
    "we often snore and snore": True,
    "we snore and will sleep": False,
    "we will burn the plans that we will sign": True,
    "we will burn the plans that we will sign without reading": True,
    "we will sleep without burn the fish": False,
    "we will burn": False,
    "the plans that we will sign": False,
    "we and snore": False,
}


def plain(category):
    text = re.sub(r"_?var\d*", "var", str(category).replace("'", ""))
    return text[1:-1] if isinstance(category, api.FunctionalCategory) else text


def their_trees(text, rules, sentence):
    def shape(tree):
        token, rule = tree.label()
        below = () if rule == "Leaf" else tuple(map(shape, tree))
        return plain(token.categ()), below

    return {shape(t) for t in chart.CCGChartParser(lexicon.fromstring(text), rules).parse(sentence)}


def our_trees(parser, sentence):
    def shape(node, children):
        return plain(node.category), tuple(filter(None, children))

    return {d.fold(lambda _: None, shape) for d in parser.parse(sentence).derivations()}


def random_lexicon(seed, features):
    rng = random.Random(seed)

    def category(size):
        if not size:
            return rng.choice(["S", "S", "A", *features])
        slash = rng.choice("/\\") + rng.choice(["", "", "", "", ","])
        return f"({category(size - 1)}{slash}{category(rng.random() < 0.15)})"

    entries = {f"{rng.choice('ab')} => {category(size)}": None for size in (0, 0, 1, 1, 1, 2, 2)}
    return "\n".join([":- S, A", *entries])


@pytest.fixture
def slashes_must_agree(monkeypatch):
    """NLTK lets S/NP stand for S\\NP. That is mended here, to compare the rest."""
    unify = api.Direction.can_unify
    monkeypatch.setattr(
        api.Direction, "can_unify", lambda a, b: unify(a, b) if a.dir() == b.dir() else None
    )


@pytest.mark.parametrize("rules", RULE_SETS)
def test_english_without_type_raising(rules, engine):
    parser = ag.Parser(ag.loads(ENGLISH).using(rules=rules), engine)
    for words in map(str.split, SENTENCES):
        assert our_trees(parser, words) == their_trees(ENGLISH, RULE_SETS[rules], words)


def test_english_under_the_default_rules():
    theirs = chart.CCGChartParser(lexicon.fromstring(ENGLISH), chart.DefaultRuleSet)
    ours = ag.Parser(ag.loads(ENGLISH))
    for sentence, is_good in SENTENCES.items():
        assert bool(ours.parse(sentence)) == any(theirs.parse(sentence.split())) == is_good


@pytest.mark.usefixtures("slashes_must_agree")
@pytest.mark.parametrize("rules", RULE_SETS)
def test_random_lexicons(rules):
    trees = 0
    for seed in range(16):
        text = random_lexicon(seed, ["A[x]", "S[y]"])
        parser = ag.Parser(ag.loads(text).using(rules=rules))
        for sentence in sentences("ab", 4)[1:]:
            expected = their_trees(text, RULE_SETS[rules], sentence)
            assert our_trees(parser, sentence) == expected, (text, sentence)
            trees += len(expected)
    assert trees > 50


@pytest.mark.usefixtures("slashes_must_agree")
def test_type_raising_finds_all_of_nltks_trees():
    """NLTK raises only beside a functor of two arguments, so it finds fewer."""
    with_raising = 0
    for seed in range(12):
        text = random_lexicon(seed, [])
        parser = ag.Parser(ag.loads(text))
        without = ag.Parser(parser.grammar.using(rules=list(RULE_SETS)[-1]))
        for sentence in product("ab", repeat=3):
            expected = their_trees(text, chart.DefaultRuleSet, sentence)
            assert expected <= our_trees(parser, sentence), (text, sentence)
            with_raising += len(expected - our_trees(without, sentence))
    assert with_raising > 20


@pytest.mark.parametrize(
    ("entries", "sentence"),
    [
        ("a => S/(S/A)\nb => S\\A", "a b"),  # a slash's direction
        ("a => A\nb => S/.S\nc => S\\,A\nc => S\\.A\nd => S/,(S\\.A)", "d b c"),  # no crossing
        ("a => A\nb => (S\\A[sg])/A", "a b a"),  # a missing feature, supplied by type raising
    ],
)
def test_where_nltk_accepts_what_the_lexicon_forbids(entries, sentence):
    text = ":- S, A\n" + entries
    assert their_trees(text, chart.DefaultRuleSet, sentence.split())
    assert not ag.parse(ag.loads(text), sentence)
