"""The combinatory rules, and the normal form that drops equivalent ways of using them.

The functor that gives up an argument is the *primary*, and its neighbour the *secondary*. Each
rule is written once, for a primary whose slash points either way.
"""

from collections.abc import Hashable, Iterable, Iterator
from typing import NamedTuple

import attrs

import abstractgrammar as ag
from formalisms.ccg.categories import (
    BACKWARD,
    FORWARD,
    NO_COMPOSITION,
    NO_CROSSING,
    Argument,
    Category,
)
from formalisms.ccg.matching import Match, renumbered, set_apart, targets_fit

RULES = ("application", "composition", "crossed", "substitution", "raising")
ARROWS = {FORWARD: ">", BACKWARD: "<"}


class Origin(NamedTuple):
    """What the normal form needs to know of the rule that made a constituent.

    Attributes:
        degree: That of the composition, or 0 for type raising.
        could_cross: Whether the composition's primary would have allowed crossing.
    """

    degree: int
    could_cross: bool = True


@attrs.frozen(cache_hash=True, repr=False)
class Sign:
    """A category in the chart. It has an origin only where the normal form restricts its use."""

    category: Category
    origin: Origin | None = None

    def __str__(self) -> str:
        return str(self.category)

    def __repr__(self) -> str:
        return f"<Sign {self}{f', {self.origin}' if self.origin else ''}>"


Step = tuple[str, Sign]  # the name of a rule, and what it makes


def _rule_names(names: Iterable[str]) -> tuple[str, ...]:
    given = names.split() if isinstance(names, str) else list(names)
    for name in given:
        if name not in RULES:
            raise ag.GrammarError(f"there is no rule {name!r}; choose from {', '.join(RULES)}")
    if "application" not in given:
        raise ag.GrammarError("the rules must include application")
    if "crossed" in given and "composition" not in given:
        raise ag.GrammarError("crossed composition needs the rule composition too")
    return tuple(name for name in RULES if name in given)


def _positive(_: object, field: "attrs.Attribute[int]", value: int) -> None:
    if not isinstance(value, int) or value < 1:
        raise ag.GrammarError(f"{field.name} must be a positive integer, not {value!r}")


@attrs.frozen(kw_only=True)
class Combinators:
    """The rules in force. See `CCG.using` for the attributes."""

    rules: tuple[str, ...] = attrs.field(default=RULES, converter=_rule_names)
    degree: int = attrs.field(default=1, validator=_positive)
    normal_form: bool = False
    max_slashes: int | None = attrs.field(
        default=None, validator=attrs.validators.optional(_positive)
    )

    @property
    def highest_degree(self) -> int:
        """The most arguments that a secondary can pass on. Application has degree 0."""
        return self.degree if "composition" in self.rules else 0

    def combine(self, left: Sign, right: Sign) -> Iterator[Step]:
        """Every way to make one constituent of two neighbours."""
        for slash, primary, secondary in (FORWARD, left, right), (BACKWARD, right, left):
            arguments = primary.category.arguments
            if arguments and arguments[-1].slash == slash:
                yield from self._compose(primary, secondary.category)
            if "substitution" in self.rules and len(arguments) > 1 and arguments[-2].slash == slash:
                yield from self._substitute(primary.category, secondary.category)

    def raise_to(self, raised: Category, sign: Sign) -> Iterator[Step]:
        r"""Type raising: X ⇒ T/(T\X) and X ⇒ T\(T/X), where `raised` is the right-hand side."""
        slot, match = raised.arguments[-1], Match()
        if sign.category.is_ground and match.fits(raised_from(raised), set_apart(sign.category)):
            raised = match.resolved(raised)
            yield f"{ARROWS[slot.slash]}T", Sign(raised, Origin(0) if self.normal_form else None)

    def sought(self, primary: Category, slash: str) -> list[Hashable]:
        """The outlines of what a primary seeks on one side. Substitution looks two deep."""
        slots = primary.arguments[-2 if "substitution" in self.rules else -1 :]
        return [outline(slot.category) for slot in slots if slot.slash == slash]

    def offered(self, secondary: Category) -> list[Hashable]:
        """The outlines of what a secondary supplies, with each number of arguments passed on."""
        most = min(max(self.highest_degree, "substitution" in self.rules), len(secondary.arguments))
        return [outline(secondary, passed) for passed in range(most + 1)]

    def origins(self) -> list[Origin | None]:
        """Every origin that a sign may have."""
        degrees = range(self.highest_degree + 1 if self.normal_form else 0)
        return [None, *(Origin(degree, flag) for degree in degrees for flag in (True, False))]

    def _compose(self, primary: Sign, secondary: Category) -> Iterator[Step]:
        """X/Y Y|Z₁…|Zₙ ⇒ X|Z₁…|Zₙ and its mirror image. With n = 0 this is application."""
        functor, slot = primary.category, primary.category.arguments[-1]
        is_ground = functor.is_ground and secondary.is_ground
        if is_ground and not targets_fit(slot.category, secondary):
            return
        if not (functor.is_ground or secondary.is_ground):
            secondary = renumbered(secondary, {}, functor.slashes + 1)
        secondary = set_apart(secondary)
        for degree in range(min(self.highest_degree, len(secondary.arguments)) + 1):
            if is_ground and len(secondary.arguments) - degree != len(slot.category.arguments):
                continue
            passed = secondary.arguments[len(secondary.arguments) - degree :]
            if passed and not self._may_pass(slot, passed):
                return
            crosses = any(argument.slash != slot.slash for argument in passed)
            if is_ground and self._is_redundant(primary.origin, degree, crosses):
                continue
            match = Match()
            if match.fits(slot.category, secondary.result(degree)):
                made = functor.seeking(functor.arguments[:-1] + passed)
                name = f"B{degree if degree > 1 else ''}{'x' * crosses}" if degree else ""
                origin = self._origin(slot, passed) if is_ground else None
                yield ARROWS[slot.slash] + name, Sign(match.resolved(made), origin)

    def _may_pass(self, slot: Argument, passed: tuple[Argument, ...]) -> bool:
        crossing = [argument for argument in passed if argument.slash != slot.slash]
        if crossing and ("crossed" not in self.rules or _any(NO_CROSSING, slot, *crossing)):
            return False
        return not _any(NO_COMPOSITION, slot, *passed)

    def _origin(self, slot: Argument, passed: tuple[Argument, ...]) -> Origin | None:
        if not self.normal_form or not passed or passed[-1].slash != slot.slash:
            return None
        return Origin(len(passed), "crossed" not in self.rules or not _any(NO_CROSSING, slot))

    def _is_redundant(self, origin: Origin | None, degree: int, crosses: bool) -> bool:
        """Whether the rules in force can reach the same result in a preferred way.

        (A B) C is dropped for A (B C), as in Eisner, "Efficient normal-form parsing for
        Combinatory Categorial Grammar", unless that needs too high a degree or a forbidden
        crossing. A raised category that applies is dropped for plain application.
        """
        if origin is None:
            return False
        if not origin.degree:
            return not degree
        return origin.degree + degree - 1 <= self.degree and (origin.could_cross or not crosses)

    def _substitute(self, primary: Category, secondary: Category) -> Iterator[Step]:
        r"""(X/Y)/Z Y/Z ⇒ X/Z and Y/Z (X\Y)/Z ⇒ X/Z, for a primitive Z: NLTK's two rules."""
        if not (secondary.arguments and primary.is_ground and secondary.is_ground):
            return
        secondary, match = set_apart(secondary), Match()
        (slot, gap), shared = primary.arguments[-2:], secondary.arguments[-1]
        crosses = slot.slash == BACKWARD
        if (
            gap.slash == shared.slash == FORWARD
            and not gap.category.arguments
            and match.is_same(gap.category, shared.category)
            and match.is_same(slot.category, secondary.result())
            and not _any(NO_COMPOSITION, gap, shared)
            and not (crosses and _any(NO_CROSSING, gap, shared))
        ):
            made = primary.seeking((*primary.arguments[:-2], shared))
            yield "<Sx" if crosses else ">S", Sign(match.resolved(made))


def outline(category: Category, passed: int = 0) -> Hashable:
    """What ground categories share if they match, leaving out the last `passed` arguments."""
    kept = category.arguments[: len(category.arguments) - passed]
    shapes = [(each.slash, each.category.target, len(each.category.arguments)) for each in kept]
    return category.target, *shapes


def raised_from(raised: Category) -> Category:
    r"""The X of T/(T\X), open to further features as it would be in application."""
    return with_exact(raised.arguments[-1].category.arguments[-1].category, frozenset())


def with_exact(category: Category, names: frozenset[str | int]) -> Category:
    """The category in which the primitives with these names, and no others, are exact."""
    arguments = tuple(a.seeking(with_exact(a.category, names)) for a in category.arguments)
    return Category(category.target, category.features, arguments, category.target in names)


def _any(restriction: str, *arguments: Argument) -> bool:
    return any(restriction in argument.restrictions for argument in arguments)
