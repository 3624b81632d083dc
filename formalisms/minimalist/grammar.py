"""Minimalist Grammars, directly on the protocol.

As in section 4 of "A generalized parsing framework for Abstract Grammars", a state is the tuple
of children read so far: the words of a lexical item, or one or two expressions.
"""

import warnings
from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from typing import Any

import abstractgrammar as ag
from formalisms.minimalist import movements, reasons, training
from formalisms.minimalist.features import (
    HEAD_OPERATORS,
    SELECTORS,
    Adjunction,
    Expression,
    Feature,
    Kind,
    LexicalItem,
    show,
)
from formalisms.minimalist.operations import Operations

State = tuple[Any, ...]


class MinimalistGrammar(ag.Displayable):
    """A lexicon, with merge, move and adjunction under the Shortest Move Constraint.

        MinimalistGrammar([("", "=v c"), ("sleep", "=d v"), ("we", "d", 0.5)], "c")

    Args:
        lexicon: Each a `LexicalItem`, `(words, features)` or `(words, features, weight)`.
        start: The category feature of sentences, or a list of several.
        adjunctions: What may adjoin to what.
    """

    def __init__(
        self,
        lexicon: Iterable[LexicalItem | Sequence[Any]],
        start: str | Sequence[str] = "c",
        adjunctions: Iterable[Adjunction] = (),
    ) -> None:
        self.lexicon = _as_items(lexicon)
        self.starts = tuple(dict.fromkeys([start] if isinstance(start, str) else start))
        self.adjunctions = tuple(dict.fromkeys(adjunctions))
        if not self.starts:
            raise ag.GrammarError("a grammar needs at least one start category")
        for rule in self.adjunctions:
            if not isinstance(rule, Adjunction):
                raise ag.GrammarError(f"expected an Adjunction; got {rule!r}")
        features = {feature for item in self.lexicon for feature in item.features}
        for name in self.starts:
            if Feature(Kind.CATEGORY, name) not in features:
                raise ag.GrammarError(f"no lexical item has the start category {name}")
        splits_heads = any(feature.kind in HEAD_OPERATORS for feature in features)
        # Where a phrase adjoins to its like, only the strings of a translation tell which is host.
        splits_heads |= any(
            not rule.on_left and rule.adjunct[: len(rule.host)] == rule.host
            for rule in self.adjunctions
        )
        self._operations = Operations(splits_heads=splits_heads)
        self._spellings: dict[State, list[ag.Completion]] = {}
        self._next_words: dict[State, dict[ag.Terminal, None]] = {}
        for item in self.lexicon:
            words = tuple(map(ag.Terminal, item.words))
            self._spellings.setdefault(words, []).append(self._operations.spell(item))
            for read, word in enumerate(words):
                self._next_words.setdefault(words[:read], {})[word] = None
        self._by_left: dict[Feature, list[Adjunction]] = {}  # by the left phrase's category
        for rule in self.adjunctions:
            left = rule.adjunct if rule.on_left else rule.host
            self._by_left.setdefault(left[0], []).append(rule)

    def startstates(self) -> Iterable[State]:
        return [()]

    def startcategories(self) -> Iterable[Expression]:
        return [
            Expression((Feature(Kind.CATEGORY, name),), (), is_lexical)
            for name in self.starts
            for is_lexical in (False, True)
        ]

    def tran_possible(self, state: State, symbol: Hashable) -> bool:
        if not isinstance(symbol, Expression):
            return symbol in self._next_words.get(state, ())
        if not state:
            return symbol.features[0].kind != Kind.CATEGORY or symbol.features[0] in self._by_left
        if len(state) > 1 or not isinstance(state[0], Expression):
            return False
        return symbol.features[0] in self._wanted(state[0]) and not _movers_clash(state[0], symbol)

    def tran(self, state: State, symbol: Hashable) -> State:
        return (*state, symbol)

    def comp(self, state: State) -> Iterable[ag.Completion]:
        if not state or not isinstance(state[0], Expression):
            return self._spellings.get(state, [])
        kind = state[0].features[0].kind
        if len(state) == 1:
            return self._operations.move(state[0]) if kind == Kind.LICENSOR else []
        if kind in SELECTORS:
            return self._operations.merge(*state)
        sides = dict.fromkeys(rule.on_left for rule in self._adjunctions_of(*state))
        return [each for side in sides for each in self._operations.adjoin(*state, on_left=side)]

    def terminals(self) -> Iterable[Hashable]:
        return dict.fromkeys(word for item in self.lexicon for word in item.words)

    def next_symbols(self, state: State) -> Iterable[Hashable]:
        if not state:
            return [*self._next_words.get(state, ()), *Kind]
        if isinstance(state[0], Expression):
            return self._wanted(state[0]) if len(state) == 1 else []
        return self._next_words.get(state, ())

    def symbol_classes(self, symbol: Hashable) -> Iterable[Hashable]:
        if isinstance(symbol, Expression):
            return [symbol.features[0], symbol.features[0].kind]
        return []

    def may_erase(self) -> bool:
        return False

    def dictionary_entry(self, category: Expression) -> str:
        """The category as a `.dict` file has it: `(: v;: -case;: -f)`."""
        chains = ";: ".join(map(show, (category.features, *category.movers)))
        return f"({'::' if category.is_lexical else ':'} {chains})"

    def tree_views(self) -> Mapping[str, Callable[[ag.Derivation], ag.Tree]]:
        from formalisms.minimalist import derived  # not at start-up, since few runs need it

        return derived.tree_views()

    def drawing_style(self, view: str) -> str | None:
        return "uncrossed" if view == "derivation" else None

    moved_phrases = movements.moved_phrases
    explain_rejection = reasons.explain_rejection
    parameter = training.parameter
    with_weights = training.with_weights

    def _wanted(self, left: Expression) -> list[Feature]:
        """The first features of the expressions that may combine with `left`."""
        first = left.features[0]
        if first.kind in SELECTORS:
            return [Feature(Kind.CATEGORY, first.name)]
        rules = self._by_left.get(first, ())
        return [(rule.host if rule.on_left else rule.adjunct)[0] for rule in rules]

    def _adjunctions_of(self, left: Expression, right: Expression) -> Iterable[Adjunction]:
        for rule in self._by_left.get(left.features[0], ()):
            adjunct, host = (left, right) if rule.on_left else (right, left)
            if adjunct.features == rule.adjunct and host.features[: len(rule.host)] == rule.host:
                yield rule

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, MinimalistGrammar):
            return NotImplemented
        return self._content() == other._content()

    def __hash__(self) -> int:
        return hash((frozenset(self.starts), len(self.lexicon)))

    def _content(self) -> object:
        return set(self.starts), set(self.adjunctions), Counter(self.lexicon)

    def __repr__(self) -> str:
        return f"<MinimalistGrammar: {len(self.lexicon):,} items, start {', '.join(self.starts)}>"


def _movers_clash(left: Expression, right: Expression) -> bool:
    return any(mine[0] == theirs[0] for mine in left.movers for theirs in right.movers)


def _as_items(given: Iterable[LexicalItem | Sequence[Any]]) -> tuple[LexicalItem, ...]:
    items, unweighted = [], set()
    for entry in given:
        if isinstance(entry, LexicalItem):
            items.append(entry)
        elif not isinstance(entry, tuple | list) or len(entry) not in (2, 3):
            raise ag.GrammarError(f"an item is (words, features[, weight]); got {entry!r}")
        elif (item := LexicalItem(*entry)) in unweighted and len(entry) == 2:
            message = f"the duplicate item {item} is written twice but counts once"
            warnings.warn(message, ag.GrammarWarning, stacklevel=3)
        else:
            items.append(item)
            unweighted |= {item} if len(entry) == 2 else set()
    return tuple(items)
