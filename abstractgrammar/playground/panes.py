"""The page's panes. Each has a button, and a function that answers while it is open.

To add one, write a function from a `Question` to `{"blocks": [...]}` and list it here. The page
makes its button, its editor and its number from this list, and links and drafts keep their values.
"""

from collections.abc import Callable
from typing import NamedTuple

from abstractgrammar.playground import checks, deductions, exercises, languages, parses
from abstractgrammar.playground.questions import Question, Record


class Text(NamedTuple):
    """An editor that stands under the grammar's while a pane is open. It is empty at first."""

    field: str
    label: str
    placeholder: str = ""


class Number(NamedTuple):
    """A whole number that is asked for above a pane, between two pieces of text."""

    field: str
    before: str
    after: str
    first: int
    most: int


class Pane(NamedTuple):
    """A pane is asked again when the grammar changes, or its own controls, or what it `needs`."""

    name: str
    title: str
    answer: Callable[[Question], Record]
    needs: tuple[str, ...] = ()
    editor: Text | None = None
    number: Number | None = None

    @property
    def fields(self) -> list[str]:
        """All that it is sent, besides the grammar."""
        return [*self.needs, *(each.field for each in (self.editor, self.number) if each)]


_SYSTEM = Text("system", "Deduction system", "Choose a system, or type one.")

PANES = (
    Pane("parse", "Tree", parses.parse, ("sentence", "view", "rank")),
    Pane(
        "trace",
        "Step by step",
        deductions.steps,
        ("sentence", "normalForm", "order", "strategy"),
        _SYSTEM,
    ),
    Pane(
        "practice",
        "Fill in the chart",
        deductions.practice,
        ("sentence", "normalForm", "entries"),
        _SYSTEM,
    ),
    Pane(
        "generate",
        "Generate",
        languages.shortest,
        number=Number("amount", "The shortest", "sentences", 30, languages.MOST_SENTENCES),
    ),
    Pane("surprisal", "Surprisal", languages.surprisals, ("sentence",)),
    Pane(
        "comparison",
        "Compare",
        languages.comparison,
        ("sentence", "secondNotation"),
        Text("second", "Second grammar"),
        Number("maxLength", "Compare all sentences of up to", "words", 8, 99),
    ),
    Pane(
        "ambiguity",
        "Ambiguity",
        checks.ambiguous_sentence,
        number=Number("ambiguityLength", "Search all sentences of up to", "words", 12, 99),
    ),
    Pane(
        "tests",
        "Test suite",
        checks.suite,
        editor=Text("suite", "Test suite", "she slept\n*slept she"),
    ),
    Pane(
        "exercise",
        "Exercise",
        exercises.exercise,
        ("exercise", "suite", "normalForm", *exercises.FORM),
        _SYSTEM,
    ),
)
