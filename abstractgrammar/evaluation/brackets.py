"""Labelled brackets, by the conventions of Sekine and Collins's EVALB.

A bracket is a label and a set of words, so that discontinuous phrases need nothing of their own.
"""

from collections import Counter
from typing import NamedTuple

from abstractgrammar.files.leaves import without_function_tags
from abstractgrammar.forest.tree import Leaf, Tree
from abstractgrammar.forest.treebank_shape import without_pieces
from abstractgrammar.walks import fold

ROOTS = frozenset({"ROOT", "TOP", "VROOT", "S1"})
# The tags of the Penn Treebank, of NeGra and Tiger, of Alpino, and of Universal Dependencies.
PUNCTUATION = frozenset(
    {",", ":", ".", "``", "''", "$,", "$.", "$(", "$[", "$-LRB-", "let", "LET", "punct", "PUNCT"}
)
_SAME = {"PRT": "ADVP"}


class Bracket(NamedTuple):
    """A phrase. Its words are a set of bits, one for each word that is scored."""

    label: str
    words: int

    @property
    def is_discontinuous(self) -> bool:
        """Whether its words lie in several pieces."""
        return _pieces(self.words) > 1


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
    bits = {position: 1 << rank for rank, position in enumerate(scored)}
    found: Counter[Bracket] = Counter()

    def on_leaf(leaf: Leaf) -> tuple[int, int]:
        """Its scored words, and all its words."""
        return sum(bits.get(p, 0) for p in leaf.positions), sum(1 << p for p in leaf.positions)

    def on_node(node: Tree, below: list[tuple[int, int]]) -> tuple[int, int]:
        words = covered = 0
        for own, all_own in below:
            words, covered = words | own, covered | all_own
        label = without_function_tags(without_pieces(node.label, _pieces(covered)))
        if words and not _is_tag(node) and label not in ROOTS:
            found[Bracket(_SAME.get(label, label), words)] += 1
        return words, covered

    fold(tree, on_leaf, on_node)
    return found


def _is_tag(node: Tree) -> bool:
    return len(node.children) == 1 and isinstance(node.children[0], Leaf)


def _pieces(words: int) -> int:
    return (words & ~(words << 1)).bit_count()
