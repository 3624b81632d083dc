"""Meanings in the signs of logic. Text keeps NLTK's ASCII, which can be read back in."""

import re

from abstractgrammar.forest.tree import Matrix

_CONNECTIVES = {"&": "∧", "|": "∨", "->": "→", "<->": "↔", "!=": "≠"}
_BINDERS = {"\\": "λ", "all ": "∀", "exists ": "∃"}
_CONNECTIVE = re.compile(r"(?<= )(?:&|\||<?->|!=)(?= )")
_BINDER = re.compile(r"(\\|\ball |\bexists )(\w++(?> \w++)*+)\.")
_NEGATION = re.compile(r"(?<![^\s(\[,.<])-++(?=[(\\]|[^\W\d])")


def with_signs(meaning: str) -> str:
    r"""`\P.all x.(owl(x) -> -P(x))` as `λP.∀x.(owl(x) → ¬P(x))`."""
    meaning = _NEGATION.sub(lambda found: "¬" * len(found[0]), meaning)
    meaning = _CONNECTIVE.sub(lambda found: _CONNECTIVES[found[0]], meaning)
    return _BINDER.sub(
        lambda found: "".join(f"{_BINDERS[found[1]]}{name}." for name in found[2].split()), meaning
    )


def matrix_with_signs(matrix: Matrix) -> Matrix:
    """The matrix with signs in its terms, which are the values that stand in angle brackets."""
    name, rows = matrix
    return name, tuple((feature, _value_with_signs(value)) for feature, value in rows)


def _value_with_signs(value: str | Matrix) -> str | Matrix:
    if not isinstance(value, str):
        return matrix_with_signs(value)
    return with_signs(value) if value.lstrip("({").startswith("<") else value
