"""Values as text in NLTK's notation, and as attribute-value matrices."""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import count
from typing import Any

from formalisms.common.pasted import ARROW_HEADS, DASHES
from formalisms.common.terms import show_term
from formalisms.features.structures import (
    FALSE,
    FORMULA,
    LENGTH,
    NAME,
    REFERENT,
    SLASH,
    TRUE,
    Compound,
    Structure,
    Value,
    Variable,
    is_referent,
)

Matrix = tuple[str, list[tuple[str, Any]]]  # a name, and each feature with a text or a matrix

# Many scripts write their vowels as marks, which \w leaves out.
LETTER = rf"[^{DASHES}{ARROW_HEADS}\s\x00-\x2f:-@\[-^`{{-\x7f‘’“”„]"
_NAME = re.compile(rf"'(?:{LETTER}|-)+'|(?!True$|False$|None$)[^\W\d]\w*")
_SYMBOL = re.compile(r"(?!(?:True|False|None)$)[A-Za-z_][A-Za-z0-9_]*")
_DEEPEST_MATRIX = 20  # what lies deeper is drawn as text


def atom(text: str) -> str:
    """The atom of a string: its spelling, with quotes only where they are needed."""
    return text if _SYMBOL.fullmatch(text) else repr(text)


def name_of(structure: Structure) -> str | None:
    """The name before the brackets, if that is there and is no variable."""
    name = structure.features.get(NAME)
    return name.strip("'") if type(name) is str else None


def show(value: Value, *, exact: bool = False) -> str:
    """One line. If `exact` it is for a file, and otherwise as short as can be."""
    return _Printer(value, exact).text(value, is_category=True)


def matrix(category: Structure) -> Matrix:
    """A category's name and features, for drawing."""
    return _Printer(category, exact=False).matrix(category, 0)


class _Printer:
    """Numbers the variables that have no name, and the structures that are used twice."""

    def __init__(self, root: Value, exact: bool) -> None:
        self._exact, self._uses = exact, Counter[Structure]()
        self._tags: dict[Structure, str] = {}
        self._names: dict[Variable, str] = {}
        self._numbers: dict[str, Iterator[int]] = {}  # by a referent's letter
        self._used: set[str] = set()
        self._unnamed = 0
        queue = [root]
        for value in queue:
            if type(value) is Compound:
                queue += value.parts
            elif type(value) is Structure:
                self._uses[value] += 1
                queue += value.features.values() if self._uses[value] == 1 else ()
        names = (value.name if type(value) is Variable else value for value in queue)
        self._written = {name.removeprefix(REFERENT) for name in names if type(name) is str}

    def text(self, root: Value, is_category: bool = False) -> str:
        texts: list[str] = []
        stack = self._structure(root, True) if is_category and type(root) is Structure else [root]
        stack.reverse()
        while stack:
            value = stack.pop()
            if type(value) is Structure:
                stack += reversed(self._structure(value, False))
            elif type(value) is Compound:
                stack += reversed(self._compound(value))
            elif type(value) is tuple:  # only now is it known what has been printed before
                stack += reversed(self._feature(*value))
            else:
                texts.append(self._variable(value) if type(value) is Variable else value)
        return "".join(texts)

    def matrix(self, structure: Structure, depth: int) -> Matrix:
        name, features = self._opening(structure)
        rows: list[tuple[str, Any]] = []
        for feature, value in features.items():
            if type(value) is not Structure:
                shown: Any = {TRUE: "+", FALSE: "−"}.get(value) or self.text(value)
            elif value in self._tags:
                shown = self._tags[value]
            elif depth < _DEEPEST_MATRIX and LENGTH not in value.features:
                shown = self.matrix(value, depth + 1)
            else:
                shown = self.text(value)
            rows.append(("SLASH" if feature == SLASH else feature, shown))
        return name, rows

    def _variable(self, variable: Variable) -> str:
        name = variable.name
        if variable in self._names:
            return self._names[variable]
        if is_referent(variable):
            name = self._unused(name.removeprefix(REFERENT))
        elif len(name) == 1:
            self._unnamed += 1
            name = f"{name}x{self._unnamed}"
        return self._names.setdefault(variable, name)

    def _unused(self, name: str) -> str:
        """A referent's name, or else its letter with a new number, since that tells its type."""
        if name in self._used:
            numbered = (f"{name[0]}{n}" for n in self._numbers.setdefault(name[0], count(2)))
            name = next(each for each in numbered if each not in self._written)
        self._used.add(name)
        return name

    def _opening(self, structure: Structure) -> tuple[str, dict[str, Value]]:
        """What stands before the brackets, and the other features in order."""
        features = dict(sorted(structure.features.items(), key=lambda f: (f[0] == SLASH, f[0])))
        opening, name = "", features.get(NAME)
        if self._uses[structure] > 1:
            opening = self._tags[structure] = f"({len(self._tags) + 1})"
        if type(name) is Variable:
            opening += self._variable(features.pop(NAME))
        elif type(name) is str and _NAME.fullmatch(name):
            opening += features.pop(NAME).strip("'")
        return opening, features

    def _structure(self, structure: Structure, is_category: bool) -> list[Any]:
        if structure in self._tags:
            return [f"->{self._tags[structure]}"]
        opening, features = self._opening(structure)
        if LENGTH in features:
            members = [features[str(place)] for place in range(int(features[LENGTH]))]
            return [opening, "[", *self._joined(members, ","), "]"]
        gap = [(None, features.pop(SLASH))] if SLASH in features else []
        if is_category and not features and NAME in structure.features:
            return [opening, *gap]
        return [opening, "[", *self._joined(list(features.items()), ","), "]", *gap]

    def _feature(self, name: str | None, value: Value) -> list[Any]:
        if name is None:
            return ["/", *self._structure(value, True)]
        if value in (TRUE, FALSE):
            return ["+" if value == TRUE else "-", name]
        return [name, "" if value in self._tags else "=", value]

    def _compound(self, compound: Compound) -> list[Any]:
        if compound.kind == FORMULA:
            parts = (
                self.text(part) if isinstance(part, Variable | Structure | Compound) else part
                for part in compound.parts
            )
            return [f"<{show_term(tuple(parts), exact=self._exact)}>"]
        opening, sign, closing = list(compound.kind)
        members = self._joined(list(compound.parts), sign) or ["/" * (opening == "{")]
        return [opening, *members, closing]

    def _joined(self, values: list[Any], sign: str) -> list[Any]:
        sign = {",": ", ", "+": " + "}[sign] if self._exact else sign
        return [piece for value in values for piece in (sign, value)][1:]
