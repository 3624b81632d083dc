"""Refuses in advance a sentence whose prefixes would take too much time or memory.

The work is estimated as in `engine.workload`, by parsing samples of the sentence. It is converted
to a number of chart items, and compared with the limit on those.
"""

from collections.abc import Sequence
from itertools import takewhile

from abstractgrammar.engine.workload import SHORT, SPLITS_PER_ITEM, estimate_work
from abstractgrammar.inputs.unknown_words import read_words
from abstractgrammar.inputs.words import Word
from abstractgrammar.limits import afford
from abstractgrammar.prefixes.model import PURPOSE
from abstractgrammar.prepared.grammar import Prepared

# Costs in chart items: of one split, of one non-empty span, and of one word in the `prefix` column
# of a surprisal table.
_SPLIT_COST, _SPAN_COST, _COPY_COST = 5 / SPLITS_PER_ITEM, 2, 1 / 4


def is_estimate_due(length: int) -> bool:
    """Whether to estimate the work again. That happens eight times per doubling of the length."""
    return length > SHORT and length % (1 << (length.bit_length() - 4)) == 0


def afford_prefixes(grammar: Prepared, words: Sequence[Word]) -> None:
    """Raise if reading these words one by one would take too long."""
    if len(words) > SHORT and (sampler := grammar.kept(_sample_parser)):
        splits, spans = estimate_work(sampler.chart, words)
        work = f"the prefixes of {len(words):,} words that combine in so many ways"
        afford(grammar.limits, splits * _SPLIT_COST + spans * _SPAN_COST, work)


def afford_table(grammar: Prepared, words: Sequence[Word]) -> None:
    """Raise if a table with a row for each prefix of these words would be too expensive."""
    if len(words) > SHORT:
        work = f"a table of the prefixes of {len(words):,} words"
        afford(grammar.limits, len(words) ** 2 / 2 * _COPY_COST, work)
        read = read_words(grammar.capabilities, words)
        known = set(grammar.capabilities.vocabulary(PURPOSE))  # reading ends at any other word
        afford_prefixes(grammar, list(takewhile(known.__contains__, read)))


def _sample_parser(grammar: Prepared) -> Prepared | None:
    """The grammar with which to parse samples, or None if no estimate is needed.

    Only context-free rules need one. With tuples, the size of the chart reflects the work done, so
    the limit on chart items is enough.
    """
    with grammar.tabling.locked():
        program = grammar.tabling.whole(PURPOSE).program()
    if program.uses_other_algebra or max(program.dimensions) > 1:
        return None
    is_slow = grammar.engine == "python"
    return Prepared(grammar.grammar, "auto", grammar.limits) if is_slow else grammar
