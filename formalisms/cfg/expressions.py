"""Regular expressions over symbols, and the automaton that matches many of them at once.

An expression is a flat tuple of symbols and operators, in the order in which they are written. So
nothing recurses, however deep the parentheses.
"""

from collections import defaultdict
from collections.abc import Callable, Collection, Hashable, Iterable, Sequence
from enum import Enum

import attrs

import abstractgrammar as ag
from formalisms.cfg.characters import Characters, match_alike


class Operator(Enum):
    """What an expression may hold besides categories and words."""

    OPEN = "("
    CLOSE = ")"
    OR = "|"
    STAR = "*"
    PLUS = "+"
    MAYBE = "?"
    EMPTY = "ε"


POSTFIX = (Operator.STAR, Operator.PLUS, Operator.MAYBE)

NOTHING = "NO_MATCH"  # a category without a rule, for a set without members

Expression = tuple[Hashable, ...]
Places = frozenset[int]


def is_regular(expression: Expression) -> bool:
    """Whether this is more than a row of symbols."""
    return any(isinstance(token, Operator | Characters) for token in expression)


def members(token: Hashable) -> Iterable[Hashable]:
    """The words of a small set of characters; for any other token, just that."""
    return token.words() if isinstance(token, Characters) and not token.is_large else (token,)


def with_sets_listed(rules: Iterable[ag.Rule]) -> list[ag.Rule]:
    """The rules with a group in place of each set of characters, for a notation without sets."""

    def listed(token: Hashable) -> Expression:
        if not isinstance(token, Characters):
            return (token,)
        if token.is_large:
            raise ag.GrammarError(f"{token.why_not_listed()}; the notation ebnf can hold it")
        return joined([(word,) for word in token.words()]) if token.size else (NOTHING,)

    return [
        attrs.evolve(rule, children=[new for old in rule.children for new in listed(old)])
        for rule in rules
    ]


def joined(alternatives: Sequence[Expression]) -> Expression:
    """An expression that matches any of these."""
    if len(alternatives) == 1:
        return alternatives[0]
    tokens = [t for each in alternatives for t in (Operator.OR, *(each or [Operator.EMPTY]))]
    return (Operator.OPEN, *tokens[1:], Operator.CLOSE)


def spell(
    expression: Expression, name: Callable[[Hashable], str], dots: Collection[int] = ()
) -> str:
    """The expression as text, with a dot before each of the tokens numbered in `dots`."""
    text = ""
    for place, token in enumerate(expression):
        if place and expression[place - 1] is not Operator.OPEN:
            text += "" if token in (Operator.CLOSE, *POSTFIX) else " "
        text += "• " * (place in dots) + (
            token.value if isinstance(token, Operator) else name(token)
        )
    return (text + " •" * (len(expression) in dots)).strip()


class Matcher:
    """A nondeterministic automaton, with a place before each token and at each expression's end.

    The sets of places that `after` gives are the states of the deterministic one.

    Attributes:
        firsts: Each expression's first place.
        owners: For each place, the number of its expression.
        ends: The places at which an expression has matched.
    """

    def __init__(self, expressions: Iterable[Expression]) -> None:
        self.firsts: list[int] = []
        self.owners: list[int] = []
        self.ends: set[int] = set()
        self._tokens: list[Hashable] = []
        self._jumps: dict[int, list[int]] = {}  # moves that read nothing
        for number, expression in enumerate(expressions):
            self.firsts.append(first := len(self._tokens))
            self.owners += [number] * (len(expression) + 1)
            self.ends.add(first + len(expression))
            self._tokens += [*expression, None]
            self._add_jumps(first, first + len(expression))

    def _add_jumps(self, first: int, end: int) -> None:
        def jump(source: int, *targets: int) -> None:
            self._jumps.setdefault(source, []).extend(targets)

        groups: list[list[int]] = []  # for each open parenthesis, its place and those of its bars
        operand = first  # where that which a postfix operator would apply to begins
        for place in range(first, end):
            token = self._tokens[place]
            if isinstance(token, Operator) and token is not Operator.OR:
                jump(place, place + 1)
            if token is Operator.OPEN:
                groups.append([place])
            elif token is Operator.OR:
                groups[-1].append(place)
            elif token is Operator.CLOSE:
                operand, *bars = groups.pop()
                for bar in bars:
                    jump(operand, bar + 1)
                    jump(bar, place)
                if not bars and self._tokens[place + 1] not in POSTFIX:
                    jump(operand, place)  # (A) is optional
            elif token in POSTFIX:
                if token is not Operator.PLUS:
                    jump(operand, place)
                if token is not Operator.MAYBE:
                    jump(place, operand)
            else:
                operand = place

    def after(self, places: Iterable[int]) -> Places:
        """The ends, and the places before a symbol, that are reached without reading."""
        reached = set(stack := list(places))
        while stack:
            for target in self._jumps.get(stack.pop(), ()):
                if target not in reached:
                    reached.add(target)
                    stack.append(target)
        return frozenset(p for p in reached if not isinstance(self._tokens[p], Operator))

    def moves(self, places: Iterable[int]) -> dict[Hashable, list[int]]:
        """Each symbol that can be read from these places, with the places just behind it.

        A large set of characters stands for its members.
        """
        found: dict[Hashable, list[int]] = {}
        for place in sorted(places):
            if place not in self.ends:
                for symbol in members(self._tokens[place]):
                    found.setdefault(symbol, []).append(place + 1)
        return found

    def is_small(self, effort: int) -> bool:
        """Whether the states of the deterministic automaton can be found with this much work."""
        states = [self.after(self.firsts)]
        known = set(states)
        for state in states:
            for places in dict.fromkeys(map(tuple, self.moves(state).values())):
                effort -= len(target := self.after(places))
                if effort < 0:
                    return False
                if target not in known:
                    known.add(target)
                    states.append(target)
        return True

    def overlap(self, some: Iterable[int], others: Sequence[int]) -> bool:
        """Whether one of `some` expressions matches a row that a different one of `others` does.

        It follows one place against a set of them, and no pair twice, so it is never exponential.
        """
        rivals = self.after(self.firsts[number] for number in others)
        stack = [(place, rivals) for place in self.after(self.firsts[number] for number in some)]
        met: defaultdict[int, set[int]] = defaultdict(set)
        while stack:
            place, rivals = stack.pop()
            token, owner = self._tokens[place], self.owners[place]
            alike = {
                p for p in rivals if self.owners[p] != owner and match_alike(self._tokens[p], token)
            }
            if alike and place in self.ends:
                return True
            if new := alike - met[place]:
                met[place] |= new
                rivals = self.after(rival + 1 for rival in new)
                stack += [(following, rivals) for following in self.after([place + 1])]
        return False
