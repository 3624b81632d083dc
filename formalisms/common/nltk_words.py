"""Quoted words in NLTK's notations. NLTK has no escapes and we do, so a backslash is in doubt."""

import re
from collections.abc import Collection
from functools import cached_property

import abstractgrammar as ag
from formalisms.common.spelling import quote, warn

NO_ESCAPES = "@no-escapes"  # in a comment: a backslash in quotes is just that

_LITERAL = r"""'[^'\n]*+'|"[^"\n]*+\""""
_REST = rf"""(?>{_LITERAL}|[^'"\n#]++){{0,200}}+(?!['"])"""  # in which every quote is closed


class QuotedWords:
    """Reads the words of one file."""

    def __init__(self, scanner: ag.Scanner) -> None:
        self._scanner, self._text = scanner, scanner.source.text
        # A file that begins so was most likely written by us, with its escapes meant.
        self._doubts_escapes = not self._text.startswith("%start ")

    @cached_property
    def _has_no_escapes(self) -> bool:
        return re.search(rf"(?m)^[ \t]*+#[ \t]*+{NO_ESCAPES}", self._text) is not None

    def word(self) -> str | None:
        """Read a word in quotes, if one comes next."""
        scanner = self._scanner
        literal = scanner.peek(_LITERAL)
        if literal and "\\" in literal[0]:
            if self._has_no_escapes or self._ends_in_backslash(literal[0]):
                scanner.move_to(literal.end())
                return literal[0][1:-1]
            if self._doubts_escapes and "\\\\" in literal[0]:
                self._doubts_escapes = False
                scanner.source.warn(
                    "two backslashes in quotes are read as one, but as two by NLTK; "
                    f"for NLTK's reading, add the line: # {NO_ESCAPES}",
                    scanner.offset,
                )
        return scanner.quoted()

    def _ends_in_backslash(self, literal: str) -> bool:
        """Whether the quote after a backslash closes the word, as it always does for NLTK."""
        inner, mark = literal[1:-1], literal[0]
        if (len(inner) - len(inner.rstrip("\\"))) % 2 == 0:
            return False
        return bool(self._scanner.peek(f"(?:{_LITERAL})(?!{mark}){_REST}"))


def needs_escapes(words: Collection[str]) -> bool:
    """Whether some word cannot be written without them, of which this warns."""
    unquotable = next((word for word in words if "'" in word and '"' in word), None)
    if unquotable is not None:
        warn(f"NLTK cannot read the word {unquotable}, which holds both kinds of quote")
    return unquotable is not None


def escape_notes(words: Collection[str], *, escapes: bool) -> list[str]:
    """The note that a file needs, if a backslash in these words would be read as an escape."""
    is_needed = not escapes and any(re.search(r"""\\(?:[\\'"]|$)""", word) for word in words)
    return [NO_ESCAPES] if is_needed else []


def spell_word(word: str, *, escapes: bool) -> str:
    """A word in the quotes that it does not hold."""
    mark = '"' if "'" in word else "'"
    return quote(word, mark) if escapes else mark + word + mark
