"""Derived trees: what a derivation builds, with each moved phrase or head where it lands.

Merge, move and adjoin are replayed on nodes that can be changed, since a head is moved after
the phrase around it has been built.
"""

from collections.abc import Callable, Hashable
from functools import partial
from typing import Any

import attrs

import abstractgrammar as ag
from formalisms.minimalist.features import HEAD_OPERATORS, Expression, Features, Kind, LexicalItem
from formalisms.minimalist.operations import selects_to_the_right


def tree_views() -> dict[str, Callable[[ag.Derivation], ag.Tree]]:
    """Bare phrase structure, in which `<` and `>` point to the head; and X-bar trees."""
    return {"bare": partial(derived_tree, xbar=False), "xbar": partial(derived_tree, xbar=True)}


@attrs.define(eq=False)
class _Node:
    label: str
    children: list["_Node"] = attrs.Factory(list)
    words: tuple[Hashable, ...] = ()
    chain: object = None  # shared by what moved and its traces
    is_trace: bool = False


@attrs.define
class _Phrase:
    """A phrase under construction. `movers` wait outside it, each with its licensees."""

    category: str
    head: _Node
    top: _Node
    dependents: int = 0
    is_complete: bool = False
    movers: list[tuple[Features, _Node]] = attrs.Factory(list)


def derived_tree(derivation: ag.Derivation, *, xbar: bool) -> ag.Tree:
    """The tree that a Minimalist derivation builds."""
    builder = _Builder(xbar=xbar)
    phrase: Any = derivation.fold(lambda _: None, builder.step)
    root = builder.complete(phrase)
    if phrase.movers:  # only part of a derivation has any
        waiting = sorted(phrase.movers, key=lambda mover: mover[0])
        root = _Node(str(derivation.category), [root, *(node for _, node in waiting)])
    return _frozen(root)


@attrs.frozen(kw_only=True)
class _Builder:
    xbar: bool

    def step(self, node: ag.Derivation, parts: list[Any]) -> Any:
        if isinstance(node.rule, LexicalItem):
            names = (each.name for each in node.rule.features if each.kind == Kind.CATEGORY)
            words = tuple(each.word for each in node.children if isinstance(each, ag.Terminal))
            head = _Node(next(names, "X"), words=words)
            return _Phrase(head.label, head, head)
        premises: list[Any] = [each.category for each in node.children]  # type: ignore[union-attr]
        if node.rule == "adjoin-left":
            return self._adjoin(parts[1], parts[0], on_left=True)
        if node.rule == "adjoin-right":
            return self._adjoin(parts[0], parts[1], on_left=False)
        if len(parts) == 1:
            return self._move(parts[0], premises[0].features[0].name)
        return self._merge(parts[0], parts[1], premises[0], premises[1].features[1:])

    def complete(self, phrase: _Phrase) -> _Node:
        """The maximal projection. In X-bar it has a bar level even if nothing fills it."""
        if self.xbar and not phrase.is_complete:
            if phrase.dependents == 0:
                phrase.top = _Node(f"{phrase.category}'", [phrase.top])
            if phrase.dependents <= 1:
                phrase.top = _Node("", [phrase.top])
            phrase.top.label, phrase.is_complete = f"{phrase.category}P", True
        return phrase.top

    def _merge(
        self, phrase: _Phrase, selected: _Phrase, selector: Expression, onward: Features
    ) -> _Phrase:
        kind = selector.features[0].kind
        if kind in HEAD_OPERATORS:
            raises = kind in (Kind.RAISE_LEFT, Kind.RAISE_RIGHT)
            host, guest = (phrase, selected) if raises else (selected, phrase)
            self._move_head(guest, host, on_left=kind in (Kind.RAISE_LEFT, Kind.HOP_LEFT))
        node = self.complete(selected)
        phrase.movers += selected.movers
        if onward:
            if node.chain is not None:  # all that is left of a bare phrase is its head's trace
                node = _Node(selected.category, [node])
            node.chain = object()
            phrase.movers.append((onward, node))
            node = self._trace(node)
        return self._attach(phrase, node, on_left=not selects_to_the_right(selector))

    def _move(self, phrase: _Phrase, licensor: str) -> _Phrase:
        place = [licensees[0].name for licensees, _ in phrase.movers].index(licensor)
        licensees, node = phrase.movers.pop(place)
        if len(licensees) > 1:
            phrase.movers.append((licensees[1:], node))
            node = self._trace(node)
        return self._attach(phrase, node, on_left=True)

    def _adjoin(self, host: _Phrase, adjunct: _Phrase, *, on_left: bool) -> _Phrase:
        label = f"{host.category}P"
        host.top = self._join(label, self.complete(host), self.complete(adjunct), on_left=on_left)
        host.movers += adjunct.movers
        return host

    def _move_head(self, guest: _Phrase, host: _Phrase, *, on_left: bool) -> None:
        """Adjoin one head to another. Both nodes stay where they are, and change their content."""
        moved, stayed = attrs.evolve(guest.head), attrs.evolve(host.head)
        moved.chain = moved.chain or object()
        _replace(guest.head, self._trace(moved))
        _replace(host.head, self._join(host.category, stayed, moved, on_left=on_left))

    def _attach(self, phrase: _Phrase, node: _Node, *, on_left: bool) -> _Phrase:
        phrase.top = self._join(f"{phrase.category}'", phrase.top, node, on_left=on_left)
        phrase.dependents += 1
        return phrase

    def _join(self, label: str, projecting: _Node, other: _Node, *, on_left: bool) -> _Node:
        if on_left:
            return _Node(label if self.xbar else ">", [other, projecting])
        return _Node(label if self.xbar else "<", [projecting, other])

    def _trace(self, moved: _Node) -> _Node:
        return _Node(moved.label if self.xbar else "t", chain=moved.chain, is_trace=True)


def _replace(node: _Node, content: _Node) -> None:
    for name, value in attrs.asdict(content, recurse=False).items():
        setattr(node, name, value)


def _frozen(root: _Node) -> ag.Tree:
    """The finished tree, with its words and its chains numbered from left to right."""
    indices: dict[object, int] = {}
    visited: list[tuple[_Node, int]] = []
    stack, position = [root], 0
    while stack:
        node = stack.pop()
        visited.append((node, position))
        position += len(node.words)
        if node.chain is not None:
            indices.setdefault(node.chain, len(indices) + 1)
        stack += reversed(node.children)
    built: list[ag.Tree] = []
    for node, first in reversed(visited):
        children: list[ag.Tree | ag.Leaf] = [built.pop() for _ in node.children]
        children += [ag.Leaf(str(word), (at,)) for at, word in enumerate(node.words, first)]
        index = indices.get(node.chain)
        built.append(ag.Tree(node.label, children, index=index, is_trace=node.is_trace))
    return built[0]
