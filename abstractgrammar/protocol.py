"""The protocol: all that the engine ever asks of a grammar.

A grammar is an automaton that reads the children of a rule from left to right (Harasim et al.,
"A generalized parsing framework for Abstract Grammars", Figure 2). It never sees a position in
the input. States, categories and words are any hashable values.
"""

import math
import threading
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from typing import Any, ClassVar, NoReturn, Protocol, runtime_checkable
from weakref import WeakValueDictionary

import attrs

from abstractgrammar.algebra.operation import Operation
from abstractgrammar.algebra.tuples import CONCATENATE, Strings
from abstractgrammar.errors import GrammarError
from abstractgrammar.inputs import Word

State = Hashable
Category = Hashable
Symbol = Hashable  # a category or a Terminal


class Terminal:
    """A word as a symbol of the grammar, so that words and categories never clash."""

    # Equal words share one object. That makes hashing and comparing as cheap as they get,
    # which counts when an automaton is probed millions of times.
    __slots__ = ("__weakref__", "word")
    __match_args__ = ("word",)
    _known: ClassVar["WeakValueDictionary[Word, Terminal]"] = WeakValueDictionary()
    _lock: ClassVar = threading.RLock()
    word: Word

    def __new__(cls, word: Word) -> "Terminal":
        with cls._lock:
            terminal = cls._known.get(word)
            if terminal is None:
                terminal = cls._known[word] = super().__new__(cls)
                object.__setattr__(terminal, "word", word)
            return terminal

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise AttributeError("a Terminal cannot be changed")

    def __reduce__(self) -> tuple[type["Terminal"], tuple[Word]]:
        return Terminal, (self.word,)

    def __repr__(self) -> str:
        return f"Terminal({self.word!r})"


def check_weight(_owner: object, _field: object, weight: float) -> None:
    """Validate a weight, as an attrs field."""
    try:
        if 0 <= weight < math.inf:
            return
    except TypeError:
        pass
    raise GrammarError(f"a weight is a finite number that is not negative; got {weight!r}")


def log(weight: float) -> float:
    """The natural logarithm, with log 0 = -inf."""
    return math.log(weight) if weight else -math.inf


@attrs.frozen
class Completion:
    """One way to finish a rule: the children read so far make a `category`.

    Attributes:
        category: What the rule builds.
        rule: Any hashable label for the rewrite function.
        weight: A plain non-negative number, not a logarithm.
        operation: How the children's strings make the result's.
        level: The level of visibility, by which nodes can be hidden from a tree.
    """

    category: Category
    rule: Hashable = None
    weight: float = attrs.field(default=1.0, validator=check_weight)
    operation: Operation = CONCATENATE
    level: int = attrs.field(default=0, kw_only=True)


@runtime_checkable
class AbstractGrammar(Protocol):
    """Any object with these five methods. It needs no base class and no registration."""

    def startstates(self) -> Iterable[Any]:
        """The states in which no child has been read. Their completions are empty rules."""

    def startcategories(self) -> Iterable[Any]:
        """The categories of whole sentences. Several components are read as one string."""

    def tran_possible(self, state: Any, symbol: Any, /) -> bool:
        """Whether `symbol`, a category or a `Terminal`, can be the next child."""

    def tran(self, state: Any, symbol: Any, /) -> Any:
        """The state after that child. It is called only where `tran_possible` holds."""

    def comp(self, state: Any, /) -> Iterable[Completion]:
        """The rules that may end in `state`."""


@runtime_checkable
class HasVocabulary(Protocol):
    """Needed by rules that erase, and by features that go beyond a given sentence."""

    def terminals(self) -> Iterable[Word]:
        """Every word of the grammar, as plain words."""


@runtime_checkable
class HintsNextSymbols(Protocol):
    """Spares a large grammar from being probed with every pair of state and symbol."""

    def next_symbols(self, state: Any, /) -> Iterable[Hashable] | None:
        """At least the symbols, or classes of symbols, that can follow. None means any."""


@runtime_checkable
class ClassifiesSymbols(Protocol):
    """Lets `next_symbols` name a class where it cannot list the members."""

    def symbol_classes(self, symbol: Any, /) -> Iterable[Hashable]:
        """The classes that `symbol` belongs to."""


@runtime_checkable
class HintsErasing(Protocol):
    """Spares a grammar with a vocabulary from being searched whole for rules that erase."""

    def may_erase(self) -> bool:
        """False if every operation uses every component of every child."""


@runtime_checkable
class HintsExploring(Protocol):
    """Says whether the categories that the input's words can build are few enough to list."""

    def explore_ahead(self) -> bool:
        """True to table them all before parsing; False to table only those a parse finds."""


@runtime_checkable
class HintsEndless(Protocol):
    """Lets a feature that needs every category refuse at once, and not at a limit."""

    def why_endless(self) -> str | None:
        """Why the categories have no end, and what to do about it; None if that is not known."""


@runtime_checkable
class ShowsCategories(Protocol):
    """Prints categories in the formalism's own notation."""

    def show_category(self, category: Any, /) -> str:
        """The category as one line of text."""


@runtime_checkable
class ShowsStates(Protocol):
    """Prints the states of a trace in the formalism's own notation."""

    def show_state(self, state: Any, /) -> str:
        """The state as one line of text."""


@runtime_checkable
class ExplainsRejections(Protocol):
    """Adds a formalism's own words to the reason for a rejection."""

    def explain_rejection(
        self, words: Sequence[Word], constituents: Sequence[tuple[Any, Strings]], /
    ) -> Iterable[str]:
        """Remarks, given each category that was built and its strings, the largest first."""


@runtime_checkable
class HasDictionary(Protocol):
    """Has a `.dict` file written beside the grammar, which says what its categories stand for."""

    def dictionary_entry(self, category: Any, /) -> str | None:
        """The category's entry, or None if it has none."""


@runtime_checkable
class HasWrittenRules(Protocol):
    """For a grammar that is a list of rules: keeps their order, and those that derive nothing."""

    def written_rules(self) -> Iterable[Any]:
        """Every `Rule`. Their completions must be those that `comp` gives."""


@runtime_checkable
class HasParameters(Protocol):
    """Says what training fits. Without it, each category has a distribution over its rules."""

    def parameter(self, completion: Completion, /) -> tuple[Hashable, Hashable] | None:
        """The distribution and the outcome whose probability is this weight; None if fixed."""

    def with_weights(self, weights: Mapping[tuple[Hashable, Hashable], float], /) -> Any:
        """A grammar like this one, in which these parameters have these values."""


@runtime_checkable
class OffersTreeViews(Protocol):
    """Offers trees besides the derivation tree, such as a derived tree."""

    def tree_views(self) -> Mapping[str, Callable[[Any], Any]]:
        """Each view's name, and a function from a `Derivation` to a `Tree`."""


def show_symbol(grammar: object, symbol: Symbol) -> str:
    """A word or category as the grammar would write it."""
    if isinstance(symbol, Terminal):
        return str(symbol.word)
    return str(getattr(grammar, "show_category", str)(symbol))


def check_grammar(grammar: object) -> None:
    """Raise unless `grammar` has the five methods."""
    if isinstance(grammar, type):
        raise GrammarError(f"a grammar is an instance; got the class {grammar.__name__}")
    methods = ("startstates", "startcategories", "tran_possible", "tran", "comp")
    missing = [name for name in methods if not callable(getattr(grammar, name, None))]
    if missing:
        advice = "; use load() to read a file" if isinstance(grammar, str) else ""
        raise GrammarError(
            f"{type(grammar).__name__} is not a grammar: it lacks {', '.join(missing)}{advice}"
        )
