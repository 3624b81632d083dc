"""Where one word of lookahead does not tell a top-down parser which rule to expand."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from abstractgrammar.checking.context_free import (
    EMPTY,
    END,
    TOP,
    ContextFree,
    followed_by,
    members,
)
from abstractgrammar.checking.lr import Path
from abstractgrammar.limits import check_time


class Choice(NamedTuple):
    """Productions of one category that all predict a set of words, and the symbols before it.

    The set is empty for nullable productions of a category that nothing can follow. If no start
    category leads to the category, it is not `is_reached`, and has no path.
    """

    productions: tuple[int, ...]
    words: int
    path: Path
    is_reached: bool


def ll_choices(grammar: ContextFree) -> Iterator[Choice]:
    """Every conflict in the table of LL(1)."""
    contexts = _contexts(grammar)
    for category in (TOP, *grammar.categories()):
        check_time()
        firsts = {number: grammar.rests[number][0] for number in grammar.defining[category]}
        predicting = defaultdict(list)
        for number, first in firsts.items():
            for word in members(followed_by(first, grammar.follow[category] or EMPTY)):
                predicting[word].append(number)
        groups: defaultdict[tuple[int, ...], int] = defaultdict(int)
        for word, numbers in predicting.items():
            if len(numbers) > 1:
                groups[tuple(numbers)] |= 1 << word
        for group, words in groups.items():
            # A conflict that FOLLOW causes arises only where its word does follow.
            unplaced, around = words, contexts.get(category, [])
            for after, path in around:
                predicted = [followed_by(firsts[number], after) for number in group]
                if here := sum(
                    1 << word for word in members(unplaced) if all(p >> word & 1 for p in predicted)
                ):
                    unplaced ^= here
                    yield Choice(group, here, path, True)
            if unplaced:
                yield Choice(group, unplaced & ~EMPTY, None, False)


def _contexts(grammar: ContextFree) -> dict[int, list[tuple[int, Path]]]:
    """For each category, enough paths to it to show every word that can follow it."""
    contexts: dict[int, list[tuple[int, Path]]] = {TOP: [(END, None)]}
    known = {TOP: END}
    pending: list[tuple[int, int, Path]] = [(TOP, END, None)]
    for category, after, before in pending:
        check_time()
        for number in grammar.defining[category]:
            path = before
            for place, child in enumerate(grammar.productions[number].children):
                words = followed_by(grammar.rests[number][place + 1], after)
                if not grammar.is_word(child) and (child not in known or words & ~known[child]):
                    known[child] = known.get(child, 0) | words
                    contexts.setdefault(child, []).append((words, path))
                    pending.append((child, words, path))
                path = path, child
    return contexts
