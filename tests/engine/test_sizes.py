"""Closed forms at sizes where numbers overflow, masks span words and the kernel changes."""

import math
import pickle

import pytest
import random_grammars

import abstractgrammar as ag
from abstractgrammar.engine.kernels import __name__ as kernels
from abstractgrammar.forest.packed import chart_of
from abstractgrammar.parser import parser_for
from abstractgrammar.prepared.grammar import Prepared
from formalisms.cfg import CFG

BINARY = "S -> S S [0.001] | 'a' [0.002]"


def catalan(n):
    return math.comb(2 * n, n) // (n + 1)


@pytest.mark.parametrize("length", [31, 32, 63, 64, 65, 128, 129, 200, 300])
def test_catalan_numbers(compiled, length):
    forest = ag.parse(ag.loads(BINARY), ["a"] * length, compiled)
    each = (length - 1) * math.log(0.001) + length * math.log(0.002)
    assert forest.count() == catalan(length - 1)
    assert forest.log_viterbi() == pytest.approx(each, rel=1e-12)
    assert forest.log_inside() == pytest.approx(each + math.log(catalan(length - 1)), rel=1e-12)
    assert len({d.bracket() for d in forest.kbest(3)}) == 3


def test_large_counts_with_tuples_and_empty_rules(engine):
    pairs = ag.loads('S(x y) :- P(x, y).\nP(x u, y v) :- P(x, y), P(u, v).\nP("a", "b").')
    assert ag.parse(pairs, "a " * 6 + "b " * 6, engine).count() == catalan(5)
    doubling = "\n".join(f"E{n} -> E{n + 1} E{n + 1}" for n in range(7))
    for rule in ("S -> E0 'a'", "S -> E0 'a' E0"):
        grammar = ag.loads(f"{rule}\n{doubling}\nE7 -> | F\nF ->")
        assert ag.parse(grammar, "a", engine).count() == 2 ** (128 * rule.count("E0"))
    assert ag.parse(ag.loads(f"{doubling}\nE7 -> | F\nF ->"), "", engine).count() == 2**128


@pytest.mark.parametrize("rules", ["S -> S W | W", "S -> W S | W"])
def test_a_long_list_has_a_linear_chart(engine, rules):
    length = 5000
    forest = ag.parse(ag.loads(f"{rules}\nW -> 'a' | V\nV -> 'a'"), ["a"] * length, engine)
    assert len(chart_of(forest)) <= {"compiled": 5, "python": 10}[engine] * length
    assert forest.count() == 2**length
    best, second = forest.kbest(2)
    assert best.words() == ("a",) * length
    assert best != second
    assert pickle.loads(pickle.dumps(best)) == best
    assert best.bracket().count("(S") == length


def test_a_long_rule_keeps_the_chart_quadratic(engine):
    forest = ag.parse(ag.loads(f"S -> {'A ' * 8}\nA -> A 'a' | 'a'"), ["a"] * 30, engine)
    assert forest.count() == math.comb(29, 7)
    assert len(chart_of(forest)) < 10 * 30**2 / 2


def test_a_cycle_too_large_for_the_dense_kernel(engine):
    ring = "\n".join(f"C{n} -> C{(n + 1) % 200} [0.99]" for n in range(200))
    forest = ag.parse(ag.loads(f"{ring}\nC0 -> 'a' [0.5]"), "a", engine)
    assert math.exp(forest.log_inside()) == pytest.approx(0.5 / (1 - 0.99**200), rel=1e-12)


@pytest.mark.parametrize("seed", range(20))
def test_the_two_kernels_agree(compiled, monkeypatch, seed):
    grammar, sentence = CFG(random_grammars.cfg_rules(seed)), ["a", "b", "a", "a", "b"] * 3
    dense = ag.parse(grammar, sentence, compiled)
    monkeypatch.setattr(f"{kernels}.engine._NEVER_DENSE", 0)
    sparse = ag.parse(grammar, sentence, compiled)
    assert (dense.count(), dense.log_viterbi()) == (sparse.count(), sparse.log_viterbi())
    assert dense.log_inside() == pytest.approx(sparse.log_inside(), rel=1e-9)
    assert dense.kbest(5) == sparse.kbest(5)


def test_rules_that_the_input_never_touches_are_never_tabled(engine):
    asked = []

    class Watched(CFG):
        def tran_possible(self, state, symbol):
            asked.append(symbol)
            return super().tran_possible(state, symbol)

    rules = [("S", ["A", ag.Terminal(n)]) for n in range(5000)] + [("A", [ag.Terminal("a")])]
    parser = parser_for(Prepared(Watched(rules), engine))
    assert parser.parse(["a", 7]).count() == 1
    assert len(asked) < 20
    parser.prepare()
    assert parser.parse(["a", 4999]).count() == 1
