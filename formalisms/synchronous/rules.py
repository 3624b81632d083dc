"""A synchronous rule: two right-hand sides, whose categories are linked in pairs."""

from collections.abc import Hashable
from typing import NamedTuple

import abstractgrammar as ag

SEPARATOR = "|||"


class Sides(NamedTuple):
    """A rule without its weight. It is the `rule` of a derivation.

    Attributes:
        source: Categories and `ag.Terminal`s.
        target: `ag.Terminal`s, and for each category of the source its place there, from 0.
        number: The rule's place in the grammar, which tells equal rules apart.
    """

    category: Hashable
    source: tuple[Hashable, ...]
    target: tuple[int | ag.Terminal, ...]
    number: int

    def __str__(self) -> str:
        places = [n for n, symbol in enumerate(self.source) if not isinstance(symbol, ag.Terminal)]
        links = {n: f"[{self.source[n]},{link}]" for link, n in enumerate(places, 1)}
        source = (
            str(s.word) if isinstance(s, ag.Terminal) else links[n]
            for n, s in enumerate(self.source)
        )
        target = (str(p.word) if isinstance(p, ag.Terminal) else links[p] for p in self.target)
        return " ".join([f"[{self.category}]", SEPARATOR, *source, SEPARATOR, *target])

    def target_words(self) -> list[ag.Terminal]:
        """The words of the target side."""
        return [part for part in self.target if isinstance(part, ag.Terminal)]

    def on_pairs(self) -> ag.TupleOperation:
        """Makes a pair of strings from the source's symbols, followed by the target's words."""
        words = iter(range(len(self.source), len(self.source) + len(self.target)))
        target = [(next(words), 0) if isinstance(p, ag.Terminal) else (p, 1) for p in self.target]
        return ag.TupleOperation([[(n, 0) for n in range(len(self.source))], target])
