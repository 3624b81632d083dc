"""Leaves of a treebank that are not words as they stand: traces, lemmas and escaped brackets."""

import re
import warnings
from itertools import chain

from abstractgrammar.errors import GrammarWarning, ReadError
from abstractgrammar.forest.tree import Leaf, Tree
from abstractgrammar.support.walks import fold

LEAVES = ("auto", "verbatim", "lemmas", "bracketed")

_OPTION = '--leaves {0} or leaves="{0}"'
_EMPTY_TAG = "-NONE-"
_LIKE_A_TRACE = re.compile(r"\*(?:[A-Za-z?0]++\*(?:-\d++)?|-\d++)")
# The categories of other formalisms: NP[NUM=sg], (S\NP)/NP, and ::=d_v or d_-wh in print.
_STRUCTURED = re.compile(r"^[-=:]|[\[{\\]|-LRB-|_[-=+]")
_MOSTLY = 0.9  # a treebank with lemmas may have a few leaves without


def without_function_tags(label: str, signs: str = "-=|") -> str:
    """`NP` for `NP-SBJ-1` or `NP=2`, and `ADVP` for `ADVP|PRT`: all before one of the `signs`.

    `-LRB-` stays as it is, and so does a category with features or slashes.
    """
    return label if _STRUCTURED.search(label) else label[:1] + re.split(f"[{signs}]", label[1:])[0]


def positions_of(tree: Tree, file: str, line: int | None) -> list[int]:
    """The position of each leaf, counted from 0 or from 1."""
    leaves = tree.leaves()
    if not any(leaf.positions for leaf in leaves):
        return list(range(len(leaves)))
    positions = [leaf.positions[0] for leaf in leaves if len(leaf.positions) == 1]
    first = min([*positions, 1])
    if sorted(positions) != list(range(first, first + len(leaves))):
        raise ReadError("the words' positions must be 0, 1, 2, ..., each once", file, line)
    return positions


def one_leaf_for_each_word(tree: Tree) -> Tree:
    """The tree without its silent and erased leaves, and with a leaf for each copy of a word."""
    sizes = {len(leaf.positions) for leaf in tree.leaves()}
    if sizes <= {0} or sizes == {1}:
        return tree
    (root,) = fold(
        tree,
        lambda leaf: [Leaf(leaf.label, (position,)) for position in leaf.positions],
        lambda node, parts: [Tree(node.label, chain.from_iterable(parts), index=node.index)],
    )
    return root


def placed(tree: Tree, positions: list[int], drops_function_tags: bool = False) -> Tree:
    """The tree with these positions for its leaves."""
    places, relabel = iter(positions), without_function_tags if drops_function_tags else str
    return fold(
        tree,
        lambda leaf: Leaf(leaf.label, (next(places),)),
        lambda node, children: Tree(relabel(node.label), children),
    )


def without_lemmas(tree: Tree) -> Tree:
    """`(tag word)` for each `(tag word lemma)` of a tree whose leaves are placed."""

    def without_lemma(node: Tree, children: list[Tree | Leaf]) -> Tree:
        has_lemma = [*map(type, children)] == [Leaf, Leaf]
        return Tree(node.label, children[:1] if has_lemma else children)

    tree = fold(tree, lambda leaf: leaf, without_lemma)
    return placed(tree, _ranks([leaf.positions[0] for leaf in tree.leaves()]))


def _ranks(places: list[int]) -> list[int]:
    """The positions in the same order, with no gaps."""
    rank = {place: new for new, place in enumerate(sorted(places))}
    return [rank[place] for place in places]


def _empty_nodes_as_words(node: Tree, children: list[Tree | Leaf]) -> Tree:
    words = (Leaf(c.label) if isinstance(c, Tree) and not c.children else c for c in children)
    return Tree(node.label, words)


def _is_trace(node: Tree) -> bool:
    return node.label == _EMPTY_TAG and bool(node.children)


def _unless_trace(node: Tree | Leaf) -> tuple[Tree | Leaf, ...] | None:
    """The children, but none of a trace."""
    return None if isinstance(node, Leaf) else () if _is_trace(node) else node.children


class LeafReader:
    """Goes through one treebank. Whether it has lemmas is known only at its end."""

    def __init__(self, leaves: str, file: str, drops_traces: bool = False) -> None:
        self._leaves, self._file, self._drops_traces = leaves, file, drops_traces
        self._traces = self._words = self._pairs = self._alike = 0
        self._inflected: tuple[str, str] | None = None
        self._kept_trace: str | None = None
        self._like_a_word: str | None = None  # a node without children

    def spoken(self, tree: Tree, positions: list[int]) -> tuple[Tree, list[int]]:
        """The tree without traces and the phrases that hold nothing else, and its positions."""
        if self._leaves == "verbatim" and not self._drops_traces:
            return tree, positions
        if self._leaves == "bracketed":
            tree = fold(tree, lambda leaf: leaf, _empty_nodes_as_words)
            positions = list(range(len(tree.leaves())))
        places, kept = iter(positions), []

        def on_leaf(leaf: Leaf) -> Leaf:
            kept.append(next(places))
            return self._word(leaf)

        def on_node(node: Tree, below: list[Tree | Leaf | None]) -> Tree | None:
            if _is_trace(node):
                self._traces += len([next(places) for _ in node.leaves()])
            children = [child for child in below if child is not None]
            self._note_pair(children)
            self._note_empty(node, is_wordless=not positions)
            return Tree(node.label, children) if children or not node.children else None

        return fold(tree, on_leaf, on_node, _unless_trace) or Tree(tree.label), _ranks(kept)

    def finish(self) -> bool:
        """Warn of what was guessed, and tell whether the second word of each pair is a lemma."""
        if self._traces and not self._drops_traces:
            cause = f"{self._traces:,} {_EMPTY_TAG} leaves are left out"
            self._warn(cause, "verbatim", "keeps them")
        self.doubt_empty_nodes()
        if self._kept_trace:
            cause = f"looks like a trace, but is kept as a word since its tag is not {_EMPTY_TAG}"
            self._warn(f"{self._kept_trace} {cause}")
        if self._leaves != "auto" or not self._pairs or 2 * self._pairs < _MOSTLY * self._words:
            return self._leaves == "lemmas"
        if self._inflected and 2 * self._alike >= self._pairs:
            cause = "in '{} {}' and the like, the second is taken for a lemma and left out"
            self._warn(cause.format(*self._inflected), "verbatim", "keeps both as words")
            return True
        if self._pairs > 1:
            cause = "the leaves come in pairs, as in (tag word lemma), and both are kept as words"
            self._warn(cause, "lemmas", "leaves out the lemmas")
        return False

    def doubt_empty_nodes(self) -> None:
        """Warn if words seem to stand in brackets of their own, as in `(N (owls))`."""
        if self._like_a_word:
            cause = f"({self._like_a_word}) and the like are read as nodes without words"
            self._warn(cause, "bracketed", "reads them as words")

    def _note_empty(self, node: Tree, is_wordless: bool) -> None:
        match node.children:
            case [Tree(label=label, children=())] if self._like_a_word is None:
                is_unlike_a_label = node.label.isupper() and not label[:1].isupper()
                if is_unlike_a_label or (is_wordless and not self._words):
                    self._like_a_word = label

    def _word(self, leaf: Leaf) -> Leaf:
        self._words += 1
        if self._kept_trace is None and _LIKE_A_TRACE.fullmatch(leaf.label):
            self._kept_trace = leaf.label
        if "#" not in leaf.label or self._leaves == "verbatim":
            return leaf
        return Leaf(leaf.label.replace("#LRB#", "(").replace("#RRB#", ")"), leaf.positions)

    def _note_pair(self, children: list[Tree | Leaf]) -> None:
        if len(children) == 2 and all(isinstance(child, Leaf) for child in children):
            word, lemma = (child.label for child in children)
            self._pairs += 1
            if word.casefold()[:2] == lemma.casefold()[:2]:
                self._alike += 1
                self._inflected = self._inflected or ((word, lemma) if word != lemma else None)

    def _warn(self, cause: str, choice: str = "", effect: str = "") -> None:
        advice = f"; {_OPTION.format(choice)} {effect}" if choice else ""
        warnings.warn(f"{self._file}: {cause}{advice}", GrammarWarning, stacklevel=5)
