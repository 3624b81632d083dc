"""The rules that make a tag's category of the arc that reads the tag."""

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from functools import cache, cached_property, partial
from typing import Any

import attrs

from abstractgrammar.capabilities import Capabilities
from abstractgrammar.engine.scoring import CategoryIndex
from abstractgrammar.inputs.scores import Tag
from abstractgrammar.protocol import Category, Completion, Symbol, Terminal
from abstractgrammar.rules import Prefix, Rule, RuleGrammar
from abstractgrammar.support.questions import ask_distinct, completions_after


class OfTag(Completion):
    """It equals no completion of the grammar, so it is never counted as a use of one."""

    __slots__ = ()


class TagRules:
    """A rule of one word for each category of a grammar, and the rules of its supertags."""

    def __init__(
        self,
        offered: Capabilities,
        known: Callable[[Any], Mapping[Hashable, Sequence[Category]] | None],
        is_listed: bool,
    ) -> None:
        # A list of rules has no use for a category that it does not hold.
        self._read = None if is_listed else offered.read_category
        self._offered, self._known = offered, cache(partial(known, offered.grammar))
        self.has_meanings = offered.meaning is not None
        self.names = dict(offered.supertags()) if offered.supertags else {}
        anchored = [_anchored(rule, name) for name, rules in self.names.items() for rule in rules]
        self._anchored = RuleGrammar(anchored, [])

    def startstates(self) -> Iterable[Prefix]:
        return [()]

    def startcategories(self) -> Iterable[Category]:
        return ask_distinct(self._offered.grammar, "startcategories")

    def tran_possible(self, state: Prefix, symbol: Symbol) -> bool:
        return (not state and is_tag(symbol)) or self._anchored.tran_possible(state, symbol)

    def tran(self, state: Prefix, symbol: Symbol) -> Prefix:
        return (*state, symbol)

    def comp(self, state: Prefix) -> Iterable[Completion]:
        match state:
            case (Terminal(Tag(key)),) if key not in self.names:
                return self.completions(key)
        return [of_tag(made, made.rule, made.weight) for made in self._anchored.comp(state)]

    def next_symbols(self, state: Prefix) -> Iterable[Hashable] | None:
        return self._anchored.next_symbols(state) if state else None

    @cached_property
    def lexicon(self) -> Mapping[Hashable, Sequence[Completion]]:
        """A rule of one word for each category that has some. It shows how to build one."""
        grammar, terminals = self._offered.grammar, self._offered.terminals
        first: dict[Category, Completion] = {}
        for word in terminals() if terminals else ():
            for made in completions_after(grammar, [Terminal(word)]):
                first.setdefault(made.category, made)
        return CategoryIndex(first.items(), self._offered).named

    def read(self, key: Hashable) -> Category | None:
        """The category that a tag spells, if the grammar can read one."""
        return self._read(str(key)) if self._read and key not in self.lexicon else None

    def completions(self, key: Hashable) -> list[Completion]:
        """What a word with this tag can be."""
        if (category := self.read(key)) is not None and (key := category) not in self.lexicon:
            return [OfTag(category)]
        entries = self.lexicon.get(key) or self.lexicon.get(str(key)) or []
        # A view may need the label of some other word's entry, but a meaning must never have it.
        found = [of_tag(made, None if self.has_meanings else made.rule) for made in entries]
        if self._read or (found and not self._offered.derived):
            return found
        if (known := self._known()) is not None:
            by_text = {self._offered.show(made.category): made for made in found}
            for category in known.get(key, ()):  # a treebank's tag names each of its variants
                if (text := self._offered.show(category)) not in by_text:
                    found.append(by_text.setdefault(text, OfTag(category)))
            return found
        # Any key may then be a category, but text cannot be turned into one.
        is_text = isinstance(key, str) and not all(isinstance(each, str) for each in self.lexicon)
        return found if found or is_text else [OfTag(key)]


def is_tag(symbol: Symbol) -> bool:
    return type(symbol) is Terminal and type(symbol.word) is Tag


def of_tag(made: Completion, label: Hashable, weight: float = 1.0) -> Completion:
    label = None if isinstance(label, Rule) else label  # a tag replaces the whole rule
    return OfTag(made.category, label, weight, made.operation, level=made.level)


def _anchored(rule: Rule, name: Hashable) -> Rule:
    anchor = Terminal(None)
    return attrs.evolve(
        rule, children=[Terminal(Tag(name)) if each is anchor else each for each in rule.children]
    )
