"""Enumerates sentences by length, for a grammar with operations outside the tuple algebra.

The sentences are the values of the start categories (see `values`). An operation is *silent* if it
does not declare which values it can give. The parser uses its `on_ranges`, which may then reject a
result of `on_values`, or accept strings that `on_values` never gives. So with silent operations,
the candidates are checked by parsing them.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from itertools import islice, product

from abstractgrammar.algebra.guesses import names_of, warn_of_guess
from abstractgrammar.algebra.members import tells_its_values
from abstractgrammar.derived.trimming import by_category
from abstractgrammar.errors import GrammarError
from abstractgrammar.forest.packed import Forest, chart_of
from abstractgrammar.inputs.words import Word
from abstractgrammar.limits import Limits, afford
from abstractgrammar.prepared.grammar import Prepared
from abstractgrammar.rules import RuleGrammar
from abstractgrammar.semirings.components import components, is_cyclic
from abstractgrammar.support.wording import quoted
from abstractgrammar.transform.values import Values, as_sentence

Sentence = tuple[Word, ...]

_PARSE_COST, _ITEM_COST = 200, 10  # in chart items: per parse, and per item of the Python engine
_TRIALS = 64  # extra strings parsed per length, to detect a missed sentence
_LONGEST_TRIAL = 12


class Sentences:
    """Enumerates the sentences of a grammar whose rules are all useful.

    Attributes:
        length: All sentences up to this length have been returned.
        silent: The operations that do not declare which values they give.
        surprise: How one of those was seen to differ from its `on_values`, or None.
    """

    def __init__(self, grammar: RuleGrammar, limits: Limits) -> None:
        self._values, self._limits = Values(grammar, limits), limits
        self._parser, self._starts = Prepared(grammar, limits=limits), set(grammar.starts)
        self._words = list(grammar.terminals())
        operations = dict.fromkeys(rule.operation for rule in grammar.rules)
        self.silent = [each for each in operations if not tells_its_values(each)]
        self.length = -1
        self.surprise: str | None = None
        self._waiting: defaultdict[int, dict[Sentence, None]] = defaultdict(dict)
        self._given: set[Sentence] = set()
        self._reorders, self._spent = False, 0

    @property
    def is_exhausted(self) -> bool:
        """Whether no longer sentence can exist."""
        return self._values.is_exhausted and not self._waiting

    def warn(self) -> None:
        """Say what is assumed of the silent operations."""
        guess = "on_values gives every sentence, at least in some order of its words"
        warn_of_guess(self.silent, guess, "add the member can_fail or all_values to say so")

    def parse(self, sentence: Sentence) -> Forest:
        """The forest of a sentence. Raises once all parses together have exceeded the limit."""
        afford(self._limits, self._spent, "parsing the sentences one by one")
        forest = self._parser.parse(sentence)
        self._spent += parse_cost(forest)
        return forest

    def advance(self) -> list[Sentence]:
        """The sentences of the next length."""
        self.length += 1
        for symbol, value in self._values.grow():
            if symbol in self._starts and (words := as_sentence(value)) is not None:
                if len(words) >= self.length:
                    self._waiting[len(words)][words] = None
                else:
                    self._refuse_if_missed([words])
        found = list(self._waiting.pop(self.length, ()))
        if self.silent:
            found = self._parsed(found)
        self._given.update(found)
        are_few = self.length <= _LONGEST_TRIAL and len(self._words) ** self.length <= _TRIALS
        if self.silent and are_few:
            self._refuse_if_missed(product(self._words, repeat=self.length))
        return found

    def up_to(self, length: float) -> Iterator[Sentence]:
        """The further sentences of at most this length."""
        while self.length < length and not self.is_exhausted:
            yield from self.advance()

    def _parsed(self, candidates: list[Sentence]) -> list[Sentence]:
        """The sentences that the parser accepts among these and, if need be, their other orders."""
        known = set(candidates)
        swapped = (each for words in candidates for each in swaps(words) if each not in known)
        if not self._reorders and any(map(self.parse, islice(swapped, _TRIALS))):
            self._reorders, self.surprise = True, "allows several orders of the words"
        if self._reorders:
            bags = {frozenset(Counter(words).items()): words for words in candidates}
            candidates = [each for words in bags.values() for each in self._orders(words)]
        accepted = list(filter(self.parse, candidates))
        if self._values.has_failed or len(accepted) < len(candidates):
            self.surprise = self.surprise or "can fail"
        return accepted

    def _orders(self, words: Sentence) -> list[Sentence]:
        repeats = math.prod(map(math.factorial, Counter(words).values()))
        work = "parsing every order of the words, for lack of the member all_values"
        afford(self._limits, math.factorial(len(words)) // repeats * _PARSE_COST, work)
        orders: dict[Sentence, None] = {(): None}
        for word in words:
            orders = {(*o[:i], word, *o[i:]): None for o in orders for i in range(len(o) + 1)}
        return list(orders)

    def _refuse_if_missed(self, strings: Iterable[Sentence]) -> None:
        for words in strings:
            if words not in self._given and self.parse(words):
                names = names_of(self.silent) if self.silent else "the operations"
                raise GrammarError(
                    f"on_ranges of {names} accepts {quoted(' '.join(map(str, words)))}, but "
                    "on_values gives no sentence like it, only others or None; give every value "
                    "with the member all_values, and say with overlap if children share words"
                )


def parse_cost(forest: Forest) -> int:
    """What a short parse took, in chart items."""
    return _PARSE_COST + _ITEM_COST * len(chart_of(forest))


def swaps(words: Sentence) -> Iterator[Sentence]:
    """The sentence with each pair of neighbours exchanged."""
    return ((*words[:i], words[i + 1], words[i], *words[i + 2 :]) for i in range(len(words) - 1))


def is_recursive(grammar: RuleGrammar) -> bool:
    """Whether some category is recursive."""
    rules = by_category(grammar.rules)
    parts = components(grammar.starts, lambda top: [(r.children,) for r in rules.get(top, ())])
    return any(map(is_cyclic, parts))
