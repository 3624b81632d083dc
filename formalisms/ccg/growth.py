"""Keeps the categories finite where composition piles up arguments that lead to no sentence.

A category with more arguments than any secondary can have is only ever a primary. It is part of
a sentence only if its target is wanted, and each of its surplus arguments can be got rid of.
"""

from collections.abc import Collection, Iterable

from formalisms.ccg.categories import Category


class DeadEnds:
    """Tells of some categories that no sentence has them. For a lexicon without variables."""

    def __init__(
        self, lexical: Collection[Category], starts: Collection[Category], degree: int
    ) -> None:
        sought = {part for category in lexical for part in list(category.walk())[1:]}
        self._longest = max(len(each.arguments) for each in [*sought, *starts]) + degree
        self._by_target: dict[str | int, list[Category]] = {}
        for category in lexical:
            self._by_target.setdefault(category.target, []).append(category)
        self._removable: set[Category] = set()
        while found := [each for each in sought - self._removable if self._has_source(each)]:
            self._removable.update(found)
        self._wanted = self._targets_below(start.target for start in starts)

    def __contains__(self, category: Category) -> bool:
        return len(category.arguments) > self._longest and not (
            category.target in self._wanted and self._can_shrink(category, self._longest)
        )

    def _can_shrink(self, category: Category, arity: int) -> bool:
        return all(each.category in self._removable for each in category.arguments[arity:])

    def _has_source(self, sought: Category) -> bool:
        """Whether a lexical category might come down to the size of `sought`, and supply it."""
        return any(
            set(sought.features) <= set(source.features)
            and self._can_shrink(source, len(sought.arguments))
            for source in self._by_target.get(sought.target, ())
        )

    def _targets_below(self, starts: Iterable[str | int]) -> set[str | int]:
        wanted = set(starts)
        queue = list(wanted)
        for target in queue:
            sources = self._by_target.get(target, ())
            new = {part.target for source in sources for part in source.walk()} - wanted
            wanted |= new
            queue += new
        return wanted
