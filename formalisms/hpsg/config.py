"""The settings of a grammar, as ACE's `config.tdl` has them: `name := value value.`"""

import os
import re
from pathlib import Path
from typing import NamedTuple

import abstractgrammar as ag

_BLANK = re.compile(r"(?>\s+|;.*)*+")
_NAME = re.compile(r'([^\s:;"]+)\s*:=')
# A dot ends a setting unless it lies within a word, as in a file name without quotes.
_VALUE = re.compile(r'"([^"\n]*)"|((?>[^\s;".]|\.(?=[^\s;]))++)')

# What ACE's own grammars have, for a configuration that is silent.
_DEFAULTS = {
    "orth-path": "STEM",
    "label-path": "LABEL-NAME",
    "list-type": "list",
    "cons-type": "cons",
    "null-type": "null",
    "diff-list-type": "diff-list",
    "rule-rels-path": "C-CONT RELS",
    "ortho-max-rules": "20",
    "mrs-rels-list": "RELS LIST",
    "mrs-hcons-list": "HCONS LIST",
    "mrs-icons-list": "ICONS LIST",
    "icons-left": "IARG1",
    "icons-right": "IARG2",
}


class Place(NamedTuple):
    """Where something is written."""

    source: ag.Source
    offset: int

    def error(self, cause: str, word: str = "") -> ag.ReadError:
        """An error with a caret here, or at the next occurrence of a word."""
        pattern = re.compile(rf"(?<![\w+*#-]){re.escape(word)}(?![\w+*-])|;.*", re.IGNORECASE)
        matches = pattern.finditer(self.source.text, self.offset) if word else ()
        found = next((each for each in matches if not each[0].startswith(";")), None)
        return self.source.error(cause, found.start() if found else self.offset)

    def warn(self, cause: str) -> None:
        """Issue a warning that names this line."""
        self.source.warn(cause, self.offset)

    def path(self, name: str) -> Path:
        """The file that is named here, relative to this one."""
        if not Path(self.source.name).is_file():
            raise self.error(f"only a grammar that is read from a file can name another, {name!r}")
        path = Path(self.source.name).parent / name
        if os.path.isfile(path):  # noqa: PTH113 (Path.is_file raises if the name is too long)
            plain = Path(os.path.normpath(path))  # for messages, unless a link makes it another
            return plain if plain.resolve() == path.resolve() else path
        raise self.error(f"there is no file {path}")

    def open(self, name: str) -> ag.Source:
        """The text of that file."""
        return ag.Source.from_file(self.path(name), limits=self.source.limits)


class Settings:
    """Each setting's words, and where it is written."""

    def __init__(self, source: ag.Source) -> None:
        self._source = source
        self._given: dict[str, tuple[tuple[str, ...], Place]] = {}

    def add(self, name: str, values: list[str], place: Place) -> None:
        """Record a setting. A later one replaces an earlier."""
        self._given[name.lower()] = tuple(values), place

    def words(self, name: str) -> tuple[str, ...]:
        """The values as they are written."""
        given = self._given[name][0] if name in self._given else ()
        return given or tuple(_DEFAULTS.get(name, "").split())

    def features(self, name: str) -> tuple[str, ...]:
        """The values as features, such as those of a path."""
        return tuple(part for word in self.words(name) for part in word.upper().split("."))

    def name(self, name: str) -> str:
        """The value as the name of a type."""
        return " ".join(self.words(name)).lower()

    def is_on(self, name: str) -> bool:
        """Whether the value is a way of saying yes."""
        return self.name(name) in ("yes", "true", "on", "enabled", "1")

    def number(self, name: str) -> int:
        """The value as a whole number."""
        if not re.fullmatch("[0-9]{1,6}", text := self.name(name)):
            raise self.place(name).error(f"{name} is a whole number; got {text!r}")
        return int(text)

    def place(self, name: str) -> Place:
        """Where the setting is, or else the top of the configuration."""
        return self._given[name][1] if name in self._given else Place(self._source, 0)

    def file(self, name: str) -> ag.Source | None:
        """The file that the setting names, if it is set."""
        words = self.words(name)
        return self.place(name).open(words[0]) if words else None


def read_settings(source: ag.Source) -> Settings:
    """The settings of a `config.tdl`."""
    settings, text = Settings(source), source.text

    def skip(offset: int) -> int:
        blank = _BLANK.match(text, offset)
        return blank.end() if blank else offset

    at = skip(0)
    while at < len(text):
        if not (name := _NAME.match(text, at)):
            raise source.error("expected a setting, as in: orth-path := STEM.", at)
        values, end = [], name.end()
        while not _NAME.match(text, at := skip(end)) and (value := _VALUE.match(text, at)):
            values.append(value[2] or value[1])
            end = value.end()
        if not text.startswith(".", at):
            raise source.error(f"expected a dot at the end of the setting {name[1]}", end)
        settings.add(name[1], values, Place(source, name.start()))
        at = skip(at + 1)
    return settings
