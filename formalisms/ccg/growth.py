"""Composition of degree 2 or more, and variables, can build infinitely many categories."""

import heapq
from collections.abc import Collection, Hashable, Iterable

import abstractgrammar as ag
from formalisms.ccg.categories import Argument, Category
from formalisms.ccg.combinators import Sign, outline
from formalisms.common.starts import reachable

_MOST_TRIALS = 200_000


def outgrows(grammar: ag.AbstractGrammar, lexical: Iterable[Sign], slashes: int) -> bool:
    """Whether a short search, largest category first, builds one with more than `slashes`."""
    known = dict.fromkeys(lexical)
    signs = list(known)
    untried = sorted((-sign.category.slashes, number) for number, sign in enumerate(signs))
    trials = 0
    while untried and trials < _MOST_TRIALS:
        sign = signs[heapq.heappop(untried)[1]]
        pairs = [pair for other in signs for pair in ((sign, other), (other, sign))]
        trials += len(pairs)
        for made in (each.category for state in [(sign,), *pairs] for each in grammar.comp(state)):
            assert isinstance(made, Sign)
            if made.category.slashes > slashes:
                return True
            if made not in known:
                heapq.heappush(untried, (-made.category.slashes, len(signs)))
                known[made] = None
                signs.append(made)
    return False


class DeadEnds:
    """Holds categories that are in no sentence, for a lexicon without variables.

    A category with more arguments than any secondary can have is only ever a primary. It is of
    use only if its target is wanted, and each of its surplus arguments can be got rid of.
    """

    def __init__(
        self, lexical: Collection[Category], starts: Collection[Category], degree: int
    ) -> None:
        sought = {part for category in lexical for part in list(category.walk())[1:]}
        self._longest = max(len(each.arguments) for each in [*sought, *starts]) + degree
        self._by_target: dict[str | int, list[Category]] = {}
        for category in lexical:
            self._by_target.setdefault(category.target, []).append(category)
        # Every argument of a constituent comes from some lexical category.
        on_offer = {_shape(each) for category in lexical for each in category.arguments}
        sought = {each for each in sought if on_offer.issuperset(map(_shape, each.arguments))}
        self._removable: set[Category] = set()
        while found := [each for each in sought - self._removable if self._has_source(each)]:
            self._removable.update(found)
        uses = ((each.target, [part.target for part in each.walk()]) for each in lexical)
        self._wanted = reachable((start.target for start in starts), uses)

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


def _shape(argument: Argument) -> Hashable:
    return argument.slash, argument.restrictions, outline(argument.category)
