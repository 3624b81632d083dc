"""The text of one file, and the way to point at a place in it."""

import gzip
import os
import re
import warnings
import zlib
from bisect import bisect_left
from collections.abc import Hashable, Iterable, Iterator
from functools import cached_property
from pathlib import Path, PurePath
from typing import TypeVar

from abstractgrammar.errors import GrammarWarning, ReadError
from abstractgrammar.files.decoding import decode, normalise
from abstractgrammar.limits import DEFAULT_LIMITS, Limits

K = TypeVar("K", bound=Hashable)

_EXCERPT = 60  # characters shown on each side of a mistake
_WARNINGS = 10  # of one kind
_PACKED = ".gz"


class Source:
    """Text for a reader. A place in it is an offset into `text`.

    Attributes:
        notation: The one that the user named, or None. A reader need not doubt such a choice.
        characters: Whether sentences are split into characters, so that strings should be too.
    """

    def __init__(self, text: str, name: str = "<text>", limits: Limits = DEFAULT_LIMITS) -> None:
        self.text, self.name, self.limits = normalise(text, name), name, limits
        self.notation: str | None = None
        self.characters = False
        self._path: Path | None = None
        self._encoding: str | None = None
        self._skip: str | None = None  # that of its first Scanner, by which comments are coloured

    @classmethod
    def from_file(
        cls,
        path: str | os.PathLike[str],
        encoding: str | None = None,
        limits: Limits = DEFAULT_LIMITS,
    ) -> "Source":
        """Read and decode a file. One named `.gz` is unpacked."""
        name = os.fspath(path)
        source = cls(decode(read_bytes(name, limits), name, encoding), name, limits)
        source._path, source._encoding = Path(name), encoding
        return source

    @property
    def suffix(self) -> str:
        """The extension in small letters, with its dot. In `g.rules.gz` it is `.rules`."""
        return PurePath(self.name.lower().removesuffix(_PACKED)).suffix

    def beside(self, suffix: str) -> "Source | None":
        """The file with the same name but this suffix, perhaps in capitals or packed, or None."""
        if self._path is None:
            return None
        is_packed = self._path.suffix.lower() == _PACKED
        bare = self._path.with_suffix("") if is_packed else self._path
        for ending in (_PACKED, "") if is_packed else ("", _PACKED):
            whole = suffix + ending
            for spelling in whole, whole.upper(), whole.title():
                if os.path.lexists(path := bare.parent / (bare.stem + spelling)):
                    return Source.from_file(path, self._encoding, self.limits)
        return None

    def lines(self) -> Iterator[tuple[int, str]]:
        """Each line that is not blank, with its offset."""
        offset = 0
        for line in self.text.split("\n"):
            if line and not line.isspace():
                yield offset, line
            offset += len(line) + 1

    def error(self, cause: str, offset: int | None = None) -> ReadError:
        """An error to raise, with the line and a caret if there is an offset."""
        cause = _shortened(cause)
        if offset is None:
            return ReadError(cause, self.name)
        from rich.cells import cell_len

        start = self.text.rfind("\n", 0, offset) + 1
        before = self.text[max(start, offset - _EXCERPT) : offset].replace("\t", " ")
        after = self.text[offset : offset + _EXCERPT].partition("\n")[0].replace("\t", " ")
        excerpt = f"  {before}{after}\n  {' ' * cell_len(before)}^"
        line = self.text.count("\n", 0, offset) + 1
        return ReadError(cause, self.name, line, offset - start + 1, excerpt)

    def warn(self, cause: str, offset: int) -> None:
        """Issue a `GrammarWarning` that names the line."""
        line = bisect_left(self._line_ends, offset) + 1
        warnings.warn(f"{self.name}:{line}: {_shortened(cause)}", GrammarWarning, stacklevel=2)

    @cached_property
    def _line_ends(self) -> list[int]:
        return [end.start() for end in re.finditer("\n", self.text)]

    def settle_weights(
        self, entries: Iterable[tuple[int, K, float | None]]
    ) -> Iterator[tuple[int, K, float]]:
        """Give each (offset, rule, weight or None) a weight; drop repeats of unweighted ones."""
        unweighted: set[K] = set()
        first_unweighted, has_weights, repeats = None, False, 0
        for offset, rule, weight in entries:
            if weight is not None:
                has_weights = True
                yield offset, rule, weight
            elif rule not in unweighted:
                unweighted.add(rule)
                first_unweighted = offset if first_unweighted is None else first_unweighted
                yield offset, rule, 1.0
            elif (repeats := repeats + 1) <= _WARNINGS:
                more = "; further duplicates are not listed" if repeats == _WARNINGS else ""
                self.warn(f"this duplicate is written twice but counts once{more}", offset)
        if has_weights and first_unweighted is not None:
            self.warn("this has no weight although others do; it weighs 1", first_unweighted)


def read_bytes(name: str, limits: Limits) -> bytes:
    """A whole file, unpacked if it is named `.gz`."""
    try:
        with Path(name).open("rb") as file:
            is_packed = name.lower().endswith(_PACKED) and file.peek(2).startswith(b"\x1f\x8b")
            stream = gzip.GzipFile(fileobj=file) if is_packed else file
            data = bytearray()
            size = 0 if is_packed else os.fstat(file.fileno()).st_size  # 0 for a pipe
            while size <= limits.file_size and (block := stream.read(1 << 20)):
                data += block
                size = len(data)
    except (gzip.BadGzipFile, EOFError, zlib.error):
        raise ReadError("this gzip file is damaged or cut short", name) from None
    except OSError as error:
        cause = "this is a folder, not a file" if Path(name).is_dir() else error.strerror
        raise ReadError(str(cause).lower(), name) from None
    if size > limits.file_size:
        raise limits.exceeded("file_size", f"{'unpacked ' * is_packed}bytes in {name}")
    return bytes(data)


def _shortened(cause: str) -> str:
    """A message that quotes a token is still short if the token is a whole file."""
    return re.sub(r"(?<!\S)(\S{200})\S+", r"\1…", cause)
