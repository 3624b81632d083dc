"""Trees in brackets: `(S (NP we) (VP sleep))`, or with `position=word` for discontinuous ones.

A file in NeGra's export format or in CCGbank's is told by its first line.
"""

import re
from collections.abc import Iterable, Iterator
from itertools import chain, dropwhile, pairwise
from pathlib import Path, PurePath

from abstractgrammar.errors import ReadError
from abstractgrammar.files import ccgbank, export
from abstractgrammar.files.foreign import foreign_refusal
from abstractgrammar.files.loading import EXAMPLE
from abstractgrammar.files.registry import unknown
from abstractgrammar.forest.tree import Leaf, Tree, shorten
from abstractgrammar.inputs.words import plain_text

ROOT = "ROOT"  # the label of outermost brackets that have none, as in the Penn Treebank

_NO_BREAK = "\xa0"
_TOKEN = re.compile(r"[()]|[^\s()]++(?>\xa0[^\s()]++)*+")
_FIELD = re.compile(r"\S++(?>\xa0\S++)*+")
_SPACES = r"[\xa0\u2000-\u200a\u202f\u205f\u3000]++"
_SPACED_WORD = re.compile(rf"(?<=[ \t])([^\s()]++(?>{_SPACES}[^\s()]++)++)")
_NUMBER = r"[-+]?(?:[\d.]++(?:e[-+]?\d++)?|inf)"
_PROBABILITY = re.compile(rf"\s*+(?:\(p={_NUMBER}\)|\[{_NUMBER}\])")  # as NLTK prints after a tree
_NOTES = ("ID", "CODE", "METADATA")  # nodes of the Penn historical corpora that hold no words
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


def treebank_text(line: str) -> str:
    """`plain_text`, but a special space within a word stays part of it, as in `(CD 3 1/2)`.

    Elsewhere it is taken for a plain one, since a tree that is pasted may have no others.
    """
    if line.isascii():
        return line
    parts = list(map(plain_text, _SPACED_WORD.split(line)))
    parts[1::2] = [_NO_BREAK.join(word.split()) for word in parts[1::2]]
    return "".join(parts)


def read_trees(lines: Iterable[tuple[int, str]], file: str) -> Iterator[tuple[int, Tree]]:
    """Each tree with the line on which it starts. A tree may take any number of lines.

    Labels and words are taken as they are written. Every leaf gets its positions. The lines are
    spelled by `treebank_text`.
    """
    rest = dropwhile(lambda line: _PREAMBLE.match(line[1]), lines)
    for first in rest:
        opening, whole = first[1].lstrip(), chain([first], rest)
        plain = ((number, line.replace(_NO_BREAK, " ")) for number, line in whole)
        if export.BEGINNING.match(opening):
            yield from export.read_export(plain, file, ROOT)
        elif ccgbank.BEGINNING.match(opening):
            yield from ccgbank.read_ccgbank(plain, file)
        else:
            yield from _read_brackets(whole, file)


def _read_brackets(lines: Iterable[tuple[int, str]], file: str) -> Iterator[tuple[int, Tree]]:
    tokens: list[str] = []
    depth, first, is_labelled = 0, 0, True
    for number, line in lines:
        end = 0
        while found := _TOKEN.search(line, end):
            token, end = found[0], found.end()
            if not depth:
                if token != "(":
                    if refusal := foreign_refusal(line, file, PurePath(file).suffix):
                        raise refusal
                    cause = f"expected '(' to begin a tree, not {shorten(token)!r}"
                    raise ReadError(cause, file, number, excerpt=f"  {shorten(line)}")
                tokens, first, is_labelled = [], number, True
            elif tokens[-1] == "(" and token in ("(", ")"):
                if depth > 1 or token == ")":
                    advice = f"; is the tree on line {first} never closed?" * (first < number)
                    raise ReadError(f"expected a label after '('{advice}", file, number)
                tokens.append(ROOT)
                is_labelled = False
            tokens.append(token)
            depth += (token == "(") - (token == ")")
            if not depth:
                if probability := _PROBABILITY.match(line, end):
                    end = probability.end()
                if not is_labelled and (tokens := _without_notes(tokens)) == ["(", ROOT, ")"]:
                    continue
                words = _words(tokens)
                comment = _comment(line, end, words)
                if comment and len(comment) == len(words) and _are_pointers(words):
                    words = [f"{place}={comment[int(place)]}" for place in words]
                yield first, _build(tokens, words, file, first)
                if comment is not None:
                    break
    if depth:
        raise ReadError("this tree is never closed: a ')' is missing", file, first)


def _without_notes(tokens: list[str]) -> list[str]:
    """A tree without the nodes that name its sentence, or mark a page or a comment.

    They stand beside the sentence. If that has an `ID`, a `CODE` may also stand within it.
    """
    if not any(label in tokens for label in _NOTES):
        return tokens
    opened: list[int] = []
    notes: list[tuple[int, int, str, bool]] = []  # start, end, label, and if it is at the top
    for place, token in enumerate(tokens):
        if token == "(":
            opened.append(place)
        elif token == ")" and (label := tokens[(start := opened.pop()) + 1]) in _NOTES:
            is_top, has_one_leaf = len(opened) == 1, place == start + 3
            if (is_top and label == "METADATA") or (has_one_leaf and (is_top or label == "CODE")):
                notes.append((start, place + 1, label, is_top))
    has_id = any(label == "ID" for _, _, label, _ in notes)
    left_out = {p for start, end, _, is_top in notes if is_top or has_id for p in range(start, end)}
    return [token for place, token in enumerate(tokens) if place not in left_out]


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
    return _FIELD.findall(line, tab.end())


def _are_pointers(words: list[str]) -> bool:
    """In the older form of discbracket, the leaves point into a sentence after the tab."""
    return bool(words) and set(words) == set(map(str, range(len(words))))


def _build(tokens: list[str], words: list[str], file: str, line: int) -> Tree:
    leaves = iter(_leaves([word.replace(_NO_BREAK, " ") for word in words], file, line))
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
