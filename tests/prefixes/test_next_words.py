"""The words that can come next, against listing sentences and against the engine."""

import pytest
from brute_force import sentences
from random_grammars import WORDS, cfg_rules, mcfg_rules

import abstractgrammar as ag


@pytest.mark.parametrize("make", [cfg_rules, mcfg_rules, lambda seed: mcfg_rules(seed, erase=True)])
def test_they_agree_with_parsing_each_longer_prefix(make, engine):
    possible = 0
    for seed in range(15):
        parser = ag.Parser(ag.RuleGrammar(make(seed), ["S"]), engine)
        for prefix in sentences(WORDS, 2):
            expected = {w for w in WORDS if parser.parse(ag.Automaton.prefix((*prefix, w), WORDS))}
            expected |= {None} if parser.parse(prefix) else set()
            assert ag.next_words(parser, prefix) == expected
            possible += bool(expected)
    assert possible > 20


@pytest.mark.parametrize("weights", [("", ""), ("[0]", "[0]"), ("[1e300]", "[5]")])
def test_weights_play_no_part(weights, engine):
    parser = ag.Parser(ag.loads("S -> S S {} | 'a' 'b' {}".format(*weights)), engine)
    found = [ag.next_words(parser, prefix) for prefix in ("", "a", "a b", "b", "c")]
    assert found == [{"a"}, {"b"}, {"a", None}, set(), set()]


def test_an_algebra_of_the_users_own():
    class Swap:
        dimension = 1

        def on_values(self, children):
            return (children[1][0] + children[0][0],)

        def on_ranges(self, children, automaton):
            return ag.CONCATENATE.on_ranges(children[::-1], automaton)

    a, b = map(ag.Terminal, "ab")
    grammar = ag.RuleGrammar([ag.Rule("S", ["S", b], 9, Swap()), ag.Rule("S", [a])], ["S"])
    assert [ag.next_words(grammar, p) for p in ("b", "b a", "a b")] == [{"a", "b"}, {None}, set()]


def test_a_real_grammar_whose_total_weight_is_infinite(data, compiled):
    parser = ag.Parser(ag.load(data / "atis" / "atis.cfg", encoding="latin-1"))
    found = ag.next_words(parser, "show me flights from")
    assert "boston" in found or "denver" in found
    assert ag.next_words(parser, "show me xyzzy") == set()
