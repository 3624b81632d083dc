"""Derivation trees. Nothing here recurses, so a tree may be as deep as a sentence is long."""

from collections.abc import Callable, Hashable, Iterable, Iterator
from typing import Any, TypeVar

from abstractgrammar.algebra.tuples import CONCATENATE, TupleOperation
from abstractgrammar.display import Displayable
from abstractgrammar.errors import Error
from abstractgrammar.forest.tree import Leaf, Tree, shorten
from abstractgrammar.inputs import Word
from abstractgrammar.protocol import Category, Completion, Terminal, log, show_symbol

T = TypeVar("T")


class Derivation(Displayable):
    """One use of a rule, with the derivations and words that are its children.

    Attributes:
        completion: The rule's use, as the grammar gave it.
        children: Each a `Derivation`, or a `Terminal` for a word.
        log_weight: The natural log of the product of all weights in the tree.
        grammar: The grammar that knows how to print the categories, if any.
    """

    __slots__ = ("children", "completion", "grammar", "log_weight")

    def __init__(
        self,
        completion: Completion,
        children: Iterable["Derivation | Terminal"] = (),
        grammar: object = None,
    ) -> None:
        self.completion, self.children, self.grammar = completion, tuple(children), grammar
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
        stack: list[Derivation | Terminal] = [self]
        while stack:
            node = stack.pop()
            yield node
            if isinstance(node, Derivation):
                stack += reversed(node.children)

    def fold(
        self, on_word: Callable[[Word], T], on_rule: Callable[["Derivation", list[T]], T]
    ) -> T:
        """Compute a value from the leaves up, visiting the words from left to right."""
        values: list[T] = []
        stack: list[tuple[Derivation | Terminal, bool]] = [(self, False)]
        while stack:
            node, children_done = stack.pop()
            if isinstance(node, Terminal):
                values.append(on_word(node.word))
            elif children_done:
                first = len(values) - len(node.children)
                values[first:] = [on_rule(node, values[first:])]
            else:
                stack.append((node, True))
                stack += [(child, False) for child in reversed(node.children)]
        return values[0]

    def words(self) -> tuple[Word, ...]:
        """The sentence that is derived."""
        leaves, order = leaf_order(self)
        return tuple(leaves[leaf] for leaf in order)

    def tree(self, view: str = "derivation") -> Tree:
        """The derivation as a tree of text, or another view of it that its grammar offers."""
        views: dict[str, Callable[[Derivation], Tree]] = {"derivation": _derivation_tree}
        views.update(getattr(self.grammar, "tree_views", dict)())
        if view not in views:
            raise Error(f"this grammar has no view {view!r}; choose from {', '.join(views)}")
        return views[view](self)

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
        return _rebuild, (self._flat(), self.grammar)

    def __str__(self) -> str:
        return self.bracket()

    def __repr__(self) -> str:
        return f"<Derivation {shorten(self.bracket())}, log weight {self.log_weight:.6g}>"


def _rebuild(flat: tuple[Any, ...], grammar: object) -> Derivation:
    built: list[Any] = []
    for entry in reversed(flat):
        if isinstance(entry, Terminal):
            built.append(entry)
        else:
            built.append(Derivation(entry[0], [built.pop() for _ in range(entry[1])], grammar))
    root: Derivation = built[0]
    return root


def _derivation_tree(derivation: Derivation) -> Tree:
    leaves, order = leaf_order(derivation)
    positions: list[list[int]] = [[] for _ in leaves]
    for position, leaf in enumerate(order):
        positions[leaf].append(position)
    unread = iter(positions)

    def on_rule(node: Derivation, children: list[Any]) -> Any:
        note = node.rule if isinstance(node.rule, str) else ""
        return Tree(show_symbol(derivation.grammar, node.category), children, note=note)

    tree: Tree = derivation.fold(lambda word: Leaf(str(word), tuple(next(unread))), on_rule)
    return tree


def leaf_order(derivation: Derivation) -> tuple[list[Word], list[int]]:
    """The tree's words from left to right, and which of them stands at each position."""
    leaves: list[Word] = []

    def on_word(word: Word) -> Any:
        leaves.append(word)
        return ((len(leaves) - 1,),)

    def on_rule(node: Derivation, children: list[Any]) -> Any:
        # Nested lists stand for concatenation, since copying at every level would be quadratic.
        operation = node.completion.operation
        if operation is CONCATENATE:
            return _Ropes([children])
        if isinstance(operation, TupleOperation):
            return _Ropes([children[i][j] for i, j in pieces] for pieces in operation.components)
        return operation.on_values(
            [tuple(map(_flatten, c)) if isinstance(c, _Ropes) else c for c in children]
        )

    return leaves, list(_flatten(derivation.fold(on_word, on_rule)))


class _Ropes(list[Any]):
    """A tuple of strings whose concatenations are not yet carried out."""


def _flatten(rope: Any) -> tuple[int, ...]:
    leaves, stack = [], [rope]
    while stack:
        part = stack.pop()
        if isinstance(part, int):
            leaves.append(part)
        else:
            stack += reversed(part)
    return tuple(leaves)
