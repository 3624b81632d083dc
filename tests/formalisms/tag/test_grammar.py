"""TAGs against an oracle that really substitutes and adjoins trees."""

import math
import pickle
import random
from collections import defaultdict
from functools import cache

import pytest
from brute_force import sentences

import abstractgrammar as ag
from abstractgrammar.testing import check_grammar

pytestmark = pytest.mark.filterwarnings("error")

FOOT = "<foot>"


def random_trees(seed):
    """By name, (tree, is auxiliary, weight). A node is (label, constraint, selection, children).

    All but the first tree begin or end with a word, so that a sentence has few derivations.
    """
    rng = random.Random(seed)
    auxiliary = {f"beta{n}": rng.choice("SSA") for n in range(rng.randint(1, 3))}

    def node(label, depth, foot=None, word=None):
        children = [
            node(rng.choice("SA"), depth - 1)
            if depth and rng.random() < 0.4
            else rng.choice(["a", "b", "ε", "ε", "A!", "S!"])
            for _ in range(rng.randint(0, 1 + bool(depth)))
        ]
        if foot:
            below = (
                node(rng.choice("SA"), depth - 1, foot) if depth and rng.random() < 0.6 else foot
            )
            children.insert(rng.randint(0, len(children)), below)
        if word:
            children.insert(rng.choice([0, len(children)]), word)
        fitting = [name for name, root in auxiliary.items() if root == label]
        constraint = rng.choice(["", "", "", "NA", "NA", "OA", "SA" * bool(fitting)])
        selects = constraint == "SA" or (constraint == "OA" and fitting and rng.random() < 0.5)
        selection = tuple(rng.sample(fitting, rng.randint(1, len(fitting)))) if selects else None
        return label, constraint, selection, tuple(children)

    trees = {"empty": (("S", "", None, ()), False), "leaf": (("A", "NA", None, ("a",)), False)}
    trees["alpha"] = node(rng.choice("SA"), 2, word="b"), False
    for name, label in auxiliary.items():
        trees[name] = node(label, 2, label + "*", rng.choice("ab")), True
    return {name: (*tree, rng.choice([0.1, 0.25, 0.7])) for name, tree in trees.items()}


def written(node):
    if isinstance(node, str):
        return node
    label, constraint, selection, children = node
    marks = f"@{constraint}" * bool(constraint) + (
        f"{{{', '.join(selection)}}}" if selection else ""
    )
    return f"({label}{marks} {' '.join(map(written, children))})"


def derived_trees(trees, longest):
    """Each derivation of a sentence, as (bracket, number of words, weight)."""

    @cache
    def whole(name, room):
        tree, _, weight = trees[name]
        if room == 0 and name != "empty":
            return []
        return [(text, n, w * weight) for text, n, w in grow(tree, room, name != "empty")]

    def rooted(label, is_auxiliary, room, selection=None):
        names = [
            n for n in selection or trees if (trees[n][0][0], trees[n][1]) == (label, is_auxiliary)
        ]
        return [each for name in names for each in whole(name, room)]

    def grow(node, room, has_word=False):
        if isinstance(node, str):
            if node[-1] == "!":
                return rooted(node[:-1], False, room)
            return {"*": [(" " + FOOT, 0, 1)], "ε": [("", 0, 1)]}.get(
                node[-1], [(" " + node, 1, 1)] * (room > 0)
            )
        label, constraint, selection, children = node
        rows = [("", 0, 1)]
        for child in children:
            options = grow(child, room - (has_word and child not in ("a", "b")))
            rows = [
                (s + t, n + m, v * w) for s, n, v in rows for t, m, w in options if n + m <= room
            ]
        bare = [(f" ({label}{text})", n, w) for text, n, w in rows]
        results = [] if constraint == "OA" else list(bare)
        for text, n, v in bare if constraint != "NA" else ():
            for outer, m, w in rooted(label, True, room - n, selection):
                results.append((outer.replace(" " + FOOT, text), n + m, v * w))
        return results

    return rooted("S", False, longest)


@pytest.mark.parametrize("seed", range(30))
def test_every_derived_tree_and_weight_is_that_of_brute_force(seed, engine):
    trees = random_trees(seed)
    text = "\n".join(f"{name}: {written(tree)} [{w}]" for name, (tree, _, w) in trees.items())
    grammar, expected = ag.loads(text), defaultdict(list)
    for bracket, _, weight in derived_trees(trees, 4):
        words = tuple(token for token in bracket.replace(")", " ").split() if token in ("a", "b"))
        expected[words].append((bracket.strip(), round(math.log(weight), 8)))
    parser = ag.Parser(grammar, engine)
    for sentence in sentences("ab", 4):
        forest = parser.parse(sentence)
        assert forest.count() == len(expected[sentence]), (text, sentence)
        if forest.count() <= 60:
            found = [(str(d.tree("derived")), round(d.log_weight, 8)) for d in forest.derivations()]
            assert sorted(found) == sorted(expected[sentence])
    check_grammar(grammar)


def test_the_copy_language_is_that_of_the_mcfg(engine):
    tag, mcfg = (ag.Parser(ag.load(f"example:copy-{kind}"), engine) for kind in ("tag", "mcfg"))
    for sentence in sentences("ab", 6):
        half = len(sentence) // 2
        expected = int(sentence[:half] == sentence[half:])
        assert tag.parse(sentence).count() == mcfg.parse(sentence).count() == expected


def test_the_derivation_tree_says_which_tree_went_where():
    best = ag.parse(ag.load("example:thinks"), "who does Kim think Sam likes").best()
    assert best.rule == "who-likes"
    assert best.bracket() == ("(who-likes who (think (does does) (Kim Kim) think) (Sam Sam) likes)")
    assert [node.note for node in best.tree().walk() if isinstance(node, ag.Tree)] == [
        "",
        "adjoined at 2",
        "adjoined at 0",
        "substituted at 1",
        "substituted at 2.1",
    ]
    assert best.log_weight == pytest.approx(math.log(0.1 * 0.6 * 0.5 * 0.5 * 0.8 * 0.8))


def test_each_part_of_a_derivation_has_both_trees():
    best = ag.parse(ag.load("example:copy-tag"), "a a").best()
    parts = [node for node in best.walk() if isinstance(node, ag.Derivation)]
    assert [str(part.tree("derived")) for part in parts] == [
        "(S a (S (S) a))",
        "(S a (S (S*) a))",
        "(S (S*) a)",
        "(S@A)",
    ]
    assert [part.tree().label for part in parts] == ["empty", "add-a", "add-a", "S@A"]


def test_a_tree_without_words_can_adjoin_for_ever():
    grammar = ag.loads("x: (S x) [1]\nloop: (S S*) [0.25]\n%unadjoined S [0.5]")
    forest = ag.parse(grammar, "x")
    assert forest.count() == math.inf
    assert forest.log_inside() == pytest.approx(math.log(0.5 / 0.75))


def test_nothing_recurses_on_depth():
    deep = ag.loads("deep: " + "(S " * 2500 + "x" + ")" * 2500)
    best = ag.parse(pickle.loads(pickle.dumps(deep)), "x").best()
    assert str(best.tree("derived")).count("(") == 2500
    long = ag.loads("end: (S@NA b)\nmore: (S@NA a S!)")
    best = ag.parse(long, "a " * 1500 + "b").best()
    assert len(best.tree("derived").leaves()) == len(best.tree().leaves()) == 1501


def test_no_step_holds_more_than_two_strings():
    bushy = "t: (S (A (A a) (A a)) (A (A a) S* (A a)) (A (A a) (A a)))\nu: (A a A* a)\ns: (S ε)"
    parser = ag.Parser(ag.loads(bushy))
    graph = parser.parse("a " * 10).to_networkx()
    assert max(len(ranges or ()) for _, ranges in graph.nodes(data="ranges")) == 2
