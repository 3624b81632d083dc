"""The nearest sentences, against the edit distances of all short ones."""

import json
import math
import random
from functools import cache

import pytest
from pairs import FEATURES, FORMALISMS, case_of
from random_grammars import WithVocabulary

import abstractgrammar as ag
from abstractgrammar.cli.main import run

pytestmark = pytest.mark.filterwarnings("ignore::abstractgrammar.GrammarWarning")


@cache
def distance(old, new):
    if not old or not new:
        return len(old) + len(new)
    changed = distance(old[1:], new[1:]) + (old[0] != new[0])
    return min(changed, distance(old[1:], new) + 1, distance(old, new[1:]) + 1)


class WithoutLoops(WithVocabulary):
    def why_endless(self):
        return "it says so"


NESTED = "S -> 'a' S 'b' [1e-30] | S S [5] | 'c' [0] | S [2]"
GRAMMARS = {
    "extreme weights": lambda: ag.loads(NESTED),
    "no loops": lambda: WithoutLoops(ag.loads(NESTED)),
    "empty": lambda: ag.loads("S -> 'a' S 'b' S | ε"),
    "tuples": lambda: ag.load("example:crossing"),
    "copying": lambda: ag.load("example:doubling"),
    "conjunctive": lambda: ag.loads("S -> A & B\nA -> a A | a\nB -> a a B | a", "conj"),
}


@pytest.mark.parametrize("name", GRAMMARS)
def test_against_all_short_sentences(name):
    parser, rng = ag.Parser(GRAMMARS[name]()), random.Random(name)
    for length in 0, 2, 4:
        words = tuple(rng.choices("abcz", k=length))
        found = ag.nearest(parser, words, 3)
        assert len({each.words for each in found}) == 3
        assert all(parser.parse(new) and edits == distance(words, new) for new, edits, _ in found)
        rivals = ag.generate(parser, max_length=length + found[-1].edits)
        assert [each.edits for each in found] == sorted(distance(words, s) for s in rivals)[:3]


@pytest.mark.parametrize(
    "names", [*((f,) for f in FORMALISMS), *(("cfg", f) for f in FEATURES)], ids="+".join
)
def test_every_formalism_and_feature(names):
    grammar, words, _ = case_of(*names)
    (found,) = ag.nearest(parser := ag.Parser(grammar), ["?", *words, "?"])
    assert parser.parse(found.words) and found.edits <= 2
    assert found.edits == 2 or "classes" in names


def test_a_small_language_ends_and_weights_break_ties(engine):
    parser = ag.Parser(ag.loads("S -> 'a' 'b' [0.1] | 'a' 'c' [0.9] | 'x' 'y' 'z' [9]"), engine)
    found = ag.nearest(parser, "a q q", 9)
    assert [each.marked for each in found] == ["a [-q] [q→c]", "a [-q] [q→b]", "[a→x] [q→y] [q→z]"]
    assert ag.nearest(ag.loads("S -> S"), "a") == []


def test_the_command(capsys):
    run(["parse", "example:telescope", "she slept", "slept", "--nearest=1", "--format=json"])
    assert [json.loads(line)["nearest"] for line in capsys.readouterr().out.splitlines()] == [
        [{"sentence": "she slept", "edits": 0, "marked": "she slept"}],
        [{"sentence": "she slept", "edits": 1, "marked": "[+she] slept"}],
    ]


def test_empty_arcs():
    grammar = ag.loads("S -> 'a' | 'a' 'b'")
    arcs = [(0, None, 1, 0.5), (1, "a", 2), (2, "b", 3), (2, None, 3, 0.25), (1, None, 1, 0.5)]
    forest = ag.parse(grammar, ag.Automaton(arcs, {3: 1}))
    assert math.exp(forest.log_inside()) == pytest.approx(0.5 * 2 * 1.25)
    assert not ag.parse(grammar, ag.Automaton([(0, None, 1)], {}))
    with pytest.raises(ag.Error, match="no finite sum"):
        ag.Automaton([(0, None, 0, 2), (0, "a", 1)], {1: 1})
    with pytest.warns(ag.GrammarWarning, match="write None"):
        ag.Automaton([(0, "", 1)], {1: 1})
