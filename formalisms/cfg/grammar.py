"""Context-free grammars. To start a formalism of your own, copy this package.

A state is the tuple of children read so far, and a rule completes when all of its children have
been read. So rules may have any length, none included, and need no normal form.
"""

import warnings
from collections import Counter
from collections.abc import Hashable, Iterable, Iterator, Sequence
from typing import Any

import abstractgrammar as ag
from formalisms.common.starts import starts_of

State = tuple[Hashable, ...]


class CFG(ag.Displayable):
    """A context-free grammar, weighted or not.

        CFG([("S", ["S", "S"], 0.4), ("S", [ag.Terminal("a")], 0.6)])

    Args:
        rules: Each an `ag.Rule`, `(category, children)` or `(category, children, weight)`.
        start: The start category, or a list of several; by default, that of the first rule.
    """

    def __init__(self, rules: Iterable[ag.Rule | Sequence[Any]], start: Any = None) -> None:
        self.rules = tuple(_as_rules(rules))
        self.starts = starts_of(self.rules, start)
        self._ending: dict[State, list[ag.Rule]] = {}
        self._following: dict[State, dict[Hashable, None]] = {}
        for rule in self.rules:
            self._ending.setdefault(rule.children, []).append(rule)
        for state in self._ending:
            while state:  # back to the first state that an earlier rule has passed through
                state, child = state[:-1], state[-1]
                if following := self._following.get(state):
                    following[child] = None
                    break
                self._following[state] = {child: None}

    # The five functions.

    def startstates(self) -> Iterable[State]:
        return [()]

    def startcategories(self) -> Iterable[Hashable]:
        return self.starts

    def tran_possible(self, state: State, symbol: Hashable) -> bool:
        return symbol in self._following.get(state, ())

    def tran(self, state: State, symbol: Hashable) -> State:
        return (*state, symbol)

    def comp(self, state: State) -> Iterable[ag.Completion]:
        return [rule.completion() for rule in self._ending.get(state, ())]

    # Optional capabilities. The first unlocks features, and the others are shortcuts.

    def terminals(self) -> Iterable[Hashable]:
        symbols = dict.fromkeys(child for children in self._ending for child in children)
        return [symbol.word for symbol in symbols if isinstance(symbol, ag.Terminal)]

    def written_rules(self) -> Iterable[ag.Rule]:
        return self.rules

    def next_symbols(self, state: State) -> Iterable[Hashable]:
        return self._following.get(state, ())

    def may_erase(self) -> bool:
        return False

    def explore_ahead(self) -> bool:
        return True

    def __eq__(self, other: object) -> bool:
        return self._content() == other._content() if isinstance(other, CFG) else NotImplemented

    def __hash__(self) -> int:
        return hash((frozenset(self.starts), len(self.rules)))

    def _content(self) -> object:
        rules = Counter((r.category, r.children, r.weight, r.level) for r in self.rules)
        return set(self.starts), rules

    def __repr__(self) -> str:
        return f"<CFG: {len(self.rules):,} rules, start {', '.join(map(str, self.starts))}>"


def _as_rules(given: Iterable[ag.Rule | Sequence[Any]]) -> Iterator[ag.Rule]:
    unweighted = set()
    for entry in given:
        if isinstance(entry, ag.Rule):
            if entry.operation is not ag.CONCATENATE:
                raise ag.GrammarError(f"a context-free rule only concatenates; got {entry!r}")
            yield entry
            continue
        if not isinstance(entry, tuple | list) or len(entry) not in (2, 3):
            raise ag.GrammarError(f"a rule is (category, children[, weight]); got {entry!r}")
        rule = ag.Rule(*entry)
        if len(entry) == 2 and rule in unweighted:
            message = f"the duplicate rule {entry!r} is written twice but counts once"
            warnings.warn(message, ag.GrammarWarning, stacklevel=3)
            continue
        if len(entry) == 2:
            unweighted.add(rule)
        yield rule
