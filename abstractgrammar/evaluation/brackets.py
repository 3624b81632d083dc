"""Labelled brackets, by the conventions of Sekine and Collins's EVALB.

A bracket is a label and a set of words, so that discontinuous phrases need nothing of their own.
"""

from collections import Counter
from collections.abc import Iterable
from itertools import chain
from typing import NamedTuple

from abstractgrammar.derived.treebank import without_pieces
from abstractgrammar.errors import LimitError
from abstractgrammar.files.leaves import one_leaf_for_each_word, without_function_tags
from abstractgrammar.forest.tree import Leaf, Tree, printed_label
from abstractgrammar.support.walks import fold

ROOTS = frozenset({"ROOT", "TOP", "VROOT", "S1"})
# The tags of the Penn Treebank, of NeGra and Tiger, of Alpino, and of Universal Dependencies.
PUNCTUATION = frozenset(
    {",", ":", ".", "``", "''", "$,", "$.", "$(", "$[", "$-LRB-", "let", "LET", "punct", "PUNCT"}
)
_SAME = {"PRT": "ADVP"}
_MOST_PIECES = 100  # on average for each node, or the work would grow with the square of the length

Spans = tuple[tuple[int, int], ...]  # a set of words, as its unbroken pieces from left to right


class Bracket(NamedTuple):
    """A phrase. Its words are numbered among those that are scored."""

    label: str
    words: Spans

    @property
    def is_discontinuous(self) -> bool:
        """Whether its words lie in several pieces."""
        return len(self.words) > 1


def scored_positions(gold: Tree) -> list[int]:
    """Where the words stand that the gold tree does not tag as punctuation."""
    left_out = {
        node.children[0].positions
        for node in gold.walk()
        if isinstance(node, Tree) and _is_tag(node) and node.label in PUNCTUATION
        if isinstance(node.children[0], Leaf)
    }
    return sorted(
        p for leaf in gold.leaves() if leaf.positions not in left_out for p in leaf.positions
    )


def brackets(tree: Tree, scored: list[int]) -> Counter[Bracket]:
    """The phrases that hold a scored word. Tags and the root above the sentence are none."""
    ranks = {position: rank for rank, position in enumerate(scored)}
    found: Counter[Bracket] = Counter()
    room = _MOST_PIECES * sum(1 for _ in tree.walk())

    def on_leaf(leaf: Leaf) -> tuple[Spans, Spans]:
        """Its scored words, and all its words."""
        own = [ranks[position] for position in leaf.positions if position in ranks]
        return tuple((p, p + 1) for p in own), tuple((p, p + 1) for p in leaf.positions)

    def on_node(node: Tree, below: list[tuple[Spans, Spans]]) -> tuple[Spans, Spans]:
        nonlocal room
        words, covered = (_union(each[side] for each in below) for side in (0, 1))
        if (room := room - len(covered)) < 0:
            raise LimitError(f"a tree's phrases have over {_MOST_PIECES} pieces each, on average")
        label = without_function_tags(without_pieces(printed_label(node), len(covered)))
        if words and not _is_tag(node) and label not in ROOTS:
            found[Bracket(_SAME.get(label, label), words)] += 1
        return words, covered

    fold(one_leaf_for_each_word(tree), on_leaf, on_node)
    return found


def _is_tag(node: Tree) -> bool:
    return len(node.children) == 1 and isinstance(node.children[0], Leaf)


def _union(parts: Iterable[Spans]) -> Spans:
    pieces: list[tuple[int, int]] = []
    for start, end in sorted(chain.from_iterable(parts)):
        if pieces and start <= pieces[-1][1]:
            pieces[-1] = pieces[-1][0], max(end, pieces[-1][1])
        else:
            pieces.append((start, end))
    return tuple(pieces)
