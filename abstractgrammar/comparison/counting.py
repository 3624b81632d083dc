"""Counts compared at ever greater lengths, so that a search that is stopped has a result."""

import math
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

import attrs

from abstractgrammar.errors import LimitError
from abstractgrammar.generation.enumeration import Sentence
from abstractgrammar.limits import Limits, check_time
from abstractgrammar.rules import RuleGrammar

if TYPE_CHECKING:  # these need NumPy, which the playground may lack
    from abstractgrammar.comparison.shapes import Skeleton

_FIRST_LENGTH = 10
MOST_WORDS = 10_000  # up to which the chance of a miss is bounded
_FEW_RULES = 1_000  # in a part of a grammar that may have infinitely many

# Rules that derive all sentences up to a length, and whether they are all that the grammars have.
Lister = Callable[[int], tuple[Sequence[RuleGrammar], bool]]


@attrs.define
class Counting:
    """What is known of the counts. It is kept up to date, since the search may be stopped.

    Attributes:
        length: Up to which they are equal; -1 if nowhere.
        differs: Whether some count differs at the next length.
        difference: A sentence of that length whose counts differ.
        infinite: The number of a grammar with an infinite count at the next length, and the
            sentence, if it is short enough to spell out.
    """

    length: int = -1
    differs: bool = False
    difference: Sentence | None = None
    infinite: tuple[int, Sentence | None] | None = None

    def search(self, lister: Lister, max_length: int, limits: Limits) -> None:
        """Go as far as `max_length`, a difference or an infinite count; or raise `LimitError`."""
        length, too_long, obstacle = _FIRST_LENGTH, math.inf, None
        while self.length < max_length and not (self.differs or self.infinite):
            if obstacle:
                # One more attempt is worth its time only if it gains several words.
                if too_long - self.length <= 1 + self.length // 8:
                    raise obstacle
                length = min(length, int(self.length + too_long) // 2)
            length = min(length, max_length)
            try:
                length = self._attempt(lister, length, limits)
            except LimitError as error:
                check_time()
                if self.differs:
                    raise
                too_long, obstacle = length, LimitError(str(error))

    def know_equal(self, grammar: RuleGrammar, max_length: int, limits: Limits) -> None:
        """Take the counts from a proof, as far as they are finite."""
        from abstractgrammar.comparison.shapes import Skeleton

        skeleton = Skeleton(grammar, max_length, limits)
        self.length, self.infinite = _finite_part([skeleton], max_length)

    def _attempt(self, lister: Lister, length: int, limits: Limits) -> int:
        """Compare up to a length, and return the next one to try."""
        from abstractgrammar.comparison.fingerprints import Fingerprints
        from abstractgrammar.comparison.shapes import Skeleton

        grammars, are_whole = lister(length)
        skeletons = [Skeleton(grammar, length, limits) for grammar in grammars]
        finite, infinite = _finite_part(skeletons, length)
        if finite < 0:
            self.infinite = infinite
            return length
        prints = Fingerprints(skeletons, finite, limits)
        if prints.differing is not None:
            self.length, self.differs = prints.differing - 1, True
            self.difference = prints.sentence()
            return length
        self.length, self.infinite = finite, infinite
        if are_whole:
            return prints.next_length()
        # The categories may multiply with each word.
        rules = max(len(grammar.rules) for grammar in grammars)
        return min(prints.next_length(), length + 1 + (length // 3 if rules < _FEW_RULES else 0))


def _finite_part(
    skeletons: Sequence["Skeleton"], length: int
) -> tuple[int, tuple[int, Sentence | None] | None]:
    """How far, up to `length`, all counts are finite; and the sentence that ends that, if any."""
    infinite = None
    for number, skeleton in enumerate(skeletons):
        if skeleton.infinite and skeleton.infinite.size <= length:
            length = skeleton.infinite.size - 1
            infinite = number, skeleton.covering.sentence(skeleton.infinite)
    return length, infinite
