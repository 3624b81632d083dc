"""Matching a rule with its children, one at a time.

What is remembered between two children is the value of each variable that is still needed.
"""

from collections.abc import Collection, Sequence
from functools import cached_property

from formalisms.features.meanings import without
from formalisms.features.printing import name_of
from formalisms.features.productions import Production
from formalisms.features.signatures import Signature, Signatures
from formalisms.features.structures import (
    Bindings,
    Frozen,
    Structure,
    Variable,
    freeze,
    resolved,
    variables,
)
from formalisms.features.twins import needed_meanings, twin_groups


class Matcher:
    """A rule as the parser uses it, without some features of its head and of its children.

    Attributes:
        has_twin: Whether another rule might give the same local tree.
    """

    def __init__(
        self,
        production: Production,
        unbuilt: Collection[str],
        unread: Collection[str],
        signatures: Signatures,
    ) -> None:
        self.production, self._signer, self.has_twin = production, signatures, False
        self.head = without(unbuilt, production.head)
        self.children = tuple(
            without(unread, each) if isinstance(each, Structure) else each
            for each in production.children
        )
        self.keys = tuple(name_of(c) if isinstance(c, Structure) else c for c in self.children)
        self.signatures: list[Signature | None] = [None] * len(self.children)

    def sign(self, place: int) -> Signature:
        """Work out the signature of a child that is a category, and keep it in `signatures`."""
        child = self.children[place]
        assert isinstance(child, Structure)
        signature = self.signatures[place] = self._signer.of(child)
        return signature

    @cached_property
    def remembered(self) -> list[list[Variable]]:
        """For each number of children read, their variables that are still needed."""
        used = [dict.fromkeys(variables(part)) for part in (*self.children, self.head)]
        last = {variable: place for place, each in enumerate(used) for variable in each}
        remembered: list[list[Variable]] = [[]]
        for place, each in enumerate(used[:-1]):
            met = dict.fromkeys([*remembered[-1], *each])
            remembered.append([v for v in met if self.has_twin or last[v] > place])
        return remembered

    def local_tree(self, bindings: Bindings) -> tuple[Frozen, ...]:
        """The rule with its variables filled in. NLTK counts two rules once if these are equal.

        A variable that is still open goes by its name, and a child's meaning by its place.
        """
        own = variables(*self.children, self.head)
        names = {resolved(variable, bindings): variable.name for variable in reversed(own)}
        meant = [each for each in variables(*self.production.children) if each not in own]
        names |= {variable: f"?{place}" for place, variable in enumerate(meant)}
        parts = self.production.head, *self.production.children
        return tuple(freeze([part], bindings, names) for part in parts)


def matchers(
    productions: Sequence[Production], kept_out: Collection[str], signatures: Signatures
) -> list[Matcher]:
    """The rules without the features that are `kept_out`, unless twins need those."""
    groups = twin_groups(productions)
    reading, passing = needed_meanings(productions, groups, kept_out)
    rules = [
        Matcher(
            each, () if n in passing else kept_out, () if n in reading else kept_out, signatures
        )
        for n, each in enumerate(productions)
    ]
    for group in groups:
        for number in group:
            rules[number].has_twin = True
    return rules
