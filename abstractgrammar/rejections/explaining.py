"""Why is a sentence rejected?

Unknown words are always looked for. The rest takes further parses, which are made in full on
request, or else within a budget. The budget counts words, rules and chart items and never
seconds, so that a reason is the same in every run.
"""

from collections.abc import Iterable
from functools import cached_property
from typing import Any, Literal, NamedTuple

from abstractgrammar.errors import Error, LimitError, PluginError
from abstractgrammar.inputs.automaton import Automaton
from abstractgrammar.inputs.unknown_words import read_words
from abstractgrammar.inputs.words import Word
from abstractgrammar.limits import Limits, afford, check_time
from abstractgrammar.parser import Grammar
from abstractgrammar.prefixes.next_words import reach
from abstractgrammar.prepared.grammar import Prepared, prepared
from abstractgrammar.rejections.edits import Repair
from abstractgrammar.rejections.explanation import Explanation
from abstractgrammar.rejections.nearest import one_edit_away
from abstractgrammar.rejections.pieces import constituents_of, largest_pieces, spanning
from abstractgrammar.rejections.words import Vocabulary, unread_words
from abstractgrammar.support.questions import ask_distinct
from abstractgrammar.transform.listing import list_rules

Effort = Literal["words", "quick", "ample", "full"]
Findings = dict[str, Any]


class _Budget(NamedTuple):
    """The most words in the sentence and the grammar, rules (None for any) and chart items."""

    length: int
    vocabulary: int
    rules: int | None
    items: int


# One is spent on each sentence of a corpus, and the other on a few that someone is waiting for.
_BUDGETS: dict[Effort, _Budget] = {
    "quick": _Budget(length=30, vocabulary=500, rules=1_000, items=50_000),
    "ample": _Budget(length=100, vocabulary=100_000, rules=None, items=500_000),
}
_SHORT = 6  # so few words make few pieces, however many rules there are
# A prefix can build every category. Past these, a grammar is taken to have endlessly many.
_MOST_CATEGORIES, _MOST_NESTING = 100_000, 200
_BUDGETED_CATEGORIES = 10_000
_PREFIX_SHARES = 5  # of the limit on items: an item of a prefix takes longer than one of a parse
_READ_COST, _KEPT_COST = 4, 30  # in chart items: one that Python looks at, and one that it keeps

_ON_REQUEST = "looking further takes longer: ask for it with --explain or explain()"
_NO_PREFIXES = "the first word that cannot go on was not looked for"
_TOO_MANY = "the grammar has too many categories, perhaps endlessly many"


def explain(parser: Grammar, sentence: str | Iterable[Word]) -> Explanation:
    """Look for every cause of a sentence's rejection.

    Args:
        parser: A parser, or a grammar.
        sentence: A str, split on white space, or any sequence of words.
    """
    grammar = prepared(parser)
    if grammar.parse(words := grammar.words(sentence)):
        return Explanation(words=words, accepted=True)
    return grammar.kept(_Explainer, "full").explain(words)


def explain_rejected(
    parser: Grammar, words: tuple[Word, ...], effort: Effort, *, suggest: bool = True
) -> Explanation:
    """`explain`, for words that are known to be rejected, and with as much effort as is asked."""
    return prepared(parser).kept(_Explainer, effort).explain(words, suggest=suggest)


class _Explainer:
    """Keeps what explaining has learnt of a grammar."""

    def __init__(self, grammar: Prepared, effort: Effort) -> None:
        self._offered = grammar.capabilities
        self._effort, self._budget = effort, _BUDGETS.get(effort)
        if self._budget:
            # Always the same engine, since engines count their items differently.
            limits = grammar.limits.at_most(chart_items=self._budget.items)
            grammar = Prepared(grammar.grammar, "auto", limits)
        self._grammar, known = grammar, self._offered.known_words()
        self._vocabulary = None if known is None else Vocabulary(known)

    def explain(self, words: tuple[Word, ...], *, suggest: bool = True) -> Explanation:
        read = read_words(self._offered, words)
        unknown = self._vocabulary.unknown(read) if self._vocabulary else ()
        findings: Findings = {"unknown": unknown, "starts": self._starts}
        if unknown and self._vocabulary:
            findings["spaced"] = self._vocabulary.spaced(words)
        if unknown and self._effort != "full":
            return Explanation(words=words, **findings)
        if self._effort == "words" or not self._is_affordable(words):
            return Explanation(words=words, omitted=(_ON_REQUEST,), **findings)
        omitted: dict[str, None] = {}
        for search in [self._pieces] if unknown else [self._pieces, self._order]:
            try:
                found = search(words)
            except LimitError as error:
                check_time()
                found = self._given_up(error)
            if isinstance(found, str):
                omitted[found] = None
            else:
                findings |= found
        if suggest:
            findings["nearest"] = self._nearest(words)
        if unknown:
            findings.pop("remarks", None)  # with a word missing, they would mislead
        return Explanation(words=words, omitted=tuple(omitted), **findings)

    @cached_property
    def _starts(self) -> tuple[str, ...]:
        starts = ask_distinct(self._grammar.grammar, "startcategories")
        names = dict.fromkeys(sorted(map(self._offered.show, starts)))
        # Colons mark a category as lexical, which makes no other start to a reader.
        return tuple(name for name in names if name[:2] != "::" or name[2:] not in names)

    def _given_up(self, error: LimitError) -> str:
        if self._budget:
            return _ON_REQUEST
        if "chart_items" in str(error):  # the error may be of a share of the limit
            error = self._grammar.limits.exceeded("chart_items", "chart items, or their cost")
        return f"the search was given up: {error}"

    def _is_affordable(self, words: tuple[Word, ...]) -> bool:
        if self._budget is None:
            return True
        if len(words) > self._budget.length:
            return False
        if self._vocabulary is None:
            return True  # its size cannot be known, so only the chart's is bounded
        is_small = len(self._vocabulary.words) <= self._budget.vocabulary
        return is_small and (len(words) <= _SHORT or self._has_few_rules)

    def _pieces(self, words: tuple[Word, ...]) -> Findings:
        chart = self._grammar.chart(Automaton.sentence(words), prune=False, afresh=True)
        needs_all = self._vocabulary is None or bool(self._offered.explain_rejection)
        if self._budget is None:
            items = len(chart) * (_KEPT_COST if needs_all else _READ_COST)
            afford(self._grammar.limits, items, "the largest pieces")
        built = constituents_of(chart, self._offered, only_largest=not needs_all)
        findings: Findings = {
            "pieces": largest_pieces(built),
            "spanning": spanning(built, len(words)),
        }
        if self._vocabulary is None:
            categories = dict.fromkeys(each.category for each in built)
            findings["unread"] = unread_words(self._grammar, words, categories)
        if self._offered.explain_rejection:
            phrases = list(dict.fromkeys((each.category, each.strings(words)) for each in built))
            remarks = self._offered.explain_rejection(words, phrases)
            findings["remarks"] = tuple(map(str, remarks))
        return findings

    def _nearest(self, words: tuple[Word, ...]) -> Repair | None:
        """A sentence that is one edit away, if finding it is cheap."""
        if self._vocabulary is None:
            return None
        try:
            return one_edit_away(self._for_repairs, words)
        except PluginError:
            raise
        except Error:
            check_time()
            return None

    @cached_property
    def _for_repairs(self) -> Prepared:
        bounds = {"categories": _BUDGETED_CATEGORIES, "chart_items": _BUDGETS["ample"].items}
        limits = self._grammar.limits.at_most(nesting=_MOST_NESTING, **bounds)
        return Prepared(self._grammar.grammar, "auto", limits)

    def _order(self, words: tuple[Word, ...]) -> Findings | str:
        """Where the sentence goes wrong, or why that is not looked for."""
        if self._vocabulary is None and not self._offered.terminals:
            name = type(self._grammar.grammar).__name__
            return f"{_NO_PREFIXES}: add the method terminals() to {name}"
        if self._vocabulary is None or self._offered.endless("a prefix"):
            return f"{_NO_PREFIXES}: the grammar has endlessly many categories"
        if not self._has_few_rules:
            return _ON_REQUEST
        if obstacle := self._obstacle_to_prefixes:
            return obstacle
        position, expected, could_end = reach(self._for_prefixes, words)
        expected.sort(key=str)
        return {"stuck_at": position, "expected": tuple(expected), "could_end": could_end}

    @cached_property
    def _has_few_rules(self) -> bool:
        if self._budget is None or (most := self._budget.rules) is None:
            return True
        try:
            listing = list_rules(self._grammar.grammar, trim=False, limits=Limits(categories=most))
        except PluginError:
            raise
        except Error:
            check_time()
            return False
        return len(listing.rules) <= most

    @cached_property
    def _obstacle_to_prefixes(self) -> str:
        try:
            reach(self._for_prefixes, ())
        except PluginError:
            raise
        except LimitError as error:
            check_time()
            if self._budget or "chart_items" in str(error):
                return self._given_up(error)
            return f"{_NO_PREFIXES}: {_TOO_MANY}"
        except Error as error:
            return f"{_NO_PREFIXES}: {error}"
        return ""

    @cached_property
    def _for_prefixes(self) -> Prepared:
        most = _BUDGETED_CATEGORIES if self._budget else _MOST_CATEGORIES
        limits = self._grammar.limits.at_most(categories=most, nesting=_MOST_NESTING)
        if self._budget is None:
            limits = limits.at_most(chart_items=max(1, limits.chart_items // _PREFIX_SHARES))
        return Prepared(self._grammar.grammar, self._grammar.engine, limits)
