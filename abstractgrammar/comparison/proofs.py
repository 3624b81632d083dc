"""Arguments that settle whether languages are equal at every length. None rests on chance."""

from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

from abstractgrammar.comparison.languages import LanguageSearch
from abstractgrammar.comparison.regular import regular_form, shortest_difference
from abstractgrammar.comparison.same_rules import match_rules
from abstractgrammar.errors import GrammarError, LimitError
from abstractgrammar.generation.covering import LONGEST
from abstractgrammar.generation.enumeration import Sentence
from abstractgrammar.limits import Limits, check_time
from abstractgrammar.protocol import Terminal
from abstractgrammar.rules import RuleGrammar
from abstractgrammar.transform.normal_form import chomsky_normal_form
from abstractgrammar.transform.operations import surface_order
from abstractgrammar.transform.sentences import is_recursive

FINITE = "the languages are finite, and have the same sentences"
_REGULAR = "the grammars are regular by their form, and their automata accept the same sentences"
_SAME = "the grammars have the same rules after "
_MOST_WORK = 1_000_000  # in chart items, for one argument
_MOST_TO_NORMALISE = 2_000  # rules; a normal form may have the square of that


class Decision(NamedTuple):
    """Either a proof, or a shortest sentence that separates the grammars."""

    proof: str | None = None
    counterexample: Sentence | None = None
    keeps_counts: bool = False  # the proof also shows that all counts are equal


def decide(grammars: Sequence[RuleGrammar], limits: Limits) -> Decision | None:
    """Try each argument on whole, trimmed listings of the tuple algebra."""
    limits = limits.at_most(chart_items=_MOST_WORK)
    decisions = []
    for other in grammars[1:]:
        if (decision := _decide_pair([grammars[0], other], limits)) is None:
            return None
        decisions.append(decision)
    if separating := [each.counterexample for each in decisions if each.counterexample is not None]:
        return Decision(counterexample=min(separating, key=len))
    proof = "; ".join(dict.fromkeys(each.proof or "" for each in decisions))
    return Decision(proof, keeps_counts=all(each.keeps_counts for each in decisions))


def _decide_pair(pair: Sequence[RuleGrammar], limits: Limits) -> Decision | None:
    for argument in (_by_rules, _by_automata, _by_listing, _by_normal_forms):
        with suppress(LimitError):
            if decision := argument(pair, limits):
                return decision
        check_time()
    return None


def _by_rules(pair: Sequence[RuleGrammar], _: Limits) -> Decision | None:
    if match := match_rules(*pair):
        steps = "trimming, renaming and inlining" if match.is_inlined else "trimming and renaming"
        return Decision(_SAME + steps, keeps_counts=match.keeps_counts)
    return None


def _by_automata(pair: Sequence[RuleGrammar], limits: Limits) -> Decision | None:
    forms = [form for form in map(regular_form, pair) if form is not None]
    if len(forms) < len(pair):
        return None
    if (words := shortest_difference(pair, forms, limits)) is not None:
        return Decision(counterexample=words)
    return Decision(_REGULAR if any(map(is_recursive, pair)) else FINITE)


def _by_listing(pair: Sequence[RuleGrammar], limits: Limits) -> Decision | None:
    if any(map(is_recursive, pair)):
        return None
    search = LanguageSearch(pair, ["first", "second"], 0, limits)
    progress = search.compare_sentences(LONGEST)
    for words, _ in search.shortlists["acceptance"].best():
        return Decision(counterexample=words)
    return Decision(FINITE) if progress.is_exhaustive else None


def _by_normal_forms(pair: Sequence[RuleGrammar], limits: Limits) -> Decision | None:
    """Covers a grammar against its own normal form, so one of the two must have that form."""
    if (
        not all(map(is_context_free, pair))
        or not any(map(_is_normal, pair))
        or any(len(each.rules) > _MOST_TO_NORMALISE and not _is_normal(each) for each in pair)
    ):
        return None
    with suppress(GrammarError):  # weights that a normal form cannot hold
        first, second = (
            g if _is_normal(g) else chomsky_normal_form(g, limits=limits) for g in pair
        )
        if match_rules(first, second):
            return Decision(_SAME + "conversion to Chomsky normal form")
    return None


def is_context_free(grammar: RuleGrammar) -> bool:
    """Whether every rule makes one string, with each child in it once."""
    return all(surface_order(r.operation, len(r.children)) is not None for r in grammar.rules)


def _is_normal(grammar: RuleGrammar) -> bool:
    """Whether each rule has one word or two categories, or is at the very top."""
    used = {child for rule in grammar.rules for child in rule.children}
    return all(
        [isinstance(child, Terminal) for child in rule.children] in ([True], [False, False])
        or (rule.category not in used and len(rule.children) < 2)
        for rule in grammar.rules
    )
