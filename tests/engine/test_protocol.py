"""Plugins that use the protocol in unusual ways, or break it."""

import itertools
import math
import pickle
import weakref
from collections import Counter
from fractions import Fraction

import pytest
from command_line import run

import abstractgrammar as ag

A, B = ag.Terminal("a"), ag.Terminal("b")


class Machine:
    """A grammar from an explicit automaton. It counts the questions that it is asked."""

    def __init__(self, transitions, completions, starts=(0,), goals=("S",)):
        self.transitions, self.completions = transitions, completions
        self.starts, self.goals, self.asked = starts, goals, Counter()

    def startstates(self):
        return self.starts

    def startcategories(self):
        return self.goals

    def tran_possible(self, state, symbol):
        self.asked["tran_possible", state, symbol] += 1
        return (state, symbol) in self.transitions

    def tran(self, state, symbol):
        self.asked["tran", state, symbol] += 1
        return self.transitions[state, symbol]

    def comp(self, state):
        self.asked["comp", state] += 1
        return self.completions.get(state, ())


def with_vocabulary(machine):
    machine.terminals = lambda: ["a", "b"]
    return machine


def test_a_loop_gives_rules_of_any_length(engine):
    """Trees whose nodes have two or more children are counted by the little Schröder numbers."""
    transitions = {(0, A): "word", (0, "S"): 1, (1, "S"): 2, (2, "S"): 2}
    done = [ag.Completion("S")]
    parser = ag.Parser(Machine(transitions, {"word": done, 2: done}), engine)
    assert [parser.parse(["a"] * n).count() for n in range(1, 8)] == [1, 1, 3, 11, 45, 197, 903]


def test_a_loop_on_the_start_state(engine):
    parser = ag.Parser(Machine({(0, A): 0}, {0: [ag.Completion("S")]}), engine)
    assert [parser.parse(["a"] * n).best().children for n in range(3)] == [(), (A,), (A, A)]


def test_a_loop_whose_children_are_erased(engine):
    first_only = ag.Completion("S", None, 0.25, ag.TupleOperation([[(0, 0)]]))
    machine = with_vocabulary(Machine({(0, A): 1, (1, B): 1}, {1: [first_only]}))
    forest = ag.parse(machine, "a", engine)
    assert (forest.count(), forest.log_inside()) == (math.inf, math.inf)
    assert {d.children for d in forest.kbest(3)} == {(A,), (A, B), (A, B, B)}


def test_each_start_state_and_category_counts_once(engine):
    completions = {2: [ag.Completion("S"), ag.Completion("T")]}
    machine = Machine({(0, A): 2, (1, A): 2}, completions, [0, 1, 0], ["S", "T", "S"])
    assert ag.parse(machine, "a", engine).count() == 4


def test_each_question_is_asked_once(engine):
    transitions = {(0, A): "word", (0, B): "word", (0, "S"): 1, (1, "S"): 2}
    machine = Machine(transitions, {"word": [ag.Completion("S")], 2: [ag.Completion("S")]})
    parser = ag.Parser(machine, engine)
    assert [parser.parse(s).count() for s in ("a a", "a b a", "b b a a")] == [1, 2, 5]
    assert set(machine.asked.values()) == {1}


def test_words_and_categories_of_any_type_never_clash(engine):
    transitions = {(0, ag.Terminal(1)): "word", (0, 1): "half", ("half", ag.Terminal((2,))): None}
    machine = Machine(
        transitions, {"word": [ag.Completion(1)], None: [ag.Completion(None)]}, goals=[None]
    )
    assert ag.parse(machine, [1, (2,)], engine).best().bracket() == "(None (1 1) -LRB-2,-RRB-)"


class Counters:
    """a^n b^n, with a category for each n: endlessly many, but few in any one parse."""

    def startstates(self):
        return [()]

    def startcategories(self):
        return ["S"]

    def tran_possible(self, state, symbol):
        match (*state, symbol):
            case [ag.Terminal()] | [("a" | "b", _)]:
                return True
            case [(letter, _), ag.Terminal(word)]:
                return letter == word
            case [("a", n), ("b", m)]:
                return n == m
        return False

    def tran(self, state, symbol):
        return (*state, symbol)

    def comp(self, state):
        match state:
            case [ag.Terminal(word)]:
                yield ag.Completion((word, 1))
            case [(letter, n), ag.Terminal()]:
                yield ag.Completion((letter, n + 1))
            case [_, _]:
                yield ag.Completion("S")


def test_endless_categories_that_each_input_bounds(engine):
    parser = ag.Parser(Counters(), engine)
    sentences = ["a b", "a a b", "a a a b b b", "a " * 30 + "b " * 30]
    assert [parser.parse(sentence).count() for sentence in sentences] == [1, 0, 1, 1]


def test_erasing_needs_the_vocabulary(engine):
    nothing = ag.Completion("S", operation=ag.TupleOperation([[]]))
    with pytest.raises(ag.GrammarError, match=r"add the method terminals\(\)"):
        ag.parse(Machine({(0, A): 1}, {1: [nothing]}), "a", engine)


@pytest.mark.parametrize(
    ("completions", "message"),
    [
        (["S"], "must give Completions"),
        ([ag.Completion(["S"])], "hashable category"),
        (ag.Completion("S"), "must return a list"),
        ([ag.Completion("S", operation=ag.TupleOperation([[(1, 0)]]))], "uses child 1"),
        ([ag.Completion("S", operation=ag.TupleOperation([[(0, 1)]]))], "uses component 1"),
        (
            [ag.Completion("S"), ag.Completion("S", operation=ag.TupleOperation([[(0, 0)], []]))],
            "the category S has 1 component",
        ),
    ],
)
def test_a_broken_completion_is_named(completions, message):
    with pytest.raises(ag.GrammarError, match=message):
        ag.parse(Machine({(0, A): 1}, {1: completions}), "a")


@pytest.mark.parametrize("weight", [-1, math.nan, math.inf, "1", None])
def test_a_bad_weight_is_refused(weight):
    with pytest.raises(ag.GrammarError, match="weight"):
        ag.Completion("S", weight=weight)


def test_what_is_no_grammar_or_sentence_is_refused():
    with pytest.raises(ag.GrammarError, match=r"use load\(\)"):
        ag.Parser("english.mg")
    with pytest.raises(ag.Error, match="a sentence is"):
        ag.parse(Counters(), 3)
    with pytest.raises(ag.Error, match="the engine is"):
        ag.Parser(Counters(), "fast")


def test_terminals_and_parsers_survive_pickling():
    parser = ag.Parser(ag.load("example:crossing"))
    best = parser.parse("a b c d").best()
    assert pickle.loads(pickle.dumps(parser)).parse("a b c d").best() == best
    assert pickle.loads(pickle.dumps([best, A])) == [best, A]


def test_hash_order_never_reaches_the_output(tmp_path, monkeypatch):
    (tmp_path / "sets.py").write_text(
        "import abstractgrammar as ag\n"
        "class Sets:\n"
        "    startstates = lambda _: {'x', 'y'}\n"
        "    startcategories = lambda _: set('STUVW')\n"
        "    tran_possible = lambda _, state, symbol: state and isinstance(symbol, ag.Terminal)\n"
        "    tran = lambda _, state, symbol: None\n"
        "    comp = lambda _, state: {ag.Completion(c, r) for c in 'STUVW' for r in 'pq'}\n"
    )
    printed = set()
    for seed in "123":
        monkeypatch.setenv("PYTHONHASHSEED", seed)
        printed.add(run("parse", f"{tmp_path}/sets.py:Sets", "a", "--trees", 20).stdout)
    assert len(printed) == 1
    assert "tree 20" in printed.pop()


def test_ties_among_plain_objects_do_not_depend_on_earlier_sentences(engine):
    class Name:
        def __init__(self, text):
            self.text = text

    first, second, done = Name("first"), Name("second"), [ag.Completion("S")]
    completions = {1: [ag.Completion(first), ag.Completion(second)], 2: [ag.Completion(second)]}
    transitions = {(0, A): 1, (0, B): 2, (0, first): 3, (0, second): 3}
    fresh, used = (ag.Parser(Machine(transitions, completions | {3: done}), engine) for _ in "12")
    used.parse("b")
    assert fresh.parse("a").best() == used.parse("a").best()


def test_any_category_can_be_ordered_and_printed():
    deep = ()
    for _ in range(2000):
        deep = (deep,)
    categories = [frozenset("zyx"), deep]
    machine = Machine({(0, A): 1}, {1: list(map(ag.Completion, categories))}, goals=categories)
    assert "({x,_y,_z} a)" in [each.bracket() for each in ag.parse(machine, "a").kbest(2)]


def test_a_weight_beyond_floats(engine):
    machine = Machine({(0, A): 1}, {1: [ag.Completion("S", weight=Fraction(1, 10**400))]})
    assert ag.parse(machine, "a", engine).log_inside() == pytest.approx(-400 * math.log(10))


def test_equal_words_share_a_terminal_while_others_come_and_go():
    class Word:
        pass

    kept, passing = ag.Terminal(("kept", 1)), Word()
    ag.Terminal(passing)
    remembered = weakref.ref(passing)
    del passing
    for number in itertools.count():
        assert ag.Terminal(("passing", number)).word == ("passing", number)
        if remembered() is None:
            break
        assert number < 5_000_000, "a word that nothing uses is never let go"
    assert ag.Terminal(("kept", 1)) is kept
