"""From the bytes of a file, however it was saved, to one form of text."""

import codecs
import re
import unicodedata
from contextlib import suppress

from abstractgrammar.errors import ReadError

_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
]
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x1f]")
_LINE_END = re.compile("\r\n?|[\x85\u2028\u2029]")
_WIDE_SPACE = re.compile("[\xa0\u2000-\u200a\u202f\u205f\u3000]")


def decode(data: bytes, name: str, encoding: str | None = None) -> str:
    """The text of a file: UTF-8, or as marked, or else Windows-1252 or Latin-1."""
    encoding = encoding or next((code for mark, code in _MARKS if data.startswith(mark)), None)
    if encoding is None:
        for guess in ("utf-8", "cp1252"):
            with suppress(UnicodeDecodeError):
                return data.decode(guess)
    try:
        return data.decode(encoding or "latin-1")
    except LookupError:
        raise ReadError(f"there is no encoding named {encoding!r}", name) from None
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise ReadError(f"this is not {encoding} text: {error.reason}", name, line) from None


def normalise(text: str, name: str) -> str:
    """The text with plain line ends and spaces, and composed accents."""
    if _CONTROL.search(text):
        raise ReadError("this is a binary file, not text", name)
    text = _WIDE_SPACE.sub(" ", _LINE_END.sub("\n", text.removeprefix("\ufeff")))
    return unicodedata.normalize("NFC", text)
