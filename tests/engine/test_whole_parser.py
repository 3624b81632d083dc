"""The engines agree with the manual's short parser, which calls the five functions directly."""

import math
import re
from pathlib import Path

import pytest
from brute_force import sentences
from random_grammars import WORDS, cfg_rules, mcfg_rules

import abstractgrammar as ag

PAGE = Path(__file__).parents[2] / "docs" / "design" / "a-whole-parser.md"
(CODE,) = re.findall(r"(?ms)^```python.*?\n(.*?)^```$", PAGE.read_text("utf-8"))
exec(CODE, WHOLE := {})


def agrees(parser, words):
    """Check a sentence that has finitely many derivations, and give their number."""
    forest = parser.parse(words)
    if forest.count() == math.inf:
        return 0
    count, weight = WHOLE["parse"](parser.grammar, words)
    assert (forest.count(), math.exp(forest.log_inside())) == (count, pytest.approx(weight))
    return count


def test_it_has_under_a_hundred_lines():
    assert len(CODE.splitlines()) < 100


@pytest.mark.parametrize("make", [cfg_rules, mcfg_rules])
def test_random_grammars(make, engine):
    parsers = [ag.Parser(ag.RuleGrammar(make(seed), ["S"]), engine) for seed in range(25)]
    assert sum(bool(agrees(each, words)) for each in parsers for words in sentences(WORDS, 3)) > 30


@pytest.mark.parametrize(
    ("name", "sentence"),
    [
        ("phrases", "the old cat watched birds"),
        ("crossing", "a b b c d d"),
        ("cooks", "what the cooks cooked"),
        ("copy-tag", "a b a b"),
        ("relatives", "Kim reads the book"),
        ("quantifiers", "every owl watches a fox"),
        ("relations", "she saw the star"),
        ("ellipsis", "Kim will sing and Sam will #"),
    ],
)
def test_each_formalism(name, sentence, engine):
    assert agrees(ag.Parser(ag.load(f"example:{name}"), engine), sentence)
