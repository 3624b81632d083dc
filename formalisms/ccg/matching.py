"""Matching the category that a functor seeks with the one that it is given."""

from formalisms.ccg.categories import ANY_RESTRICTIONS, OPEN, Argument, Category


class Match:
    """What the variables of two categories have come to stand for."""

    def __init__(self) -> None:
        self._bound: dict[int, Category] = {}
        self._values: dict[str, str] = {}  # of the variables of features
        self._restrictions = ANY_RESTRICTIONS

    def fits(self, sought: Category, given: Category) -> bool:
        """Whether `given` has the shape of `sought`, and at least its features throughout."""
        if sought is given:
            return True
        sought, given = self._followed(sought), self._followed(given)
        shared = min(len(sought.arguments), len(given.arguments))
        if not self._results_fit(sought.result(shared), given.result(shared)):
            return False
        return all(
            self._arguments_fit(sought.arguments[i], given.arguments[i]) for i in range(-shared, 0)
        )

    def is_same(self, one: Category, other: Category) -> bool:
        """Whether two categories are equal, once the variables of their features have values."""
        if not (one.is_open or other.is_open):
            return one == other
        return self.fits(one, other) and self.fits(other, one)

    def resolved(self, category: Category) -> Category:
        """The category with its variables filled in, and those that remain numbered from 0."""
        category = renumbered(self._filled(category), {}, 0)
        names: dict[str, str] = {}

        def value_of(variable: str) -> str:
            value = self._value(variable)
            return names.setdefault(value, f"?x{len(names) or ''}") if value[0] == "?" else value

        return category.with_values(value_of)

    def _value(self, value: str) -> str:
        while value in self._values:
            value = self._values[value]
        return value

    def _features_fit(self, sought: Category, given: Category) -> bool:
        """A variable takes the other's value, and stays open if the other lacks the feature."""
        spare = {feature: feature.partition("=") for feature in given.features}
        for feature in sought.features:
            name, _, value = feature.partition("=")
            rivals = [each for each in spare if spare[each][:2] == (name, "=") and value]
            if rival := feature if feature in spare else next(iter(rivals), None):
                one, other = self._value(value), self._value(spare.pop(rival)[2])
                one, other = (other, one) if other.startswith("?") else (one, other)
                if one != other:
                    if not one.startswith("?"):
                        return False
                    self._values[one] = other
            elif OPEN not in feature:
                return False
        return not sought.exact or all(OPEN in feature for feature in spare)

    def _results_fit(self, sought: Category, given: Category) -> bool:
        """Like `fits`, where at least one of the two has no arguments."""
        for variable, value in (sought, given), (given, sought):
            if isinstance(variable.target, int) and not variable.arguments:
                return variable == value or self._bind(variable.target, value)
        if sought.arguments or given.arguments or not targets_fit(sought, given):
            return False
        return not (sought.is_open or given.is_open) or self._features_fit(sought, given)

    def _arguments_fit(self, sought: Argument, given: Argument) -> bool:
        restrictions = {self._restricted(sought), self._restricted(given)}
        if ANY_RESTRICTIONS in restrictions:
            restrictions.remove(ANY_RESTRICTIONS)
            self._restrictions = next(iter(restrictions), ANY_RESTRICTIONS)
        return (
            sought.slash == given.slash
            and len(restrictions) < 2
            and self.fits(sought.category, given.category)
        )

    def _bind(self, variable: int, value: Category) -> bool:
        if not value.is_ground and any(c.target == variable for c in self._filled(value).walk()):
            return False
        self._bound[variable] = value
        return True

    def _restricted(self, argument: Argument) -> str:
        is_open = argument.restrictions == ANY_RESTRICTIONS
        return self._restrictions if is_open else argument.restrictions

    def _followed(self, category: Category) -> Category:
        """The category with a target that is no bound variable."""
        while isinstance(category.target, int) and category.target in self._bound:
            value = self._bound[category.target]
            more = category.arguments
            category = value.seeking(value.arguments + more) if more else value
        return category

    def _filled(self, category: Category) -> Category:
        category = self._followed(category)
        if category.is_ground:
            return category
        return category.seeking(
            tuple(
                Argument(each.slash, self._filled(each.category), self._restricted(each))
                for each in category.arguments
            )
        )


def targets_fit(sought: Category, given: Category) -> bool:
    """Whether the target of `given` is the primitive that is sought, with all its features.

    Features that may be variables are left to a `Match`.
    """
    if sought.target != given.target:
        return False
    if sought.features == given.features or sought.is_open or given.is_open:
        return True
    return not sought.exact and all(feature in given.features for feature in sought.features)


def renumbered(category: Category, numbers: dict[int, int], first: int) -> Category:
    """The category with its variables numbered from `first`, in order of appearance."""
    if category.is_ground:
        return category
    target = category.target
    if isinstance(target, int):
        target = numbers.setdefault(target, first + len(numbers))
    arguments = tuple(a.seeking(renumbered(a.category, numbers, first)) for a in category.arguments)
    return Category(target, category.features, arguments, category.exact)


def set_apart(category: Category) -> Category:
    """The category, with variables of features that no other has."""
    return category.with_values(lambda variable: f"{variable}'")
