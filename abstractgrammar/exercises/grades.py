"""What is said of one submission."""

from collections.abc import Callable, Iterable
from typing import Any, Literal

import attrs

from abstractgrammar.forest.tree import Tree, shorten
from abstractgrammar.inputs.words import Word

Verdict = Literal["proved", "checked", "partly checked", "wrong", "unreadable", "unfinished"]


@attrs.frozen(repr=False)
class Grade:
    """The result for one submission. `str` gives its feedback.

    Attributes:
        verdict: It passed if this is "proved" (for every length), "checked" (as far as the
            exercise asks) or "partly checked" (only up to `checked_length`). It failed if this
            is "wrong", "unreadable" or "unfinished" (it reached a limit).
        submission: Its path, as it was given.
        counterexample: A sentence on which it is wrong, or None.
        checked_length: If it passed without a proof, the length up to which it is right.
        trees: The student's own trees, of which the feedback speaks.
    """

    verdict: Verdict
    _message: str = attrs.field(alias="message")
    submission: str = attrs.field(default="", kw_only=True)
    counterexample: tuple[Word, ...] | None = attrs.field(default=None, kw_only=True)
    checked_length: int | None = attrs.field(default=None, kw_only=True)
    trees: tuple[Tree, ...] = attrs.field(default=(), kw_only=True)

    @property
    def passed(self) -> bool:
        """Whether no fault was found."""
        return self.verdict in ("proved", "checked", "partly checked")

    @property
    def feedback(self) -> str:
        """What to tell the student, with trees in brackets. It shows nothing of the reference."""
        return feedback_text(self, Tree.bracket)

    def to_dict(self) -> dict[str, Any]:
        """As plain data."""
        words = self.counterexample
        return {
            "submission": self.submission,
            "passed": self.passed,
            "verdict": self.verdict,
            "checked_length": self.checked_length,
            "counterexample": None if words is None else " ".join(map(str, words)),
            "feedback": self.feedback,
        }

    def __str__(self) -> str:
        return self.feedback

    def __repr__(self) -> str:
        return f"<Grade of {shorten(self.submission)}: {self.verdict}>"


def feedback_text(grade: Grade, draw: Callable[[Tree], str] | None) -> str:
    """The feedback, with each tree as `draw` gives it, or without the trees."""
    trees = list(map(draw, grade.trees)) if draw else []
    heading = ["Your tree:" if len(trees) == 1 else "Your trees:"] * bool(trees)
    return "\n".join([grade._message, *heading, *trees])


def with_warnings(grade: Grade, warned: Iterable[str]) -> Grade:
    """The grade, with the warnings about its submission."""
    lines = [grade._message, *(f"Warning: {text}" for text in warned)]
    return attrs.evolve(grade, message="\n".join(lines))


def named(words: Iterable[Word]) -> str:
    """A sentence in quotes, for the middle of another."""
    text = " ".join(map(str, words))
    return f'"{text}"' if text else "the empty sentence"
