"""Keeping meanings out of the categories, and putting them back into one derivation.

Each reading of a phrase has a meaning of its own, so a chart that held them could pack nothing. But
a feature that every rule merely picks up from its children can never make a rule fail. The parser
does without it, and the rules of a derivation are unified once more when its meaning is wanted.
"""

from collections import Counter
from collections.abc import Callable, Collection, Iterator, Sequence
from typing import cast

import abstractgrammar as ag
from formalisms.common.terms import Budget
from formalisms.features.printing import show
from formalisms.features.productions import Category, Production
from formalisms.features.structures import (
    CONCATENATION,
    FORMULA,
    LENGTH,
    NAME,
    SLASH,
    UNION,
    Bindings,
    Compound,
    Path,
    Structure,
    Value,
    Variable,
    freeze,
    paths,
    unify,
    variables,
)

_Rule = tuple[Structure, list[Structure]]


def meaning_features(productions: Sequence[Production]) -> list[str]:
    """The features that hold meanings: `SEM` first, then those with terms, then those with sums."""
    ranks: dict[str, int] = {}
    for production in productions:
        for name, value in production.head.features.items():
            if name in ("SEM", "sem", "Sem"):
                ranks[name] = 0
            elif type(value) is not str and type(value) is not Variable and name != SLASH:
                for kind in (each.kind for _, each in paths(value) if type(each) is Compound):
                    if rank := {FORMULA: 1, CONCATENATION: 2, UNION: 2}.get(kind):
                        ranks[name] = min(rank, ranks.get(name, rank))
    return sorted(ranks, key=ranks.__getitem__)


def untested(
    names: Collection[str], productions: Sequence[Production], start: Structure
) -> set[str]:
    """Those of these features on which it never depends whether a rule applies."""
    rules = [(p.head, [c for c in p.children if type(c) is Structure]) for p in productions]
    rules.append((Structure({}), [start]))
    kept_out = {name for name in names if _always_fits(name, rules)}
    while kept_out and (tested := {name for rule in rules for name in _tested(kept_out, *rule)}):
        kept_out -= tested
    return kept_out


def _always_fits(name: str, rules: list[_Rule]) -> bool:
    """Whether children ask only for variables, within structures that every result has too."""
    opened: set[Path] = set()
    for _, children in rules:
        for child in children:
            for path, value in _within(child, name):
                if _is_plain(value):
                    opened.add(path)
                elif type(value) is not Variable:
                    return False
    for head, children in rules if opened else ():
        passed = {pair for child in children for pair in _within(child, name)}
        for path, value in _within(head, name):
            if path in opened and not _is_plain(value) and (path, value) not in passed:
                return False
    return True


def _tested(names: set[str], head: Structure, children: list[Structure]) -> set[str]:
    """The features that share something with another place, by which a rule could compare them."""
    uses = Counter(variables(without(names, head), *children))
    tested = set()
    for category in head, *children:
        structures = Counter(value for _, value in paths(category) if type(value) is Structure)
        for name in names:
            for _, value in _within(category, name):
                if structures[value] > 1 or (category is not head and uses[value] > 1):
                    tested.add(name)
        if structures[category] > 1:
            tested |= names
    return tested


def _within(category: Structure, name: str) -> list[tuple[Path, Value]]:
    return list(paths(category.features[name])) if name in category.features else []


def _is_plain(value: Value) -> bool:
    return type(value) is Structure and value.features.keys().isdisjoint((NAME, SLASH, LENGTH))


def without(names: Collection[str], category: Structure) -> Structure:
    """The category, less these features."""
    if category.features.keys().isdisjoint(names):
        return category
    return Structure({name: v for name, v in category.features.items() if name not in names})


def whole_category(node: ag.Derivation, children: Sequence[Category | None]) -> Category:
    """What a node's rule builds from these children, with all of its features. A word is None."""
    if node.rule is None:  # a tagged word, which the lexicon does not know
        return cast(Category, node.category)
    production, bindings = rule_of(node), Bindings()
    for pattern, child in zip(production.children, children, strict=True):
        if child is not None and not unify(pattern, child.structure, bindings):
            raise ag.GrammarError(f"{child} is no child for the rule {production}")
    return Category(freeze([production.head], bindings))


def _bounded(derivation: ag.Derivation) -> Callable[..., Category]:
    """`whole_category`, within one budget for all nodes, since each may double the meaning."""
    heads = (rule_of(node).head for node in _nodes(derivation) if node.rule is not None)
    budget = Budget(sum(len(v.parts) for h in heads for _, v in paths(h) if type(v) is Compound))

    def category_of(node: ag.Derivation, children: Sequence[Category | None]) -> Category:
        category = whole_category(node, children)
        budget.spend(sum(len(row) for head, row in category.frozen if type(head) is str))
        return category

    return category_of


def _nodes(derivation: ag.Derivation) -> Iterator[ag.Derivation]:
    return (node for node in derivation.walk() if isinstance(node, ag.Derivation))


def meaning(derivation: ag.Derivation, names: Sequence[str]) -> str | None:
    """The value at the root of the first of these features that it has."""
    if any(node.rule is None for node in _nodes(derivation)):
        return None  # a tagged word has no meaning
    root = derivation.fold(lambda _: None, _bounded(derivation))
    assert root is not None
    value = next((root.structure.features[n] for n in names if n in root.structure.features), None)
    if value is None or type(value) is Variable:
        return None
    text = show(value)
    return text[1:-1] if type(value) is Compound and value.kind == FORMULA else text


def rule_of(derivation: ag.Derivation) -> Production:
    """The rule at the root."""
    rule = derivation.rule
    if not isinstance(rule, Production) or len(rule.children) != len(derivation.children):
        raise ag.GrammarError(f"{derivation!r} is not made by the rules of a feature grammar")
    return rule


def whole_categories(derivation: ag.Derivation) -> dict[int, Category]:
    """The category of each node with its meaning, by the node's `id`."""
    category_of, found = _bounded(derivation), dict[int, Category]()
    derivation.fold(
        lambda _: None, lambda node, below: found.setdefault(id(node), category_of(node, below))
    )
    return found
