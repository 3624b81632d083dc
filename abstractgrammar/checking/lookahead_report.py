"""What `lookahead` finds, and how it is put into words."""

from collections.abc import Iterator
from itertools import groupby

import attrs

from abstractgrammar.generation.rule_text import EMPTY_STRING
from abstractgrammar.support.wording import counted, listed, quoted

CLASSES = ("LL(1)", "LR(0)", "SLR(1)", "LALR(1)", "LR(1)")
_WIDEST_NAME = 30  # a longer category does not push the other rows' words aside


@attrs.frozen(kw_only=True)
class Conflict:
    """A place where a parser of some classes cannot tell what to do. All is given as text.

    Attributes:
        kind: "shift/reduce", "reduce/reduce", "FIRST/FIRST", "FIRST/FOLLOW" or "cycle".
        classes: Those that it keeps the grammar out of.
        prefix: The words and categories that lead to it; None if it arises in useless rules only.
        words: The next words on which it arises. LR(0) looks at none.
        choices: Each action that is open, with its rule.
    """

    kind: str
    classes: list[str]
    prefix: list[str] | None
    words: list[str]
    choices: list[str]

    def __str__(self) -> str:
        place = "in useless rules" if self.prefix is None else "at the start"
        if self.prefix:
            place = f"after {' '.join(self.prefix)}"
        if self.words:
            place += f", before {listed(list(map(_word_text, self.words)), 'or')}"
        return "\n  ".join([f"{self.kind} {place}", *self.choices])


@attrs.frozen(kw_only=True, repr=False)
class Lookahead:
    """What `lookahead` finds. Categories and words are given as the grammar prints them.

    Attributes:
        first: For each category, the words that can begin it, and "" if it can be empty.
        follow: For each category, the words that can come after it, and "$" if it can be last.
        classes: Which of LL(1), LR(0), SLR(1), LALR(1) and LR(1) the grammar is in.
        conflicts: Why it is not in the others. Those that bar the most LR classes come first.
        notes: What else is needed to read the result rightly.
    """

    first: dict[str, list[str]]
    follow: dict[str, list[str]]
    classes: list[str]
    conflicts: list[Conflict]
    notes: list[str]

    def __repr__(self) -> str:
        parts = [
            "\n".join(_set_lines("FIRST", self.first)),
            "\n".join(_set_lines("FOLLOW", self.follow)),
            f"classes: {', '.join(self.classes) or 'none'}",
        ]
        for classes, group in groupby(self.conflicts, lambda conflict: conflict.classes):
            texts = [f"  {conflict}".replace("\n", "\n  ") for conflict in group]
            heading = f"not {listed(classes, 'or')}: {counted(len(texts), 'conflict')}"
            parts.append("\n".join([heading, *texts]))
        return "\n\n".join([*parts, *self.notes])


def _word_text(word: str) -> str:
    return {"": EMPTY_STRING, "$": "$"}.get(word) or quoted(word)


def _set_lines(heading: str, sets: dict[str, list[str]]) -> Iterator[str]:
    yield heading
    width = min(max(map(len, sets), default=0), _WIDEST_NAME)
    for name, words in sets.items():
        yield f"  {name:{width}}  {' '.join(map(_word_text, words)) or 'none'}"
