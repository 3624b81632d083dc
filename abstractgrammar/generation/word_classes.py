"""Words that behave alike in several grammars, so that one can stand for all.

A *place* is a rule with a gap for one of its words. Two words are alike if, in every grammar, each
place takes the one in as many rules as the other. Swapping them at any one position of a sentence
then maps its derivations one to one. That fails for a word that may be copied, since its copies
must change together, so such a word stays alone. So do all words if an operation of another
algebra may look at them.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence
from itertools import product
from typing import NamedTuple

from abstractgrammar.algebra.operation import Operation
from abstractgrammar.inputs.scores import log
from abstractgrammar.inputs.words import Word
from abstractgrammar.limits import Limits, check_time
from abstractgrammar.protocol import Terminal
from abstractgrammar.rules import RuleGrammar
from abstractgrammar.support.ordering import stable_text
from abstractgrammar.transform.operations import copies, has_own_algebra
from abstractgrammar.transform.steps import binary_steps

_LONGEST_RULE = 200  # the places of a rule take quadratic room, so a longer one's words stay alone
_DIGITS = 12  # to which the proportions of two words' weights must agree

Places = dict[Hashable, list[float]]  # the log weights of the rules in each place


class WordClasses:
    """The classes, each with a letter, so that a str stands for a set of sentences.

    With `by_weight`, the weights of words in a class must be in proportion too, so that a swap
    multiplies the weight of any sentence by the same factor.

    Attributes:
        members: Each letter's words. Both are in the order of their spelling.
        letters: The letter of the first word in each class, which stands for the rest.
        log_scales: For each grammar and word, a number such that a swap adds the new word's to
            the log weight of a sentence, and takes away the old one's.
    """

    def __init__(
        self, grammars: Sequence[RuleGrammar], limits: Limits, *, by_weight: bool = False
    ) -> None:
        places = [_places_of(grammar, limits) for grammar in grammars]
        words = dict.fromkeys(word for grammar in grammars for word in grammar.terminals())
        classes = defaultdict(list)
        for word in sorted(words, key=spelling):
            behaviour = tuple(_behaviour(each.get(word, {}), by_weight) for each in places)
            classes[behaviour].append(word)
        self.members = {_letter(number): each for number, each in enumerate(classes.values())}
        self.letters = {members[0]: letter for letter, members in self.members.items()}
        self.log_scales = [
            {word: _log_scale(each.get(word, {})) for word in words} for each in places
        ]
        self._sizes = {letter: len(members) for letter, members in self.members.items()}

    def count(self, strings: Iterable[str]) -> int:
        """How many sentences these strings of letters stand for."""
        return sum(math.prod(map(self._sizes.__getitem__, string)) for string in strings)

    def sentences(self, string: str) -> Iterator[tuple[Word, ...]]:
        """Those of one string, in the order of their spelling."""
        return product(*map(self.members.__getitem__, string))

    def first(self, string: str) -> tuple[Word, ...]:
        """The first of them."""
        return tuple([self.members[letter][0] for letter in string])


def spelling(word: Word) -> tuple[bool, str]:
    """A sort key for words of any type."""
    return (False, word) if isinstance(word, str) else (True, stable_text(word))


def _letter(number: int) -> str:
    # Character 0 parts components, and braces would act in a format string.
    return chr(number + 1 if number + 1 < ord("{") else number + 4)


def _places_of(grammar: RuleGrammar, limits: Limits) -> dict[Word, Places]:
    places: defaultdict[Word, Places] = defaultdict(dict)
    for parts, log_weight in _whole_rules(grammar):
        check_time()
        for i, part in enumerate(parts):
            if isinstance(part, Terminal):
                place = (parts[:i], parts[i + 1 :]) if len(parts) <= _LONGEST_RULE else part
                places[part.word].setdefault(place, []).append(log_weight)
    if any(map(has_own_algebra, grammar.rules)):
        for word in grammar.terminals():
            places[word][Terminal(word)] = [-math.inf]
    elif copies(grammar.rules):
        for word, uses in binary_steps(grammar, 1, limits).words.values():
            if uses > 1:
                places[word][Terminal(word)] = [-math.inf]  # a place that no other word has
    return places


class _Opening(NamedTuple):
    operation: Operation
    children: int


def _whole_rules(grammar: RuleGrammar) -> Iterator[tuple[tuple[Hashable, ...], float]]:
    """Each rule in prefix notation, with its log weight.

    A category with one rule and one use, such as an inner node of an elementary tree, is written
    out in that use, since its name would keep like rules apart.
    """
    definitions = Counter(rule.category for rule in grammar.rules)
    uses = Counter(child for rule in grammar.rules for child in rule.children)
    inner = {
        rule.category: rule
        for rule in grammar.rules
        if definitions[rule.category] == uses[rule.category] == 1
    }
    for start in grammar.starts:
        inner.pop(start, None)
    for top in grammar.rules:
        if top.category in inner:
            continue
        parts: list[Hashable] = [top.category, _Opening(top.operation, len(top.children))]
        log_weight, stack = log(top.weight), list(reversed(top.children))
        while stack:
            symbol = stack.pop()
            if rule := inner.get(symbol):
                parts.append(_Opening(rule.operation, len(rule.children)))
                log_weight += log(rule.weight)
                stack += reversed(rule.children)
            else:
                parts.append(symbol)
        yield tuple(parts), log_weight


def _log_scale(places: Places) -> float:
    greatest = max(map(max, places.values()), default=-math.inf)
    return 0.0 if greatest == -math.inf else greatest


def _behaviour(places: Places, by_weight: bool) -> Hashable:
    if not by_weight:
        return frozenset((place, len(weights)) for place, weights in places.items())
    scale = _log_scale(places)
    return frozenset(
        (place, *sorted(round(weight - scale, _DIGITS) for weight in weights))
        for place, weights in places.items()
    )
