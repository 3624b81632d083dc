"""Levels of visibility: a hidden node gives way to its children."""

import math
from collections.abc import Iterable
from typing import Any, NamedTuple

import attrs

from abstractgrammar.algebra.calls import Call
from abstractgrammar.algebra.tuples import CONCATENATE
from abstractgrammar.errors import Error
from abstractgrammar.inputs.scores import log, weight_from_log
from abstractgrammar.protocol import Completion, Terminal

Node = Any  # a `Derivation`, whose module lies above this one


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


class Region(NamedTuple):
    """A node with the hidden nodes that hang from it, parents first, and what hangs from those."""

    nodes: list[Node]
    frontier: list[Node | Terminal]


def region_of(top: Node, levels: Levels) -> Region:
    """The region that begins at a node."""
    region, stack = Region([top], []), list(reversed(top.children))
    while stack:
        node = stack.pop()
        if not isinstance(node, Terminal) and node.completion.level in levels:
            region.nodes.append(node)
            stack += reversed(node.children)
        else:
            region.frontier.append(node)
    return region


def merged(region: Region, levels: Levels) -> Completion:
    """One rule that does the work of all those in the region."""
    completions: list[Completion] = [node.completion for node in region.nodes]
    if len(completions) == 1:
        return completions[0]
    log_weight = math.fsum(log(completion.weight) for completion in completions)
    weight = weight_from_log(log_weight)
    if all(completion.operation is CONCATENATE for completion in completions):
        return attrs.evolve(completions[0], weight=weight)
    # A child stands in the expression as its number of components, which is all that matters.
    calls: dict[int, Call] = {}

    def argument(child: Node | Terminal) -> Call | int:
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
