"""The types of a grammar, and their greatest lower bounds.

A type is coded as the set of declared types below it, in the bits of an integer. The greatest lower
bound of two types is the intersection of their sets (Aït-Kaci et al., "Efficient implementation of
lattice operations"). If no declared type has that set, a new one is made when it is first needed.
It is named for its parents, as `a & b`, so its name does not depend on what was parsed before.
"""

import sys
from collections.abc import Mapping, Sequence
from graphlib import TopologicalSorter

TOP, STRING = "*top*", "string"
_AND = " & "


def string_type(text: str) -> str:
    """The type of this one string, which lies just below `string`."""
    return f'"{text}"'


def string_of(kind: str) -> str | None:
    """The text, if this is the type of one string."""
    return kind[1:-1] if kind[0] == '"' else None


class Hierarchy:
    """Made from each type's parents. It raises `graphlib.CycleError` if a type is below itself."""

    def __init__(self, parents: Mapping[str, Sequence[str]]) -> None:
        self._parents = {TOP: (), **parents}
        self._order = list(TopologicalSorter(self._parents).static_order())
        self._codes = {name: 1 << number for number, name in enumerate(self._order)}
        for name in reversed(self._order):
            for parent in self._parents[name]:
                self._codes[parent] |= self._codes[name]
        self._named = {code: name for name, code in self._codes.items()}

    def parents(self, kind: str) -> Sequence[str]:
        """The declared types just above."""
        if string_of(kind) is not None:
            return [STRING if STRING in self._parents else TOP]
        return self._parents[kind] if kind in self._parents else kind.split(_AND)

    def is_leaf(self, kind: str) -> bool:
        """Whether it has no subtypes."""
        return string_of(kind) is not None or self._code(kind).bit_count() == 1

    def subsumes(self, general: str, specific: str) -> bool:
        """Whether the second is the first, or lies below it."""
        if general == specific or string_of(general) is not None or general not in self._codes:
            return general == specific
        return not self._code(specific) & ~self._codes[general]

    def meet(self, one: str, other: str) -> str | None:
        """The greatest lower bound; None if the types have no common subtype."""
        if one == other:
            return one
        for text, kind in (one, other), (other, one):
            if string_of(text) is not None:
                return text if self.subsumes(kind, text) else None
        if not (code := self._code(one) & self._code(other)):
            return None
        if code not in self._named:
            above = [name for name in self._order if not code & ~self._codes[name]]
            higher = {parent for name in above for parent in self._parents[name]}
            name = sys.intern(_AND.join(sorted(set(above) - higher)))
            self._codes[name], self._named[code] = code, name
        return self._named[code]

    def _code(self, kind: str) -> int:
        if (code := self._codes.get(kind)) is None:  # a string, or a bound from another process
            code = -1
            for parent in self.parents(kind):
                code &= self._codes[parent]
        return code
