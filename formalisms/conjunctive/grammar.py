"""Conjunctive grammars (Okhotin, "Conjunctive grammars").

`S -> A B & C D` derives the strings that are both an `A B` and a `C D`. Each conjunct becomes a
child, and one operation asks that all children be the same string.
"""

from collections.abc import Hashable, Iterable, Sequence
from typing import Any

import attrs

import abstractgrammar as ag
from formalisms.common.starts import starts_of

Written = tuple[Hashable, Iterable[Iterable[Hashable]], float]  # category, conjuncts, weight


@attrs.frozen
class Conjunction:
    """The string that all children are."""

    dimension = 1
    can_fail = True
    overlap = "fully"

    def on_values(self, children: Sequence[Any]) -> Any:
        return children[0] if all(child == children[0] for child in children) else None

    def on_ranges(self, children: Sequence[Any], automaton: ag.Automaton) -> list[Any]:
        return [children[0]] if all(child == children[0] for child in children) else []


@attrs.frozen(cache_hash=True)
class Conjunct:
    """The category of a conjunct that is not just one symbol."""

    symbols: tuple[Hashable, ...]

    def __str__(self) -> str:
        names = (repr(s.word) if isinstance(s, ag.Terminal) else str(s) for s in self.symbols)
        return " ".join(names) or "ε"


class ConjunctiveGrammar(ag.RuleGrammar):
    """A context-free grammar whose rules may have several conjuncts.

    Args:
        rules: Each a category, a list of conjuncts and a weight. A conjunct is a list of
            categories and `ag.Terminal`s.
        start: The start category, or a list of several; by default, that of the first rule.
    """

    def __init__(self, rules: Iterable[Written], start: Any = None) -> None:
        made: list[ag.Rule] = []
        for category, given, weight in rules:
            conjuncts = [ag.Rule(category, symbols).children for symbols in given]
            if not conjuncts:
                raise ag.GrammarError(f"a rule for {category} needs at least one conjunct")
            if len(conjuncts) == 1:
                made.append(ag.Rule(category, conjuncts[0], weight))
            else:
                children = [each[0] if len(each) == 1 else Conjunct(each) for each in conjuncts]
                made.append(ag.Rule(category, children, weight, Conjunction()))
        used = dict.fromkeys(c for rule in made for c in rule.children if isinstance(c, Conjunct))
        super().__init__([*made, *(ag.Rule(c, c.symbols) for c in used)], starts_of(made, start))

    def show_category(self, category: Hashable) -> str:
        """A conjunct is named by its symbols."""
        return str(category)

    def drawing_style(self, view: str) -> str:
        """Conjuncts stand side by side, and each word gives its position."""
        return "uncrossed"
