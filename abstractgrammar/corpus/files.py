"""Files of sentences, one to a line."""

import sys
from collections.abc import Iterator

from abstractgrammar.reading.decoding import decode
from abstractgrammar.reading.source import Source


def read_lines(path: str, encoding: str | None = None) -> Iterator[tuple[int, str]]:
    """Each line that is not blank, stripped, with its number. `-` is standard input."""
    if path == "-":
        source = Source(decode(sys.stdin.buffer.read(), "<stdin>", encoding), "<stdin>")
    else:
        source = Source.from_file(path, encoding)
    lines = enumerate(source.text.split("\n"), start=1)
    return ((number, line.strip()) for number, line in lines if line.strip())
