"""Refuses early the prefixes and tables that would take too long, or fill the memory."""

from collections.abc import Sequence
from itertools import takewhile

from abstractgrammar.engine.workload import SHORT, SPLITS_PER_ITEM, foresee
from abstractgrammar.inputs.unknown_words import read_words
from abstractgrammar.inputs.words import Word
from abstractgrammar.limits import afford
from abstractgrammar.prefixes.model import PURPOSE
from abstractgrammar.prepared.grammar import Prepared

# In chart items: a split, a span that holds a phrase, and a word in one row's copy of its prefix.
_SPLIT_COST, _SPAN_COST, _COPY_COST = 5 / SPLITS_PER_ITEM, 2, 1 / 4


def is_milestone(length: int) -> bool:
    """Whether to look at the work again: eight times while the prefix doubles in length."""
    return length > SHORT and length % (1 << (length.bit_length() - 4)) == 0


def afford_prefixes(grammar: Prepared, words: Sequence[Word]) -> None:
    """Raise if reading these words one by one would take too long."""
    if len(words) > SHORT and (scout := grammar.kept(_scout)):
        splits, spans = foresee(scout.chart, words)
        work = f"the prefixes of {len(words):,} words that combine in so many ways"
        afford(grammar.limits, splits * _SPLIT_COST + spans * _SPAN_COST, work)


def afford_table(grammar: Prepared, words: Sequence[Word]) -> None:
    """Raise unless there can be a row for each prefix of these words."""
    if len(words) > SHORT:
        work = f"a table of the prefixes of {len(words):,} words"
        afford(grammar.limits, len(words) ** 2 / 2 * _COPY_COST, work)
        read = read_words(grammar.capabilities, words)
        known = set(grammar.capabilities.vocabulary(PURPOSE))  # reading ends at any other word
        afford_prefixes(grammar, list(takewhile(known.__contains__, read)))


def _scout(grammar: Prepared) -> Prepared | None:
    """What parses stretches ahead. Rules over tuples need none: their chart counts each step."""
    with grammar.tabling.locked():
        program = grammar.tabling.whole(PURPOSE).program()
    if program.uses_other_algebra or max(program.dimensions) > 1:
        return None
    is_slow = grammar.engine == "python"
    return Prepared(grammar.grammar, "auto", grammar.limits) if is_slow else grammar
