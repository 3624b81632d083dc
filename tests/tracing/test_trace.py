import itertools
import math

import attrs
import pytest

import abstractgrammar as ag
from formalisms.cfg import CFG

TELESCOPE = ag.load("example:telescope")
SENTENCE = "she saw the star with a telescope"


def labels(trace, kind):
    return {step.conclusion.label for step in trace if step.conclusion.kind == kind}


def served(trace):
    return [item for step in trace for item in step.charted]


def test_the_steps_are_those_of_figure_3():
    assert list(map(str, ag.trace(ag.loads("S -> A 'b'\nA -> 'a'"), "a b"))) == [
        "axiom: ⊢ ['a', 0, 1]",
        "axiom: ⊢ ['b', 1, 2]",
        "introduce edge: ['a', 0, 1] ⊢ [A → 'a' •, 0, 1]",
        "complete edge: [A → 'a' •, 0, 1] ⊢ [A, 0, 1]",
        "introduce edge: [A, 0, 1] ⊢ [S → A • 'b', 0, 1]",
        "fundamental rule: [S → A • 'b', 0, 1] ['b', 1, 2] ⊢ [S → A 'b' •, 0, 2]",
        "complete edge: [S → A 'b' •, 0, 2] ⊢ [S, 0, 2]",
    ]


def test_prediction_builds_the_constituents_that_earley_does():
    grammar = ag.loads("S -> A B\nA -> 'a'\nB -> 'a'\nC -> A A | B B")
    trace = ag.trace(grammar, "a a", strategy="top-down")
    built = [str(s.conclusion) for s in trace if s.conclusion.kind in ("constituent", "prediction")]
    assert built == [
        "[•S, at 0]",
        "[•A, at 0]",
        "[A, 0, 1]",
        "[•B, at 1]",
        "[B, 1, 2]",
        "[S, 0, 2]",
    ]
    assert len(trace) < len(ag.trace(grammar, "a a"))


def test_prediction_fixes_where_each_component_starts():
    trace = ag.trace(ag.load("example:crossing"), "a b c d", strategy="top-down")
    predicted = [str(step.conclusion) for step in trace if step.rule == "predict"]
    assert {"[•AC, at 0, ?]", "[•BD, at 1, 3]"} <= set(predicted)


def test_prediction_makes_left_recursion_linear():
    grammar, sentence = ag.loads("S -> S 'a' | 'a'"), ["a"] * 40
    assert len(ag.trace(grammar, sentence, strategy="top-down")) == 4 * 40 + 2
    assert len(ag.trace(grammar, sentence)) > 40**2


def test_first_in_and_last_in():
    for order, end in (("first-in", 0), ("last-in", -1)):
        waiting = []
        for step in ag.trace(TELESCOPE, SENTENCE, order=order):
            waiting += [step.conclusion] * step.is_new
            for item in step.charted:
                assert item == waiting.pop(end)


def test_by_width_is_the_order_of_cky():
    items = served(ag.trace(TELESCOPE, SENTENCE, order="width"))
    widths = [end - start for item in items for start, end in item.ranges]
    assert widths == sorted(widths)


def test_best_first_serves_items_by_their_best_weight():
    # The poor proof of X is found first, so X has to move up the agenda.
    grammar = ag.loads(
        "S -> X [1.0] | Z [1.0]\nX -> 'a' [0.01] | Y [0.9]\nY -> 'a' [0.9]\nZ -> 'a' [0.5]"
    )
    for trace in (
        ag.trace(grammar, "a", order="best-first"),
        ag.trace(TELESCOPE, SENTENCE, order="best-first"),
    ):
        weights = [round(trace.value(item, ag.LOG_VITERBI), 9) for item in served(trace)]
        assert weights == sorted(weights, reverse=True)


def test_the_order_decides_how_soon_a_goal_comes():
    grammar = ag.loads("S -> A [1.0] | B [0.1]\nA -> C [1.0]\nC -> 'a' [1.0]\nB -> 'a' [0.1]")
    first_in, best_first = (ag.trace(grammar, "a", order=o) for o in ("first-in", "best-first"))
    assert first_in[first_in.steps_to_goal - 1].completion.weight == 0.1
    assert best_first[best_first.steps_to_goal - 1].completion.weight == 1


def test_a_parser_s_history_does_not_show():
    parser = ag.Parser(TELESCOPE)
    parser.parse("a hill found the star on a hill")
    parser.prepare()
    assert str(ag.trace(parser, "she saw the star")) == str(ag.trace(TELESCOPE, "she saw the star"))


def test_steps_come_one_by_one_and_a_failure_cuts_nothing_short():
    parser = ag.Parser(ag.loads("S -> S S | 'a'"), limits=ag.Limits(chart_items=3000))
    trace = ag.trace(parser, ["a"] * 30)
    assert [step.number for step in itertools.islice(trace, 3)] == [1, 2, 3]
    for _ in range(2):
        with pytest.raises(ag.LimitError):
            list(trace)


def test_a_proof_keeps_its_numbers_and_its_own_steps():
    trace = ag.trace(TELESCOPE, SENTENCE)
    first, second = trace.proof(), trace.proof(2)
    assert all(trace[step.number - 1] == step for step in first)
    assert "VP → VP PP •" in labels(first, "edge") - labels(second, "edge")
    assert "NP → NP PP •" in labels(second, "edge") - labels(first, "edge")
    assert trace.value(first[-1].conclusion, ag.COUNTING) == 2
    assert repr(second).startswith("<Trace of proof 2: accepted, ")


def test_a_deep_proof():
    trace = ag.trace(ag.loads("S -> S 'a' | 'b'"), ["b"] + ["a"] * 1200)
    assert len(trace.proof()) == 4 * 1200 + 3


def test_an_unknown_word_is_still_an_axiom():
    trace = ag.trace(TELESCOPE, "she snored")
    assert not trace
    assert str(trace[1]) == "axiom: ⊢ ['snored', 1, 2]"


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: ag.trace(TELESCOPE, "she", order="cky"), "first-in, last-in, width, best-first"),
        (lambda: ag.trace(TELESCOPE, "she", strategy="up"), "bottom-up, top-down"),
        (lambda: ag.trace(TELESCOPE, ag.Automaton.sentence("she")), "a sentence is a str"),
        (lambda: ag.trace("example:cooks", "she"), "not a grammar"),
        (lambda: ag.trace(TELESCOPE, "she").proof(), "is rejected"),
        (lambda: ag.trace(TELESCOPE, SENTENCE).proof(3), "has only 2"),
        (lambda: ag.trace(TELESCOPE, SENTENCE).proof(0), "ranked from 1"),
        (lambda: ag.trace(TELESCOPE, "she").value("NP", ag.COUNTING), "an item of a step"),
        (lambda: ag.trace(TELESCOPE, "she").to_html(max_steps=0), "positive integer"),
    ],
)
def test_mistakes(call, message):
    with pytest.raises(ag.Error, match=message):
        call()


class Lists:
    """Five methods whose automaton loops: a list is any number of x, after a first."""

    def __init__(self, inside):
        self.inside = inside

    def startstates(self):
        return [None]

    def startcategories(self):
        return ["List"]

    def tran_possible(self, state, symbol):
        return symbol == ag.Terminal("x")

    def tran(self, state, symbol):
        return self.inside

    def comp(self, state):
        return [] if state is None else [ag.Completion("List")]


@pytest.mark.parametrize(
    ("state", "label"),
    [("items", "«items» • …"), (frozenset("cab"), "«{a, b, c}» • …"), (object(), None)],
)
def test_a_plugin_s_states_are_shown_as_it_has_them(state, label):
    trace = ag.trace(Lists(state), "x x x", strategy="top-down")
    assert trace.forest.count() == 1
    assert labels(trace, "edge") == {label or "«<object object>» • …"}
    assert {s.conclusion.symbol for s in trace if s.conclusion.kind == "edge"} == {state}


def test_show_state():
    grammar = Lists(1)
    grammar.show_state = lambda state: f"x{'+' * state}"
    assert labels(ag.trace(grammar, "x x"), "edge") == {"x+"}
    grammar.show_state = lambda state: 1 / 0
    with pytest.raises(ag.PluginError, match="show_state"):
        list(ag.trace(grammar, "x"))


def test_minimalist_items_are_features_with_a_range_for_each_mover():
    proof = ag.trace(ag.load("example:cooks"), "what the cooks cooked").proof()
    made = {str(step.conclusion): step.completion.rule for step in proof if step.completion}
    assert made["[L=d v, -wh, (3, 4), (0, 1)]"] == "merge3"
    assert "[::R=v +wh c, ε]" in made


def test_a_name_with_spaces_reads_the_same_in_an_edge_and_a_constituent():
    proof = list(map(str, ag.trace(ag.load("example:cooks"), "what the cooks cooked").proof()))
    assert {
        "complete edge: [•, ε] ⊢ [::R=v +wh c, ε]",
        "complete edge: ['the' •, 1, 2] ⊢ [::R=n d, 1, 2]",
        "introduce edge: [::R=n d, 1, 2] ⊢ [::R=n d • …, 1, 2]",
        "fundamental rule: [::R=n d • …, 1, 2] [::n, 2, 3] ⊢ [::R=n d ; ::n •, 1, 3]",
        "complete edge: [::R=n d ; ::n •, 1, 3] ⊢ [d, 1, 3]",
    } <= set(proof)


@attrs.frozen
class Swap:
    """An operation that is not of the tuple algebra."""

    dimension = 1

    def on_values(self, children):
        return ag.CONCATENATE.on_values(children[::-1])

    def on_ranges(self, children, automaton):
        return ag.CONCATENATE.on_ranges(children[::-1], automaton)


@pytest.mark.parametrize("strategy", ["bottom-up", "top-down"])
def test_another_algebra(strategy):
    a, b = map(ag.Terminal, "ab")
    rules = [ag.Rule("S", [a, "X"]), ag.Rule("X", ["S", b], 0.5, Swap()), ag.Rule("X", [])]
    trace = ag.trace(ag.RuleGrammar(rules, ["S"]), "a b a", strategy=strategy, order="width")
    assert math.exp(trace.forest.log_inside()) == pytest.approx(0.5)
    applied = "apply operation: [X → S 'b' •, (2, 3), (1, 2)] ⊢ [X → S 'b' •, 1, 3]"
    assert applied in map(str, trace.proof())


def test_words_and_categories_need_not_be_strings():
    trace = ag.trace(CFG([((1, 2), [ag.Terminal(7)])]), [7])
    assert str(trace[-1]) == "complete edge: [[1,2] → '7' •, 0, 1] ⊢ [[1,2], 0, 1]"
