"""Which rules derive something, which the empty string, and which a start category leads to."""

from collections import defaultdict
from collections.abc import Container, Iterable, Iterator, Sequence
from typing import Any, Protocol, TypeVar

from abstractgrammar.protocol import Category, Terminal
from abstractgrammar.semirings.components import reached


class AnyRule(Protocol):
    """A `Rule`, or one that an algorithm has made over for itself."""

    @property
    def category(self) -> Any: ...

    @property
    def children(self) -> Sequence[Any]: ...


R = TypeVar("R", bound=AnyRule)


def by_category(rules: Iterable[R]) -> dict[Any, list[R]]:
    """The rules of each category that has some."""
    groups = defaultdict(list)
    for rule in rules:
        groups[rule.category].append(rule)
    return dict(groups)


def productive_rules(rules: Sequence[R]) -> list[R]:
    """The rules all of whose children derive something."""
    users: defaultdict[Category, list[int]] = defaultdict(list)
    missing = [0] * len(rules)
    for number, rule in enumerate(rules):
        for child in rule.children:
            if not isinstance(child, Terminal):
                users[child].append(number)
                missing[number] += 1
    ready = [number for number, count in enumerate(missing) if not count]
    for number in ready:
        for user in users.pop(rules[number].category, ()):
            missing[user] -= 1
            if not missing[user]:
                ready.append(user)
    return [rule for rule, count in zip(rules, missing, strict=True) if not count]


def reachable_rules(rules: Sequence[R], starts: Iterable[Category]) -> list[R]:
    """The rules that some chain of rules leads to from a start category."""
    defining = by_category(rules)
    found = reached(starts, lambda top: [c for r in defining.get(top, ()) for c in r.children])
    return [rule for rule in rules if rule.category in found]


def trimmed(rules: Sequence[R], starts: Sequence[Category]) -> tuple[list[R], list[Category]]:
    """The rules and the start categories that are part of some sentence, in their order."""
    useful = reachable_rules(productive_rules(rules), starts)
    defined = {rule.category for rule in useful}
    return useful, [start for start in starts if start in defined]


def nullable_rules(rules: Iterable[R]) -> list[R]:
    """The rules that can derive the empty string."""
    wordless = [r for r in rules if not any(isinstance(child, Terminal) for child in r.children)]
    return productive_rules(wordless)


def unary_steps(rules: Iterable[R], nullable: Container[Category]) -> Iterator[tuple[R, int]]:
    """Each rule with the place of a child that can make all of it, while the others are empty."""
    for rule in rules:
        solid = [place for place, child in enumerate(rule.children) if child not in nullable]
        if len(solid) < 2:
            yield from ((rule, place) for place in solid or range(len(rule.children)))
