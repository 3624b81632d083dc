"""The dense path, against the reference engine and closed forms."""

import math
import random
import subprocess
import sys
from fractions import Fraction
from itertools import product

import attrs
import numpy as np
import pytest

import abstractgrammar as ag
from abstractgrammar.engine.dense import finding
from abstractgrammar.engine.dense.chart import DenseChart
from abstractgrammar.engine.dense.passes import Passes
from abstractgrammar.engine.neighbours import table_neighbours
from abstractgrammar.engine.tabling import Tabling
from abstractgrammar.forest.packed import chart_of
from formalisms.cfg import CFG, DenseCFG

pytestmark = pytest.mark.usefixtures("compiled")
A, B = ag.Terminal("a"), ag.Terminal("b")
WEIGHTS = {
    "plain": [1.0],
    "tiny": [1e-200],
    "mixed": [1.0, 1e-200],
    "wild": [1.0, 1e-60, 1e-200, 1e-300, 1e200, 0.0],
}


@pytest.fixture
def small_is_dense(monkeypatch):
    """Lets the dense path take grammars that are small enough for the reference engine."""
    monkeypatch.setattr(finding, "FEWEST_RULES", 1)
    monkeypatch.setattr(finding, "LEAST_SHARE", 0)


class Unlisted:
    """A grammar with the five methods and a vocabulary, which only its program shows as dense."""

    def __init__(self, grammar):
        for name in "startstates", "startcategories", "tran_possible", "tran", "comp", "terminals":
            setattr(self, name, getattr(grammar, name))


def random_grammar(seed, weights="plain", share=None):
    """Some rules are missing, useless or there twice, and unary ones form chains."""
    rng = random.Random(seed)
    phrasal, tags = ["S", "X", "Y"][: rng.randint(2, 3)], ["P", "Q"][: rng.randint(1, 2)]
    children = phrasal + tags + rng.choice([[], [], [A], ["Undefined"]])
    shapes = [(parent, pair) for parent in phrasal for pair in product(children, repeat=2)]
    share = share or rng.choice([0.15, 0.5, 1])
    shapes = [("S", ("P", "P")), *(shape for shape in shapes if rng.random() < share)]
    chain = ["Top", *rng.sample(phrasal + tags, len(phrasal + tags))]
    shapes += [(a, [b]) for n, a in enumerate(chain) for b in chain[n + 1 :] if rng.random() < 0.3]
    shapes += [(tag, [word]) for tag in tags + rng.choice([[], phrasal]) for word in (A, B)]
    shapes += [("Top", ["S"]), ("Unreached", ["S", "P"]), *rng.sample(shapes, 2)]
    rng.shuffle(shapes)
    rules = [
        ag.Rule(*shape, rng.uniform(0.1, 1) * rng.choice(WEIGHTS[weights])) for shape in shapes
    ]
    return ag.RuleGrammar(rules, rng.choice([["Top"], ["S"], ["Top", "X", "P"]]))


def is_dense(forest):
    return isinstance(chart_of(forest), DenseChart)


def assert_same_sums(forest, expected):
    assert bool(forest) == bool(expected)
    assert forest.log_inside() == pytest.approx(expected.log_inside(), rel=1e-12)
    if not forest or forest.log_inside() > -math.inf:
        marginals = forest.rule_marginals()
        np.testing.assert_allclose(marginals, expected.rule_marginals(), rtol=1e-9, atol=1e-205)


@pytest.mark.usefixtures("small_is_dense")
@pytest.mark.parametrize("weights", WEIGHTS)
@pytest.mark.parametrize("seed", range(12))
def test_sums_are_those_of_the_reference_engine(seed, weights):
    grammar = random_grammar(seed, weights)
    parser, reference = ag.Parser(grammar), ag.Parser(grammar, "python")
    for sentence in "a", "b a", "a c", "a a b", "b a b a a":
        forest = parser.parse(sentence)
        assert is_dense(forest)
        assert_same_sums(forest, reference.parse(sentence))


@pytest.mark.usefixtures("small_is_dense")
@pytest.mark.parametrize("seed", range(6))
def test_a_program_shows_that_its_grammar_is_dense(seed):
    grammar = Unlisted(random_grammar(seed, "mixed", share=1))
    forest = ag.parse(grammar, "a b a a")
    assert is_dense(forest)
    assert_same_sums(forest, ag.parse(grammar, "a b a a", "python"))


@pytest.mark.usefixtures("small_is_dense")
def test_several_pairs_of_children_may_share_a_state():
    class Counting(Unlisted):
        def __init__(self):
            self.startstates, self.startcategories = lambda: [0], lambda: [0]
            self.terminals = lambda: ["a"]
            self.tran_possible = lambda state, child: state == 0 or (state == 1 and child != A)
            self.tran = lambda state, child: "word" if child == A else state + 1
            self.comp = lambda state: [
                ag.Completion(n % 2, (state, n), 1 / (n + 2))
                for n in range(9)
                if state not in (0, 1)
            ]

    forest = ag.parse(Counting(), "a a a a")
    assert is_dense(forest)
    expected = ag.parse(Counting(), "a a a a", "python")
    assert_same_sums(forest, expected)
    np.testing.assert_allclose(*(chart_of(f).finish_marginals() for f in (forest, expected)))


class Fewest:
    """The fewest rules in a derivation."""

    zero, one = math.inf, 0
    plus, times, lift = (
        staticmethod(min),
        staticmethod(lambda a, b: a + b),
        staticmethod(lambda _: 1),
    )


@pytest.mark.usefixtures("small_is_dense")
@pytest.mark.parametrize("seed", range(4))
def test_all_other_questions_are_answered_too(seed):
    grammar = random_grammar(seed, share=0.6)
    parser, reference = ag.Parser(grammar), ag.Parser(grammar, "python")
    lattice = ag.Automaton([(0, "a", 1, 0.5), (0, "b", 1), (1, "a", 2)], {2: 0.25})
    for given in "a b a", "a c", "", lattice:
        forest, expected = parser.parse(given), reference.parse(given)
        assert_same_sums(forest, expected)
        assert forest.count() == expected.count()
        assert forest.value(Fewest()) == expected.value(Fewest())
        assert forest.kbest(5) == expected.kbest(5)
        assert forest.sample(3, seed=1) == expected.sample(3, seed=1)
        assert parser.best(given).derivation == expected.best()
        assert forest.expected_counts() == pytest.approx(expected.expected_counts())
        for row, expected_row in zip(forest.posteriors(), expected.posteriors(), strict=True):
            assert row.pop("ranges") == expected_row.pop("ranges")
            assert row == pytest.approx(expected_row)
        if expected:
            assert forest.entropy() == pytest.approx(expected.entropy())


@pytest.mark.usefixtures("small_is_dense")
@pytest.mark.parametrize(
    "odd",
    [
        ag.Rule("S", [], 0.01),
        ag.Rule("S", ["S"], 0.1),
        ag.Rule("S", ["P", "P", "P"]),
        ag.Rule("S", ["P", "S"], 1.0, ag.TupleOperation([[(1, 0), (0, 0)]])),
    ],
)
def test_rules_that_no_matrix_holds_are_left_to_the_kernels(odd):
    rules = [attrs.evolve(r, weight=r.weight / 20) for r in random_grammar(1, share=1).rules]
    grammar = ag.RuleGrammar([*rules, odd], ["S"])
    forest = ag.parse(grammar, "a b a")
    assert not is_dense(forest)
    assert_same_sums(forest, ag.parse(grammar, "a b a", "python"))


@pytest.mark.usefixtures("small_is_dense")
@pytest.mark.parametrize("weight", [0, Fraction(1, 10**400)])
def test_a_weight_that_fits_no_float_still_accepts(weight):
    grammar = CFG([("S", ["S", "S"], weight), ("S", [A], 1)])
    forest = ag.parse(grammar, "a a a")
    assert is_dense(forest) and forest
    assert forest.log_inside() == pytest.approx(
        -800 * math.log(10) + math.log(2) if weight else -math.inf
    )


def log_catalan(length):
    return math.log(math.comb(2 * length - 2, length - 1) // length)


def uniform(weight=1.0, phrasal=8, tags=8):
    size = phrasal + tags
    return np.ones(phrasal), np.full((phrasal, size, size), weight), np.full((tags, 1), weight)


@pytest.mark.parametrize("weight", [1e-3, 1e-200, 1e200])
def test_200_words_neither_underflow_nor_overflow(weight):
    forest = ag.parse(DenseCFG(*uniform(weight)), [0] * 200)
    assert is_dense(forest)
    # Each of the 399 nodes has one of 8 categories, and one rule.
    expected = log_catalan(200) + 399 * math.log(8 * weight)
    assert forest.log_inside() == pytest.approx(expected, rel=1e-12)
    roots, binary, lexical = np.split(forest.rule_marginals(), [8, -8])
    assert [roots.sum(), binary.sum(), lexical.sum()] == pytest.approx([1, 199, 200], rel=1e-8)


def test_a_faint_category_survives_beside_strong_ones():
    roots, binary, lexical = uniform(phrasal=9)
    roots[1:], binary[0] = 0, 0
    binary[0, :10:9, :10:9] = 1e-200  # N0 has only itself and T0 as children
    forest = ag.parse(DenseCFG(roots, binary, lexical), [0] * 30)
    assert is_dense(forest)
    assert forest.log_inside() == pytest.approx(log_catalan(30) + 29 * math.log(1e-200), rel=1e-12)
    assert forest.rule_marginals()[1:5].sum() == pytest.approx(29)


@pytest.mark.parametrize("kind", [lambda g: g, lambda g: CFG(g.rules), ag.list_rules])
def test_sums_need_no_tables(kind, monkeypatch):
    grammar = kind(DenseCFG(*uniform()))
    monkeypatch.delattr(Tabling, "_empty")
    parser = ag.Parser(grammar)
    assert parser.parse([0] * 5).rule_marginals().sum() == pytest.approx(10)
    assert not parser.parse([0, 1]) and parser.parse([0, 1]).count() == 0


def test_the_search_of_neighbours_gives_way_in_a_dense_grammar(monkeypatch):
    grammar, finished = Unlisted(DenseCFG(*uniform())), []
    grammar.only_concatenates = lambda: True

    def search(tables, automaton):
        yield from table_neighbours(tables, automaton)
        finished.append(len(automaton.arcs))

    monkeypatch.setattr("abstractgrammar.engine.tabling.table_neighbours", search)
    forest = ag.parse(grammar, [0] * 40)
    assert is_dense(forest) and not finished
    assert forest.log_inside() == pytest.approx(log_catalan(40) + 79 * math.log(8))


def test_a_subclass_that_changes_one_listed_rule_is_obeyed():
    class Changed(CFG):
        def comp(self, state):
            return [] if state == ("T3", "T4") else super().comp(state)

    rules = DenseCFG(*uniform()).rules
    assert math.exp(ag.parse(Changed(rules), [0, 0]).log_inside()) == pytest.approx(8 * 63)
    assert is_dense(ag.parse(CFG(rules), [0, 0]))


def test_a_subclass_that_changes_the_weights_is_obeyed():
    class Halved(DenseCFG):
        def comp(self, state):
            return [attrs.evolve(made, weight=made.weight / 2) for made in super().comp(state)]

    expected = log_catalan(3) + 5 * math.log(8) - 6 * math.log(2)
    assert ag.parse(Halved(*uniform()), [0] * 3).log_inside() == pytest.approx(expected)


@pytest.mark.usefixtures("small_is_dense")
def test_training_gives_the_weights_of_the_reference_engine(monkeypatch):
    grammar, corpus, passes = random_grammar(2, share=1), ["a b a", "b b", "a a b a"], []
    marginals = Passes.marginals
    monkeypatch.setattr(Passes, "marginals", lambda self: passes.append(self) or marginals(self))
    found, expected = (
        ag.train(ag.Parser(grammar, engine), corpus, rounds=3) for engine in ("auto", "python")
    )
    assert len(passes) >= 9
    weights = [[r.weight for r in ag.list_rules(each.grammar).rules] for each in (found, expected)]
    np.testing.assert_allclose(*weights, rtol=1e-9)


def test_limits_hold():
    grammar = DenseCFG(*uniform())
    with pytest.raises(ag.LimitError, match="chart items"):
        ag.Parser(grammar, limits=ag.Limits(chart_items=100)).parse([0] * 10)
    with pytest.raises(ag.LimitError, match="words in the sentence"):
        ag.Parser(grammar, limits=ag.Limits(sentence_length=5)).parse([0] * 10)
    with pytest.raises(ag.LimitError, match="not finished"), ag.time_limit(0):
        ag.parse(grammar, [0] * 10)


@pytest.mark.parametrize(
    "binary",
    [
        "[(n, [n + 1, n + 2]) for n in range(2500)]",
        # Few symbols, and several rules for each pair of children, yet 1 in 25 of all possible.
        "[(n, [x, y]) for x in range(50) for y in range(50) for n in (x * y % 50, x)]",
    ],
)
def test_a_large_sparse_grammar_parses_without_numpy(binary):
    code = f"""
import sys, abstractgrammar as ag
from formalisms.cfg import CFG
rules = [(*rule, 0.5) for rule in {binary}] + [(n, [ag.Terminal("a")]) for n in range(1, 50)]
assert ag.Parser(CFG(rules, 0)).parse("a a") and "numpy" not in sys.modules
"""
    subprocess.run([sys.executable, "-c", code], check=True)
