"""A corpus of sentences with frequencies, which can be gone through again and again."""

import hashlib
import math
import os
import pickle
import re
import tempfile
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from functools import lru_cache
from itertools import islice
from numbers import Integral, Real
from pathlib import Path
from typing import IO, Any, NamedTuple

from abstractgrammar.errors import Error, ReadError
from abstractgrammar.files.lines import read_lines
from abstractgrammar.inputs.automaton import Automaton, span_scores_of, tagged_words
from abstractgrammar.inputs.words import Splitter, Word, split_words
from abstractgrammar.limits import DEFAULT_LIMITS, Limits
from abstractgrammar.support.ordering import in_order, stable_text

Sentence = tuple[Word, ...] | Automaton
CorpusSource = str | os.PathLike[str] | Iterable[Any]
Line = tuple[int, Sentence, float]  # its number, a sentence and its frequency

# Repeats of a sentence within this many lines are parsed once. Memory grows with it.
_WINDOW = 5_000
_FREQUENCY = re.compile(r"(?:[0-9]++\.?[0-9]*+|\.[0-9]+)(?:[eE][-+]?[0-9]+)?")


class Entry(NamedTuple):
    """A sentence, with the number and the frequency of each line that holds it."""

    sentence: Sentence
    lines: list[tuple[int, float]]

    @property
    def line(self) -> int:
        """The first of its lines, which no other entry has."""
        return self.lines[0][0]

    @property
    def frequency(self) -> float:
        """That of all its lines together."""
        return sum(frequency for _, frequency in self.lines)


class Corpus:
    """A copy of the input in a temporary file.

    So a pipe or a generator serves for many rounds, a mistake on the last line is found before
    the first sentence is parsed, and memory does not grow with the corpus.

    Attributes:
        size: The number of lines with a frequency above 0.
        digest: Differs between corpora that differ.
    """

    def __init__(self, lines: Iterable[Line], file: IO[bytes]) -> None:
        self._file, self._windows, self.size = file, 0, 0
        digest, unread = hashlib.sha256(), (line for line in lines if line[2])
        while window := list(islice(unread, _WINDOW)):
            entries: dict[Sentence, Entry] = {}
            for number, sentence, frequency in window:
                entries.setdefault(sentence, Entry(sentence, [])).lines.append((number, frequency))
            for sentence, places in entries.values():
                content = sentence if isinstance(sentence, tuple) else _content(sentence)
                digest.update(stable_text((content, places)).encode(errors="backslashreplace"))
            try:
                pickle.dump(list(entries.values()), file)
            except (pickle.PicklingError, TypeError, AttributeError) as error:
                raise Error(f"the words of a corpus must be picklable: {error}") from None
            self._windows += 1
            self.size += len(window)
        self.digest = digest.hexdigest()

    def __iter__(self) -> Iterator[Entry]:
        offset = 0
        for _ in range(self._windows):
            self._file.seek(offset)
            entries, offset = pickle.load(self._file), self._file.tell()
            yield from entries


def _content(automaton: Automaton) -> object:
    content, scores = (automaton.arcs, sorted(automaton.finals.items())), span_scores_of(automaton)
    return (content, hashlib.sha256(scores.table.data).hexdigest()) if scores else content


@contextmanager
def open_corpus(
    source: CorpusSource,
    frequencies: bool | None = None,
    bracketed: bool = False,
    encoding: str | None = None,
    limits: Limits = DEFAULT_LIMITS,
    split: Splitter = split_words,
) -> Iterator[Corpus]:
    """Read a file, or sentences given in Python. See `train` for the arguments."""
    split = split_words if bracketed else split  # a grammar's tokeniser may drop brackets
    if isinstance(source, str | os.PathLike):
        path = os.fspath(source)
        if frequencies is None:
            frequencies = Path(path).suffix.lower() == ".train"
        lines = _read(path, frequencies, encoding, limits, split)
    else:
        path, lines = "the corpus", _given(source, split)
    if bracketed:
        lines = _with_brackets(lines, "<stdin>" if path == "-" else path)
    with tempfile.TemporaryFile() as file:
        corpus = Corpus(lines, file)
        if not corpus.size:
            raise Error(f"{path} holds no sentence to train on")
        yield corpus


def _read(
    path: str, frequencies: bool, encoding: str | None, limits: Limits, split: Splitter
) -> Iterator[Line]:
    for number, line in read_lines(path, encoding, limits):
        if not frequencies:
            yield number, split(line), 1
            continue
        text, *rest = line.split(maxsplit=1)
        if _FREQUENCY.fullmatch(text) and float(text) < math.inf:
            yield number, split("".join(rest)), int(text[-400:]) if text.isdigit() else float(text)
            continue
        if _FREQUENCY.fullmatch(text.replace(",", "")) and "," in text:
            cause = f"the frequency {text[:40]} has a comma; write a decimal point, and no other"
        elif _FREQUENCY.fullmatch(text.lstrip("-−–—")) or text.lower() in ("nan", "inf"):
            cause = f"a frequency is finite and not negative; got {text[:40]}"
        else:
            cause = f"expected a frequency and a space before the sentence, not {text[:40]!r}"
        raise ReadError(cause, "<stdin>" if path == "-" else path, number, 1, f"  {line[:60]}\n  ^")


def _with_brackets(lines: Iterable[Line], name: str) -> Iterator[Line]:
    @lru_cache(_WINDOW)  # a repeated line must give the same object, to be parsed once
    def read(words: tuple[Word, ...]) -> Automaton:
        if not all(isinstance(word, str) for word in words):
            raise Error("brackets are read from text; for other words use Automaton.bracketed")
        return Automaton.bracketed(" ".join(map(str, words)))

    for number, sentence, frequency in lines:
        try:
            yield number, read(sentence) if isinstance(sentence, tuple) else sentence, frequency
        except Error as error:
            raise ReadError(str(error), name, number) from None


def _given(source: Iterable[Any], split: Splitter) -> Iterator[Line]:
    if isinstance(source, bytes) or not isinstance(source, Iterable):
        raise Error(f"a corpus is a file's name, or a list or dict of sentences; got {source!r}")
    if isinstance(source, Mapping):
        pairs: Iterable[Any] = source.items()
    else:
        listed = in_order(source) if isinstance(source, set | frozenset) else source
        pairs = (each if _is_pair(each) else (each, 1) for each in listed)
    for number, (sentence, frequency) in enumerate(pairs, start=1):
        if not isinstance(frequency, Real) or not 0 <= float(frequency) < math.inf:
            raise Error(
                f"a frequency is finite and not negative; sentence {number} has {frequency!r}"
            )
        if isinstance(sentence, Automaton) and tagged_words(sentence) is not None:
            raise Error(f"a corpus holds no tagged input, but sentence {number} is tagged")
        words = sentence if isinstance(sentence, Automaton) else split(sentence)
        yield number, words, int(frequency) if isinstance(frequency, Integral) else float(frequency)


def _is_pair(given: object) -> bool:
    return (
        isinstance(given, tuple)
        and len(given) == 2
        and isinstance(given[0], str | tuple | list | Automaton)
        and isinstance(given[1], Real)
    )
