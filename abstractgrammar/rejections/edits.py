"""Edits of a sentence: inserting, deleting or replacing a word. Each counts as one.

An edit automaton has a state for each position in the sentence. A deletion would be an empty arc,
so it is joined to the next word that is kept, or to the end. No shortest repair is lost by that,
since a deletion beside any other edit can change places with it, or be merged into it.
"""

import math
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from abstractgrammar.inputs.automaton import Arc, Automaton
from abstractgrammar.inputs.scores import weight_from_log
from abstractgrammar.inputs.words import Word
from abstractgrammar.support.wording import counted

Sentence = tuple[Word, ...]


class Repair(NamedTuple):
    """A sentence of the grammar that is near to another.

    Attributes:
        words: The sentence.
        edits: How many words were inserted, deleted or replaced to get it.
        marked: The sentence as text, with each edit as `[+new]`, `[-old]` or `[old→new]`.
    """

    words: tuple[Word, ...]
    edits: int
    marked: str

    def to_dict(self) -> dict[str, Any]:
        """The repair as plain data, with the `sentence` as text."""
        sentence = " ".join(map(str, self.words))
        return {"sentence": sentence, "edits": self.edits, "marked": self.marked}

    def __str__(self) -> str:
        return f"nearest, {counted(self.edits, 'edit')}: {self.marked or 'ε'}"


def repair(old: Sentence, new: Sentence) -> Repair:
    """The fewest edits that make one sentence of another, by Wagner and Fischer's table."""
    costs = [list(range(len(new) + 1))]
    for i, was in enumerate(old, 1):
        above, row = costs[-1], [i]
        for j, word in enumerate(new):
            row.append(min(above[j] + (was != word), above[j + 1] + 1, row[j] + 1))
        costs.append(row)
    marks, i, j = [], len(old), len(new)
    while i or j:
        if i and j and costs[i][j] == costs[i - 1][j - 1] + (old[i - 1] != new[j - 1]):
            i, j = i - 1, j - 1
            marks.append(str(old[i]) if old[i] == new[j] else f"[{old[i]}→{new[j]}]")
        elif i and costs[i][j] == costs[i - 1][j] + 1:
            marks.append(f"[-{old[(i := i - 1)]}]")
        else:
            marks.append(f"[+{new[(j := j - 1)]}]")
    return Repair(new, costs[-1][-1], " ".join(reversed(marks)))


def any_edits(words: Sentence, vocabulary: Sequence[Word]) -> Automaton:
    """All sentences. The log weight of a path is minus its number of edits."""
    end, edit = len(words), math.exp(-1)
    arcs = [
        Arc(i, words[kept], kept + 1, weight_from_log(i - kept))
        for i in range(end)
        for kept in range(i, end)
    ]
    arcs += [Arc(i, word, j, edit) for i, j in _changes(end) for word in vocabulary]
    return Automaton(arcs, {i: weight_from_log(i - end) for i in range(end + 1)})


def so_many_edits(words: Sentence, vocabulary: Sequence[Word], edits: int) -> Automaton:
    """The sentences that just so many edits can give. A state also counts those made so far."""
    end = len(words)

    def state(position: int, made: int) -> int:
        return position * (edits + 1) + made

    arcs = [
        Arc(state(i, made), words[kept], state(kept + 1, made + kept - i))
        for i in range(end)
        for made in range(edits + 1)
        for kept in range(i, min(end, i + edits - made + 1))
    ]
    arcs += [
        Arc(state(i, made), word, state(j, made + 1))
        for i, j in _changes(end)
        for made in range(edits)
        for word in vocabulary
    ]
    return Automaton(arcs, {state(end - n, edits - n): 1.0 for n in range(min(edits, end) + 1)})


def _changes(end: int) -> list[tuple[int, int]]:
    """The positions before and after each insertion or replacement."""
    return [(i, j) for i in range(end + 1) for j in (i, i + 1) if j <= end]


def one_edit_from(words: Sentence, vocabulary: Sequence[Word]) -> Iterator[Sentence]:
    """Each string that one edit gives; some of them twice."""
    for i, j in _changes(len(words)):
        yield from [words[:i] + words[j:]] * (j - i)
        yield from ((*words[:i], word, *words[j:]) for word in vocabulary)
