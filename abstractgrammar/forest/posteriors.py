"""Inside and outside weights of constituents, and how probable each is.

Inside times outside, over the total, is how often a constituent is expected to occur. That is
its probability only if it cannot occur twice. One on a cycle can, inside itself, so its count is
divided by the number of occurrences that each outermost one brings with it.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Container, Hashable, Iterable, Mapping, Sequence
from functools import cache
from typing import Any

from abstractgrammar.engine.chart import Chart, Item, Node, Way
from abstractgrammar.engine.program import Program
from abstractgrammar.engine.running import has_compiled_engine
from abstractgrammar.forest.expectations import is_rejected
from abstractgrammar.forest.sampling import probability
from abstractgrammar.semirings.builtin import LOG_INSIDE
from abstractgrammar.semirings.components import components, is_cyclic
from abstractgrammar.semirings.equations import Term
from abstractgrammar.semirings.log_cycles import best_values, log_sum
from abstractgrammar.support.memos import collector_paused
from abstractgrammar.support.ordering import stable_text
from abstractgrammar.support.table import Table

COLUMNS = ("category", "ranges", "posterior", "expected_count", "log_inside", "log_outside")


@collector_paused()
def posteriors(chart: Chart) -> Table:
    """See `Forest.posteriors`."""
    import numpy as np

    if is_rejected(chart):
        return Table(COLUMNS)
    found, program, arcs = chart.flow().constituents(), chart.program, chart.automaton.arcs
    labels, places = np.asarray(found.labels), np.asarray(found.places)
    is_used = np.bincount(labels) > 0
    used, label_of = np.flatnonzero(is_used), (np.cumsum(is_used) - 1)[labels]
    names = list(map(program.kept(_label_texts), used.tolist()))
    positions = [[span or (-1, -1) for span in ranges] for ranges in found.ranges]
    order = np.argsort(_ranks(positions)[places] * len(used) + _ranks(names)[label_of])
    labels, label_of, places = labels[order], label_of[order], places[order]
    insides, outsides = np.asarray(found.log_insides)[order], np.asarray(found.log_outsides)[order]
    with np.errstate(all="ignore"):
        counts = np.exp(insides + outsides - chart.value(LOG_INSIDE))
    counts[np.isnan(counts)] = 0.0  # zero times infinity

    loop_of = _component_numbers((arc.source, arc.target) for arc in arcs)
    has_place = np.array(
        [any(s and loop_of[s[0]] != loop_of[s[1]] for s in ranges) for ranges in found.ranges]
    )[places]
    if found.repeats is not None:
        repeats = np.array([found.repeats.get(label, 1.0) for label in used.tolist()])[label_of]
    else:
        looping = frozenset(a.word for a in arcs if loop_of[a.source] == loop_of[a.target])
        moves, categories = _cycles(program, looping) if looping else program.kept(_cycles)
        rows = np.flatnonzero(has_place & (counts > 0) & np.isin(labels, categories))
        nodes = [chart.find(Item(int(labels[row]), found.ranges[places[row]])) for row in rows]
        repeats = np.ones(len(labels))
        repeats[rows] = _repeats(chart, nodes, moves)
    with np.errstate(all="ignore"):
        shares = np.fmin(1.0, counts / repeats).tolist()
    for row in np.flatnonzero(~has_place):
        shares[row] = None

    meanings = [program.meanings[label] for label in used.tolist()]
    shared = _picked(meanings, label_of), _picked(found.ranges, places)
    table = _table([*shared, shares, counts.tolist(), insides.tolist(), outsides.tolist()])
    users = {category: program.capabilities.user_category(category) for category in meanings}
    if program.capabilities.derived and any(user != own for own, user in users.items()):
        return _in_users_terms(table, users, chart.value(LOG_INSIDE))
    return table


def _in_users_terms(table: Table, users: Mapping[Hashable, Hashable], log_total: float) -> Table:
    """One row for all categories that stand for one of the user's, and none for helpers."""
    groups: defaultdict[tuple[Any, ...], list[dict[str, Any]]] = defaultdict(list)
    for row in table:
        if (category := users[row["category"]]) is not None:
            groups[category, row["ranges"]].append(row)
    merged = Table(COLUMNS)
    for (category, _), rows in groups.items():
        merged.append(row := rows[0] | {"category": category})
        if len(rows) > 1:
            count = row["expected_count"] = math.fsum(each["expected_count"] for each in rows)
            row["log_inside"] = log_sum([each["log_inside"] for each in rows])
            if count:
                row["log_outside"] = math.log(count) + log_total - row["log_inside"]
            # On a cycle, one derivation may hold several of them, so their chances do not add up.
            is_sum = all(_occurs_once(each) for each in rows)
            row["posterior"] = min(count, 1.0) if is_sum else None
    return merged


def _occurs_once(row: dict[str, Any]) -> bool:
    return row["posterior"] is not None and math.isclose(row["posterior"], row["expected_count"])


def _picked(values: Sequence[Any], indices: Any) -> Any:
    import numpy as np

    return np.fromiter(values, dtype=object, count=len(values))[indices].tolist()


def _table(columns: list[list[Any]]) -> Table:
    if has_compiled_engine():
        from abstractgrammar.engine.kernels.native import records

        return Table(COLUMNS, records(COLUMNS, columns))
    rows = zip(*columns, strict=True)
    return Table(COLUMNS, (dict(zip(COLUMNS, row, strict=True)) for row in rows))


def _label_texts(program: Program) -> Callable[[int], str]:
    meanings = program.meanings
    return cache(lambda label: stable_text(meanings[label]))


def _ranks(keys: Sequence[Any]) -> Any:
    """Where each key comes when they are sorted."""
    import numpy as np

    return np.argsort(sorted(range(len(keys)), key=keys.__getitem__))


def _component_numbers(arcs: Iterable[tuple[int, int]]) -> dict[int, int]:
    """The strongly connected component of each vertex of a graph."""
    leaving: defaultdict[int, list[tuple[tuple[int]]]] = defaultdict(list)
    for source, target in arcs:
        leaving[source].append(((target,),))
    found = components(list(leaving), leaving.__getitem__)
    return {vertex: number for number, component in enumerate(found) for vertex in component}


def _repeats(chart: Chart, nodes: Sequence[Node], moves: Container[int]) -> list[float]:
    """How often each node is expected to occur in its own subtree."""

    def circling(node: Node) -> list[Way]:
        ways = [way for way in chart.ways(node) if way[0] in moves]
        return [way for way in ways if probability(chart, node, way)]

    repeats = dict.fromkeys(nodes, 1.0)
    for component in components(nodes, circling):
        if is_cyclic(component) and any(node in repeats for node in component):
            repeats.update(zip(component, _returns(chart, component), strict=True))
    return [repeats[node] for node in nodes]


def _returns(chart: Chart, component: Mapping[Node, Sequence[Way]]) -> list[float]:
    """The expected visits to each node on the way down from itself. That way never forks."""
    import numpy as np

    number = {node: i for i, node in enumerate(component)}
    steps = np.zeros((len(number), len(number)))
    for node, ways in component.items():
        for way in ways:
            for tail in filter(number.__contains__, way[2]):
                steps[number[node], number[tail]] += probability(chart, node, way)
    visits: list[float] = np.linalg.inv(np.eye(len(number)) - steps).diagonal().tolist()
    return visits


def _cycles(program: Program, looping: Iterable[Hashable] = ()) -> tuple[set[int], list[int]]:
    """The few moves that can help to rebuild an item from itself, and the categories they make."""
    premises = {number: (move.result, move.premises) for number, move in program.moves()}
    finishes = [(category, edge) for _, edge, category in program.finishes()]
    words = [(program.word_labels[word], ()) for word in looping if word in program.word_labels]
    equations: list[list[Term]] = [[] for _ in program.meanings]
    for result, below in *premises.values(), *words, *((made, (edge,)) for made, edge in finishes):
        equations[result].append((0.0, below))
    placeless = {label for label, value in enumerate(best_values(equations)) if value == 0}
    passing = [
        (number, result, below[place])
        for number, (result, below) in premises.items()
        for place in range(len(below))
        if placeless.issuperset(below[:place] + below[place + 1 :])
    ]
    cycle_of = _component_numbers([*finishes, *(step[1:] for step in passing)])
    moves = {number for number, result, label in passing if cycle_of[result] == cycle_of[label]}
    edges = {premises[number][0] for number in moves}
    return moves, [category for category, edge in finishes if edge in edges]
