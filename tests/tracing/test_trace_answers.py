"""Every order and strategy finds what a brute-force enumerator does, by sound steps."""

import math

import brute_force
import minimalist_oracle
import pytest
import random_grammars
from random_grammars import WORDS, FiveMethods

import abstractgrammar as ag
from formalisms.cfg import CFG
from formalisms.mcfg import MCFG
from formalisms.minimalist import Adjunction, MinimalistGrammar

ORDERS = ("first-in", "last-in", "width", "best-first")


class OnDemand(FiveMethods):
    def explore_ahead(self):
        return False


def replay(trace):
    """Keep an agenda and a chart by what the steps say, and give the inferences made."""
    agenda, chart, made = set(), set(), []
    for step in trace:
        assert chart.issuperset(step.premises)
        assert step.expected_by is None or step.expected_by in chart
        assert step.is_new == (step.conclusion not in agenda | chart)
        if step.is_new:
            agenda.add(step.conclusion)
        for item in step.charted:
            agenda.remove(item)
            chart.add(item)
        assert (step.agenda_size, step.chart_size) == (len(agenda), len(chart))
        made.append(repr((step.rule, step.premises, step.conclusion, step.completion)))
    assert not agenda
    return sorted(made)


def check_proofs(trace, weights):
    for rank, weight in enumerate(weights, start=1):
        proved, steps = set(), list(trace.proof(rank))
        for step in steps:
            assert proved.issuperset(step.premises)
            proved.add(step.conclusion)
        assert any(step.conclusion.is_goal for step in steps)
        derivation = trace.forest.kbest(rank)[-1]
        assert math.exp(derivation.log_weight) == pytest.approx(weight, rel=1e-9, abs=0)
        used = {node.completion for node in derivation.walk() if isinstance(node, ag.Derivation)}
        assert {step.completion for step in steps} - {None} == used


def check(grammar, oracle, seed):
    for number, sentence in enumerate(brute_force.sentences(WORDS, 3), start=seed):
        count, weights = oracle.count(sentence), oracle.best_weights(sentence, 2)
        if not count and number % 4:
            continue
        made = {}
        for strategy in ("bottom-up", "top-down"):
            for order in (ORDERS[number % 4], ORDERS[(number + 1) % 4]):
                trace = ag.trace(grammar, sentence, order=order, strategy=strategy)
                inferences = replay(trace)
                assert made.setdefault(strategy, inferences) == inferences
                assert trace.forest.count() == count
                assert (trace.steps_to_goal is not None) == bool(trace) == (count > 0)
            check_proofs(trace, weights)
        unpredicted = {each for each in made["top-down"] if not each.startswith("('predict'")}
        assert unpredicted <= set(made["bottom-up"])


@pytest.mark.parametrize("seed", range(20))
def test_context_free(seed):
    rules = random_grammars.cfg_rules(seed)
    grammar = OnDemand(CFG(rules)) if seed % 4 == 0 else CFG(rules)
    check(grammar, brute_force.of_rules(rules, ["S"], 3), seed)


@pytest.mark.parametrize("seed", range(30))
def test_multiple_context_free_with_copying_and_erasing(seed):
    rules = random_grammars.mcfg_rules(seed, copy=seed % 2, erase=seed % 3 == 0)
    check(MCFG(rules), brute_force.of_rules(rules, ["S"], 3), seed)


@pytest.mark.parametrize("seed", range(15))
def test_minimalist(seed):
    lexicon, adjunctions = random_grammars.minimalist_lexicon(seed)
    rules = [Adjunction(adjunct, host, on_left=side) for adjunct, host, side in adjunctions]
    oracle = minimalist_oracle.of_lexicon(lexicon, adjunctions, "c", 3)
    check(MinimalistGrammar(lexicon, "c", rules), oracle, seed)


@pytest.mark.parametrize(
    ("name", "sentence"),
    [
        ("harmony", "Dm7 G7 Cmaj7"),
        ("verb-clusters", "dat Jan Piet Marie zag helpen zwemmen"),
        ("thinks", "who does Kim think Sam likes"),
        ("questions", "which pie will the old baker sell"),
    ],
)
@pytest.mark.parametrize("strategy", ["bottom-up", "top-down"])
def test_bundled_formalisms(name, sentence, strategy):
    grammar = ag.load(f"example:{name}")
    trace, forest = ag.trace(grammar, sentence, strategy=strategy), ag.parse(grammar, sentence)
    replay(trace)
    assert trace.forest.count() == forest.count() > 0
    assert trace.forest.log_inside() == pytest.approx(forest.log_inside())
    assert trace.forest.best() == forest.best()
