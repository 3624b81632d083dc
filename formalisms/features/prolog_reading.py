"""Reading Prolog's terms, with the standard operators and those that a file declares."""

import re
from typing import NamedTuple

import abstractgrammar as ag
from formalisms.common import pasted
from formalisms.features.printing import atom
from formalisms.features.prolog_terms import NIL, STRING, compound, list_of
from formalisms.features.structures import Value, Variable
from formalisms.minimalist.prolog_atoms import QUOTED, read_atom

SKIP = r"\s++|%[^\n]*+|/\*[\s\S]*?\*/"
END = r"\.(?=[\s%]|\Z)"
_SIGNS = r"[-+*/\\^<>=~:.?@#&$]++"
_ATOM = rf"(?!{END}|/\*)(?:(?![A-Z_])[^\W\d]\w*+|{_SIGNS}|[!;])"
_CODE = r"0'(''|\\.|[^\\\n])"
ARROW = rf"-->|{pasted.ARROW}"
# Any one token, for passing over a clause.
ANY_TOKEN = (
    rf"""{pasted.ARROW}|{_CODE}|{QUOTED}|"(?>\\[\s\S]|[^"\\])*+"|`[^`]*+`|\w++"""
    rf"""|(?!/\*){_SIGNS}|[^'"/]"""
)
_DEEPEST = 100
_STANDARD = """
    1200 xfx :- --> =>
    1200 fx :- ?-
    1100 xfy ; |
    1050 xfy -> *->
    1000 xfy ,
    900 fy \\+
    700 xfx = \\= == \\== @< @> @=< @>= =.. is =:= =\\= < > =< >= #= #\\= #< #> #=< #>= in
    200 xfy : ^
    500 yfx + - /\\ \\/ xor
    400 yfx * / // mod rem div << >>
    200 xfx **
    200 fy - + \\
"""


class _Operator(NamedTuple):
    priority: int
    kind: str  # such as xfy, where y stands for an operand that may have the same priority


class TermReader:
    """Reads the terms of one file.

    Attributes:
        variables: Those of the present clause, by name.
    """

    def __init__(self, scanner: ag.Scanner) -> None:
        self._scanner = scanner
        self.variables: dict[str, Variable] = {}
        self._prefix: dict[str, _Operator] = {}
        self._infix: dict[str, _Operator] = {}
        for priority, kind, *names in map(str.split, _STANDARD.strip().splitlines()):
            for name in names:
                self.declare(int(priority), kind, name)

    def declare(self, priority: int, kind: str, name: str) -> None:
        """Do what `:- op(priority, kind, name)` does, for a prefix or infix operator."""
        if kind in ("fx", "fy", "xfx", "xfy", "yfx"):
            (self._infix if len(kind) == 3 else self._prefix)[name] = _Operator(priority, kind)

    def term(self, limit: int = 1200, depth: int = 0) -> Value:
        """Read a term whose operators have at most this priority."""
        scanner = self._scanner
        if depth > min(_DEEPEST, scanner.source.limits.nesting):
            scanner.fail("this term is nested too deeply")
        operands, names = [self._primary(limit, depth + 1)], list[str]()

        def combine() -> None:
            operands[-2:] = [compound(names.pop(), operands[-2:])]

        while found := scanner.peek(rf"{_ATOM}|[,|]"):
            if found[0] not in self._infix or self._infix[found[0]].priority > limit:
                break
            priority, kind = self._infix[found[0]]
            while names and self._infix[names[-1]].priority < priority + (kind == "yfx"):
                combine()
            scanner.move_to(found.end())
            names.append(";" if found[0] == "|" else found[0])
            operands.append(self._primary(priority, depth + 1))
        while names:
            combine()
        return operands[0]

    def _primary(self, limit: int, depth: int) -> Value:
        scanner = self._scanner
        if opening := scanner.accept("[({]"):
            if opening[0] == "{" and scanner.accept(r"\}"):
                return atom("{}")
            term, closing = self.term(depth=depth), ")" if opening[0] == "(" else "}"
            scanner.expect(re.escape(closing), f"an operator or '{closing}'")
            return term if closing == ")" else compound("{}", [term])
        if scanner.accept(r"\["):
            return self._list(depth)
        if code := scanner.accept(_CODE):
            return str(ord({"\\n": "\n", "\\t": "\t"}.get(code[1], code[1][-1])))
        if number := scanner.accept(r"-?[0-9]{1,99}+(\.[0-9]++(?:[eE][-+]?[0-9]++)?)?"):
            return atom(number[0]) if number[1] else str(int(number[0]))
        if (name := scanner.peek(r"[^\W\d]\w*+")) and (name[0][0] == "_" or name[0][0].isupper()):
            scanner.move_to(name.end())
            fresh = Variable(f"?{name[0]}" if name[0] != "_" else "?")
            return fresh if name[0] == "_" else self.variables.setdefault(name[0], fresh)
        if scanner.peek('["“„”]'):
            return compound(STRING, [atom(read_atom(scanner, "a string"))])
        return self._named(limit, depth)

    def _named(self, limit: int, depth: int) -> Value:
        scanner = self._scanner
        is_quoted = scanner.peek("['‘’]") is not None
        name = read_atom(scanner, "an atom") if is_quoted else scanner.expect(_ATOM, "a term")[0]
        if scanner.accept(r"(?<!\s)\("):
            arguments = self._arguments(depth)
            scanner.expect(r"\)", "',' or ')' after an argument")
            return compound(name, arguments)
        if name in self._prefix and not is_quoted and not scanner.peek(rf"[,|)\]}}=]|{END}"):
            priority, kind = self._prefix[name]
            return compound(name, [self.term(min(limit, priority - (kind == "fx")), depth)])
        return atom(name)

    def _arguments(self, depth: int) -> list[Value]:
        arguments = [self.term(999, depth)]
        while self._scanner.accept(","):
            arguments.append(self.term(999, depth))
        return arguments

    def _list(self, depth: int) -> Value:
        scanner = self._scanner
        if scanner.accept(r"\]"):
            return NIL
        members = self._arguments(depth)
        tail = self.term(999, depth) if scanner.accept(r"\|") else NIL
        scanner.expect(r"\]", "',' or ']' after a member of the list")
        return list_of(members, tail)
