"""The tuple algebra: values are tuples of strings, and operations concatenate their parts."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, groupby, product
from operator import index

from abstractgrammar.algebra.ranges import Range, Ranges, join, occurrences, overlap
from abstractgrammar.errors import GrammarError
from abstractgrammar.inputs.automaton import Automaton
from abstractgrammar.inputs.words import Word

Piece = tuple[int, int]  # (child, component)
Strings = tuple[tuple[Word, ...], ...]


class TupleOperation:
    """Builds each component of the result from (child, component) pairs, counted from 0.

    `TupleOperation([[(0, 0), (1, 0)], [(0, 1)]])` maps `(x, y)` and `(z,)` to `(x z, y)`.
    A pair may be used twice, which copies, or not at all, which erases. A component with no
    pairs is the empty string.
    """

    __slots__ = ("_hash", "components", "copies", "pieces")

    def __init__(self, components: Iterable[Iterable[Sequence[int]]]) -> None:
        try:
            self.components: tuple[tuple[Piece, ...], ...] = tuple(
                [
                    tuple([(index(child), index(part)) for child, part in pieces])
                    for pieces in components
                ]
            )
        except (TypeError, ValueError):
            raise GrammarError(
                "a TupleOperation takes a list of components, each a list of (child, component) "
                f"pairs, such as [[(0, 0), (1, 0)]]; got {components!r}"
            ) from None
        self.pieces: tuple[Piece, ...] = tuple(chain.from_iterable(self.components))
        if (lowest := min(chain.from_iterable(self.pieces), default=0)) < 0:
            raise GrammarError(f"children and components count from 0; got {lowest}")
        self.copies = len(set(self.pieces)) < len(self.pieces)
        self._hash = hash(self.components)

    @property
    def dimension(self) -> int:
        """The number of components in the result."""
        return len(self.components)

    def on_values(self, children: Sequence[Strings]) -> Strings:
        """Apply the operation to tuples of strings."""
        return tuple(
            tuple(chain.from_iterable(children[child][part] for child, part in pieces))
            for pieces in self.components
        )

    def group(self, first: int, end: int) -> tuple["TupleOperation", "TupleOperation"]:
        """Make one child of those from `first` to before `end`, as binarising a rule does.

        Returns:
            The operation that builds the new child, with a component for each unbroken run of
            their pieces; and the one that does the rest.
        """
        inner: list[list[Piece]] = []
        outer: list[list[Piece]] = []
        for pieces in self.components:
            outer.append([])
            for is_grouped, run in groupby(pieces, key=lambda piece: first <= piece[0] < end):
                if is_grouped:
                    outer[-1].append((first, len(inner)))
                    inner.append([(child - first, part) for child, part in run])
                else:
                    outer[-1] += [(c if c < first else c - end + first + 1, p) for c, p in run]
        return TupleOperation(inner), TupleOperation(outer)

    def on_ranges(self, children: Sequence[Ranges], automaton: Automaton) -> Iterator[Ranges]:
        """Apply the operation to ranges. A copy may lie wherever the same words do."""
        for placement in self._placements(children, automaton):
            spans = iter(placement)
            result = join([next(spans) for _ in pieces] for pieces in self.components)
            if result is not None and not (automaton.is_ordered and overlap(result)):
                yield result

    def _placements(
        self, children: Sequence[Ranges], automaton: Automaton
    ) -> Iterable[Sequence[Range]]:
        spans = [children[child][part] for child, part in self.pieces]
        if not self.copies:
            return [spans]
        # Only the first use lies where the child does, so that a derivation is found once.
        return product(
            *(
                occurrences(span, automaton.words or ()) if piece in self.pieces[:i] else [span]
                for i, (piece, span) in enumerate(zip(self.pieces, spans, strict=True))
            )
        )

    def __eq__(self, other: object) -> bool:
        return isinstance(other, TupleOperation) and self.components == other.components

    def __hash__(self) -> int:
        return self._hash

    def __repr__(self) -> str:
        return f"TupleOperation({[list(pieces) for pieces in self.components]})"


class Concatenation:
    """Joins every component of every child, in order, into one string."""

    __slots__ = ()
    dimension = 1

    def on_values(self, children: Sequence[Strings]) -> Strings:
        """Apply the operation to tuples of strings."""
        return (tuple(word for child in children for string in child for word in string),)

    def on_ranges(self, children: Sequence[Ranges], automaton: Automaton) -> list[Ranges]:
        """Apply the operation to ranges."""
        result = join([chain.from_iterable(children)])
        return [] if result is None else [result]

    def __reduce__(self) -> str:
        return "CONCATENATE"

    def __repr__(self) -> str:
        return "CONCATENATE"


CONCATENATE = Concatenation()


def check_defined(operation: object, children: Sequence[Strings | None]) -> None:
    """Raise if a tuple operation needs the strings of a child whose value is None."""
    if isinstance(operation, TupleOperation):
        children = [children[child] for child, _ in operation.pieces if child < len(children)]
    elif operation is not CONCATENATE:
        return
    if any(child is None for child in children):
        raise GrammarError(
            "the derivation has no sentence: on_values of one of its operations gave None "
            "where a tuple of strings is needed"
        )


def concatenation(dimensions: Iterable[int]) -> TupleOperation:
    """`CONCATENATE`, spelled out for children with these numbers of components."""
    return TupleOperation(
        [[(child, part) for child, size in enumerate(dimensions) for part in range(size)]]
    )
