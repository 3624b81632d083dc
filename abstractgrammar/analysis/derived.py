"""Lists of rules that are made from another grammar, and print its categories as it does."""

from collections.abc import Hashable, Iterable

import attrs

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


class DerivedGrammar(RuleGrammar):
    """Rules over the categories of `source`, and perhaps a `Start`."""

    def __init__(self, rules: Iterable[Rule], starts: Iterable[Category], source: object) -> None:
        super().__init__(rules, starts)
        used = (symbol for rule in self.rules for symbol in (rule.category, *rule.children))
        # Names are kept rather than the source, which may be large or hard to pickle.
        self._names = {
            symbol: show_symbol(None if isinstance(symbol, Start) else source, symbol)
            for symbol in dict.fromkeys(used)
        }
        entry = getattr(source, "dictionary_entry", lambda _: None)
        self._entries = {
            symbol: entry(symbol)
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
