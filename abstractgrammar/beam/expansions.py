"""A grammar's rules, arranged for reading from the top down.

A *part* is a word, or one component of a category. A rule rewrites each component of its category
as a run of parts. A category whose components are all erased must still be derived, so it has one
more part, which is silent.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import reduce
from operator import or_
from typing import NamedTuple

from abstractgrammar.derived.rule_lists import Listing
from abstractgrammar.derived.trimming import trimmed
from abstractgrammar.errors import GrammarError
from abstractgrammar.inputs.scores import log
from abstractgrammar.inputs.words import Word
from abstractgrammar.limits import check_time
from abstractgrammar.protocol import Category, Symbol, Terminal
from abstractgrammar.rules import Rule
from abstractgrammar.semirings.components import Numbering, components, is_cyclic
from abstractgrammar.semirings.equations import Term
from abstractgrammar.semirings.log_cycles import best_values
from abstractgrammar.transform.operations import (
    check_dimensions,
    child_dimensions,
    copies,
    dimensions_of,
    has_own_algebra,
    spelt_out,
)

SILENT = -1  # in place of a component's number

Run = tuple[tuple[int, int], ...]  # parts, each with the child that it belongs to


class Expansion(NamedTuple):
    """A rule, with a run for each component and an empty one for the silent part."""

    rule: Rule
    log_weight: float
    runs: tuple[Run, ...]


class Expansions:
    """The rules of each category, and what can be told of a part without expanding it.

    Attributes:
        symbols, components: What each part is.
        shortest: The fewest words in each part.
        needed: Summed over predictions, a lower bound on the words that they derive.
        ceilings: For each part, the most that its category can add to a log weight; None if
            no rule weighs more than 1.
        copies: Whether some rule copies.
        may_not_advance: Whether expanding can go on for ever without reading a word.
    """

    def __init__(self, listing: Listing) -> None:
        for rule in filter(has_own_algebra, listing.rules):
            raise GrammarError(
                "beam search knows the tuple algebra only, but a rule of "
                f"{listing.show_category(rule.category)} uses {rule.operation!r}; "
                "use the chart parser"
            )
        check_dimensions(listing)
        self.listing, self._dimensions = listing, dimensions_of(listing.rules)
        self.copies, self._erases = copies(listing.rules), False
        self._parts = Numbering[tuple[Symbol, int]](
            (category, component)
            for category, dimension in self._dimensions.items()
            for component in range(SILENT, dimension)
        )
        self._of_category: dict[Symbol, list[Expansion]] = {}
        for rule in listing.rules:
            check_time()
            self._of_category.setdefault(rule.category, []).append(self._expansion(rule))
        self.symbols = [symbol for symbol, _ in self._parts]
        self.components = [component for _, component in self._parts]
        self.word_parts = {s.word: n for n, s in enumerate(self.symbols) if isinstance(s, Terminal)}
        self.is_word = [isinstance(symbol, Terminal) for symbol in self.symbols]
        self.shortest = self._shortest()
        self.needed = self._needed()
        self.ceilings = self._ceilings()
        self.may_not_advance = self._erases
        self._first = self._first_words()
        self._options: dict[tuple[int, int | None], list[Expansion]] = {}

    def for_words(self, words: Iterable[Word]) -> "Expansions":
        """Without the rules that need other words, if the search needs that help to end."""
        if self._erases or not self.may_not_advance:
            return self
        absent = {s for s in self.symbols if isinstance(s, Terminal)} - set(map(Terminal, words))
        rules = [rule for rule in self.listing.rules if absent.isdisjoint(rule.children)]
        narrowed = Expansions(Listing(*trimmed(rules, self.listing.starts), self.listing.source))
        narrowed.may_not_advance = True
        return narrowed

    def parts(self, category: Category) -> tuple[int, ...]:
        """The parts of a category that stands for a whole sentence."""
        wanted = range(self._dimensions[category]) or [SILENT]
        return tuple(self._parts[category, component] for component in wanted)

    def options(self, part: int, word: int | None) -> list[Expansion]:
        """The expansions of a part, less those that cannot go on with the part `word`."""
        if (part, word) not in self._options:
            self._options[part, word] = [
                expansion
                for expansion in self._of_category[self.symbols[part]]
                if not (run := expansion.runs[self.components[part]])
                or not (self.may_not_advance or self.is_word[run[0][0]])
                or self.may_begin([each for each, _ in run], word) is not False
            ]
        return self._options[part, word]

    def runs(self, expansion: Expansion, parts: Sequence[int]) -> list[Run]:
        """What each of the places of one prediction becomes."""
        runs = [expansion.runs[self.components[part]] for part in parts]
        if self._erases:
            heard = {child for run in runs for _, child in run}
            silent = [
                (self._parts[symbol, SILENT], child)
                for child, symbol in enumerate(expansion.rule.children)
                if child not in heard and not isinstance(symbol, Terminal)
            ]
            runs[0] = (*silent, *runs[0])
        return runs

    def may_begin(self, parts: Sequence[int], word: int | None) -> bool | None:
        """Whether the parts can begin with the part `word`; None if only by being empty."""
        for part in parts:
            if word is not None and self._first[part] >> word & 1:
                return True
            if self.shortest[part]:
                return False
        return None

    def _expansion(self, rule: Rule) -> Expansion:
        sizes = child_dimensions(rule, self._dimensions)
        operation = spelt_out(rule.operation, sizes)
        self._erases |= len(set(operation.pieces)) < sum(sizes) or 0 in sizes
        runs = [
            tuple((self._parts[rule.children[child], part], child) for child, part in pieces)
            for pieces in operation.components
        ]
        return Expansion(rule, log(rule.weight), (*runs, ()))

    def _rewritings(self, part: int) -> Iterator[tuple[int, ...]]:
        for expansion in self._of_category.get(self.symbols[part], ()):
            yield tuple([each for each, _ in expansion.runs[self.components[part]]])

    def _shortest(self) -> list[int]:
        equations = [
            [(-1.0, ())] if is_word else [(0.0, parts) for parts in self._rewritings(part)]
            for part, is_word in enumerate(self.is_word)
        ]
        return [-int(value) for value in best_values(equations)]

    def _needed(self) -> list[int]:
        """Each component of a category may be empty although not all can be at once."""
        needed = list(self.shortest)
        if not (self._erases or self.copies) and any(self.components):
            best = self._best(lambda rule: -sum(isinstance(c, Terminal) for c in rule.children))
            for category, value in best.items():
                parts = self.parts(category)
                needed[parts[0]] -= int(value) + sum(self.shortest[part] for part in parts)
        return needed

    def _ceilings(self) -> list[float] | None:
        if all(rule.weight <= 1 for rule in self.listing.rules):
            return None
        best = self._best(lambda rule: log(rule.weight))
        return [max(0.0, best.get(symbol, 0.0)) for symbol in self.symbols]

    def _best(self, score: Callable[[Rule], float]) -> dict[Category, float]:
        """For each category, the greatest sum of the scores of a derivation's rules."""
        numbers = Numbering(self._of_category)
        equations: list[list[Term]] = [[] for _ in numbers]
        for rule in self.listing.rules:
            below = tuple(numbers[child] for child in rule.children if child in numbers)
            equations[numbers[rule.category]].append((score(rule), below))
        return dict(zip(numbers, best_values(equations), strict=True))

    def _first_words(self) -> list[int]:
        """For each part, the words that can begin it, as a bit mask of their parts."""

        def leading(part: int) -> list[tuple[tuple[int, ...]]]:
            found: dict[int, None] = {}
            for parts in self._rewritings(part):
                for each in parts:
                    found[each] = None
                    if self.shortest[each]:
                        break
            return [(tuple(found),)]

        first = [is_word << part for part, is_word in enumerate(self.is_word)]
        for component in components(range(len(first)), leading):
            self.may_not_advance |= is_cyclic(component)
            below = [*component, *(each for ((parts,),) in component.values() for each in parts)]
            mask = reduce(or_, (first[part] for part in below))
            for part in component:
                first[part] = mask
        return first
