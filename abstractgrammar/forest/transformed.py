"""A grammar that is made from another, with the way back for its derivations."""

from collections.abc import Callable, Container, Iterable
from functools import cached_property, partial
from typing import Any

import attrs

from abstractgrammar.capabilities import Capabilities
from abstractgrammar.errors import GrammarError
from abstractgrammar.forest.derivation import Derivation
from abstractgrammar.forest.tree import Tree
from abstractgrammar.forest.views import own_views
from abstractgrammar.protocol import Category, Completion, Terminal
from abstractgrammar.rules import Rule, RuleGrammar

Nodes = list[Any]  # derivations and words, side by side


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


class TransformedGrammar(RuleGrammar):
    """Rules whose derivations stand for those of `source`, whose names and views they keep.

    Attributes:
        level: If it is not None, hiding this level restores a derivation.
        dissolved: The categories that give way to their children in the derivations of a parse.
    """

    word_class: Callable[[Any], Any]  # only if the source has it
    level: int | None = None
    dissolved: Container[Category] = ()

    def __init__(self, rules: Iterable[Rule], starts: Iterable[Category], source: Any) -> None:
        super().__init__(rules, starts)
        self.source = source
        lend_word_class(source, self)

    def restore(self, derivation: Derivation) -> Derivation:
        """A derivation of this grammar as one of the source grammar."""
        tops = derivation.fold(
            lambda word: [Terminal(word)], lambda node, parts: self._undo(node.completion, parts)
        )
        if len(tops) != 1 or not isinstance(tops[0], Derivation):
            name = self.show_category(derivation.category)
            raise GrammarError(f"{name} is only part of a rule, and no category of the source")
        return tops[0]

    def show_category(self, category: Category) -> str:
        """The category as the source grammar writes it."""
        return str(category) if isinstance(category, Added) else self._offered.show(category)

    def category_matrix(self, category: Category) -> Any:
        """The category as the source grammar draws it, if that is as a matrix."""
        matrix = self._offered.category_matrix
        return matrix(category) if matrix and not isinstance(category, Added) else None

    def meaning(self, derivation: Derivation) -> str | None:
        """That of the source grammar's derivation."""
        return self.restore(derivation).meaning() if self._offered.meaning else None

    def dictionary_entry(self, category: Category) -> str | None:
        """What the source grammar would say of the category in a `.dict` file, if anything."""
        entry = self._offered.dictionary_entry
        return entry(category) if entry and not isinstance(category, Added) else None

    def tree_views(self) -> dict[str, Callable[[Derivation], Tree]]:
        """Those of the source grammar, but for the derivation tree, which shows these rules."""
        return {name: self._view(name) for name in own_views(self.source) if name != "derivation"}

    @cached_property
    def _offered(self) -> Capabilities:
        return Capabilities(self.source)

    def _view(self, name: str) -> Callable[[Derivation], Tree]:
        return partial(_restored_tree, self, name)

    def _undo(self, completion: Completion, parts: list[Nodes]) -> Nodes:
        """What a node becomes, given what each of its children has become."""
        children = parts[0] if parts else []  # reused, since a run may be very long
        for part in parts[1:]:
            children += part
        original = self._original(completion)
        return children if original is None else [Derivation(original, children, self.source)]

    def _original(self, completion: Completion) -> Completion | None:
        """The source's own rule, which by default is the label; None if this one was added."""
        return completion.rule if isinstance(completion.rule, Completion) else None


def lend_word_class(source: Any, grammar: Any) -> None:
    """Have a grammar read unknown words as `source` does."""
    if Capabilities(source).word_class:
        # Not the capability itself, which would have to be pickled with the whole source.
        grammar.word_class = source.word_class


def _restored_tree(grammar: TransformedGrammar, view: str, derivation: Derivation) -> Tree:
    return grammar.restore(derivation).tree(view)
