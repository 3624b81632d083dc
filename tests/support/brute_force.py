"""An oracle that shares nothing with the engine: it builds strings, and knows no positions.

An item is a category with the strings that it derives. A string that outgrows the bound becomes
TOO_LONG, which a rule may yet erase.
"""

import itertools
import math
from collections import defaultdict

import networkx as nx

import abstractgrammar as ag

TOO_LONG = None


class Derivations:
    """Answers by plain iteration. `ways` maps each item to its (weight, premises)."""

    def __init__(self, ways, goals_of):
        self.ways, self.goals_of = ways, goals_of
        self.graph = nx.DiGraph()
        self.graph.add_nodes_from(ways)
        self.graph.add_edges_from((a, b) for a in ways for _, below in ways[a] for b in below)

    def _iterate(self, sentence, zero, lift, plus, times, rounds=5000):
        goals = [goal for goal in self.goals_of(tuple(sentence)) if goal in self.ways]
        items = [item for goal in goals for item in nx.dfs_postorder_nodes(self.graph, goal)]
        values = dict.fromkeys(items, zero)
        for _ in range(rounds):
            before = dict(values)
            for item in values:
                total = zero
                for weight, premises in self.ways[item]:
                    value = lift(weight)
                    for premise in premises:
                        value = times(value, values[premise])
                    total = plus(total, value)
                values[item] = total
            if values == before:
                total = zero
                for goal in goals:
                    total = plus(total, values[goal])
                return total
        return None

    def count(self, sentence):
        goals = [goal for goal in self.goals_of(tuple(sentence)) if goal in self.ways]
        below = set(goals).union(*(nx.descendants(self.graph, goal) for goal in goals))
        if not nx.is_directed_acyclic_graph(self.graph.subgraph(below)):
            return math.inf
        return self._iterate(sentence, 0, lambda _: 1, int.__add__, int.__mul__)

    def inside(self, sentence):
        """None if the iteration does not settle."""
        return self._iterate(sentence, 0.0, float, float.__add__, float.__mul__)

    def best_weights(self, sentence, k):
        def top(weights):
            return sorted(weights, reverse=True)[:k]

        def times(a, b):
            return top(x * y for x in a for y in b)

        return self._iterate(sentence, [], lambda w: [w], lambda a, b: top(a + b), times)


def of_rules(rules, starts, bound):
    """The derivations of a list of `ag.Rule`, for sentences of up to `bound` words."""
    erases = ag.RuleGrammar(rules, starts).may_erase()
    ways, found, tried = defaultdict(list), defaultdict(dict), set()
    size = -1
    while size != len(tried):
        size = len(tried)
        for number, rule in enumerate(rules):
            options = [
                [((c.word,),)] if isinstance(c, ag.Terminal) else list(found[c])
                for c in rule.children
            ]
            for strings in _combinations(options, math.inf if erases else bound):
                if (number, strings) in tried:
                    continue
                tried.add((number, strings))
                made = tuple(_join(part, bound) for part in _pieces(rule, strings))
                if erases or (TOO_LONG not in made and sum(map(len, made)) <= bound):
                    found[rule.category][made] = None
                    pairs = zip(rule.children, strings, strict=True)
                    premises = [pair for pair in pairs if not isinstance(pair[0], ag.Terminal)]
                    ways[rule.category, made].append((rule.weight, premises))
    return Derivations(dict(ways), lambda sentence: [(start, (sentence,)) for start in starts])


def _combinations(options, bound):
    partial = [((), 0)]
    for choices in options:
        sized = [(choice, sum(len(part or ()) for part in choice)) for choice in choices]
        partial = [((*p, c), n + m) for p, n in partial for c, m in sized if n + m <= bound]
    return [strings for strings, _ in partial]


def _pieces(rule, strings):
    if rule.operation is ag.CONCATENATE:
        return [[part for child in strings for part in child]]
    return [[strings[i][j] for i, j in pieces] for pieces in rule.operation.components]


def _join(parts, bound):
    if TOO_LONG in parts or sum(map(len, parts)) > bound:
        return TOO_LONG
    return sum(parts, ())


def sentences(words, longest):
    """Every sentence of up to `longest` words."""
    return [s for length in range(longest + 1) for s in itertools.product(words, repeat=length)]
