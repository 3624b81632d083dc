"""The words of a sentence, spelled as those of a grammar file are."""

import re
import unicodedata
from collections.abc import Callable, Hashable, Iterable

from abstractgrammar.errors import Error

Word = Hashable
Splitter = Callable[[str | Iterable[Word]], tuple[Word, ...]]  # such as `split_words`

_PLAIN = {
    **dict.fromkeys([0xA0, *range(0x2000, 0x200B), 0x202F, 0x205F, 0x3000], " "),
    # Soft hyphens, spaces of no width, byte-order marks, and marks of writing direction.
    **dict.fromkeys([0xAD, 0x200B, 0x2060, 0xFEFF, 0x61C, 0x200E, 0x200F], ""),
    **dict.fromkeys([*range(0x202A, 0x202F), *range(0x2066, 0x206A)], ""),
    # What typesetting makes of hyphens, of letters such as fi, and of epsilon.
    **dict.fromkeys([0x2010, 0x2011], "-"),
    **{code: unicodedata.normalize("NFKC", chr(code)) for code in range(0xFB00, 0xFB07)},
    **dict.fromkeys([0x1D700, 0x1D716], "ε"),
}
_TYPESET = f"[{''.join(map(chr, _PLAIN))}]"
# Joiners belong to the spelling of Persian, of Indic scripts and of emoji, but not of Latin.
_STRAY_JOINERS = "(?<=[\0-\u05ff\u1e00-\u1fff\u2010-\u206f])[\u200c\u200d]+|^[\u200c\u200d]+"
# Composing sorts each run of accents in quadratic time, so it is given a stretch at a time.
_STRETCH = r"[\0-\x7f]?[^\0-\x7f]{1,1000}"


def plain_text(text: str) -> str:
    """The text with plain spaces, composed accents, and nothing that cannot be seen."""
    if text.isascii():
        return text
    text = re.sub(_TYPESET, lambda found: _PLAIN[ord(found[0])], text)
    if "\u200c" in text or "\u200d" in text:
        text = re.sub(_STRAY_JOINERS, "", text)
    if unicodedata.is_normalized("NFC", text):
        return text
    return re.sub(_STRETCH, lambda found: unicodedata.normalize("NFC", found[0]), text)


def split_words(sentence: str | Iterable[Word]) -> tuple[Word, ...]:
    """A string's words, spelled as those of a file are, or any other sequence's as they are."""
    if isinstance(sentence, str):
        return tuple(plain_text(sentence).split())
    try:
        if isinstance(sentence, bytes):
            raise TypeError("bytes must be decoded first")
        words = tuple(sentence)
        hash(words)
    except TypeError as error:
        raise Error(f"a sentence is a str or a sequence of hashable words: {error}") from None
    return words
