"""CoNLL-U, the format of the Universal Dependencies treebanks.

Unlike a grammar, such a file is not normalised: what is read is written back letter for letter.
What we make of a tree follows the rules of UD's validator, as far as the tree allows.
"""

import os
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, count
from typing import NamedTuple, NoReturn

import attrs

from abstractgrammar.errors import Error, ReadError
from abstractgrammar.files.decoding import decode, normalise
from abstractgrammar.files.output import write_atomically
from abstractgrammar.files.source import Source, read_bytes
from abstractgrammar.forest.dependencies import DependencyTree, word_in_cycle
from abstractgrammar.forest.tree import shorten
from abstractgrammar.limits import DEFAULT_LIMITS, Limits
from abstractgrammar.support.memos import collector_paused

BLANK = "_"
_NUMBER = "(?:0|[1-9][0-9]{0,8})"
_ID = re.compile(rf"({_NUMBER})(?:([-.])({_NUMBER}))?")
_HEAD = re.compile(_NUMBER)
_COLUMNS = re.compile(r"#\s*global\.columns\s*=(.*)")
_SENTENCE_ID = re.compile(r"#\s*sent_id\s*=\s*(\S+)")
_UNPARSED = "# parsed = no"
_UPOS = frozenset(
    {"ADJ", "ADP", "ADV", "AUX", "CCONJ", "DET", "INTJ", "NOUN", "NUM", "PART", "PRON", "PROPN"}
    | {"PUNCT", "SCONJ", "SYM", "VERB", "X"}
)
_BREAK = re.compile("[\t\n\r]")


class Row(NamedTuple):
    """The ten columns of a line, as text: a word, a multiword token or an empty node."""

    id: str
    form: str
    lemma: str = BLANK
    upos: str = BLANK
    xpos: str = BLANK
    feats: str = BLANK
    head: str = BLANK
    deprel: str = BLANK
    deps: str = BLANK
    misc: str = BLANK

    @property
    def is_word(self) -> bool:
        """Whether the id is a plain number, and not as in `1-2` or `1.1`."""
        return self.id.isdigit()


@attrs.frozen
class ConlluSentence:
    """One sentence of a CoNLL-U file. `str` gives its lines.

    Attributes:
        rows: Named tuples with the fields `id`, `form`, `lemma`, `upos`, `xpos`, `feats`, `head`,
            `deprel`, `deps` and `misc`. Multiword tokens and empty nodes are among them.
        comments: The lines before those, each with its `#`.
    """

    rows: tuple[Row, ...]
    comments: tuple[str, ...] = ()

    @property
    def words(self) -> tuple[str, ...]:
        """The words that the tree is over, so neither multiword tokens nor empty nodes."""
        return tuple(row.form for row in self.rows if row.is_word)

    @property
    def heads(self) -> tuple[int | None, ...]:
        """The number of each word's head: 0 for the root, and None if it is left blank."""
        return tuple(None if r.head == BLANK else int(r.head) for r in self.rows if r.is_word)

    @property
    def labels(self) -> tuple[str, ...]:
        """Each word's DEPREL, or ""."""
        return tuple("" if r.deprel == BLANK else r.deprel for r in self.rows if r.is_word)

    @property
    def tags(self) -> tuple[str, ...]:
        """Each word's UPOS, or ""."""
        return tuple("" if r.upos == BLANK else r.upos for r in self.rows if r.is_word)

    def tree(self) -> DependencyTree | None:
        """The basic tree, or None if some word has no head or the sentence is marked unparsed."""
        words, heads = self.words, [head for head in self.heads if head is not None]
        is_whole = len(heads) == len(words) and _UNPARSED not in self.comments
        return DependencyTree(words, heads, self.labels, self.tags) if is_whole else None

    def with_tree(self, tree: DependencyTree) -> "ConlluSentence":
        """The sentence with the heads and labels of this tree. All else stays."""
        if not isinstance(tree, DependencyTree) or len(tree.words) != len(self.words):
            raise Error(f"tree must be a DependencyTree of {len(self.words)} words; got {tree!r}")
        heads, labels = iter(tree.heads), iter(relations(tree))
        rows = (
            row._replace(head=str(next(heads)), deprel=next(labels)) if row.is_word else row
            for row in self.rows
        )
        return ConlluSentence(tuple(rows), tuple(c for c in self.comments if c != _UNPARSED))

    def __str__(self) -> str:
        for field in (field for row in self.rows for field in row):
            if not field.strip(" ") or _BREAK.search(field):
                raise Error(f"a column of CoNLL-U cannot hold {shorten(repr(field))}")
        return "".join(f"{line}\n" for line in [*self.comments, *map("\t".join, self.rows)])


def relations(tree: DependencyTree) -> list[str]:
    """The labels of the arcs. One that is missing is `root`, or UD's unspecified `dep`."""
    pairs = zip(tree.labels, tree.heads, strict=True)
    return [label or ("dep" if head else "root") for label, head in pairs]


def sentence_of_tree(tree: DependencyTree, name: object = 1) -> ConlluSentence:
    """A sentence with all that the tree knows. A tag that is not one of UD's is its XPOS."""
    rows = (
        Row(str(number), word, upos=tag)
        if tag in _UPOS
        else Row(str(number), word, upos="X", xpos="_".join(tag.split()) or BLANK)
        for number, (word, tag) in enumerate(zip(tree.words, tree.tags, strict=True), start=1)
    )
    comments = f"# sent_id = {name}", f"# text = {' '.join(tree.words)}"
    return ConlluSentence(tuple(rows), comments).with_tree(tree)


def sentence_of_words(words: Sequence[str]) -> ConlluSentence:
    """A sentence with no parse. Scorers demand a tree, so each word hangs from the one before."""
    made = sentence_of_tree(DependencyTree(words, range(len(words))))
    return ConlluSentence(made.rows, (*made.comments, _UNPARSED))


def renamed(text: str, name: object) -> str:
    """The lines of a sentence that we have made, with another `sent_id`."""
    return _SENTENCE_ID.sub(f"# sent_id = {name}", text, count=1)


def load_conllu(
    path: str | os.PathLike[str], *, encoding: str | None = None, limits: Limits = DEFAULT_LIMITS
) -> list[ConlluSentence]:
    """The sentences of a CoNLL-U file. The other arguments are those of `load`."""
    name = os.fspath(path)
    return read_conllu(decode(read_bytes(name, limits), name, encoding), name)


def save_conllu(
    sentences: Iterable[ConlluSentence | DependencyTree], path: str | os.PathLike[str]
) -> None:
    """Write sentences or dependency trees to a CoNLL-U file."""
    given = [sentences] if isinstance(sentences, ConlluSentence | DependencyTree) else [*sentences]
    comments = (line for each in given if type(each) is ConlluSentence for line in each.comments)
    taken = {found[1] for found in map(_SENTENCE_ID.match, comments) if found}
    blocks = []
    for number, each in enumerate(given, start=1):
        if isinstance(each, DependencyTree):
            names = chain([str(number)], (f"{number}-{more}" for more in count(2)))
            each = sentence_of_tree(each, next(name for name in names if name not in taken))
        elif not isinstance(each, ConlluSentence):
            raise Error(f"sentences holds ConlluSentences or DependencyTrees; got {each!r}")
        blocks.append(f"{each}\n")
    text = "".join(blocks)
    try:
        read_conllu(text, os.fspath(path))
        data = text.encode()
    except (ReadError, UnicodeError) as error:
        raise Error(f"nothing is written, since it could not be read back: {error}") from None
    write_atomically(path, data)


def read_conllu(text: str, name: str) -> list[ConlluSentence]:
    """The sentences of a text that is already decoded."""
    normalise(text, name)  # only to refuse a binary file
    with collector_paused():
        return list(_sentences(text, name))


class _Line(NamedTuple):
    file: str
    number: int
    text: str

    def fail(self, cause: str, column: int = 0) -> NoReturn:
        """Raise an error that points at one of the ten columns."""
        pattern = r"[^\t]+" if "\t" in self.text else r"[^ ]+"
        starts = [field.start() for field in re.finditer(pattern, self.text)]
        offset = starts[column] if column < len(starts) else len(self.text)
        excerpt = Source(self.text).error(cause, offset).excerpt
        raise ReadError(cause, self.file, self.number, offset + 1, excerpt)


def _sentences(text: str, name: str) -> Iterator[ConlluSentence]:
    comments: list[_Line] = []
    lines: list[_Line] = []
    for number, written in enumerate([*re.split("\r*\n|\r", text), ""], start=1):
        # Files that were joined have their byte-order marks within, and spreadsheets add tabs.
        line = _Line(name, number, written.lstrip("\ufeff ").rstrip("\t"))
        if line.text.startswith("#"):
            if lines:
                line.fail("expected a blank line: comments stand before the words of a sentence")
            columns = _COLUMNS.match(line.text)
            if columns and tuple(columns[1].lower().split()) != Row._fields:
                line.fail("this is CoNLL-U Plus; only the ten columns of CoNLL-U can be read")
            comments.append(line)
        elif line.text.strip():
            lines.append(line)
        elif lines:
            yield _sentence(lines, comments)
            comments, lines = [], []
    if comments:
        comments[0].fail("no sentence follows this comment; is the file cut short?")


def _sentence(lines: list[_Line], comments: list[_Line]) -> ConlluSentence:
    rows = tuple(map(_row, lines))
    _check_ids(lines, rows)
    words = [(line, row) for line, row in zip(lines, rows, strict=True) if row.is_word]
    if not words:
        lines[0].fail("this sentence has no word")
    column = Row._fields.index("head")
    for line, row in words:
        if row.head != BLANK and not (_HEAD.fullmatch(row.head) and int(row.head) <= len(words)):
            got = shorten(repr(row.head))
            line.fail(f"expected a head from 0 to {len(words)}, or _; got {got}", column)
    sentence = ConlluSentence(rows, tuple(line.text for line in comments))
    if stray := word_in_cycle(sentence.heads):
        words[stray - 1][0].fail(f"the heads form a cycle: word {stray} depends on itself", column)
    return sentence


def _row(line: _Line) -> Row:
    text = line.text.rstrip(" \t")
    # A sentence that was copied from a page has spaces for its tabs.
    fields = [field.strip(" ") for field in re.split("\t" if "\t" in text else " +", text)]
    if len(fields) != len(Row._fields):
        line.fail(f"expected 10 columns with tabs between them; got {len(fields):,}", 10)
    if "" in fields:
        line.fail(f"the column {Row._fields[fields.index('')].upper()} is empty; write _")
    return Row(*fields)


def _check_ids(lines: list[_Line], rows: tuple[Row, ...]) -> None:
    size = sum(row.is_word for row in rows)
    word = empty_node = token_end = 0  # the last of each
    for line, row in zip(lines, rows, strict=True):
        match = _ID.fullmatch(row.id)
        if not match:
            line.fail(f"expected an id such as 1, 1-2 or 1.1; got {shorten(repr(row.id))}")
        if match[2] == ".":
            empty_node += 1
            if row.id != f"{word}.{empty_node}":
                line.fail(f"expected the empty node {word}.{empty_node}; got {row.id}")
        elif int(match[1]) != word + 1:
            advice = "; a blank line must end each sentence" if match[1] == "1" else ""
            line.fail(f"expected word {word + 1}; got {row.id}{advice}")
        elif match[2] == "-":
            if token_end > word:
                line.fail(f"the multiword token {row.id} overlaps the one before it")
            token_end = int(match[3])
            if not word < token_end <= size:
                line.fail(f"the multiword token {row.id} must end at a word, from {word + 1} on")
        else:
            word, empty_node = word + 1, 0
