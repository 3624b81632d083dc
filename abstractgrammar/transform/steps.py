"""Computes which lengths each category can have, even if rules copy or erase.

With copying and erasing, the length of a phrase does not tell how many words it adds to the
sentence. So each symbol is split into *nodes* by its *uses*: how often each of its components
occurs in the sentence, which is 0 if it is erased and more than 1 if it is copied. The *size* of a
node's value is the number of words that it adds to the sentence. A rule's size is then the sum of
its children's.

A *cell* is a node together with a size. Uses and sizes are counted exactly up to a *horizon*, and
horizon + 1 stands for any larger number.
"""

from collections import Counter, OrderedDict, defaultdict
from collections.abc import Container, Iterable, Iterator, Sequence
from functools import cache, lru_cache
from typing import NamedTuple

from abstractgrammar.algebra.operation import Operation
from abstractgrammar.derived.trimming import by_category
from abstractgrammar.errors import GrammarError
from abstractgrammar.inputs.words import Word
from abstractgrammar.limits import Limits, check_time
from abstractgrammar.protocol import Category, Completion, Symbol, Terminal
from abstractgrammar.rules import Rule, RuleGrammar
from abstractgrammar.semirings.components import Numbering
from abstractgrammar.transform.binarising import Binariser
from abstractgrammar.transform.operations import (
    Components,
    check_dimensions,
    child_dimensions,
    dimensions_of,
    has_own_algebra,
    spelt_out,
)

Cell = tuple[int, int]  # node, size
Uses = tuple[int, ...]
ROOT = 0  # the node of whole sentences
_SENTENCE = object()  # its symbol


class Step(NamedTuple):
    """A rule over nodes. A component that is erased has no pieces."""

    category: int
    children: tuple[int, ...]
    components: Components
    completion: Completion


Way = tuple[Step, tuple[Cell, ...]]


class Steps:
    """The nodes that a sentence can use, numbered from `ROOT`. `limits` bound their number.

    Attributes:
        nodes: The symbol and the uses of each node.
        steps: The rules that build each node.
        words: The word and the size of each node that is a word.
    """

    def __init__(
        self,
        rules: Sequence[Rule],
        starts: Iterable[Category],
        horizon: int,
        limits: Limits | None = None,
    ) -> None:
        numbers = Numbering[tuple[Symbol, Uses]]([(_SENTENCE, (1,))])
        self.horizon, self.nodes = horizon, numbers.found
        self.steps: list[list[Step]] = []
        self.words: dict[int, tuple[Word, int]] = {}
        dimensions, passed_down = dimensions_of(rules), cache(self._passed_down)
        defining = by_category([*rules, *(Rule(_SENTENCE, [start]) for start in starts)])
        for node, (symbol, uses) in enumerate(self.nodes):
            check_time()
            self.steps.append([])
            if isinstance(symbol, Terminal):
                self.words[node] = symbol.word, uses[0]
            elif limits and node - len(self.words) > limits.categories:
                raise limits.exceeded("categories", "categories, or ways to copy and erase them")
            for rule in defining.get(symbol, ()):
                widths = child_dimensions(rule, dimensions)
                spoken, below = passed_down(rule.operation, widths, uses)
                children = tuple([numbers[each] for each in zip(rule.children, below, strict=True)])
                made = Completion(symbol, weight=rule.weight)
                self.steps[node].append(Step(node, children, spoken, made))

    def dimension(self, node: int) -> int:
        """A node's number of components. An erased one is always empty."""
        return len(self.nodes[node][1])

    def _passed_down(
        self, operation: Operation, widths: tuple[int, ...], uses: Uses
    ) -> tuple[Components, list[Uses]]:
        """The components of a step, and the uses of its children."""
        spoken, counts = [], Counter[tuple[int, int]]()
        for times, pieces in zip(uses, spelt_out(operation, widths).components, strict=False):
            spoken.append(pieces if times else ())
            for piece in pieces:
                counts[piece] = min(counts[piece] + times, self.horizon + 1)
        below = [tuple([counts[i, part] for part in range(n)]) for i, n in enumerate(widths)]
        return tuple(spoken), below


def check_tuple_algebra(grammar: RuleGrammar) -> None:
    """Raise unless the length of every rule's result follows from its children's."""
    for rule in filter(has_own_algebra, grammar.rules):
        raise GrammarError(
            f"cannot work out the lengths of the phrases: {rule.operation!r} is not of the tuple "
            "algebra, so the length of its result is unknown"
        )


def binary_steps(grammar: RuleGrammar, horizon: int, limits: Limits) -> Steps:
    """Steps of at most two children, whose sizes are known."""
    check_tuple_algebra(grammar)
    check_dimensions(grammar)
    binary = Binariser(level=-1)
    for rule in grammar.rules:
        binary.add(rule)
    return Steps(binary.rules, grammar.starts, horizon, limits)


class Cells:
    """Which cells are non-empty, if sentences may use only the words in `spoken`.

    Descending from a cell of `ROOT` only visits cells that are part of a sentence of exactly that
    length. So no category is given more words than its shortest context leaves room for.

    Attributes:
        sizes: For each node, a set of bits: bit n says that it has a value of size n.
    """

    def __init__(self, steps: Steps, spoken: Container[Word] | None = None) -> None:
        self.steps = steps
        self.sizes = [0] * len(steps.steps)
        for node, (word, size) in steps.words.items():
            if not size or spoken is None or word in spoken:
                self.sizes[node] = 1 << size
        self._listed = cache(lambda node: list(_bits(self.sizes[node])))
        self._spread()

    def _spread(self) -> None:
        sizes, beyond = self.sizes, 1 << self.steps.horizon + 1

        @lru_cache(maxsize=4096)
        def added(first: int, second: int) -> int:
            sparse, dense = sorted((first, second), key=int.bit_count)
            sums = 0
            for size in _bits(sparse):
                sums |= dense << size
            return sums if sums < beyond else sums & beyond - 1 | beyond

        users = defaultdict(list)
        for node, steps in enumerate(self.steps.steps):
            for step in steps:
                sizes[node] |= not step.children
                for child in step.children:
                    users[child].append((node, step.children))
        queue = OrderedDict.fromkeys(node for node, bits in enumerate(sizes) if bits)
        while queue:
            check_time()
            changed, _ = queue.popitem(last=False)
            for node, children in users[changed]:
                found = sizes[children[0]]
                if len(children) == 2:
                    found = added(found, sizes[children[1]])
                if found & ~sizes[node]:
                    sizes[node] |= found
                    queue[node] = None

    def ways(self, cell: Cell) -> list[Way]:
        """Each step that builds the cell, with the cells of its children. A word has none."""
        node, size = cell
        ways: list[Way] = []
        for step in self.steps.steps[node]:
            if len(step.children) == 2:
                left, right = step.children
                ways += [
                    (step, ((left, split), (right, size - split)))
                    for split in self._splits(left, right, size)
                ]
            elif self.sizes[step.children[0]] >> size & 1 if step.children else not size:
                ways.append((step, tuple([(child, size) for child in step.children])))
        return ways

    def _splits(self, left: int, right: int, size: int) -> list[int]:
        lefts, rights = self._listed(left), self._listed(right)
        if len(lefts) <= len(rights):
            return [n for n in lefts if n <= size and self.sizes[right] >> size - n & 1]
        return [size - n for n in rights if n <= size and self.sizes[left] >> size - n & 1]


def _bits(number: int) -> Iterator[int]:
    while number:
        lowest = number & -number
        yield lowest.bit_length() - 1
        number ^= lowest
