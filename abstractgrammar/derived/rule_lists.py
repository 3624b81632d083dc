"""Derived grammars that are lists of rules: listings, and rules with other weights."""

from collections.abc import Callable, Container, Hashable, Iterable, Mapping, Sequence
from functools import cached_property
from typing import Any

import attrs
from typing_extensions import override

from abstractgrammar.capabilities import NAMES, capabilities_of
from abstractgrammar.derived.grammar import DerivedGrammar, Replacements, sources
from abstractgrammar.forest.derivation import Derivation
from abstractgrammar.forest.tree import Tree
from abstractgrammar.protocol import AbstractGrammar, Category, Completion, Terminal
from abstractgrammar.rules import Rule, RuleGrammar

RUN = "<children-"  # begins the name of a helper for a run of children

# A list of rules has states, weights and start categories of its own, and is finite.
_WITHHELD = (
    "symbol_classes",
    "only_concatenates",
    "rule_arrays",
    "is_start_category",
    "parameter",
    "with_weights",
    "show_state",
    "why_endless",
)
_COPIED = ("show_category", "dictionary_entry", "word_class")  # by `_Names`


def unused_name(name: str, taken: Container[object], mark: str) -> str:
    """The name, with as many marks after it as set it apart from those that are taken."""
    while name in taken:
        name += mark
    return name


@attrs.frozen(cache_hash=True)
class Added:
    """A category that a transformation adds. `level` tells those of several apart."""

    name: str
    level: int = 0

    @classmethod
    def start(cls, taken: Iterable[str]) -> "Added":
        """A start category that prints as none of these."""
        return cls(unused_name("START", set(taken), "_"))

    def __str__(self) -> str:
        return self.name


def is_run(category: Category) -> bool:
    """Whether a listing added this category for a run of children."""
    return type(category) is Added and category.name.startswith(RUN)


class DerivedRules(RuleGrammar, DerivedGrammar):
    """Rules over the categories of `source`, and over helpers that are `Added`."""

    word_class: Callable[[Any], Any]  # only if the source has it, or the rules have classes

    def __init__(self, rules: Iterable[Rule], starts: Iterable[Category], source: Any) -> None:
        RuleGrammar.__init__(self, rules, starts)
        DerivedGrammar.__init__(self, source)

    @override
    def replacements(self) -> Replacements:
        """Withholds what concerns the source's own states, weights and start."""
        return super().replacements() | dict.fromkeys(_WITHHELD)

    @override
    def source_category(self, category: Category) -> Category | None:
        """The category itself, unless it was added."""
        is_own = type(category) is Added and category not in self._added_by_sources
        return None if is_own else category

    @cached_property
    def _added_by_sources(self) -> set[Category]:
        lists = (each for each in sources(self.source) if isinstance(each, DerivedRules))
        return {r.category for each in lists for r in each.rules if type(r.category) is Added}

    @override
    def _with_tag_rules(self, of_source: Callable[[], Any]) -> Any:
        return of_source() if isinstance(self.source, AbstractGrammar) else None


class OwnCategories(DerivedRules):
    """Rules whose categories are not those of the source, and appear in its trees as they are."""

    @override
    def source_category(self, category: Category) -> Category | None:
        """The category itself."""
        return category

    @override
    def show_category(self, category: Category) -> str:
        """An added category's name, or the source's text for one of its own."""
        return str(category) if isinstance(category, Added) else super().show_category(category)

    @override
    def tree_views(self) -> Mapping[str, Callable[[Derivation], Tree]]:
        """Those of the source, but for the derivation tree, which shows these rules."""
        return without_derivation(super().tree_views())

    @override
    def supertags(self) -> Mapping[str, Sequence[Rule]]:
        """None, since those of the source are rules over its own categories."""
        return {}

    @override
    def replacements(self) -> Replacements:
        """Withholds also what would speak of the source's rules."""
        return super().replacements() | {"explain_rejection": None, "drawing_style": None}

    @override
    def _user_category(self, category: Category) -> Category | None:
        return category

    @override
    def _other_names(self, category: Category) -> Iterable[Hashable]:
        return ()

    @override
    def _ask_about(self, capability: str, category: Category) -> Any:
        return None if isinstance(category, Added) else super()._ask_about(capability, category)

    @override
    def _with_tag_rules(self, of_source: Callable[[], Any]) -> None:
        return None


class Listing(DerivedRules):
    """The rules of the grammar `source`, with the same derivations and weights.

    A rule's `label` is the `Completion` that it comes from. Where the automaton loops, so that
    a rule has any number of children, categories for runs of children are added, whose rules
    have no label.
    """

    @override
    def source_completion(self, completion: Completion) -> Completion | None:
        """The rule's label. A tag's rule is the source's own."""
        if isinstance(completion.rule, Completion):
            return completion.rule
        return super().source_completion(completion)

    @override
    def tree_views(self) -> Mapping[str, Callable[[Derivation], Tree]]:
        """Those of the source, but for the derivation tree, which shows these rules."""
        return without_derivation(super().tree_views())


class Refitted(DerivedRules):
    """Rules of a listing with other weights, as renormalising and training make them.

    They get the source's own labels back, and there may be a new start above the old ones.
    """

    def __init__(self, rules: Iterable[Rule], starts: Iterable[Category], listing: Listing) -> None:
        rules = [attrs.evolve(rule, label=own_label(rule.label)) for rule in rules]
        used = (symbol for rule in rules for symbol in (rule.category, *rule.children))
        super().__init__(rules, starts, lightened(listing.source, used))
        self._has_runs = any(is_run(rule.category) for rule in rules)

    @override
    def tree_views(self) -> Mapping[str, Callable[[Derivation], Tree]]:
        """Those of the source. Where its automaton loops, trees stay flat."""
        flat = {"derivation": self._flat_tree} if self._has_runs else {}
        return {**flat, **super().tree_views()}

    def _flat_tree(self, derivation: Derivation) -> Tree:
        if is_run(derivation.category):  # only part of a rule
            return Derivation(derivation.completion, derivation.children).tree()
        for grammar in sources(self):  # the runs may be those of a listing further in
            if isinstance(grammar, DerivedGrammar) and any(map(_is_run_node, derivation.walk())):
                derivation = grammar.restore(derivation)
        return (self.restore(derivation) if derivation.grammar is self else derivation).tree()


def _is_run_node(node: Derivation | Terminal) -> bool:
    return isinstance(node, Derivation) and is_run(node.category)


def without_derivation(views: Mapping[str, Any]) -> dict[str, Any]:
    """The views, but for the one that stands in for the tree of rules."""
    return {name: view for name, view in views.items() if name != "derivation"}


def own_label(completion: object) -> Hashable:
    """The label for a rule made from a completion: its own, unless that is the old rule."""
    label = completion.rule if isinstance(completion, Completion) else None
    return None if isinstance(label, Rule) else label


def lightened(source: Any, symbols: Iterable[Hashable]) -> Any:
    """The source, or just its names for these symbols if a list of rules needs no more of it.

    A source may be large, or hard to pickle.
    """
    offered = capabilities_of(source)
    needed = {name for name in NAMES if getattr(offered, name)} - {*_WITHHELD, *_COPIED}
    if offered.derived or needed.difference(dir(RuleGrammar)):
        return source
    return _Names(source, symbols)


class _Names:
    """Stands in for a source, of which it keeps the names and the word classes."""

    def __init__(self, source: Any, symbols: Iterable[Hashable]) -> None:
        offered = capabilities_of(source)
        categories = [s for s in dict.fromkeys(symbols) if not isinstance(s, Terminal | Added)]
        self._names = {category: offered.show(category) for category in categories}
        if entry := offered.dictionary_entry:
            self.dictionary_entry = {category: entry(category) for category in categories}.get
        if offered.word_class:
            self.word_class = source.word_class

    def show_category(self, category: Category) -> str:
        return self._names.get(category) or str(category)
