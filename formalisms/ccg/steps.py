"""A CCG in which each step has a weight, as training and renormalising give it.

A step is one use of a combinatory rule: its name, its result and its children. A file lists every
step that is allowed, one to a line:

    %step < S = NP + S\\NP [0.75]

Categories are compared as text. Under the normal form, a mark such as `@1` says which kind of rule
made a category, since that decides what it may do next.
"""

from collections.abc import Hashable, Iterable, Mapping
from typing import Any

import attrs
from typing_extensions import override

import abstractgrammar as ag
from formalisms.ccg.combinators import Sign
from formalisms.ccg.grammar import CCG, State

VERSION = 2  # of the notation, in which `%step` came
Step = tuple[str, ...]  # the rule's name, the result, and the children
START = "start"  # in place of a rule's name, for the choice of a start category


@attrs.frozen
class _Top:
    """The helper above several start categories, whose rules have their weights."""

    def __str__(self) -> str:
        return "START"


def spell(sign: Sign) -> str:
    """A category with the mark of its origin."""
    if sign.origin is None:
        return str(sign)
    return f"{sign}@{sign.origin.degree}{'' if sign.origin.could_cross else '.'}"


class SteppedCCG(ag.DerivedGrammar):
    """The lexicon of `source`, and only the steps that have a weight."""

    def __init__(self, source: CCG, steps: Mapping[Step, float]) -> None:
        self.steps = steps
        self._has_top = any(step[0] == START for step in steps)
        super().__init__(source)

    @override
    def startcategories(self) -> Iterable[Hashable]:
        return [_Top()] if self._has_top else super().startcategories()

    @override
    def tran_possible(self, state: State, symbol: Hashable) -> bool:
        return not isinstance(symbol, _Top) and super().tran_possible(state, symbol)

    @override
    def comp(self, state: State) -> Iterable[ag.Completion]:
        if not state or isinstance(state[0], ag.Terminal):
            return super().comp(state)
        children, found = tuple(map(spell, state)), []
        for made in self.source.comp(state):
            weight = self.steps.get((made.rule, spell(made.category), *children))
            found += [] if weight is None else [attrs.evolve(made, weight=weight)]
        if (weight := self.steps.get((START, *children))) is not None:
            found.append(ag.Completion(_Top(), weight=weight))
        return found

    @override
    def source_category(self, category: Hashable) -> Hashable:
        return None if isinstance(category, _Top) else category

    @override
    def replacements(self) -> dict[str, Any]:
        withheld = ["why_endless", *["is_start_category"] * self._has_top]  # its steps are finite
        return super().replacements() | dict.fromkeys(withheld)

    def __repr__(self) -> str:
        return f"{repr(self.source).removesuffix('>')}, {len(self.steps):,} weighted steps>"
