"""Grammars that are given as a list of rules."""

from collections import Counter
from collections.abc import Hashable, Iterable, Iterator

import attrs

from abstractgrammar.algebra.operation import Operation
from abstractgrammar.algebra.tuples import CONCATENATE
from abstractgrammar.errors import GrammarError
from abstractgrammar.inputs.scores import is_forbidden
from abstractgrammar.inputs.words import Word
from abstractgrammar.protocol import Category, Completion, Symbol, Terminal, check_weight
from abstractgrammar.support.display import Displayable
from abstractgrammar.support.ordering import in_order

Prefix = tuple[Symbol, ...]
Ending = dict[Prefix, list["Rule"]]
Following = dict[Prefix, dict[Symbol, None]]


def _as_tuple(symbols: Iterable[Symbol]) -> Prefix:
    if isinstance(symbols, str):
        raise GrammarError(f"a rule's children are a list of symbols; got the str {symbols!r}")
    return tuple(symbols)


@attrs.frozen
class Rule:
    """`category` is made of `children`, each a category or a `Terminal`.

    Attributes:
        label: What a derivation gives as its `rule`; by default, this rule itself.
        level: The level of visibility.
    """

    category: Category
    children: Prefix = attrs.field(converter=_as_tuple)
    weight: float = attrs.field(default=1.0, validator=check_weight)
    operation: Operation = CONCATENATE
    label: Hashable = attrs.field(default=None, kw_only=True)
    level: int = attrs.field(default=0, kw_only=True)

    def completion(self) -> Completion:
        """What `comp` gives when this rule's children have been read."""
        label = self if self.label is None else self.label
        return Completion(self.category, label, self.weight, self.operation, level=self.level)


def indexed(rules: Iterable[Rule]) -> tuple[Ending, Following]:
    """For each run of children, the rules that end there and the symbols that can follow."""
    ending: Ending = {}
    following: Following = {}
    for rule in rules:
        if is_forbidden(rule.weight):
            continue
        ending.setdefault(rule.children, []).append(rule)
        for read, symbol in enumerate(rule.children):
            following.setdefault(rule.children[:read], {})[symbol] = None
    return ending, following


class RuleGrammar(Displayable):
    """A list of rules as a grammar. A state is the tuple of children read so far."""

    def __init__(self, rules: Iterable[Rule], starts: Iterable[Category]) -> None:
        self.rules = tuple(in_order(rules))
        self.starts = tuple(dict.fromkeys(in_order(starts)))
        self._ending, self._following = indexed(self.rules)

    def startstates(self) -> Iterable[Prefix]:
        """No child has been read."""
        return [()]

    def startcategories(self) -> Iterable[Category]:
        """The start categories."""
        return self.starts

    def tran_possible(self, state: Prefix, symbol: Symbol) -> bool:
        """Whether some rule's children go on with `symbol`."""
        return symbol in self._following.get(state, ())

    def tran(self, state: Prefix, symbol: Symbol) -> Prefix:
        """Read one more child."""
        return (*state, symbol)

    def comp(self, state: Prefix) -> Iterable[Completion]:
        """The rules with just these children."""
        return [rule.completion() for rule in self._ending.get(state, ())]

    def terminals(self) -> Iterator[Word]:
        """The words of all rules, in order of first use."""
        symbols = dict.fromkeys(symbol for children in self._ending for symbol in children)
        return (symbol.word for symbol in symbols if isinstance(symbol, Terminal))

    def written_rules(self) -> Iterable[Rule]:
        """The rules as they were given."""
        return self.rules

    def next_symbols(self, state: Prefix) -> Iterable[Symbol]:
        """The children that can come next."""
        return self._following.get(state, ())

    def explore_ahead(self) -> bool:
        """A list of rules is finite."""
        return True

    def may_erase(self) -> bool:
        """Whether some rule leaves out a component of a child."""
        dimensions = {rule.category: rule.operation.dimension for rule in self.rules}
        return any(
            len(set(pieces)) < sum(dimensions.get(child, 1) for child in rule.children)
            for rule in self.rules
            if (pieces := getattr(rule.operation, "pieces", None)) is not None
        )

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, RuleGrammar):
            return NotImplemented
        return set(self.starts) == set(other.starts) and Counter(self.rules) == Counter(other.rules)

    def __hash__(self) -> int:
        return hash((frozenset(self.starts), len(self.rules)))

    def __repr__(self) -> str:
        starts = ", ".join(map(str, self.starts))
        return f"<{type(self).__name__}: {len(self.rules):,} rules, start {starts}>"
