"""Laws that hold of every grammar, whatever formalism and features it is made of.

A pair of features is tried with one formalism, chosen by a seed. With ALL_PAIRS=1 in the
environment it is tried with every formalism, which takes some minutes.
"""

import math
import os
import random
import re
import warnings
from collections import Counter
from contextlib import contextmanager
from itertools import combinations as choose

import numpy as np
import pytest
from pairs import case_of, combinations, own_log_weights

import abstractgrammar as ag
from abstractgrammar.capabilities import capabilities_of
from abstractgrammar.cli.evaluate import _best_trees
from abstractgrammar.evaluation.pairing import Files
from abstractgrammar.evaluation.scores import Scores

pytestmark = pytest.mark.filterwarnings("ignore::abstractgrammar.GrammarWarning")

# What may be refused, and only for these reasons.
REFUSALS = {
    "making": "context-free grammar has a Chomsky|cannot renormalise|has ellipsis already"
    "|builds no category|rule with just one word",
    "brackets": "takes no brackets",
    "tags": "copies can parse plain|erases takes no tagged",
    "next words": "copies has no next words",
}
HELPER = re.compile(r"<children-|children_|.*/<")
NOTATIONS = {"ccg": "ccg", "ccg-meanings": "ccg", "features": "fcfg"}


@contextmanager
def may_refuse(what):
    try:
        yield
    except ag.Error as error:
        if not re.search(REFUSALS[what], str(error)):
            raise


@pytest.mark.parametrize(
    "names", combinations(0, everything=bool(os.environ.get("ALL_PAIRS"))), ids="+".join
)
def test_the_laws_hold(names, engine, tmp_path):
    case = None
    with may_refuse("making"):
        case = case_of(*names)
    if case is None:
        return
    parser, rng = ag.Parser(case.grammar, engine), random.Random(" ".join(names))
    trees = list(parser.parse(case.words).kbest(300))
    assert 0 < len(trees) < 300
    inputs = [ag.Automaton.sentence(case.words)]
    with may_refuse("brackets"):
        inputs += brackets_keep_the_trees_that_cross_none(parser, trees, rng, names)
    with may_refuse("tags"):
        inputs += a_tag_keeps_the_trees_that_have_it(parser, trees, rng)
    for given in inputs:
        the_same_weights_and_scores_of_0_change_nothing(parser, given, trees)
        a_marginal_is_the_slope_of_the_inside_score(parser, given, trees, rng)
    with may_refuse("next words"):
        each_word_is_among_the_next_words(parser, case.words, rng)
    if engine == "compiled" or "ALL_PAIRS" in os.environ:  # these do not depend on the engine
        saving_and_loading_changes_nothing(parser, trees, NOTATIONS.get(names[0], "mcfg"), tmp_path)
        its_own_tree_scores_100(parser, trees[0], tmp_path)


def constituents(derivation):
    """Each node with the spans of its components, found from its operations alone."""
    found, leaves = [], iter(range(10**6))

    def on_rule(node, values):
        found.append((node, value := node.completion.operation.on_values(values)))
        return value

    whole = derivation.fold(lambda _: ((next(leaves),),), on_rule)
    place = {leaf: at for at, leaf in enumerate(leaf for string in whole for leaf in string)}
    return [(node, [(place[s[0]], place[s[-1]] + 1) for s in value if s]) for node, value in found]


def label(parser, node):
    """The text by which a user names a node's category."""
    offered = capabilities_of(parser.grammar)
    return offered.show(offered.user_category(node.category) or node.category)


def summary(forest):
    """Its count and inside score, and the weight and meaning of each derivation."""
    found = Counter((round(d.log_weight, 6), d.meaning()) for d in forest.kbest(300))
    return forest.count(), round(forest.log_inside(), 6), found


def brackets_keep_the_trees_that_cross_none(parser, trees, rng, names):
    words, accepted = trees[0].words(), []
    if names[0] == "copying":  # a copied constituent lies in several places
        return []
    shows_helpers = "normal-form" in names
    spans = [
        {
            span
            for node, own in constituents(tree)
            for span in own
            if not HELPER.match(label(parser, node)) or shows_helpers
        }
        for tree in trees
    ]
    brackets = [pair for pair in choose(range(len(words) + 1), 2) if pair[1] - pair[0] > 1]
    for i, j in rng.sample(brackets, min(4, len(brackets))):
        crosses = [any(a < i < b < j or i < a < j < b for a, b in own) for own in spans]
        kept = [tree for tree, crossing in zip(trees, crosses, strict=True) if not crossing]
        forest = parser.parse(given := ag.Automaton.bracketed(words, [(i, j)]))
        assert Counter(forest.derivations()) == Counter(kept), (i, j)
        accepted += [given] * bool(kept)
    return accepted[:1]


def a_tag_keeps_the_trees_that_have_it(parser, trees, rng):
    def entries(tree):
        return {
            (spans[0][0], label(parser, node)): node
            for node, spans in constituents(tree)
            if [type(child) for child in node.children] == [ag.Terminal]
            and node.children[0].word != "#"
            and not HELPER.match(label(parser, node))
        }

    def shape(tree):
        return tuple((label(parser, node), *spans) for node, spans in constituents(tree))

    words, choices = trees[0].words(), sorted(entries(trees[0]))
    if not choices:
        return []
    place, tag = rng.choice(choices)
    given = ag.Automaton.tagged(
        words, [{tag: 0} if i == place else None for i in range(len(words))]
    )
    forest, having = parser.parse(given), [t for t in trees if (place, tag) in entries(t)]
    found = forest.kbest(300)
    assert set(map(shape, found)) == set(map(shape, having))
    assert {tree.meaning() for tree in found} <= {None, *(tree.meaning() for tree in having)}
    return [given]


def the_same_weights_and_scores_of_0_change_nothing(parser, given, trees):
    expected = summary(forest := parser.parse(given))
    again = parser.with_log_weights(own_log_weights(parser)).parse(given)
    assert summary(again) == expected
    assert again.rule_marginals() == pytest.approx(forest.rule_marginals())
    zeros = {label(parser, node): np.zeros((given.size,) * 2) for node, _ in constituents(trees[0])}
    assert summary(parser.parse(given, span_scores=zeros)) == expected


def a_marginal_is_the_slope_of_the_inside_score(parser, given, trees, rng):
    def slope(inside, step=1e-5):
        return pytest.approx((inside(step) - inside(-step)) / (2 * step), abs=1e-5)

    forest, weights = parser.parse(given), np.array(own_log_weights(parser))
    along = np.array([rng.random() for _ in weights])
    assert forest.rule_marginals() @ along == slope(
        lambda step: parser.with_log_weights(weights + step * along).parse(given).log_inside()
    )
    names = {label(parser, node) for node, _ in constituents(trees[0])}
    name = rng.choice(sorted(name for name in names if not HELPER.match(name)))
    across = np.array([[rng.random() for _ in range(given.size)] for _ in range(given.size)])
    marginals = forest.span_marginals(name)
    assert (marginals * across).sum() == slope(
        lambda step: parser.parse(given, span_scores={name: step * across}).log_inside()
    )
    if given.words is not None and len(trees[0].words()) == len(list(leaves(trees[0]))):
        expected = np.zeros_like(marginals)
        for tree in forest.derivations():
            for node, spans in constituents(tree):
                for span in spans if label(parser, node) == name else ():
                    expected[span] += math.exp(tree.log_weight - forest.log_inside())
        assert marginals == pytest.approx(expected)


def leaves(derivation):
    return (node for node in derivation.walk() if isinstance(node, ag.Terminal))


def each_word_is_among_the_next_words(parser, words, rng):
    place = rng.randrange(len(words))
    assert words[place] in ag.next_words(parser, words[:place])
    assert None in ag.next_words(parser, words)


def saving_and_loading_changes_nothing(parser, trees, notation, folder):
    path, words = folder / f"saved.{notation}", trees[0].words()
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            ag.save(parser, path)
        except ag.GrammarError:  # its own notation has no room for this feature
            ag.save(parser, path := path.with_suffix(".mcfg"))
    found, expected = (summary(ag.parse(each, words)) for each in (ag.load(path), parser))
    if any("meanings are left out" in str(each.message) for each in caught):
        found, expected = found[:2], expected[:2]
    assert found == expected


def its_own_tree_scores_100(parser, tree, folder):
    (path := folder / "gold.mrg").write_text(tree.bracket(), "utf-8")
    scores = Scores()
    for pair in Files(str(path), "auto", None, ag.Limits()).pairs(()):
        scores.add(pair.gold, *_best_trees(([parser], "derivation"), pair))
    assert (scores.record()["f1"], scores.record()["exact_match"]) == (100, 100)
