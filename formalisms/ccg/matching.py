"""Matching the category that a functor seeks with the one that it is given."""

from formalisms.ccg.categories import ANY_RESTRICTIONS, Argument, Category


class Match:
    """What the variables of two categories have come to stand for."""

    def __init__(self) -> None:
        self._bound: dict[int, Category] = {}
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

    def resolved(self, category: Category) -> Category:
        """The category with its variables filled in, and those that remain numbered from 0."""
        return renumbered(self._filled(category), {}, 0)

    def _results_fit(self, sought: Category, given: Category) -> bool:
        """Like `fits`, where at least one of the two has no arguments."""
        for variable, value in (sought, given), (given, sought):
            if isinstance(variable.target, int) and not variable.arguments:
                return variable == value or self._bind(variable.target, value)
        return not sought.arguments and not given.arguments and targets_fit(sought, given)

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
    """Whether the target of `given` is the primitive that is sought, with all its features."""
    if sought.target != given.target or sought.features == given.features:
        return sought.target == given.target
    return not sought.exact and all(feature in given.features for feature in sought.features)


def renumbered(category: Category, numbers: dict[int, int], first: int) -> Category:
    """The category with its variables numbered from `first`, in order of appearance."""
    if category.is_ground:
        return category
    target = category.target
    if isinstance(target, int):
        target = numbers.setdefault(target, first + len(numbers))
    arguments = tuple(
        Argument(each.slash, renumbered(each.category, numbers, first), each.restrictions)
        for each in category.arguments
    )
    return Category(target, category.features, arguments, category.exact)
