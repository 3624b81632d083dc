"""The two trees of a synchronous derivation. Linked nodes have the same index."""

from collections.abc import Hashable
from itertools import count
from typing import Any, NamedTuple

import abstractgrammar as ag
from formalisms.synchronous.rules import SEPARATOR, Sides


class _Node(NamedTuple):
    """A use of a rule, with the nodes and words of each side."""

    category: Hashable
    link: int
    sides: tuple[list[Any], list[Any]]


def source_tree(derivation: ag.Derivation) -> ag.Tree:
    """The tree of the source."""
    return _tree(_nodes(derivation), 0)


def target_tree(derivation: ag.Derivation) -> ag.Tree:
    """The tree of the target."""
    return _tree(_nodes(derivation), 1)


def linked(derivation: ag.Derivation) -> ag.Tree:
    """Both trees side by side, below one root."""
    top = _nodes(derivation)
    source = _tree(top, 0, is_linked=True)
    return ag.Tree(SEPARATOR, [source, _tree(top, 1, is_linked=True, first=len(source.leaves()))])


def _nodes(derivation: ag.Derivation) -> _Node:
    links = count(1)

    def on_rule(node: ag.Derivation, children: list[Any]) -> Any:
        rule = node.rule
        if not isinstance(rule, Sides):
            if children and isinstance(children[0], _Node):  # it joins a source to its target
                return children[0]
            raise ag.GrammarError(f"a rule for {node.category} has no target side to show")
        target = [p if isinstance(p, ag.Terminal) else children[p] for p in rule.target]
        return _Node(rule.category, next(links), (children[: len(rule.source)], target))

    top: _Node = derivation.fold(ag.Terminal, on_rule)
    return top


def _tree(top: _Node, side: int, *, is_linked: bool = False, first: int = 0) -> ag.Tree:
    """The tree of one side, whose words are numbered from `first`."""
    order, stack, positions = list[Any](), list[Any]([top]), count(first)
    while stack:
        if isinstance(part := stack.pop(), _Node):
            order.append(part)
            stack += reversed(part.sides[side])
        else:
            order.append(ag.Leaf(part.word, (next(positions),)))
    built: list[Any] = []
    for part in reversed(order):
        if isinstance(part, _Node):
            children = [built.pop() for _ in part.sides[side]]
            part = ag.Tree(str(part.category), children, index=part.link if is_linked else None)
        built.append(part)
    tree: ag.Tree = built[0]
    return tree
