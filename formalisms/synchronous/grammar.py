"""Synchronous context-free grammars (Chiang, "Hierarchical phrase-based translation").

Each rule is offered twice. For a source alone, it is the context-free rule of its source side. For
`source ||| target`, each category derives a pair of strings, and the rule is a tuple operation.
So both run on the kernels, and a source alone on the fastest.
"""

import copy
from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import Any, NamedTuple, Self

import attrs

import abstractgrammar as ag
from formalisms.synchronous import views
from formalisms.synchronous.rules import SEPARATOR, Sides

PAIR = "SOURCE|||TARGET"  # the category of a whole pair, which is the name of no other
_BETWEEN = ag.Terminal(SEPARATOR)
_SIDE_BY_SIDE = ag.TupleOperation([[(0, 0), (1, 0), (0, 1)]])

Written = tuple[Hashable, Iterable[Hashable], Iterable[int | ag.Terminal], float]


@attrs.frozen(cache_hash=True)
class Paired:
    """A category that derives a source string and a target string."""

    category: Hashable


class _State(NamedTuple):
    is_pair: bool
    read: tuple[Hashable, ...]


class _Branches(NamedTuple):
    """The rules that end in a state, and those that go on with each symbol."""

    ending: list[Sides]
    following: dict[Hashable, list[Sides]]


class SynchronousGrammar(ag.Displayable):
    """A grammar that parses a source alone or `source ||| target`, and that translates.

    Args:
        rules: Each a category, a source side, a target side and a weight. The source is a list of
            categories and `ag.Terminal`s. The target is a list of `ag.Terminal`s and of places in
            the source, from 0, in which each category's place occurs once.
        start: The start category; by default, that of the first rule.
    """

    def __init__(self, rules: Iterable[Written], start: Hashable = None) -> None:
        self._rules: list[Sides] = []
        self._weights: list[float] = []
        for number, (category, source, target, weight) in enumerate(rules):
            self._rules.append(_checked(Sides(category, tuple(source), tuple(target), number)))
            self._weights.append(weight)
        self.start = self._rules[0].category if start is None and self._rules else start
        if not any(rule.category == self.start for rule in self._rules):
            raise ag.GrammarError(f"the start category {self.start} has no rule")
        self._index: dict[_State, _Branches] = {}

    def weighted_rules(self) -> list[tuple[Sides, float]]:
        """Each rule, which prints as it is written in a file, with its weight."""
        return list(zip(self._rules, self._weights, strict=True))

    def startstates(self) -> list[_State]:
        """A rule is read for a source alone, or for a pair."""
        return [_State(False, ()), _State(True, ())]

    def startcategories(self) -> list[Hashable]:
        """That of a source alone, and that of a pair."""
        return [self.start, PAIR]

    def tran_possible(self, state: _State, symbol: Hashable) -> bool:
        """Whether some rule goes on with the symbol."""
        return symbol in self._branches(state).following

    def tran(self, state: _State, symbol: Hashable) -> _State:
        """Read one more child."""
        return _State(state.is_pair, (*state.read, symbol))

    def comp(self, state: _State) -> Iterator[ag.Completion]:
        """The rules with just these children."""
        for rule in self._branches(state).ending:
            weight = self._weights[rule.number]
            if state.is_pair:
                yield ag.Completion(Paired(rule.category), rule, weight, rule.on_pairs())
            else:
                yield ag.Completion(rule.category, rule, weight)
        if state.read == (Paired(self.start), _BETWEEN):
            yield ag.Completion(PAIR, operation=_SIDE_BY_SIDE)

    def _branches(self, state: _State) -> _Branches:
        """Rules are sorted only when a state is reached, so a source pays nothing for pairs."""
        if (known := self._index.get(state)) is not None:
            return known
        is_pair, read = state
        rules = self._rules
        for length, symbol in enumerate(read):
            before = _State(is_pair, read[:length])
            branches = self._index.get(before) or self._sort(before, rules)
            rules = branches.following.get(symbol, [])
        return self._sort(state, rules)

    def _sort(self, state: _State, rules: Sequence[Sides]) -> _Branches:
        is_pair, read = state
        ending, following = list[Sides](), defaultdict[Hashable, list[Sides]](list)
        for rule in rules:
            children = rule.source
            if is_pair and len(read) >= len(children):
                children += tuple(rule.target_words())
            (following[children[len(read)]] if len(read) < len(children) else ending).append(rule)
        named = {
            s if not is_pair or isinstance(s, ag.Terminal) else Paired(s): r
            for s, r in following.items()
        }
        if is_pair and not read:
            named.setdefault(Paired(self.start), [])
        elif read == (Paired(self.start),):
            named[_BETWEEN] = []
        return self._index.setdefault(state, _Branches(ending, named))

    def next_symbols(self, state: _State) -> Iterable[Hashable]:
        """The children that can come next."""
        return self._branches(state).following

    def explore_ahead(self) -> bool:
        """A list of rules is finite."""
        return True

    def may_erase(self) -> bool:
        """Every child is part of the input."""
        return False

    def terminals(self) -> list[Hashable]:
        """The words of the sources, the separator, and the words of the targets."""
        sources = (symbol for rule in self._rules for symbol in rule.source)
        targets = (part for rule in self._rules for part in rule.target)
        symbols = dict.fromkeys([*sources, _BETWEEN, *targets])
        return [symbol.word for symbol in symbols if isinstance(symbol, ag.Terminal)]

    def translation(self, completion: ag.Completion) -> Sequence[int | ag.Terminal] | None:
        """The target side of a rule that reads a source alone."""
        rule, is_source = completion.rule, completion.operation is ag.CONCATENATE
        return rule.target if is_source and isinstance(rule, Sides) else None

    def parameter(self, completion: ag.Completion) -> tuple[Hashable, Hashable] | None:
        """A rule has one weight, whether it reads a source or a pair."""
        rule = completion.rule
        return self._parameters[rule.number] if isinstance(rule, Sides) else None

    @cached_property
    def _parameters(self) -> list[tuple[Hashable, Hashable]]:
        """A rule is named by its text, so that stored weights survive edits of other rules."""
        seen, names = Counter[str](), list[tuple[Hashable, Hashable]]()
        for rule in self._rules:
            seen[text := str(rule)] += 1
            names.append((rule.category, text if seen[text] == 1 else (text, seen[text])))
        return names

    def with_weights(self, weights: Mapping[Any, float]) -> Self:
        """A grammar like this one, in which these rules have these weights."""
        grammar = copy.copy(self)
        grammar._weights = list(map(weights.get, self._parameters, self._weights))
        return grammar

    def show_category(self, category: Hashable) -> str:
        """That of a pair is written `NP|NP`."""
        return (
            "|".join([str(category.category)] * 2)
            if isinstance(category, Paired)
            else str(category)
        )

    def tree_views(self) -> dict[str, Callable[[ag.Derivation], ag.Tree]]:
        """The tree of either side, and both with their links."""
        return {"source": views.source_tree, "target": views.target_tree, "linked": views.linked}

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, SynchronousGrammar):
            return NotImplemented
        return (self.start, self.weighted_rules()) == (other.start, other.weighted_rules())

    def __hash__(self) -> int:
        return hash((self.start, len(self._rules)))

    def __repr__(self) -> str:
        return f"<SynchronousGrammar: {len(self._rules):,} rules, start {self.start}>"


def _checked(rule: Sides) -> Sides:
    places = [n for n, symbol in enumerate(rule.source) if not isinstance(symbol, ag.Terminal)]
    linked = [part for part in rule.target if not isinstance(part, ag.Terminal)]
    if len(linked) != len(places) or set(linked) != set(places):
        raise ag.GrammarError(
            f"the target of rule {rule.number + 1}, for {rule.category}, must name each of the "
            f"places {places} of its source once; got {linked}"
        )
    if _BETWEEN in rule.source or _BETWEEN in rule.target:
        raise ag.GrammarError(f"{SEPARATOR} parts a source from its target, and cannot be a word")
    return rule
