"""What the function behind a pane is given, and the blocks of which it can make its answer."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any, TypeVar

from abstractgrammar.errors import Error
from abstractgrammar.inputs.words import Word
from abstractgrammar.parser import Parser
from abstractgrammar.playground.editors import Mistake, read_grammar, remarks, run_python
from abstractgrammar.prepared.grammar import prepared

T = TypeVar("T")
Record = dict[str, Any]
Cache = dict[str, tuple[object, Any, list[str]]]  # by name: a key, its value, and remarks


class Question:
    """The fields of the page's state that one pane needs.

    Attributes:
        run: How often the visitor has asked for the Python to be run. While it is 0, none is.
            It is no part of the state, so no link can set it.
        remarks: What was warned of or printed while the cached values were made.
    """

    def __init__(self, state: Record, run: int, cache: Cache) -> None:
        self.state, self.run, self._cache = state, run, cache
        self.remarks: list[str] = []

    @property
    def parser(self) -> Parser:
        """For the grammar, or for the Python if its tab is chosen."""
        if self.state["source"] != "python":
            return self.grammar_in("grammar", self.state["notation"])
        if not self.run:
            raise Error("the Python has not been run")
        code = self.state["python"]
        return self.read("python", (code, self.run), lambda: run_python(code))

    @property
    def sentence(self) -> str:
        """As it was typed."""
        return str(self.state["pythonSentence" if self.state["source"] == "python" else "sentence"])

    @property
    def words(self) -> tuple[Word, ...]:
        """Those of the sentence."""
        return prepared(self.parser).words(self.sentence)

    def grammar_in(self, editor: str, notation: str) -> Parser:
        """A parser for the text of an editor."""
        text = self.state[editor]
        return self.read(editor, (text, notation), lambda: read_grammar(text, notation))

    def read(self, editor: str, key: object, read: Callable[[], T]) -> T:
        """Like `cached`, but an error is marked in this editor."""
        try:
            return self.cached(editor, key, read)
        except (Exception, SystemExit) as error:
            raise Mistake(editor, error) from error

    def cached(self, name: str, key: object, make: Callable[[], T]) -> T:
        """The last value of this name, unless the key has changed since it was made."""
        said: list[str] = []
        try:
            if name not in self._cache or self._cache[name][0] != key:
                with remarks() as said:
                    self._cache[name] = key, make(), said
            value: T
            _, value, said = self._cache[name]
            return value
        finally:
            self.remarks += said


# The page shows these without any script or markup of the pane's own; see assets/blocks.js.


def paragraph(text: str) -> Record:
    """A block of text."""
    return {"text": text}


def judged(text: str, is_good: bool) -> Record:
    """A block of text in the colour of a pass or of a failure."""
    return {"text": text, "isGood": is_good}


def lines(texts: Iterable[str]) -> Record:
    """A block of lines that keep their spaces."""
    return {"lines": list(texts)}


def table(columns: Sequence[str], rows: Iterable[Sequence[str | Record]]) -> Record:
    """A block whose cells are text or other blocks."""
    return {"columns": columns, "rows": list(rows)}


def sentence_button(words: Iterable[Word]) -> Record:
    """A block that puts a sentence into the page's field."""
    return {"sentence": " ".join(map(str, words))}


def bar(text: str, share: float) -> Record:
    """A block with a number, and a bar of this share of the full length."""
    return {"text": text, "share": share}


def pictures(captioned: Iterable[tuple[str, str | None]]) -> Record:
    """A block of captions side by side, each above its SVG if it has one."""
    return {"pictures": list(captioned)}
