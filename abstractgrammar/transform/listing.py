"""Turns any finite grammar into a list of rules, by tabling it over its whole vocabulary.

A feature that only needs short sentences can use `listing_within`, which lists just the rules for
those. That also works for many grammars that have infinitely many rules.
"""

from typing import NamedTuple

from abstractgrammar.derived.rule_lists import Listing
from abstractgrammar.engine.closure import Closure
from abstractgrammar.engine.disjoint import table_within
from abstractgrammar.engine.planning import Planner
from abstractgrammar.engine.tables import Tables
from abstractgrammar.engine.tabling import QUICK
from abstractgrammar.engine.trial_runs import warn_of_unsearched_erasure
from abstractgrammar.limits import DEFAULT_LIMITS, Limits
from abstractgrammar.parser import Grammar
from abstractgrammar.prepared.grammar import Prepared, prepared
from abstractgrammar.prepared.listing import list_tables
from abstractgrammar.transform.operations import has_own_algebra

_LEAST_DEPTH = 16  # rules of up to this many children are explored, whatever the length


def list_rules(grammar: Grammar, *, trim: bool = True, limits: Limits = DEFAULT_LIMITS) -> Listing:
    """List a grammar's rules. With `trim`, only those that are part of some sentence."""
    return prepared(grammar, limits=limits).full_listing(trim=trim)


def is_quickly_listed(grammar: Prepared, length: int = 0) -> bool:
    """Whether a full listing is cheap enough to use, even if only this length is needed."""
    return bool(grammar.capabilities.written_rules) or _trial_for(grammar, length).is_whole


def listing_within(grammar: Prepared, length: int) -> tuple[Listing, bool]:
    """Useful rules for all sentences of up to `length` words, and whether they are all rules."""
    if not is_quickly_listed(grammar, length) and not _erases(grammar, length):
        with grammar.tabling.locked():
            words = grammar.capabilities.vocabulary("listing the rules")
            tables = Tables(grammar.capabilities, grammar.limits)
            is_whole = table_within(tables, words, length)
        listing = list_tables(tables)
        # With erasing or another algebra, a short sentence may have a derivation with many leaves.
        if not any(map(has_own_algebra, listing.rules)) and not listing.may_erase():
            return listing, is_whole
    return grammar.listing(), True


class _Trial(NamedTuple):
    """The result of a bounded attempt to table the whole grammar."""

    is_whole: bool
    is_too_deep: bool = False  # states or categories grew far beyond what the length needs
    erases: bool = False


def _trial_for(grammar: Prepared, length: int) -> _Trial:
    # The depth is rounded up to a power of two, so that a few cached results serve all lengths.
    return grammar.kept(_run_trial, 1 << max(_LEAST_DEPTH - 1, 2 * length).bit_length())


def _run_trial(grammar: Prepared, depth: int) -> _Trial:
    capabilities = grammar.capabilities
    if capabilities.endless("") or not capabilities.terminals:
        return _Trial(is_whole=False)
    if capabilities.ahead:
        return _Trial(is_whole=bool(grammar.tabling.whole_within(QUICK)))
    with grammar.tabling.locked():
        tables = Tables(capabilities, grammar.limits)

        def is_too_deep() -> bool:
            return tables.depths[-1:] > [depth] or tables.generation > 2 * depth

        closure = Closure(tables)
        if closure.close(capabilities.terminals(), lambda: tables.effort > QUICK or is_too_deep()):
            return _Trial(is_whole=True)
        if not is_too_deep():
            return _Trial(is_whole=False)
        (planner := Planner(tables)).update()
        return _Trial(is_whole=False, is_too_deep=True, erases=planner.erases)


def _erases(grammar: Prepared, length: int) -> bool:
    """Whether some rule erases. The search for one goes no deeper than the length calls for."""
    capabilities, trial = grammar.capabilities, _trial_for(grammar, length)
    if capabilities.concatenates or capabilities.may_erase or not trial.is_too_deep:
        return grammar.tabling.erases
    if not trial.erases:
        warn_of_unsearched_erasure(grammar.grammar)
    return trial.erases
