"""Symbols without quotes and without rules. Only the whole file tells what they are."""

import re
from collections.abc import Hashable
from typing import TYPE_CHECKING

import abstractgrammar as ag
from formalisms.cfg.bare_doubts import doubt_bare_words, doubt_letters, doubt_other_notation
from formalisms.cfg.entries import Entries
from formalisms.common.doubts import EMPTY_SIGNS
from formalisms.common.pasted import DASH

if TYPE_CHECKING:
    from formalisms.common.draft import Draft

NO_BARE_WORDS = "@no-bare-words"  # in a comment

_NUMBER = rf"{DASH}?(?:\d++(?:[.,]\d*+)?|\.\d++)(?:[eE][-+]?\d++)?(?:/\d++)?"
ENCLOSED = re.compile(rf"[({{<] ?({_NUMBER}) ?[)}}>]")
_QUESTION = re.compile(r"(?i)(?:wh|how)[a-z]*\?")
_LOOKS_QUOTED = r"[`'‘’‚«‹].+['’‘»›]"
_READING = "no word is in quotes, so {}, which has no rule, is read as a word"
_ADVICE = "if it is a category, give it a rule, or put its lexicon beside this file"
_DOUBTS = {
    EMPTY_SIGNS: "the empty string is written ε",
    "[∣│｜¦]": "alternatives are separated by |",
    r".*\(\d*\.\d+\)": "a weight is set off by a space",
}


def with_final_weights(scanner: ag.Scanner, entries: Entries) -> Entries:
    """Take a last symbol for the weight: `(0.5)` anywhere, and `0.5` if every rule has one."""
    if None not in entries.weights:
        return entries
    defined = set(entries.categories)
    has_bare_weights = _has_bare_weights(scanner.source, entries, defined)
    for number, (offset, (_, children), weight) in enumerate(entries):
        is_open = weight is None and children and isinstance(children[-1], str)
        if is_open and children[-1] not in defined:
            # Spaces within the parentheses make three symbols.
            length = 3 if children[-1] == ")" and children[-3:-2] == ("(",) else 1
            last = children[-length:]
            text = " ".join(each if isinstance(each, str) else "'" for each in last)
            if (enclosed := ENCLOSED.fullmatch(text)) or has_bare_weights:
                written = enclosed[1] if enclosed else text
                entries.weights[number] = scanner.weight_from(written, offset)
                entries.children[number] = children[:-length]
    if has_bare_weights:
        _drop_separator(scanner.source, entries, defined)
    return entries


def _drop_separator(source: ag.Source, entries: Entries, defined: set[str]) -> None:
    """Leave out a sign that stands before every weight, as in `NP -> Det N ; 0.7`."""
    (ending, *others) = {children[-1:] for children in entries.children}
    if ending and not others and ending[0] in (*";,:@=", "::") and ending[0] not in defined:
        entries.children = [children[:-1] for children in entries.children]
        cause = f"{ending[0]} stands before every weight, so it is not read as a word"
        source.warn(f"{cause}; if it is one, put the words in quotes", entries.offsets[0])


def _has_bare_weights(source: ag.Source, entries: Entries, defined: set[str]) -> bool:
    numbers = []
    for _, (_, children), weight in entries:
        last = children[-1] if children and weight is None else None
        if not isinstance(last, str) or last in defined or not re.fullmatch(_NUMBER, last):
            return False
        numbers.append(last)
    if all(len(children) == 1 for children in entries.children):
        return False
    if has_quoted_words(entries) or not all(map(str.isdigit, numbers)):
        return True
    # Whole numbers may well be words, as in `S -> S 0 | S 1 | 1`.
    is_weighted = all(len(children) > 1 for children in entries.children)
    reading = "its weight; put words in quotes" if is_weighted else "a word; put weights in [ ]"
    source.warn(
        f"every rule ends in a whole number, which is read as {reading}", entries.offsets[0]
    )
    return is_weighted


def has_quoted_words(entries: Entries) -> bool:
    """Whether some word is written in quotes."""
    return any(isinstance(each, ag.Terminal) for rule in entries.children for each in rule)


def with_bare_words(source: ag.Source, entries: Entries, *, doubts: bool = False) -> Entries:
    """If no word is quoted, every symbol without a rule is a word.

    `doubts` also warns of a word that may be several symbols, or a sign of another notation.
    """
    if not entries.children or has_quoted_words(entries) or NO_BARE_WORDS in source.text:
        return entries
    defined = set(entries.categories)
    places: dict[str, int] = {}
    in_phrases: set[Hashable] = set()
    for offset, (_, children), _ in entries:
        for child in children:
            if child not in defined and isinstance(child, str):
                places.setdefault(child, offset)
        if len(children) > 1:
            in_phrases.update(children)
    if places and all(re.fullmatch(_LOOKS_QUOTED, name) for name in places):
        return entries  # they have the wrong quotes, which is warned of later
    # One warning is enough, and the likeliest cause comes first.
    _ = (
        _doubt_sign(source, places)
        or (doubts and doubt_letters(source, entries))
        or _doubt_category(source, places, defined, in_phrases)
        or (doubts and doubt_other_notation(source, entries, places))
        or (doubts and doubt_bare_words(source, _unclear(places, in_phrases), defined))
    )
    words: dict[Hashable, ag.Terminal] = {name: ag.Terminal(name) for name in places}
    entries.children = [tuple([words.get(c, c) for c in children]) for children in entries.children]
    return entries


def _unclear(words: dict[str, int], in_phrases: set[Hashable]) -> dict[str, int]:
    """All but a question word with its mark, such as `who?`, as an alternative of its own."""
    return {
        word: offset
        for word, offset in words.items()
        if word in in_phrases or not _QUESTION.fullmatch(word)
    }


def _doubt_sign(source: ag.Source, words: dict[str, int]) -> bool:
    for word, offset in words.items():
        for form, advice in _DOUBTS.items():
            if re.fullmatch(form, word):
                source.warn(f"{_READING.format(word)}; {advice}", offset)
                return True
    return False


def _doubt_category(
    source: ag.Source, words: dict[str, int], defined: set[str], in_phrases: set[Hashable]
) -> bool:
    folded = {name.casefold() for name in defined}
    for word, offset in words.items():
        # `A -> a` is usual, and so is `N -> Kim`; but `S -> Np VP` is a slip.
        is_like_category = word[0].isupper() and (
            word.casefold() in folded or word in in_phrases or re.fullmatch("[A-Z]{2,3}", word)
        )
        if is_like_category and word != "I":
            source.warn(f"{_READING.format(word)}; {_ADVICE}", offset)
            return True
    return False


def bare_words_note(draft: "Draft") -> list[str]:
    """For a grammar without words, the note that keeps its ruleless categories what they are."""
    if any(clause.words() for clause in draft.clauses):
        return []
    defined = {clause.category for clause in draft.clauses}
    return [] if defined.issuperset(draft.sizes) else [NO_BARE_WORDS]
