"""Words without quotes that may be something else, such as several symbols or another notation's.

A symbol without a rule is read as a word, so almost any text is some grammar. These are the signs
that it is not the grammar that the author meant.
"""

import re
from collections.abc import Collection, Hashable, Iterable, Iterator, Mapping
from itertools import pairwise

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
_LONGEST = 100  # characters in a word that may be two categories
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
    quote = "if it is a word, put it in quotes"
    if word[0].isupper() and len(word) < _LONGEST:
        for cut in range(2, len(word) - 1):
            # A token such as DOTDOT is often named after another.
            if word[:cut] != word[cut:] and word[:cut] in categories and word[cut:] in categories:
                return f"it holds the categories {word[:cut]} and {word[cut:]}; {quote}"
    if word.isalnum() and word not in categories and not _EMPTY.fullmatch(word):
        return None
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
    if symbol in defined or len(symbol) == 1 or re.fullmatch(r"\d*\.\d+", symbol):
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
    """Warn of a word that is a sign in some other notation. Returns whether there is one."""
    for word, guess in _other_signs(source, entries, words):
        cause = f"{word} is read as a word, though {guess}"
        source.warn(f"{cause}; if it is a word, put the words in quotes", words[word])
        return True
    return False


def _other_signs(
    source: ag.Source, entries: Entries, words: Mapping[str, int]
) -> Iterator[tuple[str, str]]:
    lasts: dict[int, Hashable] = {}  # by the end of the line
    for offset, children in zip(entries.offsets, entries.children, strict=True):
        lasts[source.text.find("\n", offset)] = children[-1] if children else None
    ends = [last for last in dict.fromkeys(lasts.values()) if isinstance(last, str)]
    if ends and words.keys() >= set(lasts.values()):
        last = ends[0]
        enough = 1 if last in (";", ".") else 3 if last.isalnum() or last in ")]}" else 2
        if len(ends) == 1 and len(lasts) >= enough:
            yield last, "it ends every rule"
        if len(lasts) > 1 and all(re.fullmatch(r"\d*\.\d+|1", each) for each in ends):
            yield last, "a number ends every line, and a weight is written [0.5]"
    if source.notation:
        return
    for sign in "{(*+?" if "::=" in source.text else "{":
        if sign in words:
            yield sign, "it is an operator with --notation ebnf"
    if "/" in words and "|" not in source.text:
        yield "/", "it may separate alternatives, as | does here"
    for sign in filter(words.__contains__, ("lambda", "Λ")):
        if (sign,) in entries.children:
            yield sign, "it may stand for the empty string, which is written ε"
    for sign in filter(words.__contains__, ("//", "/*", "(*", "%", "--", ";;")):
        for children in entries.children:
            if any(a == sign and b in words for a, b in pairwise(children)):
                yield sign, "it may begin a comment, as # does here"
