"""Top-down beam search (Stabler, "A TD-beam recognizer for MCFG"), for any formalism.

Analyses wait in a queue, the most probable first. A step takes the first, and expands its leftmost
prediction by every rule. The first analysis to match the whole sentence is the best derivation.
"""

import heapq
import math
from bisect import insort
from collections.abc import Iterable

import attrs

from abstractgrammar.beam.analyses import Analysis, Predictions, Tracer, derivation_of
from abstractgrammar.beam.expansions import Expansions
from abstractgrammar.errors import Error, LimitError
from abstractgrammar.forest.derivation import Derivation, with_words
from abstractgrammar.inputs.scores import log
from abstractgrammar.inputs.unknown_words import read_words
from abstractgrammar.inputs.words import Word
from abstractgrammar.limits import check_time
from abstractgrammar.parser import Grammar
from abstractgrammar.prepared.grammar import Prepared, prepared
from abstractgrammar.semirings.log_cycles import gains

MAX_ANALYSES = 300_000
_PARTS_PER_ANALYSIS = 20  # a longer analysis counts as several against the limit
_CHARACTERS_PER_ANALYSIS = 100  # and so does a longer line of a trace


@attrs.frozen
class BeamResult:
    """What `beam_search` found. It is true if there is a derivation.

    Attributes:
        derivation: The best that the search came to, or None.
        pruned: Whether the bound or the width dropped an analysis that might have done better.
            If not, this is the chart parser's answer too.
        steps: How many analyses were taken from the queue.
        trace: If asked for, the queue before each step, as one line for each analysis.
    """

    derivation: Derivation | None
    pruned: bool
    steps: int
    trace: tuple[tuple[str, ...], ...] = attrs.field(default=(), repr=False)

    @property
    def log_weight(self) -> float:
        """The natural log of the derivation's weight; -inf if there is none."""
        return -math.inf if self.derivation is None else self.derivation.log_weight

    def __bool__(self) -> bool:
        return self.derivation is not None


def beam_search(
    grammar: Grammar,
    sentence: str | Iterable[Word],
    *,
    min_prob: float = 0.0,
    width: int | None = None,
    max_analyses: int = MAX_ANALYSES,
    trace: bool = False,
) -> BeamResult:
    """Search from the top down for the best derivation that weighs more than `min_prob`.

    Args:
        grammar: Any grammar whose rules can be listed; or a `Parser`, which keeps the list.
        sentence: A str, split on white space, or any sequence of words.
        min_prob: An analysis is dropped unless it can come to weigh strictly more.
        width: The most analyses to keep in the queue; by default, all.
        max_analyses: Raise `LimitError` after making this many.
        trace: Whether to record the queue at each step.
    """
    if not isinstance(min_prob, int | float) or not 0 <= min_prob < math.inf:
        raise Error(f"the bound must be a finite number that is not negative; got {min_prob!r}")
    if width is not None and (not isinstance(width, int) or width < 1):
        raise Error(f"the width must be a positive integer; got {width!r}")
    if not isinstance(max_analyses, int) or max_analyses < 1:
        raise Error(f"max_analyses must be a positive integer; got {max_analyses!r}")
    source = prepared(grammar)
    words, limits = source.words(sentence), source.limits
    if len(words) > limits.sentence_length:
        raise limits.exceeded("sentence_length", "words in the sentence")
    read = read_words(source.capabilities, words)
    expansions = source.kept(expansions_of).for_words(read)
    tracer = Tracer(expansions, read) if trace else None
    result = _Search(expansions, read, log(min_prob), width, max_analyses, tracer).run()
    if read == words or result.derivation is None:
        return result
    return attrs.evolve(result, derivation=with_words(result.derivation, words))


def expansions_of(grammar: Prepared) -> Expansions:
    """A grammar's rules, arranged for this search."""
    return Expansions(grammar.listing())


class _Search:
    def __init__(
        self,
        grammar: Expansions,
        words: tuple[Word, ...],
        bound: float,
        width: int | None,
        limit: int,
        tracer: Tracer | None,
    ) -> None:
        self._grammar, self._bound, self._width = grammar, bound, width
        self._limit, self._tracer = limit, tracer
        self._length = len(words)
        self._words = [*(grammar.word_parts.get(word) for word in words), None]
        self._knows_words = None not in self._words[:-1]
        self._starts: dict[int, int] = {}
        self._analyses: list[Analysis] = []
        self._best: dict[Predictions, int] = {}  # the number of the best analysis with these
        self._queue: list[tuple[float, int, int, int]] = []  # a heap; sorted, if it has a width
        self._dropped: float | None = None  # the most that a pruned analysis could have weighed
        self._spent = self._steps = 0

    def run(self) -> BeamResult:
        for start in self._grammar.listing.starts:
            parts = self._grammar.parts(start)
            self._offer(Analysis(Predictions(0, parts, (0,) * len(parts)), 0.0))
        trace = []
        while self._trim():
            check_time()
            if self._tracer:
                trace.append(self._shown_queue(self._tracer))
            self._steps += 1
            number = self._pop()
            analysis = self._analyses[number]
            if analysis.predictions.parts:
                self._expand(number)
            elif analysis.predictions.position == self._length:
                derivation = derivation_of(analysis, self._analyses, self._grammar)
                pruned = self._dropped is not None and _exceeds(self._dropped, analysis.log_weight)
                return BeamResult(derivation, pruned, self._steps, tuple(trace))
        return BeamResult(None, self._dropped is not None, self._steps, tuple(trace))

    def _expand(self, number: int) -> None:
        grammar = self._grammar
        predictions, log_weight, *_ = self._analyses[number]
        places, parts = predictions.leftmost()
        for expansion in grammar.options(parts[0], self._words[predictions.position]):
            expanded = predictions.expanded(places, grammar.runs(expansion, parts))
            self._spend(1 + len(expanded.parts) // _PARTS_PER_ANALYSIS)
            after, kept = expanded.scanned(self._words, grammar.is_word), None
            if after is None:
                continue
            if grammar.copies:
                after, kept = after.thinned(self._length - after.position)
            self._offer(Analysis(after, log_weight + expansion.log_weight, number, expansion, kept))

    def _offer(self, analysis: Analysis) -> None:
        predictions, grammar = analysis.predictions, self._grammar
        # The paper keeps hopeless analyses until a word refutes them. That may never happen.
        if grammar.may_not_advance and not self._may_fit(predictions):
            return
        rival = self._best.get(predictions)
        if rival is not None and not gains(analysis.log_weight, self._analyses[rival].log_weight):
            return
        promise = analysis.log_weight
        if grammar.ceilings is not None and promise > -math.inf:
            one_part_each = dict(zip(predictions.owners, predictions.parts, strict=True))
            promise += sum(map(grammar.ceilings.__getitem__, one_part_each.values()))
        if not _exceeds(promise, self._bound):
            self._drop(predictions, promise)
            return
        number = self._best[predictions] = len(self._analyses)
        self._analyses.append(analysis)
        if self._tracer:
            self._tracer.add(number, self._analyses)
            self._spend(len(self._tracer.lines[number]) // _CHARACTERS_PER_ANALYSIS)
        # Among equals, the least left to do goes first, then the newest. Only finitely many have
        # any one amount, so no endless run of empty predictions can keep the others waiting.
        empty = list(map(grammar.shortest.__getitem__, predictions.parts)).count(0)
        to_do = self._length - predictions.position + empty
        entry = (-promise, to_do, -self._steps, number)
        if self._width is None:
            heapq.heappush(self._queue, entry)
        else:
            insort(self._queue, entry)

    def _may_fit(self, predictions: Predictions) -> bool:
        """False if the predictions need too many words, or words that do not come in that order."""
        position, parts, _ = predictions
        left = self._length - position
        if not self._knows_words or sum(map(self._grammar.needed.__getitem__, parts)) > left:
            return False
        if left and not self._grammar.may_begin(parts, self._words[position]):
            return False
        shortest, starts = self._grammar.shortest, self._starts
        for part in parts:
            if shortest[part]:
                if part not in starts:
                    starts[part] = self._possible_starts(part)
                ahead = starts[part] >> position
                if not ahead:
                    return False
                position += (ahead & -ahead).bit_length() - 1 + shortest[part]
        return position <= self._length

    def _possible_starts(self, part: int) -> int:
        """The positions whose word can begin a part, as a bit mask."""
        begins = self._grammar.may_begin
        return sum(1 << i for i, word in enumerate(self._words) if begins((part,), word))

    def _drop(self, predictions: Predictions, promise: float) -> None:
        if (self._dropped is None or promise > self._dropped) and self._may_fit(predictions):
            self._dropped = promise

    def _is_current(self, number: int) -> bool:
        """False once a better analysis with the same predictions has come."""
        return self._best.get(self._analyses[number].predictions) == number

    def _pop(self) -> int:
        return (heapq.heappop(self._queue) if self._width is None else self._queue.pop(0))[-1]

    def _trim(self) -> bool:
        """Cut the queue to its width, and tell whether any analysis is left."""
        while self._queue and not self._is_current(self._queue[0][-1]):
            self._pop()
        while self._width is not None and len(self._queue) > self._width:
            cost, *_, number = self._queue.pop()
            if self._is_current(number):
                predictions = self._analyses[number].predictions
                del self._best[predictions]
                self._drop(predictions, -cost)
        return bool(self._queue)

    def _shown_queue(self, tracer: Tracer) -> tuple[str, ...]:
        numbers = [number for *_, number in sorted(self._queue) if self._is_current(number)]
        lines = tuple(tracer.lines[number] for number in numbers)
        self._spend(sum(1 + len(line) // _CHARACTERS_PER_ANALYSIS for line in lines))
        return lines

    def _spend(self, analyses: int) -> None:
        self._spent += analyses
        if self._spent <= self._limit:
            return
        cause = "the search is too wide"
        if self._grammar.may_not_advance:
            cause += ", or left recursion goes on while the weight stays above the bound"
        counted = ", counting each line of the trace" if self._tracer else ""
        raise LimitError(
            f"no answer after {self._limit:,} analyses{counted}: {cause}; prune with --min-prob or "
            "--width, raise the limit with --max-analyses (min_prob, width and max_analyses in "
            "Python), or use the chart parser"
        )


def _exceeds(log_weight: float, other: float) -> bool:
    """Strictly greater, beyond rounding."""
    return log_weight == math.inf or gains(log_weight, other)
