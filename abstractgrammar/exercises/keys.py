"""The keys of a TOML file, each checked for its type, with errors that point at its line."""

import re
import tomllib
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from typing import Any

from abstractgrammar.errors import Error, ReadError
from abstractgrammar.files.registry import unknown
from abstractgrammar.files.source import Source

_TOML_PLACE = re.compile(r"(.*) \(at line (\d+), column (\d+)\)", re.DOTALL)


class Keys:
    """Where a method takes `what`, that tells the user what the value should be."""

    def __init__(self, source: Source) -> None:
        self.source = source
        try:
            self.values = tomllib.loads(source.text)
        except (ValueError, RecursionError) as error:
            found = _TOML_PLACE.fullmatch(str(error))
            line, column = (int(found[2]), int(found[3])) if found else (None, None)
            cause = (
                f"an exercise is written in TOML, but this is not: {found[1] if found else error}"
            )
            raise ReadError(cause, source.name, line, column) from None

    def check_choice(self, key: str, value: str | None, choices: Collection[str]) -> None:
        if value is not None and value not in choices:
            raise self.error(key, str(unknown(key.replace("_", " "), value, choices)))

    def get(self, key: str, kind: type, what: str, default: object) -> Any:
        value = self.values.get(key, default)
        if key in self.values and type(value) not in (kind, int if kind is float else kind):
            raise self.error(key, f"{key} must be {what}")
        return value

    def needed(self, key: str, kind: type, what: str) -> Any:
        if key not in self.values:
            raise self.source.error(f"the exercise lacks the key {key}, which is {what}")
        return self.get(key, kind, what, None)

    def number(self, key: str, kind: type, default: int, most: int) -> Any:
        what = f"a {'whole ' * (kind is int)}number above 0, and at most {most}"
        if not 0 < (value := self.get(key, kind, what, default)) <= most:
            raise self.error(key, f"{key} must be {what}")
        return value

    def texts(self, key: str) -> list[str]:
        value = self.values.get(key, [])
        texts = value if isinstance(value, list) else [value]
        if not all(isinstance(text, str) for text in texts):
            raise self.error(key, f"{key} must be a text in quotes, or a list of such")
        return texts

    @contextmanager
    def blaming(self, key: str) -> Iterator[None]:
        try:
            yield
        except Error as error:
            place = self.error(key, "")
            cause = f"the {key} cannot be used: {error}".replace("<text>:", "in its text, line ")
            raise ReadError(cause, place.file, place.line, place.column) from error

    def error(self, key: str, cause: str) -> ReadError:
        found = re.search(rf"(?m)^[ \t\[]*+({re.escape(key)})[ \t]*+[=.\]]", self.source.text)
        return self.source.error(cause, found.start(1) if found else None)
