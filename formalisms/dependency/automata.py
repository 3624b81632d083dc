"""Head automata, after Alshawi.

A head has an automaton for each side. It takes the dependents there one by one, from the head
outwards, until it stops.
"""

import re

import attrs

import abstractgrammar as ag
from formalisms.common.spelling import quote

LEFT, RIGHT = SIDES = "left", "right"
START = "start"
KEYWORDS = ("root", "stop", "as", "then", *SIDES)
_PLAIN = re.compile(r"\w+(?:[-:.$+]\w+)*\$?")


def spell(name: str) -> str:
    """A tag, state or label as the notation has it."""
    return name if _PLAIN.fullmatch(name) and name not in KEYWORDS else quote(name)


@attrs.frozen
class Move:
    """One step of the automaton on one side of a head. With no dependent and no target, it stops.

    Attributes:
        head: The tag whose automaton this is.
        side: "left" or "right".
        dependent: The tag of the word that the head takes, or None to take none.
        weight: A plain non-negative number.
        label: The label of the arc to the dependent.
        state: Where the move begins. Each automaton begins in "start".
        target: Where it leads. By default, a move that takes a dependent stays in its state.
    """

    head: str
    side: str
    dependent: str | None = None
    weight: float = 1.0
    label: str = attrs.field(default="", kw_only=True)
    state: str = attrs.field(default=START, kw_only=True)
    target: str | None = attrs.field(default=None, kw_only=True)

    def __attrs_post_init__(self) -> None:
        if self.side not in SIDES:
            raise ag.GrammarError(f"side is 'left' or 'right'; got {self.side!r}")
        if self.target is None and self.dependent is not None:
            object.__setattr__(self, "target", self.state)
        for field in "head", "dependent", "label", "state", "target":
            value = getattr(self, field)
            if not isinstance(value, str) and (value is not None or field in ("head", "state")):
                raise ag.GrammarError(f"{field} is a str; got {value!r}")
        if self.label and self.dependent is None:
            raise ag.GrammarError(f"the label {self.label!r} needs a dependent")

    def source(self) -> str:
        """The state that it leaves, as in `VERB left`."""
        state = "" if self.state == START else f" {spell(self.state)}"
        return f"{spell(self.head)} {self.side}{state}"

    def action(self) -> str:
        """What it does, as in `NOUN as nsubj then full`."""
        if self.target is None:
            return "stop"
        if self.dependent is None:
            return f"then {spell(self.target)}"
        label = f" as {spell(self.label)}" if self.label else ""
        target = "" if self.target == self.state else f" then {spell(self.target)}"
        return f"{spell(self.dependent)}{label}{target}"
