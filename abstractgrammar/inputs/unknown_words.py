"""Word classes: a word that a grammar lacks is read as one that stands for its spelling.

A class is a word of the grammar like any other, such as `<unk-lower_ing>`. So the distribution is
one over known words and classes, and every feature works on it unchanged.
"""

import copy
from collections.abc import Callable, Container, Iterable, Sequence
from typing import NamedTuple, Protocol

from abstractgrammar.inputs.automaton import Automaton
from abstractgrammar.inputs.scores import Bare, Tag
from abstractgrammar.inputs.words import Word

ANY_WORD = "<unk>"

_LONGEST_SUFFIX, _SHORTEST_STEM = 3, 2
_BRACKETS = {"(": "-LRB-", ")": "-RRB-", "[": "-LSB-", "]": "-RSB-", "{": "-LCB-", "}": "-RCB-"}


def spelling_classes(word: Word, known: Container[Word]) -> list[str]:
    """The classes of a word, from the widest to the narrowest.

    Stored grammars rely on these names, so a change here needs a new version in `files/notes.py`.
    """
    text = str(word)
    shape, has_letters = "lower", any(map(str.isalpha, text))
    if any(map(str.isdigit, text)):
        shape = "digit" if has_letters else "number"
    elif not has_letters:
        shape = "sign"
    elif text[0].isupper():
        shape = "upper" if text.isupper() else "capital"
    shapes = [shape]
    if has_letters and "-" in text:
        shapes.append(shape := f"{shape}-hyphen")
    elif text[:1].isupper() and text.lower() in known:
        shapes.append(shape := f"{shape}-known")
    lengths = range(1, min(_LONGEST_SUFFIX, len(text) - _SHORTEST_STEM) + 1)
    shapes += [f"{shape}_{text[-n:].lower()}" for n in lengths if text[-n:].isalpha()]
    return [ANY_WORD, *(f"<unk-{each}>" for each in shapes)]


def is_class(word: Word) -> bool:
    """Whether a word of a grammar is spelled as a class is."""
    return word == ANY_WORD or (isinstance(word, str) and word[:5] + word[-1:] == "<unk->")


class WordClasses:
    """The capability `word_class` of a grammar with these words, its classes among them."""

    def __init__(self, vocabulary: Iterable[Word]) -> None:
        self._known = frozenset(vocabulary)

    def __call__(self, word: Word) -> Word | None:
        """The narrowest class that the grammar has for a word; None if it has the word, or none."""
        if word in self._known:
            return None
        choices = [*spelling_classes(word, self._known), _BRACKETS.get(str(word))]
        return next((each for each in reversed(choices) if each in self._known), None)


class _Offered(Protocol):
    """The part of a grammar's `Capabilities` that matters here."""

    word_class: Callable[[Word], Word | None] | None


class Classed(NamedTuple):
    """A word of a sentence, at a position from 0, that is read as a class."""

    position: int
    word: Word
    word_class: Word


def classed_words(offered: _Offered, words: Sequence[Word]) -> list[Classed]:
    """The words that the grammar lacks and has a class for."""
    if not offered.word_class:
        return []
    classes = (None if isinstance(w, Tag | Bare) else offered.word_class(w) for w in words)
    return [Classed(i, words[i], each) for i, each in enumerate(classes) if each is not None]


def read_words(offered: _Offered, words: Sequence[Word]) -> tuple[Word, ...]:
    """The words as the grammar reads them."""
    read = list(words)
    for position, _, word_class in classed_words(offered, words):
        read[position] = word_class
    return tuple(read)


def read_input(offered: _Offered, automaton: Automaton) -> Automaton:
    """The input as the grammar reads it. `written_words` leads back."""
    arcs = automaton.arcs
    if not offered.word_class:
        return automaton
    words = read_words(offered, written := tuple(arc.word for arc in arcs))
    if words == written:
        return automaton
    read = copy.copy(automaton)
    read.arcs = tuple(arc._replace(word=word) for arc, word in zip(arcs, words, strict=True))
    vars(read).pop("words", None)
    return with_written_words(read, written)


def with_written_words(automaton: Automaton, written: tuple[Word, ...]) -> Automaton:
    """A new automaton, once it has been told the user's word for each arc."""
    vars(automaton)["_written"] = written
    return automaton


def written_words(automaton: Automaton) -> tuple[Word, ...] | None:
    """The user's word for each arc, if `read_input` has replaced some."""
    return vars(automaton).get("_written")
