"""The protocol: all that the engine ever asks of a grammar.

A grammar is an automaton that reads the children of a rule from left to right (Harasim et al.,
"A generalized parsing framework for Abstract Grammars", Figure 2). It never sees a position in
the input. States, categories and words are any hashable values.
"""

import math
import threading
from collections.abc import Hashable, Iterable
from typing import Any, NoReturn, Protocol, runtime_checkable
from weakref import ref

import attrs

from abstractgrammar.algebra.operation import Operation
from abstractgrammar.algebra.tuples import CONCATENATE
from abstractgrammar.errors import GrammarError
from abstractgrammar.inputs.words import Word

State = Hashable
Category = Hashable
Symbol = Hashable  # a category or a Terminal

_FEW_TERMINALS = 1000


class Terminal:
    """A word as a symbol of the grammar, so that words and categories never clash."""

    # Equal words share one object. That makes hashing and comparing as cheap as they get,
    # which counts when an automaton is probed millions of times.
    __slots__ = ("__weakref__", "word")
    __match_args__ = ("word",)
    word: Word

    def __new__(cls, word: Word) -> "Terminal":
        known = _terminals.known.get(word)
        return (known and known()) or _terminals.add(word, object.__new__(cls))

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise AttributeError("a Terminal cannot be changed")

    def __reduce__(self) -> tuple[type["Terminal"], tuple[Word]]:
        return Terminal, (self.word,)

    def __repr__(self) -> str:
        return f"Terminal({self.word!r})"


class _Terminals:
    """The terminals that are in use. A `WeakValueDictionary` is slower to add to."""

    def __init__(self) -> None:
        # A word that has gone out of use stays here until `add` runs out of room.
        self.known: dict[Word, ref[Terminal]] = {}
        self._lock, self._room = threading.RLock(), _FEW_TERMINALS

    def add(self, word: Word, new: Terminal) -> Terminal:
        object.__setattr__(new, "word", word)
        with self._lock:
            if (known := self.known.get(word)) and (rival := known()):  # from another thread
                return rival
            if len(self.known) > self._room:
                self.known = {each: known for each, known in self.known.items() if known()}
                self._room = 2 * len(self.known) + _FEW_TERMINALS
            self.known[word] = ref(new)
        return new


_terminals = _Terminals()


def check_weight(_owner: object, _field: object, weight: float) -> None:
    """Validate a weight, as an attrs field."""
    try:
        if 0 <= weight < math.inf:
            return
    except TypeError:
        pass
    raise GrammarError(f"a weight is a finite number that is not negative; got {weight!r}")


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
