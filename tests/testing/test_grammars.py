"""Every built-in grammar passes the check, and a plugin broken in one way fails one law."""

import itertools
import pickle

import attrs
import pytest
import random_grammars

import abstractgrammar as ag
from abstractgrammar.files.registry import examples
from abstractgrammar.testing import BrokenLaw, Coverage, check_grammar
from abstractgrammar.testing.laws import LAWS

A, B = ag.Terminal("a"), ag.Terminal("b")
GROW = ag.TupleOperation([[(0, 0), (1, 0)], [(1, 1), (2, 0)]])
RULES = [
    ag.Rule("Pair", [], 0.5, ag.TupleOperation([[], []]), label="stop"),
    ag.Rule("Pair", [A, "Pair", B], 0.5, GROW, label="grow"),
    ag.Rule("S", ["Pair"], label="join"),
]


@attrs.frozen
class Own:
    """Concatenation, with members that may be at odds with it."""

    on_values: object = ag.CONCATENATE.on_values
    on_ranges: object = ag.CONCATENATE.on_ranges
    can_fail: object = None
    overlap: object = None
    dimension = 1


def with_own(**members):
    return plugin([ag.Rule("S", [A, B], 1, Own(**members))])


class Sound:
    """aⁿbⁿ, with the five methods and a vocabulary."""

    def __init__(self, rules=RULES):
        self.rules = rules

    def startstates(self):
        return [()]

    def startcategories(self):
        return ["S"]

    def tran_possible(self, state, symbol):
        return any(rule.children[: len(state) + 1] == (*state, symbol) for rule in self.rules)

    def tran(self, state, symbol):
        return (*state, symbol)

    def comp(self, state):
        return [rule.completion() for rule in self.rules if rule.children == tuple(state)]

    def terminals(self):
        return ["a", "b"]


def plugin(rules=RULES, **methods):
    return type("Plugin", (Sound,), methods)(rules)


def with_rule(*arguments):
    return [*RULES, ag.Rule(*arguments, label="extra")]


def constant(value):
    return lambda *_: value


def in_turn(*values):
    turns = itertools.cycle(values)
    return lambda *_: next(turns)


def used_up(values):
    return constant(iter(values))


def fickle():
    """Allows b only until it has been asked about S."""
    asked = set()

    def tran_possible(self, state, symbol):
        asked.add((state, symbol))
        is_late = symbol == B and ((A, "Pair", B), "S") in asked
        return Sound.tran_possible(self, state, symbol) and not is_late

    return tran_possible


class ByIdentity(list):
    __hash__, __eq__, __ne__ = object.__hash__, object.__eq__, object.__ne__


class ByLength(tuple):
    def __hash__(self):
        return len(self)

    def __eq__(self, other):
        return len(self) == len(other)

    def __ne__(self, other):
        return len(self) != len(other)


def reweigh(self, weights):
    rules = [
        attrs.evolve(r, weight=weights.get((r.category, r.label), r.weight)) for r in self.rules
    ]
    return type(self)(rules)


def reweigh_in_place(self, weights):
    self.rules = reweigh(self, weights).rules
    return self


def parameter(_, completion):
    return completion.category, completion.rule


def counting(**more):
    """Each number is a category, made of the one before."""
    return plugin(
        tran_possible=lambda _, state, symbol: not state and (symbol == A or type(symbol) is int),
        comp=lambda _, state: [ag.Completion(0 if s == A else s + 1) for s in state],
        **more,
    )


BROKEN = [
    ("methods", "lacks comp", lambda: plugin(comp=None)),
    (
        "methods",
        "startcategories() must return a list",
        lambda: plugin(startcategories=constant("S")),
    ),
    ("methods", "comp(()) must return a list", lambda: plugin(comp=constant(None))),
    ("methods", "gives 'S', which is not", lambda: plugin(comp=constant(["S"]))),
    ("methods", "not the Completion of a category", lambda: plugin(with_rule(A, [B]))),
    ("hashable", "startstates() gives []", lambda: plugin(startstates=constant([[]]))),
    ("hashable", "gives ['Pair']: unhashable", lambda: plugin(tran=lambda _, q, s: [*q, s])),
    ("hashable", "comp(())", lambda: plugin(comp=constant([ag.Completion("S", rule=[])]))),
    ("tran", "raised KeyError", lambda: plugin(tran=lambda _, q, s: {}[s])),
    ("tran", "gives None", lambda: plugin(tran=constant(None))),
    (
        "repeatable",
        "startstates() gave [()] and then []",
        lambda: plugin(startstates=used_up([()])),
    ),
    ("repeatable", "startcategories()", lambda: plugin(startcategories=in_turn(["S"], ["T"]))),
    ("repeatable", "tran_possible(", lambda: plugin(tran_possible=fickle())),
    ("repeatable", "define __eq__", lambda: plugin(tran=lambda _, q, s: ByIdentity([*q, s]))),
    ("repeatable", "comp(", lambda: plugin(tran=lambda _, q, s: ByLength([*q, s]))),
    ("repeatable", "comp(())", lambda: plugin(comp=lambda *_: [ag.Completion("S", object())])),
    ("operation", "there is no child 2", lambda: plugin(with_rule("T", [A, "Pair"], 1, GROW))),
    ("operation", "'S' has no component 1", lambda: plugin(with_rule("T", [A, "S", B], 1, GROW))),
    ("operation", "lacks dimension", lambda: plugin(with_rule("T", [A], 1, len))),
    ("dimension", "'Pair' has 2", lambda: plugin(with_rule("Pair", [B]))),
    ("terminals", "in place of 'a'", lambda: plugin(terminals=constant([A, B]))),
    ("terminals", "leaves out 'b'", lambda: plugin(terminals=constant(["a"]))),
    ("next_symbols", "gives []", lambda: plugin(next_symbols=lambda _, q: [] if q else None)),
    (
        "next_symbols",
        "symbol_classes gives ['word']",
        lambda: plugin(next_symbols=constant(["Pair", A]), symbol_classes=constant(["word"])),
    ),
    (
        "may_erase",
        "component 1 of child 0, 'Pair'",
        lambda: plugin(
            with_rule("S", ["Pair"], 1, ag.TupleOperation([[(0, 0)]])), may_erase=constant(False)
        ),
    ),
    ("explore_ahead", "in one chain", lambda: counting(explore_ahead=constant(True))),
    ("only_concatenates", "gives TupleOp", lambda: plugin(only_concatenates=constant(True))),
    ("spelling", "did you mean next_symbols?", lambda: plugin(next_symbol=constant(None))),
    ("spelling", "did you mean may_erase?", lambda: plugin(mayErase=constant(False))),
    ("spelling", "did you mean show_category?", lambda: plugin(show_categories=constant("S"))),
    ("why_endless", "end after 2", lambda: plugin(why_endless=constant("it grows"))),
    ("written_rules", "leaves out", lambda: plugin(written_rules=constant(RULES[:2]))),
    ("written_rules", "does not give", lambda: plugin(written_rules=constant(with_rule("S", [B])))),
    ("written_rules", "not a Rule", lambda: plugin(written_rules=constant([("S", "Pair")]))),
    ("rule_arrays", "lacks written_rules", lambda: plugin(rule_arrays=constant(None))),
    ("parameters", "lacks with_weights", lambda: plugin(parameter=parameter)),
    (
        "parameters",
        "not a distribution",
        lambda: plugin(parameter=constant(1), with_weights=reweigh),
    ),
    ("parameters", "weigh [0.5]", lambda: plugin(parameter=parameter, with_weights=lambda g, _: g)),
    (
        "parameters",
        "old grammar",
        lambda: plugin(parameter=parameter, with_weights=reweigh_in_place),
    ),
    ("show", "show_category('Pair') gives None", lambda: plugin(show_category=constant(None))),
    ("show", "show_state(())", lambda: plugin(show_state=constant("two\nlines"))),
    ("is_start_category", "('S') is false", lambda: plugin(is_start_category=constant(False))),
    ("category_matrix", "gives 'S'", lambda: plugin(category_matrix=constant("S"))),
    ("agreement", "gives 'b a'", lambda: with_own(on_values=constant((("b", "a"),)))),
    ("can_fail", "no value", lambda: with_own(on_values=constant(None), can_fail=False)),
    ("partners", "but 0", lambda: with_own(overlap="fully")),
    ("meaning", "gives 1", lambda: plugin(meaning=constant(1))),
    ("explain_rejection", "gives None", lambda: plugin(explain_rejection=constant([None]))),
    ("tree_views", "not functions by name", lambda: plugin(tree_views=constant(["flat"]))),
    ("tree_views", "the view 'flat' gives", lambda: plugin(tree_views=constant({"flat": str}))),
]


@pytest.mark.parametrize(("law", "example", "make"), BROKEN, ids=[each[0] for each in BROKEN])
def test_a_broken_plugin_fails_its_law(law, example, make):
    with pytest.raises(BrokenLaw) as caught:
        check_grammar(make(), ["a b"])
    assert caught.value.law == law
    assert example in caught.value.example
    assert LAWS[law] in str(pickle.loads(pickle.dumps(caught.value)))
    earlier = caught.value
    while earlier := earlier.__cause__ or earlier.__context__:
        assert earlier is not caught.value


def test_a_helper_may_have_a_name_like_a_capability():
    grammar = plugin(parameters=constant(["S"]), startcategories=lambda self: self.parameters())
    assert check_grammar(grammar).is_complete


def test_every_law_of_grammars_is_broken_above():
    assert {each[0] for each in BROKEN} == set(itertools.takewhile("members".__ne__, LAWS))


def test_an_operation_must_fit_every_way_to_its_state():
    loop = plugin(
        tran_possible=lambda _, state, symbol: symbol in (A, "Pair") and not state,
        tran=constant("one child"),
        comp=lambda _, state: [
            ag.Completion("Pair", None, 1, ag.TupleOperation([[(0, 1)] if state else [], []]))
        ],
    )
    with pytest.raises(BrokenLaw, match=r"Terminal\('a'\) has no component 1"):
        check_grammar(loop)


def test_a_vocabulary_cannot_cover_a_grammar_that_takes_any_word():
    anything = plugin(
        tran_possible=lambda _, state, symbol: not state and isinstance(symbol, ag.Terminal),
        comp=lambda _, state: [ag.Completion("S")] * len(state),
    )
    with pytest.raises(BrokenLaw, match="in no vocabulary"):
        check_grammar(anything)


def test_honest_hints_pass():
    honest = plugin(
        next_symbols=constant(["Pair", "word"]),
        symbol_classes=lambda _, symbol: ["word"] * isinstance(symbol, ag.Terminal),
        may_erase=constant(False),
        explore_ahead=constant(True),
        why_endless=constant(None),
        written_rules=lambda self: self.rules,
        parameter=parameter,
        with_weights=reweigh,
        show_category=lambda _, category: category.lower(),
        tree_views=constant({"root": lambda derivation: ag.Tree(derivation.category)}),
    )
    assert check_grammar(honest) == Coverage(states=5, categories=2, is_complete=True)


def test_an_endless_grammar_passes_and_the_result_says_how_far_the_check_went():
    assert check_grammar(counting(why_endless=constant("it counts")), depth=5) == (7, 6, False)
    assert not check_grammar(Sound(), pairs=4).is_complete


def test_without_a_vocabulary_the_check_needs_sentences():
    bare = random_grammars.FiveMethods(Sound())
    with pytest.raises(ag.Error, match="give it some sentences"):
        check_grammar(bare)
    assert check_grammar(bare, ["a b"]) == (5, 2, True)


@pytest.mark.parametrize("name", examples())
def test_every_example_passes(name):
    assert check_grammar(ag.load(f"example:{name}"), pairs=20_000).categories


@pytest.mark.parametrize("seed", range(10))
def test_random_grammars_of_the_built_in_formalisms_pass(seed):
    from formalisms.cfg import CFG
    from formalisms.minimalist import MinimalistGrammar

    for grammar in (
        CFG(random_grammars.cfg_rules(seed)),
        ag.RuleGrammar(random_grammars.mcfg_rules(seed, copy=True, erase=True), ["S"]),
        MinimalistGrammar(random_grammars.minimalist_lexicon(seed)[0]),
    ):
        assert check_grammar(grammar, pairs=5_000).categories
