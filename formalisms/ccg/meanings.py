"""The meaning of a derivation: each rule is named for the combinator that it applies."""

import re
from functools import partial
from typing import Any

import attrs

import abstractgrammar as ag
from formalisms.common.terms import Bound, Budget, Term, abstracted, applied, reduced, show_term


@attrs.frozen(repr=False)
class Sense:
    """What an entry means. It labels the rule and is no part of the category, so forests pack."""

    term: Term

    def __str__(self) -> str:
        return show_term(self.term, exact=True)

    def __repr__(self) -> str:
        return f"<Sense {self}>"


def meaning_of(derivation: ag.Derivation) -> str | None:
    """The reduced term; None if some word has no meaning."""
    senses = (getattr(node, "rule", None) for node in derivation.walk())
    budget = Budget(sum(len(sense.term) for sense in senses if isinstance(sense, Sense)))
    term = derivation.fold(lambda _: None, partial(_term, budget))
    return None if term is None else show_term(term)


def _term(budget: Budget, node: ag.Derivation, children: list[Any]) -> Term | None:
    rule = node.rule
    if isinstance(rule, Sense):
        return reduced(rule.term, budget)
    if not isinstance(rule, str) or None in children:
        return None
    if rule[1:] == "T":
        return abstracted("F", applied((Bound(0),), *children))
    primary, secondary = children if rule[0] == ">" else reversed(children)
    composition = re.match(r".B(\d*)", rule)
    degree = int(composition[1] or 1) if composition else int("S" in rule)
    passed = [(Bound(index),) for index in reversed(range(degree))]
    shared = passed if "S" in rule else []
    body = applied(primary, *shared, applied(secondary, *passed))
    return reduced(abstracted("x" * degree, body), budget)
