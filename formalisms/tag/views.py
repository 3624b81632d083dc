"""A TAG's two trees: which elementary tree went where, and the phrase structure that results."""

from collections.abc import Hashable, Mapping
from itertools import count
from typing import NamedTuple, cast

import attrs

import abstractgrammar as ag
from formalisms.tag.trees import ElementaryTree, Kind, Node


class Part(NamedTuple):
    """What one rule covers of `tree`: from the node `top`, with a child at each of `places`."""

    tree: ElementaryTree
    top: int
    places: tuple[int, ...]


Parts = Mapping[Hashable, Part]


@attrs.define(eq=False)
class _Use:
    """One use of an elementary tree, with the uses and words at its nodes."""

    tree: ElementaryTree
    top: int
    attached: dict[int, "_Use"] = attrs.Factory(dict)
    spelled: dict[int, str] = attrs.Factory(dict)  # a tagged word need not be the tree's own
    words: dict[int, ag.Leaf] = attrs.Factory(dict)


class _Visit(NamedTuple):
    """A node to put into the derived tree, and what goes at the foot of its elementary tree."""

    use: _Use
    node: int
    foot: "_Visit | None"
    has_adjoined: bool = False


def derived_tree(parts: Parts, derivation: ag.Derivation) -> ag.Tree:
    """The tree that the substitutions and adjunctions build."""
    uses = _uses(parts, derivation)
    return _derive(uses[-1]) if uses else ag.Tree(str(derivation.category))


def derivation_tree(parts: Parts, derivation: ag.Derivation) -> ag.Tree:
    """A node for each elementary tree, above its own words and the trees attached to it."""
    if _has_hidden_nodes(parts, derivation):
        return ag.Derivation(derivation.completion, derivation.children).tree()  # the plain rules
    uses = _uses(parts, derivation)
    if not uses:
        return ag.Tree(str(derivation.category))
    _derive(uses[-1])  # places the words
    notes = {
        attached: f"{'adjoined' if attached.tree.is_auxiliary else 'substituted'} "
        f"at {use.tree.address(node)}"
        for use in uses
        for node, attached in use.attached.items()
    }
    built: dict[_Use, ag.Tree] = {}
    for use in uses:
        below: dict[int, ag.Tree | ag.Leaf] = dict(use.words)
        below.update({node: built.pop(each) for node, each in use.attached.items()})
        children = [below[node] for node in sorted(below)]
        note = notes.get(use, "adjoined" if use.tree.is_auxiliary else "")
        built[use] = ag.Tree(use.tree.name, children, note=note)
    return built[uses[-1]]


def _has_hidden_nodes(parts: Parts, derivation: ag.Derivation) -> bool:
    """All rules have one level, so hiding leaves only words below the root."""
    part = parts.get(derivation.rule)
    has_phrases = part and any(part.tree.nodes[at].kind is not Kind.WORD for at in part.places)
    return bool(has_phrases) and all(isinstance(c, ag.Terminal) for c in derivation.children)


def _uses(parts: Parts, derivation: ag.Derivation) -> list[_Use]:
    """The elementary trees of a derivation, each after those attached to it."""
    uses: list[_Use] = []

    def on_rule(node: ag.Derivation, children: list[_Use | str | None]) -> _Use | str | None:
        part = parts.get(node.rule)
        if part is None and not children:  # a site at which nothing adjoined
            return None
        if part is None:  # a word that is tagged with a label
            label = str(node.category)
            nodes = Node(Kind.INNER, label, None), Node(Kind.WORD, label, 0)
            part = Part(ElementaryTree(label, nodes), 0, (1,))
        use = _Use(part.tree, part.top)
        for place, child in zip(part.places, children, strict=True):
            if isinstance(child, str):
                use.spelled[place] = child
            elif child is not None and child.top:
                use.attached.update(child.attached)
                use.spelled.update(child.spelled)
            elif child is not None:
                use.attached[place] = child
        if not part.top or node is derivation:
            uses.append(use)
        return use

    derivation.fold(str, on_rule)
    return uses


def _derive(root: _Use) -> ag.Tree:
    """Build the derived tree from left to right, and tell each use where its words stand."""
    holder, positions = ag.Tree(""), count()
    stack = [(holder, _Visit(root, root.top, None))]  # each with the parent of what it makes
    while stack:
        parent, visit = stack.pop()
        use, number, foot, has_adjoined = visit
        node = use.tree.nodes[number]
        if number in use.attached and not has_adjoined:
            below = visit._replace(has_adjoined=True)
            stack.append((parent, _Visit(use.attached[number], 0, below)))
        elif node.kind is Kind.FOOT and foot is not None:
            stack.append((parent, foot))
        elif node.kind is Kind.WORD:
            use.words[number] = ag.Leaf(use.spelled.get(number, node.label), (next(positions),))
            parent.children += (use.words[number],)
        else:
            tree = ag.Tree(node.label + "*" * (node.kind is Kind.FOOT))
            parent.children += (tree,)
            stack += [(tree, _Visit(use, n, foot)) for n in reversed(use.tree.children[number])]
    return cast(ag.Tree, holder.children[0])
