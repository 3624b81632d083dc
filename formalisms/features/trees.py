"""The trees of a derivation, whose matrices show the features as unification left them.

A node's label is its category, which holds only what its own words say. Its matrix also has what
the rules above it add, so that `the` is drawn as plural in `the owls`.
"""

from collections import Counter
from collections.abc import Callable, Collection
from itertools import count, repeat
from typing import cast

import abstractgrammar as ag
from formalisms.features.meanings import whole_categories, without
from formalisms.features.printing import matrix
from formalisms.features.productions import Category, Production
from formalisms.features.structures import (
    LENGTH,
    NAME,
    Bindings,
    Compound,
    Structure,
    freeze,
    paths,
    thaw,
    unify,
    variables,
)

_CategoryOf = Callable[[ag.Derivation], Category]


def derivation_tree(kept_out: Collection[str], derivation: ag.Derivation) -> ag.Tree:
    """The tree with the categories of the chart, which lack the features that are `kept_out`."""
    return _tree(derivation, lambda node: cast(Category, node.category), kept_out)


def whole_tree(derivation: ag.Derivation) -> ag.Tree:
    """The tree with the meanings in its categories."""
    categories = whole_categories(derivation)
    return _tree(derivation, lambda node: categories[id(node)], ())


def _tree(root: ag.Derivation, category_of: _CategoryOf, kept_out: Collection[str]) -> ag.Tree:
    # Parents come first and children from the right, which is the reverse order of a fold.
    filled, waiting = [], [(root, category_of(root))]
    while waiting:
        node, category = waiting.pop()
        filled.append(category)
        children = [child for child in node.children if isinstance(child, ag.Derivation)]
        below = _filled(node.rule, category, list(map(category_of, children)), kept_out)
        waiting += zip(children, below, strict=True)
    positions = count()

    def on_rule(node: ag.Derivation, children: list[ag.Tree | ag.Leaf]) -> ag.Tree:
        drawn = matrix(_without_open_features(filled.pop()))
        return ag.Tree(str(category_of(node)), children, matrix=drawn)

    return cast(ag.Tree, root.fold(lambda word: ag.Leaf(str(word), (next(positions),)), on_rule))


def _filled(
    rule: object, parent: Category, children: list[Category], kept_out: Collection[str]
) -> list[Category]:
    """The children, with what their rule and its filled-in `parent` add to them."""
    if not children or not isinstance(rule, Production):  # a tag, or rules that were hidden
        return children
    patterns = [without(kept_out, each) for each in rule.children if isinstance(each, Structure)]
    own = [thaw(child.frozen)[0] for child in children]
    # What a rule computes from its children tells nothing new about them.
    computed = [name for name, value in rule.head.features.items() if type(value) is Compound]
    head = without([*kept_out, *computed], rule.head)
    bindings: Bindings = {}
    if len(patterns) != len(own) or not all(map(unify, patterns, own, repeat(bindings))):
        return children
    if unify(head, parent.structure, more := bindings.copy()):
        bindings = more
    return [Category(freeze([child], bindings)) for child in own]


def _without_open_features(category: Category) -> Structure:
    """A variable that has no value and stands in one place says no more than no feature does."""
    structure: Structure = thaw(category.frozen)[0]
    idle = {each for each, uses in Counter(variables(structure)).items() if uses == 1}
    for _, value in list(paths(structure)) if idle else ():
        if type(value) is Structure and LENGTH not in value.features:
            value.features = {f: v for f, v in value.features.items() if f == NAME or v not in idle}
    return structure
