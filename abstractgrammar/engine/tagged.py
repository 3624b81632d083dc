"""A grammar that reads tags in place of words.

A tagged input has an arc for each tag of each word, and this grammar makes the tag's category of
it. So the engines need to know nothing of tags, and tables made for one sentence serve the next.
"""

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from functools import cached_property
from typing import Any

import attrs

from abstractgrammar.capabilities import Capabilities
from abstractgrammar.engine.scoring import by_name
from abstractgrammar.protocol import Category, Completion, State, Symbol, Terminal
from abstractgrammar.questions import ask, ask_all, ask_distinct, completions_after
from abstractgrammar.rules import Prefix, Rule, RuleGrammar
from abstractgrammar.scores import Bare, Tag

Names = Mapping[Hashable, Sequence[Category]]


class _OfTag(Completion):
    """It equals no completion of the grammar, so it is never counted as a use of one."""

    __slots__ = ()


@attrs.frozen(cache_hash=True)
class _Lexical:
    """A state that only words have led to. If one was tagged, it completes nothing."""

    state: State
    is_replaced: bool


@attrs.frozen(cache_hash=True)
class _Tagged:
    """The children of a tag's rule that have been read."""

    children: Prefix


class TaggedGrammar:
    """`known` gives the grammar's categories by name, or None if they cannot be listed."""

    def __init__(self, offered: Capabilities, known: Callable[[], Names | None]) -> None:
        self._offered, self._grammar, self._known = offered, offered.grammar, known
        self._supertags = dict(offered.supertags()) if offered.supertags else {}
        self._anchored = RuleGrammar(
            [_anchored(rule, name) for name, rules in self._supertags.items() for rule in rules], []
        )
        self.show_category, self.is_start_category = offered.show, offered.fits_start

    def knows(self, key: Hashable) -> bool:
        """Whether this is a tag of the grammar."""
        return key in self._supertags or key in self._lexicon or bool(self._completions(key))

    def tags(self) -> list[Hashable]:
        """The tags that are likeliest to be meant."""
        return [*self._supertags, *self._lexicon]

    def startstates(self) -> Iterable[State]:
        states = ask_distinct(self._grammar, "startstates")
        return [*(_Lexical(state, False) for state in states), _Tagged(())]

    def startcategories(self) -> Iterable[Category]:
        return ask_distinct(self._grammar, "startcategories")

    def tran_possible(self, state: State, symbol: Symbol) -> bool:
        word = symbol.word if type(symbol) is Terminal else None
        if type(state) is _Tagged:
            if type(word) is Tag and not state.children:
                return True
            return self._anchored.tran_possible(state.children, _plain(symbol))
        if type(word) is Tag or (type(word) is Bare and self._supertags):
            return False
        return bool(self._grammar.tran_possible(_own(state), _plain(symbol)))

    def tran(self, state: State, symbol: Symbol) -> State:
        if type(state) is _Tagged:
            return _Tagged((*state.children, _plain(symbol)))
        after: State = ask(self._grammar, "tran", _own(state), _plain(symbol))
        if type(state) is _Lexical and type(symbol) is Terminal:
            return _Lexical(after, state.is_replaced or type(symbol.word) is Bare)
        return after

    def comp(self, state: State) -> Iterable[Completion]:
        match state:
            case _Lexical(is_replaced=True):
                return []
            case _Tagged((Terminal(Tag(key)),)) if key not in self._supertags:
                return self._completions(key)
            case _Tagged(children):
                return [_of_tag(made, made.weight) for made in self._anchored.comp(children)]
        return ask_all(self._grammar, "comp", _own(state))

    def next_symbols(self, state: State) -> Iterable[Hashable] | None:
        if type(state) is _Tagged:
            return self._anchored.next_symbols(state.children) if state.children else None
        return self._offered.next_symbols(_own(state)) if self._offered.next_symbols else None

    def symbol_classes(self, symbol: Symbol) -> Iterable[Hashable]:
        if type(symbol) is Terminal and type(symbol.word) is Tag:
            return []
        plain, classes = _plain(symbol), self._offered.symbol_classes
        return [*([] if plain is symbol else [plain]), *(classes(plain) if classes else [])]

    def only_concatenates(self) -> bool:
        return self._offered.concatenates

    def may_erase(self) -> bool:
        return False

    def explore_ahead(self) -> bool | None:
        return self._offered.ahead

    @cached_property
    def _lexicon(self) -> dict[Hashable, list[Completion]]:
        """A rule of one word for each category that has some. It shows how to build one."""
        grammar, terminals = self._grammar, self._offered.terminals
        first: dict[Category, Completion] = {}
        for word in terminals() if terminals else ():
            for made in completions_after(grammar, [Terminal(word)]):
                first.setdefault(made.category, made)
        return by_name(first.items(), self._offered.show)

    def _completions(self, key: Hashable) -> list[Completion]:
        if entries := self._lexicon.get(key) or self._lexicon.get(str(key)):
            return [_of_tag(made, 1.0) for made in entries]
        if (known := self._known()) is not None:
            return [_OfTag(category) for category in known.get(key, ())[:1]]
        # Any key may then be a category, but text cannot be turned into one.
        is_text = isinstance(key, str) and not all(isinstance(each, str) for each in self._lexicon)
        return [] if is_text else [_OfTag(key)]


def _of_tag(made: Completion, weight: float) -> Completion:
    rule = None if isinstance(made.rule, Rule) else made.rule  # which would name another word
    return _OfTag(made.category, rule, weight, made.operation, level=made.level)


def _anchored(rule: Rule, name: Hashable) -> Rule:
    anchor = Terminal(None)
    return attrs.evolve(
        rule, children=[Terminal(Tag(name)) if each is anchor else each for each in rule.children]
    )


def _own(state: Any) -> State:
    own: State = state.state if type(state) is _Lexical else state
    return own


def _plain(symbol: Symbol) -> Symbol:
    if type(symbol) is Terminal and type(symbol.word) is Bare:
        return Terminal(symbol.word.word)
    return symbol
