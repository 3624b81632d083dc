"""What is known of why a sentence is rejected, and how it is put into words."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import attrs

from abstractgrammar.algebra.ranges import Ranges
from abstractgrammar.forest.tree import shorten
from abstractgrammar.inputs.words import Word
from abstractgrammar.rejections.edits import Repair
from abstractgrammar.support.display import Displayable
from abstractgrammar.support.wording import MOST_LISTED, listed, quoted


class UnknownWord(NamedTuple):
    """A word that the grammar does not have, its position from 0, and some that look like it."""

    position: int
    word: Word
    matches: tuple[str, ...]


class Piece(NamedTuple):
    """A part of the sentence, and the categories that were built over it, as text."""

    ranges: Ranges
    categories: tuple[str, ...]


@attrs.frozen(kw_only=True, repr=False)
class Explanation(Displayable):
    """Why a sentence is rejected. `str()` gives a report, and `reason` one line.

    Attributes:
        words: The sentence.
        accepted: If true, there is nothing to explain.
        unknown: The words that the grammar does not have.
        spaced: The sentence with unknown words cut into known ones, if it seems to lack spaces.
        unread: Where it has no `terminals()`: the positions of words that no rule reads here.
        stuck_at: The position of the first word with which no sentence goes on, or the length
            if the sentence ends too early. None if that was not found out.
        expected: Every word that could stand there.
        could_end: Whether the words before it are a sentence.
        starts: The start categories, as text.
        spanning: The categories, as text, that span the input but are not start categories.
        pieces: The largest constituents that do not overlap, from left to right.
        remarks: What the formalism has to add.
        nearest: A sentence of the grammar that is one edit away, if one was cheaply found.
        omitted: What was not looked for, and why.
    """

    words: tuple[Word, ...]
    accepted: bool = False
    unknown: tuple[UnknownWord, ...] = ()
    spaced: tuple[Word, ...] = ()
    unread: tuple[int, ...] = ()
    stuck_at: int | None = None
    expected: tuple[Word, ...] = ()
    could_end: bool = False
    starts: tuple[str, ...] = ()
    spanning: tuple[str, ...] = ()
    pieces: tuple[Piece, ...] = ()
    remarks: tuple[str, ...] = ()
    nearest: Repair | None = None
    omitted: tuple[str, ...] = ()

    @property
    def reason(self) -> str:
        """The causes in one line; empty if the sentence is accepted."""
        if self.accepted:
            return ""
        is_other_category = self.spanning and self.words
        is_told = (self.expected or self.could_end or self.unread) and not is_other_category
        return "; ".join(self._causes() + ([] if is_told else self._about_start()))

    def to_dict(self) -> dict[str, Any]:
        """The findings as plain data, with words as text."""
        return {
            "unknown": [each._asdict() | {"word": str(each.word)} for each in self.unknown],
            "spaced": list(map(str, self.spaced)),
            "unread": self.unread,
            "stuck_at": self.stuck_at,
            "expected": list(map(str, self.expected)),
            "could_end": self.could_end,
            "starts": self.starts,
            "spanning": self.spanning,
            "pieces": [piece._asdict() for piece in self.pieces],
            "remarks": self.remarks,
            "nearest": self.nearest.to_dict() if self.nearest else None,
            "omitted": self.omitted,
        }

    def _causes(self) -> list[str]:
        causes = [*self._about_words(), *self._about_order()]
        if self.spanning and (self.words or not causes):
            is_not = (
                "is not a start category" if len(self.spanning) == 1 else "are not start categories"
            )
            causes.append(f"the whole input makes {_named(self.spanning)}, which {is_not}")
        causes += self.remarks
        if not causes and len(self.pieces) > 1:
            return [f"no rule joins the pieces {listed(list(map(self._text, self.pieces)), 'and')}"]
        return causes or ["the grammar does not derive it"]

    def _about_start(self) -> list[str]:
        if not self.starts or self.unknown:
            return []
        verb = "category is" if len(self.starts) == 1 else "categories are"
        return [f"the start {verb} {_named(self.starts)}"]

    def _about_words(self) -> Iterator[str]:
        for position, word, matches in self.unknown[:MOST_LISTED]:
            hint = f", perhaps {listed(list(map(quoted, matches)), 'or')}" if matches else ""
            yield f"unknown word {quoted(word)} (word {position + 1}){hint}"
        if len(self.unknown) > MOST_LISTED:
            yield f"{len(self.unknown) - MOST_LISTED:,} more unknown"
        if self.spaced:
            yield f"words need spaces between them: try {quoted(' '.join(map(str, self.spaced)))}"
        if self.unread:
            yield f"no rule reads {listed(list(map(self._word_at, self.unread)), 'or')} here"

    def _about_order(self) -> Iterator[str]:
        if self.stuck_at is None:
            return
        options = ["the end"] * self.could_end + list(map(quoted, self.expected))
        if not options:
            yield "the grammar derives no sentence at all"
            return
        if self.stuck_at == len(self.words):
            problem = "the sentence ends too early" if self.words else "the sentence is empty"
        else:
            verb = "goes on" if self.stuck_at else "begins"
            problem = f"no sentence {verb} with {self._word_at(self.stuck_at)}"
        yield f"{problem}: expected {listed(options, 'or')}"

    def _word_at(self, position: int) -> str:
        return f"{quoted(self.words[position])} (word {position + 1})"

    def _text(self, piece: Piece) -> str:
        parts = (self.words[slice(*span)] for span in piece.ranges if span)
        return quoted(" … ".join(" ".join(map(str, part)) for part in parts))

    def __str__(self) -> str:
        if self.accepted:
            return "the sentence is accepted"
        lines = self._causes() + self._about_start()
        is_told = self.spanning and len(self.pieces) == 1
        if self.pieces and not is_told:
            lines.append("largest pieces:")
            for piece in self.pieces:
                names = piece.categories[:4] + ("…",) * (len(piece.categories) > 4)
                lines.append(f"  {self._text(piece)}: {' | '.join(names)}")
        lines += [str(self.nearest)] if self.nearest else []
        return "\n".join([*lines, *self.omitted])

    def __repr__(self) -> str:
        return f"<Explanation: {shorten(self.reason or 'accepted')}>"


def _named(categories: tuple[str, ...]) -> str:
    return listed([f"[{name}]" if "," in name else name for name in categories], "and", 4)
