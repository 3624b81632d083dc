import itertools
import re
from collections import Counter

import pytest
from brute_force import sentences
from random_grammars import FiveMethods

import abstractgrammar as ag


def paths(automaton, words):
    reached = Counter({0: 1})
    for word in words:
        before, reached = reached, Counter()
        for arc in automaton.arcs:
            reached[arc.target] += before[arc.source] * (arc.word == word)
    return sum(reached[final] for final in automaton.finals)


def test_a_pattern_gives_each_matching_sentence_one_path():
    patterns = [p for length in range(5) for p in itertools.product("ab_*", repeat=length)]
    for pattern in [*patterns, "*a_b*", "*a__a*", "*aba*", "*_a_*b", "*aa*ab*", "*__*"]:
        automaton = ag.Automaton.pattern(list(pattern), "a b")
        expression = "".join(pattern).replace("_", ".").replace("*", ".*")
        for words in sentences("ab", 4 if len(pattern) < 5 else 6):
            assert paths(automaton, words) == bool(re.fullmatch(expression, "".join(words)))


@pytest.mark.parametrize("part", ["", "a", "*", "a*a", "aa*"])
def test_prefix_suffix_and_infix_take_their_words_literally(part):
    tests = {"prefix": str.startswith, "suffix": str.endswith, "infix": str.__contains__}
    for name, holds in tests.items():
        automaton = getattr(ag.Automaton, name)(list(part), {"a", "*", "c"})
        for words in sentences("a*c", 5):
            assert paths(automaton, words) == holds("".join(words), part)


def test_wildcards_can_be_escaped_and_words_need_not_be_strings():
    assert ag.Automaton.pattern(r"\* \_ \\* \a", "a").words == ("*", "_", r"\*", r"\a")
    assert paths(ag.Automaton.pattern([1, "_", (2,)], [1, (2,)]), [1, 1, (2,)]) == 1


def test_a_grammar_without_a_vocabulary_is_told_what_to_add():
    with pytest.raises(ag.GrammarError, match=r"terminals\(\) to FiveMethods"):
        ag.Automaton.prefix("she", FiveMethods(ag.load("example:telescope")))


def test_a_pattern_with_exponentially_many_states_is_refused():
    with pytest.raises(ag.LimitError, match="fewer _"):
        ag.Automaton.pattern("* a" + " _" * 40 + " b *", "a b")
