"""Any finite grammar as a list of rules: `tran` and `comp`, closed over the vocabulary."""

from abstractgrammar.derived.rule_lists import Listing
from abstractgrammar.engine.disjoint import table_within
from abstractgrammar.engine.tables import Tables
from abstractgrammar.engine.tabling import QUICK
from abstractgrammar.limits import DEFAULT_LIMITS, Limits
from abstractgrammar.parser import Grammar
from abstractgrammar.prepared.grammar import Prepared, prepared
from abstractgrammar.prepared.listing import list_tables
from abstractgrammar.transform.operations import has_own_algebra


def list_rules(grammar: Grammar, *, trim: bool = True, limits: Limits = DEFAULT_LIMITS) -> Listing:
    """List a grammar's rules. With `trim`, only those that are part of some sentence."""
    return prepared(grammar, limits=limits).full_listing(trim=trim)


def is_quickly_listed(grammar: Prepared) -> bool:
    """Whether listing is so quick that a feature may as well, though it could do with a part."""
    return grammar.kept(_is_quick)


def listing_within(grammar: Prepared, length: int) -> tuple[Listing, bool]:
    """Useful rules that derive all sentences of up to `length` words; and whether that is all."""
    if not is_quickly_listed(grammar) and not grammar.tabling.erases:
        with grammar.tabling.locked():
            words = grammar.capabilities.vocabulary("listing the rules")
            tables = Tables(grammar.capabilities, grammar.limits)
            is_whole = table_within(tables, words, length)
        listing = list_tables(tables)
        # Otherwise a sentence may be shorter than its derivation has leaves.
        if not any(map(has_own_algebra, listing.rules)) and not listing.may_erase():
            return listing, is_whole
    return grammar.listing(), True


def _is_quick(grammar: Prepared) -> bool:
    if grammar.capabilities.written_rules:
        return True
    return not grammar.capabilities.endless("") and bool(grammar.tabling.whole_within(QUICK))
