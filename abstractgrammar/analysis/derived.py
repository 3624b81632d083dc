"""Lists of rules that are made from another grammar, and show categories and trees as it does."""

from collections.abc import Callable, Hashable, Iterable
from functools import partial
from typing import Any

import attrs

from abstractgrammar.analysis.listing import Children, Listing
from abstractgrammar.errors import Error
from abstractgrammar.forest.derivation import Derivation
from abstractgrammar.forest.tree import Tree
from abstractgrammar.protocol import Category, Completion, Terminal, show_symbol
from abstractgrammar.rules import Rule, RuleGrammar


@attrs.frozen
class Start:
    """A start category that is added above a grammar's own."""

    name: str = "START"

    @classmethod
    def unlike(cls, names: Iterable[str]) -> "Start":
        """One that prints as none of these."""
        taken, name = set(names), "START"
        while name in taken:
            name += "_"
        return cls(name)

    def __str__(self) -> str:
        return self.name


class ViewedGrammar(RuleGrammar):
    """Rules whose derivations stand for those of `source`, and so have its tree views."""

    def __init__(self, rules: Iterable[Rule], starts: Iterable[Category], source: object) -> None:
        super().__init__(rules, starts)
        # A source without views is let go, since it may be large or hard to pickle.
        self._viewed: Any = source if getattr(source, "tree_views", dict)() else None

    def tree_views(self) -> dict[str, Callable[[Derivation], Tree]]:
        """Those of the source grammar."""
        views = {} if self._viewed is None else self._viewed.tree_views()
        return {name: partial(self._show, view) for name, view in views.items()}

    def _show(self, view: Callable[[Derivation], Tree], derivation: Derivation) -> Tree:
        def on_rule(node: Derivation, parts: list[list[Any]]) -> list[Any]:
            children = [child for part in parts for child in part]
            made = self._original(node.completion)
            return children if made is None else [Derivation(made, children, self._viewed)]

        tops = derivation.fold(lambda word: [Terminal(word)], on_rule)
        if len(tops) != 1 or isinstance(tops[0], Terminal):
            raise Error(f"{derivation.category} is no category of the grammar that has this view")
        return view(tops[0])

    def _original(self, completion: Completion) -> Completion | None:
        """The use of a rule in the source's terms; None for a rule that was added."""
        return None if isinstance(completion.category, Start | Children) else completion


class DerivedGrammar(ViewedGrammar):
    """Rules over the categories of a listing, and perhaps a `Start`."""

    def __init__(self, rules: Iterable[Rule], starts: Iterable[Category], source: Listing) -> None:
        super().__init__(rules, starts, source.source)
        used = (symbol for rule in self.rules for symbol in (rule.category, *rule.children))
        self._names = {
            symbol: show_symbol(None if isinstance(symbol, Start) else source, symbol)
            for symbol in dict.fromkeys(used)
        }
        self._entries = {
            symbol: source.dictionary_entry(symbol)
            for symbol in self._names
            if not isinstance(symbol, Start | Terminal)
        }

    def dictionary_entry(self, category: Category) -> str | None:
        """The source grammar's entry for the category."""
        return self._entries.get(category)

    def show_category(self, category: Category) -> str:
        """The category as the source grammar writes it."""
        return self._names.get(category) or str(category)


def own_label(completion: object) -> Hashable:
    """The label for a rule made from a completion: its own, unless that is the old rule."""
    label = completion.rule if isinstance(completion, Completion) else None
    return None if isinstance(label, Rule) else label
