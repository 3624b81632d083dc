"""The parser: a grammar, its tables and an engine."""

from collections.abc import Iterable
from functools import partial
from typing import Any, get_args

import attrs

from abstractgrammar.engine.driver import Driver, EngineName, Search
from abstractgrammar.errors import Error
from abstractgrammar.forest.derivation import Derivation
from abstractgrammar.forest.packed import Forest
from abstractgrammar.inputs import Automaton, Word
from abstractgrammar.limits import DEFAULT_LIMITS, Limits
from abstractgrammar.protocol import AbstractGrammar

Input = str | Iterable[Word] | Automaton


def as_automaton(sentence: Input) -> Automaton:
    """Any input as an automaton."""
    return sentence if isinstance(sentence, Automaton) else Automaton.sentence(sentence)


@attrs.frozen
class BestParse:
    """What `Parser.best` finds. It is true if there is a derivation.

    Attributes:
        derivation: The best derivation found, or None.
        approximate: Whether a beam left something out, so that there may be a better one.
    """

    derivation: Derivation | None
    approximate: bool

    def __bool__(self) -> bool:
        return self.derivation is not None


class Parser:
    """Parses with one grammar, and keeps what it learns of it from sentence to sentence.

    A list of up to 100,000 rules is tabled at once, which takes about as long as reading it.
    Any other grammar is tabled as sentences need it, unless `prepare` is called.

    Args:
        grammar: Any object with the five methods of `AbstractGrammar`. It must not change.
        engine: "compiled", "python" for the reference engine, or "auto" for the first of
            those that is installed and knows the grammar's algebra.
        limits: The largest work to attempt.
    """

    def __init__(
        self,
        grammar: AbstractGrammar,
        engine: EngineName = "auto",
        *,
        limits: Limits = DEFAULT_LIMITS,
    ) -> None:
        self._driver = Driver(grammar, engine, limits)
        self.grammar = grammar
        self._warm_up()

    def _warm_up(self) -> None:
        self._driver.prepare_if_cheap()

    def parse(self, sentence: Input) -> Forest:
        """Parse a str (split on white space), any sequence of words, or an `Automaton`."""
        return Forest(self._driver.chart(as_automaton(sentence)), self.grammar)

    def best(
        self, sentence: Input, *, search: Search = "astar", beam: int | None = None
    ) -> BestParse:
        """Search best-first for the best derivation alone, without building the whole forest.

        Args:
            sentence: As for `parse`.
            search: "astar", or "knuth" for the same search without an estimate. Both are exact.
            beam: Keep only so many constituents for each start and width. This may lose the
                best derivation, or all of them, and the result then says so.
        """
        if search not in get_args(Search):
            raise Error(f"the search is 'astar' or 'knuth'; got {search!r}")
        if beam is not None and not (isinstance(beam, int) and 0 < beam < 2**31):
            raise Error(f"the beam is a positive number of constituents; got {beam!r}")
        chart, was_pruned = self._driver.best_first_chart(as_automaton(sentence), search, beam or 0)
        return BestParse(Forest(chart, self.grammar).best(), approximate=was_pruned)

    def prepare(self) -> None:
        """Table the whole grammar now, so that no later sentence has to wait for it."""
        self._driver.prepare()

    def __reduce__(self) -> tuple[Any, ...]:
        # Tables are rebuilt on demand, so a copy needs only the recipe.
        rebuild = partial(Parser, limits=self._driver.limits)
        return rebuild, (self.grammar, self._driver.engine)

    def __repr__(self) -> str:
        return f"<Parser for {self.grammar!r}>"


class _Unprepared(Parser):
    def _warm_up(self) -> None:
        """For one input, it is quicker to table only what that needs."""


def parser_for(
    grammar: AbstractGrammar | Parser, engine: EngineName = "auto", limits: Limits = DEFAULT_LIMITS
) -> Parser:
    """The parser that was given, or one for using the grammar once."""
    return grammar if isinstance(grammar, Parser) else _Unprepared(grammar, engine, limits=limits)


def parse(grammar: AbstractGrammar, sentence: Input, engine: EngineName = "auto") -> Forest:
    """Parse one sentence. For several, a `Parser` is faster."""
    return parser_for(grammar, engine).parse(sentence)


def driver_of(parser: Parser) -> Driver:
    """The driver behind a parser, for the package's own analyses."""
    return parser._driver
