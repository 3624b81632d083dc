"""Any grammar with gaps. A cue stands for a phrase that is spoken elsewhere in the sentence.

This grammar reads children just as its source does, and notes beside each state and
category which gaps and antecedents are still open; see `linking`. A phrase with no gap, in which
nothing is an antecedent, keeps its own category.
"""

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from functools import partial
from itertools import groupby
from typing import Any, NamedTuple

from typing_extensions import override

import abstractgrammar as ag
from formalisms.ellipsis import training, views
from formalisms.ellipsis.categories import find_categories
from formalisms.ellipsis.linking import CLOSED, GAP, Linked, Linking, Marked, Open, linkings, plain

_BEFORE_CUE, _AFTER_CUE = "before the cue", "after the cue"


class _Reading(NamedTuple):
    """A state of the wrapped grammar, with the gaps in the children so far, and what is open."""

    state: Hashable
    gap_count: int = 0
    parts: tuple[Open, ...] = ()


State = _Reading | str


def with_ellipsis(
    grammar: ag.AbstractGrammar | ag.Parser,
    categories: Iterable[Hashable],
    cue: Hashable = "#",
    *,
    max_gaps: int = 4,
) -> ag.AbstractGrammar:
    """A grammar in which a cue may stand for a phrase that is spoken to its left or right.

    Each choice of antecedents is one derivation, and `tree("resolved")` shows it with its gaps
    filled. A gap weighs 1. No gap lies inside its own antecedent, directly or through other gaps.

    Args:
        grammar: Any grammar.
        categories: Those that may be elided: each a category, or its text as the grammar prints it.
        cue: The word that marks a gap.
        max_gaps: The most gaps in a sentence. Parsing one with more cues raises `LimitError`.
    """
    inner = grammar.grammar if isinstance(grammar, ag.Parser) else grammar
    if not isinstance(inner, ag.AbstractGrammar) or isinstance(inner, type):
        raise ag.GrammarError(f"expected a grammar, such as load() gives; got {inner!r}")
    if isinstance(inner, WithEllipsis):
        raise ag.GrammarError("this grammar has ellipsis already; name all categories in one call")
    if not isinstance(max_gaps, int) or max_gaps < 1:
        raise ag.GrammarError(f"max_gaps must be a positive integer, not {max_gaps!r}")
    if not isinstance(cue, Hashable) or (isinstance(cue, str) and cue.split() != [cue]):
        raise ag.GrammarError(f"the cue must be one word; got {cue!r}")
    wrapped = ag.DerivedGrammar(inner)
    if cue in getattr(inner, "terminals", list)():
        raise ag.GrammarError(f"the cue {cue!r} is a word of the grammar; choose another with cue=")
    if isinstance(categories, str) or not isinstance(categories, Iterable):
        categories = [categories]
    sizes = find_categories(wrapped, categories)
    if not sizes:
        raise ag.GrammarError("name at least one category that may be elided")
    return WithEllipsis(inner, sizes, cue, max_gaps, training.weights_of(wrapped))


class WithEllipsis(ag.DerivedGrammar):
    """What `with_ellipsis` gives.

    Args:
        sizes: The number of components of each category that may be elided.
        weights: The parameters for training, if the source names none itself.
    """

    def __init__(
        self,
        source: Any,
        sizes: Mapping[Hashable, int],
        cue: Hashable,
        max_gaps: int,
        weights: training.RuleWeights | None,
    ) -> None:
        super().__init__(source)
        self.categories, self.cue, self.max_gaps = (*sizes,), cue, max_gaps
        self._sizes, self._weights = sizes, weights
        self._kinds = {category: kind for kind, category in enumerate(sizes)}
        self._cue = ag.Terminal(cue)
        self._gaps = [
            ag.Completion(Marked(category, 1, Open((kind,))), GAP, operation=_cue_first(size))
            for kind, (category, size) in enumerate(sizes.items())
        ]
        self._linkings: dict[Hashable, list[Linking]] = {}
        if weights:
            self.parameter, self.with_weights = self._rule_parameter, self._with_rule_weights

    @property
    def grammar(self) -> Any:
        """The grammar without ellipsis."""
        return self.source

    # The five functions.

    @override
    def startstates(self) -> Iterable[State]:
        return [*map(_Reading, self.source.startstates()), _BEFORE_CUE]

    @override
    def startcategories(self) -> Iterable[Hashable]:
        starts = list(self.source.startcategories())
        return [_marked(s, gaps, CLOSED) for gaps in range(self.max_gaps + 1) for s in starts]

    @override
    def tran_possible(self, state: State, symbol: Hashable) -> bool:
        if isinstance(state, str):
            return state == _BEFORE_CUE and symbol is self._cue
        if not isinstance(symbol, Marked):
            return symbol is not self._cue and self.source.tran_possible(state.state, symbol)
        room, parts = (
            self.max_gaps - state.gap_count - symbol.gap_count,
            (*state.parts, symbol.open),
        )
        # Each open antecedent needs a gap of its own: an open one, or one that is yet to come.
        unserved = sum(len(part.antecedents) - len(part.gaps) for part in parts)
        return room >= max(unserved, 0) and self.source.tran_possible(state.state, symbol.category)

    @override
    def tran(self, state: State, symbol: Hashable) -> State:
        if isinstance(state, str):
            return _AFTER_CUE
        inner, gap_count, parts = state
        if isinstance(symbol, Marked):
            gap_count += symbol.gap_count
            parts += (symbol.open,) * (symbol.open != CLOSED)
        return _Reading(self.source.tran(inner, plain(symbol)), gap_count, parts)

    @override
    def comp(self, state: State) -> Iterable[ag.Completion]:
        if isinstance(state, str):
            return list(self._gaps) if state == _AFTER_CUE else []
        return [
            ag.Completion(
                _marked(made.category, state.gap_count, way.result),
                Linked(made.rule, way) if way.parts or way.antecedents else made.rule,
                self._weights.of(made) if self._weights else made.weight,
                made.operation,
                level=made.level,
            )
            for made in self.source.comp(state.state)
            for way in self._ways(state, made.category)
        ]

    def _ways(self, state: _Reading, category: Hashable) -> list[Linking]:
        key = state.parts, self._kinds.get(category), self.max_gaps - state.gap_count
        if key not in self._linkings:
            self._linkings[key] = list(linkings(*key))
        return self._linkings[key]

    # The ways back.

    @override
    def source_category(self, category: Hashable) -> Hashable:
        return plain(category)

    @override
    def source_completion(self, completion: ag.Completion) -> ag.Completion:
        return views.unwrapped(completion)

    @override
    def restore(self, derivation: ag.Derivation) -> ag.Derivation:
        """The source's derivation, in which each gap is filled."""
        return views.resolved(self.source, derivation)

    # Capabilities that differ from the source's.

    @override
    def replacements(self) -> dict[str, Callable[..., Any] | None]:
        return super().replacements() | {
            "terminals": self._terminals,
            "next_symbols": self._next_symbols,
            "is_start_category": self._is_closed_start,
            "word_class": self._word_class,
            "tokenise": self._tokenise,
            "parameter": self._parameter_unless_gap,
            "written_rules": None,  # the marked rules are too many to write
            "rule_arrays": None,
        }

    def _tokenise(self, text: str) -> list[Hashable]:
        """The source's tokeniser never sees a cue, which it might drop as punctuation."""
        words: list[Hashable] = []
        for is_cue, run in groupby(text.split(), lambda word: word == self.cue):
            texts = list(run)
            words += texts if is_cue else self.ask_source("tokenise", " ".join(texts))
        return words

    def why_refused(self, words: Sequence[Hashable]) -> str | None:
        if (cues := words.count(self.cue)) > self.max_gaps:
            return (
                f"the sentence has {cues} gaps, and the limit is {self.max_gaps}; "
                "raise it with with_ellipsis(..., max_gaps=...)"
            )
        reason: str | None = self.ask_source("why_refused", words)
        return reason

    def only_concatenates(self) -> bool:
        if (promise := self.ask_source("only_concatenates")) is not None:
            return bool(promise)
        rules = self.ask_source("written_rules", otherwise=())
        return bool(rules) and all(rule.operation is ag.CONCATENATE for rule in rules)

    def explore_ahead(self) -> bool | None:
        """Never True: few of the ways to place gaps are of use to any one sentence."""
        wish = self.ask_source("explore_ahead")
        return None if wish or wish is None else False

    def symbol_classes(self, symbol: Hashable) -> Iterable[Hashable]:
        return [plain(symbol), *self.ask_source("symbol_classes", plain(symbol), otherwise=())]

    @override
    def dictionary_entry(self, category: Hashable) -> None:
        """None, since a `.dict` file cannot say what a gap is."""

    @override
    def show_category(self, category: Hashable) -> str:
        """`S{2#,-VP,+VP:1}` has two gaps, lacks a VP, and offers a VP that holds that open gap."""
        text = super().show_category(category)
        if isinstance(category, Marked):
            return text + self._show_marks(category.gap_count, [category.open])
        return text

    def show_state(self, state: State) -> str:
        if isinstance(state, str):
            return str(self.cue) if state == _AFTER_CUE else "ε"
        inner = state.state
        if (text := self.ask_source("show_state", inner)) is None:
            text = " ".join(map(self._show_read, inner if type(inner) is tuple else [inner])) or "ε"
        return f"{text} {self._show_marks(state.gap_count, state.parts)}".strip()

    def explain_rejection(
        self, words: Sequence[Hashable], constituents: Sequence[tuple[Hashable, Any]]
    ) -> list[str]:
        starts = set(self.source.startcategories())

        def is_start(category: Hashable) -> bool:
            return bool(
                self.ask_source("is_start_category", category, otherwise=category in starts)
            )

        for category, strings in constituents:
            is_open = isinstance(category, Marked) and category.open.gaps
            if is_open and is_start(plain(category)) and sum(map(tuple, strings), ()) == (*words,):
                return [
                    "the words make a sentence, but a gap has no antecedent: that is a phrase "
                    "of the gap's own category, which does not hold the gap"
                ]
        if self.cue in words:
            return []
        unmarked = [each for each in constituents if not isinstance(each[0], Marked)]
        return list(self.ask_source("explain_rejection", words, unmarked, otherwise=()))

    @override
    def tree_views(self) -> Mapping[str, Callable[[ag.Derivation], ag.Tree]]:
        """The source's own views show the gaps filled."""
        spoken = partial(views.spoken_tree, self.source)
        own = super().tree_views()
        return {**own, "derivation": spoken, "resolved": own.get("resolved", self._resolved_tree)}

    def _resolved_tree(self, derivation: ag.Derivation) -> ag.Tree:
        return self.restore(derivation).tree()

    def _terminals(self) -> Iterable[Hashable]:
        return [*self.source.terminals(), self.cue]

    def _next_symbols(self, state: State) -> Any:
        if isinstance(state, str):
            return [self._cue] * (state == _BEFORE_CUE)
        return self.source.next_symbols(state.state)

    def _is_closed_start(self, category: Hashable) -> Any:
        is_closed = not isinstance(category, Marked) or category.open == CLOSED
        return is_closed and self.source.is_start_category(plain(category))

    def _word_class(self, word: Hashable) -> Any:
        return None if word == self.cue else self.source.word_class(word)

    def _parameter_unless_gap(self, completion: ag.Completion) -> Any:
        is_gap = views.is_gap(completion)
        return None if is_gap else self.source.parameter(views.unwrapped(completion))

    def _rule_parameter(self, completion: ag.Completion) -> training.Parameter | None:
        assert self._weights is not None
        is_gap = views.is_gap(completion)
        return None if is_gap else self._weights.parameter(views.unwrapped(completion))

    def _with_rule_weights(self, weights: Mapping[training.Parameter, float]) -> "WithEllipsis":
        assert self._weights is not None
        fitted = self._weights.with_weights(weights)
        return WithEllipsis(self.source, self._sizes, self.cue, self.max_gaps, fitted)

    def _show_read(self, symbol: Hashable) -> str:
        if isinstance(symbol, ag.Terminal):
            return repr(symbol.word)
        try:
            return self.show_category(symbol)
        except ag.PluginError:  # a state need not be made of categories
            return repr(symbol)

    def _show_marks(self, gap_count: int, parts: Iterable[Open]) -> str:
        marks = [f"{gap_count}{self.cue}"] * bool(gap_count)
        for gaps, antecedents in parts:
            marks += [f"-{self.show_category(self.categories[kind])}" for kind in gaps]
            marks += [
                f"+{self.show_category(self.categories[kind])}"
                + "".join(f":{n + 1}" for n in holds)
                for kind, holds in antecedents
            ]
        return "{" + ",".join(marks) + "}" if marks else ""

    def __repr__(self) -> str:
        names = ", ".join(map(self.show_category, self.categories))
        return f"<{self.source!r} with ellipsis of {names}>"


def _marked(category: Hashable, gap_count: int, still_open: Open) -> Hashable:
    return (
        Marked(category, gap_count, still_open) if gap_count or still_open != CLOSED else category
    )


def _cue_first(size: int) -> ag.Operation:
    """The cue is a gap's first component, and any others are empty."""
    return ag.CONCATENATE if size == 1 else ag.TupleOperation([[(0, 0)], *[[]] * (size - 1)])
