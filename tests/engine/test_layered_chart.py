"""The tuple kernel gives the same answers whether it stores inferences or finds them again."""

import math

import ambiguous
import numpy as np
import pytest
import random_grammars

import abstractgrammar as ag
from abstractgrammar.forest.packed import chart_of

ENGINE = "abstractgrammar.engine.kernels.engine"
LATTICE = ag.Automaton(
    [(0, "a", 1, 0.5), (0, "b", 1, 0.25), (0, "a", 2, 2.0), (1, "b", 2, 1), (2, "a", 5, 0.5)],
    {0: 0.125, 2: 0.5, 5: 1},
)
PAIRS = 'S(x y) :- P(x, y) [1].\nP(x u, v y) :- P(x, y), P(u, v) [{0}].\nP("a", "b") [{0}].\n'


@pytest.fixture
def parse_both(compiled, monkeypatch):
    """Gives a layered forest and a stored one, however few the inferences are."""
    monkeypatch.setattr(f"{ENGINE}.CompiledProgram._spans", lambda self, prune: None)

    def parse(grammar, sentence, **options):
        forests = []
        for spare in (-math.inf, math.inf):
            monkeypatch.setattr(f"{ENGINE}._STORED_ANYWAY", int(np.clip(spare, -1e9, 1e9)))
            forests.append(ag.Parser(grammar, compiled).parse(sentence, **options))
        assert not is_layered(forests[1])
        return forests

    return parse


def is_layered(forest):
    return type(chart_of(forest)._graph).__name__ == "LayeredChart"


def hypergraph(forest):
    chart = chart_of(forest)
    return {
        chart.item(node): sorted(
            (move, finish, repr([*map(chart.item, tails)]))
            for move, finish, tails in chart.ways(node)
        )
        for node in chart.nodes()
    }


def assert_same_answers(layered, stored):
    assert (layered.count(), layered.log_viterbi()) == (stored.count(), stored.log_viterbi())
    assert layered.log_inside() == pytest.approx(stored.log_inside(), rel=1e-9)
    if math.isfinite(stored.log_inside()):
        assert layered.kbest(5) == stored.kbest(5)
        assert layered.sample(3, seed=1) == stored.sample(3, seed=1)
        assert layered.rule_marginals() == pytest.approx(stored.rule_marginals(), rel=1e-7)


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize("make", [random_grammars.cfg_rules, random_grammars.mcfg_rules])
def test_random_grammars(parse_both, make, seed):
    grammar = ag.RuleGrammar(make(seed), ["S"])
    for sentence in "", "a b", "b a a b a", LATTICE:
        if sentence is LATTICE and chart_of(ag.parse(grammar, "a b")).program.copies:
            continue
        layered, stored = parse_both(grammar, sentence)
        assert is_layered(layered) or chart_of(layered).program.copies
        assert hypergraph(layered) == hypergraph(stored)
        assert_same_answers(layered, stored)


@pytest.mark.parametrize(
    ("text", "notation", "sentence"),
    [
        (ambiguous.inversion_transduction(), "clauses", "a b c d a b c | w x y z z y x"),
        # Too long for the inferences to be kept, so each pass finds them again.
        (ambiguous.inversion_transduction(), "clauses", "a b " * 7 + "| " + "w x " * 7),
        (ambiguous.TAG, "tag", "a " * 8),
        (ambiguous.MINIMALIST, "mg", "a " * 7),
        # Cycles: of two categories, and of one by way of an empty premise.
        (
            PAIRS.format(0.25) + "P(x, y) :- Q(y, x) [0.5].\nQ(x, y) :- P(y, x) [0.5].",
            "clauses",
            "a a a b b b",
        ),
        (PAIRS.format(0.25) + "P(, ) [0.125].", "clauses", "a a a b b b"),
        # In a longer input, the first pass sums the cycles too.
        (PAIRS.format(0.25) + "P(x, y) :- P(x, y) [0.5].", "clauses", "a " * 11 + "b " * 11),
        # Keys of more than 32 bits, positions past 64, and a count past 2^53.
        (PAIRS.format(0.25), "clauses", "a " * 34 + "b " * 34),
    ],
    ids=[
        "inversion",
        "large",
        "tag",
        "minimalist",
        "unary cycle",
        "empty cycle",
        "long cycle",
        "long",
    ],
)
def test_ambiguous_grammars(parse_both, text, notation, sentence):
    layered, stored = parse_both(ag.loads(text, notation), sentence)
    assert is_layered(layered) and layered
    assert_same_answers(layered, stored)


def test_span_scores(parse_both):
    scores = np.random.default_rng(0).normal(size=(11, 11))
    scores[1, 3] = -math.inf
    grammar, sentence = ag.loads(PAIRS.format(0.25)), "a " * 5 + "b " * 5
    layered, stored = parse_both(grammar, sentence, span_scores={"P": scores})
    assert is_layered(layered) and 0 < layered.count() < 14
    assert_same_answers(layered, stored)
    assert layered.span_marginals("P") == pytest.approx(stored.span_marginals("P"))


@pytest.mark.parametrize("weight", [1e-40, 1e40])
def test_weights_that_no_double_holds(parse_both, weight):
    layered, _ = parse_both(ag.loads(PAIRS.format(weight)), "a " * 8 + "b " * 8)
    assert layered.log_inside() == pytest.approx(15 * math.log(weight) + math.log(429), rel=1e-12)


def test_the_limit_counts_items_and_not_inferences(compiled):
    """With 12 + 12 words there are about 6,300 items and 400,000 inferences."""
    grammar, sentence = ag.loads(ambiguous.inversion_transduction()), "a " * 12 + "| " + "w " * 12
    forest = ag.Parser(grammar, compiled, limits=ag.Limits(chart_items=7000)).parse(sentence)
    assert forest.best().words() == tuple(sentence.split())
    assert forest.rule_marginals()[0] == pytest.approx(1)
    with pytest.raises(ag.LimitError, match="--max-chart-items"):
        ag.Parser(grammar, compiled, limits=ag.Limits(chart_items=6000)).parse(sentence)


@pytest.mark.parametrize(
    ("name", "sentence", "storing"),
    [
        ("crossing", "a b c d", "it stores inferences only while they are few"),
        ("crossing", "a " * 1000, "over 1,000 positions"),
        ("crossing", ag.Automaton([(0, "a", 0, 0.5)], {0: 1}), "the input has a loop"),
        ("doubling", "a a", "some rule copies"),
    ],
    ids=["few", "long", "loop", "copy"],
)
def test_the_plan_tells_whether_inferences_are_stored(compiled, name, sentence, storing):
    assert ag.Parser(ag.load(f"example:{name}"), compiled).plan(sentence).endswith(storing)


def test_a_layered_chart_refuses_what_is_not_its_own(parse_both):
    from abstractgrammar.engine.kernels import native

    chart = chart_of(parse_both(ag.loads(PAIRS.format(1)), "a b")[0])
    graph = chart._graph
    for ask in graph.ways, graph.log_inside, graph.log_viterbi, graph.count, graph.item:
        with pytest.raises(ValueError, match="no node"):
            ask(len(graph))
    assert [graph.find(0, (span,)) for span in [(0, 9), (-1, 1), (2, 0), (0, 0)]] == [None] * 4
    with pytest.raises(ValueError, match="already filled"):
        graph.fill()
    strata = native.Strata(native.Facts(native.Rules(chart.program), True))
    with pytest.raises(ValueError, match="forward"):
        native.LayeredChart(strata, [(1, -1, 0, 0.0)], [1], 2, None, 100)
    with pytest.raises(ValueError, match="64 bits"):
        native.LayeredChart(strata, [], [1], 70_000, None, 100)
