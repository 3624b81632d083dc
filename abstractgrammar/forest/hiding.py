"""Levels of visibility: a hidden node gives way to its children."""

import math
import sys
from collections.abc import Iterable
from contextlib import suppress
from typing import Any, NamedTuple

import attrs

from abstractgrammar.algebra.calls import Call
from abstractgrammar.algebra.tuples import CONCATENATE
from abstractgrammar.errors import Error
from abstractgrammar.forest.derivation import Derivation, tree_of_rules
from abstractgrammar.forest.transformed import TransformedGrammar
from abstractgrammar.forest.tree import Tree
from abstractgrammar.forest.views import styled
from abstractgrammar.protocol import Completion, Terminal, log


@attrs.frozen
class Levels:
    """The levels to hide: those `named`, and with `all_but_zero` every one but 0."""

    named: frozenset[int]
    all_but_zero: bool

    @classmethod
    def of(cls, levels: Iterable[int]) -> "Levels":
        """These levels, or all but 0 if there are none."""
        if not isinstance(levels, Iterable):
            raise Error(f"the levels to hide are a list of integers; got {levels!r}")
        levels = list(levels)
        for level in levels:
            if not isinstance(level, int):
                raise Error(f"a level of visibility is an integer; got {level!r}")
        return cls(frozenset(levels), not levels)

    def __contains__(self, level: int | None) -> bool:
        return level in self.named or (self.all_but_zero and bool(level))

    def __or__(self, other: "Levels") -> "Levels":
        return Levels(self.named | other.named, self.all_but_zero or other.all_but_zero)


class _Partial(Derivation):
    """What is left of `whole`. To hide more we start again from that, so order cannot matter."""

    __slots__ = ("levels", "whole")
    whole: Derivation
    levels: Levels

    def tree(self, view: str = "derivation") -> Tree:
        """A formalism's own views need every node."""
        if view != "derivation":
            return self.whole.tree(view)
        with suppress(Error):  # a formalism's own derivation tree may miss the hidden nodes
            return super().tree()
        return styled(tree_of_rules(self), self.grammar, view)

    def __reduce__(self) -> tuple[Any, ...]:
        return hide, (self.whole, self.levels)


class _Region(NamedTuple):
    """A node with the hidden nodes that hang from it, parents first, and what hangs from those."""

    nodes: list[Derivation]
    frontier: list[Derivation | Terminal]


def hide(derivation: Derivation, levels: Levels) -> Derivation:
    """See `Derivation.hide`."""
    if isinstance(derivation, _Partial):
        levels |= derivation.levels
        derivation = derivation.whole
    while isinstance(derivation.grammar, TransformedGrammar) and derivation.grammar.level in levels:
        derivation = derivation.grammar.restore(derivation)
    regions = [_region(derivation, levels)]
    for region in regions:
        regions += [_region(top, levels) for top in region.frontier if isinstance(top, Derivation)]
    left: dict[int, Derivation] = {}
    for region in reversed(regions):
        top = region.nodes[0]
        children = [c if isinstance(c, Terminal) else left[id(c)] for c in region.frontier]
        node = left[id(top)] = _Partial(_merged(region, levels), children, top.grammar)
        node.whole, node.levels, node.log_weight = top, levels, top.log_weight
    return left[id(derivation)]


def _region(top: Derivation, levels: Levels) -> _Region:
    region, stack = _Region([top], []), list(reversed(top.children))
    while stack:
        node = stack.pop()
        if isinstance(node, Derivation) and node.completion.level in levels:
            region.nodes.append(node)
            stack += reversed(node.children)
        else:
            region.frontier.append(node)
    return region


def _merged(region: _Region, levels: Levels) -> Completion:
    """One rule that does the work of all those in the region."""
    completions = [node.completion for node in region.nodes]
    if len(completions) == 1:
        return completions[0]
    log_weight = math.fsum(log(completion.weight) for completion in completions)
    weight = math.exp(min(log_weight, math.log(sys.float_info.max) - 1e-9))
    if all(completion.operation is CONCATENATE for completion in completions):
        return attrs.evolve(completions[0], weight=weight)
    # A child stands in the expression as its number of components, which is all that matters.
    calls: dict[int, Call] = {}

    def argument(child: Derivation | Terminal) -> Call | int:
        if isinstance(child, Terminal):
            return 1
        is_hidden = child.completion.level in levels
        return calls[id(child)] if is_hidden else child.completion.operation.dimension

    for node in reversed(region.nodes):
        calls[id(node)] = Call(node.completion.operation, *map(argument, node.children))
    call = calls[id(region.nodes[0])]
    sizes: Any = call.symbols()
    operation = call.compose({size: size for size in sizes})
    return attrs.evolve(completions[0], weight=weight, operation=operation)
