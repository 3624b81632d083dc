"""A kernel checks what it is handed, so that no call can crash the interpreter."""

import numpy as np
import pytest

import abstractgrammar as ag
from abstractgrammar.forest.packed import chart_of

CASES = [("telescope", "she saw the star", "she she"), ("crossing", "a b c d", "a a")]


@pytest.mark.parametrize(("name", "accepted", "rejected"), CASES)
def test_a_chart_refuses_what_is_not_its_own(name, accepted, rejected, compiled):
    parser = ag.Parser(ag.load(f"example:{name}"), compiled)
    with pytest.raises(ValueError, match="backward pass"):
        chart_of(parser.parse(rejected)).flow()
    chart = chart_of(parser.parse(accepted))
    graph, nodes = chart._graph, set(chart.nodes())
    for node in {-2, 99, 2**31 - 1, 1 << 32 | 3 << 16 | 1, 1 << 32 | 900, 9999 << 32 | 1} - nodes:
        for ask in graph.ways, graph.log_inside, graph.log_viterbi, graph.count:
            with pytest.raises((ValueError, OverflowError)):
                ask(node)
    with pytest.raises(ValueError, match="modulus"):
        graph.count_modulo(min(nodes), 0)
    with pytest.raises(ValueError, match="shape"):
        chart._flow.add_span_counts(1, np.zeros((2, 2)))
    assert graph.find(-5, ((0, 1),)) is None


@pytest.mark.parametrize("name", ["telescope", "crossing"])
@pytest.mark.parametrize("change", [{"size": 2}, {"finals": {7: 1.0}}, {"size": 0}])
def test_an_input_that_was_changed_afterwards_crashes_nothing(name, change, compiled):
    parser = ag.Parser(ag.load(f"example:{name}"), compiled)
    lattice = ag.Automaton([(0, "she", 3, 0.5), (3, "a", 4, 0.5)], {4: 1})
    vars(lattice).update(change)
    with pytest.raises(ValueError):
        parser.parse(lattice)


def test_a_program_is_checked(compiled):
    from abstractgrammar.engine.kernels import native

    program = chart_of(ag.parse(ag.load("example:telescope"), "she slept")).program.copy()
    rules = native.Rules(program)
    with pytest.raises(ValueError, match="log weight"):
        rules.reweighted(np.zeros(1))
    with pytest.raises(ValueError, match="row"):
        native.SpanScores(rules, {1: 5}, -1, np.zeros((1, 3, 3)))
    with pytest.raises(TypeError):
        native.Facts(None, True)
    program.move_table[1] = 10**6
    with pytest.raises(ValueError, match="move"):
        native.Rules(program)
