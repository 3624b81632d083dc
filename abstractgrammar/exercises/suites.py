r"""A suite: sentences, each with what is expected of it.

A line is `sentence`, `*sentence` or `2: sentence`, and one that begins with `#` is a comment. `ε`
alone is the empty sentence. A backslash before a sentence keeps it from being read as any of these.
"""

import math
import os
import re
import warnings
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from abstractgrammar.corpus.judgements import without_mark
from abstractgrammar.errors import Error, GrammarWarning, ReadError
from abstractgrammar.files.lines import read_lines
from abstractgrammar.inputs.words import Word, plain_text, split_words
from abstractgrammar.prepared.grammar import Prepared
from abstractgrammar.support.wording import counted

Suite = str | os.PathLike[str] | Iterable[str | Iterable[Word]]

_EMPTY = "ε"
_COUNT = re.compile(r"([0-9]{1,4000}|inf)\s*:(?![0-9])\s*")  # 10:30 is a word
_MARKED = re.compile(rf"[#*]|{_EMPTY}$|{_COUNT.pattern}")
_ESCAPED = re.compile(rf"\\+(?:#|{_EMPTY}$|{_COUNT.pattern})")


class Case(NamedTuple):
    """One test.

    Attributes:
        sentence: Its text, which is left to the parser to split; or its words.
        is_grammatical: Whether it should be accepted. None if the suite does not say.
        derivations: How many it should have. None if the suite does not say.
        place: Where it stands in the suite, such as "line 3".
    """

    sentence: str | tuple[Word, ...]
    is_grammatical: bool | None
    derivations: int | float | None
    place: str

    @property
    def text(self) -> str:
        """The sentence, with one space between words."""
        words = self.sentence.split() if isinstance(self.sentence, str) else self.sentence
        return " ".join(map(str, words))

    @property
    def expected(self) -> str | None:
        """What is expected, in words."""
        if self.derivations:
            return counted(self.derivations, "derivation")
        return {True: "a derivation", False: "no derivation", None: None}[self.is_grammatical]

    def is_met_by(self, count: int | float) -> bool:
        """Whether so many derivations pass the test."""
        return self.derivations in (None, count) and self.is_grammatical in (None, count > 0)


def read_suite(
    suite: Suite, grammar: Prepared, *, readings: bool = False, encoding: str | None = None
) -> list[Case]:
    """The tests of a file, of the folder of a profile, or of a list of lines."""
    if isinstance(suite, str | os.PathLike) and suite != "-" and Path(suite).is_dir():
        from abstractgrammar.exercises.profiles import read_profile

        items = read_profile(Path(suite), readings, encoding, grammar.limits)
        return [Case(*item) for item in items]
    if readings:
        raise Error("only a profile of [incr tsdb()], which is a folder, has recorded readings")
    lines: Iterable[tuple[int, str | Iterable[Word]]]
    if isinstance(suite, str | os.PathLike):
        name, lines = os.fspath(suite), read_lines(suite, encoding, grammar.limits)
    elif isinstance(suite, Iterable):
        name, lines = "<suite>", enumerate(suite, start=1)
    else:
        raise Error(f"a suite is a path or a list of lines; got {suite!r}")
    lines = list(lines)
    _warn_of_marks_that_are_words(lines, name, grammar)
    return [case for number, line in lines if (case := _read_line(line, name, number))]


def _warn_of_marks_that_are_words(
    lines: Iterable[tuple[int, object]], file: str, grammar: Prepared
) -> None:
    vocabulary = set(grammar.capabilities.known_words() or ())
    for number, line in lines:
        if isinstance(line, str) and _MARKED.match(line) and vocabulary.issuperset(line.split()):
            advice = "to make it part of the sentence, begin the line with a backslash"
            message = f"{line.split()[0]} is read as a mark, though it is also a word; {advice}"
            warnings.warn(f"{file}:{number}: {message}", GrammarWarning, stacklevel=4)
            return


def _read_line(line: str | Iterable[Word], file: str, number: int) -> Case | None:
    place = f"line {number}"
    if not isinstance(line, str):
        return Case(split_words(line), True, None, place)
    line = plain_text(line).strip()
    if not line or line.startswith("#"):
        return None
    count: int | float | None = None
    if found := _COUNT.match(line):
        count = math.inf if found[1] == "inf" else int(found[1])
    text, is_grammatical = without_mark(line[found.end() :] if found else line)
    if found and count and not is_grammatical:
        cause = r"a starred sentence has no derivations; if the star is a word, write \*"
        raise ReadError(
            cause, file, number, found.end() + 1, f"  {line}\n  {'^':>{found.end() + 1}}"
        )
    text = "" if text == _EMPTY else text[1:] if _ESCAPED.match(text) else text
    return Case(text, is_grammatical and count != 0, count, place)


def suite_line(words: Iterable[Word]) -> str | None:
    """The line for a good sentence; None if no line would be read as these words."""
    words = tuple(words)
    text = " ".join(map(str, words))
    for line in (text or _EMPTY, f"\\{text}"):
        if not _COUNT.match(line):
            case = _read_line(line, "", 0)
            if case and case.is_grammatical and split_words(case.sentence) == words:
                return line
    return None
