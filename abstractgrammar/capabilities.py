"""The methods that a grammar may have besides the five. Each unlocks a feature or saves time.

A grammar offers one just by having the method. These classes only record the signatures.
"""

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from typing import Any, Protocol

from abstractgrammar.algebra.tuples import Strings
from abstractgrammar.inputs import Word
from abstractgrammar.protocol import Completion


class HasVocabulary(Protocol):
    """Needed by rules that erase, and by features that go beyond a given sentence."""

    def terminals(self) -> Iterable[Word]:
        """Every word of the grammar, as plain words."""


class HintsNextSymbols(Protocol):
    """Spares a large grammar from being probed with every pair of state and symbol."""

    def next_symbols(self, state: Any, /) -> Iterable[Hashable] | None:
        """At least the symbols, or classes of symbols, that can follow. None means any."""


class ClassifiesSymbols(Protocol):
    """Lets `next_symbols` name a class where it cannot list the members."""

    def symbol_classes(self, symbol: Any, /) -> Iterable[Hashable]:
        """The classes that `symbol` belongs to."""


class HintsErasing(Protocol):
    """Spares a grammar with a vocabulary from being searched whole for rules that erase."""

    def may_erase(self) -> bool:
        """False if every operation uses every component of every child."""


class HintsExploring(Protocol):
    """Says whether the categories that the input's words can build are few enough to list."""

    def explore_ahead(self) -> bool:
        """True to table them all before parsing; False to table only those a parse finds."""


class HintsEndless(Protocol):
    """Lets a feature that needs every category refuse at once, and not at a limit."""

    def why_endless(self) -> str | None:
        """Why the categories have no end, and what to do about it; None if that is not known."""


class ShowsCategories(Protocol):
    """Prints categories in the formalism's own notation."""

    def show_category(self, category: Any, /) -> str:
        """The category as one line of text."""


class ShowsStates(Protocol):
    """Prints the states of a trace in the formalism's own notation."""

    def show_state(self, state: Any, /) -> str:
        """The state as one line of text."""


class ExplainsRejections(Protocol):
    """Adds a formalism's own words to the reason for a rejection."""

    def explain_rejection(
        self, words: Sequence[Word], constituents: Sequence[tuple[Any, Strings]], /
    ) -> Iterable[str]:
        """Remarks, given each category that was built and its strings, the largest first."""


class HasDictionary(Protocol):
    """Has a `.dict` file written beside the grammar, which says what its categories stand for."""

    def dictionary_entry(self, category: Any, /) -> str | None:
        """The category's entry, or None if it has none."""


class HasWrittenRules(Protocol):
    """For a grammar that is a list of rules: keeps their order, and those that derive nothing."""

    def written_rules(self) -> Iterable[Any]:
        """Every `Rule`. Their completions must be those that `comp` gives."""


class HasParameters(Protocol):
    """Says what training fits. Without it, each category has a distribution over its rules."""

    def parameter(self, completion: Completion, /) -> tuple[Hashable, Hashable] | None:
        """The distribution and the outcome whose probability is this weight; None if fixed."""

    def with_weights(self, weights: Mapping[tuple[Hashable, Hashable], float], /) -> Any:
        """A grammar like this one, in which these parameters have these values."""


class OffersTreeViews(Protocol):
    """Offers trees besides the derivation tree, such as a derived tree."""

    def tree_views(self) -> Mapping[str, Callable[[Any], Any]]:
        """Each view's name, and a function from a `Derivation` to a `Tree`."""
