"""The text of an editor, cut into coloured pieces by the scanner that reads it.

The notation's own reader says what a comment is, and `Scanner` what a quoted word or a weight is.
Scanning goes on after a mistake, so that the rest of the text keeps its colours.
"""

import io
import keyword
import re
import tokenize
from collections.abc import Collection, Iterable, Iterator
from contextlib import suppress
from itertools import accumulate

from abstractgrammar.capabilities import capabilities_of
from abstractgrammar.errors import Error
from abstractgrammar.files.registry import choose_notations
from abstractgrammar.files.scanner import Scanner
from abstractgrammar.files.source import Source
from abstractgrammar.playground.editors import LIMITS
from abstractgrammar.playground.questions import Question, Record

Token = tuple[int, int, str]  # a start, an end and a colour

_LONGEST = 100_000  # characters; a longer text stays plain
_USUAL_SKIP = r"\s+|#[^\n]*"
_NAME = r"\w(?>[\w'′]|-(?=\w)(?!\w+->))*+"
_SYSTEM_WORDS = r"(?:grammar|item|goal|if|some|spans|fits)\b(?!:)"
_PYTHON = {"COMMENT": "comment", "STRING": "word", "FSTRING_MIDDLE": "word", "NUMBER": "weight"}


def colours(question: Question) -> Record:
    """The `pieces` of a text, each with its colour, and the `card` that tells its syntax."""
    editor, text = question.state["editor"], question.state["text"]
    if len(text) > _LONGEST:
        return {"pieces": [("", text)]}
    if editor == "python":
        return {"pieces": _pieces(text, _python_tokens(text))}
    if editor == "system":
        return {"pieces": _pieces(text, _tokens(text, _USUAL_SKIP, keywords=_SYSTEM_WORDS))}
    card, skip, words = None, None, set[str]()
    with suppress(Error):
        source = Source(text, limits=LIMITS)
        notation = choose_notations(source, question.state["notation"] or None)[0]
        try:
            card, grammar = notation.name, notation.read(source, None)
        finally:
            skip = source._skip
        if terminals := capabilities_of(grammar).terminals:
            words = set(map(str, terminals()))
    tokens = list(_tokens(text, skip or _USUAL_SKIP))
    if not any(colour == "word" for _, _, colour in tokens):  # the words have no quotes
        tokens = list(_tokens(text, skip or _USUAL_SKIP, words))
    return {"pieces": _pieces(text, tokens), "card": card}


def _tokens(
    text: str, skip: str, words: Collection[str] = (), keywords: str = ""
) -> Iterator[Token]:
    source = Source("")
    source.text = text  # not normalised, so that the offsets are the editor's
    scanner, end = Scanner(source, skip="(?!)"), 0
    skipped = re.compile(f"(?>{skip})*+")
    while True:
        start = skipped.match(text, end).end()  # type: ignore[union-attr]
        if text[end:start].strip():
            yield end, start, "comment"
        if start == len(text):
            return
        scanner.move_to(start)
        colour = _scan(scanner, words, keywords)
        yield start, (end := scanner.offset), colour


def _scan(scanner: Scanner, words: Collection[str], keywords: str) -> str:
    """Move past one token, and give its colour."""
    start = scanner.offset
    with suppress(Error):
        if scanner.quoted() is not None:
            return "word"
        if (
            scanner.accept(r"\[ *(?=[\d.])")
            and scanner.weight() is not None
            and scanner.accept(" *]")
        ):
            return "weight"
    scanner.move_to(start)
    if scanner.accept(r"%[ \t]*+[\w-]++") or (keywords and scanner.accept(keywords)):
        return "keyword"
    for pattern in r"\S++", _NAME:
        if (token := scanner.peek(pattern)) and token[0] in words:
            scanner.move_to(token.end())
            return "word"
    if scanner.accept(r"\d*+\.\d++(?:e-?\d++)?(?!\w)"):
        return "weight"
    if scanner.accept(rf"{_NAME}|\s"):
        return ""
    scanner.accept(r"-\w->|.")
    return "sign"


def _python_tokens(text: str) -> Iterator[Token]:
    lines = [0, *accumulate(len(line) + 1 for line in text.split("\n"))]
    # From Python 3.12 on, these characters break the tokenizer. Spaces keep the offsets.
    text = re.sub(r"[\0\r\ud800-\udfff]", " ", text)
    with suppress(tokenize.TokenError, SyntaxError):
        for token in tokenize.generate_tokens(io.StringIO(text).readline):
            kind = tokenize.tok_name[token.type]
            if colour := "keyword" if keyword.iskeyword(token.string) else _PYTHON.get(kind):
                start, end = (lines[line - 1] + column for line, column in (token.start, token.end))
                yield start, end, colour


def _pieces(text: str, tokens: Iterable[Token]) -> list[tuple[str, str]]:
    pieces, done = [], 0
    for start, end, colour in tokens:
        if colour:
            pieces += [("", text[done:start]), (colour, text[start:end])]
            done = end
    return [piece for piece in [*pieces, ("", text[done:])] if piece[1]]
