"""A cache of the grammar's automaton, with its states and symbols numbered.

To *table* a pair of a state and a symbol is to call `tran_possible` on it, and if that is true,
`tran` and then `comp` on the new state. The tables never choose pairs themselves: `neighbours` and
`disjoint` choose those that one input could use, and `closure` chooses all.

A grammar may have infinitely many categories, so the tables also count their own growth, and report
when it passes a limit. A set of states is stored as the bits of an int. A *hint* is an answer of
the grammar's optional method `next_symbols`.
"""

from collections.abc import Callable, Collection, Hashable, Iterable
from itertools import compress, count

from abstractgrammar.algebra.tuples import CONCATENATE
from abstractgrammar.capabilities import Capabilities
from abstractgrammar.errors import GrammarError, LimitError
from abstractgrammar.inputs.words import Word
from abstractgrammar.limits import Limits, check_time
from abstractgrammar.protocol import Completion, State, Symbol, Terminal
from abstractgrammar.support.ordering import plain_name
from abstractgrammar.support.questions import ask_distinct, describe_call, failure, listed

# How many calls of tran_possible are allowed per category of `Limits.categories`.
ONE_INPUT, WHOLE_GRAMMAR = 100, 2000
_TRANSITION_COST = 40  # a new transition takes as long as this many calls of tran_possible
_SHORT_HINT = 64
_SHARE_OF_CHAIN, _SHARE_OF_CATEGORIES = 10, 25  # one span may use 1/10 and 1/25 of the limits
_LONGEST_RULE = 500  # characters in a message
_DIGITS = bytes.maketrans(b"01", b"\0\1")

Transition = tuple[int, int, int]  # source, symbol, target


def members(bits: int) -> list[int]:
    """The indices of the bits that are set, in ascending order."""
    if 16 * bits.bit_count() > bits.bit_length() > 64:
        return list(compress(count(), bin(bits)[:1:-1].encode().translate(_DIGITS)))
    found = []
    while bits:
        found.append(highest := bits.bit_length() - 1)
        bits ^= 1 << highest
    return found[::-1]


class Tables:
    """What the grammar has answered so far. Its lists only ever grow.

    The first `start_count` states are the start states. A transition never leads to one of
    them: a start state that is entered again gets a second number.
    """

    def __init__(self, capabilities: Capabilities, limits: Limits) -> None:
        self.capabilities, self.grammar, self.limits = capabilities, capabilities.grammar, limits
        self.symbols: list[Symbol] = []
        self.symbol_numbers: dict[Symbol, int] = {}
        self.dimensions: list[int] = []
        self.states: list[State] = ask_distinct(self.grammar, "startstates")
        self.start_count = len(self.states)
        self.start_categories = ask_distinct(self.grammar, "startcategories")
        self.transitions: list[Transition] = []
        self.completions: list[tuple[int, int, Completion]] = []  # state, category, completion
        self.depths = [0] * self.start_count  # children read on the first path to each state
        self.generation = 0  # the longest chain of categories, each first built from the one before
        self.category_count = 0
        self.questions = 0  # calls of tran_possible
        self.tried: dict[int, int] = {}  # by symbol: the states that `follow` tried, as bits

        self._deepest = 0
        self._state_numbers: dict[State, int] = {}
        self._state_generations = [0] * self.start_count
        self._symbol_generations: list[int] = []
        self._first_completions = [0]  # by state
        self._accepting: dict[int, int] = {}  # by symbol: the tried states that can read it
        self._targets: dict[tuple[int, int], int] = {}
        self._hints: list[list[Hashable] | None] = []
        self._hinting: dict[Hashable, int] = {}  # by key: the states whose hint names it, as bits
        self._unhinted = 0
        self._newest: Completion | None = None  # what built the last new category
        self._keys: dict[int, tuple[Hashable, ...]] = {}
        for state in range(self.start_count):
            self._complete(state)

    @property
    def effort(self) -> int:
        """The work so far, in calls of `tran_possible`."""
        return self.questions + _TRANSITION_COST * len(self.transitions)

    def beyond(self, effort: float) -> Callable[[], bool]:
        """A function that tells whether the work has exceeded `effort`."""
        return lambda: self.effort > effort

    def word(self, word: Word) -> int:
        """The number of a word as a symbol."""
        number = self.symbol_numbers.get(symbol := Terminal(word))
        return self._add_symbol(symbol, dimension=1, generation=0) if number is None else number

    def made_in(self, state: int) -> list[int]:
        """The categories that a state completes."""
        first, end = self._first_completions[state : state + 2]
        return [category for _, category, _ in self.completions[first:end]]

    def keys(self, symbol: int) -> tuple[Hashable, ...]:
        """The keys by which a hint may refer to a symbol: the symbol itself, and its classes."""
        classes, meaning = self.capabilities.symbol_classes, self.symbols[symbol]
        if classes is None:
            return (meaning,)
        if symbol not in self._keys:
            self._keys[symbol] = (meaning, *classes(meaning))
        return self._keys[symbol]

    def hint(self, state: int) -> Iterable[Hashable] | None:
        """The state's hint, or None. Start states get none, as most symbols can follow them."""
        if state < self.start_count or not self.capabilities.next_symbols:
            return None
        try:
            return self.grammar.next_symbols(self.states[state])  # type: ignore[no-any-return]
        except Exception as error:
            raise failure(error, self.grammar, "next_symbols", self.states[state]) from error

    def is_long(self, hint: Iterable[Hashable], symbols: int) -> bool:
        """Whether the hint is so long that trying this many symbols is quicker than reading it."""
        return hasattr(hint, "__len__") and len(hint) > symbols + _SHORT_HINT  # type: ignore[arg-type]

    def read_hint(self, state: int, hint: Iterable[Hashable]) -> list[Hashable]:
        """A hint as a list."""
        return listed(hint, self.grammar, "next_symbols", self.states[state])

    def follow(self, symbol: int, states: int) -> list[tuple[int, int]]:
        """The (source, target) transitions on a symbol from a bit set of states. Cached."""
        accepting = self._accepting.get(symbol, 0)
        if new := states & ~(tried := self.tried.get(symbol, 0)):
            self.tried[symbol] = tried | new
            if new := self._expecting(symbol, new):
                known = len(self.transitions)
                self.ask(members(new), (symbol,))
                for source, _, target in self.transitions[known:]:
                    accepting |= 1 << source
                    self._targets[source, symbol] = target
                self._accepting[symbol] = accepting
        if not (sources := states & accepting):
            return []
        return [(source, self._targets[source, symbol]) for source in members(sources)]

    def expected(self, state: int) -> list[Hashable] | None:
        """The `keys` of all symbols that can follow; None if any may."""
        for unread in range(len(self._hints), state + 1):
            hint = self.hint(unread)
            if hint is None or self.is_long(hint, len(self.symbols)):
                self._hints.append(None)
                self._unhinted |= 1 << unread
            else:
                self._hints.append(keys := self.read_hint(unread, hint))
                for key in keys:
                    self._hinting[key] = self._hinting.get(key, 0) | 1 << unread
        return self._hints[state]

    def _expecting(self, symbol: int, states: int) -> int:
        if not self.capabilities.next_symbols:
            return states
        if states.bit_length() > len(self._hints):
            self.expected(states.bit_length() - 1)
        expecting = self._unhinted
        for key in self.keys(symbol):
            expecting |= self._hinting.get(key, 0)
        return states & expecting

    def ask(self, states: Collection[int], symbols: Collection[int]) -> None:
        """Table every pair of these states and symbols. None of them may be tabled already."""
        self.questions += len(states) * len(symbols)
        possible, known_states, found = self.grammar.tran_possible, self.states, []
        try:
            if len(symbols) == 1:
                (number,) = symbols
                symbol = self.symbols[number]
                for source in states:
                    if possible(known_states[source], symbol):
                        found.append((source, number))
            else:
                known_symbols = self.symbols
                for source in states:
                    state = known_states[source]
                    for number in symbols:
                        if possible(state, known_symbols[number]):
                            found.append((source, number))
        except Exception as error:
            pair = known_states[source], self.symbols[number]
            raise failure(error, self.grammar, "tran_possible", *pair) from error
        check_time()
        for source, number in found:
            self.add_transition(source, number)

    def add_transition(self, source: int, symbol: int) -> int:
        """Call `tran` for a possible transition, record it, and return the target's number."""
        before, read = self.states[source], self.symbols[symbol]
        try:  # called directly, since `questions.ask` is too slow for this inner loop
            state = self.grammar.tran(before, read)
        except Exception as error:
            raise failure(error, self.grammar, "tran", before, read) from error
        try:
            target = self._state_numbers.setdefault(state, len(self.states))
        except TypeError:
            call = describe_call(self.grammar, "tran", before, read)
            raise GrammarError(f"{call} must return a hashable state; got {state!r}") from None
        self.transitions.append((source, symbol, target))
        if target == len(self.states):
            self.states.append(state)
            self.depths.append(depth := self.depths[source] + 1)
            if depth > self._deepest:
                self._deepest = depth
            own, below = self._state_generations[source], self._symbol_generations[symbol]
            self._state_generations.append(own if own > below else below + 1)
            self._complete(target)
        return target

    def _add_symbol(self, symbol: Symbol, dimension: int, generation: int) -> int:
        number = self.symbol_numbers[symbol] = len(self.symbols)
        self.symbols.append(symbol)
        self.dimensions.append(dimension)
        self._symbol_generations.append(generation)
        return number

    def _complete(self, state: int) -> None:
        try:
            made = self.grammar.comp(self.states[state])
        except Exception as error:
            raise failure(error, self.grammar, "comp", self.states[state]) from error
        for completion in listed(made, self.grammar, "comp", self.states[state]):
            self.completions.append((state, self._category_of(state, completion), completion))
        self._first_completions.append(len(self.completions))

    def _category_of(self, state: int, completion: Completion) -> int:
        try:
            category, dimension = completion.category, completion.operation.dimension
            number = self.symbol_numbers.get(category)
        except (AttributeError, TypeError):
            raise GrammarError(
                f"{describe_call(self.grammar, 'comp', self.states[state])} must give Completions, "
                f"each with a hashable category and an operation; got {completion!r}"
            ) from None
        if completion.operation is not CONCATENATE and self.capabilities.concatenates:
            raise GrammarError(
                f"{describe_call(self.grammar, 'only_concatenates')} is true, but "
                f"{describe_call(self.grammar, 'comp', self.states[state])} gives the operation "
                f"{completion.operation!r}"
            )
        if number is None:
            self.generation = max(self.generation, generation := self._state_generations[state])
            self.category_count += 1
            self._newest = completion
            return self._add_symbol(category, dimension, generation)
        if self.dimensions[number] != dimension:
            raise GrammarError(
                f"the category {self.capabilities.show(category)} has "
                f"{self.dimensions[number]} component(s), but {completion!r} gives it {dimension}"
            )
        return number

    def obstacle(self, questions: int, words: int = 0) -> LimitError | None:
        """The error to raise if the tables have exceeded a limit, and otherwise None.

        Args:
            questions: How many calls of `tran_possible` to allow per category of the limit.
            words: The length of the input. A longer input is allowed longer chains.
        """
        if self.capabilities.ahead:
            return None
        limits = self.limits
        if self.questions > questions * limits.categories:
            return LimitError(
                f"gave up after {self.questions:,} calls of tran_possible: the categories or "
                "states may be infinite. If they are not, add the method next_symbols(state), or "
                "raise the limit with --max-categories or Limits(categories=...)"
            )
        if max(self.category_count, len(self.states)) > limits.categories:
            what = "categories" if self.category_count > limits.categories else "states"
            return self._growth_error("categories", what, "in the grammar")
        if max(self.generation, self._deepest) > limits.nesting + 2 * words:
            what = "categories" if self.generation > self._deepest else "states"
            return self._growth_error("nesting", what, "in one chain")
        return None

    def obstacle_in_place(self, categories: int, generation: int) -> LimitError | None:
        """Like `obstacle`, for the growth over one span. The arguments are the sizes before it."""
        if self.capabilities.ahead:
            return None
        if self.generation - generation > self.limits.nesting // _SHARE_OF_CHAIN + 1:
            return self._growth_error("nesting", "categories", "in one chain", _SHARE_OF_CHAIN)
        if self.category_count - categories > self.limits.categories // _SHARE_OF_CATEGORIES + 1:
            return self._growth_error("categories", "categories", "", _SHARE_OF_CATEGORIES)
        return None

    def _growth_error(self, limit: str, what: str, where: str, share: int = 1) -> LimitError:
        where = f"{where} over the same words".lstrip() if share > 1 else where
        what, rule = f"{what} {where}, perhaps infinitely many", self._newest and self._newest.rule
        if what.startswith("categories") and rule is not None:
            what += f", the last of them built by the rule {plain_name(rule)[:_LONGEST_RULE]}"
        if share == 1:
            return self.limits.exceeded(limit, what)
        return LimitError(
            f"more than {getattr(self.limits, limit) // share:,} {what}; that is 1/{share} of "
            f"the limit, which you can raise with --max-{limit} or Limits({limit}=...)"
        )
