"""The instances of the combinatory rules, or a prompt refusal where they have no end."""

from collections.abc import Hashable, Iterable
from typing import Any

import attrs

import abstractgrammar as ag

# Listing is given up at a category with this many times the slashes of the largest lexical one,
# or when this many categories have outgrown that one.
_MOST_GROWTH, _MOST_GROWN = 8, 2_000
_NO_LIMITS = ag.Limits(categories=10**9, nesting=10**9)


def instances(grammar: Any, largest: int | None) -> list[ag.Rule]:
    """The lexicon, and the instances that are part of some sentence.

    Args:
        grammar: A `CCG`.
        largest: The slashes in its largest lexical category; None if it is known to be finite.
    """
    watched: Any = _Watched(grammar, largest)
    try:
        every = ag.list_rules(watched, trim=False, limits=_NO_LIMITS)
    except ag.PluginError as error:
        if isinstance(error.__cause__, ag.LimitError):
            raise error.__cause__ from None
        raise
    useful = {rule.category for rule in ag.list_rules(every).rules}
    return [
        attrs.evolve(rule, label=made.rule)
        for rule in every.rules
        if isinstance(made := rule.label, ag.Completion)
        and (rule.category in useful or isinstance(rule.children[0], ag.Terminal))
    ]


class _Watched:
    """The grammar without its `written_rules`, and with an eye on the categories discovered."""

    def __init__(self, grammar: Any, largest: int | None) -> None:
        self._grammar, self._largest = grammar, largest
        self._grown: set[Hashable] = set()

    def comp(self, state: Hashable) -> Iterable[ag.Completion]:
        completions = self._grammar.comp(state)
        for sign in (completion.category for completion in completions):
            if self._largest is None or sign.category.slashes <= self._largest:
                continue
            self._grown.add(sign)
            if sign.category.slashes > _MOST_GROWTH * self._largest or (
                len(self._grown) > _MOST_GROWN
            ):
                raise ag.LimitError(
                    "the categories keep growing, so the rules cannot be listed; bound them with "
                    f"a line such as '%max-slashes {2 * self._largest + 1}'"
                )
        return list(completions)

    def __getattr__(self, name: str) -> Any:
        if name == "written_rules":
            raise AttributeError(name)
        return getattr(self._grammar, name)
