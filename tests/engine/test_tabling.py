"""The cost of a parse follows its input, and no answer depends on how the grammar was tabled."""

import math
import random
import warnings
from itertools import product
from types import SimpleNamespace

import pytest
import random_grammars
from plugins import Copying, Counting, Dependencies, Plugin, Terms, hinted
from random_grammars import WithVocabulary

import abstractgrammar as ag
from abstractgrammar.engine.kernels import __name__ as kernels
from abstractgrammar.engine.program import Program
from abstractgrammar.forest.packed import chart_of
from formalisms.cfg import CFG

A, B = ag.Terminal("a"), ag.Terminal("b")
HINTS = pytest.mark.parametrize(
    "hint", [{"may_erase": False}, {"only_concatenates": True}], ids=str
)


def watched(grammar):
    """The list of all pairs that `tran_possible` is asked about from now on."""
    asked, possible = [], grammar.tran_possible
    grammar.tran_possible = lambda *pair: asked.append(pair) or possible(*pair)
    return asked


def projective_trees(length):
    return math.comb(3 * length - 2, length - 1) // length


@HINTS
def test_a_late_sentence_asks_no_more_than_it_would_of_a_new_parser(engine, hint):
    grammar, rng = hinted(Dependencies(), **hint), random.Random(0)
    parser, asked, costs = ag.Parser(grammar, engine), watched(grammar), []
    for _ in range(20):
        words = rng.sample(grammar.words, 7)
        asked.clear()
        assert parser.parse(words).count() == projective_trees(7)
        named = {
            symbol.word if isinstance(symbol, ag.Terminal) else symbol[-1] for _, symbol in asked
        }
        costs.append((len(asked), named <= {*words, "S"}))
    assert set(costs[-3:]) == {costs[0]}
    assert max(costs)[0] < 2 * costs[0][0]


def test_a_grammar_that_only_concatenates_is_asked_about_neighbours_alone(engine):
    grammar = hinted(Terms(), only_concatenates=True)
    asked = watched(grammar)
    assert ag.parse(grammar, [0, 1, 2, 3, 4], engine).count() == 14

    def leaves(term):
        if isinstance(term, ag.Terminal):
            return [term.word]
        return [leaf for part in term for leaf in leaves(part)] if type(term) is tuple else [term]

    rows = [leaves((*state, symbol)) for state, symbol in asked if symbol != "S"]
    assert all(row == list(range(row[0], row[-1] + 1)) for row in rows)
    assert len(asked) == len(set(asked))


def test_without_the_promise_it_is_asked_about_pairs_that_do_not_overlap(engine):
    grammar = hinted(Terms(), explore_ahead=False)
    asked = watched(grammar)
    assert ag.parse(grammar, list("abcde"), engine).count() == 14
    assert ((("e",),), ("a",)) in asked
    assert all(repr(pair).count(f"'{word}'") < 2 for pair in asked for word in "abcde")


def test_a_broken_promise_raises(engine):
    backwards = ag.Rule("S", [A, B], 1, ag.TupleOperation([[(1, 0), (0, 0)]]))
    grammar = hinted(WithVocabulary(ag.RuleGrammar([backwards], ["S"])), only_concatenates=True)
    with pytest.raises(ag.GrammarError, match=r"only_concatenates\(\) is true, but .*comp"):
        ag.parse(grammar, "a b", engine)


@HINTS
def test_a_count_in_the_state(engine, hint):
    parser = ag.Parser(hinted(Counting(), **hint), engine, limits=ag.Limits(nesting=10))
    assert [parser.parse(["a"] * n).best().rule for n in (3, 1, 40)] == [3, 1, 40]


@pytest.mark.parametrize("words", ["a b c d e f g", "a a a a a a a", "a b a b a b a"])
def test_a_term_in_the_category(engine, words):
    grammar = Terms()
    asked = watched(grammar)
    assert ag.parse(grammar, words, engine).count() == 132
    assert len(asked) < 300_000


@HINTS
def test_an_index_stack(engine, hint):
    parser = ag.Parser(hinted(Copying(), **hint), engine)
    for words in product("ab", repeat=4):
        assert parser.parse(words).count() == (words[:2] == words[2:])
    half = random.Random(0).choices("ab", k=40 if "only_concatenates" in hint else 8)
    assert parser.parse(half * 2).log_inside() == pytest.approx(math.log(0.5 / 4 ** len(half)))
    lattice = ag.Automaton.pattern("a _ _ _", parser)
    assert parser.parse(lattice).count() == 2


def test_children_of_another_algebra_may_overlap():
    class Both:
        dimension = 1

        def on_values(self, children):
            return children[0]

        def on_ranges(self, children, automaton):
            return children[:1] if children[0] == children[1] else []

    rules = [ag.Rule("S", ["X", "Y"], 1, Both()), ag.Rule("X", [A]), ag.Rule("Y", [A])]
    assert ag.parse(random_grammars.FiveMethods(ag.RuleGrammar(rules, ["S"])), "a").count() == 1


def test_the_search_for_erasing_leaves_nothing_in_the_tables(engine):
    grammar = WithVocabulary(
        ag.loads("S -> " + " | ".join(f"'w{n}' X" for n in range(50)) + "\nX ->")
    )
    words = chart_of(ag.parse(grammar, "w7", engine)).program.word_labels
    assert list(words) == ["w7"]


def unlisted(listed, **methods):
    """The grammar as a plugin that does not show its rules, with `methods` in place of its own."""
    names = ["startstates", "startcategories", "tran_possible", "tran", "comp", "terminals"]
    own = {name: getattr(listed, name) for name in [*names, "may_erase"]}
    return SimpleNamespace(**own | methods)


def lexicon(size, **methods):
    """A plugin whose sentences are pairs of the numbers below `size`."""
    rules = [("S", ["W", "W"]), *(("W", [ag.Terminal(word)]) for word in range(size))]
    return unlisted(CFG(rules), **methods)


def test_a_small_grammar_is_tabled_whole_once_the_cache_has_been_of_use(engine):
    parser = ag.Parser(lexicon(40), engine)
    forests = [parser.parse([word, word + 1]) for word in range(0, 40, 2)]
    assert [forest.count() for forest in forests] == [1] * 20
    assert len({id(chart_of(forest).program) for forest in forests}) <= 3
    assert parser.parse([0, 40]).count() == 0


def test_the_cache_serves_the_words_that_it_has_seen(engine):
    grammar = lexicon(40, terminals=None)
    parser, asked = ag.Parser(grammar, engine), watched(grammar)
    assert [parser.parse([word, word + 1]).count() for word in range(0, 40, 2)] == [1] * 20
    asked.clear()
    forests = [parser.parse([word + 1, word]) for word in range(39)]
    assert [forest.count() for forest in forests] == [1] * 39
    assert not asked and len({id(chart_of(forest).program) for forest in forests}) == 1
    assert parser.parse([0, 40]).count() == 0


@pytest.mark.parametrize(
    ("make", "sentence", "tables", "kernel"),
    [
        (lambda: ag.loads("S -> 'a'"), "a", "the whole grammar", "the span kernel"),
        (lambda: ag.load("example:crossing"), "a b c d", "the whole grammar", "the tuple kernel"),
        (lambda: lexicon(3), [0, 1], "ahead, for all", "the span kernel"),
        (lambda: ag.load("example:agreement"), "these cats sleep", "on demand", "the span kernel"),
    ],
)
def test_a_parser_tells_what_it_chose(make, sentence, tables, kernel, compiled):
    first, second = ag.Parser(make()).plan(sentence).splitlines()
    assert first.startswith(f"tables: {tables}") and second.startswith(f"engine: {kernel}, since")
    assert "the Python engine" in ag.Parser(make(), "python").plan(sentence)


def test_a_fault_in_words_that_no_input_has_stops_no_parse(engine):
    def tran(state, symbol):
        return 1 / 0 if symbol == ag.Terminal(39) else (*state, symbol)

    def limited(state, symbol):
        if symbol == ag.Terminal(39):
            raise ag.LimitError("past a limit of the grammar's own")
        return (*state, symbol)

    for methods in {"tran": tran}, {"tran": limited}, {"terminals": lambda: 1 / 0}:
        grammar = lexicon(40, **methods)
        parser = ag.Parser(grammar, engine)
        assert [parser.parse([word, word + 1]).count() for word in range(38)] == [1] * 38


def test_a_vocabulary_that_pairs_its_words_is_not_tabled_in_one_go():
    words = [ag.Terminal(word) for word in range(80)]
    pairs = CFG([("S", [first, second]) for first in words for second in words])
    grammar = unlisted(pairs, explore_ahead=lambda: True)
    parser, asked = ag.Parser(grammar), watched(grammar)
    parser._prepared.tabling._cheap = 10_000
    assert [parser.parse([word, word + 1]).count() for word in range(24)] == [1] * 24
    assert len(asked) < len(words) ** 3 / 10


def test_kept_tables_have_a_bound(engine):
    class AnyWord(Plugin):
        def tran_possible(self, state, symbol):
            return not state and isinstance(symbol, ag.Terminal)

        def tran(self, state, symbol):
            return "word"

        def comp(self, state):
            return [ag.Completion("S")] if state else []

    parser = ag.Parser(AnyWord(), engine)
    parser._prepared.tabling._cache._cheap = 200
    sizes = [len(chart_of(parser.parse([word])).program.word_labels) for word in range(500)]
    assert 1 < max(sizes) < 200


@pytest.mark.parametrize(
    ("feature", "size"), [(ag.check, 2_000), (lambda grammar: ag.surprisal(grammar, "w1"), 10_000)]
)
def test_what_needs_every_rule_learns_early_that_they_are_too_many(feature, size):
    grammar = hinted(Dependencies(size), may_erase=False)
    asked = watched(grammar)
    with pytest.raises(ag.LimitError, match=r"pair words with words.*--max-categories"):
        feature(grammar)
    assert len({symbol for _, symbol in asked}) < size


def test_a_small_lexicalised_grammar_is_still_listed():
    assert len(ag.list_rules(Dependencies(5)).rules) == 3 * 5 + 2 * 5**2


def test_only_live_rules_choose_the_kernel(compiled, monkeypatch):
    class Mirror:
        dimension, on_values, on_ranges = 1, None, None

    monkeypatch.delattr(f"{kernels}.engine.CompiledProgram._sparse")
    for operation in ag.TupleOperation([[(0, 0)], [(1, 0)], [(1, 0)]]), Mirror():
        stray = ag.Rule("Stray", ["S", "S"], 1, operation)
        grammar = ag.RuleGrammar([*ag.loads("S -> S S | 'a'").rules, stray], ["S"])
        assert ag.Parser(grammar, compiled).parse("a a a a").count() == 5


def test_a_rule_that_copies_stops_only_the_lattices_that_can_use_it(engine):
    twice = ag.Rule("S", [B], 1, ag.TupleOperation([[(0, 0), (0, 0)]]))
    parser = ag.Parser(ag.RuleGrammar([ag.Rule("S", [A]), twice], ["S"]), engine)
    assert parser.parse("b b")
    assert parser.parse(ag.Automaton.prefix("", ["a"])).count() == 1
    with pytest.raises(ag.Error, match="copies can parse plain sentences only"):
        parser.parse(ag.Automaton.prefix("", parser))


@pytest.mark.parametrize("seed", range(30))
def test_lattices_with_loops_get_the_same_forest_however_they_are_tabled(engine, seed):
    grammar = CFG(random_grammars.cfg_rules(seed))
    automaton = ag.Automaton.infix("a b", grammar)
    expected = ag.parse(grammar, automaton, engine)
    for hint in {"only_concatenates": True}, {"explore_ahead": False, "may_erase": False}:
        with warnings.catch_warnings(action="error"):
            forest = ag.parse(hinted(WithVocabulary(grammar), **hint), automaton, engine)
        assert (forest.count(), forest.kbest(3)) == (expected.count(), expected.kbest(3))
        assert forest.log_inside() == pytest.approx(expected.log_inside())


@pytest.mark.parametrize("labels", range(1, 7))
def test_an_interrupt_while_the_program_is_planned_changes_no_answer(labels, engine, monkeypatch):
    listed = CFG([("S", ["S", "S"]), ("S", ["S", "A", "S"]), ("A", [A]), ("S", [A])])
    methods = ["startstates", "startcategories", "tran_possible", "tran", "comp", "terminals"]
    grammar = SimpleNamespace(**{name: getattr(listed, name) for name in methods})
    parser, add_label = ag.Parser(grammar, engine), Program.add_label

    def interrupted(program, *label):
        if len(program.meanings) == labels:
            raise KeyboardInterrupt
        return add_label(program, *label)

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(Program, "add_label", interrupted)
        parser.prepare()
    parser.prepare()
    assert parser.parse("a a a a").count() == 9  # 5 binary trees, and 4 with a ternary rule
