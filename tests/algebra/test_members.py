"""Operations that filter, overlap or interleave, with and without their optional members."""

import math
import pickle
import warnings
from collections import Counter
from itertools import combinations, pairwise, permutations

import attrs
import pytest
from brute_force import sentences

import abstractgrammar as ag
from abstractgrammar.testing import BrokenLaw, check_grammar

a, b, c, d = map(ag.Terminal, "abcd")
pytestmark = pytest.mark.filterwarnings("ignore::abstractgrammar.GrammarWarning")


@attrs.frozen
class Careless:
    """A conjunction whose values do not show that it fails."""

    dimension = 1

    def on_values(self, children):
        return children[0]

    def on_ranges(self, children, automaton):
        return [children[0]] * (children[0] == children[1])


class Both(Careless):
    def on_values(self, children):
        return children[0] if children[0] == children[1] else None


class Keyed(Both):
    can_fail, overlap = True, "partly"

    def partner_keys(self, place):
        return place, place


class Fully(Both):
    can_fail, overlap = True, "fully"


@attrs.frozen
class Shuffle:
    dimension = 1

    def on_values(self, children):
        return (children[0][0] + children[1][0],)

    def on_ranges(self, children, automaton):
        spans = sorted(span for child in children for span in child if span)
        runs = spans[:1]
        for (_, end), span in pairwise(spans):
            if end > span[0]:
                return []
            runs.append((runs.pop()[0], span[1]) if end == span[0] else span)
        return [tuple(runs) or (None,)]


class AllShuffles(Shuffle):
    can_fail, overlap = False, "never"

    def all_values(self, children):
        ((x,), (y,)) = children
        for places in combinations(range(len(x + y)), len(x)):
            left, right = iter(x), iter(y)
            yield (tuple(next(left if i in places else right) for i in range(len(x + y))),)


@attrs.frozen
class Append:
    dimension = 1
    on_values = staticmethod(ag.CONCATENATE.on_values)
    on_ranges = staticmethod(ag.CONCATENATE.on_ranges)


class Stated(Append):
    can_fail, overlap = False, "never"

    def partner_keys(self, place):
        return place[0] or (None, None)


def filtered(operation):
    words = [ag.Rule(x, [w], 0.5) for x, w in [("A", a), ("A", b), ("B", a), ("B", c)]]
    return ag.RuleGrammar([ag.Rule("S", ["A", "B"], 1, operation), *words], ["S"])


def shuffled(operation):
    rules = [ag.Rule("S", ["X", c], 1, operation), ag.Rule("X", ["Y", d], 1, operation)]
    return ag.RuleGrammar([*rules, ag.Rule("Y", [a])], ["S"])


def appended(operation):
    rules = [ag.Rule("S", ["S", "S"], 0.25, operation), ag.Rule("S", [a], 0.5)]
    return ag.RuleGrammar([*rules, ag.Rule("S", [b], 0.25)], ["S"])


@pytest.mark.parametrize("kind", [Careless, Both, Keyed, Fully])
def test_a_filter_is_right_or_refused(kind):
    grammar = filtered(kind())
    report = ag.check(grammar)
    assert (report.total_weight, report.entropy) == (pytest.approx(0.25), 0)
    assert list(ag.generate(grammar)) == [("a",)] == list(set(ag.sample(grammar, 9, seed=0)))
    assert ag.compare(grammar, ag.loads("S -> 'a'"), max_length=3).equivalent
    forest = ag.parse(grammar, ag.Automaton.pattern("_", grammar))
    assert (forest.count(), math.exp(forest.log_inside())) == (1, pytest.approx(0.25))
    weighted = ag.Automaton([(0, "a", 1, 0.5), (0, "a", 1, 0.25), (0, "b", 1)], {1: 0.5})
    assert math.exp(ag.parse(grammar, weighted).log_inside()) == pytest.approx(0.25 * 0.375)
    assert ag.parse(grammar, "a").best().bracket() == "(S (A 0=a) (B 0=a))"
    why = ag.explain(grammar, "b")
    assert (why.stuck_at, why.nearest.words) == (None, ("a",))
    for refused in (
        lambda: ag.surprisal(grammar, "a"),
        lambda: ag.renormalise(grammar),
        lambda: ag.next_words(grammar, ""),
        lambda: ag.parse(grammar, ag.Automaton.tagged("a", [None])),
    ):
        with pytest.raises(ag.GrammarError, match=r"share words|can fail"):
            refused()


@pytest.mark.parametrize("kind", [Shuffle, AllShuffles])
def test_interleaving_keeps_the_order_of_the_sentence(kind):
    grammar, orders = shuffled(kind()), sorted(permutations("acd"))
    assert sorted(ag.generate(grammar)) == orders == sorted(set(ag.sample(grammar, 99, seed=0)))
    assert ag.check(grammar).total_weight == pytest.approx(6)
    best = ag.parse(grammar, "d c a").best()
    for each in best, best.hide(0), pickle.loads(pickle.dumps(best)):
        assert each.words() == tuple("dca")
    assert best.bracket() == "(S (X (Y 2=a) 0=d) 1=c)"
    trees = ag.parse(grammar, ag.Automaton.pattern("_ _ _", grammar)).derivations()
    assert sorted(each.words() for each in trees) == orders


@pytest.mark.parametrize(
    "ask",
    [
        lambda grammar: round(ag.check(grammar).total_weight, 9),
        lambda grammar: list(ag.generate(grammar, max_length=3)),
        lambda grammar: ag.parse(grammar, ag.Automaton.pattern("_ a _", grammar)).count(),
        lambda grammar: [round(row["surprisal"], 9) for row in ag.surprisal(grammar, "a b")[1:]],
    ],
)
def test_a_guess_has_a_warning_until_the_operation_speaks(ask):
    with pytest.warns(ag.GrammarWarning, match="it is assumed of Append that"):
        guessed = ask(appended(Append()))
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert guessed == ask(appended(Stated())) == ask(appended(ag.CONCATENATE))


def test_keys_spare_calls_and_lose_nothing():
    calls = Counter()

    def counting(base):
        class Counting(base):
            def on_ranges(self, children, automaton):
                calls[base] += 1
                return super().on_ranges(children, automaton)

        return ag.parse(appended(Counting()), ["a"] * 8).count()

    assert counting(Append) == counting(Stated) == 429
    assert calls[Stated] == math.comb(9, 3) < calls[Append] / 10


def test_nested_calls_pass_the_members_on():
    call = ag.Call(AllShuffles(), ag.Call(AllShuffles(), a, b), c)
    grammar = ag.RuleGrammar([ag.Rule("S", call.symbols(), 1, call.compose({}))], ["S"])
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert set(ag.generate(grammar)) == {s for s in sentences("abc", 3) if len(set(s)) == 3}


class WrongKeys(Stated):
    def partner_keys(self, place):
        return place, place


class NeverFails(Keyed):
    can_fail = False


class NeverOverlaps(Both):
    overlap = "never"


@pytest.mark.parametrize(
    ("grammar", "law"),
    [
        (filtered(Careless()), "agreement"),
        (shuffled(Shuffle()), "agreement"),
        (appended(WrongKeys()), "partners"),
        (filtered(NeverOverlaps()), "partners"),
        (filtered(NeverFails()), "can_fail"),
    ],
)
def test_the_check_finds_members_that_disagree(grammar, law):
    with pytest.raises(BrokenLaw) as caught:
        check_grammar(grammar)
    assert caught.value.law == law


def test_the_check_passes_members_that_agree():
    for grammar in *map(filtered, [Both(), Keyed(), Fully()]), shuffled(AllShuffles()):
        assert check_grammar(grammar).is_complete


class Growing:
    """Its state is all the words so far, and it gives no hint."""

    longest = 0

    def startstates(self):
        return [()]

    def startcategories(self):
        return ["S"]

    def tran_possible(self, state, symbol):
        return symbol == a

    def tran(self, state, symbol):
        self.longest = max(self.longest, len(state) + 1)
        return (*state, symbol)

    def comp(self, state):
        return [ag.Completion("S")] * bool(state)

    def terminals(self):
        return ["a"]


def test_generation_follows_the_length():
    assert list(map(len, ag.generate(grammar := Growing(), max_length=3))) == [1, 2, 3]
    assert grammar.longest < 20


def test_the_check_suggests_a_hint_that_holds():
    class Hinted(Growing):
        def only_concatenates(self):
            return True

    assert check_grammar(Growing()).hints == ("only_concatenates() -> True",)
    assert check_grammar(Hinted()).hints == ()
