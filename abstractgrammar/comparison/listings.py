"""The rules of the grammars in a deep comparison, as far as they can be listed."""

import math
from collections.abc import Sequence
from contextlib import suppress

from abstractgrammar.comparison.findings import blaming
from abstractgrammar.engine.tabling import QUICK
from abstractgrammar.errors import GrammarError, LimitError, PluginError
from abstractgrammar.limits import check_time
from abstractgrammar.parser import Parser
from abstractgrammar.prepared.grammar import prepared
from abstractgrammar.rules import RuleGrammar
from abstractgrammar.transform.listing import listing_within
from abstractgrammar.transform.operations import check_dimensions, has_own_algebra

_EFFORT_FOR_PROOF = 30 * QUICK


class Listings:
    """Of a grammar with very many categories, only the rules of short sentences are listed.

    Attributes:
        each: The rules of each grammar so far, or None.
        refusals: Why some grammars cannot be gone through by length.
    """

    def __init__(self, names: Sequence[str], parsers: Sequence[Parser]) -> None:
        self._names, self._grammars = names, list(map(prepared, parsers))
        self._reach = [-1.0] * len(names)
        self.each: list[RuleGrammar | None] = [None] * len(names)
        self.refusals: list[str] = []

    @property
    def reach(self) -> float:
        """The length up to which all sentences are derived; -1 if there is none."""
        return -1 if self.refusals else min(self._reach)

    @property
    def are_whole(self) -> bool:
        return self.reach == math.inf

    def begin(self, number: int, length: int) -> None:
        """List one grammar for the first time, or note why it cannot be."""
        name = self._names[number]
        try:
            listing = self._extended(number, length)
        except PluginError:
            raise
        except GrammarError as error:
            self.refusals.append(f"{name}: {error}")
            return
        with blaming(name):
            check_dimensions(listing)
        if any(map(has_own_algebra, listing.rules)):
            self.refusals.append(f"{name}: its operations are not all of the tuple algebra")

    def within(self, length: int = 0) -> tuple[list[RuleGrammar], bool]:
        """Rules for all sentences of up to so many words, and whether they are all the rules."""
        listings = []
        for number, name in enumerate(self._names):
            with blaming(name):
                listings.append(self._extended(number, length))
        return listings, self.are_whole

    def try_whole(self) -> None:
        """List all rules of the grammars that are large, yet soon come to an end."""
        for number, grammar in enumerate(self._grammars):
            if self._reach[number] < math.inf and not grammar.capabilities.endless(""):
                with suppress(LimitError):
                    if grammar.tabling.whole_within(_EFFORT_FOR_PROOF):
                        self.each[number], self._reach[number] = grammar.listing(), math.inf
                check_time()

    def _extended(self, number: int, length: int) -> RuleGrammar:
        listing = self.each[number]
        if listing is None or self._reach[number] < length:
            listing, is_whole = listing_within(self._grammars[number], length)
            self.each[number], self._reach[number] = listing, math.inf if is_whole else length
        return listing
