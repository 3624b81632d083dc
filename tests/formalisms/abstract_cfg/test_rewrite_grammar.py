import math
import pickle

import pytest

import abstractgrammar as ag
from formalisms.abstract_cfg import RewriteGrammar

SHARPS = ["C", "C#", "D", "D#", "E", "F", "F#", "G", "G#", "A", "A#", "B"]
FLATS = ["C", "Db", "D", "Eb", "E", "F", "Gb", "G", "Ab", "A", "Bb", "B"]


def capitalise(letter):
    return [letter.upper()] if letter.islower() else None


def swap(letter):
    return {"a": ["b"], "b": ["a"]}.get(letter)


def say(letter):
    return [ag.Terminal(letter)] if letter.isupper() else None


def letters(start):
    weights = {True: {"capitalise": 0.75, "swap": 0.25}, False: {"say": 1}}
    return RewriteGrammar([capitalise, swap, say], start, distribution=str.islower, weights=weights)


def probability(grammar, sentence, engine="auto"):
    return math.exp(ag.parse(grammar, sentence, engine).log_inside())


def test_capitalise_and_swap(engine):
    # A takes an even number of swaps, and B an odd one.
    assert probability(letters("a"), "A", engine) == pytest.approx(0.75 / (1 - 0.25**2))
    assert probability(letters("a"), "B", engine) == pytest.approx(0.75 * 0.25 / (1 - 0.25**2))


def test_one_parameter_serves_both_letters():
    grammar = letters("a").with_weights({(True, "capitalise"): 0.5, (True, "swap"): 0.5})
    for rule in grammar.rules:
        assert grammar.parameter(rule.completion()) == (rule.category.islower(), rule.label)
    assert probability(grammar, "B") == pytest.approx(1 / 3)
    assert grammar.weights == {True: {"capitalise": 0.5, "swap": 0.5}, False: {"say": 1}}


@pytest.fixture(scope="module")
def harmony():
    return ag.Parser(pickle.loads(pickle.dumps(ag.load("example:harmony"))))


@pytest.mark.parametrize("names", [SHARPS, FLATS])
@pytest.mark.parametrize("qualities", [("m7", "7", "maj7"), ("m7b5", "7", "m7")])
def test_a_cadence_is_as_likely_in_every_key(harmony, names, qualities):
    expected = 1 / 24 * 0.25 * 0.2 * (0.4 / 2) ** 3
    for tonic in range(12):
        roots = [names[(tonic + step) % 12] for step in (2, 7, 0)]
        forest = harmony.parse(list(map(str.__add__, roots, qualities)))
        assert math.exp(forest.log_inside()) == pytest.approx(expected)
    assert not harmony.parse("Dm7 F#7 Cmaj7")


def test_harmony_is_a_distribution(harmony):
    totals = {}
    for rule in harmony.grammar.rules:
        totals[rule.category] = totals.get(rule.category, 0) + rule.weight
    assert list(totals.values()) == pytest.approx([1] * len(totals))


@pytest.mark.parametrize(
    ("functions", "options", "message"),
    [
        ([lambda c: "ab"], {}, "must return a list"),
        ([lambda c: [[c]]], {}, "hashable"),
        ([lambda c: 1 / 0], {}, "raised ZeroDivisionError"),
        ([lambda c: None], {}, "no function rewrites the start"),
        ([lambda c: [], lambda c: []], {}, "two functions are called"),
        ([lambda c: [c + 1]], {"limits": ag.Limits(categories=50)}, "perhaps infinitely many"),
        ([lambda c: []], {"weights": {}}, "has no weight"),
    ],
)
def test_mistakes(functions, options, message):
    with pytest.raises(ag.Error, match=message):
        RewriteGrammar(functions, 0, **options)
