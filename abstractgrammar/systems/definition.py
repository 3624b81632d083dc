"""A deduction system, as it was read: items, rules of inference and goals."""

from collections.abc import Sequence
from functools import cached_property
from typing import Literal

import attrs

from abstractgrammar.systems.conditions import USED, Computed, Condition, Lookup, planned
from abstractgrammar.systems.growth import Flow, growing_shapes
from abstractgrammar.systems.patterns import CONSTANTS, Pattern, Position, Sort, is_row, sort_of

Layout = Literal["triangle", "columns", "stack"]
_SUPERSCRIPTS = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")


@attrs.frozen(eq=False)
class SystemRule:
    """A rule of inference. A goal is one whose only premise is also its conclusion.

    As in Goodman, "Semiring parsing", the weights of the premises are multiplied, together with
    that of the grammar's rule that is used. An item in a side condition only has to exist.
    """

    name: str
    premises: tuple[Pattern, ...]
    conclusion: Pattern
    conditions: tuple[Condition, ...]

    @cached_property
    def _asked(self) -> list[Condition]:
        premises = [Lookup(each, f"#{place}") for place, each in enumerate(self.premises)]
        return [*premises, *self.conditions]

    @cached_property
    def items(self) -> list[Lookup]:
        """The premises, and then the items of the side conditions."""
        return [c for c in self._asked if isinstance(c, Lookup) and c.pattern.shape[0] == "["]

    @cached_property
    def used(self) -> Pattern | None:
        """The grammar's rule that this one uses, if any."""
        lookups = (each for each in self.conditions if isinstance(each, Lookup))
        return next((each.pattern for each in lookups if each.role == USED), None)

    @property
    def flow(self) -> Flow:
        """Where the symbols of the conclusion come from."""
        others = [c.pattern for c in self._asked if isinstance(c, Lookup) and c not in self.items]
        return Flow([each.pattern for each in self.items], others, self.conclusion)

    @cached_property
    def variables(self) -> tuple[str, ...]:
        """Those that tell two inferences apart. The others serve the side conditions alone."""
        patterns = [*self.premises, self.conclusion, *filter(None, [self.used])]
        return tuple(dict.fromkeys(name for each in patterns for name in each.variables))

    @cached_property
    def measures(self) -> bool:
        """Whether a condition computes something from a row of symbols, such as its length."""
        needs = (n for each in self.conditions if isinstance(each, Computed) for n in each.needs)
        return any(sort_of(name) is Sort.SYMBOLS for name in needs)

    @cached_property
    def _plans(self) -> dict[Lookup | None, list[Condition]]:
        return {
            first: planned(
                [each for each in self._asked if each is not first],
                first.pattern.variables if first else (),
                self.conclusion.variables,
            )
            for first in (None, *self.items)
        }

    def plan(self, first: Lookup | None = None) -> list[Condition]:
        """What is left to ask once one of the `items` is matched."""
        return self._plans[first]


@attrs.frozen(eq=False)
class Definition:
    """All that a system's text says.

    Attributes:
        forms: The forms that a grammar's rules may have, by their text; empty for any.
        items: The declared pattern of each shape.
    """

    name: str
    text: str
    forms: dict[str, Pattern]
    items: dict[str, Pattern]
    goals: tuple[SystemRule, ...]
    rules: tuple[SystemRule, ...]

    @cached_property
    def _growing(self) -> set[str]:
        return growing_shapes([rule.flow for rule in self.rules])

    @cached_property
    def stacks(self) -> set[str]:
        """The shapes that hold a row of symbols which is no rule, and which can keep growing."""
        return {shape for shape in self._growing if "→" not in shape}

    @cached_property
    def predictions(self) -> set[str]:
        """The shapes that only side conditions ask for."""
        rules = (*self.rules, *self.goals)
        return set(self.items) - {each.shape for rule in rules for each in rule.premises}

    @cached_property
    def layout(self) -> Layout:
        """How textbooks draw a chart of such items."""
        if self.stacks:
            return "stack"
        is_dotted = any("•" in shape and shape.count("p") == 2 for shape in self.items)
        return "columns" if is_dotted else "triangle"

    def cost(self, rules: Sequence[SystemRule]) -> str:
        """A bound on the work of the most expensive of some rules, for a fixed grammar and n words.

        It is n to the number of distinct positions in the rule: see McAllester, "On the
        complexity analysis of static analyses". Ranges have 2d positions if a category has d
        components, and a list of them 2dk if a rule has k children. Rows of symbols add only a
        constant factor, unless they can keep growing.
        """
        if any(each.pattern.shape in self._growing for rule in rules for each in rule.items):
            return "exponential"
        lists, ranges, positions = max(map(_unknowns, rules))
        if lists or ranges:
            terms = [f"{2 * lists}dk" * bool(lists), f"{2 * ranges}d" * bool(ranges)]
            return f"O(n^({' + '.join(filter(None, [*terms, str(positions or '')]))}))"
        power = str(positions).translate(_SUPERSCRIPTS) if positions > 1 else ""
        return f"O(n{power})" if positions else "O(1)"


def _unknowns(rule: SystemRule) -> tuple[int, int, int]:
    """How many lists of ranges, ranges and positions a rule goes through."""
    names = {name for each in rule.items for name in each.pattern.variables}
    for step in rule.plan():
        if isinstance(step, Lookup):
            names.update(s.variable for s in step.pattern.slots if isinstance(s, Position))
        elif step.binds and not step.needs:
            names.add(step.binds)
    sorts = [sort_of(name) for name in names - CONSTANTS]
    # Ranges that are added to a list are one of its k children.
    rows = [s for s in rule.conclusion.slots if not isinstance(s, Position) and any(map(is_row, s))]
    added = {name for row in rows for name in row if sort_of(name) is Sort.RANGES} & names
    ranges = sorts.count(Sort.RANGES) - len(added)
    return sorts.count(Sort.RANGE_LIST), ranges, sorts.count(Sort.POSITION)
