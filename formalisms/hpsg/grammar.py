"""A DELPH-IN grammar as the parser sees it: the five functions, and its capabilities."""

from collections.abc import Callable, Hashable, Sequence
from functools import cached_property, lru_cache, partial
from typing import Any

import abstractgrammar as ag
from formalisms.hpsg import display, extent
from formalisms.hpsg.automaton import START, Automaton, Sign, State
from formalisms.hpsg.clashes import clashes
from formalisms.hpsg.description import Description
from formalisms.hpsg.meanings import Meanings
from formalisms.hpsg.morphology import Morphology
from formalisms.hpsg.properties import PropertyMapping
from formalisms.hpsg.signs import Signs
from formalisms.hpsg.structures import Graph, Structure

Category = Sign | str  # the name of a root stands for the signs that unify with it

_MOST_SIGNS = 4_000  # in each cache


class HPSG(ag.Displayable):
    """Lexical entries and rules that are typed feature structures. A derivation is a reading."""

    def __init__(self, description: Description) -> None:
        self._description = description
        self._signs = signs = Signs(description)
        self._morphology = Morphology(description)
        self._automaton = Automaton(signs, self._morphology)
        mapping = PropertyMapping(description.property_mapping, signs.types.hierarchy)
        self._meanings = Meanings(signs, description.settings, mapping)
        self._label = lru_cache(_MOST_SIGNS)(partial(display.label, signs))
        self._is_sentence = lru_cache(_MOST_SIGNS)(self._fits_root)

    def startstates(self) -> list[State]:
        """Every entry and rule is open."""
        return [START]

    def startcategories(self) -> list[str]:
        """The names of the roots."""
        return list(self._signs.roots)

    def tran_possible(self, state: State, symbol: Category | ag.Terminal) -> bool:
        """Whether the symbol may be the next word of an entry, or the next daughter of a rule."""
        return self._automaton.step(state, symbol) is not None

    def tran(self, state: State, symbol: Category | ag.Terminal) -> State | None:
        """Those entries and rules."""
        return self._automaton.step(state, symbol)

    def comp(self, state: State) -> tuple[ag.Completion, ...]:
        """The sign of each entry and rule that is complete, with its name as the rule."""
        return state.completions

    def is_start_category(self, category: Category) -> bool:
        """Whether the sign has all its affixes, and unifies with a root."""
        if isinstance(category, Sign):
            return category.is_spelled and self._is_sentence(category.structure)
        return category in self._signs.roots

    def _fits_root(self, sign: Structure) -> bool:
        graphs = ((Graph(self._signs.signature), root) for root in self._signs.roots.values())
        return any(graph.unify(graph.add(root), graph.add(sign)) for graph, root in graphs)

    def tokenise(self, text: str) -> list[str]:
        """The tokens of the grammar's preprocessor, in small letters."""
        return self._description.tokeniser(text)

    def terminals(self) -> list[str]:
        """Every stem, and every form that the lexical rules make of one."""
        if self._words is None:
            raise ag.LimitError(
                "the grammar's words cannot be listed, since its lexical rules make too many signs"
            )
        return self._words

    @cached_property
    def _words(self) -> list[str] | None:
        return extent.word_forms(self._signs, self._morphology, self._automaton)

    def next_symbols(self, state: State) -> tuple[()] | None:
        """Nothing, if no entry or rule is still open."""
        return None if state.rules or state.words or state == START else ()

    def only_concatenates(self) -> bool:
        """Daughters stand side by side."""
        return True

    def explore_ahead(self) -> bool:
        """A few words may build infinitely many signs, if they are put in any order."""
        return False

    def why_endless(self) -> str | None:
        """A reason, unless a short search finds all the signs."""
        return None if self._has_few_signs else "its signs are too many, perhaps infinitely many"

    @cached_property
    def _has_few_signs(self) -> bool:
        return self._words is not None and extent.has_few_signs(self._automaton, self._words)

    def show_category(self, category: Category) -> str:
        """The sign's label."""
        return self._label(category.structure) if isinstance(category, Sign) else category

    def category_matrix(self, category: Category) -> display.Matrix:
        """The sign as the chart has it."""
        sign = category.structure if isinstance(category, Sign) else self._signs.roots[category]
        return display.matrix(self._signs.signature, sign)

    def meaning(self, derivation: ag.Derivation) -> str | None:
        """The MRS, in SimpleMRS syntax."""
        return self._meanings(derivation)

    def tree_views(self) -> dict[str, Callable[[ag.Derivation], ag.Tree]]:
        """Nodes as labels, as the names of their rules and entries, or as matrices."""

        def labelled(node: Any, children: Any, has_matrix: bool = False) -> ag.Tree:
            matrix = self.category_matrix(node.category) if has_matrix else None
            label = self.show_category(node.category)
            return ag.Tree(label, children, note=node.rule, matrix=matrix)

        return {
            "derivation": partial(display.tree, node=labelled),
            "rules": partial(display.tree, node=lambda node, below: ag.Tree(str(node.rule), below)),
            "matrices": partial(display.tree, node=partial(labelled, has_matrix=True)),
        }

    def explain_rejection(
        self, words: Sequence[Hashable], constituents: Sequence[tuple[Sign, Any]]
    ) -> list[str]:
        """The rules that nearly applied, each with the path and the types that clashed."""
        return clashes(self._signs, self._automaton, words, constituents, self.show_category)

    def __reduce__(self) -> tuple[Any, ...]:
        return HPSG, (self._description,)

    def __repr__(self) -> str:
        entries = sum(map(len, self._signs.stems.values()))
        types, rules = len(self._description.types), len(self._signs.rules)
        return f"<HPSG: {types:,} types, {rules:,} rules, {entries:,} entries>"
