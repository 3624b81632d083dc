"""Grammars that are regular by their form, compared as finite automata.

A context-free grammar is *strongly regular* if, in each set of categories that lead to each other,
the recursion is always by the last child or always by the first. Its automaton is built as in
Nederhof, "Practical experiments with regular approximation of context-free languages". Two such
automata are made deterministic side by side, shortest strings first, until one accepts alone.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from abstractgrammar.generation.enumeration import Sentence
from abstractgrammar.generation.word_classes import spelling
from abstractgrammar.inputs.words import Word
from abstractgrammar.limits import Limits, afford, check_time
from abstractgrammar.protocol import Symbol, Terminal
from abstractgrammar.rules import RuleGrammar
from abstractgrammar.semirings.components import components, reached
from abstractgrammar.transform.operations import surface_order

_START, _END = 0, 1
_ARC_COST = 10  # in chart items
States = frozenset[int]


class _Group(NamedTuple):
    """Categories that lead to each other, and whether they do so by their first children."""

    members: dict[Symbol, Sequence[tuple[list[Symbol]]]]
    is_leftward: bool


def regular_form(grammar: RuleGrammar) -> dict[Symbol, _Group] | None:
    """Each category's group; None unless the grammar is strongly regular."""
    rules: defaultdict[Symbol, list[tuple[list[Symbol]]]] = defaultdict(list)
    for rule in grammar.rules:
        if (order := surface_order(rule.operation, len(rule.children))) is None:
            return None
        rules[rule.category].append(([rule.children[child] for child in order],))
    groups: dict[Symbol, _Group] = {}
    for part in components(grammar.starts, rules.__getitem__):
        bodies = [children for own in part.values() for (children,) in own]
        is_leftward = any(child in part for children in bodies for child in children[:-1])
        if is_leftward and any(child in part for children in bodies for child in children[1:]):
            return None
        groups |= dict.fromkeys(part, _Group(part, is_leftward))
    return groups


class _Automaton:
    """A nondeterministic automaton with the sentences of a strongly regular grammar."""

    def __init__(
        self, starts: Iterable[Symbol], groups: dict[Symbol, _Group], limits: Limits
    ) -> None:
        self._arcs: list[list[tuple[Word, int]]] = [[], []]
        self._skips: list[list[int]] = [[], []]
        self._closures: dict[States, States] = {}
        self._waiting: list[tuple[int, Symbol, int]] = [(_START, each, _END) for each in starts]
        # Uses of a group that go on in the same state share a copy of it.
        copies: dict[tuple[Symbol, int], int] = {}
        self.cost = 0
        while self._waiting:
            check_time()
            self.cost += _ARC_COST
            afford(limits, self.cost, "an automaton")
            source, symbol, target = self._waiting.pop()
            if isinstance(symbol, Terminal):
                self._arcs[source].append((symbol.word, target))
                continue
            if (symbol, target) not in copies:
                copies |= self._copy(groups[symbol], symbol, target)
            self._skips[source].append(copies[symbol, target])

    def _state(self) -> int:
        self._arcs.append([])
        self._skips.append([])
        return len(self._arcs) - 1

    def _copy(self, group: _Group, wanted: Symbol, target: int) -> dict[tuple[Symbol, int], int]:
        """Add states for a group, and return those from which its categories lead to `target`."""
        states = {category: self._state() for category in group.members}
        outside = self._state() if group.is_leftward else target
        for category, rules in group.members.items():
            for (children,) in rules:
                recursive = [states[child] for child in children if child in states]
                rest = [child for child in children if child not in states]
                ends = states[category], recursive[0] if recursive else outside
                self._path(rest, *(reversed(ends) if group.is_leftward else ends))
        if group.is_leftward:
            self._skips[states[wanted]].append(target)
            return {(wanted, target): outside}
        return {(category, target): state for category, state in states.items()}

    def _path(self, symbols: Sequence[Symbol], source: int, target: int) -> None:
        if not symbols:
            self._skips[source].append(target)
        for place, symbol in enumerate(symbols, start=1):
            after = target if place == len(symbols) else self._state()
            self._waiting.append((source, symbol, after))
            source = after

    def closure(self, states: States) -> States:
        """The states that these lead to without a word, if they read one or end the sentence."""
        if states not in self._closures:
            found = reached(states, self._skips.__getitem__)
            self.cost += len(found)
            self._closures[states] = frozenset(s for s in found if self._arcs[s] or s == _END)
        return self._closures[states]

    def moves(self, states: States) -> dict[Word, States]:
        """Where each word leads."""
        targets = defaultdict(list)
        for state in states:
            self.cost += len(self._arcs[state])
            for word, target in self._arcs[state]:
                targets[word].append(target)
        return {word: self.closure(frozenset(each)) for word, each in targets.items()}


def shortest_difference(
    grammars: Sequence[RuleGrammar], forms: Sequence[dict[Symbol, _Group]], limits: Limits
) -> Sentence | None:
    """A shortest sentence that not all accept, or None. Raises `LimitError` if that is unknown."""
    automata = [_Automaton(g.starts, form, limits) for g, form in zip(grammars, forms, strict=True)]
    queue = [tuple([each.closure(frozenset([_START])) for each in automata])]
    before: dict[tuple[States, ...], tuple[tuple[States, ...], Word]] = {}
    for here in queue:
        check_time()
        cost = sum(each.cost for each in automata) + _ARC_COST * len(queue)
        afford(limits, cost, "deterministic automata")
        if len({_END in states for states in here}) > 1:
            words = []
            while here in before:
                here, word = before[here]
                words.append(word)
            return tuple(reversed(words))
        moves = [each.moves(states) for each, states in zip(automata, here, strict=True)]
        for word in sorted({word for each in moves for word in each}, key=spelling):
            there = tuple([each.get(word, frozenset()) for each in moves])
            if there not in before and there != queue[0]:
                before[there] = here, word
                queue.append(there)
    return None
