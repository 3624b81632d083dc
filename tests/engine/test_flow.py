"""The outside pass, against the derivative of the inside score."""

import math
from collections import Counter

import attrs
import pytest
import random_grammars

import abstractgrammar as ag
from abstractgrammar.forest.packed import chart_of


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize("make", [random_grammars.cfg_rules, random_grammars.mcfg_rules])
def test_expected_uses_are_derivatives(engine, make, seed):
    rules = [attrs.evolve(rule, label=number) for number, rule in enumerate(make(seed))]

    def parse(sentence, changed=None, factor=1.0):
        scaled = [attrs.evolve(r, weight=r.weight * factor) if r is changed else r for r in rules]
        return ag.parse(ag.RuleGrammar(scaled, ["S"]), sentence, engine)

    for sentence in ["", "a", "a b", "b a a"]:
        forest = parse(sentence)
        if not math.isfinite(forest.log_inside()):
            continue
        uses = Counter()
        for completion, weight in chart_of(forest).flow().uses:
            uses[completion.rule] += math.exp(weight - forest.log_inside())
        for rule in rules:
            up, down = (parse(sentence, rule, math.exp(h)).log_inside() for h in (1e-6, -1e-6))
            assert uses[rule.label] == pytest.approx((up - down) / 2e-6, abs=1e-5)
