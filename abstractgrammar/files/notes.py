"""The line that says what a grammar has besides its rules. It is the same in every notation.

    # @abstractgrammar 1 word-classes treebank-shape

The number is the version, of the line and of the names of classes and categories that it implies.
"""

import re
import warnings
from typing import Any

from abstractgrammar.capabilities import capabilities_of
from abstractgrammar.derived.classes import ClassedGrammar
from abstractgrammar.derived.grammar import DerivedGrammar, sources
from abstractgrammar.derived.treebank import TreebankGrammar
from abstractgrammar.errors import GrammarWarning
from abstractgrammar.files.source import Source
from abstractgrammar.inputs.unknown_words import WordClasses, is_class
from abstractgrammar.protocol import AbstractGrammar

VERSION = 1
_KEYWORD, _CLASSES, _SHAPE = "@abstractgrammar", "word-classes", "treebank-shape"
_LINE = re.compile(rf"(?m)^[ \t]*+(?:#|%|\(\*)[ \t]*+{_KEYWORD}(?![^ \t\n])(.*)")


def take_notes(source: Source) -> dict[str, int]:
    """What a file notes, each with its offset. The lines are blanked for the notation's reader."""
    places: dict[str, int] = {}
    if _KEYWORD not in source.text:
        return places
    for line in _LINE.finditer(source.text):
        fields = re.finditer(r"\S+", line[1].rstrip().removesuffix("*)"))
        found = [(field[0], line.start(1) + field.start()) for field in fields]
        (version, place), *names = found or [("", line.end())]
        if not re.fullmatch("[1-9][0-9]{0,8}", version):
            raise source.error(f"expected a version such as {VERSION} after {_KEYWORD}", place)
        if int(version) > VERSION:
            cause = f"this line is in version {version}, but only version {VERSION} can be read"
            raise source.error(f"{cause}; upgrade abstractgrammar", place)
        for name, place in names:
            if name not in (_CLASSES, _SHAPE):
                raise source.error(f"expected {_CLASSES} or {_SHAPE}; got {name!r}", place)
        places |= names
    source.text = _LINE.sub(lambda line: " " * len(line[0]), source.text)
    return places


def with_notes(grammar: AbstractGrammar, places: dict[str, int], source: Source) -> AbstractGrammar:
    """The grammar that the file's reader gave, with what is noted."""
    if not places:
        return grammar
    offered = capabilities_of(grammar)
    if _CLASSES in places and not any(map(is_class, offered.vocabulary(_CLASSES))):
        source.warn("the grammar has no word class, such as <unk>", places[_CLASSES])
    if _SHAPE in places:
        if not offered.written_rules:
            raise source.error(f"{_SHAPE} needs a list of rules", places[_SHAPE])
        rules, starts = offered.written_rules(), grammar.startcategories()
        return TreebankGrammar(rules, starts, classes=_CLASSES in places)
    return ClassedGrammar(grammar)


def note_of(grammar: Any) -> str | None:
    """The line for a grammar, without the marks of a comment; None if it needs none."""
    has_classes = capabilities_of(grammar).word_class is not None
    names = [_CLASSES] if has_classes and isinstance(grammar.word_class, WordClasses) else []
    if has_classes and not names:
        message = "the grammar's own method word_class cannot be written, and is lost"
        if loss := getattr(grammar.word_class, "why_lost", message):
            warnings.warn(loss, GrammarWarning, stacklevel=4)
    for each in sources(grammar):
        if isinstance(each, TreebankGrammar):
            names.append(_SHAPE)
        elif isinstance(each, DerivedGrammar) and each.level is not None:
            break  # a normal form has names of its own
    return " ".join([_KEYWORD, str(VERSION), *names]) if names else None
