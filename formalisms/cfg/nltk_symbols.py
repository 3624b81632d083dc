"""The categories and words of a right-hand side in NLTK's notation.

We allow more than NLTK does: primes in categories, and escapes in words. Where a line could be
cut into symbols in two ways, the rest of the line or of the file decides.
"""

import re
import sys
from collections.abc import Hashable
from functools import cached_property

import abstractgrammar as ag
from formalisms.cfg.nltk_notes import NO_ESCAPES
from formalisms.common import pasted

ARROW = rf"(?:--?>|{pasted.ARROW}|::=)"
CONTINUED = r"\\[ \t]*+(?:\n|\Z)"
# A category may hold punctuation, and a prime unless that opens a word in quotes.
CATEGORY = rf"""[^\s|\['"](?>(?!{CONTINUED})[^\s|\['"]|'(?![^\s'|\[]++'))*+"""
PLAIN_CATEGORY = r"""[A-Za-z_][^\s|\['"\\]*+(?!['\\]|\|<)"""

_PLAIN_CATEGORIES = rf"(?>{PLAIN_CATEGORY}[ \t]*+)++"
# What NLTK prints but cannot read: a label made by binarising, and the tag of a closing quote.
_ODD_LABEL = r"[^\s|]++\|<\S{0,2000}+|''(?!\S)"
_LITERAL = r"""'[^'\n]*+'|"[^"\n]*+\""""
_REST = rf"""(?>{_LITERAL}|[^'"\n#]++){{0,200}}+(?!['"])"""  # in which every quote is closed


class Symbols:
    """Reads the symbols of one file."""

    def __init__(self, scanner: ag.Scanner) -> None:
        self._scanner, self._text = scanner, scanner.source.text
        self._has_odd_labels = "|<" in self._text or "''" in self._text
        # A file that begins so was most likely written by us, with its escapes meant.
        self._doubts_escapes = not self._text.startswith("%start ")

    def children(self) -> tuple[Hashable, ...]:
        """The symbols up to the next alternative, weight or line."""
        scanner = self._scanner
        children: list[Hashable] = []
        while scanner.peek(r"[^|\[\n]"):
            if plain := scanner.accept(_PLAIN_CATEGORIES):
                children += map(sys.intern, plain[0].split())
            elif name := self.odd_label() or self._before_word():
                children.append(sys.intern(name))
            elif (word := self.word()) is not None:
                children += [ag.Terminal(word)] if word else []
            elif scanner.peek(rf"{ARROW}(?!\S)"):
                scanner.fail("a second arrow; write one rule to a line")
            elif (name := scanner.expect(CATEGORY, "a category")[0]) not in ("ε", "ϵ"):
                children.append(sys.intern(name))
        return tuple(children)

    def odd_label(self) -> str | None:
        """Read a label such as `S|<V-N>`. Unless it has a rule, the `|` separates alternatives."""
        if self._has_odd_labels and (label := self._scanner.peek(_ODD_LABEL)):
            name = label[0]
            if name not in self.heads:
                name = re.sub(r"\[[^\[]*+$", "", name)  # a weight may follow at once
            if name in self.heads:
                self._scanner.move_to(label.start() + len(name))
                return name
        return None

    @cached_property
    def heads(self) -> set[str]:
        """The categories that seem to have a rule, found without reading the rules."""
        line = r"(?m)^[ \t]*+(?:[\d.][-+\d./eE]*+[ \t]++)??"
        return set(re.findall(rf"{line}(\S++(?=[ \t]++{ARROW})|\S+?(?={ARROW}))", self._text))

    def _before_word(self) -> str | None:
        """Read the `A` of `A'['`, if that has a rule and nothing with a prime does."""
        glued = self._scanner.peek(r"""([^\s|\['"]++)(?='[^\s'][^'\n]*+')""")
        if glued and glued[1] in self.heads and not self._has_primes:
            self._scanner.move_to(glued.end())
            return glued[1]
        return None

    @cached_property
    def _has_primes(self) -> bool:
        return any("'" in head[1:] and head != "''" for head in self.heads)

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
