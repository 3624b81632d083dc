"""Words that a grammar does not have, and what may have been meant."""

import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Sequence
from difflib import get_close_matches
from functools import cached_property

from abstractgrammar.inputs.automaton import Automaton
from abstractgrammar.inputs.words import Word
from abstractgrammar.limits import check_time
from abstractgrammar.prepared.grammar import Prepared
from abstractgrammar.protocol import Category, Terminal
from abstractgrammar.rejections.explanation import UnknownWord
from abstractgrammar.semirings.components import reached

_MOST_MATCHES, _LIKENESS, _LENGTH_SLACK = 3, 0.66, 2
_SMALL_VOCABULARY = 500  # a larger one can spell nearly any word in pieces
_LONGEST_CUT = 200  # characters


class Vocabulary:
    """A grammar's words."""

    def __init__(self, words: Iterable[Word]) -> None:
        self.words = dict.fromkeys(words)
        self._matches: dict[str, tuple[str, ...]] = {}

    def unknown(self, sentence: Sequence[Word]) -> tuple[UnknownWord, ...]:
        """The sentence's words that are not among these."""
        return tuple(
            UnknownWord(position, word, self._spanning(sentence, position) or self._near(str(word)))
            for position, word in enumerate(sentence)
            if word not in self.words
        )

    def spaced(self, sentence: Sequence[Word]) -> tuple[Word, ...]:
        """The sentence with each unknown word cut into known ones; nothing if one cannot be."""
        if len(sentence) > 1 and len(self.words) > _SMALL_VOCABULARY:
            return ()
        cuts = [(word,) if word in self.words else self._cut(word) for word in sentence]
        return tuple(word for cut in cuts for word in cut) if all(cuts) else ()

    def _cut(self, text: Word) -> tuple[Word, ...]:
        """The fewest words that spell the text."""
        if not isinstance(text, str) or len(text) > _LONGEST_CUT:
            return ()
        check_time()
        best: dict[int, tuple[Word, ...]] = {0: ()}  # for each beginning of the text, by length
        for end in range(1, len(text) + 1):
            ways = [(*cut, text[at:end]) for at, cut in best.items() if text[at:end] in self.words]
            if ways:
                best[end] = min(ways, key=len)
        return best.get(len(text), ())

    def _spanning(self, sentence: Sequence[Word], position: int) -> tuple[str, ...]:
        """The words with a space that the sentence spells in several, around this position."""

        def is_spelled(parts: list[str]) -> bool:
            starts = range(max(0, position - len(parts) + 1), position + 1)
            return any(list(sentence[start : start + len(parts)]) == parts for start in starts)

        phrases = self._phrases.get(str(sentence[position]), ())
        return tuple(text for text in phrases if is_spelled(text.split()))[:_MOST_MATCHES]

    @cached_property
    def _shelves(self) -> dict[tuple[str, int], list[str]]:
        """The words by length and outer letters, so that a search need not read them all."""
        shelves = defaultdict(list)
        for text in map(str, self.words):
            for letter in _outer_letters(text):
                shelves[letter, len(text)].append(text)
        return shelves

    @cached_property
    def _phrases(self) -> dict[str, list[str]]:
        """The words that hold a space, by each of their parts."""
        phrases = defaultdict(list)
        for text in map(str, self.words):
            for part in dict.fromkeys(text.split()) if " " in text else ():
                phrases[part].append(text)
        return phrases

    def _near(self, text: str) -> tuple[str, ...]:
        if text not in self._matches:
            check_time()
            spellings: defaultdict[str, dict[str, None]] = defaultdict(dict)
            for letter in _outer_letters(text):
                for length in range(len(text) - _LENGTH_SLACK, len(text) + _LENGTH_SLACK + 1):
                    for known in self._shelves.get((letter, length), ()):
                        spellings[_plain(known)][known] = None
            close = get_close_matches(_plain(text), spellings, _MOST_MATCHES, _LIKENESS)
            found = [known for key in close for known in spellings[key]]
            self._matches[text] = tuple(found[:_MOST_MATCHES])
        return self._matches[text]


def _plain(text: str) -> str:
    """Without case, and with accents apart from their letters however they were typed."""
    return unicodedata.normalize("NFD", text.casefold())


def _outer_letters(text: str) -> list[str]:
    plain = _plain(text)
    return ["^" + plain[:1], plain[-1:] + "$"]


def unread_words(
    grammar: Prepared, words: Sequence[Word], built: Iterable[Category]
) -> tuple[int, ...]:
    """The positions of words that follow in no state that the words and `built` lead to."""
    tables = grammar.tabling.choose(Automaton.sentence(words), afresh=True).tabled.tables
    usable = {*map(Terminal, words), *built}
    leaving = defaultdict(list)
    for source, symbol, target in tables.transitions:
        if tables.symbols[symbol] in usable:
            leaving[source].append((tables.symbols[symbol], target))
    states = reached(range(tables.start_count), lambda state: [to for _, to in leaving[state]])
    read = {meaning for state in states for meaning, _ in leaving[state]}
    return tuple(position for position, word in enumerate(words) if Terminal(word) not in read)
