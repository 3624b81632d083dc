"""Grammars from files, from text and from the bundled examples. No code in them is ever run."""

import gc
import os
from pathlib import Path

from abstractgrammar.capabilities import capabilities_of
from abstractgrammar.errors import Error, ReadError
from abstractgrammar.files.foreign import foreign_refusal
from abstractgrammar.files.formalism import Notation
from abstractgrammar.files.notes import take_notes, with_notes
from abstractgrammar.files.registry import choose_notations, examples, unknown
from abstractgrammar.files.source import Source
from abstractgrammar.limits import DEFAULT_LIMITS, Limits
from abstractgrammar.protocol import AbstractGrammar
from abstractgrammar.support.memos import collector_paused

EXAMPLE = "example:"
_LARGE = 2_000_000  # characters


def load(
    path: str | os.PathLike[str],
    notation: str | None = None,
    *,
    start: str | None = None,
    encoding: str | None = None,
    characters: bool = False,
    limits: Limits = DEFAULT_LIMITS,
) -> AbstractGrammar:
    """Read a grammar file, or `example:NAME`.

    Args:
        path: The file.
        notation: Its notation; by default, chosen by extension and content.
        start: The start category, in place of the file's own.
        encoding: The file's encoding; by default, detected.
        characters: Whether each word of a sentence will be one character. A string of BNF, EBNF
            or ABNF is then read as a row of characters.
        limits: Bounds on the file's size and nesting.
    """
    if isinstance(path, str) and path.startswith(EXAMPLE):
        name = path.removeprefix(EXAMPLE)
        if name not in examples():
            raise unknown("example", name, examples())
        grammar = examples()[name].grammar
        if not isinstance(grammar, Path):
            if start is not None:
                raise Error(f"{path} is written in Python, and has no other start category")
            return grammar()
        path = grammar
    elif isinstance(path, str) and not os.path.lexists(path):
        folder, _, rest = path.lower().replace(":", "/").rpartition("/")
        if folder in ("", "example", "examples") and (meant := Path(rest).stem) in examples():
            raise ReadError(f"no such file; for the bundled grammar, write {EXAMPLE}{meant}", path)
    return _read(Source.from_file(path, encoding, limits), notation, start, characters)


def loads(
    text: str,
    notation: str | None = None,
    *,
    start: str | None = None,
    characters: bool = False,
    limits: Limits = DEFAULT_LIMITS,
) -> AbstractGrammar:
    """Read a grammar from a string. The other arguments are those of `load`."""
    return _read(Source(text, limits=limits), notation, start, characters)


def _read(
    source: Source, notation: str | None, start: str | None, characters: bool
) -> AbstractGrammar:
    source.notation, source.characters = notation, characters
    notes = take_notes(source)
    with collector_paused():
        grammar = with_notes(_read_rules(source, notation, start), notes, source)
    if characters:
        _warn_of_long_word(grammar, source)
    return grammar


def _warn_of_long_word(grammar: AbstractGrammar, source: Source) -> None:
    words = map(str, capabilities_of(grammar).known_words() or ())
    if word := next((word for word in words if len(word) > 1), None):
        cause = f"sentences are split into characters, so the word {word!r} will never be found"
        source.warn(cause, max(source.text.find(word), 0))


def _read_rules(source: Source, notation: str | None, start: str | None) -> AbstractGrammar:
    if not source.text.strip():
        raise source.error("the file is empty")
    if notation is not None:
        return _read_as(choose_notations(source, notation), source, start)
    if refusal := foreign_refusal(source.text, source.name, source.suffix, has_failed=False):
        raise refusal
    try:
        return _read_as(choose_notations(source, None), source, start)
    except ReadError as error:
        raise foreign_refusal(source.text, source.name, source.suffix) or error from None


def _read_as(choices: list[Notation], source: Source, start: str | None) -> AbstractGrammar:
    likeliest, *others = choices
    try:
        grammar = likeliest.read(source, start)
    except ReadError as error:
        raise _furthest(error, others, source) from None
    if len(source.text) > _LARGE:
        gc.collect()  # once now, rather than once for each generation during the first parses
    return grammar


def _furthest(error: ReadError, others: list[Notation], source: Source) -> ReadError:
    """A mistake may hide which notation was meant. The reader that gets furthest is believed."""
    for other in others if error.line else ():
        try:
            other.read(source, None)
        except ReadError as rival:
            if rival.file == error.file:
                error = max(error, rival, key=lambda each: (each.line or 0, each.column or 0))
    return error
