import json
from collections import defaultdict

import pytest
from random_grammars import cfg_rules

import abstractgrammar as ag
from abstractgrammar.cli.main import run

pytestmark = pytest.mark.filterwarnings("ignore::abstractgrammar.GrammarWarning")

LR = ["LR(0)", "SLR(1)", "LALR(1)", "LR(1)"]
# The first is in each LR class, and each of the others in one less.
LADDER = [
    "S -> '(' S ')' | 'x'",
    "E -> E '+' T | T\nT -> T '*' 'x' | 'x'",
    "S -> L '=' R | R\nL -> '*' R | 'x'\nR -> L",
    "S -> 'a' A 'd' | 'b' B 'd' | 'a' B 'e' | 'b' A 'e'\nA -> 'c'\nB -> 'c'",
    "S -> 'if' S | 'if' S 'else' S | 'x'",
]


@pytest.mark.parametrize("step", range(5))
def test_the_textbook_grammars_fall_between_the_classes(step):
    found = ag.lookahead(ag.loads(LADDER[step]))
    assert [name for name in found.classes if name != "LL(1)"] == LR[step:]
    assert ("LL(1)" in found.classes) == (step == 0)
    assert step == 0 or found.conflicts[0].classes == LR[:step]


def test_a_conflict_has_a_prefix_after_which_its_word_does_clash():
    # After one 'if' alone, no reduction can be followed by 'else'.
    conflict = ag.lookahead(ag.loads(LADDER[4])).conflicts[0]
    assert (conflict.kind, conflict.words) == ("shift/reduce", ["else"])
    assert conflict.prefix == ["'if'", "'if'", "S"]
    assert conflict.choices == ["reduce S -> 'if' S •", "shift  S -> 'if' S • 'else' S"]
    conflict = ag.lookahead(ag.loads("S -> A 'b' | 'c' A 'a'\nA -> 'a' |")).conflicts[-1]
    assert (conflict.kind, conflict.prefix, conflict.words) == ("FIRST/FOLLOW", ["'c'"], ["a"])


def textbook_lr(rules, first):
    """Whether Knuth's sets of items, and their unions by core, are free of conflicts."""
    rules = [ag.Rule("top", ["S"]), *rules]

    def first_of(symbols, after):
        found = set()
        for symbol in symbols:
            found |= {symbol.word} if isinstance(symbol, ag.Terminal) else set(first[symbol])
            if "" not in found:
                return found
            found.remove("")
        return found | {after}

    def closed(items):
        for number, dot, after in items:
            rest = rules[number].children[dot:]
            starting = [n for n, rule in enumerate(rules) if (rule.category,) == rest[:1]]
            new = {(n, 0, word) for n in starting for word in first_of(rest[1:], after)}
            items += new.difference(items)
        return frozenset(items)

    def is_clear(state):
        actions = defaultdict(set)
        for number, dot, after in state:
            rest = rules[number].children[dot:]
            actions[rest[0] if rest else ag.Terminal(after)].add("shift" if rest else number)
        return all(len(each) == 1 for each in actions.values())

    states, merged = [closed([(0, 0, "$")])], defaultdict(set)
    for state in states:
        if not is_clear(state):
            return False, False
        merged[frozenset(item[:2] for item in state)] |= state
        moves = defaultdict(list)
        for number, dot, after in state:
            moves[rules[number].children[dot : dot + 1]].append((number, dot + 1, after))
        states += {closed(items) for read, items in moves.items() if read}.difference(states)
    return all(map(is_clear, merged.values())), True


def test_random_grammars_agree_with_the_textbook_construction():
    verdicts = set()
    for seed in range(60):
        rules = cfg_rules(seed)[: 3 + seed % 5]
        rules += [ag.Rule(c, [ag.Terminal("c")]) for c in "SABC"]
        found = ag.lookahead(ag.RuleGrammar(rules, ["S"]))
        verdicts.add(expected := textbook_lr(rules, found.first))
        assert ("LALR(1)" in found.classes, "LR(1)" in found.classes) == expected, seed
    assert len(verdicts) > 1


def test_the_answers_of_grammophone_are_reproduced(data):
    for name, case in json.loads((data / "comparison" / "lookahead.json").read_text()).items():
        found = ag.lookahead(ag.loads(case["grammar"], "nltk"))
        assert found.first == {key: sorted(words) for key, words in case["first"].items()}, name
        assert found.follow == {key: sorted(words) for key, words in case["follow"].items()}, name
        assert set(found.classes) == set(case["classes"]), name


def test_an_automaton_past_the_limit_still_gives_the_classes():
    words = " | ".join(f"'w{n}' S" for n in range(40))
    grammar = ag.loads(f"S -> A | B | {words}\nA -> 'a'\nB -> 'a'")
    found = ag.lookahead(grammar, limits=ag.Limits(chart_items=11_000))
    assert found.classes == ag.lookahead(grammar).classes == []
    assert "only the first LR conflicts" in found.notes[0]


def test_rules_that_are_not_context_free_are_refused():
    with pytest.raises(ag.GrammarError, match="needs context-free rules"):
        ag.lookahead(ag.load("example:crossing"))


def test_the_command_adds_to_the_keys_of_check(tmp_path, capsys):
    (path := tmp_path / "g.cfg").write_text("S -> 'a' S 'b' |")
    assert run(["check", str(path), "--lookahead", "--format", "json"]) == 0
    record = json.loads(capsys.readouterr().out)
    assert (record["first"], record["follow"]) == ({"S": ["", "a"]}, {"S": ["$", "b"]})
    assert (record["rules"], record["classes"]) == (2, ["LL(1)", *LR[1:]])
