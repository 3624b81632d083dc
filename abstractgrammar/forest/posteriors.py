"""Inside and outside weights of constituents, and how probable each is.

Inside times outside, over the total, is how often a constituent is expected to occur. That is
its probability only if it cannot occur twice. One on a cycle can, inside itself, so its count is
divided by the number of occurrences that each outermost one brings with it.
"""

import math
from collections import defaultdict
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any

from abstractgrammar.engine.chart import ROOT, Chart, Node, Way
from abstractgrammar.engine.program import Kind, Program
from abstractgrammar.forest.expectations import log_total
from abstractgrammar.forest.sampling import probability
from abstractgrammar.ordering import stable_text
from abstractgrammar.semirings.builtin import LOG_INSIDE
from abstractgrammar.semirings.components import components, is_cyclic
from abstractgrammar.table import Table

COLUMNS = ("category", "ranges", "posterior", "expected_count", "log_inside", "log_outside")


def posteriors(chart: Chart) -> Table:
    """See `Forest.posteriors`."""
    if not chart.ways(ROOT):
        return Table(COLUMNS)
    total, program, arcs = log_total(chart), chart.program, chart.automaton.arcs
    loop_of = _component_numbers((arc.source, arc.target) for arc in arcs)
    rows: dict[Node, dict[str, Any]] = {}
    labels: dict[Node, int] = {}
    for node, inside, outside in chart.flow().nodes():
        label, ranges = chart.item(node)
        if program.kinds[label] == Kind.CATEGORY:
            count = math.exp(LOG_INSIDE.times(inside, outside) - total)
            has_place = any(span and loop_of[span[0]] != loop_of[span[1]] for span in ranges)
            posterior = count if has_place else None
            values = (program.meanings[label], ranges, posterior, count, inside, outside)
            rows[node], labels[node] = dict(zip(COLUMNS, values, strict=True)), label

    looping = [arc.word for arc in arcs if loop_of[arc.source] == loop_of[arc.target]]
    placed = {node: labels[node] for node, row in rows.items() if row["posterior"]}
    repeats = _repeats(chart, placed, looping)
    for node in placed:
        rows[node]["posterior"] = min(1.0, rows[node]["posterior"] / repeats.get(node, 1.0))

    names = {label: stable_text(program.meanings[label]) for label in set(labels.values())}

    def place(node: Node) -> tuple[list[tuple[int, int]], str]:
        return [span or (-1, -1) for span in rows[node]["ranges"]], names[labels[node]]

    return Table(COLUMNS, [rows[node] for node in sorted(rows, key=place)])


def _component_numbers(arcs: Iterable[tuple[int, int]]) -> dict[int, int]:
    """The strongly connected component of each vertex of a graph."""
    leaving: defaultdict[int, list[tuple[tuple[int]]]] = defaultdict(list)
    for source, target in arcs:
        leaving[source].append(((target,),))
    found = components(list(leaving), leaving.__getitem__)
    return {vertex: number for number, component in enumerate(found) for vertex in component}


def _repeats(
    chart: Chart, placed: Mapping[Node, int], looping: Iterable[Hashable]
) -> dict[Node, float]:
    """For each of these nodes that lies on a cycle, how often it occurs in its own subtree."""
    moves = _moves_on_cycles(chart.program, looping)
    edges = {chart.program.move(number).result for number in moves}
    categories = {category for _, edge, category in chart.program.finishes() if edge in edges}

    def circling(node: Node) -> list[Way]:
        ways = [way for way in chart.ways(node) if way[0] in moves]
        return [way for way in ways if probability(chart, node, way)]

    repeats: dict[Node, float] = {}
    for component in components([n for n in placed if placed[n] in categories], circling):
        if is_cyclic(component) and any(node in placed for node in component):
            repeats.update(zip(component, _returns(chart, component), strict=True))
    return repeats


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


def _moves_on_cycles(program: Program, looping: Iterable[Hashable]) -> set[int]:
    """The moves that can help to rebuild an item from itself. Few can, which spares the rest."""
    premises = {number: (move.result, move.premises) for number, move in program.moves()}
    finishes = [(category, edge) for _, edge, category in program.finishes()]
    steps = [*premises.values(), *((category, (edge,)) for category, edge in finishes)]
    words = [program.word_labels[word] for word in looping if word in program.word_labels]
    placeless = _derivable(steps, words)
    passing = [
        (number, result, below[place])
        for number, (result, below) in premises.items()
        for place in range(len(below))
        if placeless.issuperset(below[:place] + below[place + 1 :])
    ]
    cycle_of = _component_numbers([*finishes, *(step[1:] for step in passing)])
    return {number for number, result, label in passing if cycle_of[result] == cycle_of[label]}


def _derivable(steps: Sequence[tuple[int, tuple[int, ...]]], given: Iterable[int]) -> set[int]:
    """The labels that these steps can build from the `given` ones, or from nothing."""
    users = defaultdict(list)
    for result, below in steps:
        for label in below:
            users[label].append((result, below))
    found: set[int] = set()
    pending = [*given, *(result for result, below in steps if not below)]
    while pending:
        found.add(label := pending.pop())
        pending += [result for result, below in users.pop(label, ()) if found.issuperset(below)]
    return found
