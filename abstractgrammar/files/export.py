"""NeGra's export format, after Brants, "The NeGra export format for annotated corpora".

    #BOS 1
    WORD [LEMMA] TAG MORPHOLOGY EDGE PARENT      a word, in the order of the sentence
    #500 [LEMMA] LABEL MORPHOLOGY EDGE PARENT    a phrase; the parent 0 is the root
    #EOS 1

Secondary edges follow in pairs, so an even number of fields shows that there is a lemma.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator

from abstractgrammar.errors import ReadError
from abstractgrammar.forest.tree import Leaf, Tree, shorten
from abstractgrammar.support.walks import fold

BEGINNING = re.compile(r"#(?:BOS|BOT|FORMAT)\b")
_NUMBER = re.compile("[0-9]{1,9}")
_PHRASE = re.compile("#([5-9][0-9]{2}|[1-9][0-9]{3,8})")
_LAST_PHRASE = 999  # of the format. A very long sentence may go past it

_Line = tuple[int, str]


def read_export(lines: Iterable[_Line], file: str, root: str) -> Iterator[tuple[int, Tree]]:
    """Each sentence's tree, below a node labelled `root`, with the line on which it starts."""
    first, in_table = 0, False
    nodes: list[_Line] = []
    for number, line in lines:
        keyword, *_ = line.split(maxsplit=1) or ["%%"]
        if keyword.startswith("%%"):
            continue
        if first and keyword == "#EOS":
            yield first, _tree(nodes, file, first, root)
            first = 0
        elif first and keyword == "#BOS":
            break
        elif first:
            nodes.append((number, line))
        elif keyword == "#BOS":
            first, nodes = number, []
        elif keyword in ("#BOT", "#EOT"):
            in_table = keyword == "#BOT"
        elif not in_table and keyword != "#FORMAT":
            cause = f"expected #BOS to begin a sentence, not {shorten(keyword)!r}"
            raise ReadError(cause, file, number)
    if first:
        raise ReadError("this sentence is never closed: #EOS is missing", file, first)


def _tree(lines: list[_Line], file: str, first: int, root: str) -> Tree:
    labels, words = {0: root}, 0
    below: defaultdict[int, list[Tree | int]] = defaultdict(list)  # a phrase is still its number
    named_at: dict[int, int] = {}
    rows = [(number, *_fields(line, file, number)) for number, line in lines]
    for number, _, _, parent in rows:
        named_at.setdefault(parent, number)
    # The words come first, so even #500 is a word if one follows it.
    last_word = max((n for n, name, _, _ in rows if not _PHRASE.fullmatch(name)), default=0)
    names = Counter(name for _, name, _, _ in rows)
    for number, name, label, parent in rows:
        phrase = _PHRASE.fullmatch(name)
        if phrase and (
            (int(phrase[1]) <= _LAST_PHRASE and number > last_word)
            or (int(phrase[1]) in named_at and (number > last_word or names[name] == 1))
        ):
            if int(phrase[1]) in labels:
                raise ReadError(f"a second phrase is numbered {name}", file, number)
            labels[int(phrase[1])] = label
            below[parent].append(int(phrase[1]))
        else:
            below[parent].append(Tree(label, [Leaf(name, (words,))]))
            words += 1
    for parent, number in named_at.items():
        if parent not in labels:
            raise ReadError(f"this sentence has no phrase #{parent}", file, number)

    def close(phrase: int, children: list[Tree]) -> Tree:
        return Tree(labels.pop(phrase), children)

    tree = fold(0, lambda word: word, close, lambda n: below[n] if isinstance(n, int) else None)
    if labels:  # each phrase has one parent, so the root leads to none that is in a cycle
        raise ReadError("some phrase of this sentence lies below itself", file, first)
    return tree


def _fields(line: str, file: str, number: int) -> tuple[str, str, int]:
    """The word or phrase number, the label and the parent."""
    bare = re.split(r"\s%%", line, maxsplit=1)[0].strip()
    # Between tabs, a word may hold a space.
    for fields in re.split(r" *+\t\s*+", bare), bare.split():
        label = 1 if len(fields) % 2 else 2
        if len(fields) >= 5 and _NUMBER.fullmatch(fields[label + 3]):
            return fields[0], fields[label], int(fields[label + 3])
    cause = "expected a word, its tag, morphology and edge label, and the number of its parent"
    raise ReadError(cause, file, number, excerpt=f"  {shorten(line)}")
