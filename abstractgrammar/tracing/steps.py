"""What a trace is made of: items and steps."""

from collections.abc import Hashable
from functools import cached_property
from typing import Any, Literal

import attrs

from abstractgrammar.algebra.ranges import Ranges
from abstractgrammar.engine.chart import Item
from abstractgrammar.protocol import Completion

ItemKind = Literal["word", "constituent", "edge", "prediction", "stack"]


@attrs.frozen(repr=False)
class TraceItem:
    """A claim about the sentence. `str` gives it as `[NP, 0, 2]`.

    Attributes:
        kind: "word", "constituent", "edge" or "prediction"; in some systems, "stack".
        label: The word, category or dotted rule, in the formalism's notation.
        ranges: `(start, end)` for each component, or None if it is empty. A prediction has
            `(start, start)`, or None where the start is open.
        symbol: The `Terminal` or category, or an edge's state.
        is_goal: Whether this is a start category that spans the sentence.
    """

    kind: ItemKind
    label: str
    ranges: Ranges
    symbol: Hashable
    is_goal: bool
    _key: Item = attrs.field(alias="key")
    _written: str | None = attrs.field(default=None, alias="written")  # by a deduction system

    def _places(self) -> list[str]:
        """What follows the label when the item is written out."""
        if self.kind == "prediction":
            starts = ["?" if span is None else str(span[0]) for span in self.ranges]
            return [f"at {', '.join(starts)}"] if starts else []  # or two would read as a range
        form = "{}, {}" if len(self.ranges) == 1 else "({}, {})"
        return ["ε" if span is None else form.format(*span) for span in self.ranges]

    def to_dict(self) -> dict[str, Any]:
        """The item as plain data."""
        ranges = [span and list(span) for span in self.ranges]
        return {"text": str(self), "kind": self.kind, "label": self.label, "ranges": ranges}

    @cached_property
    def _text(self) -> str:
        return self._written or f"[{', '.join([self.label, *self._places()])}]"

    def __str__(self) -> str:
        return self._text

    __repr__ = __str__


def key_of(item: TraceItem) -> Item:
    """The engine's item behind one of a trace."""
    return item._key


@attrs.frozen(kw_only=True, repr=False)
class Step:
    """One inference, and what it did to the agenda and the chart.

    Attributes:
        number: Its place in the whole deduction, from 1.
        rule: The name of the rule of inference.
        completion: The grammar's rule, if this step carries its weight.
        expected_by: The item that let this step be made: a prediction, or a side condition.
        is_new: Whether the conclusion is new, and so goes on the agenda.
        charted: The items that then go from the agenda to the chart, before the next step.
        agenda_size: The items on the agenda after that.
        chart_size: The items in the chart after that.
    """

    number: int
    rule: str
    premises: tuple[TraceItem, ...]
    conclusion: TraceItem
    completion: Completion | None
    expected_by: TraceItem | None
    is_new: bool
    charted: tuple[TraceItem, ...]
    agenda_size: int
    chart_size: int
    _rule_text: str = attrs.field(default="", alias="rule_text")  # such as S → NP VP

    def to_dict(self) -> dict[str, Any]:
        """The step as plain data: one line of `trace --format json`."""
        return {
            "step": self.number,
            "rule": self.rule,
            "premises": [premise.to_dict() for premise in self.premises],
            "conclusion": self.conclusion.to_dict(),
            "grammar_rule": grammar_rule_name(self) or None,
            "weight": float(self.completion.weight) if self.completion else None,
            "expected_by": self.expected_by.to_dict() if self.expected_by else None,
            "new": self.is_new,
            "goal": self.conclusion.is_goal,
            "charted": [item.to_dict() for item in self.charted],
            "agenda_size": self.agenda_size,
            "chart_size": self.chart_size,
        }

    def __str__(self) -> str:
        return f"{self.rule}: {sequent(self)}"

    def __repr__(self) -> str:
        return f"<Step {self.number}, {self}>"


def sequent(step: Step) -> str:
    """Premises and conclusion on one line."""
    return " ".join(map(str, [*step.premises, "⊢", step.conclusion]))


def grammar_rule_name(step: Step) -> str:
    """The name of the grammar's rule, such as merge1. If it has none, a system writes it out."""
    label = step.completion.rule if step.completion else None
    return label if isinstance(label, str) else step._rule_text


def side_condition(step: Step) -> str:
    """The name and weight of the grammar's rule, as far as they say anything."""
    weight = float(step.completion.weight) if step.completion else 1
    name = grammar_rule_name(step)
    parts = ["" if name == step.rule else name, "" if weight == 1 else f"weight {weight:g}"]
    return ", ".join(filter(None, parts))
