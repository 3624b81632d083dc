"""Automata for patterns, in which `_` is any word and `*` any number of words."""

from typing import Any

from abstractgrammar.errors import LimitError
from abstractgrammar.inputs.words import Word, split_words
from abstractgrammar.support.ordering import in_order
from abstractgrammar.support.questions import ask_vocabulary

Step = tuple[int, Word, int]  # an arc without a weight
Vocabulary = Any  # the words that a wildcard stands for, or a grammar or parser that has them

_ONE, MANY = object(), object()  # the wildcards, which equal no word
_WRITTEN: dict[Word, Word] = {"_": _ONE, "*": MANY}
_MOST_STATES = 4096  # that a search may take beyond one for each word


def unescaped(word: Word) -> Word:
    """A word of a pattern: a wildcard, or the plain word that it stands for."""
    if isinstance(word, str) and word not in _WRITTEN and word.lstrip("\\") in _WRITTEN:
        return word[1:]
    return _WRITTEN.get(word, word)


def _words_of(vocabulary: Vocabulary) -> list[Word]:
    if hasattr(vocabulary, "_prepared"):  # a Parser, which lies far above this module
        vocabulary = vocabulary.grammar
    if hasattr(vocabulary, "terminals") or hasattr(vocabulary, "comp"):
        return ask_vocabulary(vocabulary, "a prefix, suffix, infix or wildcard")
    if isinstance(vocabulary, set | frozenset):
        vocabulary = in_order(vocabulary)
    return list(dict.fromkeys(split_words(vocabulary)))


def matching(pattern: list[Word], vocabulary: Vocabulary) -> tuple[list[Step], dict[int, float]]:
    """Arcs and final states that give each matching sentence exactly one path.

    The stretch after the last `*` can lie in one place only. Any other is matched where it
    first occurs.
    """
    stretches: list[list[Word]] = [[]]
    for word in pattern:
        if word is MANY:
            stretches.append([])
        else:
            stretches[-1].append(word)
    has_wildcard = len(stretches) > 1 or _ONE in pattern
    words = _words_of(vocabulary) if has_wildcard else []
    arcs: list[Step] = []
    state = 0
    for number, stretch in enumerate(stretches):
        if 0 < number < len(stretches) - 1:
            # Wildcards at either end need no search, and would multiply its states.
            fixed = [i for i, word in enumerate(stretch) if word is not _ONE] or [0, -1]
            state = _add_chain(arcs, state, stretch[: fixed[0]], words)
            state = _add_search(arcs, state, stretch[fixed[0] : fixed[-1] + 1], words)
            stretch = stretch[fixed[-1] + 1 :]
        elif number:
            arcs += [(state, word, state) for word in words]
        state = _add_chain(arcs, state, stretch, words)
    return arcs, {state: 1.0}


def _add_chain(arcs: list[Step], start: int, stretch: list[Word], words: list[Word]) -> int:
    """Add arcs that read `stretch`, and return the state after it."""
    for state, wanted in enumerate(stretch, start):
        arcs += [(state, word, state + 1) for word in (words if wanted is _ONE else [wanted])]
    return start + len(stretch)


def _add_search(arcs: list[Step], start: int, stretch: list[Word], words: list[Word]) -> int:
    """Add arcs that read up to the first occurrence of `stretch`, and return the state after it.

    A state is a set of bits: bit i says that the last i + 1 words match the start of `stretch`.
    """
    if not stretch:
        return start
    anything = sum(1 << i for i, word in enumerate(stretch) if word is _ONE)
    fits = dict.fromkeys(words, anything)
    for i, word in enumerate(stretch):
        if word is not _ONE:
            fits[word] = fits.get(word, anything) | 1 << i
    found = 1 << len(stretch) - 1
    numbers, queue, steps = {0: start}, [0], []
    for matched in queue:
        for word, places in fits.items():
            following = (matched << 1 | 1) & places
            steps.append((matched, word, following))
            if following < found and following not in numbers:
                numbers[following] = start + len(queue)
                queue.append(following)
        if len(queue) > len(stretch) + _MOST_STATES:
            raise LimitError(
                f"this pattern needs more than {_MOST_STATES:,} states; use fewer _ between two *"
            )
    end = start + len(queue)
    arcs += [(numbers[source], word, numbers.get(target, end)) for source, word, target in steps]
    return end
