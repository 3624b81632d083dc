"""Any finite grammar as a list of rules: `tran` and `comp`, closed over the vocabulary."""

from collections import defaultdict
from collections.abc import Iterator

import attrs

from abstractgrammar.algebra.tuples import CONCATENATE
from abstractgrammar.capabilities import Capabilities
from abstractgrammar.engine.disjoint import table_within
from abstractgrammar.engine.tables import Tables
from abstractgrammar.engine.tabling import QUICK
from abstractgrammar.errors import GrammarError
from abstractgrammar.forest.transformed import Added, TransformedGrammar
from abstractgrammar.limits import DEFAULT_LIMITS, Limits, check_time
from abstractgrammar.parser import Grammar
from abstractgrammar.prepared import Prepared, prepared
from abstractgrammar.protocol import Symbol
from abstractgrammar.questions import ask_distinct
from abstractgrammar.rules import Rule
from abstractgrammar.semirings.components import components, is_cyclic
from abstractgrammar.transform.operations import has_own_algebra
from abstractgrammar.transform.trimming import trimmed

# A state with more paths to it than this becomes a category, as one in a loop must.
_MOST_PATHS = 10_000
_RUN = "<children-"


class Listing(TransformedGrammar):
    """The rules of the grammar `source`, with the same derivations and weights.

    A rule's `label` is the `Completion` that it comes from. Where the automaton loops, so that
    a rule has any number of children, categories for runs of children are added, whose rules
    have no label.
    """


def list_rules(grammar: Grammar, *, trim: bool = True, limits: Limits = DEFAULT_LIMITS) -> Listing:
    """List a grammar's rules. With `trim`, only those that are part of some sentence."""
    return listing_of(prepared(grammar, limits=limits), trim=trim)


def listing_of(grammar: Prepared, *, trim: bool = True) -> Listing:
    """`list_rules`. A grammar is listed only once."""
    return grammar.kept(_whole_listing, bool(trim))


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
    return listing_of(grammar), True


def list_tables(tables: Tables, *, trim: bool = True) -> Listing:
    """The rules in some tables."""
    return _listing(list(_rules_of(tables)), tables.grammar, trim)


def _is_quick(grammar: Prepared) -> bool:
    if grammar.capabilities.written_rules:
        return True
    return not grammar.capabilities.endless("") and bool(grammar.tabling.whole_within(QUICK))


def _whole_listing(grammar: Prepared, trim: bool) -> Listing:
    if written := grammar.capabilities.written_rules:
        rules = [attrs.evolve(rule, label=rule.completion()) for rule in written()]
        return _listing(rules, grammar.grammar, trim)
    return list_tables(grammar.tabling.whole("listing the rules").tables, trim=trim)


def _listing(rules: list[Rule], source: object, trim: bool) -> Listing:
    starts = ask_distinct(source, "startcategories")
    if (offered := Capabilities(source)).is_start_category:
        built = dict.fromkeys(r.category for r in rules if r.label is not None)
        starts = list(dict.fromkeys([*starts, *filter(offered.fits_start, built)]))
    if trim:
        rules, starts = trimmed(rules, starts)
    return Listing(rules, starts, source)


def _children(state: int) -> Added:
    """The category of any run of children that leads to a state."""
    return Added(f"{_RUN}{state}>")


def is_run(category: Symbol) -> bool:
    """Whether a listing added this category for a run of children."""
    return type(category) is Added and category.name.startswith(_RUN)


def _rules_of(tables: Tables) -> Iterator[Rule]:
    arrivals: defaultdict[int, list[tuple[Symbol, tuple[int]]]] = defaultdict(list)
    for source, symbol, target in tables.transitions:
        arrivals[target].append((tables.symbols[symbol], (source,)))
    paths: dict[int, list[tuple[Symbol, ...]]] = {n: [()] for n in range(tables.start_count)}
    folded: dict[int, list[tuple[Symbol, ...]]] = {}

    def extended(state: int) -> list[tuple[Symbol, ...]]:
        return [(*path, symbol) for symbol, (before,) in arrivals[state] for path in paths[before]]

    ends = [state for state, _, _ in tables.completions]
    for component in components(ends, arrivals.__getitem__, paths):
        check_time()
        if is_cyclic(component):
            paths.update({state: [(_children(state),)] for state in component})
            folded.update({state: extended(state) for state in component})
            continue
        (state,) = component
        paths[state] = extended(state)
        if len(paths[state]) > max(_MOST_PATHS, 10 * len(arrivals[state])):
            folded[state], paths[state] = paths[state], [(_children(state),)]
    runs = set(map(_children, folded))
    for state, _, made in tables.completions:
        for path in paths[state]:
            if made.operation is not CONCATENATE and path and path[0] in runs:
                raise GrammarError(
                    f"cannot list {made!r}: it ends too many different runs of children, "
                    "which only CONCATENATE can do"
                )
            yield Rule(
                made.category, path, made.weight, made.operation, label=made, level=made.level
            )
    for state, ways in folded.items():
        yield from (Rule(_children(state), run) for run in ways)
