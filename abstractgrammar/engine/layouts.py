"""Layouts: which of the ranges that an edge has read are known to touch, and so are merged.

For `S(x y z w) :- A(x), B(y, w), C(z)`, an edge that has read A and B holds two ranges, `x y`
and `w`, and the next join looks only for a C that lies between them.
"""

from collections.abc import Sequence
from functools import lru_cache
from itertools import count
from typing import Any, NamedTuple

import attrs

from abstractgrammar.algebra.operation import Operation, check_operation, places
from abstractgrammar.algebra.ranges import Ranges
from abstractgrammar.algebra.tuples import TupleOperation
from abstractgrammar.inputs.automaton import Automaton


class Layout(NamedTuple):
    """After `children` children, an edge holds the components of `segments`.

    In a `final` layout they are the rule's own result, and any further child is erased.
    """

    children: int
    segments: TupleOperation
    final: bool


class Join(NamedTuple):
    """How the edge of a layout comes from the edge `before` it and one more child."""

    before: Layout | None
    operation: TupleOperation
    copying: TupleOperation | None  # applied to the child first, if it is used more than once
    used: frozenset[int]  # the child's components that are not erased


@lru_cache(maxsize=4096)
def final_layout(operation: TupleOperation) -> Layout:
    """The layout in which a rule with this operation ends."""
    children = max((child for child, _ in operation.pieces), default=0) + 1
    return Layout(children, operation, final=True)


@lru_cache(maxsize=4096)
def last_join(layout: Layout) -> Join:
    """Take the last child out of a layout."""
    child, operation, before = layout.children - 1, layout.segments, None
    parts = [part for owner, part in operation.pieces if owner == child]
    if child:
        earlier, operation = operation.group(0, child)
        before = Layout(child, earlier, final=False)
    if len(set(parts)) == len(parts):
        return Join(before, operation, None, frozenset(parts))
    uses = count()  # each use becomes a component of its own
    joining = TupleOperation(
        [(side, next(uses) if side == bool(child) else part) for side, part in pieces]
        for pieces in operation.components
    )
    return Join(before, joining, TupleOperation([[(0, part)] for part in parts]), frozenset(parts))


@attrs.frozen
class Gather:
    """For an algebra that we know nothing of: keep each child's ranges apart (Figure 5)."""

    dimension = 0

    def on_values(self, children: Sequence[Any]) -> Any:
        return (*children[0], children[1]) if len(children) == 2 else tuple(children)

    def on_ranges(self, children: Sequence[Ranges], automaton: Automaton) -> list[Ranges]:
        return [self.on_values(children)]


@attrs.frozen
class Spread:
    """Apply `operation` to the children that `Gather` kept."""

    operation: Operation

    def __attrs_post_init__(self) -> None:
        check_operation(self.operation)

    @property
    def dimension(self) -> int:
        return self.operation.dimension

    def on_values(self, children: Sequence[Any]) -> Any:
        return self.operation.on_values(children[0])

    def on_ranges(self, children: Sequence[Any], automaton: Automaton) -> list[Ranges]:
        return places(self.operation, children[0], automaton)


GATHER = Gather()
