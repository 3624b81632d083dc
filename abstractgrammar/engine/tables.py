"""The grammar's automaton in integers, explored on demand and kept across sentences.

A symbol is *active* once every known state has been tried with it. Activating the words of a
sentence reveals states, whose completions reveal categories, which can be activated in turn.
"""

from collections import defaultdict, deque
from collections.abc import Collection, Hashable, Iterable, Sized
from typing import Any

from abstractgrammar.engine.questions import (
    ask,
    ask_all,
    ask_distinct,
    describe_call,
    failure,
    listed,
)
from abstractgrammar.errors import GrammarError, LimitError
from abstractgrammar.limits import Limits, check_time
from abstractgrammar.protocol import AbstractGrammar, Completion, State, Symbol, show_symbol

_FEW = 64  # symbols in a hint
# Calls of tran_possible that are allowed for each category that the limit allows.
WHOLE_GRAMMAR, ONE_INPUT = 2000, 100


class Tables:
    """What the grammar has answered so far. Its lists only ever grow.

    The first `start_count` states are the start states. A transition never leads to one of
    them: a start state that is entered again gets a second number.
    """

    def __init__(self, grammar: AbstractGrammar, limits: Limits, *, finite: bool = False) -> None:
        self.grammar = grammar
        self.symbols: list[Symbol] = []
        self.symbol_numbers: dict[Symbol, int] = {}
        self.dimensions: list[int] = []
        self.states: list[State] = ask_distinct(grammar, "startstates")
        self.start_count = len(self.states)
        self.start_categories = ask_distinct(grammar, "startcategories")
        self.transitions: list[tuple[int, int, int]] = []  # source, symbol, target
        self.completions: list[tuple[int, int, Completion]] = []  # state, category, completion
        self.depths = [0] * self.start_count  # children read on the first path to each state
        self.generation = 0  # the longest chain of categories, each found through the last
        self.category_count = 0
        self.probes = 0  # calls of tran_possible
        self._most_probes = WHOLE_GRAMMAR * limits.categories

        self._limits, self._finite = limits, finite
        self._hints = hasattr(grammar, "next_symbols")
        self._classifies = hasattr(grammar, "symbol_classes")
        self._state_numbers: dict[State, int] = {}
        self._generations: list[int] = []
        self._active: dict[int, None] = {}
        self._dormant: deque[int] = deque()
        self._open_states: dict[int, None] = {}  # those that are tried with every symbol
        # A long hint is read only once as many symbols are active, so that rules which the
        # input never touches cost it nothing.
        self._put_off: defaultdict[int, list[tuple[int, Any]]] = defaultdict(list)
        self._waiting: defaultdict[Hashable, list[int]] = defaultdict(list)
        self._members: dict[Hashable, list[int]] = {}
        self._new_states = deque(range(self.start_count))
        self._visit_new_states(generation=0)

    def allow_probes(self, for_each_category: int) -> None:
        """Bound the calls of `tran_possible` from now on, which grow as the square of the rest."""
        self._most_probes = self.probes + for_each_category * self._limits.categories

    def is_active(self, symbol: Symbol) -> bool:
        """Whether all known states have been tried with `symbol`."""
        return self.symbol_numbers.get(symbol) in self._active

    def activate(self, symbol: Symbol) -> None:
        """Try a word, or a category that has been discovered, in every state."""
        number = self.symbol_numbers.get(symbol)
        if number is None:
            number = self._add_symbol(symbol, dimension=1, generation=0)
        if number in self._active:
            return
        check_time()
        for state, hint in self._put_off.pop(len(self._active), ()):
            del self._open_states[state]
            self._wait(state, hint)
        self._active[number] = None
        classes = ask_all(self.grammar, "symbol_classes", symbol) if self._classifies else ()
        waiting: list[int] = []
        for key in (symbol, *classes):
            self._members.setdefault(key, []).append(number)
            waiting += self._waiting.get(key, ())
        self._try(self._open_states, (number,))
        self._try(dict.fromkeys(waiting), (number,))
        self._visit_new_states(self._generations[number] + 1)

    def activate_next(self) -> bool:
        """Activate the oldest dormant category; False if there is none."""
        while self._dormant:
            number = self._dormant.popleft()
            if number not in self._active:
                self.activate(self.symbols[number])
                return True
        return False

    def _add_symbol(self, symbol: Symbol, dimension: int, generation: int) -> int:
        number = self.symbol_numbers[symbol] = len(self.symbols)
        self.symbols.append(symbol)
        self.dimensions.append(dimension)
        self._generations.append(generation)
        return number

    def _try(self, states: Collection[int], symbols: Collection[int]) -> None:
        self.probes += len(states) * len(symbols)
        if self.probes > self._most_probes and not self._finite:
            raise LimitError(
                f"gave up after {self.probes:,} calls of tran_possible: the categories or states "
                "may be endless. If they are not, add the method next_symbols(state), or raise "
                "the limit with --max-categories or Limits(categories=...)"
            )
        possible, known_states, known_symbols = (
            self.grammar.tran_possible,
            self.states,
            self.symbols,
        )
        found = []
        try:
            for source in states:
                state = known_states[source]
                for number in symbols:
                    if possible(state, known_symbols[number]):
                        found.append((source, number))
        except Exception as error:
            symbol = known_symbols[number]
            raise failure(error, self.grammar, "tran_possible", state, symbol) from error
        for source, number in found:
            self._add_transition(source, number)

    def _add_transition(self, source: int, symbol: int) -> None:
        question = ("tran", self.states[source], self.symbols[symbol])
        state = ask(self.grammar, *question)
        try:
            target = self._state_numbers.setdefault(state, len(self.states))
        except TypeError:
            call = describe_call(self.grammar, *question)
            raise GrammarError(f"{call} must return a hashable state; got {state!r}") from None
        if target == len(self.states):
            self.states.append(state)
            self.depths.append(self.depths[source] + 1)
            self._new_states.append(target)
            self._check_growth("states", len(self.states), self.depths[target])
        self.transitions.append((source, symbol, target))

    def _visit_new_states(self, generation: int) -> None:
        while self._new_states:
            number = self._new_states.popleft()
            state = self.states[number]
            for completion in ask_all(self.grammar, "comp", state):
                self._add_completion(number, completion, generation)
            # Hints do not pay for a start state, which most symbols can follow.
            hinted = self._hints and number >= self.start_count
            hint = ask(self.grammar, "next_symbols", state) if hinted else None
            size = len(hint) if isinstance(hint, Sized) else None
            if hint is None or (size and size > len(self._active) + _FEW):
                check_time()
                self._open_states[number] = None
                self._try((number,), self._active)
                if size:
                    self._put_off[size].append((number, hint))
            elif size != 0:
                keys = self._wait(number, hint)
                candidates = {member for key in keys for member in self._members.get(key, ())}
                if candidates:
                    self._try((number,), sorted(candidates))

    def _wait(self, state: int, hint: Iterable[Hashable]) -> list[Hashable]:
        """Have a state tried with each later symbol that its hint names."""
        keys = listed(hint, self.grammar, "next_symbols", self.states[state])
        for key in keys:
            self._waiting[key].append(state)
        return keys

    def _add_completion(self, state: int, completion: Completion, generation: int) -> None:
        try:
            category, dimension = completion.category, completion.operation.dimension
            number = self.symbol_numbers.get(category)
        except (AttributeError, TypeError):
            raise GrammarError(
                f"{describe_call(self.grammar, 'comp', self.states[state])} must give Completions, "
                f"each with a hashable category and an operation; got {completion!r}"
            ) from None
        if number is None:
            number = self._add_symbol(category, dimension, generation)
            self._dormant.append(number)
            self.generation = max(self.generation, generation)
            self.category_count += 1
            self._check_growth("categories", self.category_count, generation)
        elif self.dimensions[number] != dimension:
            raise GrammarError(
                f"the category {show_symbol(self.grammar, category)} has "
                f"{self.dimensions[number]} component(s), but {completion!r} gives it {dimension}"
            )
        self.completions.append((state, number, completion))

    def _check_growth(self, what: str, count: int, depth: int) -> None:
        if self._finite:
            return
        if count > self._limits.categories:
            raise self._limits.exceeded("categories", f"{what} in the grammar, perhaps endless")
        if depth > self._limits.nesting:
            raise self._limits.exceeded("nesting", f"{what} in one chain, perhaps endless")
