"""Enumerates the values of a grammar's categories in any algebra, by running its operations.

Values are built bottom-up in order of *size*: the length of the shortest sentence that could
contain them. Every child lies within the sentence, so a result is never smaller than a child.
Unless the children overlap, its size is the sum of theirs.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence
from itertools import chain, product
from typing import Any

from abstractgrammar.algebra.members import overlap_of, values_of
from abstractgrammar.errors import GrammarError
from abstractgrammar.inputs.words import Word
from abstractgrammar.limits import Limits, afford, check_time
from abstractgrammar.protocol import Symbol, Terminal
from abstractgrammar.rules import Rule, RuleGrammar
from abstractgrammar.transform.operations import check_dimensions

_CALL_COST = 20  # in chart items: one call of an operation, and storing its value

Made = tuple[Symbol, Any]  # a symbol and one of its values


class Values:
    """Finds the values of one size after another.

    Attributes:
        size: All values up to this size have been found.
        has_failed: Whether some operation gave no value.
    """

    def __init__(self, grammar: RuleGrammar, limits: Limits) -> None:
        check_dimensions(grammar)
        if grammar.may_erase():
            raise GrammarError(
                "cannot go through the sentences by length: the grammar both erases and has "
                "operations of another algebra"
            )
        self.size, self.has_failed = -1, False
        self._limits, self._calls, self._largest = limits, 0, 1
        self._rules = [(r, overlap_of(r.operation, len(r.children))) for r in grammar.rules]
        self._rank = max((len(rule.children) for rule in grammar.rules), default=0)
        self._words = set(grammar.terminals())
        self._known: set[tuple[Symbol, Hashable]] = set()
        self._by_size: defaultdict[Symbol, dict[int, list[Any]]] = defaultdict(dict)
        self._waiting: dict[int, list[Made]] = {
            1: [(Terminal(word), ((word,),)) for word in grammar.terminals()]
        }
        self._uses = defaultdict(list)
        for rule, overlap in self._rules:
            for place, child in enumerate(rule.children):
                self._uses[child].append((rule, overlap, place))

    @property
    def is_exhausted(self) -> bool:
        """Whether no larger value can exist."""
        return not self._waiting and self.size >= self._rank * self._largest

    def grow(self) -> list[Made]:
        """The values of the next size."""
        self.size += 1
        agenda, found = self._waiting.pop(self.size, []), []
        for rule, overlap in self._rules:
            if overlap in ("never", None):
                agenda += self._apply(rule, self._adding_up(rule.children))
        for symbol, value in agenda:
            if (key := (symbol, _key(value))) in self._known:
                continue
            if (length := self._length(value)) > self.size:
                self._waiting.setdefault(length, []).append((symbol, value))
                continue
            self._known.add(key)
            self._by_size[symbol].setdefault(self.size, []).append(value)
            self._largest = max(self._largest, self.size)
            found.append((symbol, value))
            for rule, overlap, place in self._uses[symbol]:
                choices = [
                    [value] if other == place else self._beside(value, child, overlap)
                    for other, child in enumerate(rule.children)
                ]
                agenda += self._apply(rule, product(*choices))
        return found

    def _adding_up(self, children: Sequence[Symbol]) -> Iterator[tuple[Any, ...]]:
        """Each choice of smaller values for the children whose sizes add up to the present one."""
        totals = [{0}]  # entry i: the total sizes that the last i children can have
        for child in reversed(children):
            totals.append({total + size for total in totals[-1] for size in self._by_size[child]})
        splits: list[tuple[list[list[Any]], int]] = [([], self.size)]
        for child, possible in zip(children, reversed(totals[:-1]), strict=True):
            splits = [
                ([*chosen, values], rest - size)
                for chosen, rest in splits
                for size, values in self._by_size[child].items()
                if rest - size in possible
            ]
        return chain.from_iterable(product(*chosen) for chosen, rest in splits if not rest)

    def _beside(self, value: Any, sister: Symbol, overlap: str | None) -> list[Any]:
        """The values of a sister that add nothing to the size of this one."""
        if overlap == "fully":
            return [value] * ((sister, _key(value)) in self._known)
        if overlap == "partly":
            return list(chain.from_iterable(self._by_size[sister].values()))
        return self._by_size[sister].get(0, [])

    def _apply(self, rule: Rule, choices: Iterable[tuple[Any, ...]]) -> Iterator[Made]:
        for children in choices:
            check_time()
            values = values_of(rule.operation, children)
            self.has_failed |= not values
            self._calls += max(1, len(values))
            afford(self._limits, self._calls * _CALL_COST, "the values of another algebra")
            yield from ((rule.category, value) for value in values)

    def _length(self, value: Any) -> int:
        """The number of words in a tuple of strings; 0 for a value of another kind."""
        words = as_sentence(value) or ()
        try:
            return len(words) if self._words.issuperset(words) else 0
        except TypeError:
            return 0


def as_sentence(value: Any) -> tuple[Word, ...] | None:
    """The concatenation of a value's strings; None if it is not a tuple of strings."""
    if isinstance(value, tuple | list) and all(isinstance(part, tuple | list) for part in value):
        return tuple(chain.from_iterable(value))
    return None


def _key(value: Any) -> Hashable:
    try:
        hash(value)
    except TypeError:
        return repr(value)
    key: Hashable = value
    return key
