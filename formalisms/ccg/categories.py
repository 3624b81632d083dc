"""Categories, each a target and the arguments that it still seeks."""

from collections.abc import Callable, Iterator

import attrs

FORWARD, BACKWARD = "/", "\\"
# Restrictions on a slash, as NLTK writes them.
NO_CROSSING, NO_COMPOSITION, ANY_RESTRICTIONS = ".", ",", "_"
OPEN = "=?"  # between the name of a feature and that of its variable


@attrs.frozen(cache_hash=True)
class Argument:
    """A slash, with its restrictions, and the category that it seeks."""

    slash: str
    category: "Category"
    restrictions: str = ""

    def seeking(self, category: "Category") -> "Argument":
        """The same slash with another category."""
        return Argument(self.slash, category, self.restrictions)

    def __str__(self) -> str:
        sought = f"({self.category})" if self.category.arguments else str(self.category)
        return self.slash + self.restrictions + sought


@attrs.frozen(cache_hash=True, repr=False)
class Category:
    r"""`(S\NP)/PP` has the target S and the arguments `\NP` and `/PP`; the last is sought first.

    The arguments are flat because composition can add to them with every word.

    Attributes:
        target: The name of a primitive category, or the number of a variable.
        features: Those of the target, sorted.
        exact: Whether the target, when it is sought, refuses further features.
        slashes: How many slashes the category is written with.
        is_ground: Whether it has no variable, of category or of restrictions.
        is_open: Whether a feature in it has a variable as its value, as `num=?x` has.
    """

    target: str | int
    features: tuple[str, ...] = ()
    arguments: tuple[Argument, ...] = ()
    exact: bool = False
    slashes: int = attrs.field(init=False, eq=False)
    is_ground: bool = attrs.field(init=False, eq=False)
    is_open: bool = attrs.field(init=False, eq=False)

    @slashes.default
    def _count_slashes(self) -> int:
        return sum(1 + argument.category.slashes for argument in self.arguments)

    @is_ground.default
    def _find_variables(self) -> bool:
        return isinstance(self.target, str) and all(
            argument.category.is_ground and argument.restrictions != ANY_RESTRICTIONS
            for argument in self.arguments
        )

    @is_open.default
    def _find_open_features(self) -> bool:
        return any(OPEN in feature for feature in self.features) or any(
            argument.category.is_open for argument in self.arguments
        )

    def with_values(self, value_of: Callable[[str], str]) -> "Category":
        """The category with another value, or another variable, for each variable of a feature."""
        if not self.is_open:
            return self
        parts = (feature.partition(OPEN) for feature in self.features)
        features = {
            f"{name}={value_of('?' + rest)}" if sign else name for name, sign, rest in parts
        }
        arguments = tuple(a.seeking(a.category.with_values(value_of)) for a in self.arguments)
        return Category(self.target, tuple(sorted(features)), arguments, self.exact)

    def seeking(self, arguments: tuple[Argument, ...]) -> "Category":
        """The same target with other arguments."""
        return Category(self.target, self.features, arguments, self.exact)

    def result(self, count: int = 1) -> "Category":
        """What is left when the last `count` arguments have been found."""
        return self.seeking(self.arguments[:-count]) if count else self

    def walk(self) -> Iterator["Category"]:
        """This category and its arguments at any depth."""
        stack = [self]
        while stack:
            yield (category := stack.pop())
            stack += [argument.category for argument in reversed(category.arguments)]

    def __str__(self) -> str:
        name = self.target if isinstance(self.target, str) else f"var{self.target or ''}"
        features = f"[{','.join(self.features)}]" if self.features else ""
        opening = "(" * (len(self.arguments) - 1)
        return opening + name + features + ")".join(map(str, self.arguments))

    def __repr__(self) -> str:
        return f"<Category {self}>"


def opposite(slash: str) -> str:
    """The slash that leans the other way."""
    return BACKWARD if slash == FORWARD else FORWARD
