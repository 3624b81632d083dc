"""From the bytes of a file, however it was saved, to one form of text.

Bytes are decoded as they arrive, so that a corpus need not fit in memory, and a pipe is read just
as a file is.
"""

import codecs
import re
import warnings
from collections.abc import Callable, Iterable, Iterator
from itertools import chain, groupby

from abstractgrammar.errors import GrammarWarning, ReadError
from abstractgrammar.inputs.words import plain_text

_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
]
_NOT_TEXT = {
    b"\x1f\x8b": "a binary file, not text: unpack it with gunzip",
    b"PK\x03\x04": "a binary file, not text: unpack the archive, or save the document as text",
    b"%PDF-": "a binary file, not text: copy the text out of the PDF",
    b"{\\rtf1": "rich text; save it as plain text",
}
_CONTROLS = "".join(map(chr, [*range(0x09), *range(0x0E, 0x20)]))
_CONTROL = re.compile(f"[{_CONTROLS}]")
_LINE_END = re.compile("\r\n?|[\x85\u2028\u2029]")
# Quotes, dashes, the no-break space and the soft hyphen are the same in all of Windows' code pages.
_DOUBTFUL = re.compile(r"[^\0-\x7f‘’“”„–—…\xa0\xad]")
_COMMENT = re.compile(r"\s*+(?:[#%]++\s|[(/]\*.*+(?<=\*[)/])$)")  # a whole line, in any notation
# Windows-1252, with Latin-1 for the five bytes that it leaves out.
_WESTERN = {byte: bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(128, 160)}


def decode(data: bytes, name: str, encoding: str | None = None) -> str:
    """The text of a file: UTF-8, or as marked, or else Windows-1252 or Latin-1."""
    return "".join(_decode_blocks([data], name, encoding, has_comments=True))


def normalise(text: str, name: str) -> str:
    """The text with plain line ends and spaces, and composed accents."""
    if "\r" in text or not text.isascii():
        text = _LINE_END.sub("\n", text)
    # In a large text, `in` for each of them is far quicker than one search for all.
    if any(each in text for each in _CONTROLS) and (control := _CONTROL.search(text)):
        raise _binary(control[0], name, text.count("\n", 0, control.start()) + 1)
    return plain_text(text)


def decode_lines(
    blocks: Iterable[bytes],
    name: str,
    encoding: str | None = None,
    spell: Callable[[str], str] = plain_text,
) -> Iterator[str]:
    """The lines of `normalise(decode(...))`, each as soon as its end has arrived."""
    number, after_return = 1, False
    unfinished: list[str] = []
    for text in filter(None, _decode_blocks(blocks, name, encoding)):
        plain = _LINE_END.sub("\n", text.removeprefix("\n") if after_return else text)
        after_return = text.endswith("\r")
        control = _CONTROL.search(plain)
        *ends, rest = plain[: control.start() if control else None].split("\n")
        for end in ends:
            yield spell("".join([*unfinished, end]))
            number, unfinished = number + 1, []
        if control:
            raise _binary(control[0], name, number)
        unfinished.append(rest)
    yield spell("".join(unfinished))


def _binary(character: str, name: str, line: int) -> ReadError:
    cause = f"this is a binary file, not text: it holds the character {character!a}"
    return ReadError(cause, name, line)


def _decode_blocks(
    blocks: Iterable[bytes], name: str, encoding: str | None, has_comments: bool = False
) -> Iterator[str]:
    blocks, head = iter(blocks), b""
    for block in blocks:
        head += block
        if len(head) > 1 and not any(mark.startswith(head) for mark, _ in _MARKS):
            break
    for signature, kind in _NOT_TEXT.items():
        if head.startswith(signature):
            raise ReadError(f"this is {kind}", name, 1)
    encoding = _encoding_of(head, name, encoding)
    blocks = chain([head], blocks)
    line, after_return = 1, False

    def warn(cause: str) -> None:
        warnings.warn(f"{name}:{line}: {cause}", GrammarWarning, stacklevel=2)

    texts = _decode_as(blocks, encoding, warn) if encoding else _guess(blocks, warn, has_comments)
    try:
        for text in texts:
            yield text.removesuffix("\x1a")  # with which Windows' `copy` ends a file
            line += text.count("\n") + text.count("\r") - text.count("\r\n")
            line -= after_return and text.startswith("\n")
            after_return = text.endswith("\r") if text else after_return
    except UnicodeError as error:
        raise ReadError(str(error), name, line) from None


def _encoding_of(head: bytes, name: str, named: str | None) -> str | None:
    """The encoding that a mark states, or the user names, or the first bytes show; or None."""
    marked = next((code for mark, code in _MARKS if head.startswith(mark)), None)
    # Unmarked UTF-16 shows by the zero halves of its spaces, line ends and Latin letters.
    even, odd = head[:400:2].count(0), head[1:400:2].count(0)
    order = "be" if even > odd else "le"
    if named is None:
        is_wide = max(even, odd) > max(len(head[:400]) // 20, 10 * min(even, odd))
        return marked or (f"utf-16-{order}" if is_wide else None)
    try:
        "".encode(named)
    except (LookupError, ValueError):
        raise ReadError(f"there is no encoding named {named!r}", name) from None
    family = codecs.lookup(named).name
    return marked or (f"{family}-{order}" if family in ("utf-16", "utf-32") else named)


def _decode_as(
    blocks: Iterable[bytes], encoding: str, warn: Callable[[str], None]
) -> Iterator[str]:
    decoder = codecs.getincrementaldecoder(encoding)()
    # One --encoding serves all the files of a command, though it may be meant for one of them.
    is_checked = codecs.lookup(encoding).name.startswith("utf")
    for block in chain(filter(None, blocks), [b""]):
        if not is_checked and not block.isascii():
            is_checked = True
            if _is_utf8(next(line for line in block.splitlines() if not line.isascii())):
                warn(f"this file looks like UTF-8, but is read as {encoding}")
        held, flags = decoder.getstate()
        try:
            yield decoder.decode(block, final=not block)
        except UnicodeDecodeError as error:
            decoder.setstate((b"", flags))  # the lines before the mistake are still good
            yield decoder.decode((held + block)[: error.start - len(error.object)])
            raise UnicodeError(f"this is not {encoding} text: {error.reason}") from None


def _guess(
    blocks: Iterable[bytes], warn: Callable[[str], None], has_comments: bool
) -> Iterator[str]:
    """The first line beyond ASCII tells UTF-8 from Windows-1252, and the rest must agree."""
    is_utf8: bool | None = None
    has_warned = False
    for lines in _whole_lines(blocks):
        if lines.isascii() or (is_utf8 is not False and _is_utf8(lines)):
            is_utf8 = is_utf8 if lines.isascii() else True
            yield lines.decode()
            continue
        is_binary = b"\0" in lines  # which is the better thing to be told
        for line in _lines_beyond_ascii(lines):
            if is_binary and not _is_utf8(line):
                raise UnicodeError("this is a binary file, not text")
            if not line.isascii():
                if is_utf8 is None:
                    is_utf8 = _is_utf8(line)
                elif is_utf8 != _is_utf8(line):
                    here, before = ("is not", "is") if is_utf8 else ("is", "is not")
                    raise UnicodeError(
                        f"this line {here} UTF-8, but an earlier one {before}; "
                        "save the file in one encoding, or name it with --encoding"
                    )
            if is_utf8 or line.isascii():
                yield line.decode()
                continue
            text = line.decode("latin-1").translate(_WESTERN)
            is_comment = has_comments and _COMMENT.match(text)
            if not (has_warned or is_comment) and _DOUBTFUL.search(text):
                word, has_warned = next(filter(_DOUBTFUL.search, text.split(" "))).strip(), True
                warn(
                    f"this is not UTF-8, and is read as Windows-1252, which gives {word[:40]!r}; "
                    "name the encoding with --encoding"
                )
            yield text


def _lines_beyond_ascii(data: bytes) -> Iterator[bytes]:
    """Each line that is not ASCII, and in one piece whatever lies between two such."""
    for is_ascii, group in groupby(data.splitlines(keepends=True), bytes.isascii):
        lines = list(group)
        yield from [b"".join(lines)] if is_ascii else lines


def _is_utf8(data: bytes) -> bool:
    try:
        data.decode()
    except UnicodeDecodeError:
        return False
    return True


def _whole_lines(blocks: Iterable[bytes]) -> Iterator[bytes]:
    held: list[bytes] = []
    for block in blocks:
        # A binary file may never end a line.
        end = len(block) if b"\0" in block else max(block.rfind(b"\n"), block.rfind(b"\r")) + 1
        if end:
            yield b"".join([*held, block[:end]])
            held = []
        held.append(block[end:])
    yield b"".join(held)
