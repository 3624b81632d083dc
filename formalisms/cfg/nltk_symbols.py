"""The categories and words of a right-hand side in NLTK's notation.

We allow more than NLTK does: primes in categories, and escapes in words. Where a line could be
cut into symbols in two ways, the rest of the line or of the file decides.
"""

import re
import sys
from collections import Counter
from collections.abc import Hashable
from functools import cached_property

import abstractgrammar as ag
from formalisms.common import pasted
from formalisms.common.nltk_words import QuotedWords

ARROW = rf"(?:--?>|{pasted.ARROW}|::=)"
CONTINUED = r"\\[ \t]*+(?:\n|\Z)"
# A category may hold punctuation, and a prime unless that opens a word in quotes.
CATEGORY = rf"""[^\s|\['"](?>(?!{CONTINUED})[^\s|\['"]|'(?![^\s'|\[]++'))*+"""
PLAIN_CATEGORY = r"""[A-Za-z_][^\s|\['"\\]*+(?!['\\]|\|<)"""

_PLAIN_CATEGORIES = rf"(?>{PLAIN_CATEGORY}[ \t]*+)++"
_UNBARRED = rf"{PLAIN_CATEGORY}(?!\|)"
# What NLTK prints but cannot read: a label made by binarising, and the tag of a closing quote.
_ODD_LABEL = r"[^\s|]++\|<\S{0,2000}+|''(?!\S)"


class Symbols:
    """Reads the symbols of one file."""

    def __init__(self, scanner: ag.Scanner) -> None:
        self._scanner, self._text = scanner, scanner.source.text
        self._has_odd_labels = "|<" in self._text or "''" in self._text
        self._barred = self._barred_labels() if "|" in self._text else ""
        self.word = QuotedWords(scanner).word

    def children(self) -> tuple[Hashable, ...]:
        """The symbols up to the next alternative, weight or line."""
        scanner = self._scanner
        children: list[Hashable] = []
        while scanner.peek(r"[^|\[\n]"):
            if plain := scanner.accept(_UNBARRED if self._barred else _PLAIN_CATEGORIES):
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
        if self._barred and (label := self._scanner.accept(self._barred)):
            return label[0]
        if self._has_odd_labels and (label := self._scanner.peek(_ODD_LABEL)):
            name = label[0]
            if name not in self.heads:
                name = re.sub(r"\[[^\[]*+$", "", name)  # a weight may follow at once
            if name in self.heads:
                self._scanner.move_to(label.start() + len(name))
                return name
        return None

    def _barred_labels(self) -> str:
        """A pattern for the labels such as `ADVP|PRT`, which have a rule and are used."""
        part = rf"""(?>(?!{ARROW})[^\s|\[<'"#])++"""
        line = rf"(?m)^[ \t]*+(?:[\d.][-+\d./eE]*+[ \t]++)?({part}(?>\|{part})++)[ \t]*+{ARROW}"
        heads = Counter(re.findall(line, self._text))
        # In `A|B -> c` alone, the author more likely meant a rule for each.
        labels = [label for label, rules in heads.items() if self._text.count(label) > rules]
        longest_first = sorted(labels, key=len, reverse=True)
        return "|".join(
            rf"{re.escape(label)}(?=[\s|\[()*+?]|{ARROW}|\Z)" for label in longest_first
        )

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
