"""The words that can come next. They are read from the charts that surprisal uses."""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from abstractgrammar.inputs.unknown_words import read_words
from abstractgrammar.inputs.words import Word
from abstractgrammar.parser import Grammar
from abstractgrammar.prefixes.model import Model
from abstractgrammar.prefixes.workload import afford_prefixes
from abstractgrammar.prepared.grammar import Prepared, prepared


class Reach(NamedTuple):
    """The `length` of the longest prefix that begins a sentence, and what can follow it."""

    length: int
    next_words: list[Word]
    could_end: bool


def next_words(grammar: Grammar, words: str | Iterable[Word]) -> set[Word | None]:
    """The words that follow `words` in some sentence, and None if the sentence can end there.

    Weights play no part. The set is empty if no sentence begins so.

    Args:
        grammar: A grammar with `terminals()`; or a `Parser`, which is quicker for many prefixes.
        words: A str, split on white space, or any sequence of words.
    """
    source = prepared(grammar)
    found = reach(source, prefix := source.words(words))
    return {*found.next_words, *[None] * found.could_end} if found.length == len(prefix) else set()


def reach(grammar: Prepared, words: Sequence[Word]) -> Reach:
    """Read words for as long as some sentence begins with them."""
    if len(words) > grammar.limits.sentence_length:
        raise grammar.limits.exceeded("sentence_length", "words in the sentence")
    model = grammar.kept(Model, False)
    if model.log_total == -math.inf:  # the grammar has no sentence
        return Reach(0, [], could_end=False)
    afford_prefixes(grammar, words)
    chart, length = model.start(entropy=False), 0
    for word in read_words(grammar.capabilities, words):
        if (longer := chart.read(word)) is None:
            break
        chart, length = longer, length + 1
    return Reach(length, list(chart.next_words()), chart.log_inside() > -math.inf)
