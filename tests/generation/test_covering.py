"""Sentences led by the rules, against the parser and against listing."""

import random

import pytest
from pairs import FORMALISMS, case_of
from random_grammars import cfg_rules, mcfg_rules

import abstractgrammar as ag
from abstractgrammar.generation.covering import Covering

SUMS = "E -> E '+' T | T\nT -> T '*' F | F\nF -> '(' E ')' | 'x'"


def test_each_rule_gets_a_shortest_sentence():
    covering = Covering(ag.list_rules(ag.loads(SUMS)))
    sentences = ["".join(covering.sentence(covering.using(rule))) for rule in covering.rules()]
    assert sentences[:3] == ["x"] * 3
    assert sorted(sentences[3:]) == ["(x)", "x*x", "x+x"]


def test_a_rule_is_pumped_through_each_child_that_leads_back_to_it():
    covering = Covering(ag.list_rules(ag.loads(SUMS)))
    pumped = {
        "".join(covering.sentence(s)) for r in covering.rules() for s in covering.pumped(r, 7)
    }
    assert pumped == {"x+x+x+x", "x*x*x*x", "(((x)))"}


@pytest.mark.parametrize("formalism", FORMALISMS)
def test_a_growth_is_a_sentence_that_uses_its_rule(formalism):
    grammar = case_of(formalism).grammar
    covering, parser = Covering(ag.list_rules(grammar)), ag.Parser(grammar)
    for rule in covering.rules()[:4]:
        sketch = covering.grown(rule, random.Random(rule), 3)
        words = covering.sentence(sketch)
        assert parser.parse(words)
        assert rule in {part.rule for part in sketch.parts()}
        assert 0 <= len(words) - covering.using(rule).size <= 3
        assert words == covering.sentence(covering.grown(rule, random.Random(rule), 3))


@pytest.mark.parametrize("seed", range(8))
def test_no_listed_sentence_is_shorter_even_with_copying_and_erasing(seed):
    rules = mcfg_rules(seed, copy=True, erase=True) if seed % 2 else cfg_rules(seed)
    listing = ag.list_rules(ag.RuleGrammar(rules, ["S"]))
    covering = Covering(listing)
    assert sorted(covering.rules()) == list(range(len(listing.rules)))
    for rule in covering.rules()[:1]:
        words = covering.sentence(covering.using(rule))
        assert len(next(ag.generate(listing))) == len(words)
