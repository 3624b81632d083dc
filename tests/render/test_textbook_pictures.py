"""The signs of logic, and a TAG's derivation tree."""

import re

import pytest

import abstractgrammar as ag
from abstractgrammar.render.logic import with_signs


@pytest.mark.parametrize(
    ("plain", "signed"),
    [
        (r"\P Q.all x.(P(x) -> -Q(x))", "λP.λQ.∀x.(P(x) → ¬Q(x))"),
        ("<-exists x y.(--p & (q | (x != y)))>", "<¬∃x.∃y.(¬¬p ∧ (q ∨ (x ≠ y)))>"),
        ("(call(all,ice-cream) <-> p)", "(call(all,ice-cream) ↔ p)"),
        ("1 - -2", "1 - -2"),
    ],
)
def test_signs(plain, signed):
    assert with_signs(plain) == signed


def test_pictures_of_meanings_have_signs():
    tree = (
        ag.parse(ag.load("example:quantifiers"), "every owl watches a fox").best().tree("meanings")
    )
    assert set("λ∀∃∧→") <= set(ag.draw(tree, "svg"))
    assert r"\forall" in ag.draw(tree, "latex-forest")


def test_a_tags_derivation_tree_has_only_elementary_trees():
    best = ag.parse(ag.load("example:thinks"), "who does Kim think Sam likes").best()
    svg = ag.draw(best, "svg")
    labels = [re.sub("<.*?>", "", text) for text in re.findall("<text.*</text>", svg)]
    assert labels == [
        *("α who-likes [who, likes]", "β think (2)", "β does (0)"),
        *("α Kim (1)", "α Sam (2.1)"),
    ]
    assert re.search(r'<path d="([^"]*)"[^>]*dasharray', svg)[1].count("M") == 2
    assert ag.draw(best, "latex-forest").count("edge=dashed") == 2
    assert ag.draw(best, "dot").count("style=dashed") == 2
