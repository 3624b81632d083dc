"""Tabling ahead: every state is tried with every symbol, regardless of positions in any input.

This computes a fixed point. A symbol is *active* once every known state has been tried with it.
Activating a word leads to new states, whose completions give new categories, which are activated in
turn. The order must not change: it is the order of a listing's rules, which stored training
checkpoints rely on.
"""

from collections import defaultdict
from collections.abc import Callable, Collection, Hashable, Iterable, Sized
from itertools import chain, count, filterfalse, takewhile

from abstractgrammar.engine.tables import ONE_INPUT, WHOLE_GRAMMAR, Tables, members
from abstractgrammar.errors import LimitError
from abstractgrammar.inputs.words import Word

# The categories are suspected to be infinitely many if, after this many generations, those still
# waiting to be activated exceed this fraction of the limit. The stricter limit on calls then
# applies.
_MANY_GENERATIONS, _BACKLOG = 4, 1 / 200
_STEPS_BETWEEN_CHECKS = 8


class Closure:
    """Closes the tables over a growing set of words. It cannot be used after `close` has failed."""

    def __init__(self, tables: Tables) -> None:
        self.tables = tables
        self._active: dict[int, None] = {}
        self._next_state = 0  # the first state that has not been visited
        self._open_states: dict[int, None] = {}  # those that are tried with every symbol
        # A long hint is not read until as many symbols are active as it has entries. Until then it
        # is cheaper to try them all, so rules that the input never uses cost nothing.
        self._put_off: defaultdict[int, list[tuple[int, Iterable[Hashable]]]] = defaultdict(list)
        self._waiting: defaultdict[Hashable, list[int]] = defaultdict(list)
        self._members: defaultdict[Hashable, list[int]] = defaultdict(list)  # active ones, by class

    @property
    def is_settled(self) -> bool:
        """Whether every known state has been tried with every active symbol."""
        return self._next_state == len(self.tables.states)

    def close(self, words: Iterable[Word], is_expensive: Callable[[], bool] = bool) -> bool:
        """Table all that these words and the earlier ones can build.

        Returns:
            False as soon as a limit is exceeded (see `obstacle`) or `is_expensive()` is true.
        """
        tables, active = self.tables, self._active
        # Both are lazy: a word is numbered only when its turn comes, and new symbols keep
        # appearing.
        numbers = map(tables.word, words)
        found = takewhile(lambda symbol: symbol < len(tables.symbols), count(len(active)))
        turns = filterfalse(active.__contains__, chain(numbers, found))
        for step in count():
            if is_expensive() or (not step % _STEPS_BETWEEN_CHECKS and self.obstacle()):
                return False
            if self._next_state < len(tables.states):
                self._visit(self._next_state)
                self._next_state += 1
            elif (symbol := next(turns, None)) is not None:
                self._activate(symbol)
            else:
                break
        return self.obstacle() is None

    def obstacle(self) -> LimitError | None:
        """The error to raise if the tables have exceeded a limit, and otherwise None."""
        tables = self.tables
        backlog = len(tables.symbols) - len(self._active)
        multiplies = (
            tables.generation > _MANY_GENERATIONS and backlog > _BACKLOG * tables.limits.categories
        )
        return tables.obstacle(ONE_INPUT if multiplies else WHOLE_GRAMMAR)

    def _activate(self, symbol: int) -> None:
        for state, hint in self._put_off.pop(len(self._active), ()):
            del self._open_states[state]
            self._wait(state, hint)
        self._active[symbol] = None
        keys = self.tables.keys(symbol)
        self._try(self._open_states, symbol)
        waiting = self._waiting.get(keys[0], [])
        for key in keys[1:]:
            self._members[key].append(symbol)
            waiting = waiting + self._waiting.get(key, [])
        if waiting:
            self._try(dict.fromkeys(waiting), symbol)

    def _try(self, states: Collection[int], symbol: int) -> None:
        if tried := self.tables.tried.get(symbol):
            states = sorted(set(states).difference(members(tried)))
        self.tables.ask(states, (symbol,))

    def _visit(self, state: int) -> None:
        hint = self.tables.hint(state)
        if hint == ():
            return
        if hint is None or self.tables.is_long(hint, len(self._active)):
            self._open_states[state] = None
            self.tables.ask((state,), self._active)
            if isinstance(hint, Sized):
                self._put_off[len(hint)].append((state, hint))
        elif keys := self._wait(state, hint):
            candidates = self._active.keys() & map(self.tables.symbol_numbers.get, keys)
            for key in keys if self._members else ():
                candidates.update(self._members.get(key, ()))
            if candidates:
                self.tables.ask((state,), sorted(candidates))

    def _wait(self, state: int, hint: Iterable[Hashable]) -> list[Hashable]:
        """Register a state to be tried with each later symbol that its hint names."""
        keys = self.tables.read_hint(state, hint)
        for key in keys:
            self._waiting[key].append(state)
        return keys
