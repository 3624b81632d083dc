"""Removing an automaton's empty arcs, after Mohri, "Generic ε-removal algorithm for weighted
automata". Each run of empty arcs joins the arc after it, and several runs give parallel arcs.
So every path keeps its weight and counts once.
"""

import math
import warnings
from collections import defaultdict
from collections.abc import Iterable, Mapping
from fractions import Fraction
from functools import reduce
from typing import NamedTuple, cast

from abstractgrammar.errors import Error, GrammarWarning
from abstractgrammar.files.source import Source
from abstractgrammar.inputs.automaton import Arc, Automaton
from abstractgrammar.inputs.scores import log
from abstractgrammar.inputs.words import Word
from abstractgrammar.limits import check_time
from abstractgrammar.semirings.builtin import LOG_INSIDE, LOG_VITERBI
from abstractgrammar.semirings.components import Numbering, components, is_cyclic, reached
from abstractgrammar.semirings.equations import Term

_ARC_COST = 10  # an arc takes about this many times the memory of a chart item
_MOST_RUNS = 128  # of empty arcs between two states, that are kept apart
_NEW_START = -1
_FLOAT_COST = 708  # beyond it, a float loses digits and then vanishes
_LARGEST_COST = 1_000_000


class LogArc(NamedTuple):
    """An arc with a log weight. It is empty if `word` is None."""

    source: int
    word: Word
    target: int
    log_weight: float


class EndlessCycleError(Error):
    """The empty paths to `state` have an infinite sum."""

    def __init__(self, state: int) -> None:
        super().__init__(state)
        self.state = state


def with_words_only(automaton: Automaton) -> Automaton:
    """`without_empty_arcs`, for arcs that were given in Python."""
    arcs = [LogArc(*arc[:3], log(arc.weight)) for arc in automaton.arcs]
    finals = {state: log(weight) for state, weight in automaton.finals.items()}
    source = Source("", "the automaton")
    try:
        return without_empty_arcs(0, arcs, finals, source)
    except EndlessCycleError as cycle:
        cause = f"a cycle of empty arcs leads to state {cycle.state} in infinitely many ways"
        if any(arc.log_weight for arc in arcs):
            raise Error(f"{cause}, whose weights have no finite sum") from None
        message = f"{cause}; as there are no weights, they count as one"
        warnings.warn(message, GrammarWarning, stacklevel=3)
        return without_empty_arcs(0, arcs, finals, source, count_once=True)


def without_empty_arcs(
    start: int,
    arcs: list[LogArc],
    finals: Mapping[int, float],
    source: Source,
    *,
    count_once: bool = False,
) -> Automaton:
    """The automaton, without what is on no accepting path, and with its states numbered from 0.

    With `count_once`, the empty paths between two states weigh 1 together.
    """
    finals = {state: weight for state, weight in finals.items() if weight > -math.inf}
    empty: defaultdict[int, list[LogArc]] = defaultdict(list)
    reading: defaultdict[int, list[LogArc]] = defaultdict(list)
    for arc in _live([arc for arc in arcs if arc.log_weight > -math.inf], finals):
        (empty if arc.word is None else reading)[arc.source].append(arc)
    leaving: dict[int, list[LogArc]] = {start: []}
    endings: defaultdict[int, list[float]] = defaultdict(list)
    queue, size, doubts = [start], 0, dict[str, None]()
    for state in queue:
        check_time()
        for ahead, runs in _runs(state, empty, count_once, doubts).items():
            size += len(runs) * (1 + len(reading[ahead]))
            _check_size(size, source)
            for _, word, target, own in reading[ahead]:
                leaving[state] += [LogArc(state, word, target, run + own) for run in runs]
                if target not in leaving:
                    leaving[target] = []
                    queue.append(target)
            if ahead in finals:
                endings[state] += [run + finals[ahead] for run in runs]
    targets = [arc.target for arcs in leaving.values() for arc in arcs]
    _check_size(size + sum(len(endings.get(target, ())[1:]) for target in targets), source)
    if len(endings.get(start, ())) > 1:
        doubts["several paths read no word; for the empty sentence they count as one"] = None
        leaving[_NEW_START] = [arc._replace(source=_NEW_START) for arc in leaving[start]]
        endings[_NEW_START] = [reduce(LOG_INSIDE.plus, endings[start])]
        if start not in targets:
            del leaving[start], endings[start]
        start = _NEW_START
    for doubt in doubts:
        warnings.warn(f"{source.name}: {doubt}", GrammarWarning, stacklevel=2)
    ending = _one_ending_each(leaving, endings)
    return _automaton(start, leaving, ending, source)


def _check_size(arcs: int, source: Source) -> None:
    if arcs * _ARC_COST > source.limits.chart_items:
        what = f"chart items (an arc of {source.name} counts as {_ARC_COST})"
        raise source.limits.exceeded("chart_items", what)


def _one_ending_each(
    leaving: dict[int, list[LogArc]], endings: Mapping[int, list[float]]
) -> dict[int, float]:
    """A state has one final weight. For each other, the arcs into it also lead to a new state."""
    ending, end = {state: weights[0] for state, weights in endings.items()}, max(leaving) + 1
    for arcs in leaving.values():
        arcs += [
            LogArc(state, word, end, weight + other)
            for state, word, target, weight in arcs
            for other in endings.get(target, [])[1:]
        ]
    if any(len(weights) > 1 for weights in endings.values()):
        leaving[end], ending[end] = [], 0.0
    return ending


def _automaton(
    start: int, leaving: Mapping[int, list[LogArc]], ending: Mapping[int, float], source: Source
) -> Automaton:
    number = _numbering(start, leaving)
    arcs = [arc for state in number for arc in leaving[state]]
    weights = [*(arc.log_weight for arc in arcs), *ending.values()]
    if abs(cost := -max(weights, key=abs, default=0)) > _LARGEST_COST:
        raise source.error(
            f"a cost of {cost:g} is beyond the range of ±{_LARGEST_COST:,}; scale the costs down, "
            "or write Infinity for an arc that is not there"
        )
    # A fraction's memory grows with its cost.
    _check_size(sum(1 + int(abs(weight)) // (4 * _FLOAT_COST) for weight in weights), source)
    return Automaton(
        [Arc(number[s], word, number[t], _plain(weight)) for s, word, t, weight in arcs],
        {number[state]: _plain(weight) for state, weight in ending.items()},
    )


def _plain(log_weight: float) -> float:
    """The weight; as a `Fraction`, if no float can hold it."""
    if abs(log_weight) <= _FLOAT_COST:
        return math.exp(log_weight)
    twos, rest = divmod(log_weight, math.log(2))
    return cast("float", Fraction(math.exp(rest)) * Fraction(2) ** int(twos))


def _live(arcs: list[LogArc], finals: Iterable[int]) -> list[LogArc]:
    """The arcs from which a final state can be reached."""
    sources: defaultdict[int, list[int]] = defaultdict(list)
    for arc in arcs:
        sources[arc.target].append(arc.source)
    live = reached(finals, sources.__getitem__)
    return [arc for arc in arcs if arc.target in live]


def _runs(
    start: int, empty: Mapping[int, list[LogArc]], count_once: bool, doubts: dict[str, None]
) -> dict[int, list[float]]:
    """The log weights of the empty paths from `start` to each state."""
    states = (place := Numbering([start])).found
    equations: list[list[Term]] = [[(0.0, ())]]
    for state in states:
        for arc in empty.get(state, ()):
            if arc.target not in place:
                equations.append([])
            equations[place[arc.target]].append((arc.log_weight, (place[state],)))
    if count_once or equations == [[(0.0, ())]]:
        return {state: [0.0] for state in states}
    runs = _listed_runs(equations)
    if len(runs) < len(states):
        sums = LOG_INSIDE.solve(equations)
        for state, weight in zip(states, sums, strict=True):
            if weight == math.inf and empty.get(state):
                raise EndlessCycleError(state)
        for index, best in enumerate(LOG_VITERBI.solve(equations)):
            if index not in runs:
                runs[index] = _best_and_rest(best, sums[index], doubts)
    return {state: runs[index] for index, state in enumerate(states)}


def _listed_runs(equations: list[list[Term]]) -> dict[int, list[float]]:
    """The weight of every path, for each unknown that has few."""
    runs: dict[int, list[float]] = {}
    for part in components(range(len(equations)), equations.__getitem__):
        index, terms = next(iter(part.items()))
        if not is_cyclic(part) and all(tail in runs for _, tails in terms for tail in tails):
            found = [
                weight + before
                for weight, tails in terms
                for before in (runs[tails[0]] if tails else [0.0])
            ]
            if len(found) <= _MOST_RUNS:
                runs[index] = found
    return runs


def _best_and_rest(best: float, total: float, doubts: dict[str, None]) -> list[float]:
    """For paths too many to list: the best, and the rest in equal shares that do not beat it."""
    rest = math.expm1(min(total - best, _FLOAT_COST))  # as a multiple of the best
    cause = f"more than {_MOST_RUNS} paths of empty arcs join two states, so some are merged"
    if rest > _MOST_RUNS:
        doubts[f"{cause}; summed weights are exact, but not counts or best parses"] = None
        return [total]
    doubts[f"{cause}; summed weights and the best parse are exact, but not counts"] = None
    shares = math.ceil(rest)
    return [best, *(best + math.log(rest / shares) for _ in range(shares))]


def _numbering(start: int, leaving: Mapping[int, list[LogArc]]) -> dict[int, int]:
    """Numbers that rise along every arc outside a cycle, which lets the engines prune."""
    order = sorted(leaving)
    if any(arc.target < arc.source for arcs in leaving.values() for arc in arcs):
        parts = components([start], lambda state: [((arc.target,),) for arc in leaving[state]])
        order = [state for part in reversed(list(parts)) for state in part]
    return {state: number for number, state in enumerate(order)}
