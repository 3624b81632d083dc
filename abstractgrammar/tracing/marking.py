"""Marks a chart that a student has filled in, against the chart of a finished deduction.

An entry is an item as a trace prints it, or without the positions that its cell gives. Entries
are compared token by token, first as typed and then without quotes and parentheses.
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from typing import NamedTuple

from abstractgrammar.errors import Error
from abstractgrammar.support.wording import listed
from abstractgrammar.systems.claims import cell_of
from abstractgrammar.tracing.cells import end_of, is_one_span
from abstractgrammar.tracing.steps import Step, TraceItem, grammar_rule_name
from abstractgrammar.tracing.trace import Trace, run_of

Cell = tuple[int, ...]  # in a triangle, the start and the width; otherwise the end
_Key = tuple[str, ...]

_MOST_PROOFS = 10  # of which the student may follow any, if the items are stacks
_ASCII = str.maketrans({"→": "->", "•": ".", "·": ".", "′": "'", "‘": "'", "’": "'", '"': "'"})
_TOKEN = re.compile(r"'[^\s']+'(?!\w)|\w+'*|[^\s,]")
_OPTIONAL = {"(", ")", "ε"}


class Entry(NamedTuple):
    """What a student typed, and the item that it is. If there is none, `advice` may say why."""

    text: str
    item: TraceItem | None
    advice: str = ""


class Missing(NamedTuple):
    """An item that was not entered. It `is_ready` if its premises were."""

    item: TraceItem
    hint: str
    is_ready: bool


class MarkedCell(NamedTuple):
    """The entries of one cell, and what it lacks."""

    entries: list[Entry]
    missing: list[Missing]


class AnswerKey:
    """The finished chart of a trace. Of the engine's own items, only constituents are asked for.

    Attributes:
        cells: The items of each cell, in the order in which they were derived.
    """

    def __init__(self, trace: Trace) -> None:
        self._trace, self.layout = trace, run_of(trace).setting.layout
        self._steps: defaultdict[TraceItem, list[Step]] = defaultdict(list)
        for step in trace:
            if trace.system is not None or step.conclusion.kind == "constituent":
                self._steps[step.conclusion].append(step)
        self.cells: dict[Cell, list[TraceItem]] = {cell: [] for cell in self._empty_cells()}
        for item in self._steps:
            cell = cell_of(item.ranges) if self.layout == "triangle" else (end_of(item),)
            self.cells.setdefault(cell, []).append(item)

    def mark(self, typed: Mapping[Cell, str]) -> dict[Cell, MarkedCell]:
        """Every cell, marked."""
        entries = {cell: list(self._entries(cell, typed.get(cell, ""))) for cell in self.cells}
        found = {each.item for cell in entries.values() for each in cell if each.item}
        lacking = self._required(found) - found
        marked = {}
        for cell, items in self.cells.items():
            missing = [self._missing(item, found) for item in items if item in lacking]
            marked[cell] = MarkedCell(entries[cell], sorted(missing, key=lambda m: not m.is_ready))
        return marked

    def _empty_cells(self) -> list[Cell]:
        size = len(self._trace.words)
        if self.layout != "triangle":
            return [(end,) for end in range(size + 1)]
        return [(start, width) for width in range(1, size + 1) for start in range(size - width + 1)]

    def _required(self, found: set[TraceItem]) -> set[TraceItem]:
        """All items. But most stacks are dead ends, so of those, the nearest proof is enough."""
        proofs: list[set[TraceItem]] = []
        with suppress(Error):  # there are no more proofs, or they have no order
            while self.layout == "stack" and len(proofs) < _MOST_PROOFS:
                proofs.append({step.conclusion for step in self._trace.proof(len(proofs) + 1)})
        return max(proofs, key=lambda proof: len(proof & found), default=set(self._steps))

    def _entries(self, cell: Cell, text: str) -> Iterator[Entry]:
        spellings = [(item, each) for item in self.cells[cell] for each in self._spellings(item)]
        exact = {_key(each): item for item, each in spellings}
        loose: defaultdict[_Key, set[TraceItem]] = defaultdict(set)
        for item, each in spellings:
            loose[_loose_key(each)].add(item)
        labels = {_loose_key(item.label) for item in self.cells[cell]}

        def entry(part: str) -> Entry:
            alike = loose.get(_loose_key(part), set())
            if item := exact.get(_key(part)) or (next(iter(alike)) if len(alike) == 1 else None):
                return Entry(part, item)
            if alike:
                return Entry(part, None, "this could be several items; put its words in quotes")
            return Entry(part, None, "add its positions" if _loose_key(part) in labels else "")

        for line in _parts(text, "\n"):
            for part in [line] if entry(line).item else _parts(line, ";"):
                is_list = not entry(part).item and self._may_be_list(part)
                yield from map(entry, _parts(part, r"[\s,]") if is_list else [part])

    def _may_be_list(self, text: str) -> bool:
        """Whether spaces and commas separate entries here, since no item needs them."""
        return (
            self.layout == "triangle"
            and not text.startswith("[")
            and all(is_one_span(i) and not re.search(r"[\s,]", i.label) for i in self._steps)
        )

    def _spellings(self, item: TraceItem) -> Iterator[str]:
        yield str(item)
        if self.layout == "stack":
            yield from (item.label, item.label.strip("• "))
        elif is_one_span(item):
            if self.layout == "triangle" or item.kind == "prediction":
                yield item.label
            if self.layout == "columns":
                yield f"{item.label}, {cell_of(item.ranges)[0]}"

    def _missing(self, item: TraceItem, found: set[TraceItem]) -> Missing:
        def unknown(step: Step) -> int:
            return sum(each in self._steps and each not in found for each in _needs(step))

        step = min(self._steps[item], key=unknown)
        return Missing(item, self._hint(step), not unknown(step))

    def _hint(self, step: Step) -> str:
        rule = f"the rule {step.rule}"
        if self._trace.system is None:
            name = grammar_rule_name(step)
            rule = f"the rule {name}" if name and "→" not in name else "a rule of the grammar"
        if needs := _needs(step):
            return f"Apply {rule} to {listed([*map(str, needs)], 'and')}."
        start, width = cell_of(step.conclusion.ranges)
        words = " ".join(map(str, self._trace.words[start : start + width]))
        return f"Apply {rule}, which needs no item" + f", to “{words}”" * bool(words) + "."


def _needs(step: Step) -> list[TraceItem]:
    return [*step.premises, *filter(None, [step.expected_by])]


def _parts(text: str, separator: str) -> Iterable[str]:
    return dict.fromkeys(filter(None, map(str.strip, re.split(separator, text))))


def _key(text: str) -> _Key:
    if text.startswith("[") and text.endswith("]"):
        text = text[1:-1]
    return tuple(_TOKEN.findall(text.translate(_ASCII)))


def _loose_key(text: str) -> _Key:
    bare = (_key(token[1:-1]) if token[0] == token[-1] == "'" else [token] for token in _key(text))
    return tuple(token for tokens in bare for token in tokens if token not in _OPTIONAL)
