"""Call expressions: operations applied to symbols and to further calls (Harasim et al., Def. 5)."""

from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from itertools import count, product
from typing import Any, NamedTuple

import attrs

from abstractgrammar.algebra.members import can_fail, has_all_values, overlap_of, values_of
from abstractgrammar.algebra.operation import Operation, check_operation, places
from abstractgrammar.algebra.ranges import Ranges
from abstractgrammar.algebra.tuples import CONCATENATE, Piece, TupleOperation, check_defined
from abstractgrammar.errors import Error, GrammarError
from abstractgrammar.inputs.automaton import Automaton
from abstractgrammar.support.walks import fold


@attrs.frozen(init=False, repr=False)
class Call:
    """`operation` applied to `arguments`, each a category, a `Terminal` or another `Call`.

    Call(wrap, "S", Call(CONCATENATE, Terminal("a"), "B"))
    """

    operation: Operation
    arguments: tuple[Hashable, ...]

    def __init__(self, operation: Operation, *arguments: Hashable) -> None:
        check_operation(operation)
        self.__attrs_init__(operation, arguments)

    def symbols(self) -> tuple[Hashable, ...]:
        """The categories and words, from left to right: the children of the rule."""
        symbols: list[Hashable] = []
        fold(self, symbols.append, lambda *_: None, _arguments)
        return tuple(symbols)

    def compose(self, dimensions: Mapping[Any, int]) -> Operation:
        """The whole expression as one operation on its `symbols`.

        That is a `TupleOperation` or `CONCATENATE` if only those are called.

        Args:
            dimensions: The number of components of each category that has other than one.
        """
        composer = _Composer([dimensions.get(symbol, 1) for symbol in self.symbols()])
        children = count()
        return composer.finish(fold(self, lambda _: next(children), composer.apply, _arguments))

    def __repr__(self) -> str:
        return f"Call({', '.join(map(repr, (self.operation, *self.arguments)))})"


def _arguments(part: Hashable) -> tuple[Hashable, ...] | None:
    return part.arguments if isinstance(part, Call) else None


class Step(NamedTuple):
    """An operation on slots. The children fill the first slots, and each step one more."""

    operation: Operation
    slots: tuple[int, ...]


@attrs.frozen
class Composition:
    """Nested operations, not all of the tuple algebra. `sizes` holds each slot's dimension."""

    steps: tuple[Step, ...]
    sizes: tuple[int, ...]

    @property
    def dimension(self) -> int:
        return self.sizes[-1]

    @property
    def can_fail(self) -> bool | None:
        answers = {can_fail(step.operation) for step in self.steps}
        return None if None in answers else True in answers

    @property
    def overlap(self) -> str | None:
        answers = {overlap_of(operation, len(slots)) for operation, slots in self.steps}
        return "partly" if answers - {"never", None} else None if None in answers else "never"

    @property
    def all_values(self) -> Callable[[Sequence[Any]], list[Any]] | None:
        is_plain = not any(has_all_values(each) or can_fail(each) for each, _ in self.steps)
        return None if is_plain else self._all_values

    def _all_values(self, children: Sequence[Any]) -> list[Any]:
        found = [[child] for child in children]
        for operation, slots in self.steps:
            choices = product(*(found[slot] for slot in slots))
            found.append([value for each in choices for value in values_of(operation, each)])
        return found[-1]

    def on_values(self, children: Sequence[Any]) -> Any:
        values = list(children)
        for operation, slots in self.steps:
            arguments = [values[slot] for slot in slots]
            check_defined(operation, arguments)
            values.append(operation.on_values(arguments))
        return values[-1]

    def on_ranges(self, children: Sequence[Ranges], automaton: Automaton) -> list[Ranges]:
        # A slot is used once, so the places of different slots are independent.
        found = [[child] for child in children]
        for step in self.steps:
            found.append(list(dict.fromkeys(self._places(step, found, automaton))))
        return found[-1]

    def _places(
        self, step: Step, found: list[list[Ranges]], automaton: Automaton
    ) -> Iterator[Ranges]:
        choices = [found[slot] for slot in step.slots]
        if isinstance(step.operation, TupleOperation):
            if step.operation.copies and automaton.words is None:
                raise Error("a grammar that copies can parse plain sentences only")
            choices = [
                [ranges for ranges in found[slot] if len(ranges) == self.sizes[slot]]
                for slot in step.slots
            ]
        for arguments in product(*choices):
            yield from places(step.operation, arguments, automaton)


# A slot, or a tuple of strings that is spelled out in (slot, component) pieces.
_Term = int | list[list[Piece]]


class _Composer:
    """Carries out tuple operations on paper, and leaves a step for each of the others."""

    def __init__(self, sizes: list[int]) -> None:
        self.sizes, self._child_count = sizes, len(sizes)
        self._steps: list[Step] = []

    def apply(self, call: Call, arguments: list[_Term]) -> _Term:
        operation = call.operation
        if operation is CONCATENATE:
            return [[piece for term in arguments for part in self._spell(term) for piece in part]]
        if not isinstance(operation, TupleOperation):
            return self._add(Step(operation, tuple(map(self._slot, arguments))))
        spelled = [self._spell(term) for term in arguments]
        for child, part in operation.pieces:
            if child >= len(spelled) or part >= len(spelled[child]):
                raise GrammarError(
                    f"{operation!r} uses component {part} of argument {child} (counting from 0), "
                    f"but its arguments have {[len(term) for term in spelled]} component(s)"
                )
        return [
            [piece for child, part in pieces for piece in spelled[child][part]]
            for pieces in operation.components
        ]

    def finish(self, term: _Term) -> Operation:
        children = range(self._child_count)
        if not self._steps:
            spelled = self._spell(term)
            in_order = [(child, part) for child in children for part in range(self.sizes[child])]
            return CONCATENATE if spelled == [in_order] else TupleOperation(spelled)
        result = self._slot(term)
        used = {result, *(slot for step in self._steps for slot in step.slots)}
        if len(used) < len(self.sizes):
            raise _erasing()
        if len(self._steps) == 1 and self._steps[0].slots == tuple(children):
            return self._steps[0].operation
        return Composition(tuple(self._steps), tuple(self.sizes))

    def _spell(self, term: _Term) -> list[list[Piece]]:
        if isinstance(term, int):
            return [[(term, part)] for part in range(self.sizes[term])]
        return term

    def _slot(self, term: _Term) -> int:
        if isinstance(term, int):
            return term
        used = {piece for pieces in term for piece in pieces}
        slots = sorted({slot for slot, _ in used})
        if len(used) < sum(self.sizes[slot] for slot in slots):
            raise _erasing()
        renumbered = [[(slots.index(slot), part) for slot, part in pieces] for pieces in term]
        return self._add(Step(TupleOperation(renumbered), tuple(slots)))

    def _add(self, step: Step) -> int:
        self._steps.append(step)
        self.sizes.append(step.operation.dimension)
        return len(self.sizes) - 1


def _erasing() -> GrammarError:
    return GrammarError(
        "an expression that calls another algebra cannot also erase: "
        "an erased string has no range to give to its operations"
    )
