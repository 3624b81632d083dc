"""Any finite grammar as a list of rules: `tran` and `comp`, closed over the vocabulary."""

import warnings
from typing import NamedTuple

from abstractgrammar.derived.rule_lists import Listing
from abstractgrammar.engine.closure import Closure
from abstractgrammar.engine.disjoint import table_within
from abstractgrammar.engine.planning import Planner
from abstractgrammar.engine.tables import Tables
from abstractgrammar.engine.tabling import QUICK
from abstractgrammar.errors import GrammarWarning
from abstractgrammar.limits import DEFAULT_LIMITS, Limits
from abstractgrammar.parser import Grammar
from abstractgrammar.prepared.grammar import Prepared, prepared
from abstractgrammar.prepared.listing import list_tables
from abstractgrammar.transform.operations import has_own_algebra

_LEAST_DEPTH = 16  # children of one rule, to which a grammar is explored whatever the length


def list_rules(grammar: Grammar, *, trim: bool = True, limits: Limits = DEFAULT_LIMITS) -> Listing:
    """List a grammar's rules. With `trim`, only those that are part of some sentence."""
    return prepared(grammar, limits=limits).full_listing(trim=trim)


def is_quickly_listed(grammar: Prepared, length: int = 0) -> bool:
    """Whether listing is so quick that a feature may as well, though it needs only this length."""
    return bool(grammar.capabilities.written_rules) or _look_ahead(grammar, length).is_whole


def listing_within(grammar: Prepared, length: int) -> tuple[Listing, bool]:
    """Useful rules that derive all sentences of up to `length` words; and whether that is all."""
    if not is_quickly_listed(grammar, length) and not _erases(grammar, length):
        with grammar.tabling.locked():
            words = grammar.capabilities.vocabulary("listing the rules")
            tables = Tables(grammar.capabilities, grammar.limits)
            is_whole = table_within(tables, words, length)
        listing = list_tables(tables)
        # Otherwise a sentence may be shorter than its derivation has leaves.
        if not any(map(has_own_algebra, listing.rules)) and not listing.may_erase():
            return listing, is_whole
    return grammar.listing(), True


class _Outlook(NamedTuple):
    """What a short look at the whole grammar shows."""

    is_whole: bool
    is_too_deep: bool = False  # states or categories grew far beyond what the length needs
    erases: bool = False


def _look_ahead(grammar: Prepared, length: int) -> _Outlook:
    # A power of two, so that few looks serve all lengths.
    return grammar.kept(_outlook, 1 << max(_LEAST_DEPTH - 1, 2 * length).bit_length())


def _outlook(grammar: Prepared, depth: int) -> _Outlook:
    offered = grammar.capabilities
    if offered.endless("") or not offered.terminals:
        return _Outlook(is_whole=False)
    if offered.ahead:
        return _Outlook(is_whole=bool(grammar.tabling.whole_within(QUICK)))
    with grammar.tabling.locked():
        tables = Tables(offered, grammar.limits)

        def is_too_deep() -> bool:
            return tables.depths[-1:] > [depth] or tables.generation > 2 * depth

        closure = Closure(tables)
        if closure.close(offered.terminals(), lambda: tables.effort > QUICK or is_too_deep()):
            return _Outlook(is_whole=True)
        if not is_too_deep():
            return _Outlook(is_whole=False)
        (planner := Planner(tables)).update()
        return _Outlook(is_whole=False, is_too_deep=True, erases=planner.erases)


def _erases(grammar: Prepared, length: int) -> bool:
    """Whether some rule erases. The search for one goes no deeper than the length calls for."""
    offered, outlook = grammar.capabilities, _look_ahead(grammar, length)
    if offered.concatenates or offered.may_erase or not outlook.is_too_deep:
        return grammar.tabling.erases
    if not outlook.erases:
        warnings.warn(
            f"{type(grammar.grammar).__name__} is too large to search for rules that erase, "
            "so it is taken to have none; to say whether it has, add the method may_erase() or "
            "only_concatenates()",
            GrammarWarning,
            stacklevel=2,
        )
    return outlook.erases
