"""Reads a sentence in which each word is written `word/TAG`."""

from collections.abc import Hashable

from abstractgrammar.errors import Error
from abstractgrammar.inputs.automaton import Automaton
from abstractgrammar.parser import Parser
from abstractgrammar.prepared.grammar import Prepared, prepared, unknown_category


def read_tagged(parser: Parser, sentence: str) -> Automaton:
    """`word/` leaves a word to the lexicon. The spaces in a tag are written as `_`, or left out."""
    words, tags = [], []
    for token in sentence.split():
        word, tag = _split(prepared(parser), token)
        words.append(word)
        tags.append({tag: 0.0} if tag else None)
    return Automaton.tagged(words, tags)


def _split(grammar: Prepared, token: str) -> tuple[str, Hashable]:
    """Both a word and a tag may hold slashes, so the tag is the longest that the grammar knows."""
    slashes = [place for place, character in enumerate(token) if place and character == "/"]
    if not slashes:
        raise Error(f"--tagged reads word/TAG, but {token!r} has no tag")
    spaced = grammar.kept(_spaced_tags)
    for place in slashes:
        word, text = token[:place], token[place + 1 :]
        if not text or grammar.tagged().knows(text):
            return word, text
        if text in spaced:
            return word, spaced[text]
    raise unknown_category(token, token[slashes[0] + 1 :], grammar.tagged().tags())


def _spaced_tags(grammar: Prepared) -> dict[str, str]:
    texts = [tag for tag in grammar.tagged().tags() if isinstance(tag, str) and " " in tag]
    return {text.replace(" ", space): text for space in ("", "_") for text in texts}
