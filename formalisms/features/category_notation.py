"""One category in NLTK's notation: `VP[AGR=[NUM=?n], +FIN, SEM=<?v(?o)>]/NP`."""

import ast
import re
import warnings
from sys import intern

import abstractgrammar as ag
from formalisms.common.pasted import ARROW, ARROW_HEADS, DASH, DASHES
from formalisms.common.term_notation import read_term
from formalisms.common.terms import referents
from formalisms.features.printing import LETTER, atom
from formalisms.features.structures import (
    CONCATENATION,
    FALSE,
    FORMULA,
    LENGTH,
    NAME,
    REFERENT,
    SET,
    SLASH,
    TRUE,
    TUPLE,
    UNION,
    Compound,
    Structure,
    Value,
    Variable,
)

SKIP = r"[^\S\n]+|#[^\n]*|\\[ \t]*\n"

ANY_ARROW = rf"(?:--?>|{ARROW})"
_SIGN = f"[{DASHES}+]"
_NAME = rf"\??(?>{LETTER}|(?!{ANY_ARROW}){DASH})++"
_TAG = r"\((\d++)\)"
_FEATURE = rf"""[^{DASHES}{ARROW_HEADS}\s()<>"'=\[\],]++"""
_WEIGHT = r"[ \t]*+[-+]?[\d.][\d.,/eE+ \t-]*+\]"
_OPENING = rf"(?:{_TAG}[ \t]*+)?({_NAME})?"
_HAS_FEATURES = rf"\]|{_SIGN}{_FEATURE}|{_FEATURE}[ \t]*+(?:=|{ANY_ARROW})"
# Most features are a sign and a name, or hold a plain atom or a variable. They take a single step.
_PLAIN_FEATURE = (
    r"(?:([+-])(\w++)|(\w++)=(?:(\?[A-Za-z_]\w*+)|((?a:[A-Za-z_]\w*+)|[1-9]|0)))(?:,|(?=\]))"
)
_STRING = r"""[uU]?[rR]?('''.*?'''|\"\"\".*?\"\"\"|'(?>\\.|[^'\\\n])*+'|"(?>\\.|[^"\\\n])*+")"""
_DEEPEST = 100


class CategoryReader:
    """Reads categories, which share the `variables` that have been met so far."""

    def __init__(self, scanner: ag.Scanner) -> None:
        self.variables: dict[str, Variable] = {}
        self._scanner = scanner
        self._tags: dict[str, Structure] = {}

    def category(self, what: str) -> Structure:
        """Read a category, or fail with "expected `what`"."""
        self._tags = {}
        return self._structure(what, 0, is_category=True)

    def is_at_weight(self) -> bool:
        """Whether a number in brackets comes next."""
        return self._scanner.peek(rf"\[{_WEIGHT}") is not None

    def _variable(self, name: str) -> Variable:
        return self.variables.get(name) or self.variables.setdefault(name, Variable(name))

    def _structure(self, what: str, depth: int, is_category: bool = False) -> Structure:
        scanner, structure = self._scanner, Structure({})
        self._check_depth(depth)
        opening = scanner.expect(_OPENING, what)
        tag, name = opening.groups()
        if tag and self._tags.setdefault(tag, structure) is not structure:
            scanner.fail(f"the tag ({tag}) is given twice in this category", opening.start())
        if name:
            name = name if name.isascii() else re.sub(DASH, "-", name)
            structure.features[NAME] = self._variable(name) if name[0] == "?" else atom(name)
        if not (is_category and self.is_at_weight()) and (bracket := scanner.accept(r"\[")):
            if name and bracket.start() > opening.end():
                cause = f"NLTK allows no space after {name}; these are read as its features"
                scanner.source.warn(cause, bracket.start())
            if not (name or is_category or scanner.peek(_HAS_FEATURES)):
                return self._list(structure, depth + 1)
            self._features(structure.features, depth + 1)
        elif not name:
            scanner.fail(f"expected {what}")
        if scanner.accept("/"):
            structure.features[SLASH] = self._structure(
                "a category after '/'", depth + 1, is_category
            )
        return structure

    def _features(self, features: dict[str, Value], depth: int) -> None:
        scanner = self._scanner
        while True:
            if found := scanner.accept(_PLAIN_FEATURE):
                sign, flag, name, variable, value = found.groups()
                if sign:
                    name, value = flag, TRUE if sign == "+" else FALSE
                else:
                    value = self._variable(variable) if variable else intern(value)
            elif scanner.accept(r"\]"):
                return
            else:
                found = scanner.expect(rf"({_SIGN}?)({_FEATURE})", "a feature or ']'")
                sign, name = found.groups()
                if name[0] == "*" == name[-1] and name not in (NAME, SLASH):
                    scanner.fail(f"only {NAME} and {SLASH} stand between stars", found.start())
                if name == SLASH:
                    scanner.expect("=" if not sign else "(?!)", f"'=' and a category after {SLASH}")
                    value = self._structure("a category", depth)
                elif sign:
                    value = TRUE if sign == "+" else FALSE
                elif not (value := self._reference()):
                    scanner.expect("=", f"'=' after {name}, or + or - before it")
                    value = self._value(depth)
                scanner.expect(r",|(?=\])", "',' or ']' after a feature")
            if name in features:
                scanner.fail(f"the feature {name} is given twice", found.start())
            features[intern(name)] = value

    def _list(self, structure: Structure, depth: int) -> Structure:
        features = structure.features
        while not self._scanner.accept(r"\]"):
            features[str(len(features))] = self._reference() or self._value(depth)
            self._scanner.expect(r",|(?=\])", "',' or ']' after a member of the list")
        features[LENGTH] = str(len(features))
        return structure

    def _reference(self) -> Structure | None:
        if not self._scanner.accept(ANY_ARROW):
            return None
        tag = self._scanner.expect(_TAG, "a tag such as (1) after '->'")
        if tag[1] not in self._tags:
            self._scanner.fail(
                f"nothing before it in this category has the tag {tag[0]}", tag.start()
            )
        return self._tags[tag[1]]

    def _value(self, depth: int) -> Value:
        scanner = self._scanner
        self._check_depth(depth)
        if scanner.peek(rf"{_OPENING}\["):
            return self._structure("a value", depth)
        if found := scanner.accept(r"\?[^\W\d]\w*+"):
            return self._variable(found[0])
        if found := scanner.accept(_STRING):
            return atom(self._string(found))
        if (typeset := scanner.quoted()) is not None:
            return atom(typeset)
        if found := scanner.accept(rf"({DASH}?)([0-9]{{1,99}}+)(?!{LETTER})"):
            return str(-int(found[2]) if found[1] else int(found[2]))
        if found := scanner.accept(rf"{LETTER}++"):
            return found[0] if found[0] in (TRUE, FALSE, "None") else atom(found[0])
        if scanner.peek("<"):
            return self._formula()
        return self._compound(scanner.expect(r"[({]", "a value")[0], depth + 1)

    def _string(self, found: re.Match[str]) -> str:
        try:
            with warnings.catch_warnings(action="ignore"):  # of a backslash that escapes nothing
                return str(ast.literal_eval(found[0]))
        except (SyntaxError, ValueError):
            self._scanner.fail("this string has a faulty escape or prefix", found.start())

    def _formula(self) -> Compound:
        scanner = self._scanner
        found = scanner.expect(rf"<((?:\\[ \t]*\n|<=>|.)*?)(?<!{DASH})>", "a term that ends in '>'")
        term = read_term(scanner.source, *found.span(1))
        if short := re.fullmatch(r"app\((\?[a-z]+)\s*,\s*(\?[a-z]+)\)", found[1]):
            term = (term[0], *short.groups())  # an old way to write ?f(?x)
        # Like a variable, a referent is another one in each use of the rule.
        own = referents(term)

        def part(token: Value) -> Value:
            if isinstance(token, str) and token[0] in "?@":
                return self._variable(token)
            return self._variable(REFERENT + token) if token in own else token

        return Compound(FORMULA, map(part, term))

    def _compound(self, opening: str, depth: int) -> Compound:
        scanner, closing = self._scanner, ")" if opening == "(" else "}"
        kind, sum_kind = (TUPLE, CONCATENATION) if opening == "(" else (SET, UNION)
        parts = []
        scanner.accept(rf"/(?=[ \t]*\{closing})")
        while not scanner.accept(rf"\{closing}"):
            parts.append(self._value(depth))
            if scanner.expect(rf"[,+]|(?=\{closing})", f"',' or '+' or '{closing}'")[0] == "+":
                kind = sum_kind
        return Compound(kind, parts)

    def _check_depth(self, depth: int) -> None:
        if depth > _DEEPEST or depth > self._scanner.source.limits.nesting:
            self._scanner.fail("this category is nested too deeply")
