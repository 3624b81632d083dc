"""Reading a source token by token."""

import math
import re
from functools import cache
from typing import NoReturn

from abstractgrammar.files.source import Source

_compile = cache(re.compile)

MINUS = "−–—"  # as it is typeset
_SIGN = f"[-+{MINUS}]?"
_NUMBER = rf"(?:\d+(?:[.,]\d+)?\.?|\.\d+)(?:[eE]{_SIGN}\d+)?"
_WEIGHT = rf"{_SIGN}(?:{_NUMBER}(?:[ \t]*/[ \t]*{_NUMBER})?|(?i:nan|inf(?:inity)?)\b|∞)"
_PLAIN_WEIGHT = r"\[([0-9]{1,99}+(?:\.[0-9]{1,99}+)?)\]"  # which cannot be out of range
_ASCII = str.maketrans({**dict.fromkeys(MINUS, "-"), "∞": "inf"})
# A backslash escapes a quote or itself. '\' alone is the word \, as it is for NLTK.
_QUOTED = (
    r"""'(\\)'(?![^\s|\[])|'((?>\\.|[^'\\\n])*+)'|"((?>\\.|[^"\\\n])*+)"|"""
    r"‘(.*?)’(?!\w)|[“„](.*?)[”“]"
)
# TeX sets straight quotes as closing ones. Such a mark opens a word only if another closes it.
_TYPESET = r"’([^\s’]*+)’(?!\w)|”([^\s”]*+)”"
_LONGEST_COUNT = 300  # digits, which cannot be out of range
_LONGEST_RATIO = 4000  # digits; making an integer of them takes quadratic time
_ESCAPE = re.compile(r"""\\(['"\\])""")


class Scanner:
    """A position in a source, that moves on as patterns match.

    Args:
        source: What to read.
        skip: A pattern for what may lie between tokens, such as spaces and comments.
    """

    def __init__(self, source: Source, skip: str) -> None:
        self.source, self.offset = source, 0
        source._skip = source._skip or skip
        self._text, self._skip = source.text, _compile(f"(?>{skip})*+").match
        self.move_to(0)

    def move_to(self, offset: int) -> None:
        """Go to the first token at or after `offset`."""
        self.offset = self._skip(self._text, offset).end()  # type: ignore[union-attr]

    def at_end(self) -> bool:
        """Whether all has been read."""
        return self.offset == len(self._text)

    def peek(self, pattern: str) -> re.Match[str] | None:
        """Match a regular expression here, without moving on."""
        return _compile(pattern).match(self._text, self.offset)

    def accept(self, pattern: str) -> re.Match[str] | None:
        """Match a regular expression here, and move past it if it matches."""
        match = _compile(pattern).match(self._text, self.offset)
        if match:
            self.offset = self._skip(self._text, match.end()).end()  # type: ignore[union-attr]
        return match

    def expect(self, pattern: str, what: str) -> re.Match[str]:
        """Like `accept`, but fail with "expected `what`" if there is no match."""
        return self.accept(pattern) or self.fail(f"expected {what}")

    def fail(self, cause: str, offset: int | None = None) -> NoReturn:
        """Raise a `ReadError` that points here, or at `offset`."""
        raise self.source.error(cause, self.offset if offset is None else offset)

    def quoted(self) -> str | None:
        """Read a word in straight or curly quotes, if one comes next."""
        mark = self._text[self.offset : self.offset + 1]
        if mark in ("'", '"', "‘", "“", "„"):
            match = self.accept(_QUOTED) or self.fail("this quote is never closed")
        elif mark in ("’", "”") and (typeset := self.accept(_TYPESET)):
            match = typeset
        else:
            return None
        word = match[match.lastindex or 0]
        if word[-1:].isspace() and self._text[match.end() : match.end() + 1].isalnum():
            self.fail("this quote is never closed: the next one opens a word", match.start())
        return _ESCAPE.sub(r"\1", word) if "\\" in word else word

    def weight(self) -> float | None:
        """Read a weight, as a decimal or a ratio, if one comes next."""
        match = self.accept(_WEIGHT)
        return None if match is None else self.weight_from(match[0], match.start())

    def bracketed_weight(self) -> float | None:
        """Read a weight in square brackets, if one comes next."""
        if plain := self.accept(_PLAIN_WEIGHT):
            return float(plain[1])
        if not self.accept(r"\["):
            return None
        weight = self.weight()
        if self.peek(r",[ \t]*+\d"):
            self.fail("this weight has a comma; write a decimal point, and no other")
        if weight is None:
            self.fail("expected a weight after '['")
        self.expect(r"\]", "']' after the weight")
        return weight

    def weight_from(self, text: str, offset: int) -> float:
        """The value of a weight that was written as `text` at `offset`."""
        if len(text) < _LONGEST_COUNT and text.isdecimal():
            return float(text)
        if "," in text:
            self.fail(f"the weight {text} has a comma; write a decimal point, and no other", offset)
        top, slash, bottom = (text if text.isascii() else text.translate(_ASCII)).partition("/")
        top, bottom = top.strip(), bottom.strip()
        try:
            if slash and top.isdigit() and bottom.isdigit() and len(text) < _LONGEST_RATIO:
                value = int(top) / int(bottom)
            else:
                value = float.fromhex(top) if "0x" in top else float(top)
                value /= float(bottom) if slash else 1
        except ZeroDivisionError:
            self.fail(f"the weight {text} divides by zero", offset)
        except (ValueError, OverflowError):
            self.fail(f"expected a weight, not {text[:40]!r}", offset)
        if not 0 <= value < math.inf:
            self.fail(f"a weight is finite and not negative; got {text}", offset)
        if value == 0 and "0x" not in top and re.match(r"[^eE]*[1-9]", top):
            self.fail(f"the weight {text} is too small for a floating-point number", offset)
        return value
