"""Context-free languages compared length by length, whatever their ambiguity.

Where counts differ, fingerprints say nothing of the languages. But the strings of one category
and length are a finite set, whose minimal automaton is often small where a list is enormous. All
these automata share their states, so two sets are equal just if they begin in the same state.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from abstractgrammar.generation.enumeration import Sentence
from abstractgrammar.generation.word_classes import WordClasses
from abstractgrammar.limits import Limits, afford, check_time
from abstractgrammar.rules import RuleGrammar
from abstractgrammar.semirings.components import Numbering, components
from abstractgrammar.transform.steps import ROOT, Cell, Cells, binary_steps

Arcs = tuple[tuple[str, int], ...]  # each letter that can come next, and the state after it
Union = frozenset[tuple[int, int]]  # of the concatenations of pairs of states
_END, _NOTHING = 0, -1  # the states of the empty string and of the empty set
_STEP_COST = 2  # in chart items


class _States:
    """Finite sets of strings that are all equally long, each with a number."""

    def __init__(self, limits: Limits) -> None:
        self._numbers = Numbering[Arcs]([()])
        self._unions: dict[Union, int] = {}
        self._limits, self._steps = limits, 0

    def spend(self, steps: int) -> None:
        check_time()
        self._steps += steps
        afford(self._limits, self._steps * _STEP_COST, "automata")

    def of_letter(self, letter: str) -> int:
        return self._numbers[((letter, _END),)]

    def of_union(self, pairs: Iterable[tuple[int, int]]) -> int:
        """The set with the strings of each first state followed by those of the second."""
        whole = frozenset((first, second) if first else (second, _END) for first, second in pairs)
        stack: list[tuple[Union, dict[str, Union] | None]] = [(whole, None)]
        while stack:
            union, moves = stack.pop()
            if moves is not None:
                arcs = tuple([(letter, self._unions[moves[letter]]) for letter in sorted(moves)])
                self._unions[union] = self._numbers[arcs]
            elif union not in self._unions:
                (first, second), *others = union
                if not others and second == _END:
                    self._unions[union] = first
                else:
                    moves = self._moves(union)
                    stack += [(union, moves), *((after, None) for after in moves.values())]
        return self._unions[whole]

    def _moves(self, union: Union) -> dict[str, Union]:
        moves = defaultdict(list)
        for first, second in union:
            for letter, after in self._numbers.found[first]:
                moves[letter].append((after, second) if after else (second, _END))
        self.spend(sum(map(len, moves.values())))
        return {letter: frozenset(pairs) for letter, pairs in moves.items()}

    def separating(self, states: Sequence[int]) -> str:
        """The first string that is in some of these unequal sets, and not in all."""
        letters = []
        while _END not in states:
            arcs = [{} if s == _NOTHING else dict(self._numbers.found[s]) for s in states]
            for letter in sorted({letter for each in arcs for letter in each}):
                states = [each.get(letter, _NOTHING) for each in arcs]
                if len(set(states)) > 1:
                    letters.append(letter)
                    break
        return "".join(letters)


class _Slices:
    """The sentences of one grammar, as a state for each length."""

    def __init__(self, cells: Cells, classes: WordClasses, states: _States) -> None:
        self._cells, self._states = cells, states
        self._known: dict[Cell, int] = {
            (node, 1): states.of_letter(classes.letters[word])
            for node, (word, _) in cells.steps.words.items()
            if cells.sizes[node]
        }

    def of_length(self, length: int) -> int:
        if not self._cells.sizes[ROOT] >> length & 1:
            return _NOTHING
        # A cycle adds only empty strings, so all of its cells hold what comes into it.
        for part in components([(ROOT, length)], self._cells.ways, self._known):
            pairs = []
            for step, tails in (way for ways in part.values() for way in ways):
                if not any(tail in part for tail in tails):
                    read = [self._known[tails[child]] for child, _ in step.components[0]]
                    first, second, *_ = *read, _END, _END
                    pairs.append((first, second))
            self._states.spend(sum(map(len, part.values())))
            self._known |= dict.fromkeys(part, self._states.of_union(pairs))
        return self._known[ROOT, length]


def differences_by_length(
    grammars: Sequence[RuleGrammar], max_length: int, limits: Limits
) -> Iterator[Sentence | None]:
    """For each length from 0, a sentence that not all of the grammars accept, or None."""
    classes, states = WordClasses(grammars, limits), _States(limits)
    slices = [
        _Slices(
            Cells(binary_steps(g, max(max_length, 1), limits), classes.letters), classes, states
        )
        for g in grammars
    ]
    for length in range(max_length + 1):
        found = [each.of_length(length) for each in slices]
        yield classes.first(states.separating(found)) if len(set(found)) > 1 else None
