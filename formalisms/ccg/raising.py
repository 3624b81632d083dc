"""The categories that type raising may make, which follow from those that words have."""

from collections.abc import Hashable, Iterable, Sequence

from formalisms.ccg.categories import Argument, Category, opposite
from formalisms.ccg.combinators import outline, raised_from, with_exact


def usual_raisings(lexical: Iterable[Category]) -> list[Category]:
    """What type raising makes by default: the subjects and first objects that functors seek."""
    functors = [c.result(len(c.arguments) - 1) for c in lexical if len(c.arguments) > 1]
    raised = [
        functor.seeking((Argument(opposite(slot.slash), functor, slot.restrictions),))
        for functor in functors
        if functor.is_ground and not (slot := functor.arguments[0]).category.arguments
    ]
    return list(dict.fromkeys(raised))


def by_outline(raised: Iterable[Category]) -> dict[Hashable, list[Category]]:
    """The raised categories, by the outline of what is raised."""
    found: dict[Hashable, list[Category]] = {}
    for each in raised:
        found.setdefault(outline(raised_from(each)), []).append(each)
    return found


def raised_categories(lexical: list[Category], given: Sequence[Category]) -> list[Category]:
    """The raised categories. They take just the functor that they were raised for, or else a
    plural subject, raised over a verb that asks for no number, could go with a singular one."""
    given = given or usual_raisings(lexical)
    with_features = frozenset(p.target for c in lexical for p in c.walk() if p.features)
    raised = []
    for category in dict.fromkeys(given):
        *inner, slot = category.arguments
        exact = slot.seeking(with_exact(slot.category, with_features))
        raised.append(category.seeking((*inner, exact)))
    return raised
