"""One step for each rule applied, and the reason at the end of a rejection."""

from collections import Counter

import pytest
from random_grammars import cfg_rules, mcfg_rules

import abstractgrammar as ag
from abstractgrammar.cli.main import run


def test_a_linguist_sees_ten_steps():
    trace = ag.trace(ag.load("example:cooks"), "what the cooks cooked", view="rules")
    rules = ["lexicon"] * 5 + ["merge1", "merge3", "merge2", "merge1", "move1"]
    assert [step.rule for step in trace] == rules
    assert (trace.steps_to_goal, trace.forest.count()) == (10, 1)


@pytest.mark.parametrize("seed", range(18))
def test_the_constituents_and_proofs_are_the_engines(seed):
    rules = mcfg_rules(seed, copy=True, erase=seed % 2) if seed % 3 else cfg_rules(seed)
    grammar = ag.RuleGrammar(rules, ["S"])
    strategy = "top-down" if seed % 4 == 0 else "bottom-up"
    for sentence in ("a", "a b", "b b"):
        edges, own = (
            ag.trace(grammar, sentence, strategy=strategy, view=v) for v in (None, "rules")
        )
        made = [{s.conclusion for s in trace if s.completion} for trace in (edges, own)]
        assert made[0] == made[1]
        if own:
            nodes = [
                n for n in next(own.forest.derivations()).walk() if isinstance(n, ag.Derivation)
            ]
            used = Counter(step.completion for step in own.proof() if step.completion)
            assert set(used) == {node.completion for node in nodes}


def test_a_rejection_ends_with_its_reason(capsys):
    grammar = ag.load("example:telescope")
    assert run(["parse", "example:telescope", "she saw the moon"]) == 1
    reason = capsys.readouterr().out.strip().splitlines()[-1].strip()
    assert "unknown word 'moon'" in reason
    for system in (None, "earley"):
        assert str(ag.trace(grammar, "she saw the moon", system=system)).endswith(reason)
