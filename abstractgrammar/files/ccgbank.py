"""Derivations in CCGbank's AUTO format, one to a line, as trees whose labels are categories.

ID=1 PARSER=GOLD NUMPARSE=1
(<T CATEGORY HEAD CHILDREN> ... )            a phrase
(<L CATEGORY TAG TAG WORD CATEGORY>)         a word
"""

import re
from collections.abc import Iterable, Iterator
from itertools import count

from abstractgrammar.errors import ReadError
from abstractgrammar.forest.tree import Leaf, Tree, shorten

BEGINNING = re.compile(r"ID=|\(\s*+<[TL]\s")
_PIECE = re.compile(
    r"\s*+(?:\(\s*+<T ++(?P<phrase>[^ ]++)(?: ++[^ ()]++)?? ++\d++ ++\d++>"
    r"|\(\s*+<L ++(?P<tag>[^ ]++) ++[^ ]++ ++[^ ]++ ++(?P<word>[^ ]++) ++[^ >]++>\s*+\)"
    r"|(?P<end>\)))"
)


def read_ccgbank(lines: Iterable[tuple[int, str]], file: str) -> Iterator[tuple[int, Tree]]:
    """Each derivation with its line."""
    for number, line in lines:
        if (line := line.strip()) and not line.startswith("ID="):
            yield number, _tree(line, file, number)


def _tree(line: str, file: str, number: int) -> Tree:
    stack: list[tuple[str, list[Tree]]] = [("", [])]
    positions, offset = count(), 0
    while not stack[0][1] and (piece := _PIECE.match(line, offset)):
        if piece["phrase"]:
            stack.append((piece["phrase"], []))
        elif piece["tag"]:
            stack[-1][1].append(Tree(piece["tag"], [Leaf(piece["word"], (next(positions),))]))
        elif len(stack) > 1:
            tree = Tree(*stack.pop())
            stack[-1][1].append(tree)
        else:
            break
        offset = piece.end()
    if stack[0][1] and offset == len(line):
        return stack[0][1][0]
    cause = (
        "expected one whole derivation in CCGbank's AUTO format, made of "
        "(<T category head children> ...) and (<L category tag tag word category>)"
    )
    raise ReadError(cause, file, number, excerpt=f"  {shorten(line[offset:].strip() or line)}")
