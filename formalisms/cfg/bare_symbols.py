"""Symbols without quotes and without rules. Only the whole file tells what they are."""

import re
from collections.abc import Hashable, Iterable, Mapping
from typing import TYPE_CHECKING

import abstractgrammar as ag
from formalisms.cfg.entries import Entries
from formalisms.common.doubts import EMPTY_SIGNS
from formalisms.common.pasted import DASH

if TYPE_CHECKING:
    from formalisms.common.draft import Draft

NO_BARE_WORDS = "@no-bare-words"  # in a comment

_NUMBER = rf"{DASH}?(?:\d++(?:[.,]\d*+)?|\.\d++)(?:[eE][-+]?\d++)?(?:/\d++)?"
ENCLOSED = re.compile(rf"[({{<] ?({_NUMBER}) ?[)}}>]")
_LOOKS_QUOTED = r"[`'‘’‚«‹].+['’‘»›]"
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
    return entries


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


def with_bare_words(source: ag.Source, entries: Entries) -> Entries:
    """If no word is quoted, every symbol without a rule is a word."""
    if has_quoted_words(entries) or NO_BARE_WORDS in source.text:
        return entries
    defined = set(entries.categories)
    places: dict[Hashable, int] = {}
    in_phrases: set[Hashable] = set()
    for offset, (_, children), _ in entries:
        for child in children:
            if child not in defined and isinstance(child, str):
                places.setdefault(child, offset)
        if len(children) > 1:
            in_phrases.update(children)
    if all(re.fullmatch(_LOOKS_QUOTED, str(name)) for name in places):
        return entries  # they have the wrong quotes, which is warned of later
    folded = {name.casefold() for name in defined}
    for name, offset in places.items():
        word = str(name)
        # `A -> a` is usual, and so is `N -> Kim`; but `S -> Np VP` is a slip.
        is_like_category = word[0].isupper() and (
            word.casefold() in folded or name in in_phrases or re.fullmatch("[A-Z]{2,3}", word)
        )
        advice = next((text for form, text in _DOUBTS.items() if re.fullmatch(form, word)), None)
        if advice or (is_like_category and word != "I"):
            cause = f"no word is in quotes, so {word}, which has no rule, is read as a word"
            source.warn(f"{cause}; {advice or _ADVICE}", offset)
            break
    words = {name: ag.Terminal(name) for name in places}
    entries.children = [tuple([words.get(c, c) for c in children]) for children in entries.children]
    return entries


def doubt_bare_words(
    source: ag.Source, words: Mapping[str, int], categories: Iterable[str], remedy: str = ""
) -> bool:
    """Warn of the first word without quotes that may be something else; say if there was one."""
    names = {name.strip("<>⟨⟩") for name in categories}
    for word, offset in words.items():
        if doubt := _doubt_about(word, names):
            advice = remedy or "if that is meant, put it in quotes"
            source.warn(f"{word} has no rule and is read as one word, {doubt}; {advice}", offset)
            return True
    return False


def _doubt_about(word: str, categories: set[str]) -> str | None:
    if re.fullmatch(f"{EMPTY_SIGNS}|(?i:<?(?:empty|lambda|epsilon)>?)", word):
        return "though it may stand for the empty string, which is written ε"
    if re.fullmatch(r"[<⟨].*\w.*[>⟩]", word):
        return "though it is written like a category"
    if held := [part for part in re.split(r"\W+", word) if part in categories and part != word]:
        return f"though it holds the category {held[0]}"
    return None


def bare_words_note(draft: "Draft") -> list[str]:
    """For a grammar without words, the note that keeps its ruleless categories what they are."""
    if any(clause.words() for clause in draft.clauses):
        return []
    defined = {clause.category for clause in draft.clauses}
    return [] if defined.issuperset(draft.sizes) else [NO_BARE_WORDS]
