"""What a list of rules still knows of the grammar that it was made from."""

from collections import defaultdict
from collections.abc import Hashable
from typing import Any

import abstractgrammar as ag


def innermost(grammar: Any) -> Any:
    """The grammar that a derived one goes back to, in however many steps."""
    while isinstance(grammar, ag.DerivedGrammar) and grammar.source is not None:
        grammar = grammar.source
    return grammar


def written_label(rule: ag.Rule) -> Hashable:
    """The label that a listed rule had in its formalism."""
    label = rule.label
    while isinstance(label, ag.Completion):
        label = label.rule
    return label


def has_meanings(listing: ag.Listing) -> bool:
    """Whether the shallowest derivation of some start category has a meaning."""
    source = innermost(listing)
    if isinstance(source, ag.DerivedGrammar) or not hasattr(source, "meaning"):
        return False
    first: dict[Hashable, ag.Derivation] = {}
    waiting, ready = defaultdict(list), list(listing.rules)
    for rule in ready:
        lacking = [c for c in rule.children if not isinstance(c, ag.Terminal) and c not in first]
        if lacking:
            waiting[lacking[0]].append(rule)
        elif rule.category not in first:
            children: list[Any] = [first.get(child, child) for child in rule.children]
            first[rule.category] = ag.Derivation(rule.completion(), children, listing)
            ready += waiting.pop(rule.category, ())
    return any(first[start].meaning() is not None for start in listing.starts if start in first)
