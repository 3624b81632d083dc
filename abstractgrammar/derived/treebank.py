"""A grammar that is read off annotated and binarised trees, and the way back to their shape.

All that the way back needs is in the categories' names, so it survives every notation:

    NP^S        an NP; what follows the first ^ is annotation
    NP^S/<DT>   a part of a rule, which gives way to its children
    VP_2        a VP in two pieces
"""

import re
from collections.abc import Callable, Iterable
from typing import Any
from urllib.parse import unquote

import attrs
from typing_extensions import override

from abstractgrammar.derived.rule_lists import DerivedRules
from abstractgrammar.forest.derivation import Derivation, placed_leaves
from abstractgrammar.forest.tree import Tree
from abstractgrammar.inputs.unknown_words import WordClasses
from abstractgrammar.protocol import Category, Completion, Terminal
from abstractgrammar.rules import Rule
from abstractgrammar.support.walks import fold

MARK, _PART = "^", "/<"
_HIDDEN = 1


def escaped(label: str) -> str:
    """A treebank's label, in which nothing can be taken for annotation or a number of pieces."""
    return re.sub(r"[%^<]|_(?=\d+$)", lambda sign: f"%{ord(sign[0]):02X}", label)


def part_of(name: str, detail: str) -> str:
    """The name of a category that no restored tree shows."""
    return f"{name}{_PART}{detail}>"


def is_part(name: str) -> bool:
    """Whether `part_of` made this name."""
    return _PART in name


def without_pieces(label: str, pieces: int) -> str:
    """`VP` for a `VP_2` that is in two pieces."""
    return label.removesuffix(f"_{pieces}") if pieces > 1 else label


class TreebankGrammar(DerivedRules):
    """Its derivations print as trees of the treebank. The view "annotated" shows its own rules."""

    def __init__(self, rules: Iterable[Rule], starts: Iterable[Category], classes: bool) -> None:
        super().__init__(rules, starts, source=None)
        if classes:
            self.word_class = WordClasses(self.terminals())

    @override
    def source_category(self, category: Category) -> Category | None:
        """The category with its annotation, unless it is a part of a rule."""
        return None if is_part(str(category)) else category

    @override
    def _other_names(self, category: Category) -> list[str]:
        name = str(category)
        return [] if is_part(name) else [unquote(re.sub(r"_\d+$", "", name).partition(MARK)[0])]

    @override
    def restore(self, derivation: Derivation) -> Derivation:
        """The derivation with the treebank's labels and nodes, and the same weight."""
        restored = fold(derivation, lambda word: word, _plain).hide(_HIDDEN)
        restored.log_weight = derivation.log_weight
        return restored

    @override
    def tree_views(self) -> dict[str, Callable[[Derivation], Tree]]:
        """The treebank's shape, under two names since a listing keeps all views but the first."""
        return {"derivation": _shaped, "treebank": _shaped, "annotated": _annotated}


def _label(completion: Completion) -> str:
    name = without_pieces(str(completion.category), completion.operation.dimension)
    return unquote(name.partition(_PART)[0].partition(MARK)[0])


def _plain(node: Derivation, children: list[Derivation | Terminal]) -> Derivation:
    level = _HIDDEN * is_part(str(node.category))
    plain = attrs.evolve(node.completion, category=_label(node.completion), rule=None, level=level)
    return Derivation(plain, children)


def _shaped(derivation: Derivation) -> Tree:
    """The tree of the restored derivation, without the work of composing its rules."""
    leaves = iter(placed_leaves(derivation))

    def on_rule(node: Derivation, parts: list[list[Any]]) -> list[Any]:
        children = [child for part in parts for child in part]
        is_hidden = node is not derivation and is_part(str(node.category))
        return children if is_hidden else [Tree(_label(node.completion), children)]

    tree: Tree = derivation.fold(lambda _: [next(leaves)], on_rule)[0]
    return tree


def _annotated(derivation: Derivation) -> Tree:
    return Derivation(derivation.completion, derivation.children).tree()  # which has no views
