"""The tokens of a Yacc or Bison file. Code in braces is one token, and is never looked into."""

import re
import sys
from collections.abc import Iterator
from typing import NamedTuple

import abstractgrammar as ag
from formalisms.common.spelling import quote

_SKIP = r"\s++|//[^\n]*+|/\*[\s\S]*?\*/|^#line .*+|,"
_TOKEN = (
    r"(?P<name>[^\W\d][-\w.]*+|\.[-\w.]*+)|(?P<number>\d\w*+)"
    r"""|(?P<literal>'(?>\\.|[^'\\\n])++'|"(?>\\.|[^"\\\n])*+"|_\("(?>\\.|[^"\\\n])*+"\))"""
    r"|(?P<directive>%[A-Za-z][-\w]*+)|(?P<sign>%%|[:|;=])|(?P<label>\[\s*+[-\w.]++\s*+\])"
)
# Braces in strings, characters and comments do not count. A lone quote, as in 1'000, is skipped.
_IN_CODE = (
    r"""//.*+|/\*[\s\S]*?(?:\*/|\Z)|"(?>\\[\s\S]|[^"\\\n])*+"|'(?:\\.[^'\n]{0,8}+|[^'\\\n])'"""
    r"|`[^`\n]*+`|[“„”][^”“\n]*+[”“]|[‘’].’"
)
_NESTED = {
    "code": re.compile(rf"{_IN_CODE}|(?P<open>\{{|<%)|(?P<close>\}}|%>)"),
    "prologue": re.compile(rf"{_IN_CODE}|(?P<close>%\}})"),
    "type": re.compile(r"->|(?P<open><)|(?P<close>>)"),
}
_ESCAPE = re.compile(
    r"\\(?:([0-7]{1,3})|(?:x|u(?=\w{4})|U)((?<=u)[\da-fA-F]{4}|[\da-fA-F]{1,8})|(.))"
)
CONTROLS = dict(zip("abfnrtv", "\a\b\f\n\r\t\v", strict=True))


class Token(NamedTuple):
    """A token's kind, which for a sign is the sign itself, its text and its place."""

    kind: str
    text: str
    offset: int


def tokens_of(source: ag.Source) -> Iterator[Token]:
    """The tokens up to the second `%%`, after which there is only code."""
    scanner, sections = ag.Scanner(source, f"(?m:{_SKIP})"), 0
    while not scanner.at_end():
        offset = scanner.offset
        if opening := scanner.peek(r"(?P<prologue>%\{)|(?P<code>(?:%\?\s*+)?\{)|(?P<type><)"):
            yield Token(str(opening.lastgroup), opening[0], offset)
            scanner.move_to(_end_of(opening, scanner))
            continue
        if scanner.peek("[‘’“„”]") and (word := scanner.quoted()):  # pasted from a book
            yield Token("literal", quote(word, "'" if len(word) == 1 else '"'), offset)
            continue
        if scanner.peek(r"/\*"):
            scanner.fail("this comment is never closed")
        if scanner.peek("['\"]") and not scanner.peek(_TOKEN):
            scanner.fail("this quote is never closed")
        match = scanner.expect(_TOKEN, "a name, a quoted word or an action")
        if (sections := sections + (match[0] == "%%")) == 2:
            return
        kind = match[0] if match["sign"] else str(match.lastgroup)
        yield Token(kind, match[0][2:-1] if match[0][:2] == "_(" else match[0], offset)


def _end_of(opening: re.Match[str], scanner: ag.Scanner) -> int:
    depth = 1
    for part in _NESTED[str(opening.lastgroup)].finditer(scanner.source.text, opening.end()):
        depth += (part.lastgroup == "open") - (part.lastgroup == "close")
        if depth == 0:
            return part.end()
    raise scanner.source.error(f"this {opening[0]} is never closed", opening.start())


def unescaped(text: str) -> str:
    """What C's escapes stand for. One that stands for no character is left as it is."""

    def character(escape: re.Match[str]) -> str:
        octal, hexadecimal, other = escape.groups()
        if other:
            return CONTROLS.get(other, other if other in "\\'\"?" else escape[0])
        code = int(octal, 8) if octal else int(hexadecimal, 16)
        return chr(code) if code <= sys.maxunicode and not 0xD800 <= code < 0xE000 else escape[0]

    return _ESCAPE.sub(character, text)
