"""Words, weights and names as text that the readers give back unchanged."""

import re
import warnings
from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import TYPE_CHECKING

import abstractgrammar as ag

if TYPE_CHECKING:  # readers import this module too, and need neither fractions nor decimals
    from fractions import Fraction


def warn(message: str) -> None:
    """Say that the file will differ from the grammar in some way."""
    warnings.warn(message, ag.GrammarWarning, stacklevel=2)


def survives_reading(text: str) -> bool:
    """Whether the text fits on one line, and reading a file leaves it as it is."""
    if text.isascii() and text.isprintable():
        return True
    try:
        text.encode()
        return "\n" not in text and ag.Source(text).text == text
    except (ag.ReadError, UnicodeError):
        return False


def spell_words(words: Iterable[Hashable], *, has_codes: bool = False) -> dict[Hashable, str]:
    """Each word's text. Renaming a word would change the language, so a misfit is refused.

    A notation that `has_codes` can write any word of one character.
    """
    texts = {word: str(word) for word in words}
    owners: dict[str, Hashable] = {}
    for word, text in texts.items():
        if not (has_codes and len(text) == 1) and not (text.strip() and survives_reading(text)):
            raise ag.GrammarError(f"the word {word!a} would not be read back as it is")
        if owners.setdefault(text, word) is not word:
            raise ag.GrammarError(f"the words {owners[text]!r} and {word!r} are spelled alike")
    if others := [word for word, text in texts.items() if word != text]:
        warn(f"words that are not strings, such as {others[0]!r}, will be read back as strings")
    return texts


def quote(text: str, mark: str = '"') -> str:
    """Text in quotes. A backslash is doubled only where it could be taken for an escape."""
    return mark + re.sub(rf"""\\(?=[\\'"]|$)|{mark}""", r"\\\g<0>", text) + mark


def spell_symbol(symbol: Hashable, mark: str = "'") -> str:
    """A category, or a word in quotes."""
    return quote(str(symbol.word), mark) if isinstance(symbol, ag.Terminal) else str(symbol)


def decimal(weight: float) -> str:
    """The shortest decimal that reads back exactly. It has no exponent, which NLTK refuses."""
    from decimal import Decimal

    return format(Decimal(repr(abs(float(weight)))), "f")


def fraction(weight: float) -> "Fraction":
    """A ratio of small integers whose nearest float is the weight."""
    from fractions import Fraction

    exact = Fraction(float(weight))
    for digits in range(3, 19, 3):
        if float(near := exact.limit_denominator(10**digits)) == float(weight):
            return near
    return exact


def needs_weights(entries: Sequence[str], weights: Iterable[float]) -> bool:
    """Whether weights must be written. An entry that is repeated without one would count once."""
    return any(weight != 1 for weight in weights) or len(set(entries)) < len(entries)


def weighted(
    entries: list[str], weights: Sequence[float], form: str = "{} [{}]", *, always: bool = False
) -> list[str]:
    """The entries, each with its weight in this `form` if they need weights."""
    if not (always or needs_weights(entries, weights)):
        return entries
    return [form.format(entry, decimal(w)) for entry, w in zip(entries, weights, strict=True)]


def read_back(
    text: str, read: Callable[[ag.Source, None], object], grammar: ag.AbstractGrammar
) -> str:
    """The text, if reading it gives the grammar."""
    with warnings.catch_warnings(action="ignore"):
        try:
            if read(ag.Source(text), None) == grammar:
                return text
        except ag.ReadError as error:
            raise ag.GrammarError(f"it would not be read back: {error.cause}") from None
    raise ag.GrammarError("it would not be read back as it is")


class Names:
    """Hands out names that no other category has."""

    def __init__(self, taken: Iterable[Hashable]) -> None:
        self._taken = set(taken)
        self._tried: dict[str, int] = {}

    def fresh(self, stem: str) -> str:
        """The stem, or else the stem with a number."""
        name = stem
        while name in self._taken:
            self._tried[stem] = self._tried.get(stem, 1) + 1
            name = f"{stem}_{self._tried[stem]}"
        self._taken.add(name)
        return name

    def release(self, name: str) -> None:
        """Make a name free again."""
        self._taken.discard(name)


def plain_name(text: str) -> str:
    """The nearest name that every notation can spell: ASCII, and beginning with a letter."""
    name = re.sub(r"[^A-Za-z0-9]+", "_", text).strip("_")
    return name if re.match(r"[A-RT-Za-z]|S.*[A-Za-z]", name) else f"X{name}"
