r"""Terms in the syntax of NLTK's logic module: `\P.all x.(dog(x) -> P(x))`."""

import re
from collections import deque

import abstractgrammar as ag
from formalisms.common.pasted import ARROW, DASH, DASHES
from formalisms.common.terms import (
    APPLY,
    BOX,
    LAMBDA,
    LIST,
    NOT,
    VARIABLE,
    Bound,
    Operator,
    Term,
    applied,
)

_SIGNS = rf"<?(?:->|=>|{ARROW})|==|!=|[{DASHES}\\.(),!&^|=]"
_SIGNS_OF_BOXES = r"|[\[\]+]"  # elsewhere, these may be part of a name
_BOX = re.compile(r"\(\s*\[")
# A sum of boxes that are yet to be filled in: ?a+?b, P+Q, or P(x)+Q(x).
_SUM = re.compile(r"[?@]\w++\+|\+[?@]|\)\s*+\+|\b[A-Z]\d*+\s*+\+\s*+[A-Z]\d*+\b")
_BINDERS = {
    "\\": "\\",
    **dict.fromkeys(["exists", "exist", "some"], "exists"),
    **dict.fromkeys(["all", "forall"], "all"),
    "iota": "iota",
}
_NEGATIONS = ("-", "!", "not")
# An operand reaches over the connectives that bind more tightly than its own operator.
_TIGHTEST, _APPLICATION, _QUANTIFIER, _LOOSEST = 0, 1, 3, 8
_CONNECTIVES = {
    spelling: (Operator(spellings[0], 2), looseness)
    for looseness, spellings in [
        (2, ["=", "==", "!="]),
        (4, ["&", "^", "and"]),
        (4, ["+"]),
        (5, ["|", "or"]),
        (6, ["->", "=>", "implies"]),
        (7, ["<->", "<=>", "iff"]),
    ]
    for spelling in spellings
}
_RESERVED = {*_BINDERS, *_NEGATIONS, *_CONNECTIVES, *".(),[]", ""}
_DEEPEST = 150


def read_term(source: ag.Source, start: int, end: int) -> Term:
    """The term that is written between two offsets."""
    reader = _Reader(source, start, end)
    term = reader.term(_LOOSEST, (), 0)
    reader.expect("", "the end of the term")
    return term


def _as_typed(token: str) -> str:
    return token if token.isascii() else re.sub(DASH, "-", re.sub(ARROW, "->", token))


class _Reader:
    def __init__(self, source: ag.Source, start: int, end: int) -> None:
        has_boxes = any(sign.search(source.text, start, end) for sign in (_BOX, _SUM))
        signs = _SIGNS + _SIGNS_OF_BOXES * has_boxes
        pattern = re.compile(rf"\\[ \t]*\n|{signs}|(?:(?!{signs})\S)+")
        tokens = pattern.finditer(source.text, start, end)
        found = [(_as_typed(each[0]), each.start()) for each in tokens if "\n" not in each[0]]
        self._source, self._unread = source, [("", end), *reversed(found)]

    @property
    def _next(self) -> str:
        return self._unread[-1][0]

    def _take(self) -> str:
        return self._unread.pop()[0]

    def _error(self, cause: str) -> ag.ReadError:
        return self._source.error(cause, self._unread[-1][1])

    def expect(self, token: str, what: str) -> None:
        if self._next != token:
            raise self._error(f"expected {what}")
        self._take()

    def term(self, reach: int, scope: tuple[str, ...], depth: int) -> Term:
        """`scope` holds the bound variables, the innermost first."""
        if depth > min(_DEEPEST, self._source.limits.nesting):
            raise self._error("this term is nested too deeply")
        term = deque(self._operand(scope, depth + 1))  # which a long chain extends at both ends
        while True:
            if self._next == "(" and reach >= _APPLICATION:
                for argument in self._arguments(scope, depth + 1):
                    term.appendleft(APPLY)
                    term += argument
            elif self._next in _CONNECTIVES and _CONNECTIVES[self._next][1] < reach:
                connective, looseness = _CONNECTIVES[sign := self._take()]
                term.extendleft([connective, NOT] if sign == "!=" else [connective])
                term += self.term(looseness, scope, depth + 1)
            else:
                return tuple(term)

    def _operand(self, scope: tuple[str, ...], depth: int) -> Term:
        if self._next in _NEGATIONS:
            self._take()
            return (NOT, *self.term(_TIGHTEST, scope, depth))
        if self._next in _BINDERS:
            return self._binding(_BINDERS[self._take()], scope, depth)
        if self._next == "DRS" and [each for each, _ in self._unread[-3:-1]] == ["[", "("]:
            self._take()
        if self._next == "(":
            self._take()
            if self._next == "[":
                return self._box(scope, depth)
            term = self.term(_LOOSEST, scope, depth)
            self.expect(")", "')' in the term")
            return term
        if self._next in _RESERVED:
            raise self._error("expected a term")
        name = self._take()
        term = (Bound(scope.index(name)) if name in scope else name,)
        return applied(term, *self._arguments(scope, depth)) if self._next == "(" else term

    def _binding(self, symbol: str, scope: tuple[str, ...], depth: int) -> Term:
        names: list[str] = []
        while not names or self._next not in _RESERVED:
            if not VARIABLE.fullmatch(self._next):
                raise self._error("expected a variable to bind: one letter, and perhaps digits")
            names.append(self._take())
        if self._next == ".":
            self._take()
        reach = _TIGHTEST if symbol == LAMBDA.symbol else _QUANTIFIER
        body = self.term(reach, (*reversed(names), *scope), depth)
        return (*(Operator(symbol, 1, name) for name in names), *body)

    def _box(self, scope: tuple[str, ...], depth: int) -> Term:
        """What follows the opening of `DRS([x,y],[own(x,y)])`."""
        box: Term = (BOX,)
        for ending in ",)":
            self.expect("[", "'[' and the conditions of the box")
            members = []
            while self._next != "]":
                members.append(self.term(_LOOSEST, scope, depth + 1))
                if self._next == ",":
                    self._take()
            self._take()
            self.expect(ending, f"'{ending}' after a list in the box")
            box += (Operator(LIST, len(members)), *(token for each in members for token in each))
        return box

    def _arguments(self, scope: tuple[str, ...], depth: int) -> list[Term]:
        arguments: list[Term] = []
        while not arguments or self._next == ",":
            self._take()
            arguments.append(self.term(_LOOSEST, scope, depth))
        self.expect(")", "',' or ')' after an argument")
        return arguments
