"""Derived trees: what a derivation builds, with each moved phrase or head where it lands.

Merge, move and adjoin are replayed on nodes that are changed in place, since a head is moved after
the phrase around it has been built. Words and indices get their final numbers last.
"""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import count
from typing import Any

import attrs

import abstractgrammar as ag
from formalisms.minimalist.features import HEAD_OPERATORS, Expression, Features, Kind, LexicalItem
from formalisms.minimalist.operations import selects_to_the_right


def tree_views() -> dict[str, Callable[[ag.Derivation], ag.Tree]]:
    """Bare phrase structure, in which `<` and `>` point to the head; and X-bar trees."""
    return {"bare": partial(derived_tree, xbar=False), "xbar": partial(derived_tree, xbar=True)}


@attrs.define
class _Phrase:
    """A phrase under construction. `movers` wait outside it, each with its licensees."""

    category: str
    head: ag.Tree
    top: ag.Tree
    dependents: int = 0
    is_complete: bool = False
    movers: list[tuple[Features, ag.Tree]] = attrs.Factory(list)


def derived_tree(derivation: ag.Derivation, *, xbar: bool) -> ag.Tree:
    """The tree that a Minimalist derivation builds."""
    builder = _Builder(xbar=xbar)
    phrase: Any = derivation.fold(lambda _: None, builder.step)
    root = builder.complete(phrase)
    if phrase.movers:  # only part of a derivation has any
        waiting = sorted(phrase.movers, key=lambda mover: mover[0])
        root = ag.Tree(str(derivation.category), [root, *(node for _, node in waiting)])
    return _numbered(root)


@attrs.frozen(kw_only=True)
class _Builder:
    xbar: bool
    chains: Iterator[int] = attrs.Factory(lambda: count(1))

    def step(self, node: ag.Derivation, parts: list[Any]) -> Any:
        if isinstance(node.rule, LexicalItem):
            names = (each.name for each in node.rule.features if each.kind == Kind.CATEGORY)
            words = (each.word for each in node.children if isinstance(each, ag.Terminal))
            head = ag.Tree(next(names, "X"), [ag.Leaf(word) for word in words])
            return _Phrase(head.label, head, head)
        premises: list[Any] = [each.category for each in node.children]  # type: ignore[union-attr]
        if node.rule == "adjoin-left":
            return self._adjoin(parts[1], parts[0], on_left=True)
        if node.rule == "adjoin-right":
            return self._adjoin(parts[0], parts[1], on_left=False)
        if len(parts) == 1:
            return self._move(parts[0], premises[0].features[0].name)
        return self._merge(parts[0], parts[1], premises[0], premises[1].features[1:])

    def complete(self, phrase: _Phrase) -> ag.Tree:
        """The maximal projection. In X-bar it has a bar level even if nothing fills it."""
        if self.xbar and not phrase.is_complete:
            if phrase.dependents == 0:
                phrase.top = ag.Tree(f"{phrase.category}'", [phrase.top])
            if phrase.dependents <= 1:
                phrase.top = ag.Tree("", [phrase.top])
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
            if node.index:  # all that is left of a bare phrase is its head's trace
                node = ag.Tree(selected.category, [node])
            node.index = next(self.chains)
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
        moved, stayed = _copy(guest.head), _copy(host.head)
        moved.index = moved.index or next(self.chains)
        _replace(guest.head, self._trace(moved))
        _replace(host.head, self._join(host.category, stayed, moved, on_left=on_left))

    def _attach(self, phrase: _Phrase, node: ag.Tree, *, on_left: bool) -> _Phrase:
        phrase.top = self._join(f"{phrase.category}'", phrase.top, node, on_left=on_left)
        phrase.dependents += 1
        return phrase

    def _join(self, label: str, projecting: ag.Tree, other: ag.Tree, *, on_left: bool) -> ag.Tree:
        if on_left:
            return ag.Tree(label if self.xbar else ">", [other, projecting])
        return ag.Tree(label if self.xbar else "<", [projecting, other])

    def _trace(self, moved: ag.Tree) -> ag.Tree:
        return ag.Tree(moved.label if self.xbar else "t", index=moved.index, is_trace=True)


def _copy(head: ag.Tree) -> ag.Tree:
    return ag.Tree(head.label, head.children, index=head.index, is_trace=head.is_trace)


def _replace(node: ag.Tree, content: ag.Tree) -> None:
    for name in ag.Tree.__slots__:
        setattr(node, name, getattr(content, name))


def _numbered(root: ag.Tree) -> ag.Tree:
    """The finished tree, with its words and its chains numbered from left to right."""
    positions, indices = count(), dict[int, int]()
    for node in (each for each in root.walk() if isinstance(each, ag.Tree)):
        if node.index:
            node.index = indices.setdefault(node.index, len(indices) + 1)
        if node.children and isinstance(node.children[0], ag.Leaf):
            node.children = tuple(ag.Leaf(leaf.label, (next(positions),)) for leaf in node.children)
    return root
