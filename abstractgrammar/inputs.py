"""The input as a finite automaton. A sentence is the simplest one: a chain."""

import math
from collections.abc import Hashable, Iterable, Mapping
from functools import cached_property
from typing import NamedTuple

from abstractgrammar.errors import Error

Word = Hashable


class Arc(NamedTuple):
    """Reading `word` leads from the state `source` to the state `target`."""

    source: int
    word: Word
    target: int
    weight: float = 1.0


def split_words(sentence: str | Iterable[Word]) -> tuple[Word, ...]:
    """A string's words, split on white space, or the words of any other sequence."""
    if isinstance(sentence, str):
        return tuple(sentence.split())
    try:
        if isinstance(sentence, bytes):
            raise TypeError("bytes must be decoded first")
        words = tuple(sentence)
        hash(words)
    except TypeError as error:
        raise Error(f"a sentence is a str or a sequence of hashable words: {error}") from None
    return words


class Automaton:
    """A weighted automaton over words, without empty arcs. State 0 is the start.

    Parsing it finds the derivations of every path from the start to a final state.
    `finals` maps each final state to its weight.
    """

    def __init__(self, arcs: Iterable[Arc], finals: Mapping[int, float]) -> None:
        self.arcs = tuple(arc if isinstance(arc, Arc) else Arc(*arc) for arc in arcs)
        self.finals = dict(finals)
        states = {0, *self.finals, *(a.source for a in self.arcs), *(a.target for a in self.arcs)}
        for state in states:
            if not isinstance(state, int) or state < 0:
                raise Error(f"an automaton's states are integers from 0, not {state!r}")
        for weight in {*self.finals.values(), *(arc.weight for arc in self.arcs)}:
            if not 0 <= weight < math.inf:
                raise Error(f"an automaton's weights are finite and not negative, not {weight!r}")
        self.size = max(states) + 1

    @classmethod
    def sentence(cls, sentence: str | Iterable[Word]) -> "Automaton":
        """The chain that accepts this sentence alone."""
        words = split_words(sentence)
        return cls([Arc(i, word, i + 1) for i, word in enumerate(words)], {len(words): 1.0})

    @cached_property
    def words(self) -> tuple[Word, ...] | None:
        """The sentence, if this is an unweighted chain; otherwise None."""
        is_chain = self.finals == {len(self.arcs): 1.0} and all(
            (arc.source, arc.target, arc.weight) == (i, i + 1, 1.0)
            for i, arc in enumerate(self.arcs)
        )
        return tuple(arc.word for arc in self.arcs) if is_chain else None

    @cached_property
    def is_ordered(self) -> bool:
        """Whether no arc leads back, so that states tell what comes first on a path."""
        return all(arc.source <= arc.target for arc in self.arcs)

    def __repr__(self) -> str:
        return f"<Automaton: {self.size} states, {len(self.arcs)} arcs>"
