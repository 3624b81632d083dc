"""The methods that a grammar may have besides the five. Each unlocks a feature or saves time.

A grammar offers one just by having the method. `capabilities_of` looks for them once, and every
feature reads its record.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Container, Hashable, Iterable, Mapping, Sequence
from functools import cached_property, partial
from typing import Any
from weakref import WeakValueDictionary

from abstractgrammar.algebra.tuples import Strings
from abstractgrammar.errors import GrammarError, LimitError
from abstractgrammar.inputs.words import Word, plain_text, split_words
from abstractgrammar.limits import check_time
from abstractgrammar.protocol import Category, Completion, State, Symbol, Terminal
from abstractgrammar.support.ordering import plain_name, readable_name
from abstractgrammar.support.questions import (
    ask,
    ask_all,
    ask_distinct,
    ask_vocabulary,
    describe_call,
    listed,
)

Parameter = tuple[Hashable, Hashable]  # a distribution, and one of its outcomes


class WaysBack(ABC):
    """What the core asks of a `DerivedGrammar`, which lies above it."""

    source: Any
    level: int | None = None  # hiding this level restores a derivation
    dissolved: Container[Category] = ()  # helpers that a parse leaves out of its derivations
    why_no_brackets: str | None = None

    @abstractmethod
    def restore(self, derivation: Any) -> Any:
        """A derivation as one of `source`."""

    @abstractmethod
    def _user_category(self, category: Category) -> Category | None:
        """The category of the innermost grammar that this one stands for; None for a helper."""

    @abstractmethod
    def _other_names(self, category: Category) -> Iterable[Hashable]:
        """What a user may call a category, besides itself and its text."""


class Capabilities:
    """What one grammar offers. Each attribute calls the method of its name, or is None."""

    # Hints for speed.
    next_symbols: Callable[[State], Iterable[Hashable] | None] | None
    """At least the symbols, or classes of symbols, that can follow. None means any."""
    symbol_classes: Callable[[Symbol], list[Hashable]] | None
    """The classes that a symbol belongs to."""
    only_concatenates: Callable[[], bool] | None
    """True if every completion's operation is `CONCATENATE`."""
    may_erase: Callable[[], bool] | None
    """False if every operation uses every component of every child."""
    explore_ahead: Callable[[], bool | None] | None
    """True if the categories and states are finitely many; False never to table ahead."""

    # Listing: the words, rules, start categories and tags.
    terminals: Callable[[], list[Word]] | None
    """Every word of the grammar, as plain words."""
    written_rules: Callable[[], Sequence[Any]] | None
    """Every `Rule`, in order. Their completions must be those that `comp` gives."""
    rule_arrays: Callable[[], tuple[list[Symbol], Any, Any]] | None
    """The written rules as a list of symbols, an array of rows of their numbers, and weights."""
    is_start_category: Callable[[Category], bool] | None
    """Whether a category is that of a sentence, though `startcategories` may not list it."""
    supertags: Callable[[], Mapping[str, Sequence[Any]]] | None
    """For each tag that is no category, its `Rule`s, with `Terminal(None)` for the tagged word."""
    read_category: Callable[[str], Category | None] | None
    """The category that a tag spells, whether or not a word has it; None if it spells none."""
    with_categories: Callable[[Sequence[Category]], Any] | None
    """The grammar with the rules that it would have if some words had these categories too."""
    tokenise: Callable[[str], list[Word]] | None
    """The words of a sentence that is given as text, in place of splitting it on white space."""
    word_class: Callable[[Word], Word | None] | None
    """The grammar's word that is read in place of one which it lacks; None to read it as it is."""

    # Weights.
    parameter: Callable[[Completion], Parameter | None] | None
    """The distribution and the outcome whose probability is this weight; None if it is fixed."""
    with_weights: Callable[[Mapping[Parameter, float]], Any] | None
    """A grammar like this one, in which these parameters have these values."""

    # Presentation.
    show_category: Callable[[Category], str] | None
    """The category as one line of text."""
    category_matrix: Callable[[Category], Any] | None
    """The category's name, and a list of each feature with its value: text, or such a pair."""
    show_state: Callable[[State], str] | None
    """The state as one line of text."""
    dictionary_entry: Callable[[Category], str | None] | None
    """What a `.dict` file beside the grammar says of a category, or None."""
    meaning: Callable[[Any], str | None] | None
    """What a `Derivation` means, as text; None if it has no meaning."""
    tree_views: Callable[[], Mapping[str, Callable[[Any], Any]]] | None
    """Each view's name, and a function from a `Derivation` to a `Tree`."""
    drawing_style: Callable[[str], str | None] | None
    """How the trees of a view are drawn: "proof", "uncrossed", "attachments", or None as usual."""
    moved_phrases: Callable[[Any], list[Any]] | None
    """Each mover of a `Derivation` and the node where it last lands, by place in `walk()`."""
    translation: Callable[[Completion], Iterable[int | Terminal] | None] | None
    """A rule's other side: words, and numbers of its children. None if it has none."""

    # Explaining.
    why_endless: Callable[[], str | None] | None
    """Why the categories have no end, and what to do about it; None if that is not known."""
    why_refused: Callable[[Sequence[Word]], str | None] | None
    """Why a sentence is past a limit of the grammar's own, and what to do; None if it is not."""
    explain_rejection: Callable[[Sequence[Word], Sequence[tuple[Any, Strings]]], list[str]] | None
    """Remarks, given the words, and each category that was built with its strings."""

    def __init__(self, grammar: Any) -> None:
        self.grammar = grammar
        self.derived = grammar if isinstance(grammar, WaysBack) else None
        for name in NAMES:
            is_offered = getattr(grammar, name, None) is not None
            caller = _CALLERS.get(name, ask)
            setattr(self, name, partial(caller, grammar, name) if is_offered else None)

    @cached_property
    def concatenates(self) -> bool:
        """Whether the grammar promises that it only concatenates."""
        return bool(self.only_concatenates and self.only_concatenates())

    @cached_property
    def ahead(self) -> bool | None:
        """What the grammar says to being tabled ahead; None if it says nothing."""
        wish = self.explore_ahead() if self.explore_ahead else None
        return None if wish is None else bool(wish)

    def fits_start(self, symbol: Symbol) -> bool:
        """Whether the symbol is a start category by `is_start_category`."""
        fits = self.is_start_category
        return bool(fits and not isinstance(symbol, Terminal) and fits(symbol))

    def words(self, sentence: str | Iterable[Word]) -> tuple[Word, ...]:
        """A text's words as the grammar cuts it, or any other sequence's as they are."""
        if self.tokenise and isinstance(sentence, str):
            return split_words(self.tokenise(plain_text(sentence)))
        return split_words(sentence)

    def vocabulary(self, purpose: str) -> list[Word]:
        """The grammar's words, which `purpose` needs."""
        return ask_vocabulary(self.grammar, purpose)

    def known_words(self) -> list[Word] | None:
        """The grammar's words; None if it does not list them, or says that they are too many."""
        try:
            return self.terminals() if self.terminals else None
        except LimitError:
            check_time()
            return None

    def endless(self, purpose: str) -> LimitError | None:
        """The error for a `purpose` that needs all categories, if they are said to have no end."""
        reason = self.why_endless() if self.why_endless else None
        if reason is None:
            return None
        return LimitError(f"{purpose} needs all of the grammar's categories, but {reason}")

    def show(self, symbol: Symbol) -> str:
        """A word or category as the grammar would write it."""
        if isinstance(symbol, Terminal):
            return plain_name(symbol.word)
        return str(self.show_category(symbol)) if self.show_category else readable_name(symbol)

    def user_category(self, category: Category) -> Category | None:
        """The user's category that one of the chart stands for; None for a helper."""
        return self.derived._user_category(category) if self.derived else category

    def is_helper(self, category: Category) -> bool:
        """Whether a derived grammar has added the category, so that it is no constituent."""
        return self.derived is not None and self.derived._user_category(category) is None

    def other_names(self, category: Category) -> Iterable[Hashable]:
        """What a user may call a category, besides itself and its text."""
        return self.derived._other_names(category) if self.derived else ()

    @property
    def dissolved(self) -> Container[Category]:
        """The helpers that give way to their children in the derivations of a parse."""
        return self.derived.dissolved if self.derived else ()

    @property
    def why_no_brackets(self) -> str | None:
        """Why the categories do not tell which trees cross a bracket; None if they do."""
        return self.derived.why_no_brackets if self.derived else None


# By the grammar's `id`. A record holds its grammar, so the number cannot pass to another.
_records: WeakValueDictionary[int, Capabilities] = WeakValueDictionary()


def capabilities_of(grammar: object, *, afresh: bool = False) -> Capabilities:
    """A grammar's record, which is shared for as long as anything holds it.

    A grammar that a user hands in is read `afresh`, since it may have gained methods.
    """
    record = None if afresh else _records.get(id(grammar))
    if record is None:
        record = _records[id(grammar)] = Capabilities(grammar)
    return record


def _ask_rules(grammar: object, method: str) -> Sequence[Any]:
    """A sequence is kept as it is, since it may make its rules only when they are looked at."""
    rules = ask(grammar, method)
    is_kept = isinstance(rules, Sequence) and not isinstance(rules, str)
    return rules if is_kept else listed(rules, grammar, method)


def _ask_arrays(grammar: object, method: str) -> tuple[list[Symbol], Any, Any]:
    import numpy as np

    answer, call = ask(grammar, method), describe_call(grammar, method)
    try:
        symbols, table, weights = answer
        symbols, weights = list(symbols), np.asarray(weights, dtype=np.float64)
        table = np.asarray(table).astype(np.intp, casting="same_kind", copy=False)
        if len(set(symbols)) < len(symbols):
            raise ValueError("a symbol is there twice")
        if weights.ndim != 1 or table.shape != (len(weights), 3):
            raise ValueError(f"the rows have the shape {table.shape}, the weights {weights.shape}")
        if ((table < (0, 0, -1)) | (table >= len(symbols))).any():
            raise ValueError("a number is that of no symbol")
        if not ((weights >= 0) & (weights < np.inf)).all():
            raise ValueError("a weight is negative or not finite")
    except (TypeError, ValueError) as error:
        raise GrammarError(
            f"{call} must give symbols, and for each rule three numbers and a weight: {error}"
        ) from None
    return symbols, table, weights


NAMES = tuple(Capabilities.__annotations__)
_CALLERS: dict[str, Callable[..., Any]] = {
    "terminals": ask_distinct,
    "written_rules": _ask_rules,
    "rule_arrays": _ask_arrays,
    "tokenise": ask_all,
    **dict.fromkeys(["symbol_classes", "explain_rejection", "moved_phrases"], ask_all),
}
