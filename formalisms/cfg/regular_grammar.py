"""Context-free grammars whose right-hand sides are regular expressions: `NP -> (Det) Adj* N`.

A state is the set of places in the rules that the children read so far lead to. So a star is a
loop in `tran`, and a row of children has one run however many ways an expression matches it.
States are made when they are asked for, since there may be exponentially many.
"""

from collections import Counter
from collections.abc import Callable, Collection, Hashable, Iterable, Mapping, Sequence
from functools import cached_property

import attrs
from typing_extensions import override

import abstractgrammar as ag
from formalisms.cfg.characters import Characters
from formalisms.cfg.expressions import Matcher, Places, is_regular, members, spell
from formalisms.common.spelling import spell_symbol

Parameter = tuple[Hashable, Hashable]

_START: Places = frozenset()  # stands for the beginning of every rule
_KEPT_STATES = 100_000
_SHOWN_RULES = 3


class RegularCFG(ag.Displayable):
    """A context-free grammar with regular right-hand sides.

    Args:
        rules: Their children are well-formed expressions.
        starts: The start categories.
        once: Where several rules of such a category match the same children, only the first counts.
    """

    word_class: Callable[[Hashable], Hashable] | None = None

    def __init__(
        self, rules: Iterable[ag.Rule], starts: Iterable[Hashable], once: Collection[Hashable] = ()
    ) -> None:
        self.rules, self.starts = tuple(rules), tuple(starts)
        self._matcher = Matcher(rule.children for rule in self.rules)
        self._first_places = self._matcher.after(self._matcher.firsts)
        self._first_moves = self._matcher.moves(self._first_places)
        self._moves: dict[Places, dict[Hashable, list[int]]] = {}
        self.once = frozenset(self.overlapping(once))
        self._completions: list[ag.Completion] = []
        self._parameters: dict[Hashable, Parameter] = {}  # by label, in the order of the rules
        written: Counter[Parameter] = Counter()
        for rule in self.rules:
            text = spell(rule.children, spell_symbol) or "ε"
            written[rule.category, text] += 1
            repeat = written[rule.category, text]
            label = rule if repeat == 1 else (rule, repeat)
            self._completions.append(ag.Completion(rule.category, label, rule.weight))
            self._parameters[label] = rule.category, text if repeat == 1 else f"{text} #{repeat}"

    def overlapping(self, categories: Collection[Hashable]) -> list[Hashable]:
        """Those of the categories in which a regular rule and another match the same children."""
        numbers: dict[Hashable, list[int]] = {}
        for number, rule in enumerate(self.rules):
            if rule.category in categories:
                numbers.setdefault(rule.category, []).append(number)
        return [
            category
            for category, own in numbers.items()
            if self._matcher.overlap((n for n in own if is_regular(self.rules[n].children)), own)
        ]

    # The five functions.

    def startstates(self) -> Iterable[Places]:
        return [_START]

    def startcategories(self) -> Iterable[Hashable]:
        return self.starts

    def tran_possible(self, state: Places, symbol: Hashable) -> bool:
        return symbol in self._moves_from(state)

    def tran(self, state: Places, symbol: Hashable) -> Places:
        return self._matcher.after(self._moves_from(state)[symbol])

    def comp(self, state: Places) -> Iterable[ag.Completion]:
        found: dict[Hashable, ag.Completion] = {}
        for end in sorted(self._matcher.ends.intersection(state or self._first_places)):
            made = self._completions[self._matcher.owners[end]]
            found.setdefault(made.category if made.category in self.once else end, made)
        return list(found.values())

    # Optional capabilities.

    def terminals(self) -> Iterable[Hashable]:
        tokens = dict.fromkeys(child for rule in self.rules for child in rule.children)
        symbols = dict.fromkeys(symbol for token in tokens for symbol in members(token))
        return [symbol.word for symbol in symbols if isinstance(symbol, ag.Terminal)]

    def next_symbols(self, state: Places) -> Iterable[Hashable]:
        return self._moves_from(state)

    def only_concatenates(self) -> bool:
        return True

    def explore_ahead(self) -> bool | None:
        return self._has_few_states or None

    def show_state(self, state: Places) -> str:
        """The rules that are under way, with a dot before whatever may come next."""
        dots: dict[int, list[int]] = {}
        for place in sorted(state):
            number = self._matcher.owners[place]
            dots.setdefault(number, []).append(place - self._matcher.firsts[number])
        shown = [
            f"{self.rules[n].category} → {spell(self.rules[n].children, spell_symbol, dots[n])}"
            for n in list(dots)[:_SHOWN_RULES]
        ]
        if len(dots) > _SHOWN_RULES:
            shown.append(f"and {len(dots) - _SHOWN_RULES:,} more")
        return "; ".join(shown) or "•"

    def parameter(self, completion: ag.Completion) -> Parameter:
        """The category and the right-hand side: one weight, whatever children it matches."""
        return self._parameters[completion.rule]

    def with_weights(self, weights: Mapping[Parameter, float]) -> "RegularCFG":
        rules = [
            attrs.evolve(rule, weight=weights.get(parameter, rule.weight))
            for rule, parameter in zip(self.rules, self._parameters.values(), strict=True)
        ]
        changed = type(self)(rules, self.starts, self.once)
        changed.word_class = self.word_class
        return changed

    @cached_property
    def _has_few_states(self) -> bool:
        return self._matcher.is_small(10_000 + 10 * len(self._matcher.owners))

    def _moves_from(self, state: Places) -> dict[Hashable, list[int]]:
        moves = self._moves.get(state) if state else self._first_moves
        if moves is None:
            if len(self._moves) > _KEPT_STATES:
                self._moves.clear()
            moves = self._moves[state] = self._matcher.moves(state)
        return moves

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, RegularCFG):
            return NotImplemented
        return self._content() == other._content()

    def __hash__(self) -> int:
        return hash((frozenset(self.starts), len(self.rules)))

    def _content(self) -> object:
        in_order = {each: [r for r in self.rules if r.category == each] for each in self.once}
        return set(self.starts), Counter(self.rules), in_order

    def __repr__(self) -> str:
        return f"<RegularCFG: {len(self.rules):,} rules, start {', '.join(map(str, self.starts))}>"


class RangeCFG(RegularCFG):
    """A grammar with a set of characters that is too large to list, such as `[^"]`.

    Such a set is a class of symbols, and a word is tested against its ranges when it is met.
    """

    terminals = None  # type: ignore[assignment]

    @cached_property
    def _large_sets(self) -> list[Characters]:
        return _large_sets(self.rules)

    @property
    def why_no_terminals(self) -> str:
        """What a feature that needs every word says in refusing."""
        return f"{self._large_sets[0].why_not_listed()}; narrow it, for instance to ASCII"

    @override
    def tran_possible(self, state: Places, symbol: Hashable) -> bool:
        return not self._moves_from(state).keys().isdisjoint([symbol, *self.symbol_classes(symbol)])

    @override
    def tran(self, state: Places, symbol: Hashable) -> Places:
        moves, tokens = self._moves_from(state), [symbol, *self.symbol_classes(symbol)]
        return self._matcher.after(place for token in tokens for place in moves.get(token, ()))

    def symbol_classes(self, symbol: Hashable) -> list[Characters]:
        return [each for each in self._large_sets if each.meets(symbol)]


def with_ranges(
    rules: Sequence[ag.Rule], starts: Iterable[Hashable], once: Collection[Hashable]
) -> RegularCFG:
    """The grammar of rules that may hold sets of characters."""
    return (RangeCFG if _large_sets(rules) else RegularCFG)(rules, starts, once)


def _large_sets(rules: Iterable[ag.Rule]) -> list[Characters]:
    tokens = dict.fromkeys(child for rule in rules for child in rule.children)
    return [token for token in tokens if isinstance(token, Characters) and token.is_large]
