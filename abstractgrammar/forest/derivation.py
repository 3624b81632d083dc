"""Derivation trees. Nothing here recurses, so a tree may be as deep as a sentence is long."""

from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from typing import Any, TypeVar

from typing_extensions import override

from abstractgrammar.algebra.members import stated_overlap
from abstractgrammar.algebra.ropes import apply, sentence_of, spelt_out
from abstractgrammar.capabilities import capabilities_of
from abstractgrammar.errors import Error, GrammarError
from abstractgrammar.forest.dependencies import DependencyTree
from abstractgrammar.forest.hiding import Levels, merged, region_of
from abstractgrammar.forest.tree import Leaf, Tree, shorten, with_leaves
from abstractgrammar.forest.views import own_view, styled
from abstractgrammar.inputs.scores import log
from abstractgrammar.inputs.unknown_words import classed_words
from abstractgrammar.inputs.words import Word
from abstractgrammar.protocol import Category, Completion, Terminal
from abstractgrammar.support.display import Displayable
from abstractgrammar.support.walks import fold, walk

T = TypeVar("T")


class Derivation(Displayable):
    """One use of a rule, with the derivations and words that are its children.

    Attributes:
        completion: The rule's use, as the grammar gave it.
        children: Each a `Derivation`, or a `Terminal` for a word.
        log_weight: The natural log of the product of all weights in the tree.
        grammar: The grammar that knows how to print the categories, if any.
    """

    __slots__ = ("_starts", "children", "completion", "grammar", "log_weight")

    def __init__(
        self,
        completion: Completion,
        children: Iterable["Derivation | Terminal"] = (),
        grammar: object = None,
    ) -> None:
        self.completion, self.children, self.grammar = completion, tuple(children), grammar
        self._starts: tuple[int, ...] | None = None  # see `at_states`
        below = 0.0
        for child in self.children:
            if isinstance(child, Derivation):
                below += child.log_weight
        self.log_weight: float = below + log(completion.weight)

    @property
    def category(self) -> Category:
        """The category at the root."""
        return self.completion.category

    @property
    def rule(self) -> Hashable:
        """The label of the rule at the root."""
        return self.completion.rule

    def walk(self) -> Iterator["Derivation | Terminal"]:
        """Every node and word, parents first and from left to right."""
        return walk(self, Derivation)

    def fold(
        self, on_word: Callable[[Word], T], on_rule: Callable[["Derivation", list[T]], T]
    ) -> T:
        """Compute a value from the leaves up, visiting the words from left to right."""
        return fold(self, lambda leaf: on_word(leaf.word), on_rule)

    def evaluate(
        self,
        algebra: Mapping[Any, Callable[..., Any]] | None = None,
        *,
        word: Callable[[Any], Any] | None = None,
    ) -> Any:
        """The derivation's value in an algebra; by default, in that of its own operations.

        Args:
            algebra: The function to call on the values of a node's children. It is looked up by
                the node's rule, else by its operation, else by its category.
            word: The value of a word. By default that is the word itself, or `((word,),)` in
                the derivation's own algebra.
        """
        if algebra is None:
            return _own_value(self, word or (lambda word: ((word,),)))
        if not isinstance(algebra, Mapping):
            raise Error(f"an algebra is a dict of functions by rule; got {algebra!r}")

        def on_rule(node: Derivation, children: list[Any]) -> Any:
            for key in (node.rule, node.completion.operation, node.category):
                if key in algebra:
                    return algebra[key](*children)
            raise Error(
                f"the algebra has no function for the rule {node.rule!r}, "
                f"nor for its operation or its category {node.category!r}"
            )

        return self.fold(word or (lambda word: word), on_rule)

    def hide(self, *levels: int) -> "Derivation":
        """Replace each node of these levels by its children; by default, of all levels but 0.

        The root stays, and so do the sentence and the weight. Order makes no difference.
        """
        return hide(self, Levels.of(levels))

    def words(self) -> tuple[Word, ...]:
        """The sentence that is derived."""
        leaves, order = leaf_order(self)
        return tuple(leaves[leaf] for leaf in order)

    def tree(self, view: str = "derivation") -> Tree:
        """The derivation as a tree of text, or another view of it that its grammar offers."""
        own = own_view(self.grammar, view, self)
        tree = _with_unknown_words(own, self) if own else tree_of_rules(self)
        return styled(tree, self.grammar, view)

    def meaning(self) -> str | None:
        """What the derivation means, as text; None if its grammar gives it no meaning."""
        meaning = capabilities_of(self.grammar).meaning
        return meaning(self) if meaning else None

    def bracket(self) -> str:
        """The derivation tree in brackets; see `Tree.bracket`."""
        return self.tree().bracket()

    def _flat(self) -> tuple[Any, ...]:
        return tuple(
            node if isinstance(node, Terminal) else (node.completion, len(node.children))
            for node in self.walk()
        )

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Derivation) and self._flat() == other._flat()

    def __hash__(self) -> int:
        return hash(self._flat())

    def __reduce__(self) -> tuple[Any, ...]:
        return _rebuild, (self._flat(), self.grammar, self.log_weight, self._starts)

    def __str__(self) -> str:
        return self.bracket()

    def __repr__(self) -> str:
        try:
            shown = shorten(self.bracket())
        except Error:  # its operations give no sentence
            shown = f"of {capabilities_of(self.grammar).show(self.category)}"
        return f"<Derivation {shown}, log weight {self.log_weight:.6g}>"


class _Partial(Derivation):
    """What is left of `whole`. To hide more we start again from that, so order cannot matter."""

    __slots__ = ("levels", "whole")
    whole: Derivation
    levels: Levels

    @override
    def tree(self, view: str = "derivation") -> Tree:
        """A formalism's other views need every node."""
        return super().tree() if view == "derivation" else self.whole.tree(view)

    @override
    def meaning(self) -> str | None:
        """Hidden rules have their part in it."""
        return self.whole.meaning()

    def __reduce__(self) -> tuple[Any, ...]:
        return hide, (self.whole, self.levels)


def hide(derivation: Derivation, levels: Levels) -> Derivation:
    """See `Derivation.hide`."""
    if isinstance(derivation, _Partial):
        levels |= derivation.levels
        derivation = derivation.whole
    while (derived := capabilities_of(derivation.grammar).derived) and derived.level in levels:
        derivation = derived.restore(derivation)
    regions = [region_of(derivation, levels)]
    for region in regions:
        regions += [
            region_of(top, levels) for top in region.frontier if isinstance(top, Derivation)
        ]
    left: dict[int, Derivation] = {}
    for region in reversed(regions):
        top = region.nodes[0]
        children = [c if isinstance(c, Terminal) else left[id(c)] for c in region.frontier]
        node = left[id(top)] = _Partial(merged(region, levels), children, top.grammar)
        node.whole, node.levels, node.log_weight = top, levels, top.log_weight
    left[id(derivation)]._starts = derivation._starts
    return left[id(derivation)]


def _rebuild(
    flat: tuple[Any, ...], grammar: object, log_weight: float, starts: tuple[int, ...] | None = None
) -> Derivation:
    built: list[Any] = []
    for entry in reversed(flat):
        if isinstance(entry, Terminal):
            built.append(entry)
        else:
            built.append(Derivation(entry[0], [built.pop() for _ in range(entry[1])], grammar))
    root: Derivation = built[0]
    root.log_weight = log_weight  # it may include that of a path through a lattice
    root._starts = starts
    return root


def at_states(derivation: Derivation, starts: Iterable[int]) -> Derivation:
    """A whole parse that knows at which state of the input each of its words begins.

    An operation may allow several orders of the words, and only the chart knows which it was.
    """
    placed = Derivation(derivation.completion, derivation.children, derivation.grammar)
    placed.log_weight, placed._starts = derivation.log_weight, tuple(starts)
    return placed


def placed_leaves(derivation: Derivation) -> list[Leaf]:
    """The tree's words from left to right, each with its positions in the sentence."""
    leaves, order, shared = _placing(derivation)
    positions: list[list[int]] = [[] for _ in leaves]
    for position, leaf in enumerate(order):
        positions[leaf].append(position)
    for leaf, first in reversed(shared.items()):
        positions[leaf] = positions[first]
    return [Leaf(str(word), tuple(own)) for word, own in zip(leaves, positions, strict=True)]


def tree_of_rules(derivation: Derivation) -> Tree:
    """The tree with a node for each rule, whatever views the grammar has."""
    unread, offered = iter(placed_leaves(derivation)), capabilities_of(derivation.grammar)

    def on_rule(node: Derivation, children: list[Tree | Leaf]) -> Tree:
        note = node.rule if isinstance(node.rule, str) else ""
        matrix = offered.category_matrix(node.category) if offered.category_matrix else None
        return Tree(offered.show(node.category), children, note=note, matrix=matrix)

    return fold(derivation, lambda _: next(unread), on_rule)


def _with_unknown_words(tree: Tree, derivation: Derivation) -> Tree:
    """A grammar's own view may take its words from the rules, which know only their classes."""
    offered = capabilities_of(derivation.grammar)
    if not offered.word_class:
        return tree
    own = sorted(str(node.word) for node in derivation.walk() if isinstance(node, Terminal))
    if own == sorted(leaf.label for leaf in tree.leaves()):
        return tree
    classed = classed_words(offered, words := derivation.words())
    if classed and isinstance(tree, DependencyTree):
        return DependencyTree(words, tree.heads, tree.labels, tree.tags)
    return with_leaves(tree, {i: str(word) for i, word, _ in classed}) if classed else tree


def leaf_order(derivation: Derivation) -> tuple[list[Word], list[int]]:
    """The tree's words from left to right, and which of them stands at each position.

    Words that an operation makes itself are listed after the tree's own.
    """
    return _placing(derivation)[:2]


def _placing(derivation: Derivation) -> tuple[list[Word], list[int], dict[int, int]]:
    """`leaf_order`; and for each leaf that shares its word with an earlier one, that leaf."""
    leaves, order, shared = _placing_by_values(derivation)
    starts = derivation._starts
    if starts is None or len(starts) != len(leaves) or len(set(starts)) != len(order):
        return leaves, order, shared  # the parse is unknown, or operations made words of their own
    first = {start: leaf for leaf, start in reversed(list(enumerate(starts)))}
    shared = {leaf: first[start] for leaf, start in enumerate(starts) if first[start] != leaf}
    return leaves, [first[start] for start in sorted(first)], shared


def _placing_by_values(derivation: Derivation) -> tuple[list[Word], list[int], dict[int, int]]:
    leaves: list[Word] = []
    shared: dict[int, int] = {}

    def on_word(word: Word) -> Any:
        marked: _Marked = _MarkedText(word) if type(word) is str else _MarkedWord()
        marked.leaf = len(leaves)
        leaves.append(word)
        return ((marked,),)

    def on_rule(node: Derivation, below: list[Any]) -> Any:
        operation = node.completion.operation
        if stated_overlap(operation, len(below)) != "fully":
            return apply(operation, below)
        first, *others = (sentence_of(child) or () for child in below)
        for pair in (pair for other in others for pair in zip(other, first, strict=False)):
            if isinstance(pair[0], _Marked) and isinstance(pair[1], _Marked):
                shared[pair[0].leaf] = pair[1].leaf
        return below[0]

    value = spelt_out(derivation.fold(on_word, on_rule))
    if not isinstance(value, tuple | list) or not all(isinstance(s, tuple | list) for s in value):
        raise GrammarError(
            f"{derivation.completion.operation!r} gives no sentence: its value must be a tuple of "
            f"strings, each a tuple of words; got {shorten(repr(value))}"
        )
    order = []
    for word in (word for string in value for word in string):
        if isinstance(word, _Marked):
            order.append(word.leaf)
        else:
            order.append(len(leaves))
            leaves.append(word)
    return leaves, order, shared


def with_words(derivation: Derivation, sentence: tuple[Word, ...]) -> Derivation:
    """The derivation with the words of this sentence in the places of its own."""
    leaves, order, shared = _placing(derivation)
    for leaf, word in zip(order, sentence, strict=True):
        leaves[leaf] = word
    for leaf, first in reversed(shared.items()):
        leaves[leaf] = leaves[first]
    unread = iter(leaves)
    return fold(
        derivation,
        lambda _: Terminal(next(unread)),
        lambda node, children: Derivation(node.completion, children, node.grammar),
    )


class _Marked:
    """Stands for a leaf's word, so that it can be found again wherever operations put it."""

    leaf: int


class _MarkedText(str, _Marked):
    """A user's operation can read this as it would the word."""


class _MarkedWord(_Marked):
    """Any other word can only be moved about."""


def _own_value(derivation: Derivation, on_word: Callable[[Word], Any]) -> Any:
    value = derivation.fold(on_word, lambda node, below: apply(node.completion.operation, below))
    return spelt_out(value)
