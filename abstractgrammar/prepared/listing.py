"""A grammar's listing, made from its written rules or from its tables."""

from collections import defaultdict
from collections.abc import Iterator

import attrs

from abstractgrammar.algebra.tuples import CONCATENATE
from abstractgrammar.capabilities import Capabilities
from abstractgrammar.derived.rule_lists import RUN, Added, Listing
from abstractgrammar.derived.trimming import trimmed
from abstractgrammar.engine.tables import Tables
from abstractgrammar.errors import GrammarError
from abstractgrammar.limits import check_time
from abstractgrammar.protocol import Symbol
from abstractgrammar.rules import Rule
from abstractgrammar.semirings.components import components, is_cyclic
from abstractgrammar.support.questions import ask_distinct

# A state with more paths to it than this becomes a category, as one in a loop must.
_MOST_PATHS = 10_000


def list_written(offered: Capabilities, *, trim: bool) -> Listing:
    """The rules of a grammar that has `written_rules`."""
    assert offered.written_rules
    rules = [attrs.evolve(rule, label=rule.completion()) for rule in offered.written_rules()]
    return _listing(rules, offered, trim)


def list_tables(tables: Tables, *, trim: bool = True) -> Listing:
    """The rules in some tables."""
    return _listing(list(_rules_of(tables)), tables.capabilities, trim)


def _listing(rules: list[Rule], offered: Capabilities, trim: bool) -> Listing:
    starts = ask_distinct(offered.grammar, "startcategories")
    if offered.is_start_category:
        built = dict.fromkeys(r.category for r in rules if r.label is not None)
        starts = list(dict.fromkeys([*starts, *filter(offered.fits_start, built)]))
    if trim:
        rules, starts = trimmed(rules, starts)
    return Listing(rules, starts, offered.grammar)


def run_category(state: int) -> Added:
    """The category of any run of children that leads to a state."""
    return Added(f"{RUN}{state}>")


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
            paths.update({state: [(run_category(state),)] for state in component})
            folded.update({state: extended(state) for state in component})
            continue
        (state,) = component
        paths[state] = extended(state)
        if len(paths[state]) > max(_MOST_PATHS, 10 * len(arrivals[state])):
            folded[state], paths[state] = paths[state], [(run_category(state),)]
    runs = set(map(run_category, folded))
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
        yield from (Rule(run_category(state), run) for run in ways)
