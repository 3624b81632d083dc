"""The sentences of a grammar that are the fewest edits away from a given one.

The edits form an automaton, which is parsed like any lattice. One edit is tried first, since that
is cheap and usually enough. Then any number are allowed at once, by loops. A grammar that cannot
take loops gets one more edit at a time, and one that takes no lattices parses each string apart.
"""

import math
import warnings
from collections.abc import Hashable, Iterable, Iterator, Sequence
from itertools import chain, islice
from typing import Any, cast

from abstractgrammar.engine.chart import ACCEPT, ARC, Node
from abstractgrammar.errors import Error, GrammarWarning, LimitError, PluginError
from abstractgrammar.forest.distinct import distinct_values
from abstractgrammar.forest.packed import check_amount
from abstractgrammar.inputs.automaton import Automaton, has_loop
from abstractgrammar.inputs.unknown_words import is_class, read_input
from abstractgrammar.inputs.words import Word
from abstractgrammar.limits import afford, check_time
from abstractgrammar.parser import Grammar
from abstractgrammar.prepared.grammar import Prepared, prepared
from abstractgrammar.rejections.edits import (
    Repair,
    Sentence,
    any_edits,
    one_edit_from,
    repair,
    so_many_edits,
)
from abstractgrammar.semirings.builtin import LOG_VITERBI

_ARC_COST, _PARSE_COST = 5, 200  # in chart items
# A rule's log weight is cut off and scaled down, so that it only breaks ties between edits.
_LIGHTEST, _TIE_SCALE = -50.0, 1e-6
_SPARE_EDITS = 10  # beyond the sentence's length, where they are tried one by one


def nearest(grammar: Grammar, sentence: str | Iterable[Word], k: int = 1) -> list[Repair]:
    """The `k` sentences with the fewest words inserted, deleted or replaced, nearest first.

    A sentence of the grammar is its own nearest. Weights only decide between equally near ones.

    Args:
        grammar: A grammar with `terminals()`; or a `Parser`, which is quicker for many sentences.
        sentence: A str, split on white space, or any sequence of words.
        k: How many to give. There are fewer if the language has no more.
    """
    check_amount("k", k)
    source, found = prepared(grammar), dict[Sentence, None]()
    search = _Search(source, words := source.words(sentence))
    try:
        for each in search.by_distance() if k else ():
            found[each] = None
            if len(found) == k:
                break
    except LimitError as error:
        if not found:
            raise
        message = f"only the {len(found):,} nearest sentence(s) were found: {error}"
        warnings.warn(message, GrammarWarning, stacklevel=2)
    return sorted((repair(words, each) for each in found), key=lambda each: each.edits)


def one_edit_away(grammar: Prepared, words: Sentence) -> Repair | None:
    """The best sentence that one edit makes of a rejected one, if there is any."""
    for found in islice(_Search(grammar, words).at_distance(1), 1):
        return repair(words, found)
    return None


class _NoLattices(Exception):
    """The grammar copies or has another algebra, so a path does not tell its sentence."""


class _Search:
    def __init__(self, grammar: Prepared, words: Sentence) -> None:
        self._grammar, self._words = grammar, words
        vocabulary = grammar.capabilities.vocabulary("finding the nearest sentences")
        has_classes = grammar.capabilities.word_class
        self._vocabulary = [word for word in vocabulary if not (has_classes and is_class(word))]
        self._takes_lattices = True
        self._rings: list[list[Sentence]] = [[words]]  # the strings at each distance
        self._seen = {words}

    def by_distance(self) -> Iterator[Sentence]:
        """All sentences, none after one that is further away. Some come more than once."""
        if self._grammar.parse(self._words):
            yield self._words
        yield from self.at_distance(1)
        if self._takes_lattices and not self._grammar.capabilities.endless(""):
            try:
                self._afford_arcs(2 * len(self._vocabulary) + len(self._words) // 2)
                sentences = self._parsed(any_edits(self._words, self._vocabulary))
            except (LimitError, _NoLattices):
                check_time()
            else:
                yield from sentences
                return
        for edits in range(2, (most := len(self._words) + _SPARE_EDITS) + 1):
            yield from self.at_distance(edits)
        raise LimitError(f"sentences that are more than {most} edits away are not looked for")

    def at_distance(self, edits: int) -> Iterator[Sentence]:
        """The sentences that need so many edits, and perhaps some nearer ones."""
        if self._takes_lattices:
            self._afford_arcs(edits * (2 * len(self._vocabulary) + edits))
            try:
                return self._parsed(so_many_edits(self._words, self._vocabulary, edits))
            except _NoLattices:
                self._takes_lattices = False
        return filter(self._grammar.parse, self._ring(edits))

    def _afford_arcs(self, at_each_word: int) -> None:
        arcs = at_each_word * (len(self._words) + 1)
        afford(self._grammar.limits, arcs * _ARC_COST, "the edits of this sentence")

    def _ring(self, edits: int) -> list[Sentence]:
        while len(self._rings) <= edits:
            ring = []
            for words in self._rings[-1]:
                check_time()
                cost = len(self._seen) * (_PARSE_COST + len(words) ** 2)
                afford(self._grammar.limits, cost, "parsing each edited sentence on its own")
                for each in one_edit_from(words, self._vocabulary):
                    if each not in self._seen:
                        self._seen.add(each)
                        ring.append(each)
            self._rings.append(ring)
        afford(
            self._grammar.limits,
            len(self._seen) * _PARSE_COST,
            "parsing each edited sentence on its own",
        )
        return self._rings[edits]

    def _parsed(self, edits: Automaton) -> Iterator[Sentence]:
        """The sentences of a lattice, by the weights of their paths and then of their rules."""
        read = read_input(self._grammar.capabilities, edits)
        try:
            runner = self._grammar.runner(read)
        except (LimitError, PluginError):
            raise
        except Error:  # any fault of the grammar's shows again when the strings are parsed
            raise _NoLattices from None
        program = runner.program
        if program.uses_other_algebra:
            raise _NoLattices
        chart = (
            None if has_loop(edits) and any(program.log_weights) else runner.run(read, prune=True)
        )
        if chart is None or chart.value(LOG_VITERBI) == math.inf:
            weights = [_tie_breaker(each, program.forbids) for each in program.log_weights]
            chart = runner.reweighted(weights).run(read, prune=True)
        moves = chart.program

        def value_of(_node: Node, move: int, finish: int, tails: Sequence[Any]) -> Hashable:
            if move == ARC:
                return ((edits.arcs[finish].word,),)
            if move == ACCEPT:
                return tuple(chain.from_iterable(tails[0]))
            return cast(Hashable, moves.move(move).operation.on_values(tails))

        return (words for words, _ in distinct_values(chart, value_of, self._grammar.limits))


def _tie_breaker(log_weight: float, forbids: bool) -> float:
    if forbids and log_weight == -math.inf:
        return log_weight
    return _TIE_SCALE * min(0.0, max(_LIGHTEST, log_weight))
