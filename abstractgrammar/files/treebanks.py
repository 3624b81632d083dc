"""Trees in brackets: `(S (NP we) (VP sleep))`, or with `position=word` for discontinuous ones.

A file in NeGra's export format is told by its first line.
"""

import re
from collections.abc import Iterable, Iterator
from itertools import chain, dropwhile, pairwise
from pathlib import Path, PurePath

from abstractgrammar.errors import ReadError
from abstractgrammar.files.export import BEGINNING, read_export
from abstractgrammar.files.foreign import foreign_refusal
from abstractgrammar.files.loading import EXAMPLE
from abstractgrammar.files.registry import unknown
from abstractgrammar.forest.tree import Leaf, Tree, shorten

ROOT = "ROOT"  # the label of outermost brackets that have none, as in the Penn Treebank

_TOKEN = re.compile(r"[()]|[^\s()]+")
_TAB = re.compile(r" *+\t\s*+")
_PREAMBLE = re.compile(r"\s*+(?:%%|\*x\*|$)")  # of export files, and of the Penn Treebank
_PLACED = re.compile(r"([0-9]{1,9}(?>,[0-9]{1,9})*+|)=(.+)")


def treebank_path(name: str) -> str:
    """The file of a bundled treebank, `example:NAME`. Any other name is a path already."""
    if not name.startswith(EXAMPLE):
        return name
    bundled = {path.stem: path for path in (Path(__file__).parent / "examples").glob("*.mrg")}
    if (stem := name.removeprefix(EXAMPLE)) not in bundled:
        raise unknown("bundled treebank", stem, bundled)
    return str(bundled[stem])


def read_trees(lines: Iterable[tuple[int, str]], file: str) -> Iterator[tuple[int, Tree]]:
    """Each tree with the line on which it starts. A tree may take any number of lines.

    Labels and words are taken as they are written. Every leaf gets its positions.
    """
    rest = dropwhile(lambda line: _PREAMBLE.match(line[1]), lines)
    for first in rest:
        if BEGINNING.match(first[1].lstrip()):
            yield from read_export(chain([first], rest), file, ROOT)
        else:
            yield from _read_brackets(chain([first], rest), file)


def _read_brackets(lines: Iterable[tuple[int, str]], file: str) -> Iterator[tuple[int, Tree]]:
    tokens: list[str] = []
    depth = first = 0
    for number, line in lines:
        for found in _TOKEN.finditer(line):
            token = found[0]
            if not depth:
                if token != "(":
                    if refusal := foreign_refusal(line, file, PurePath(file).suffix):
                        raise refusal
                    cause = f"expected '(' to begin a tree, not {shorten(token)!r}"
                    raise ReadError(cause, file, number, excerpt=f"  {shorten(line)}")
                tokens, first = [], number
            elif tokens[-1] == "(" and token in ("(", ")"):
                if depth > 1 or token == ")":
                    advice = f"; is the tree on line {first} never closed?" * (first < number)
                    raise ReadError(f"expected a label after '('{advice}", file, number)
                tokens.append(ROOT)
            tokens.append(token)
            depth += (token == "(") - (token == ")")
            if not depth:
                words = _words(tokens)
                comment = _comment(line, found.end(), words)
                if comment and len(comment) == len(words) and _are_pointers(words):
                    words = [f"{place}={comment[int(place)]}" for place in words]
                yield first, _build(tokens, words, file, first)
                if comment is not None:
                    break
    if depth:
        raise ReadError("this tree is never closed: a ')' is missing", file, first)


def _words(tokens: list[str]) -> list[str]:
    return [
        token for before, token in pairwise(tokens) if before != "(" and token not in ("(", ")")
    ]


def _comment(line: str, end: int, words: list[str]) -> list[str] | None:
    """The fields that follow a tab after a tree, unless they are another tree of the same kind."""
    if not (tab := _TAB.match(line, end)):
        return None
    is_tree = line.startswith("(", tab.end()) and not _are_pointers(words)
    if is_tree and (not any(map(_PLACED.fullmatch, words)) or _PLACED.search(line, tab.end())):
        return None
    return line[tab.end() :].split()


def _are_pointers(words: list[str]) -> bool:
    """In the older form of discbracket, the leaves point into a sentence after the tab."""
    return bool(words) and set(words) == set(map(str, range(len(words))))


def _build(tokens: list[str], words: list[str], file: str, line: int) -> Tree:
    leaves = iter(_leaves(words, file, line))
    stack: list[tuple[str, list[Tree | Leaf]]] = [("", [])]
    for before, token in pairwise(["", *tokens]):
        if before == "(":
            stack.append((token, []))
        elif token == ")":
            tree = Tree(*stack.pop())
            stack[-1][1].append(tree)
        elif token != "(":
            stack[-1][1].append(next(leaves))
    return tree


def _leaves(words: list[str], file: str, line: int) -> list[Leaf]:
    placed = [_PLACED.fullmatch(word) for word in words]
    numbered = sum(1 for match in placed if match and match[1])
    if numbered and all(placed):
        return [
            Leaf(match[2], tuple(int(place) for place in match[1].split(",") if place))
            for match in filter(None, placed)
        ]
    # A word may look like one with a position, as 1=2 does, but hardly half of them.
    if numbered and 2 * numbered >= len(words):
        bare = next(word for word, match in zip(words, placed, strict=True) if not match)
        raise ReadError(f"the word {bare!r} has no position, although others do", file, line)
    return [Leaf(word, (place,)) for place, word in enumerate(words)]
