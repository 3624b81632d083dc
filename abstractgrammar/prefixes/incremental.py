"""The public parser that reads one word at a time.

It holds the `PrefixChart` of the words so far, which gives their prefix weight and the entropy of
the remaining derivations. Surprisal and entropy reduction are differences between two consecutive
charts. Charts are immutable, so copying a parser takes constant time.
"""

import math
import warnings
from collections.abc import Callable, Iterator
from typing import Any

from abstractgrammar.errors import GrammarWarning
from abstractgrammar.forest.packed import Forest, check_amount
from abstractgrammar.forest.tree import shorten
from abstractgrammar.inputs.automaton import Automaton
from abstractgrammar.inputs.unknown_words import classed_words, read_words
from abstractgrammar.inputs.words import Word, split_words
from abstractgrammar.limits import afford
from abstractgrammar.parser import Grammar
from abstractgrammar.prefixes.continuations import END, Choices, Search, Words, rank
from abstractgrammar.prefixes.model import Model, PrefixChart
from abstractgrammar.prefixes.workload import afford_prefixes, is_estimate_due
from abstractgrammar.prepared.grammar import Prepared, prepared
from abstractgrammar.support.table import Table

# Every result is a sum or difference of logarithms. One smaller than this is rounding error.
_NOISE = 1e-12
BUDGET = 200  # steps of the search for a continuation
_STEP_COST = 1000  # the cost of a step in chart items, plus one for each possible next word


class IncrementalParser:
    """Reads a sentence word by word. Its truth value is whether some sentence has this prefix.

        reader = IncrementalParser(grammar)
        for word in "she saw the star".split():
            reader.feed(word)
            print(word, reader.surprisal, reader.entropy)

    Args:
        grammar: A grammar with `terminals()`; or a `Parser`, which keeps the grammar's
            preparation for the next sentence and brings its own limits.
        entropy: False saves the time that entropies take, and leaves them None.
        renormalise: Divide each derivation's weight by the total, to make it a probability.

    Raises:
        GrammarError: If the grammar copies, or its total weight is 0, infinite or ill-conditioned.
    """

    _chart: PrefixChart | None  # None once the prefix is impossible
    _words: tuple[Word, ...]
    _before: tuple[float, float | None]  # the log probability and entropy before the last word

    def __init__(
        self, grammar: Grammar, *, entropy: bool = True, renormalise: bool = False
    ) -> None:
        self.__setstate__((prepared(grammar), entropy, renormalise, ()))
        for message in self._model.warnings(renormalised=renormalise):
            warnings.warn(message, GrammarWarning, stacklevel=2)

    def feed(self, word: Word) -> None:
        """Read one more word. If that raises, the parser stays as it was."""
        words = self._words + split_words([word])
        limits = self._grammar.limits
        if len(words) > limits.sentence_length:
            raise limits.exceeded("sentence_length", "words in the sentence")
        if self._chart and is_estimate_due(len(words)):
            afford_prefixes(self._grammar, words)
        (read,) = read_words(self._grammar.capabilities, [word])
        chart = self._chart.read(read) if self._chart else None
        self._before = self.log_probability, self.entropy
        self._chart, self._words = chart, words

    @property
    def words(self) -> tuple[Word, ...]:
        """The prefix read so far."""
        return self._words

    @property
    def word_class(self) -> Word | None:
        """The class that the last word was read as; None if it was read as it is."""
        classed = classed_words(self._grammar.capabilities, self._words[-1:])
        return classed[0].word_class if classed else None

    @property
    def log_probability(self) -> float:
        """The natural log of the summed weight of all sentences that begin with the prefix."""
        return self._scaled(self._chart.value.real) if self._chart else -math.inf

    @property
    def surprisal(self) -> float | None:
        """The last word's surprisal in bits.

        It is inf if the prefix is impossible, and None if the prefix is empty.
        """
        if not self._words:
            return None
        return _bits(self._before[0] - self.log_probability) if self._chart else math.inf

    @property
    def entropy(self) -> float | None:
        """The entropy of the remaining derivations, in bits; None if there are none."""
        return _bits(self._chart.value.imag) if self._chart and self._with_entropy else None

    @property
    def entropy_reduction(self) -> float | None:
        """By how many bits the last word lowered the entropy; 0 if it rose, None if undefined."""
        before, now = self._before[1], self.entropy
        if before is None or now is None or before == now == math.inf:
            return None
        return _bits((before - now) * math.log(2))

    def log_inside(self) -> float:
        """The natural log of the weight of the prefix as a whole sentence."""
        return self._scaled(self._chart.log_inside()) if self._chart else -math.inf

    def next_words(self) -> Table:
        """The distribution of the next word, most probable first. The word None ends the sentence.

        The columns are `next_word`, `probability` (given the prefix) and `surprisal`.
        """
        table = Table(["next_word", "probability", "surprisal"])
        if self._chart:
            for word, log_weight in self._choices():
                share = log_weight - self._chart.value.real
                row = (None if word is END else word, _probability(share), _bits(-share))
                table.append(dict(zip(table.columns, row, strict=True)))
        return table

    def continuations(self, k: int, *, budget: int = BUDGET) -> Table:
        """The `k` most probable ways to end the sentence, each summed over its derivations.

        The columns are `continuation` (a tuple of the words after the prefix), `probability` (given
        the prefix), `proven` (whether no omitted continuation can be more probable) and
        `derivation` (the best one of the whole sentence). The search for a proof gives up after
        `budget` steps in a row that find no continuation.
        """
        check_amount("k", k)
        check_amount("budget", budget)
        table = Table(["continuation", "probability", "proven", "derivation"])
        if self._chart and k:
            search = Search(self, self._bounded_choices(k), budget)
            for words, log_weight, proven in search.best(k, self._derived_sentences):
                probability = _probability(log_weight - self._chart.value.real)
                rest, best = words[len(self._words) :], self._grammar.parse(words).best()
                row = (rest, probability, proven, best)
                table.append(dict(zip(table.columns, row, strict=True)))
        return table

    def _bounded_choices(self, k: int) -> Callable[["IncrementalParser"], Choices]:
        """`_choices` with a limit on memory, since the search keeps every list that it gets."""
        limits, work, spent = self._grammar.limits, f"{k:,} continuations", 0
        if k * _STEP_COST > limits.chart_items:
            afford(limits, min(k, self._remaining().count()) * _STEP_COST, work)

        def choices(reader: IncrementalParser) -> Choices:
            nonlocal spent
            found = reader._choices()
            afford(limits, spent := spent + _STEP_COST + len(found) + len(reader.words), work)
            return found

        return choices

    def _remaining(self) -> Forest:
        return self._grammar.parse(Automaton.prefix(self._words, self._model.vocabulary))

    def _choices(self) -> Choices:
        assert self._chart is not None
        logs = self._chart.next_words()
        choices = [(word, logs[word]) for word in self._model.vocabulary if word in logs]
        choices.append((END, self._chart.log_inside()))
        possible = [choice for choice in choices if choice[1] > -math.inf]
        return sorted(possible, key=lambda choice: rank(choice[1]))

    def _derived_sentences(self) -> Iterator[Words]:
        """The sentence of each derivation that remains, best first."""
        for derivation in self._remaining().derivations():
            if derivation.log_weight == -math.inf:
                return
            yield derivation.words()

    def copy(self) -> "IncrementalParser":
        """An independent parser with the same prefix. The chart is shared, so this is cheap."""
        twin = object.__new__(type(self))
        vars(twin).update(vars(self))
        return twin

    __copy__ = copy

    def _scaled(self, log_weight: float) -> float:
        log_weight -= self._log_unit
        return 0.0 if abs(log_weight) < _NOISE else log_weight

    def __bool__(self) -> bool:
        return self._chart is not None

    def __getstate__(self) -> tuple[Any, ...]:
        return self._grammar, self._with_entropy, self._renormalises, self._words

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        self._grammar: Prepared = state[0]
        self._with_entropy, self._renormalises, words = state[1:]
        self._model = self._grammar.kept(Model)
        self._log_unit = self._model.log_total if self._renormalises else 0.0
        self._chart = self._model.start(entropy=state[1])
        self._words, self._before = (), (0.0, None)
        for word in words:
            self.feed(word)

    def __repr__(self) -> str:
        prefix = shorten(" ".join(map(str, self._words)))
        return f'<IncrementalParser after "{prefix}": log probability {self.log_probability:.6g}>'


def _probability(log_share: float) -> float:
    return math.exp(min(log_share, 0.0))


def _bits(nats: float) -> float:
    return nats / math.log(2) if nats > _NOISE else 0.0
