"""Surprisal and entropy at each word of a sentence.

An `IncrementalParser` reads the sentence, and its measures after each word become a row of a table.
"""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from abstractgrammar.inputs.words import Word
from abstractgrammar.parser import Grammar, parser_for
from abstractgrammar.prefixes.incremental import IncrementalParser
from abstractgrammar.prefixes.workload import afford_table
from abstractgrammar.prepared.grammar import prepared
from abstractgrammar.support.display import renderer
from abstractgrammar.support.table import Table

MEASURES = ("log_probability", "surprisal", "entropy", "entropy_reduction")
COLUMNS = ("position", "word", "prefix", *MEASURES)


def columns_of(reader: IncrementalParser) -> tuple[str, ...]:
    """The columns of a surprisal table for this parser's grammar."""
    return (*COLUMNS, "word_class") if reader._grammar.capabilities.word_class else COLUMNS


class SurprisalTable(Table):
    """A row for the empty prefix, and one for each word.

    The columns are `position`, `word`, `prefix`, `log_probability` (a natural log), and in bits
    `surprisal`, `entropy` and `entropy_reduction`. An undefined value is None. If the grammar has
    word classes, a last column `word_class` holds that of each unknown word.

    Attributes:
        log_inside: The natural log of the sentence's own probability.
    """

    def __init__(self, readers: Iterable[IncrementalParser]) -> None:
        super().__init__(COLUMNS)
        for reader in readers:
            self.columns = columns_of(reader)
            words = reader.words
            place = {
                "position": len(words),
                "word": words[-1] if words else None,
                "prefix": " ".join(map(str, words)),
            }
            self.append(place | {name: getattr(reader, name) for name in self.columns[3:]})
        self.log_inside = reader.log_inside()

    def plot(self) -> Any:
        """The table as a Matplotlib `Figure`. It needs the extra `plot`."""
        return renderer("plot").surprisal_figure([self])

    def __repr__(self) -> str:
        return f"<SurprisalTable: {len(self):,} prefixes, log inside {self.log_inside:.6g}>"


def surprisal(
    grammar: Grammar,
    sentence: str | Iterable[Word],
    *,
    entropy: bool = True,
    renormalise: bool = False,
) -> SurprisalTable:
    """Prefix probability, surprisal, entropy and entropy reduction at each prefix of a sentence.

    Args:
        grammar: A grammar with `terminals()`. For several sentences, a `Parser` is faster.
        sentence: A str (split on white space) or any sequence of words.
        entropy: False saves the time that entropies take, and leaves them None.
        renormalise: Divide each derivation's weight by the total, to make it a probability.
    """
    source = prepared(grammar)
    words = source.words(sentence)
    start = IncrementalParser(parser_for(source), entropy=entropy, renormalise=renormalise)
    afford_table(source, words)
    return SurprisalTable(at_each_prefix(start, words))


def at_each_prefix(start: IncrementalParser, words: Sequence[Word]) -> Iterator[IncrementalParser]:
    """Yield `start`, and then an independent parser after each word."""
    yield (reader := start)
    for word in words:
        reader = reader.copy()
        reader.feed(word)
        yield reader
