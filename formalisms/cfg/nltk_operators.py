"""Right-hand sides with `( ) | * + ?` in NLTK's notation.

The same signs occur in categories such as `NP*` and `S+VP`, and as words without quotes, as in
`E -> E + E | ( E )`. So a sign is an operator only where it can be neither.
"""

import re
from collections.abc import Collection, Hashable
from itertools import pairwise
from typing import NamedTuple

import abstractgrammar as ag
from formalisms.cfg.bare_symbols import ENCLOSED, NO_BARE_WORDS, has_quoted_words
from formalisms.cfg.entries import Entries
from formalisms.cfg.expressions import POSTFIX, Expression, Operator
from formalisms.cfg.nltk_symbols import ARROW, CATEGORY, CONTINUED, Symbols

_SIGNS = "()*+?"
SIGN = re.compile(f"[{_SIGNS}]")

_END = r"[|\[\n]|\Z"  # of an alternative
_BOUNDARY = re.compile(r"""(?=[()*+?|\["\\])|\Z""")
_LETTER = rf"""(?!{CONTINUED})[^\s|\['"()*+?]"""
_PRIME = r"'(?![^\s'|\[()*+?]++')"
_WEIGHT = r"\(\d*+\.\d++\)"  # out of place, which is warned of later
_NAME = rf"(?:{_WEIGHT}|{_LETTER})(?>{_WEIGHT}|{_LETTER}|{_PRIME})*+"
_LOOKS_REGULAR = r"\w[*+](?![\w*+])|\([^\W\d]|[^\W\d]\)|\)[*+?]"
_PARENTHESES = (Operator.OPEN, Operator.CLOSE)


class _Token(NamedTuple):
    value: Hashable
    offset: int
    is_attached: bool  # no space or bar stands before it


class Operators:
    """Reads the regular alternatives of one file.

    Args:
        scanner: The file.
        symbols: Reads its words.
        defined: The categories that have a rule.
        is_bare: Whether its words are without quotes.
    """

    def __init__(
        self, scanner: ag.Scanner, symbols: Symbols, defined: Collection[str], *, is_bare: bool
    ) -> None:
        self._scanner, self._symbols, self._source = scanner, symbols, scanner.source
        self._defined, self._is_bare = defined, is_bare
        self._longest = max(map(len, defined), default=0)
        # Where unary rules were collapsed into labels such as S+VP, one may have lost its rules.
        has_sums = any(re.search(r"\w\+\w", name) for name in defined)
        self._name = rf"{_NAME}(?>\+(?=\w){_NAME})*+" if has_sums else _NAME
        self._doubt: tuple[str, int] | None = None
        self._has_clear_operators = False
        has_ebnf_rule = re.search(r"(?m)^[ \t]*+[^\s:]++[ \t]*+::=", self._source.text)
        self._doubts_groups = bool(has_ebnf_rule) and not self._source.notation

    @classmethod
    def wanted_by(
        cls, entries: Entries, scanner: ag.Scanner, symbols: Symbols
    ) -> "Operators | None":
        """A reader, if reading without operators has left a sign in a symbol without a rule."""
        if not any(sign in scanner.source.text for sign in _SIGNS):
            return None
        defined = set(entries.categories)
        unknown = {child for children in entries.children for child in children} - defined
        signed = [
            name
            for name in unknown
            if isinstance(name, str) and SIGN.search(name) and not ENCLOSED.fullmatch(name)
        ]
        if not signed:
            return None
        has_quotes = has_quoted_words(entries) or any(re.search("\\(['‘“„]", s) for s in signed)
        is_bare = not has_quotes and NO_BARE_WORDS not in scanner.source.text
        return cls(scanner, symbols, defined, is_bare=is_bare)

    def expression(self) -> Expression | None:
        """Read an alternative if it is regular. If it is not, stay in front of it."""
        scanner, start = self._scanner, self._scanner.offset
        try:
            tokens = self._tokens()
        except ag.ReadError:  # reading it plainly tells what is wrong, if anything is
            tokens = []
        if self._is_regular(tokens):
            return tuple(token.value for token in tokens)
        scanner.move_to(start)
        return None

    def warn_of_doubt(self) -> bool:
        """Once all is read, warn of the first sign that may be misread. Returns whether it did."""
        if self._doubt and (self._is_bare or not self._has_clear_operators):
            self._source.warn(*self._doubt)
            return True
        return False

    def _is_regular(self, tokens: list[_Token]) -> bool:
        signs = [token for token in tokens if token.value in (*_PARENTHESES, *POSTFIX)]
        if not signs:
            return False
        clear, fault = self._clear_operators(tokens), _first_fault(tokens)
        if len(tokens) > self._source.limits.nesting and (clear or not self._is_bare):
            what = f"symbols and operators in one rule of {self._source.name}"
            raise self._source.limits.exceeded("nesting", what)
        if fault:
            if not clear.isdisjoint(_PARENTHESES):
                self._scanner.fail(*fault)
            return False
        first = signs[0]
        if self._is_bare and not clear:
            written = self._source.text[tokens[0].offset : self._scanner.offset]
            if re.search(_LOOKS_REGULAR, written):
                cause = "no word is in quotes, so ( ) * + ? are read as parts of words here"
                advice = "to make them operators, put the words in quotes"
                self._doubt = self._doubt or (f"{cause}; {advice}", first.offset)
            return False
        self._has_clear_operators |= bool(clear)
        if self._doubts_groups and any(token.value is Operator.OPEN for token in signs):
            self._doubts_groups = False
            cause = "( ) without | or an operator marks an option here, but only groups in EBNF"
            self._source.warn(f"{cause}; say which with --notation nltk or ebnf", first.offset)
        if not clear and not any(
            token.is_attached or token.value is Operator.OR for token in tokens
        ):
            cause = f"{self._source.text[first.offset]} is read as an operator"
            self._doubt = self._doubt or (
                f"{cause}; if it is a word, put it in quotes",
                first.offset,
            )
        return True

    def _clear_operators(self, tokens: list[_Token]) -> set[Hashable]:
        """Those that are written onto a category, a quoted word, or a group that holds one."""

        def is_known(value: Hashable) -> bool:
            return isinstance(value, ag.Terminal) or value in self._defined

        clear: set[Hashable] = set()
        has_known = any(is_known(token.value) for token in tokens)
        for (left, _, _), (right, _, is_attached) in pairwise(tokens):
            if not is_attached:
                continue
            if left is Operator.OPEN and is_known(right):
                clear.add(left)
            elif right in (Operator.CLOSE, *POSTFIX) and is_known(left):
                clear.add(right)
            elif left is Operator.CLOSE and right in POSTFIX and has_known:
                clear.add(left)
        return clear

    def _tokens(self) -> list[_Token]:
        scanner, depth = self._scanner, 0
        tokens: list[_Token] = []
        while len(tokens) <= self._source.limits.nesting:
            offset = scanner.offset
            if depth > 0 and scanner.accept(r"(?:\n\s*+)?\|"):
                tokens.append(_Token(Operator.OR, offset, False))
                continue
            if scanner.peek(_END):
                break
            before = self._source.text[offset - 1]
            is_attached = bool(tokens) and not before.isspace() and before != "|"
            begins = not is_attached or isinstance(tokens[-1].value, ag.Terminal)
            value = self._category(begins=begins) or self._other(is_attached=is_attached)
            depth += (value is Operator.OPEN) - (value is Operator.CLOSE)
            tokens.append(_Token(value, offset, is_attached))
        return tokens

    def _category(self, *, begins: bool) -> str | None:
        """The longest that has a rule. One made of signs alone must be where a symbol `begins`."""
        scanner = self._scanner
        if begins and (label := self._symbols.odd_label()):
            return label
        whole = scanner.peek(CATEGORY) if begins else None
        names = [whole[0]] if whole else []
        if run := scanner.peek(rf"\S{{1,{self._longest + 1}}}"):
            parts = (run[0][: end.start()] for end in _BOUNDARY.finditer(run[0]))
            names += [part for part in parts if SIGN.sub("", part)]
        name = max((name for name in names if name in self._defined), key=len, default=None)
        if name is None or len(name) < len((scanner.peek(self._name) or [""])[0]):
            return None
        scanner.move_to(scanner.offset + len(name))
        return name

    def _other(self, *, is_attached: bool) -> Hashable:
        scanner = self._scanner
        if weight := scanner.accept(rf"{ENCLOSED.pattern}(?=[ \t]*+(?:#|{_END}))"):
            return weight[0].replace(" ", "")
        if (word := self._symbols.word()) is not None:
            return ag.Terminal(word) if word else Operator.EMPTY
        if self._is_bare and not is_attached and (alone := scanner.accept(r"[*+?]++")):
            return alone[0]
        if scanner.peek(rf"{ARROW}(?!\S)"):
            scanner.fail("a second arrow")
        if name := scanner.accept(self._name):
            return Operator.EMPTY if name[0] in ("ε", "ϵ") else name[0]
        return Operator(scanner.expect(SIGN.pattern, "a symbol")[0])


def _first_fault(tokens: list[_Token]) -> tuple[str, int] | None:
    """Why the tokens are no expression, and where."""
    opened: list[int] = []
    before: Hashable = Operator.OPEN
    for value, offset, _ in tokens:
        if value is Operator.OPEN:
            opened.append(offset)
        elif value is Operator.CLOSE:
            if not opened:
                return "this ')' closes nothing; if it is a word, put it in quotes", offset
            opened.pop()
        elif value in POSTFIX and before in (Operator.OPEN, Operator.OR):
            return "expected a symbol or a group before this operator", offset
        before = value
    return ("this '(' is never closed", opened[-1]) if opened else None
