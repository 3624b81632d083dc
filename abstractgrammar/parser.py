"""The parser: a grammar, its tables and an engine."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, get_args

import attrs

from abstractgrammar.engine.runner import Estimate
from abstractgrammar.engine.running import EngineName
from abstractgrammar.errors import Error
from abstractgrammar.forest.derivation import Derivation
from abstractgrammar.forest.packed import Forest
from abstractgrammar.inputs.automaton import with_span_scores
from abstractgrammar.limits import DEFAULT_LIMITS, Limits
from abstractgrammar.prepared.grammar import (
    Input,
    Prepared,
    prepared,
    prepared_for_many,
)
from abstractgrammar.protocol import AbstractGrammar

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

SpanScores = Mapping[Any, "ArrayLike"]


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
    Any other grammar is tabled as sentences need it, unless `prepare` is called. Every function
    that takes a grammar takes a parser too, and then uses its tables, engine and limits.

    Args:
        grammar: Any object with the five methods of `AbstractGrammar`. It must not change.
            Another parser gives its grammar, and its engine and limits as the defaults.
        engine: "compiled", "python" for the reference engine, or "auto" for the first of
            those that is installed and knows the grammar's algebra.
        limits: The largest work to attempt.
    """

    def __init__(
        self,
        grammar: "AbstractGrammar | Parser",
        engine: EngineName = "auto",
        *,
        limits: Limits = DEFAULT_LIMITS,
    ) -> None:
        self._prepared = prepared_for_many(grammar, engine, limits)
        self.grammar = self._prepared.grammar

    def parse(self, sentence: Input, *, span_scores: SpanScores | None = None) -> Forest:
        """Parse a str, any sequence of words, or an `Automaton`.

        A str is split on white space, unless the grammar has a tokeniser of its own.

        Args:
            sentence: The input.
            span_scores: For some categories, or their texts, an array of natural logs. `[i, j]`
                is added each time that the category is built over the words `i` to `j`, once for
                each component that is not empty. -inf forbids it.
        """
        automaton = with_span_scores(self._prepared.automaton(sentence), span_scores)
        return self._prepared.parse(automaton)

    def best(
        self,
        sentence: Input,
        *,
        search: Estimate = "astar",
        beam: int | None = None,
        span_scores: SpanScores | None = None,
    ) -> BestParse:
        """The best derivation alone, found best-first where that is quicker than the whole forest.

        Args:
            sentence: As for `parse`.
            search: "astar", or "knuth" to search best-first with no estimate. Both are exact.
            beam: Keep only so many constituents for each start and width. This may lose the
                best derivation, or all of them, and the result then says so.
            span_scores: As for `parse`.
        """
        if search not in get_args(Estimate):
            raise Error(f"the search is 'astar' or 'knuth'; got {search!r}")
        if beam is not None and not (isinstance(beam, int) and 0 < beam < 2**31):
            raise Error(f"the beam is a positive number of constituents; got {beam!r}")
        automaton = with_span_scores(self._prepared.automaton(sentence), span_scores)
        chart, was_pruned = self._prepared.search(automaton, search, beam or 0)
        return BestParse(Forest(chart, self.grammar, self._prepared).best(), approximate=was_pruned)

    def with_log_weights(self, log_weights: "ArrayLike") -> "Parser":
        """A parser for the same rules with other weights, which shares this one's tables.

        Args:
            log_weights: A natural log for each of `list_rules(grammar).rules`. -inf forbids a rule.
        """
        from abstractgrammar.prepared.reweighting import with_log_weights

        return parser_for(with_log_weights(self._prepared, log_weights))

    def prepare(self) -> None:
        """Table the whole grammar now, so that no later sentence has to wait for it."""
        self._prepared.prepare()

    def plan(self, sentence: Input) -> str:
        """In words, how the grammar is tabled for an input, which engine parses it, and why."""
        return self._prepared.plan(self._prepared.automaton(sentence))

    def __repr__(self) -> str:
        return f"<Parser for {self.grammar!r}>"


Grammar = AbstractGrammar | Parser


def parser_for(grammar: Prepared) -> Parser:
    """The public face of a prepared grammar."""
    parser = object.__new__(Parser)
    parser._prepared, parser.grammar = grammar, grammar.grammar
    return parser


def parse(
    grammar: Grammar,
    sentence: Input,
    engine: EngineName = "auto",
    *,
    span_scores: SpanScores | None = None,
) -> Forest:
    """Parse one sentence, as `Parser.parse` does. For several, a `Parser` is faster."""
    return parser_for(prepared(grammar, engine)).parse(sentence, span_scores=span_scores)
