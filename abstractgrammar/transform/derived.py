"""The rules of a listing with other weights, as renormalising and training make them."""

from collections.abc import Callable, Hashable, Iterable

import attrs

from abstractgrammar.forest.derivation import Derivation
from abstractgrammar.forest.transformed import Added, TransformedGrammar, lend_word_class
from abstractgrammar.forest.tree import Tree
from abstractgrammar.forest.views import own_views
from abstractgrammar.protocol import Category, Completion, Terminal
from abstractgrammar.rules import Rule
from abstractgrammar.transform.listing import Listing, is_run


class _Names:
    """Stands in for a source without views, which may be large or hard to pickle."""

    def __init__(self, listing: Listing, rules: Iterable[Rule]) -> None:
        used = dict.fromkeys(symbol for rule in rules for symbol in (rule.category, *rule.children))
        categories = [symbol for symbol in used if not isinstance(symbol, Terminal)]
        self._names = {category: listing.show_category(category) for category in categories}
        self.dictionary_entry = {each: listing.dictionary_entry(each) for each in categories}.get

    def show_category(self, category: Category) -> str:
        return self._names.get(category) or str(category)


class DerivedGrammar(TransformedGrammar):
    """Rules of a listing, and perhaps for an added start. They get the source's own labels back."""

    def __init__(self, rules: Iterable[Rule], starts: Iterable[Category], listing: Listing) -> None:
        rules = [attrs.evolve(rule, label=own_label(rule.label)) for rule in rules]
        source = listing.source if own_views(listing.source) else _Names(listing, rules)
        super().__init__(rules, starts, source)
        lend_word_class(listing, self)
        self._has_runs = any(is_run(rule.category) for rule in rules)

    def tree_views(self) -> dict[str, Callable[[Derivation], Tree]]:
        """Those of the source grammar. Where its automaton loops, trees stay flat."""
        flat = {"derivation": self._flat_tree} if self._has_runs else {}
        return flat | {name: self._view(name) for name in own_views(self.source)}

    def _flat_tree(self, derivation: Derivation) -> Tree:
        if is_run(derivation.category):  # only part of a rule
            return Derivation(derivation.completion, derivation.children).tree()
        return self.restore(derivation).tree()

    def _original(self, completion: Completion) -> Completion | None:
        is_added = type(completion.category) is Added and not completion.category.level
        return None if is_added else completion


def own_label(completion: object) -> Hashable:
    """The label for a rule made from a completion: its own, unless that is the old rule."""
    label = completion.rule if isinstance(completion, Completion) else None
    return None if isinstance(label, Rule) else label
