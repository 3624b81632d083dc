"""Labelled brackets, by the conventions of Sekine and Collins's EVALB.

A bracket is a label and a set of words, so that discontinuous phrases need nothing of their own.
"""

import re
from collections import Counter
from collections.abc import Iterable
from itertools import chain
from typing import NamedTuple, TypeGuard

from abstractgrammar.derived.treebank import without_pieces
from abstractgrammar.errors import LimitError
from abstractgrammar.files.leaves import one_leaf_for_each_word, without_function_tags
from abstractgrammar.forest.tree import Leaf, Tree, as_token, printed_label
from abstractgrammar.support.walks import fold

_ROOTS = frozenset({"ROOT", "TOP", "VROOT", "S1"})
_MARKS = frozenset({",", ":", ".", "``", "''"})
_DELETED = _MARKS | {"TOP"}  # these are no brackets wherever they stand
# The tags of the Penn Treebank, of NeGra and Tiger, of Alpino, and of Universal Dependencies.
_PUNCTUATION = _MARKS | {"$,", "$.", "$(", "$[", "$-LRB-", "let", "LET", "punct", "PUNCT"}
_DUTCH_PUNCTUATION = re.compile(r"(?:LET|let)(?:\(\)|\[\]|-LRB--RRB-)")  # with its empty features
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


def words_of(tree: Tree, *, punctuation: bool = True) -> dict[int, str]:
    """The words by position and in order, as brackets spell them."""
    nodes = () if punctuation else filter(_is_mark, tree.walk())
    marks = {leaf.positions for node in nodes for leaf in node.leaves()}
    leaves = (leaf for leaf in tree.leaves() if leaf.positions not in marks)
    return dict(sorted((p, as_token(leaf.label)) for leaf in leaves for p in leaf.positions))


def scored_positions(gold: Tree, parse: Tree) -> tuple[list[int], list[int]] | None:
    """Where the words that count stand in each tree; None if the trees' words differ.

    As in EVALB, each tree's own tags tell what is punctuation. Where that leaves different words,
    EVALB gives up, and we go by the gold tags.
    """
    wanted, found = (words_of(tree, punctuation=False) for tree in (gold, parse))
    if [*wanted.values()] == [*found.values()]:
        return [*wanted], [*found]
    all_gold, all_found = words_of(gold), words_of(parse)
    if [*all_gold.values()] == [*all_found.values()]:
        places = dict(zip(all_gold, all_found, strict=True))
        return [*wanted], [places[position] for position in wanted]
    return None


def brackets(tree: Tree, scored: list[int]) -> Counter[Bracket]:
    """The phrases that hold a scored word. Tags and the root above the sentence are none."""
    ranks = {position: rank for rank, position in enumerate(scored)}
    found: Counter[Bracket] = Counter()
    room = _MOST_PIECES * sum(1 for _ in tree.walk())
    tree = top = one_leaf_for_each_word(tree)
    roots = set()
    while top.label in _ROOTS:
        roots.add(id(top))
        if len(top.children) != 1 or not isinstance(top.children[0], Tree):
            break
        top = top.children[0]

    def on_leaf(leaf: Leaf) -> tuple[Spans, Spans]:
        """Its scored words, and all its words."""
        own = [ranks[position] for position in leaf.positions if position in ranks]
        return tuple((p, p + 1) for p in own), tuple((p, p + 1) for p in leaf.positions)

    def on_node(node: Tree, below: list[tuple[Spans, Spans]]) -> tuple[Spans, Spans]:
        nonlocal room
        words, covered = (_union(each[side] for each in below) for side in (0, 1))
        if (room := room - len(covered)) < 0:
            raise LimitError(f"a tree's phrases have over {_MOST_PIECES} pieces each, on average")
        label = without_function_tags(without_pieces(printed_label(node), len(covered)), "-=")
        if words and not _is_tag(node) and label not in _DELETED and id(node) not in roots:
            found[Bracket(_SAME.get(label, label), words)] += 1
        return words, covered

    fold(tree, on_leaf, on_node)
    return found


def _is_tag(node: Tree) -> bool:
    return len(node.children) == 1 and isinstance(node.children[0], Leaf)


def _is_mark(node: Tree | Leaf) -> TypeGuard[Tree]:
    if not (isinstance(node, Tree) and _is_tag(node)):
        return False
    return node.label in _PUNCTUATION or bool(_DUTCH_PUNCTUATION.fullmatch(node.label))


def _union(parts: Iterable[Spans]) -> Spans:
    pieces: list[tuple[int, int]] = []
    for start, end in sorted(chain.from_iterable(parts)):
        if pieces and start <= pieces[-1][1]:
            pieces[-1] = pieces[-1][0], max(end, pieces[-1][1])
        else:
            pieces.append((start, end))
    return tuple(pieces)
