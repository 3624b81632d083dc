"""Each gold tree with the parses of its sentence, from files that are read side by side."""

import re
from collections import Counter, deque
from collections.abc import Callable, Iterable, Iterator
from itertools import islice, zip_longest
from pathlib import PurePath
from typing import NamedTuple

import attrs

from abstractgrammar.errors import ReadError
from abstractgrammar.evaluation.brackets import scored_positions, words_of
from abstractgrammar.files.conllu import load_conllu
from abstractgrammar.files.leaves import (
    LeafReader,
    one_leaf_for_each_word,
    placed,
    positions_of,
    without_lemmas,
)
from abstractgrammar.files.lines import read_lines
from abstractgrammar.files.treebanks import read_trees, treebank_path, treebank_text
from abstractgrammar.forest.dependencies import DependencyTree
from abstractgrammar.forest.tree import Tree, as_token, shorten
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


class Mismatch(NamedTuple):
    """In place of a parse whose words are not those of its gold tree."""

    message: str


class Pair(NamedTuple):
    """A sentence by its number from 1, its gold tree, and its parse in each file."""

    number: int
    words: tuple[str, ...]
    gold: Tree
    parses: list[Tree | Mismatch | None]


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
        """Raises if a file has more or fewer sentences than the gold one."""
        unread, ahead = self._entries(self.gold), deque[Entry]()

        def following(count: int) -> list[Entry]:
            ahead.extend(islice(unread, max(count - len(ahead), 0)))
            return list(islice(ahead, count))

        others = [_Parses(path, self._entries(path), following) for path in paths]
        number = 0
        while following(1):
            number, gold = number + 1, ahead.popleft()
            if gold.tree is None or gold.words is None:
                raise ReadError(f"sentence {number:,} has no gold tree", self.gold, gold.line)
            parses = [each.take(number, gold) for each in others]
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
            for number, line in read_lines(file, self.encoding, self.limits, True, treebank_text):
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
        reader.doubt_empty_nodes()
        if path != self.gold:
            yield from [Entry(None, None)] * (blanks[0] - 1)  # one follows the last line break


class _Parses:
    """Goes through one file of parses. A blank line counts only where the words call for it."""

    def __init__(
        self, path: str, entries: Iterator[Entry], following: Callable[[int], list[Entry]]
    ) -> None:
        self._path, self._entries, self._following = path, entries, following
        self._waiting: deque[Entry] = deque()

    def take(self, number: int, gold: Entry) -> Tree | Mismatch | None:
        entry = self._waiting.popleft() if self._waiting else next(self._entries, None)
        quoted = f'sentence {number:,}, "{shorten(" ".join(gold.words or ()))}"'
        if entry is None:
            raise ReadError(f"the file ends before {quoted}", self._path)
        if _fits(gold, entry):
            return entry.tree
        if missing := _unparsed_before(entry, [gold, *self._following(entry.blanks)]):
            self._waiting += [*[Entry(None, None)] * (missing - 1), entry._replace(blanks=0)]
            return None
        cause = f"the words differ in {quoted}: {_difference(gold, entry)}"
        return Mismatch(str(ReadError(cause, self._path, entry.line)))

    def finish(self, number: int) -> None:
        for entry in self._entries:
            if entry.words is not None or entry.line is not None:
                cause = f"sentence {number + 1:,} has no gold tree, since those end before it"
                raise ReadError(cause, self._path, entry.line)


def _fits(gold: Entry, found: Entry) -> bool:
    if found.words is None or _tokens(gold) == _tokens(found):
        return True
    if gold.tree is None or isinstance(gold.tree, DependencyTree):
        return False
    if found.tree is None:  # it has no parse, so its tags are of no use
        return _tokens(found) == [*words_of(gold.tree, punctuation=False).values()]
    return scored_positions(gold.tree, found.tree) is not None


def _unparsed_before(found: Entry, golds: list[Entry]) -> int:
    """The place of the gold sentence that a tree belongs to, or else that is most like it."""
    for place, gold in enumerate(golds):
        if _fits(gold, found):
            return place
    own = Counter(_tokens(found))

    def likeness(place: int) -> float:
        other = Counter(_tokens(golds[place]))
        return (own & other).total() / max((own | other).total(), 1)

    return max(range(len(golds)), key=likeness)


def _difference(gold: Entry, found: Entry) -> str:
    """The first word that differs. Punctuation that a parse leaves out is no difference."""
    sides = [dict(enumerate(_tokens(each))) for each in (gold, found)]
    if gold.tree and found.tree and not isinstance(gold.tree, DependencyTree):
        sides = [words_of(tree, punctuation=False) for tree in (gold.tree, found.tree)]
    pairs = zip_longest(*(side.items() for side in sides), fillvalue=(len(_tokens(found)), ""))
    (_, expected), (place, got) = next((a, b) for a, b in pairs if a[1] != b[1])
    expected, got = (repr(word) if word else "missing" for word in (expected, got))
    return f"word {place + 1} is {got} here, but {expected} in the gold tree"


def _tokens(entry: Entry) -> list[str]:
    return list(map(as_token, entry.words or ()))
