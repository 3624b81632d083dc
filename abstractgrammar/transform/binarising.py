"""Binarises rules, keeping their derivations and weights.

The last two children of a long rule are replaced by a new category, until two children are left.
`TupleOperation.group` splits the rule's operation to match.
"""

from collections.abc import Sequence

import attrs

from abstractgrammar.algebra.operation import Operation
from abstractgrammar.algebra.tuples import CONCATENATE, TupleOperation
from abstractgrammar.derived.rule_lists import Added
from abstractgrammar.protocol import Symbol
from abstractgrammar.rules import Rule


class Binariser:
    """Collects binarised `rules` of the tuple algebra. Added rules have `level`, and no label."""

    def __init__(self, level: int) -> None:
        self.rules: list[Rule] = []
        self._level = level
        self._added: dict[tuple[tuple[Symbol, ...], Operation], Added] = {}

    def add(self, rule: Rule) -> None:
        """Add a rule, binarised from the right."""
        children, operation = list(rule.children), rule.operation
        while len(children) > 2:
            inner = operation
            if isinstance(operation, TupleOperation):
                inner, operation = operation.group(len(children) - 2, len(children))
            children[-2:] = [self.category("rest", children[-2:], inner)]
        if len(rule.children) > 2:
            rule = attrs.evolve(rule, children=children, operation=operation)
        self.rules.append(rule)

    def category(
        self, role: str, children: Sequence[Symbol], operation: Operation = CONCATENATE
    ) -> Added:
        """A new category with just this one rule. Equal rules share their category."""
        key = tuple(children), operation
        if key not in self._added:
            added = self._added[key] = Added(f"<{role}-{len(self._added) + 1}>", self._level)
            self.rules.append(Rule(added, children, 1.0, operation, level=self._level))
        return self._added[key]
