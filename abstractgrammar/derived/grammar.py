"""The one type of grammar that is made from another.

New weights, tags, word classes, ellipsis and listing each turn a *source* grammar into a new one.
They share two duties, which are done here once. Every capability of the source is passed on. And
there is a way back to the source for each category, rule and derivation, so that brackets, scores,
meanings and views can be in the user's terms. A category with no way back is a *helper*.
"""

import copy
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from functools import partial
from typing import Any, Self

import attrs
from typing_extensions import override

from abstractgrammar.capabilities import NAMES, Parameter, WaysBack, capabilities_of
from abstractgrammar.errors import GrammarError
from abstractgrammar.forest.derivation import Derivation
from abstractgrammar.forest.tree import Tree
from abstractgrammar.forest.views import own_views
from abstractgrammar.inputs.words import Word
from abstractgrammar.protocol import Category, Completion, Symbol, Terminal
from abstractgrammar.rules import Rule
from abstractgrammar.support.display import Displayable

Nodes = list[Any]  # derivations and words, side by side
Replacements = dict[str, Callable[..., Any] | None]


class DerivedGrammar(WaysBack, Displayable):
    """A grammar that is made from another. As it stands, it behaves just as its `source` does.

    A subclass overrides what it changes. It gets each capability of the source unless it has a
    method of that name, or names the capability in `replacements`.

    Attributes:
        source: The inner grammar, or None if the rules were made from something else.
        why_no_brackets: A reason to refuse bracketed input, if the categories are not the
            constituents of the trees; otherwise None.
    """

    def __init__(self, source: Any) -> None:
        self._derive_from(source)

    def _derive_from(self, source: Any) -> None:
        self.source, self._offered = source, capabilities_of(source, afresh=True)
        if reason := self._offered.why_no_brackets:
            self.why_no_brackets = reason
        self._passed_on = {
            name: method
            for name, method in self._members_of_source().items()
            if method is not None and not hasattr(self, name)
        }
        vars(self).update(self._passed_on)

    def _members_of_source(self) -> Replacements:
        replacements = self.replacements()
        offered = [name for name in NAMES if getattr(self._offered, name)]
        return {name: replacements.get(name, getattr(self.source, name)) for name in offered}

    def _with_source(self, source: Any) -> Self:
        """The same change, made to another grammar with the same categories."""
        twin = copy.copy(self)
        for name in self._passed_on:
            delattr(twin, name)
        twin._derive_from(source)
        return twin

    def _with_tag_rules(self, of_source: Callable[[], Any]) -> Any:
        """The rules that tags bring, given those of the source; None to find them as usual."""
        return None if self.source is None else self._with_source(of_source())

    def replacements(self) -> Replacements:
        """What to offer in place of some capabilities, if the source has them. None withholds one.

        By default, those that take a category, a rule or a derivation go through its way back.
        """
        return {
            "symbol_classes": self._symbol_classes,
            "is_start_category": self._is_start_category,
            "parameter": self._parameter,
            "with_weights": self._with_weights,
            "translation": self._translation,
            "moved_phrases": self._moved_phrases,
            "explain_rejection": self._explain_rejection,
        }

    def ask_source(self, capability: str, *arguments: object, otherwise: Any = None) -> Any:
        """What a capability of the source gives; `otherwise` if the source lacks it."""
        method = getattr(self._offered, capability)
        return method(*arguments) if method else otherwise

    # The five functions.

    def startstates(self) -> Iterable[Any]:
        """Those of the source."""
        return self.source.startstates()  # type: ignore[no-any-return]

    def startcategories(self) -> Iterable[Any]:
        """Those of the source."""
        return self.source.startcategories()  # type: ignore[no-any-return]

    def tran_possible(self, state: Any, symbol: Any) -> bool:
        """As in the source."""
        return bool(self.source.tran_possible(state, symbol))

    def tran(self, state: Any, symbol: Any) -> Any:
        """As in the source."""
        return self.source.tran(state, symbol)

    def comp(self, state: Any) -> Iterable[Completion]:
        """As in the source."""
        return self.source.comp(state)  # type: ignore[no-any-return]

    # The ways back.

    def source_category(self, category: Category) -> Category | None:
        """The source's category that this one stands for; None for a helper."""
        return category

    def source_completion(self, completion: Completion) -> Completion | None:
        """The source's rule that this one stands for; None for a rule of a helper."""
        category = self.source_category(completion.category)
        if category is completion.category:
            return completion
        return None if category is None else attrs.evolve(completion, category=category)

    @override
    def restore(self, derivation: Derivation) -> Derivation:
        """A derivation of this grammar as one of the source. A helper gives way to its children."""
        return self._node_by_node(derivation)

    def _node_by_node(self, derivation: Derivation) -> Derivation:
        tops = derivation.fold(
            lambda word: [Terminal(word)], lambda node, parts: self._undo(node.completion, parts)
        )
        if len(tops) != 1 or not isinstance(tops[0], Derivation):
            name = self.show_category(derivation.category)
            raise GrammarError(f"{name} is only part of a rule, and no category of the source")
        return tops[0]

    def _undo(self, completion: Completion, parts: list[Nodes]) -> Nodes:
        """What a node becomes, given what each of its children has become."""
        children = parts[0] if parts else []  # reused, since a run may be very long
        for part in parts[1:]:
            children += part
        original = self.source_completion(completion)
        return children if original is None else [Derivation(original, children, self.source)]

    @override
    def _user_category(self, category: Category) -> Category | None:
        inner = self.source_category(category)
        return None if inner is None else self._offered.user_category(inner)

    @override
    def _other_names(self, category: Category) -> Iterable[Hashable]:
        if (inner := self.source_category(category)) is not None:
            if inner is not category:
                yield from (inner, self._offered.show(inner))
            yield from self._offered.other_names(inner)

    # Capabilities that every derived grammar has.

    def show_category(self, category: Category) -> str:
        """The category as the source writes it."""
        inner = self.source_category(category)
        return str(category) if inner is None else self._offered.show(inner)

    def category_matrix(self, category: Category) -> Any:
        """The category as the source draws it, if that is as a matrix."""
        return self._ask_about("category_matrix", category)

    def dictionary_entry(self, category: Category) -> str | None:
        """What the source would say of the category in a `.dict` file, if anything."""
        entry: str | None = self._ask_about("dictionary_entry", category)
        return entry

    def meaning(self, derivation: Derivation) -> str | None:
        """That of the source's derivation."""
        return self.restore(derivation).meaning() if self._offered.meaning else None

    def tree_views(self) -> Mapping[str, Callable[[Derivation], Tree]]:
        """Those of the source, which show the restored derivation."""
        return {name: partial(self._restored_tree, name) for name in own_views(self.source)}

    def supertags(self) -> Mapping[str, Sequence[Rule]]:
        """Those of the source."""
        tags: Mapping[str, Sequence[Rule]] = self.ask_source("supertags", otherwise={})
        return tags

    def _restored_tree(self, view: str, derivation: Derivation) -> Tree:
        return self.restore(derivation).tree(view)

    # The default replacements.

    def _ask_about(self, capability: str, category: Category) -> Any:
        inner = self.source_category(category)
        return None if inner is None else self.ask_source(capability, inner)

    def _symbol_classes(self, symbol: Symbol) -> Any:
        if isinstance(symbol, Terminal):
            return self.ask_source("symbol_classes", symbol)
        return self._ask_about("symbol_classes", symbol) or []

    def _is_start_category(self, category: Category) -> bool:
        return bool(self._ask_about("is_start_category", category))

    def _parameter(self, completion: Completion) -> Any:
        inner = self.source_completion(completion)
        return None if inner is None else self.ask_source("parameter", inner)

    def _translation(self, completion: Completion) -> Any:
        inner = self.source_completion(completion)
        return None if inner is None else self.ask_source("translation", inner)

    def _with_weights(self, weights: Mapping[Parameter, float]) -> Self | None:
        changed = self.ask_source("with_weights", weights)
        return None if changed is None else self._with_source(changed)

    def _moved_phrases(self, derivation: Derivation) -> list[tuple[int, ...]]:
        places = [
            place
            for place, node in enumerate(derivation.walk())
            if isinstance(node, Terminal) or self.source_completion(node.completion) is not None
        ]
        pairs = self.ask_source("moved_phrases", self._node_by_node(derivation))
        return [tuple(places[end] for end in pair) for pair in pairs]

    def _explain_rejection(self, words: Sequence[Word], built: Sequence[tuple[Any, Any]]) -> Any:
        inner = ((self.source_category(category), strings) for category, strings in built)
        phrases = dict.fromkeys(each for each in inner if each[0] is not None)
        return self.ask_source("explain_rejection", words, list(phrases))


def sources(grammar: Any) -> Iterator[Any]:
    """A grammar, the one that it is made from, and so on."""
    while grammar is not None:
        yield grammar
        grammar = grammar.source if isinstance(grammar, DerivedGrammar) else None
