"""Inspects the operations of listed rules: their dimensions, copying and order of children.

Only concatenation and tuple operations can be inspected. Those of another algebra are opaque.
"""

from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache

from abstractgrammar.algebra.operation import Operation
from abstractgrammar.algebra.tuples import CONCATENATE, Piece, TupleOperation, concatenation
from abstractgrammar.capabilities import capabilities_of
from abstractgrammar.errors import GrammarError
from abstractgrammar.protocol import Completion, Symbol
from abstractgrammar.rules import Rule, RuleGrammar

Components = tuple[tuple[Piece, ...], ...]
Dimensions = Mapping[Symbol, int]

_concatenation = lru_cache(maxsize=1024)(concatenation)


def has_own_algebra(rule: Rule | Completion) -> bool:
    """Whether a rule's operation is opaque: neither concatenation nor a tuple operation."""
    return rule.operation is not CONCATENATE and not isinstance(rule.operation, TupleOperation)


def copies(rules: Iterable[Rule]) -> bool:
    """Whether some rule uses a component twice."""
    return any(isinstance(r.operation, TupleOperation) and r.operation.copies for r in rules)


def dimensions_of(rules: Sequence[Rule]) -> Dimensions:
    """Each category's number of components, by its first rule."""
    return {rule.category: rule.operation.dimension for rule in reversed(rules)}


def check_dimensions(grammar: RuleGrammar) -> None:
    """Raise where a tuple operation does not fit its category or its children."""
    dimensions, show = dimensions_of(grammar.rules), capabilities_of(grammar).show
    for rule in grammar.rules:
        if (known := dimensions[rule.category]) != rule.operation.dimension:
            raise GrammarError(
                f"{show(rule.category)} has {known} component(s) in one rule, "
                f"and {rule.operation.dimension} in another"
            )
    for rule in grammar.rules:
        pieces = rule.operation.pieces if isinstance(rule.operation, TupleOperation) else ()
        for child, part in pieces:
            if child >= len(rule.children) or part >= dimensions.get(rule.children[child], 1):
                raise GrammarError(
                    f"a rule for {show(rule.category)} uses component {part} of "
                    f"child {child} (counting from 0), which does not exist"
                )


def child_dimensions(rule: Rule, dimensions: Dimensions) -> tuple[int, ...]:
    """Each child's number of components."""
    return tuple([dimensions.get(child, 1) for child in rule.children])


def spelt_out(operation: Operation, children: tuple[int, ...]) -> TupleOperation:
    """As a tuple operation, for children of these dimensions. Any other kind concatenates."""
    return operation if isinstance(operation, TupleOperation) else _concatenation(children)


def surface_order(operation: Operation, children: int) -> list[int] | None:
    """The children's indices in surface order; None unless the operation is context-free."""
    if operation is CONCATENATE:
        return list(range(children))
    if isinstance(operation, TupleOperation) and operation.dimension == 1:
        is_each_once = sorted(operation.pieces) == [(child, 0) for child in range(children)]
        return [child for child, _ in operation.pieces] if is_each_once else None
    return None


def identity(dimension: int) -> Components:
    """The components of a rule that passes its only child on unchanged."""
    return tuple(((0, part),) for part in range(dimension))
