"""Context-free rules over numbers, with their FIRST and FOLLOW sets.

A set of words is an int with one bit for each word, and the bits `END` and `EMPTY`.
"""

from collections import defaultdict, deque
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

from abstractgrammar.limits import check_time
from abstractgrammar.protocol import Category, Symbol, Terminal
from abstractgrammar.rules import Rule
from abstractgrammar.semirings.components import Numbering, reached
from abstractgrammar.transform.operations import surface_order

END, EMPTY = 1, 2  # as members of a set: the end of the input, and the empty string
TOP = 2  # the number of an added category above the start categories. Words follow it


class Production(NamedTuple):
    """A rule whose children stand as in the sentence. Those of `TOP` have no `rule`."""

    category: int
    children: tuple[int, ...]
    rule: Rule | None


def is_context_free(rule: Rule) -> bool:
    """Whether a rule puts each child once into a single string."""
    return surface_order(rule.operation, len(rule.children)) is not None


class ContextFree:
    """Rules that are all context-free.

    Attributes:
        symbols: The word or category of each number. A word's number is also its bit in a set.
        productions: Those of `TOP`, and then one for each rule.
        defining: The numbers of each category's productions.
        first: For each symbol, the words that can begin it, and `EMPTY` if it is nullable.
        rests: For each production and each place in it, FIRST of the children from there on.
    """

    def __init__(self, rules: Sequence[Rule], starts: Iterable[Category]) -> None:
        words = [child for rule in rules for child in rule.children if isinstance(child, Terminal)]
        numbers = Numbering[Symbol]([object(), object(), object(), *words])
        self.symbols, self.word_limit = numbers.found, len(numbers)
        self.productions = [Production(TOP, (numbers[start],), None) for start in starts]
        for rule in rules:
            order = surface_order(rule.operation, len(rule.children)) or []
            category, children = numbers[rule.category], [numbers[rule.children[i]] for i in order]
            self.productions.append(Production(category, tuple(children), rule))
        self.defining: list[list[int]] = [[] for _ in self.symbols]
        for number, production in enumerate(self.productions):
            self.defining[production.category].append(number)
        self.first = self._first_sets()
        self.rests = [self._rests(production.children) for production in self.productions]

    def is_word(self, symbol: int) -> bool:
        """Whether a number is that of a word."""
        return TOP < symbol < self.word_limit

    def categories(self) -> range:
        """The numbers of the grammar's own categories."""
        return range(self.word_limit, len(self.symbols))

    def first_of(self, symbols: Iterable[int]) -> int:
        """FIRST of a sequence of symbols."""
        found = EMPTY
        for symbol in symbols:
            found = found ^ EMPTY | self.first[symbol]
            if not found & EMPTY:
                break
        return found

    @cached_property
    def uses(self) -> list[list[tuple[int, int]]]:
        """For each symbol, the productions that have it as a child, each with the place."""
        uses: list[list[tuple[int, int]]] = [[] for _ in self.symbols]
        for number, production in enumerate(self.productions):
            for place, child in enumerate(production.children):
                uses[child].append((number, place))
        return uses

    @cached_property
    def follow(self) -> dict[int, int]:
        """For each category, the words that can come after it, and `END` if it can be last."""
        follow = dict.fromkeys(self.categories(), 0) | {TOP: END}
        last_children = defaultdict(list)
        for category in self.categories():
            for number, place in self.uses[category]:
                rest = self.rests[number][place + 1]
                follow[category] |= rest & ~EMPTY
                if rest & EMPTY:
                    last_children[self.productions[number].category].append(category)
        _spread(follow, last_children)
        return follow

    def left_corners(self, top: int) -> dict[int, int]:
        """A symbol and the categories that can begin it, each with FIRST of what is then left."""

        def openings(category: int) -> list[tuple[int, int]]:
            numbers = (n for n in self.defining[category] if self.productions[n].children)
            pairs = ((self.productions[n].children[0], self.rests[n][1]) for n in numbers)
            return [pair for pair in pairs if not self.is_word(pair[0])]

        after = dict.fromkeys(reached([top], lambda c: [corner for corner, _ in openings(c)]), 0)
        after[top], heirs = EMPTY, defaultdict(list)
        for category in after:
            for corner, rest in openings(category):
                after[corner] |= rest & ~EMPTY
                if rest & EMPTY:
                    heirs[category].append(corner)
        _spread(after, heirs)
        return after

    def _first_sets(self) -> list[int]:
        self.first = [1 << n if self.is_word(n) else 0 for n in range(len(self.symbols))]
        pending = deque(range(len(self.productions)))
        queued = set(pending)
        while pending:
            check_time()
            queued.remove(number := pending.popleft())
            category, children, _ = self.productions[number]
            if new := self.first_of(children) & ~self.first[category]:
                self.first[category] |= new
                for user, _place in self.uses[category]:
                    if user not in queued:
                        queued.add(user)
                        pending.append(user)
        return self.first

    def _rests(self, children: Sequence[int]) -> list[int]:
        rests = [EMPTY]
        for child in reversed(children):
            rests.append(followed_by(self.first[child], rests[-1]))
        return rests[::-1]


def followed_by(first: int, after: int) -> int:
    """FIRST of two things in a row, given that of each."""
    return first ^ EMPTY | after if first & EMPTY else first


def _spread(sets: dict[int, int], heirs: Mapping[int, Sequence[int]]) -> None:
    """Add each set to those of its heirs, until none grows."""
    pending = list(sets)
    for giver in pending:
        check_time()
        for heir in heirs.get(giver, ()):
            if sets[giver] & ~sets[heir]:
                sets[heir] |= sets[giver]
                pending.append(heir)


def members(bits: int) -> Iterator[int]:
    """The numbers in a set, in rising order."""
    while bits:
        lowest = bits & -bits
        yield lowest.bit_length() - 1
        bits ^= lowest
