"""Trees made over, so that the grammar which is read off them suits new text.

Parents and bounded histories follow Klein and Manning, "Accurate unlexicalized parsing". Their
further splits are for English; those here are chosen by the shape of the trees and by counts alone.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence

import attrs

from abstractgrammar.derived.treebank import MARK, escaped, part_of
from abstractgrammar.errors import Error
from abstractgrammar.forest.tree import Leaf, Tree
from abstractgrammar.support.walks import fold, walk

_SPLIT_WORD = 150  # uses of a word that earn it a tag of its own
_SPLIT_HEAD = 50  # uses of a phrase with one head that earn it a category
_MOSTLY = 0.8  # the share of a label's phrases that must have just one head


@attrs.frozen
class Generalisation:
    """The steps to take. `estimate` explains each."""

    drop_traces: bool = False
    drop_function_tags: bool = False
    parents: int = 0
    history: int | None = None
    splits: bool = False
    word_classes: bool = False
    fragments: bool = False

    @classmethod
    def of(cls, everything: bool, **chosen: bool | int | None) -> "Generalisation":
        """All steps or none, but for those that are chosen."""
        given = {name: value for name, value in chosen.items() if value is not None}
        for name in "parents", "history":
            if not isinstance(value := given.get(name, 0), int) or value < 0:
                raise Error(f"{name} is a whole number that is not negative; got {value!r}")
        usual = cls(True, True, 1, 1, True, True, True) if everything else cls()
        return attrs.evolve(usual, **given)  # type: ignore[arg-type]

    @property
    def renames(self) -> bool:
        """Whether the grammar has categories that the treebank lacks."""
        return attrs.evolve(self, drop_traces=False, drop_function_tags=False) != Generalisation()


@attrs.define(eq=False)
class _Node:
    """A node with its plain label. A tag has a word in place of children."""

    label: str
    children: list["_Node"]
    word: Leaf | None
    first: float  # the position of its first word
    parent: "_Node | None" = None


class Annotator:
    """Makes over the trees of one treebank, whose leaves have their positions.

    Attributes:
        tags: For each category that stands above a word, the tag that it is a variant of.
    """

    def __init__(self, trees: Iterable[Tree], steps: Generalisation) -> None:
        self._steps = steps
        self._trees = [fold(tree, lambda leaf: leaf, _node) for tree in trees]
        self.tags: dict[str, str] = {}
        self._own_tags: set[tuple[str, str]] = set()
        self._heads: dict[str, dict[str, float]] = {}
        if steps.splits:
            nodes = [node for tree in self._trees for node in walk(tree, _Node)]
            self._own_tags, self._heads = _frequent_words(nodes), _heads(nodes)

    def trees(self) -> Iterable[Tree]:
        """Each tree, annotated and binarised."""
        return (fold(tree, lambda leaf: leaf, self._tree) for tree in self._trees)

    def _tree(self, node: _Node, children: list[Tree]) -> Tree:
        """Children are split off from the left, and the rest remembers only the last few."""
        name, history = self._name(node), self._steps.history
        if node.word:
            return Tree(name, [node.word])
        if history is None or len(children) <= 2:
            return Tree(name, children)
        labels, last = [child.label for child in node.children], len(children) - 2
        rest = children[last:]
        for place in range(last, 0, -1):
            part = part_of(name, "-".join(labels[max(0, place - history) : place]))
            rest = [children[place - 1], Tree(part, rest)]
        return Tree(name, rest)

    def _name(self, node: _Node) -> str:
        own, above = node.label, node.parent
        ancestors: list[str] = []
        if node.word and (own, node.word.label.lower()) in self._own_tags and above is not None:
            own += f"{MARK}{MARK}{escaped(node.word.label.lower())}"
        while above is not None and len(ancestors) < self._steps.parents:
            ancestors.append(above.label)
            above = above.parent
        if node.word and not (self._steps.splits and self._steps.word_classes):
            ancestors = []  # the words would be spread too thinly over the tags
        is_split = self._steps.splits and node.parent is not None
        name = MARK.join([own, *ancestors, *(self._marks(node) if is_split else ())])
        if node.word:
            self.tags[name] = own
        return name

    def _marks(self, node: _Node) -> Iterable[str]:
        """What a split says of a node's shape, and the tag of its head."""
        assert node.parent is not None
        children = node.children
        if node.word:
            if len(node.parent.children) == 1:
                yield "-only"
            return
        if len(children) == 1 and not children[0].word:
            yield "-unary"
        if all(child.word for child in children):
            yield "-flat"
        elif children[-1].label == node.label:
            yield "-right"
        heads = self._heads.get(node.label, {})
        if tags := [child.label for child in children if child.word and child.label in heads]:
            yield "-" + max(tags, key=heads.__getitem__)


def _node(tree: Tree, below: list[_Node | Leaf]) -> _Node:
    """A word among phrases gets a tag that no restored tree shows."""
    label = escaped(tree.label)
    if len(below) == 1 and isinstance(word := below[0], Leaf):
        return _tag(label, word)
    children = [_tag(part_of(label, "-word"), c) if isinstance(c, Leaf) else c for c in below]
    starts = [child.first for child in children]
    if math.inf not in starts:  # an empty child has only its place among the others
        children.sort(key=lambda child: child.first)
    node = _Node(label, children, None, min(starts, default=math.inf))
    for child in children:
        child.parent = node
    return node


def _tag(label: str, word: Leaf) -> _Node:
    return _Node(label, [], word, word.positions[0])


def _frequent_words(nodes: Iterable[_Node]) -> set[tuple[str, str]]:
    """The tags and words that are frequent together, unless the tag has hardly any other word."""
    pairs = Counter((node.label, node.word.label.lower()) for node in nodes if node.word)
    tags: Counter[str] = Counter()
    for (tag, _), count in pairs.items():
        tags[tag] += count
    return {pair for pair, n in pairs.items() if _SPLIT_WORD <= n < 0.9 * tags[pair[0]]}


def _heads(nodes: Sequence[_Node]) -> dict[str, dict[str, float]]:
    """For each label, the tags that mostly stand right below it and seldom beside each other."""
    below: defaultdict[str, Counter[frozenset[str]]] = defaultdict(Counter)
    tags = Counter(node.label for node in nodes if node.word)
    for node in nodes:
        if node.children:
            own = frozenset(child.label for child in node.children if child.word)
            below[node.label][own] += 1
    heads = {}
    for label, sets in below.items():
        counts: Counter[str] = Counter()
        for own, count in sets.items():
            counts.update(dict.fromkeys(own, count))
        shares = {
            tag: count / tags[tag]
            for tag, count in sorted(counts.items())
            if count >= _SPLIT_HEAD and 2 * count > tags[tag]
        }
        with_one = sum(count for own, count in sets.items() if len(own & shares.keys()) == 1)
        if len(shares) > 1 and with_one >= _MOSTLY * sets.total():
            heads[label] = shares
    return heads
