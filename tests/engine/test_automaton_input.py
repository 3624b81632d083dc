"""Lattices and cyclic automata as input, against oracles that know no ranges."""

import math

import pytest
from brute_force import of_rules, sentences
from random_automata import automaton, total_weight, weight_of
from random_grammars import WORDS, FiveMethods, cfg_rules, mcfg_rules

import abstractgrammar as ag

A = ag.Terminal("a")
MAKERS = {"cfg": cfg_rules, "mcfg": mcfg_rules, "erasing": lambda s: mcfg_rules(s, erase=True)}


def check_lattice(rules, lattice, engine):
    oracle = of_rules(rules, ["S"], lattice.size - 1)
    paths = [s for s in sentences(WORDS, lattice.size - 1) if weight_of(lattice, s)]
    count = sum(oracle.count(s) * weight_of(lattice, s, lambda _: 1) for s in paths)
    forest = ag.parse(ag.RuleGrammar(rules, ["S"]), lattice, engine)
    assert forest.count() == count
    insides = [oracle.inside(s) for s in paths]
    if None not in insides:
        total = sum(x * weight_of(lattice, s) for x, s in zip(insides, paths, strict=True))
        assert math.exp(forest.log_inside()) == pytest.approx(total, rel=1e-9, abs=0)
        if 0 < count < 100:
            weights = [math.exp(each.log_weight) for each in forest.derivations()]
            assert (len(weights), sum(weights)) == (count, pytest.approx(total, rel=1e-9, abs=0))
    return bool(count)


def check_cycles(rules, machine, engine):
    total = total_weight(rules, "S", machine)
    if total is not None:
        for wrap in (lambda grammar: grammar), FiveMethods:
            forest = ag.parse(wrap(ag.RuleGrammar(rules, ["S"])), machine, engine)
            assert math.exp(forest.log_inside()) == pytest.approx(total, rel=1e-9, abs=0)
    return bool(total)


@pytest.mark.parametrize("kind", MAKERS)
def test_a_lattice_is_the_sum_of_its_paths(kind, engine):
    cases = [(MAKERS[kind](seed), automaton(seed, cyclic=False)) for seed in range(12)]
    assert sum(check_lattice(*case, engine) for case in cases) > 3


@pytest.mark.parametrize("kind", ["cfg", "mcfg"])
def test_a_cyclic_automaton_is_summed_exactly(kind, engine):
    cases = [(MAKERS[kind](seed), automaton(seed, cyclic=True)) for seed in range(14)]
    assert sum(check_cycles(*case, engine) for case in cases) > 5


def test_closed_forms_of_a_coin_that_is_tossed_until_it_stops(engine):
    tosses = [ag.Rule("S", [ag.Terminal(word), "S"], 0.25) for word in WORDS]
    grammar = ag.RuleGrammar([*tosses, ag.Rule("S", [], 0.5)], ["S"])
    # Strings without "a a" have the generating function (1 + x) / (1 - x - x²).
    expected = {"prefix": 1 / 16, "suffix": 1 / 16, "infix": 1 - 0.5 * 1.25 / 0.6875}
    for kind, probability in expected.items():
        forest = ag.parse(grammar, getattr(ag.Automaton, kind)("a a", grammar), engine)
        assert forest.log_inside() == pytest.approx(math.log(probability), rel=1e-12)
        assert forest.log_viterbi() == pytest.approx(math.log(1 / 32))
        assert forest.count() == math.inf
    assert ag.parse(grammar, ag.Automaton.pattern("_ a _ _", grammar), engine).count() == 8


def test_a_loop_sums_the_catalan_numbers_or_diverges(engine):
    grammar = ag.RuleGrammar([ag.Rule("S", ["S", "S"]), ag.Rule("S", [A])], ["S"])
    for weight, total in (0.1875, 0.25), (0.26, math.inf):
        forest = ag.parse(grammar, ag.Automaton([(0, "a", 0, weight)], {0: 1}), engine)
        assert forest.log_inside() == pytest.approx(math.log(total))
