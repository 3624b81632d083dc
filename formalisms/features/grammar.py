"""A feature grammar as an automaton whose categories are found as the input needs them."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from functools import cached_property, partial
from typing import Any

import abstractgrammar as ag
from formalisms.features import meanings, trees
from formalisms.features.automaton import Automaton, State, Symbol
from formalisms.features.clashes import clashes
from formalisms.features.growth import growing_rule
from formalisms.features.printing import Matrix, matrix, show
from formalisms.features.productions import Category, Production
from formalisms.features.structures import Structure, freeze, unify


class FeatureGrammar(ag.Displayable):
    """Rules whose categories are feature structures, and apply where those unify.

    Attributes:
        productions: The rules as they were written.
        start: The pattern that the category of a sentence must unify with.
    """

    def __init__(self, productions: Iterable[Production], start: Structure) -> None:
        self.productions, self.start = tuple(productions), start
        self._meanings = meanings.meaning_features(self.productions)
        self._kept_out = kept_out = meanings.untested(self._meanings, self.productions, start)
        self._start = Category(freeze([meanings.without(kept_out, start)], {}))
        self._automaton = Automaton(self.productions, kept_out)

    def startstates(self) -> list[State]:
        """Every rule is open."""
        return [self._automaton.start]

    def startcategories(self) -> list[Category]:
        """The pattern itself."""
        return [self._start]

    def is_start_category(self, category: Category) -> bool:
        """Whether the category unifies with the pattern."""
        return unify(self._start.structure, category.structure, {})

    def tran_possible(self, state: State, symbol: Symbol) -> bool:
        """Whether the symbol may be the next child of some rule."""
        return self._automaton.step(state, symbol) is not None

    def tran(self, state: State, symbol: Symbol) -> State | None:
        """Those rules."""
        return self._automaton.step(state, symbol)

    def comp(self, state: State) -> tuple[ag.Completion, ...]:
        """One completion for each distinct local tree."""
        return state.completions

    def terminals(self) -> list[Hashable]:
        """The words, in order of first use."""
        keys = dict.fromkeys(key for rule in self._automaton.rules for key in rule.keys)
        return [key.word for key in keys if isinstance(key, ag.Terminal)]

    def next_symbols(self, state: State) -> Iterable[Hashable] | None:
        """The words, and the names of the categories, that can come next."""
        waiting = self._automaton.waiting(state)
        return None if None in waiting else waiting.keys()

    def symbol_classes(self, symbol: Symbol) -> list[str]:
        """A category's name, or every name if it has none."""
        if isinstance(symbol, ag.Terminal):
            return []
        return self._automaton.names if symbol.name is None else [symbol.name]

    def only_concatenates(self) -> bool:
        """Features aside, the rules are context-free."""
        return True

    def explore_ahead(self) -> bool:
        """Even a few words may build endless categories, if they are put in any order."""
        return False

    def why_endless(self) -> str | None:
        """Names a rule that keeps enlarging its own results, if one is soon found."""
        return self._growing and f"they keep growing by the rule {self._growing}"

    @cached_property
    def _growing(self) -> str | None:
        rule = growing_rule(self._automaton, self.terminals())
        return None if rule is None else str(rule)

    def show_category(self, category: Category) -> str:
        """The category in the notation of a file."""
        return str(category)

    def category_matrix(self, category: Category) -> Matrix:
        """The category's name and features."""
        return matrix(category.structure)

    def explain_rejection(
        self, words: Sequence[Hashable], constituents: Sequence[tuple[Category, Any]]
    ) -> list[str]:
        """Where a rule would have applied but for one feature."""
        return clashes(self._automaton.rules, self._start, words, constituents)

    def meaning(self, derivation: ag.Derivation) -> str | None:
        """The root's `SEM`, reduced."""
        return meanings.meaning(derivation, self._meanings)

    def tree_views(self) -> dict[str, Callable[[ag.Derivation], ag.Tree]]:
        """`meanings` is the derivation with all features, if some hold meanings."""
        whole = {"meanings": trees.whole_tree} if self._meanings else {}
        return {"derivation": partial(trees.derivation_tree, self._kept_out), **whole}

    def __reduce__(self) -> tuple[Any, ...]:
        return FeatureGrammar, (self.productions, self.start)

    def __repr__(self) -> str:
        return f"<FeatureGrammar: {len(self.productions):,} rules, start {show(self.start)}>"
