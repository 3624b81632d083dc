"""The LR automata of a context-free grammar, as far as they show its conflicts.

All four classes share the states of LR(0), here called *cores*. Within a core, the lookahead of
each item is a *formula*: a set of words, with a further bit for each kernel item whose own
lookahead is passed on to it. LALR(1) gives each core the union of all lookaheads that reach it.
LR(1) keeps a state for each different list of them.
"""

from collections import defaultdict, deque
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from abstractgrammar.checking.context_free import END, TOP, ContextFree, followed_by, members
from abstractgrammar.limits import Limits, afford, check_time
from abstractgrammar.semirings.components import Numbering

Item = tuple[int, int]  # a production, and how many of its children have been read
Lookaheads = tuple[int, ...]  # a set of words for each kernel item
Path = tuple["Path", int] | None  # the path before its last symbol, and that symbol

_ITEM_COST = 4  # in chart items, of an item that is kept


class Core(NamedTuple):
    """What a state of LR(0) can do.

    Attributes:
        moves: For each symbol, the core that it leads to, and a formula for each kernel item there.
        reductions: Each complete item with its formula.
        shifts: The set of the words that it can read.
    """

    moves: dict[int, tuple[int, tuple[int, ...]]]
    reductions: list[tuple[Item, int]]
    shifts: int


class Clash(NamedTuple):
    """Complete items of a core that compete, with each other or a shift, on a set of words."""

    core: int
    reduced: tuple[Item, ...]
    words: int
    path: Path


def spelt(path: Path) -> list[int]:
    """The symbols of a path."""
    symbols = []
    while path:
        path, symbol = path
        symbols.append(symbol)
    return symbols[::-1]


class Automaton:
    """Makes cores as they are needed. Their size counts towards the limit on chart items."""

    def __init__(self, grammar: ContextFree, limits: Limits) -> None:
        self.grammar, self._limits, self._spent = grammar, limits, 0
        self._kernels = Numbering[tuple[Item, ...]]([tuple((n, 0) for n in grammar.defining[TOP])])
        self._start = (END,) * len(grammar.defining[TOP])
        self._cores: dict[int, Core] = {}
        self._corners: dict[int, dict[int, int]] = {}

    def core(self, number: int) -> Core:
        """The core of this number. That of the start is 0."""
        if number not in self._cores:
            self._cores[number] = self._make(self._kernels.found[number])
        return self._cores[number]

    def paths(self) -> dict[int, Path]:
        """Every core, with a shortest sequence of symbols that leads to it."""
        paths: dict[int, Path] = {0: None}
        for number in (queue := [0]):
            for symbol, (target, _) in self.core(number).moves.items():
                if target not in paths:
                    paths[target] = paths[number], symbol
                    queue.append(target)
        return paths

    def lr0_clashes(self) -> Iterator[Clash]:
        """One for each core that has a reduction and another action. Its set of words is empty."""
        for number, path in self.paths().items():
            core = self.core(number)
            if len(core.reductions) + bool(core.shifts) > 1:
                yield Clash(number, tuple([item for item, _ in core.reductions]), 0, path)

    def slr_clashes(self) -> Iterator[Clash]:
        """Those that remain if a rule is reduced only before the FOLLOW set of its category."""
        follow, productions = self.grammar.follow, self.grammar.productions
        for number, path in self.paths().items():
            complete = (productions[item[0]] for item, _ in self.core(number).reductions)
            yield from self._clashes(number, [follow[each.category] for each in complete], path)

    def lalr_clashes(self) -> Iterator[Clash]:
        """Those that remain with the lookaheads of LALR(1)."""
        paths = self.paths()
        known: dict[int, Lookaheads] = {0: self._start}
        pending, queued = deque([0]), {0}
        while pending:
            check_time()
            queued.remove(number := pending.popleft())
            for _, target, passed in self._successors(number, known[number]):
                before = known.get(target)
                known[target] = tuple(map(int.__or__, before or passed, passed))
                if known[target] != before and target not in queued:
                    queued.add(target)
                    pending.append(target)
        for number, path in paths.items():
            yield from self._clashes_under(number, known[number], path)

    def lr1_clashes(self) -> Iterator[Clash]:
        """Those of the canonical automaton, nearest first, which is built only as far as needed.

        A conflict that is in several states of one core is given once.
        """
        seen = {(0, self._start)}
        pending: deque[tuple[int, Lookaheads, Path]] = deque([(0, self._start, None)])
        given: defaultdict[tuple[int, tuple[Item, ...]], int] = defaultdict(int)
        while pending:
            number, lookaheads, path = pending.popleft()
            for clash in self._clashes_under(number, lookaheads, path):
                if new := clash.words & ~given[number, clash.reduced]:
                    given[number, clash.reduced] |= new
                    yield clash._replace(words=new)
            self._spend(len(self.core(number).moves) + _ITEM_COST * (4 + len(lookaheads)))
            for symbol, target, passed in self._successors(number, lookaheads):
                if (target, passed) not in seen:
                    seen.add((target, passed))
                    pending.append((target, passed, (path, symbol)))

    def shifted(self, clash: Clash) -> list[Item]:
        """The items that would read a word of the clash."""
        core = self.core(clash.core)
        words = members(core.shifts & (clash.words or core.shifts))
        kernels = (self._kernels.found[core.moves[word][0]] for word in words)
        return [(production, read - 1) for kernel in kernels for production, read in kernel]

    def _successors(self, number: int, own: Lookaheads) -> Iterator[tuple[int, int, Lookaheads]]:
        values = _Values(own, self.grammar.word_limit)
        for symbol, (target, formulas) in self.core(number).moves.items():
            yield symbol, target, tuple(map(values.__getitem__, formulas))

    def _clashes_under(self, number: int, own: Lookaheads, path: Path) -> Iterator[Clash]:
        values = _Values(own, self.grammar.word_limit)
        return self._clashes(number, [values[f] for _, f in self.core(number).reductions], path)

    def _clashes(self, number: int, reduced_on: Sequence[int], path: Path) -> Iterator[Clash]:
        core = self.core(number)
        taken, contested = core.shifts, 0
        for words in reduced_on:
            contested |= taken & words
            taken |= words
        groups: defaultdict[tuple[tuple[Item, ...], int], int] = defaultdict(int)
        for word in members(contested):
            pairs = zip(core.reductions, reduced_on, strict=True)
            items = [item for (item, _), words in pairs if words >> word & 1]
            groups[tuple(items), core.shifts >> word & 1] |= 1 << word
            self._spend(_ITEM_COST * len(reduced_on))
        return (Clash(number, items, words, path) for (items, _), words in groups.items())

    def _make(self, kernel: Sequence[Item]) -> Core:
        grammar = self.grammar
        items = [(item, 1 << grammar.word_limit + place) for place, item in enumerate(kernel)]
        awaited: defaultdict[int, int] = defaultdict(int)
        for (production, read), own in items:
            for child in grammar.productions[production].children[read : read + 1]:
                awaited[child] |= followed_by(grammar.rests[production][read + 1], own)
        predicted: defaultdict[int, int] = defaultdict(int)
        for child, after in awaited.items():
            for corner, words in self._left_corners(child).items():
                predicted[corner] |= followed_by(words, after)
        items += [((n, 0), after) for c, after in predicted.items() for n in grammar.defining[c]]
        self._spend(_ITEM_COST * len(items))
        advanced, reductions = defaultdict(list), []
        for (production, read), formula in sorted(items):
            children = grammar.productions[production].children
            if read == len(children):
                reductions.append(((production, read), formula))
            else:
                advanced[children[read]].append(((production, read + 1), formula))
        moves = {}
        for symbol, pairs in advanced.items():
            target, formulas = zip(*pairs, strict=True)
            moves[symbol] = self._kernels[target], formulas
        return Core(moves, reductions, sum(1 << s for s in moves if grammar.is_word(s)))

    def _left_corners(self, top: int) -> dict[int, int]:
        if top not in self._corners:
            self._corners[top] = self.grammar.left_corners(top)
            self._spend(_ITEM_COST * len(self._corners[top]))
        return self._corners[top]

    def _spend(self, items: int) -> None:
        check_time()
        self._spent += items
        afford(self._limits, self._spent, "the LR automaton")


class _Values(dict[int, int]):
    """The set of words that each formula stands for, given the lookaheads of the kernel."""

    def __init__(self, lookaheads: Lookaheads, word_limit: int) -> None:
        self._lookaheads, self._word_limit = lookaheads, word_limit

    def __missing__(self, formula: int) -> int:
        words = formula & (1 << self._word_limit) - 1
        for place in members(formula >> self._word_limit):
            words |= self._lookaheads[place]
        self[formula] = words
        return words
