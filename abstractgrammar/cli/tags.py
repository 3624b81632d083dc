"""Reads a sentence in which each word is written `word/TAG`."""

import re
from collections.abc import Hashable

from abstractgrammar.errors import Error
from abstractgrammar.inputs.automaton import Automaton
from abstractgrammar.parser import Parser
from abstractgrammar.prepared.grammar import Prepared, prepared, unknown_category

_NAME = re.compile(r"[^\W\d]\w*")


def read_tagged(parser: Parser, sentence: str) -> Automaton:
    """`word/` leaves a word to the lexicon. The spaces in a tag are written as `_`, or left out."""
    words, tags = [], []
    for token in (tokens := sentence.split()):
        word, tag = _split(prepared(parser), token, tokens)
        words.append(word)
        tags.append({tag: 0.0} if tag else None)
    return Automaton.tagged(words, tags)


def _split(grammar: Prepared, token: str, tokens: list[str]) -> tuple[str, Hashable]:
    """Both a word and a tag may hold slashes, so the tag is the longest that the grammar knows."""
    slashes = [place for place, character in enumerate(token) if place and character == "/"]
    if not slashes:
        raise Error(f"--tagged reads word/TAG, but {token!r} has no tag")
    spaced = grammar.kept(_spaced_tags)
    for place in sorted(slashes, key=lambda place: token[place - 1] == "\\"):  # as in 1\/2
        word, text = token[:place], token[place + 1 :]
        is_known = text and grammar.tagged().knows(text)
        if not text or (is_known and not _is_stray(grammar, text, token, tokens)):
            return word, text
        if text in spaced:
            return word, spaced[text]
    raise unknown_category(token, token[slashes[0] + 1 :], grammar.tagged().tags())


def _is_stray(grammar: Prepared, text: str, token: str, tokens: list[str]) -> bool:
    """Whether a tag begins with a name that neither the grammar nor another word's tag has.

    A CCG can read `or/conj` as a category, but nothing seeks an `or`: the word is `and/or`.
    """
    name = _NAME.match(text)
    if not (name and grammar.capabilities.read_category) or name[0] in grammar.kept(_names):
        return False
    others = (each.partition("/")[2] for each in tokens if each != token)
    return not any(name[0] in _NAME.findall(each) for each in others)


def _names(grammar: Prepared) -> set[str]:
    starts = map(grammar.capabilities.show, grammar.grammar.startcategories())
    return {name for tag in (*grammar.tagged().tags(), *starts) for name in _NAME.findall(str(tag))}


def _spaced_tags(grammar: Prepared) -> dict[str, str]:
    texts = [tag for tag in grammar.tagged().tags() if isinstance(tag, str) and " " in tag]
    return {text.replace(" ", space): text for space in ("", "_") for text in texts}
