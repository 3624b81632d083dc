"""The `.mg` notation, one statement to a line: `cooked :: R=d L=d v [0.5]`."""

import re
from contextlib import suppress
from typing import NamedTuple

import abstractgrammar as ag
from formalisms.common.doubts import EMPTY_SIGNS, warn_of_comment_sign
from formalisms.common.spelling import quote, spell_words, survives_reading, weighted
from formalisms.common.starts import read_start_line
from formalisms.common.versions import VERSION_LINE, check_version
from formalisms.minimalist.features import Feature, Features, Kind, LexicalItem, parse_feature, show
from formalisms.minimalist.grammar import MinimalistGrammar
from formalisms.minimalist.statements import Statements, features_of, require_lexicon

_SKIP = r"[^\S\n]+|(?:#|%(?!start\b))[^\n]*"
_ADJOINS = "<<|>>|[≪≫]"
_TOKEN = rf"(?>(?!::|∷|{_ADJOINS})[^\s\[])++"
_GOODALE = "%sides x= right =x left"
_SELECTING = {"left": Kind.SELECT_LEFT, "right": Kind.SELECT_RIGHT}


class _Sides(NamedTuple):
    """What `x=` and `=x` mean in a directional grammar."""

    sign_after: Kind
    sign_before: Kind


def recognises(source: ag.Source) -> bool:
    """Whether a line has `::` followed by a bare feature."""
    pattern = r"(?m)^(?![ \t]*+(?:[#%\d]|:-))[^\n:∷]*+(?:::|∷)(?!=)[ \t]*+[^\s\[]"
    return re.search(pattern, source.text) is not None


def read(source: ag.Source, start: str | None) -> MinimalistGrammar:
    """Read a grammar."""
    check_version(source)
    warn_of_comment_sign(source, "#%", "::|∷", "put a word in quotes, or ε for no word")
    scanner, statements = ag.Scanner(source, _SKIP), Statements(source)
    sides = _sides(source)
    while not scanner.at_end():
        if scanner.accept(r"\n") or read_start_line(scanner, statements.starts):
            continue
        offset = scanner.offset
        if scanner.peek(rf'(?>(?!::|∷|{_ADJOINS})[^\n#"“])*+(?:{_ADJOINS})'):
            left, arrow = _features(scanner, sides), scanner.expect(_ADJOINS, "'<<' or '>>'")[0]
            statements.add_adjunction(offset, left, arrow, _features(scanner, sides))
        else:
            words = _words(scanner)
            scanner.expect("::|∷", "'::' between the words and their features")
            item = LexicalItem(words, _features(scanner, sides))
            statements.items.append((offset, item, scanner.bracketed_weight()))
        scanner.expect(r"\n|\Z", "the end of the line")
    return statements.grammar(start)


def _sides(source: ag.Source) -> _Sides | None:
    """What `%sides x= right =x left` says. To the rest of the reader, the line is a comment."""
    found = None
    for line in re.finditer(r"(?m)^[ \t]*+%sides\b(?=.*=)([^#%\n]*)", source.text):
        fields = line[1].replace(",", " ").split()
        said = dict(zip(fields[::2], map(_SELECTING.get, fields[1::2]), strict=False))
        after, before = said.get("x="), said.get("=x")
        if len(fields) != 4 or after is None or before is None or after == before:
            raise source.error(f"expected {_GOODALE}, or the same with sides swapped", line.start())
        if found not in (None, (after, before)):
            raise source.error("an earlier %sides says the opposite", line.start())
        found = _Sides(after, before)
    return found


def _words(scanner: ag.Scanner) -> list[str]:
    words: list[str] = []
    while True:
        # An apostrophe opens a quote only if one closes the word, so that 's needs none.
        if scanner.peek(r"""["“„]|(?:['‘’][^\s'’]*+['’]|”[^\s”]*+”)(?![^\s:∷])"""):
            word = scanner.quoted()
            if word is None:
                scanner.fail("this quote is never closed")
            words += [word] if word else []
        elif scanner.accept(r"(?:[εϵ]|\[\])(?![^\s:∷])"):
            continue
        elif match := scanner.accept(_TOKEN):
            if not words and re.fullmatch(EMPTY_SIGNS, match[0]):
                doubt = f"{match[0]} is read as a word; write ε for no word, or else use quotes"
                scanner.source.warn(doubt, match.start())
            words.append(match[0])
        else:
            return words


def _features(scanner: ag.Scanner, sides: _Sides | None) -> Features:
    features = []
    while match := scanner.accept(_TOKEN):
        if re.fullmatch(r"\(?\d*[.,]\d+\)?", match[0]):
            scanner.fail("a weight goes in square brackets, with a decimal point", match.start())
        try:
            features.append(_feature(match[0], sides))
        except ag.GrammarError as error:
            scanner.fail(str(error), match.start())
    return tuple(features) or scanner.fail("expected a feature")


def _feature(text: str, sides: _Sides | None) -> Feature:
    if mirrored := re.fullmatch(r"([^=<>+\-][^=<>]*+)[=＝]", text):
        if sides is not None:
            return Feature(sides.sign_after, parse_feature(f"={mirrored[1]}").name)
        if mirrored[1] not in ("R", "L"):
            raise ag.GrammarError(
                f"{text!r} belongs to a directional notation, and those differ in the side that "
                f"each selector takes; for Goodale's, add the line `{_GOODALE}`, or else swap "
                "its two sides"
            )
    feature = parse_feature(text)
    if sides is not None and feature.kind == Kind.SELECT:
        return Feature(sides.sign_before, feature.name)
    return feature


def write(grammar: ag.AbstractGrammar) -> str:
    """Write a Minimalist Grammar."""
    grammar = require_lexicon(grammar)
    for feature in features_of(grammar):
        if not _is_writable(feature):
            raise ag.GrammarError(f"the name {feature.name!r} cannot be spelled as a feature")
    texts = {word: _spelled(text) for word, text in spell_words(grammar.terminals()).items()}
    words = [" ".join(texts[word] for word in item.words) or "ε" for item in grammar.lexicon]
    width = min(max(map(len, words)), 16)
    items = [
        f"{text:{width}} :: {show(item.features)}"
        for text, item in zip(words, grammar.lexicon, strict=True)
    ]
    items = weighted(items, [item.weight for item in grammar.lexicon])
    lines = [VERSION_LINE, f"%start {' '.join(grammar.starts)}", *items, *grammar.adjunctions]
    return "".join(f"{line}\n" for line in lines)


def _spelled(word: str) -> str:
    return (
        word
        if re.fullmatch(rf"(?!(?:[εϵ]|{EMPTY_SIGNS})$)[-\w][-\w'.]*|[.,?!]", word)
        else quote(word)
    )


def _is_writable(feature: Feature) -> bool:
    if survives_reading(feature.name) and not re.search(
        r'^[#%(]|[#"“∷≪≫]|^\d*\.\d+\)?$', feature.name
    ):
        with suppress(ag.GrammarError):
            return parse_feature(str(feature)) == feature
    return False
