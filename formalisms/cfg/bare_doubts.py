"""Words without quotes that may be something else, such as several symbols or another notation's.

A symbol without a rule is read as a word, so almost any text is some grammar. These are the signs
that it is not the grammar that the author meant.
"""

import re
from collections.abc import Collection, Hashable, Iterable, Mapping

import abstractgrammar as ag
from formalisms.cfg.entries import Entries
from formalisms.cfg.nltk_symbols import ARROW
from formalisms.common.doubts import EMPTY_SIGNS

# Words and numbers as they are spelled, with their hyphens, apostrophes and points.
_ORDINARY = (
    r"[-'’]?\w++(?>[-'’]\w++)*+['’]?|[-+]?\d*+(?>[.,:/]\d++)++|[cC]\+\+"
    r"|[^\w()\[\]{},]++|.|\(\)|\{\}|:-?[()]"
)
_ALPHABET = r"[a-e\W\d]++|[u-z]++"  # of the examples in textbooks
_EMPTY = re.compile(f"{EMPTY_SIGNS}|%empty|<?(?i:empty|epsilon)>?")
_SIGNS = re.compile(r"[!-/:-@\[-^`{-~]")


def doubt_bare_words(
    source: ag.Source, words: Mapping[str, int], categories: Iterable[str]
) -> bool:
    """Warn of the first such word, of these with their offsets. Returns whether there is one."""
    names = {name.strip("<>⟨⟩") for name in categories}
    for word, offset in words.items():
        if doubt := _doubt_about(word, names):
            source.warn(f"{word} has no rule and is read as one word, though {doubt}", offset)
            return True
    return False


def _doubt_about(word: str, categories: Collection[str]) -> str | None:
    if word.isalnum() and word not in categories and not _EMPTY.fullmatch(word):
        return None
    quote = "if it is a word, put it in quotes"
    if _EMPTY.fullmatch(word):
        return f"it may stand for the empty string; write ε for that, and {quote}"
    if re.fullmatch(r"[<⟨][^<>]*\w[^<>]*[>⟩]", word):
        return f"it is written like a category; give it a rule, or {quote}"
    if word in categories and len(word) > 1:
        return f"<{word}> is a category; write the brackets, or {quote}"
    parts = re.split(r"\W+", word) if _SIGNS.search(word) else []
    if held := next((part for part in parts if part in categories), None):
        return f"it holds the category {held}; set that off by spaces, or {quote}"
    if _SIGNS.search(word) and not re.fullmatch(_ORDINARY, word):
        return f"it holds punctuation; set that off by spaces, or {quote}"
    return None


def doubt_letters(source: ag.Source, entries: Entries) -> bool:
    """Warn if a file without quotes may be in the notation `letters`, and return whether it may."""
    defined = set(entries.categories)
    if source.notation or not all(
        re.fullmatch(r"\w['′₀-₉0-9]?", c) and c[0].isupper() for c in defined
    ):
        return False
    symbols = {child for children in entries.children for child in children}
    sides = re.findall(rf"(?:{ARROW}|\|)[ \t]*+([^|#\[\n]*+)", source.text)
    is_spaced = any(len(side.split()) > 1 for side in sides)
    for offset, (_, children), _ in entries:
        for child in children:
            if _may_be_letters(child, symbols, defined, is_spaced=is_spaced):
                source.warn(_letters_advice(child), offset)
                return True
    if sign := re.search(r"(?m)^[^#\n]*?(?:[>→|][ \t]*+)#(?![ \t]++\w)", source.text):
        source.warn("# begins a comment; if it is a word, use --notation letters", sign.start())
    return sign is not None


def _may_be_letters(
    symbol: Hashable, symbols: Collection[Hashable], defined: set[str], *, is_spaced: bool
) -> bool:
    if not isinstance(symbol, str):
        return not is_spaced  # an operator, as in `S -> (S)S`
    if symbol in defined or len(symbol) == 1:
        return False
    is_name = re.fullmatch("[A-Z][a-z]{2,}|[A-Z]{3,}", symbol) and not defined.issuperset(symbol)
    has_category = not defined.isdisjoint(symbol) and not is_name
    is_formal = not is_spaced and re.fullmatch(_ALPHABET, symbol) is not None
    return is_formal or has_category or all(letter in symbols for letter in symbol)


def _letters_advice(symbol: Hashable) -> str:
    reading = (
        f"{symbol} is read as one word"
        if isinstance(symbol, str)
        else "( ) * + ? are read as operators"
    )
    return (
        f"{reading}; if each character is a symbol, use --notation letters, and otherwise put "
        "the words in quotes"
    )


def doubt_other_notation(source: ag.Source, entries: Entries, words: Mapping[str, int]) -> bool:
    """Warn of a word that ends every rule, or of signs that EBNF has. Returns whether it did."""
    lasts: dict[int, Hashable] = {}  # by the end of the line
    for offset, (_, children), _ in entries:
        lasts[source.text.find("\n", offset)] = children[-1] if children else None
    last, *others = set(lasts.values())
    if not others and isinstance(last, str) and last in words:
        enough = 1 if last in (";", ".") else 3 if last.isalnum() or last in ")]}" else 2
        if len(lasts) >= enough:
            cause = f"{last} ends every rule, and is read as a word"
            source.warn(f"{cause}; leave it out, or put the words in quotes", words[last])
            return True
    signs = ("{", "(", "*", "+", "?") if "::=" in source.text else ("{",)
    if source.notation is None and (sign := next((s for s in signs if s in words), None)):
        cause = f"{sign} is read as a word; if it is an operator, use --notation ebnf"
        source.warn(f"{cause}, and otherwise put the words in quotes", words[sign])
        return True
    return False
