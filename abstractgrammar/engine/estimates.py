"""Outside estimates for best-first search, computed from the program.

The A* estimate is the exact Viterbi outside score of a relaxed problem, which knows how many words
an item covers and which words the sentence has, but not their positions. So it is admissible and
consistent. A tagged word counts with its best tag, as in Lewis and Steedman, "A* CCG parsing with a
supertag-factored model".

Where it can, the compiled engine uses the tighter bound of kernels/relaxation.pxi instead.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from abstractgrammar.engine.program import GOAL, NONE, Program
from abstractgrammar.inputs.automaton import Automaton
from abstractgrammar.inputs.scores import log
from abstractgrammar.limits import check_time

# The estimate takes time quadratic in the length, so it is skipped for longer sentences.
_LONGEST = 200


class Bound(NamedTuple):
    """An upper bound on the log weight that the rest of a parse adds to an item.

    It is `outside[label, width]` plus the *gain* of each word that the item does not cover, which
    bounds that word's own share. The last column of `outside` serves all greater widths.
    `word_gains[i]` is the sum of the gains of the first i words.
    """

    outside: NDArray[np.float64]
    word_gains: NDArray[np.float64]


def bound_for(estimate: str, program: Program, sentence: Automaton) -> Bound:
    """The bound of "astar" or of "knuth". No rule may weigh more than 1, but a tag may."""
    length, known = sentence.size - 1, program.word_labels
    arcs = [(a.source, known[a.word], log(a.weight)) for a in sentence.arcs if a.word in known]
    places, labels, scores = (np.array([arc[n] for arc in arcs]) for n in range(3))
    outside = np.zeros((len(program.meanings), 1))
    if not arcs or len(set(places.tolist())) < length:
        return Bound(outside, np.zeros(length + 1))  # only an empty sentence can have a parse
    gains = np.full(length, -np.inf)
    if estimate != "astar" or program.copies or length > _LONGEST:
        np.maximum.at(gains, places, scores if estimate == "astar" else np.maximum(scores, 0))
    else:
        relaxed = _Relaxed(program, labels, length)
        # Factor out each word's best tag. Otherwise the relaxed parse would use the cheapest word
        # at every position, and the bound would be loose.
        np.maximum.at(gains, places, scores + relaxed.best_tag_weights()[labels])
        outside = relaxed.outside(relaxed.inside(labels, scores - gains[places])).T
    return Bound(np.ascontiguousarray(outside), np.concatenate([[0.0], np.cumsum(gains)]))


class _Relaxed:
    """A program without positions. Its tables are indexed by width, then label."""

    def __init__(self, program: Program, words: Any, length: int) -> None:
        self.length, self.size = length, len(program.meanings)
        result, first, second, _ = np.array(program.move_table).reshape(-1, 4).T
        edge, category = np.array(program.finish_table).reshape(-1, 2).T
        absent = np.zeros(self.size + 1, dtype=bool)  # the extra entry is for NONE
        absent[list(program.word_labels.values())] = True
        absent[words] = False
        usable = ~(absent[first] | absent[second])
        finishes = np.isin(edge, result[usable])
        unary, binary = usable & (first != NONE) & (second == NONE), usable & (second != NONE)
        self.empty = result[first == NONE]
        self.result, self.first, self.second = result[binary], first[binary], second[binary]
        # A link builds an item from one other of the same width.
        self.sources = np.concatenate([first[unary], edge[finishes]])
        self.targets = np.concatenate([result[unary], category[finishes]])
        self.weights = np.concatenate(
            [np.zeros(unary.sum()), np.array(program.log_weights)[finishes]]
        )

    def best_tag_weights(self) -> Any:
        """For each word, the best rule that has it as its only child; 0 if there is none."""
        best_link, best = np.full(self.size, -np.inf), np.full(self.size, -np.inf)
        np.maximum.at(best_link, self.sources, self.weights)
        np.maximum.at(best, self.sources, best_link[self.targets])
        return np.where(np.isfinite(best), best, 0.0)

    def inside(self, words: Any, word_weights: Any) -> Any:
        table = np.full((self.length + 1, self.size), -np.inf)
        table[0, self.empty] = 0.0
        before = None
        while before is None or (table[0] > before).any():
            before = table[0].copy()
            _close(table[0], *self._links(before))
        np.maximum.at(table[1], words, word_weights)
        links = self._links(table[0])
        for width in range(1, self.length + 1):
            splits = table[1:width, self.first] + table[width - 1 : 0 : -1, self.second]
            np.maximum.at(table[width], self.result, splits.max(axis=0, initial=-np.inf))
            _close(table[width], *links)
        return table

    def outside(self, inside: Any) -> Any:
        table = np.full_like(inside, -np.inf)
        table[self.length, GOAL] = 0.0
        sources, targets, weights = self._links(inside[0])
        for width in range(self.length, -1, -1):
            above, siblings = table[width + 1 :, self.result], inside[1 : self.length - width + 1]
            for own, other in [(self.first, self.second), (self.second, self.first)]:
                best = (above + siblings[:, other]).max(axis=0, initial=-np.inf)
                np.maximum.at(table[width], own, best)
            _close(table[width], targets, sources, weights)
        return table

    def _links(self, empties: Any) -> tuple[Any, Any, Any]:
        """The links, with those binary moves whose other premise is empty."""
        sources = np.concatenate([self.sources, self.first, self.second])
        targets = np.concatenate([self.targets, self.result, self.result])
        weights = np.concatenate([self.weights, empties[self.second], empties[self.first]])
        possible = weights > -np.inf
        return sources[possible], targets[possible], weights[possible]


def _close(values: Any, sources: Any, targets: Any, weights: Any) -> None:
    """Relax the links to a fixed point (Bellman-Ford), which exists since none gains weight."""
    while True:
        check_time()
        candidates = values[sources] + weights
        better = candidates > values[targets]
        if not better.any():
            return
        np.maximum.at(values, targets[better], candidates[better])
