"""Posteriors, expected counts, entropy and samples, against enumeration and closed forms."""

import math
from collections import Counter

import attrs
import brute_force
import pytest
import random_grammars
from pytest import approx

import abstractgrammar as ag
from formalisms.cfg import CFG

A, B = ag.Terminal("a"), ag.Terminal("b")
RANDOM = [(random_grammars.cfg_rules, seed) for seed in range(25)]
RANDOM += [(random_grammars.mcfg_rules, seed) for seed in range(15)]
RANDOM += [(lambda seed: random_grammars.mcfg_rules(seed, True, True), seed) for seed in range(8)]
LATTICES = [
    ag.Automaton([(0, "a", 1, 0.5), (0, "b", 1), (1, "a", 2), (1, "b", 2, 2.0)], {1: 0.3, 2: 1}),
    ag.Automaton([(0, "a", 1), (1, "a", 1), (1, "b", 1, 0.5)], {1: 1.0}),
    ag.Automaton([(0, "a", 1), (1, "b", 0, 0.5), (1, "a", 2), (2, "b", 3)], {2: 1.0, 3: 0.5}),
]


def random_forests(make, seed, engine, lattices=()):
    grammar = ag.RuleGrammar(make(seed), ["S"])
    parser = ag.Parser(grammar, engine)
    copies = any(getattr(rule.operation, "copies", False) for rule in grammar.rules)
    for given in [*brute_force.sentences("ab", 3), *(() if copies else lattices)]:
        forest = parser.parse(given)
        if math.isfinite(forest.log_inside()):
            yield given, forest


def constituents(derivation):
    """The (category, ranges) of a context-free derivation's nodes."""
    found, position = [], iter(range(10**9))

    def on_rule(node, children):
        covered = [place for child in children for place in child]
        found.append((node.category, ((covered[0], covered[-1] + 1) if covered else None,)))
        return covered

    derivation.fold(lambda _: [next(position)], on_rule)
    return found


def by_item(forest):
    return {(row["category"], row["ranges"]): row for row in forest.posteriors()}


@pytest.mark.parametrize("seed", range(25))
def test_all_agree_with_enumeration(seed, engine):
    for _, forest in list(random_forests(random_grammars.cfg_rules, seed, engine))[::3]:
        total = forest.log_inside()
        listed = [(each, math.exp(each.log_weight - total)) for each in forest.kbest(60)]
        unlisted = abs(1 - sum(p for _, p in listed))
        holding, items, rules = Counter(), Counter(), Counter()
        for each, p in listed:
            holding.update(dict.fromkeys(constituents(each), p))
            for item in constituents(each):
                items[item] += p
            for node in each.walk():
                if isinstance(node, ag.Derivation):
                    rules[node.completion] += p
        rows = by_item(forest)
        for item, row in rows.items():
            expected = None if item[1] == (None,) else approx(holding[item], abs=unlisted + 1e-12)
            assert row["posterior"] == expected
        if unlisted < 1e-12:
            counts = {item: row["expected_count"] for item, row in rows.items()}
            assert counts == approx({item: items[item] for item in rows}, abs=1e-9)
            assert set(items) <= set(rows)
            counts = forest.expected_counts()
            assert counts == approx({rule: rules[rule] for rule in counts}, abs=1e-9)
            assert forest.entropy() == approx(-sum(p * math.log2(p) for _, p in listed), abs=1e-9)


@pytest.mark.parametrize(("make", "seed"), RANDOM[::3])
def test_a_count_is_the_slope_of_the_log_inside_weight(make, seed):
    rules, step = list(dict.fromkeys(make(seed))), 1e-5

    def parser(changed, by):
        scaled = [
            attrs.evolve(r, weight=r.weight * math.exp(by * (r is changed)), label=i)
            for i, r in enumerate(rules)
        ]
        return ag.Parser(ag.RuleGrammar(scaled, ["S"]))

    forests = list(random_forests(lambda _: rules, seed, "auto", LATTICES))[-4:]
    for rule in rules:
        up, down = parser(rule, step), parser(rule, -step)
        for given, forest in forests:
            slope = (up.parse(given).log_inside() - down.parse(given).log_inside()) / (2 * step)
            count = forest.expected_counts().get(rule.completion(), 0.0)
            assert count == approx(slope, rel=1e-5, abs=1e-6)


@pytest.mark.parametrize(("make", "seed"), RANDOM)
def test_the_engines_agree(make, seed, compiled):
    both = [random_forests(make, seed, engine, LATTICES) for engine in ("python", compiled)]
    for (_, first), (_, second) in list(zip(*both, strict=True))[-5:]:
        assert first.sample(6, seed=seed) == second.sample(6, seed=seed)
        assert first.entropy() == approx(second.entropy(), abs=1e-9)
        assert list(first.expected_counts()) == list(second.expected_counts())
        assert first.expected_counts() == approx(second.expected_counts())
        for mine, theirs in zip(first.posteriors(), second.posteriors(), strict=True):
            assert mine.pop("ranges") == theirs.pop("ranges")
            assert mine == approx(theirs)


def test_a_unary_cycle(engine):
    rules = [("S", ["X"], 0.25), ("S", [A], 0.5), ("X", ["X"], 0.5), ("X", [A], 1.0)]
    forest = ag.parse(CFG(rules), "a", engine)
    row = by_item(forest)["X", ((0, 1),)]
    assert (row["posterior"], row["expected_count"]) == approx((0.5, 1.0))
    assert (row["log_inside"], row["log_outside"]) == approx((math.log(2), math.log(0.5)))
    assert forest.entropy() == approx(1 + 0.5 * 2)  # a coin, and half the time a geometric


def test_a_cycle_through_a_loop_of_the_input(engine):
    grammar = CFG([("S", ["S", B], 0.75), ("S", [A], 0.25)])
    forest = ag.parse(grammar, ag.Automaton([(0, "a", 1), (1, "b", 1, 0.5)], {1: 3.0}), engine)
    (row,) = forest.posteriors()
    go_on = 0.375
    assert (row["posterior"], row["expected_count"]) == approx((1, 1 / (1 - go_on)))
    assert sorted(forest.expected_counts().values()) == approx([go_on / (1 - go_on), 1])
    coin = -go_on * math.log2(go_on) - (1 - go_on) * math.log2(1 - go_on)
    assert forest.entropy() == approx(coin / (1 - go_on))


@pytest.mark.parametrize("given", ["a a a", *LATTICES[:2]])
def test_samples_follow_the_weights(given, engine):
    rules = [("S", ["S", "S"], 0.2), ("S", ["S"], 0.1), ("S", [A], 0.4), ("S", [B], 0.1)]
    forest = ag.parse(CFG([*rules, ("S", [], 0.05), ("S", [A, A], 0.0)]), given, engine)
    size = 1500
    drawn = forest.sample(size, seed=1)
    counts = Counter(each.bracket() for each in drawn)
    assert all(each.log_weight > -math.inf for each in drawn)
    for each in forest.kbest(6):
        p = math.exp(each.log_weight - forest.log_inside())
        assert counts[each.bracket()] == approx(size * p, abs=4 * math.sqrt(size * p))


def test_samples_depend_on_the_seed_alone(engine):
    grammar = CFG([("S", ["S", "S"]), ("S", [A]), ("S", [B]), ("S", ["X"]), ("X", [A])])
    fresh, used = ag.Parser(grammar, engine), ag.Parser(grammar, engine)
    used.parse("b b")
    drawn = fresh.parse("a b a a").sample(10, seed=3)
    assert drawn == used.parse("a b a a").sample(20, seed=3)[:10]
    assert drawn != used.parse("a b a a").sample(10, seed=4)


def test_nothing_underflows_or_recurses(engine):
    rules = [("S", ["S", "X"], 1e-200), ("S", [B]), ("X", [A], 1e-200), ("X", [A], 3e-200)]
    forest = ag.parse(CFG(rules), ["b"] + ["a"] * 1200, engine)
    assert sorted(forest.expected_counts().values()) == approx([1, 300, 900, 1200])
    assert forest.entropy() == approx(1200 * (2 - 0.75 * math.log2(3)))
    assert [row["posterior"] for row in forest.posteriors()] == approx([1] * 2401)
    assert len(forest.sample(1, seed=0)[0].words()) == 1201


def test_one_derivation_has_no_entropy(engine):
    assert ag.parse(CFG([("S", [A, "S"], 0.3), ("S", [A], 0.7)]), "a a a", engine).entropy() == 0


def test_a_critical_grammar_has_infinite_expectations(engine):
    grammar = CFG([("S", ["S", "S"], 0.5), ("S", [A], 0.5)])
    forest = ag.parse(grammar, ag.Automaton([(0, "a", 0)], {0: 1.0}), engine)
    assert forest.entropy() == math.inf
    assert list(forest.expected_counts().values()) == [math.inf] * 2


@pytest.mark.parametrize(
    ("rules", "reason"),
    [([("S", ["S"]), ("S", [A])], "diverges"), ([("S", [A], 0.0)], "weighs 0")],
)
def test_weights_that_make_no_distribution(rules, reason, engine):
    forest = ag.parse(CFG(rules), "a", engine)
    for ask in (
        forest.entropy,
        forest.posteriors,
        forest.expected_counts,
        lambda: forest.sample(1),
    ):
        with pytest.raises(ag.Error, match=reason):
            ask()


def test_a_rejected_input_and_bad_arguments():
    forest = ag.parse(CFG([("S", [A])]), "b")
    assert (forest.sample(2), forest.posteriors(), forest.expected_counts()) == ([], [], {})
    with pytest.raises(ag.Error, match="rejected"):
        forest.entropy()
    with pytest.raises(ag.Error, match="n must be"):
        forest.sample(-1)
    with pytest.raises(ag.Error, match="seed"):
        forest.sample(1, seed=[1])


def test_a_treebank_sentence_has_one_tag_for_each_word(data, compiled):
    sentence = (data / "ptb/sentences.txt").read_text().splitlines()[10]
    forest = ag.parse(ag.load(data / "ptb/grammar.rules"), sentence, compiled)
    counts = forest.expected_counts().items()
    lexical = [n for made, n in counts if isinstance(made.rule.children[0], ag.Terminal)]
    assert sum(lexical) == approx(len(sentence.split()))
    rows = forest.posteriors()
    assert any(row["posterior"] < row["expected_count"] * 0.9999 for row in rows)
    assert all(0 < row["posterior"] <= 1 for row in rows)
