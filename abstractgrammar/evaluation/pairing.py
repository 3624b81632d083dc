"""Each gold tree with the parses of its sentence, from files that are read side by side."""

import re
from collections.abc import Iterable, Iterator
from itertools import zip_longest
from pathlib import PurePath
from typing import NamedTuple

import attrs

from abstractgrammar.errors import ReadError
from abstractgrammar.files.conllu import load_conllu
from abstractgrammar.files.leaves import (
    LeafReader,
    one_leaf_for_each_word,
    placed,
    positions_of,
    without_lemmas,
)
from abstractgrammar.files.lines import read_lines
from abstractgrammar.files.treebanks import read_trees, treebank_path
from abstractgrammar.forest.tree import Tree, shorten
from abstractgrammar.inputs.words import plain_text
from abstractgrammar.limits import Limits

_NO_PARSE = "NOPARSE"
_EMPTY = re.compile(r"\(\s*+(?:\(\s*+\)\s*+)?\)")  # what several parsers print when they fail


class Entry(NamedTuple):
    """A sentence of a file. `tree` is None if it has no parse, and `words` too if it lists none.

    `blanks` counts the blank lines before it, each of which may stand for a sentence with no parse.
    """

    words: tuple[str, ...] | None
    tree: Tree | None
    line: int | None = None
    blanks: int = 0


class Pair(NamedTuple):
    """A sentence by its number from 1, its gold tree, and its parse in each file."""

    number: int
    words: tuple[str, ...]
    gold: Tree
    parses: list[Tree | None]


def is_conllu(path: str) -> bool:
    """Whether a file is named as one of dependency trees."""
    return PurePath(path.lower().removesuffix(".gz")).suffix in (".conllu", ".conll")


@attrs.frozen
class Files:
    """How to read the gold trees in `gold`, and the parses in other files of the same kind."""

    gold: str
    leaves: str
    encoding: str | None
    limits: Limits

    def pairs(self, paths: Iterable[str]) -> Iterator[Pair]:
        """Raises as soon as a file's words differ from the gold ones."""
        others = [_Parses(path, self._entries(path)) for path in paths]
        number = 0
        for number, gold in enumerate(self._entries(self.gold), start=1):
            if gold.tree is None or gold.words is None:
                raise ReadError(f"sentence {number:,} has no gold tree", self.gold, gold.line)
            parses = [each.take(number, gold.words) for each in others]
            yield Pair(number, gold.words, gold.tree, parses)
        if not number:
            raise ReadError("the file holds no tree", self.gold)
        for each in others:
            each.finish(number)

    def _entries(self, path: str) -> Iterator[Entry]:
        if is_conllu(self.gold):
            for each in load_conllu(path, encoding=self.encoding, limits=self.limits):
                yield Entry(tuple(map(plain_text, each.words)), each.tree())
            return
        blanks = [0]  # since the last tree

        def lines() -> Iterator[tuple[int, str]]:
            file = treebank_path(path)
            for number, line in read_lines(file, self.encoding, self.limits, blank=True):
                blanks[0] += not line
                yield number, f"({_NO_PARSE})" if _EMPTY.fullmatch(line) else line

        reader = LeafReader(self.leaves, path, drops_traces=True)
        for line, written in read_trees(lines(), path):
            written = one_leaf_for_each_word(written)
            tree = placed(*reader.spoken(written, positions_of(written, path, line)))
            tree = without_lemmas(tree) if self.leaves == "lemmas" else tree
            words = tuple(leaf.label for leaf in sorted(tree.leaves(), key=lambda x: x.positions))
            if _NO_PARSE in [node.label for node in (tree, *tree.children) if type(node) is Tree]:
                yield Entry(words or None, None, line, blanks[0])
            else:
                yield Entry(words, tree, line, blanks[0])
            blanks[0] = 0
        if path != self.gold:
            yield from [Entry(None, None)] * (blanks[0] - 1)  # one follows the last line break


class _Parses:
    """Goes through one file of parses. A blank line counts only where the words call for it."""

    def __init__(self, path: str, entries: Iterator[Entry]) -> None:
        self._path, self._entries = path, entries
        self._waiting: Entry | None = None
        self._misfit: ReadError | None = None  # of the waiting tree, with its first sentence

    def take(self, number: int, words: tuple[str, ...]) -> Tree | None:
        entry, self._waiting = self._waiting or next(self._entries, None), None
        if entry is None:
            cause = f"the file ends before sentence {number:,}, {_quoted(words)}"
            raise ReadError(cause, self._path)
        if entry.words is None or not (difference := _difference(words, entry.words)):
            self._misfit = None
            return entry.tree
        cause = f"the words differ in sentence {number:,}, {_quoted(words)}: {difference}"
        self._misfit = self._misfit or ReadError(cause, self._path, entry.line)
        if not entry.blanks:
            raise self._misfit
        self._waiting = entry._replace(blanks=entry.blanks - 1)
        return None

    def finish(self, number: int) -> None:
        if self._misfit:
            raise self._misfit
        for entry in self._entries:
            if entry.words is not None or entry.line is not None:
                cause = f"sentence {number + 1:,} has no gold tree, since those end before it"
                raise ReadError(cause, self._path, entry.line)


def _difference(gold: tuple[str, ...], found: tuple[str, ...]) -> str | None:
    for place, words in enumerate(zip_longest(gold, found), start=1):
        if len({word and _as_in_brackets(word) for word in words}) > 1:
            expected, got = ("missing" if word is None else repr(word) for word in words)
            return f"word {place} is {got} here, but {expected} in the gold tree"
    return None


def _as_in_brackets(word: str) -> str:
    return word.replace("(", "-LRB-").replace(")", "-RRB-")


def _quoted(words: tuple[str, ...]) -> str:
    return f'"{shorten(" ".join(words))}"'
