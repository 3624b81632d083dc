"""Explores a grammar through its five methods alone, and holds each answer to the laws.

It trusts no hint, and goes breadth first, so that the first fault found has a small example.
"""

from collections import deque
from collections.abc import Hashable, Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from abstractgrammar.capabilities import capabilities_of
from abstractgrammar.errors import GrammarError, PluginError
from abstractgrammar.limits import check_time
from abstractgrammar.protocol import Category, Completion, State, Symbol, Terminal
from abstractgrammar.support.questions import ask, describe_call, listed
from abstractgrammar.testing.laws import BrokenLaw, brief

_MOST_CHILDREN = 50  # in a rule; an automaton that counts has no last state
_MOST_RUNS = 20  # kept for each state


class Run(NamedTuple):
    """Children that can be read from a start state."""

    start: State
    children: tuple[Symbol, ...]


def answers(grammar: object, method: str, *arguments: object) -> list[Any]:
    """The values that a method yields."""
    return as_list(ask(grammar, method, *arguments), grammar, method, *arguments)


def as_list(answer: Any, grammar: object, method: str, *arguments: object) -> list[Any]:
    """An answer that should be an iterable of hashable values, in a list of its own."""
    try:
        values = list(listed(answer, grammar, method, *arguments))
    except PluginError:
        raise
    except GrammarError as error:
        raise BrokenLaw("methods", str(error)) from None
    for value in values:
        require_hashable(value, grammar, method, *arguments)
    return values


def require_hashable(value: object, grammar: object, method: str, *arguments: object) -> None:
    """Raise unless `value`, which this call gave, is hashable."""
    try:
        hash(value)
    except TypeError as error:
        call = describe_call(grammar, method, *arguments)
        raise BrokenLaw("hashable", f"{call} gives {brief(value)}: {error}") from None


def require_same(
    first: object, second: object, grammar: object, method: str, *arguments: object
) -> None:
    """Raise unless two answers to this call are equal."""
    if first != second:
        example = f"gave {brief(first)} and then {brief(second)}"
        if brief(first) == brief(second) or " object at 0x" in example:
            example += "; define __eq__ and __hash__, or use tuples"
        raise BrokenLaw("repeatable", f"{describe_call(grammar, method, *arguments)} {example}")


def steady_answers(grammar: object, method: str) -> list[Any]:
    """The values that a method yields, having asked twice: an iterator may be used up."""
    values = answers(grammar, method)
    require_same(values, answers(grammar, method), grammar, method)
    return values


class Survey:
    """What a grammar answered.

    Attributes:
        following: For each state, the state that each possible symbol leads to.
        completions: Those of each state.
        runs: Some of the ways to reach each state, among them the shortest.
        sources: For each category, the first rule found for it and that rule's children.
        is_complete: Whether every state was tried with every word and category.
    """

    def __init__(self, grammar: Any, words: Iterable[Hashable], pairs: int, depth: int) -> None:
        self.grammar, self.offered, self._depth = (
            grammar,
            capabilities_of(grammar, afresh=True),
            depth,
        )
        self.starts = steady_answers(grammar, "startstates")
        self.start_categories = steady_answers(grammar, "startcategories")
        self.following: dict[State, dict[Symbol, State]] = {}
        self.completions: dict[State, list[Completion]] = {}
        self.runs: dict[State, list[Run]] = {}
        self.sources: dict[Category, tuple[Completion, tuple[Symbol, ...]]] = {}
        self.heights: dict[Symbol, int] = {}  # of each category's first derivation
        self.symbols: list[Symbol] = []  # those tried, with each of `following`
        self.is_complete = True
        self._new_states: deque[State] = deque()
        self._new_categories: deque[Symbol] = deque()
        self._new_words: deque[Symbol] = deque(map(Terminal, words))
        for state in self.starts:
            self._reach(state, Run(state, ()))
        self._explore(pairs)
        self._add_runs()

    def rules(self) -> Iterator[tuple[State, tuple[Symbol, ...], Completion]]:
        """Rules that were met, each with its last state and its children."""
        for state, completions in self.completions.items():
            for run in self.runs[state]:
                yield from ((state, run.children, completion) for completion in completions)

    def dimension(self, symbol: Symbol) -> int:
        """A symbol's number of components."""
        return 1 if isinstance(symbol, Terminal) else self.sources[symbol][0].operation.dimension

    def call(self, method: str, *arguments: object) -> str:
        """A call of one of the grammar's methods, as text."""
        return describe_call(self.grammar, method, *arguments)

    def step(self, state: State, symbol: Symbol) -> list[State]:
        """Ask for the next state: a list of it, or an empty one if `symbol` cannot follow."""
        if not ask(self.grammar, "tran_possible", state, symbol):
            return []
        try:
            target = ask(self.grammar, "tran", state, symbol)
        except PluginError as error:
            raise BrokenLaw("tran", f"tran_possible is true, but {error}") from error.__cause__
        if target is None and None not in self.starts:
            call = self.call("tran", state, symbol)
            raise BrokenLaw("tran", f"tran_possible is true, but {call} gives None")
        require_hashable(target, self.grammar, "tran", state, symbol)
        return [target]

    def comp(self, state: State) -> list[Completion]:
        """Ask for a state's completions."""
        completions = answers(self.grammar, "comp", state)
        for each in completions:
            if not isinstance(each, Completion) or isinstance(each.category, Terminal):
                fault = f"gives {brief(each)}, which is not the Completion of a category"
                raise BrokenLaw("methods", f"{self.call('comp', state)} {fault}")
            members = ("dimension", "on_values", "on_ranges")
            if missing := [name for name in members if not hasattr(each.operation, name)]:
                fault = f"gives the operation {brief(each.operation)}, which lacks {missing[0]}"
                raise BrokenLaw("operation", f"{self.call('comp', state)} {fault}")
        return completions

    def _explore(self, pairs: int) -> None:
        # The three take turns, so that an endless supply of one does not starve the others.
        queues = self._new_states, self._new_categories, self._new_words
        while any(queues) and len(self.following) * len(self.symbols) < pairs:
            check_time()
            if self._new_states:
                self.following[state := self._new_states.popleft()] = {}
                self._try([state], self.symbols)
            for queue in filter(None, queues[1:]):
                self.symbols.append(queue.popleft())
                self._try(list(self.following), self.symbols[-1:])
        self.is_complete &= not any(queues)

    def _try(self, states: Sequence[State], symbols: Sequence[Symbol]) -> None:
        for state in states:
            start, children = self.runs[state][0]
            for symbol in symbols:
                for target in self.step(state, symbol):
                    if target not in self.runs:
                        for again in self.step(state, symbol):
                            require_same(target, again, self.grammar, "tran", state, symbol)
                    self.following[state][symbol] = target
                    self._reach(target, Run(start, (*children, symbol)))

    def _reach(self, state: State, run: Run) -> None:
        completions = self.comp(state)
        if state in self.runs:
            require_same(self.completions[state], completions, self.grammar, "comp", state)
            return
        self.runs[state], self.completions[state] = [run], completions
        self._offer(self._new_states, state, len(run.children) < _MOST_CHILDREN)
        for completion in completions:
            category = completion.category
            if category not in self.sources:
                self.sources[category] = completion, run.children
                height = 1 + max((self.heights.get(child, 0) for child in run.children), default=0)
                self.heights[category] = height
                self._offer(self._new_categories, category, height <= self._depth)

    def _offer(self, queue: deque[Hashable], value: Hashable, is_within_reach: bool) -> None:
        if is_within_reach:
            queue.append(value)
        else:
            self.is_complete = False

    def _add_runs(self) -> None:
        """Find further ways to each state, since one operation must fit them all."""
        queue = [(state, runs[0]) for state, runs in self.runs.items()]
        shapes = {(state, self._shape(run)) for state, run in queue}
        for state, (start, children) in queue:
            for symbol, target in self.following.get(state, {}).items():
                run = Run(start, (*children, symbol))
                if len(self.runs[target]) < _MOST_RUNS and (target, self._shape(run)) not in shapes:
                    shapes.add((target, self._shape(run)))
                    self.runs[target].append(run)
                    queue.append((target, run))

    def _shape(self, run: Run) -> tuple[int, ...]:
        return tuple(map(self.dimension, run.children))
