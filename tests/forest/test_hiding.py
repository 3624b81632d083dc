import itertools
import math
import operator
import pickle
import random
from collections import defaultdict

import attrs
import pytest
import random_grammars
from brute_force import sentences

import abstractgrammar as ag

KINDS = ["cfg", "mcfg", "copy", "erase"]


def levelled(kind, seed):
    if kind == "cfg":
        rules = random_grammars.cfg_rules(seed)
    else:
        rules = random_grammars.mcfg_rules(seed, copy=kind == "copy", erase=kind == "erase")
    rng = random.Random(seed)
    return ag.RuleGrammar([attrs.evolve(r, level=rng.randrange(3)) for r in rules], ["S"])


def spliced(node, tree, levels):
    """Hiding as the paper defines it, on a tree whose words already have their positions."""
    children = []
    for below, child in zip(node.children, tree.children, strict=True):
        if isinstance(child, ag.Leaf):
            children.append(child)
        else:
            kept = spliced(below, child, levels)
            children += kept.children if below.completion.level in levels else [kept]
    return ag.Tree(tree.label, children)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("seed", range(10))
def test_hiding_in_any_order(kind, seed):
    parser = ag.Parser(levelled(kind, seed))
    for sentence in sentences("ab", 3):
        for whole in parser.parse(sentence).kbest(3):
            hidden = whole.hide(1, 2)
            assert hidden == whole.hide(1).hide(2) == whole.hide(2).hide(1) == whole.hide()
            assert hidden == pickle.loads(pickle.dumps(whole.hide(2))).hide(1)
            assert hidden.tree() == spliced(whole, whole.tree(), {1, 2})
            assert (hidden.words(), hidden.log_weight) == (sentence, whole.log_weight)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("seed", range(15))
def test_most_probable_tree_against_enumeration(kind, seed, engine):
    parser = ag.Parser(levelled(kind, seed), engine)
    for sentence in sentences("ab", 3):
        forest = parser.parse(sentence)
        found, total = ag.most_probable_tree(forest, budget=40), math.exp(forest.log_inside())
        if not forest:
            assert found is None
            continue
        trees = defaultdict(float)
        for each in itertools.islice(forest.derivations(), 60):
            trees[spliced(each, each.tree(), {1, 2}).bracket()] += math.exp(each.log_weight)
        weight, unseen = math.exp(found.log_weight), total - sum(trees.values()) + 1e-9 * total
        assert trees[found.bracket()] * (1 - 1e-9) <= weight <= trees[found.bracket()] + unseen
        assert found.proven or forest.count() > 40
        assert not found.proven or weight >= max(trees.values()) * (1 - 1e-9)


def test_infinitely_many_hidden_derivations(engine):
    grammar = ag.loads(
        "S -s-> A [0.6] | B [0.4]\nB -s-> 'a' [1]\nA -m-> A E [0.9] | 'a' [0.1]\nE -m-> [1]"
    )
    forest = ag.parse(grammar, "a", engine)
    found = ag.most_probable_tree(forest)
    assert (found.bracket(), found.proven) == ("(S a)", True)
    assert math.exp(found.log_weight) == pytest.approx(0.6)
    hasty = ag.most_probable_tree(forest, budget=1)
    assert (hasty.bracket(), hasty.proven) == ("(S (B a))", False)


def test_a_tree_whose_sum_diverges():
    forest = ag.parse(ag.loads("S -s-> A\nA -m-> A | 'a'"), "a")
    found = ag.most_probable_tree(forest)
    assert (found.log_weight, found.proven) == (math.inf, True)


def test_deep_trees():
    forest = ag.parse(
        ag.loads("S -s-> 'b' A [1]\nA -m-> 'a' A [0.5] | 'c' [0.5]"), "b " + "a " * 1500 + "c"
    )
    hidden = forest.best().hide()
    assert len(hidden.children) == 1502
    assert hidden.log_weight == pytest.approx(1501 * math.log(0.5))
    assert ag.most_probable_tree(forest).log_weight == pytest.approx(hidden.log_weight)


def test_one_parse_in_three_algebras():
    one, plus = ag.Terminal(1), ag.Terminal("+")
    rules = [ag.Rule("E", [one], label="number"), ag.Rule("E", ["E", plus, "E"], label="sum")]
    best = ag.parse(ag.RuleGrammar(rules, ["E"]), [1, "+", 1]).best()
    assert best.evaluate() == ((1, "+", 1),)
    assert best.evaluate({"number": operator.pos, "sum": lambda x, _, y: x + y}) == 2
    assert best.evaluate({"E": lambda *parts: list(parts)}, word=str) == [["1"], "+", ["1"]]
    assert best.evaluate({ag.CONCATENATE: lambda *sizes: sum(sizes)}, word=lambda _: 1) == 3
    with pytest.raises(ag.Error, match="no function for the rule 'sum'"):
        best.evaluate({"number": int})
    with pytest.raises(ag.Error, match="an integer"):
        best.hide("1")


@pytest.mark.parametrize(
    ("example", "sentence", "tree"),
    [
        ("dmv", "the dog saw a cat", "(ROOT the dog saw a cat)"),
        ("copy-tag", "a a", "(S a a)"),
        ("telescope", "she slept", "(S she slept)"),
    ],
)
def test_hiding_every_node_leaves_the_root_above_the_words_in_any_formalism(
    example, sentence, tree
):
    assert ag.parse(ag.load(f"example:{example}"), sentence).best().hide(0).bracket() == tree
