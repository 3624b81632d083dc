"""Grammaticality marks: a leading `*` says that a sentence is not one of the language."""

from collections.abc import Iterable
from typing import NamedTuple

from abstractgrammar.inputs.words import Splitter, Word, plain_text, split_words


class Judgement(NamedTuple):
    """A sentence, and whether it is meant to be accepted."""

    words: tuple[Word, ...]
    is_grammatical: bool


def read_judgement(sentence: str | Iterable[Word], split: Splitter = split_words) -> Judgement:
    """The words of a line, without its mark. A sequence of words is taken as it is."""
    if not isinstance(sentence, str):
        return Judgement(split_words(sentence), True)
    text, is_grammatical = without_mark(sentence)
    return Judgement(split(text), is_grammatical)


def without_mark(sentence: str) -> tuple[str, bool]:
    r"""A line's text, and whether it has no mark. `\*` begins a text that begins with `*`."""
    line = plain_text(sentence).lstrip()
    if line.startswith(("∗", "＊", "⁎")):  # as the star is typeset
        line = f"*{line[1:]}"
    text = line.removeprefix("*").lstrip()
    if text.startswith("\\") and text.lstrip("\\").startswith("*"):
        text = text[1:]
    return text, not line.startswith("*")
