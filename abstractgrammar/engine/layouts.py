"""Layouts: which of the ranges that an edge has read are known to touch, and so are merged.

For `S(x y z w) :- A(x), B(y, w), C(z)`, an edge that has read A and B holds two ranges, `x y`
and `w`, and the next join looks only for a C that lies between them.

An operation outside the tuple algebra is opaque, so nothing can be merged early. Its children's
ranges are collected (`Gather`, `Together`), and it is applied once all are read (`Spread`)."""

from collections.abc import Hashable, Sequence
from functools import lru_cache
from itertools import count
from typing import Any, NamedTuple

import attrs
from typing_extensions import override

from abstractgrammar.algebra.members import partner_key, stated_overlap
from abstractgrammar.algebra.operation import Operation, check_operation, places
from abstractgrammar.algebra.ranges import Ranges, overlap, spans
from abstractgrammar.algebra.tuples import TupleOperation
from abstractgrammar.errors import GrammarError
from abstractgrammar.inputs.automaton import Automaton, has_loop


class Layout(NamedTuple):
    """After `children` children, an edge holds the components of `segments`.

    In a `final` layout they are the rule's own result, and any further child is erased.
    """

    children: int
    segments: TupleOperation
    final: bool


class Join(NamedTuple):
    """How an edge in some layout is built from the edge `before` it and one more child."""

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
    """The join that adds a layout's last child, and the layout before that child."""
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
    """For an opaque operation: keeps each child's ranges apart, as in Harasim et al.'s Figure 5.

    Attributes:
        is_disjoint: Whether children that share a word can be dropped at once.
        keyed: The operation, if it has `partner_keys`.
    """

    is_disjoint: bool = False
    keyed: Operation | None = None
    dimension = 0

    def on_values(self, children: Sequence[Any]) -> Any:
        return (*children[0], children[1]) if len(children) == 2 else tuple(children)

    def on_ranges(self, children: Sequence[Ranges], automaton: Automaton) -> list[Ranges]:
        if self.is_disjoint and len(children) == 2 and not has_loop(automaton):
            earlier = [span for span in spans(children[0]) if span]
            if any(overlap((old, new)) for old in earlier for new in children[1]):
                return []
        return [self.on_values(children)]

    def key(self, ranges: Any, is_edge: bool, automaton: Automaton) -> Hashable:
        """What an edge and its next child must have in common; None fits every key."""
        if self.keyed is None or (is_edge and not ranges):
            return None
        return partner_key(self.keyed, ranges[-1] if is_edge else ranges, is_edge, automaton)


class Together:
    """For children that overlap fully: an edge holds the one place where they all lie."""

    dimension = 0

    def on_values(self, children: Sequence[Any]) -> Any:
        return children[0]

    def on_ranges(self, children: Sequence[Ranges], automaton: Automaton) -> list[Ranges]:
        return [children[0]] if children[0] == children[-1] else []

    def key(self, ranges: Any, is_edge: bool, automaton: Automaton) -> Hashable:
        """As for `Gather`."""
        place: Hashable = ranges
        return place

    def __reduce__(self) -> str:
        return "TOGETHER"

    def __repr__(self) -> str:
        return "TOGETHER"


TOGETHER = Together()


@attrs.frozen
class Spread:
    """Applies `operation` to the children that `Gather` collected: `children` or more of them."""

    operation: Operation
    children: int

    @property
    def dimension(self) -> int:
        return self.operation.dimension

    def gathering(self) -> tuple[Gather | Together, int]:
        """The layout in which the children are read, and the dimension of its edges."""
        is_keyed = getattr(self.operation, "partner_keys", None) is not None
        is_disjoint = getattr(self.operation, "overlap", None) == "never"
        return Gather(is_disjoint, self.operation if is_keyed else None), 0

    def on_values(self, children: Sequence[Any]) -> Any:
        return self.operation.on_values(children[0])

    def on_ranges(self, children: Sequence[Any], automaton: Automaton) -> list[Ranges]:
        return places(self.operation, children[0], automaton)


@attrs.frozen
class SpreadTogether(Spread):
    """Apply `operation` to children that all lie in one place."""

    @override
    def gathering(self) -> tuple[Together, int]:
        return TOGETHER, self.dimension

    @override
    def on_values(self, children: Sequence[Any]) -> Any:
        return children[0]

    @override
    def on_ranges(self, children: Sequence[Any], automaton: Automaton) -> list[Ranges]:
        (place,) = children
        found = places(self.operation, (place,) * self.children, automaton)
        if found and found != [place]:
            raise GrammarError(
                f"{self.operation!r} says that its overlap is 'fully', but on_ranges puts the "
                f"result at {found} and not where the children are, at {place}"
            )
        return found


def spread(operation: Operation, children: int) -> Spread:
    """The layout in which a rule of another algebra ends."""
    check_operation(operation)
    is_together = stated_overlap(operation, children) == "fully"
    return (SpreadTogether if is_together else Spread)(operation, children)
