"""An automaton as a tree of its paths, in which two states are joined by at most one path."""

from collections import defaultdict

from abstractgrammar.inputs.automaton import Arc, Automaton
from abstractgrammar.inputs.scores import log, weight_from_log
from abstractgrammar.inputs.unknown_words import with_written_words, written_words
from abstractgrammar.limits import Limits, afford, check_time

_STATE_COST = 500  # in chart items: a state of the tree, with the items that end in it


def unfolded(automaton: Automaton, limits: Limits) -> Automaton | None:
    """The same paths, each with its whole weight at its end; None if there is a cycle."""
    leaving = defaultdict(list)
    for number, arc in enumerate(automaton.arcs):
        leaving[arc.source].append(number)
    arcs: list[Arc] = []
    origins: list[int] = []  # the number of each new arc's original
    finals = {0: automaton.finals[0]} if 0 in automaton.finals else {}
    # Depth first, so that states rise along each path.
    stack = [(0, number, 0.0, 1) for number in reversed(leaving[0])]
    while stack:
        check_time()
        source, number, before, length = stack.pop()
        if length >= automaton.size:
            return None
        _, word, target, weight = automaton.arcs[number]
        arcs.append(Arc(source, word, state := len(arcs) + 1))
        origins.append(number)
        afford(limits, state * _STATE_COST, "parsing the paths of the input one by one")
        log_weight = before + log(weight)
        if target in automaton.finals:
            finals[state] = weight_from_log(log_weight + log(automaton.finals[target]))
        stack += [(state, each, log_weight, length + 1) for each in reversed(leaving[target])]
    tree, written = Automaton(arcs, finals), written_words(automaton)
    return with_written_words(tree, tuple(written[n] for n in origins)) if written else tree
