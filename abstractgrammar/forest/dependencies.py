"""Dependency trees: each word hangs from another, its head."""

from bisect import bisect
from collections.abc import Iterable, Sequence
from numbers import Integral
from typing import Any

from abstractgrammar.errors import Error
from abstractgrammar.forest.tree import Leaf, Tree, shorten
from abstractgrammar.inputs.words import split_words
from abstractgrammar.support.walks import fold


class DependencyTree(Tree):
    """Words and the arcs between them, which may cross. It is drawn as arcs over the sentence.

    As a `Tree`, it has a node for each word, which holds that word among its dependents.

    Attributes:
        words: The sentence.
        heads: For each word, the number of its head. Words count from 1, and 0 is the root.
        labels: For each word, the label of the arc from its head, or "".
        tags: For each word, its part of speech, or "".
    """

    __slots__ = ("heads", "labels", "tags", "words")

    def __init__(
        self,
        words: str | Iterable[object],
        heads: Iterable[int],
        labels: Iterable[str] | None = None,
        tags: Iterable[str] | None = None,
    ) -> None:
        self.words = tuple(map(str, split_words(words)))
        size = len(self.words)
        if not size:
            raise Error("words is empty, but a dependency tree needs a word")
        self.heads = tuple(_head(each, size) for each in _one_each("heads", heads, size))
        self.labels, self.tags = _texts("labels", labels, size), _texts("tags", tags, size)
        if stray := word_in_cycle(self.heads):
            raise Error(f"heads has a cycle: word {stray} depends on itself")
        tops = self._phrases()
        label, children = (tops[0].label, tops[0].children) if len(tops) == 1 else ("ROOT", tops)
        super().__init__(label, children)

    def _phrases(self) -> list[Tree]:
        """The node of each word that hangs from the root."""
        dependents: list[list[int]] = [[] for _ in range(len(self.words) + 1)]
        for word, head in enumerate(self.heads, start=1):
            dependents[head].append(word)

        def phrase(word: int, children: list[Tree | Leaf]) -> Tree:
            leaf = Leaf(self.words[word - 1], (word - 1,))
            children.insert(bisect(dependents[word], word), leaf)
            name = ":".join(filter(None, [self.tags[word - 1], self.labels[word - 1]]))
            return Tree(name or leaf.label, children)

        return [fold(word, str, phrase, dependents.__getitem__) for word in dependents[0]]

    def __reduce__(self) -> tuple[Any, ...]:
        return DependencyTree, (self.words, self.heads, self.labels, self.tags)

    def __repr__(self) -> str:
        return f"<DependencyTree {shorten(self.bracket())}>"


def word_in_cycle(heads: Sequence[int | None]) -> int | None:
    """The number of a word that is among its own heads, if there is one."""
    reached_from = [0] * (len(heads) + 1)
    for first in range(1, len(heads) + 1):
        word: int | None = first
        while word and not reached_from[word]:
            reached_from[word], word = first, heads[word - 1]
        if word and reached_from[word] == first:
            return word
    return None


def _one_each(name: str, given: object, size: int) -> list[Any]:
    if isinstance(given, str) or not isinstance(given, Iterable):
        raise Error(f"{name} is a list with an entry for each word; got {shorten(repr(given))}")
    if len(entries := list(given)) != size:
        raise Error(f"{name} needs an entry for each of the {size:,} words; got {len(entries):,}")
    return entries


def _texts(name: str, given: object, size: int) -> tuple[str, ...]:
    return ("",) * size if given is None else tuple(map(str, _one_each(name, given, size)))


def _head(given: object, size: int) -> int:
    if not isinstance(given, Integral) or not 0 <= int(given) <= size:
        raise Error(f"heads holds whole numbers from 0 to {size}; got {given!r}")
    return int(given)
