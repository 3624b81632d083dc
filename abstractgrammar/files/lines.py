"""Files of sentences, one to a line."""

import os
import sys
from collections.abc import Callable, Iterator
from pathlib import Path

from abstractgrammar.errors import ReadError
from abstractgrammar.files.decoding import decode_lines
from abstractgrammar.inputs.words import plain_text
from abstractgrammar.limits import DEFAULT_LIMITS, Limits

_BLOCK = 1 << 16


def read_lines(
    path: str | os.PathLike[str],
    encoding: str | None = None,
    limits: Limits = DEFAULT_LIMITS,
    blank: bool = False,
    spell: Callable[[str], str] = plain_text,
) -> Iterator[tuple[int, str]]:
    """Each line that is not blank, stripped, with its number. `-` is standard input.

    The file may be of any size: the limit on that applies to each line. With `blank`, blank
    lines are given too.
    """
    name = "<stdin>" if path == "-" else os.fspath(path)
    in_line = number = 0  # bytes read since a line ended, and lines read

    def check(size: int) -> None:
        if size > limits.file_size:
            raise limits.exceeded("file_size", f"bytes in one line ({name}:{number + 1})")

    def blocks() -> Iterator[bytes]:
        nonlocal in_line
        for block in _blocks(path, name):
            check(in_line)  # a line that never ends is not waited for
            in_line += len(block)
            yield block

    for line in decode_lines(blocks(), name, encoding, spell):
        check(len(line.encode(errors="replace")))
        in_line, number = 0, number + 1
        if (stripped := line.strip()) or blank:
            yield number, stripped


def _blocks(path: str | os.PathLike[str], name: str) -> Iterator[bytes]:
    """Unbuffered, to give what has arrived, and so that a waiting thread holds no lock at exit."""
    try:
        if path != "-":
            with Path(path).open("rb", buffering=0) as file:
                yield from iter(lambda: file.read(_BLOCK), b"")
        elif sys.stdin is None:
            raise ReadError("standard input is closed", name)
        else:
            stream = getattr(sys.stdin.buffer, "raw", sys.stdin.buffer)
            yield from iter(lambda: stream.read(_BLOCK), b"")
    except OSError as error:
        cause = "this is a folder, not a file" if Path(name).is_dir() else error.strerror
        raise ReadError(str(cause).lower(), name) from None
