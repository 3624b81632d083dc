"""The intersection of a grammar with an input, read off the chart as a grammar of its own.

After Bar-Hillel, Perles and Shamir, "On formal properties of simple phrase structure grammars":
a category of the intersection is one of the grammar's, together with where it lies in the input.
"""

import math
import sys
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from itertools import product

import attrs
from typing_extensions import override

from abstractgrammar.algebra.ranges import Ranges
from abstractgrammar.algebra.tuples import CONCATENATE
from abstractgrammar.derived.rule_lists import (
    Added,
    OwnCategories,
    lightened,
    own_label,
)
from abstractgrammar.engine.chart import ARC, ROOT, Chart, Node
from abstractgrammar.engine.program import Kind
from abstractgrammar.errors import Error, GrammarError
from abstractgrammar.forest.packed import chart_of
from abstractgrammar.inputs.automaton import check_plain
from abstractgrammar.inputs.scores import fits_float, log, weight_from_log
from abstractgrammar.limits import DEFAULT_LIMITS, Limits
from abstractgrammar.parser import Grammar
from abstractgrammar.prepared.grammar import Input, Prepared, prepared
from abstractgrammar.protocol import Category, Completion, Symbol
from abstractgrammar.rules import Rule, RuleGrammar
from abstractgrammar.semirings.components import components, is_cyclic, reached
from abstractgrammar.support.ordering import stable_text

Run = tuple[Node, ...]  # some children of a rule

# An edge that stands for more runs of children than this becomes a category, so that long
# context-free rules give a cubic number of rules.
_MOST_RUNS = 100
_RULE_COST = 10  # a rule takes about this many times the memory of a chart item


@attrs.frozen(cache_hash=True, kw_only=True)
class Located(Added):
    """A category of the intersection. `category` is None for a run of a rule's children."""

    category: Category
    ranges: Ranges


class _Intersection(OwnCategories):
    """Rules over `Located` categories."""

    @override
    def source_completion(self, completion: Completion) -> Completion | None:
        located = completion.category
        if not isinstance(located, Located) or located.category is None:
            return None
        return attrs.evolve(completion, category=located.category)

    @override
    def _user_category(self, category: Category) -> Category | None:
        inner = category.category if isinstance(category, Located) else None
        return None if inner is None or self._offered.is_helper(inner) else category


def intersection(
    grammar: Grammar,
    sentences: Input,
    *,
    limits: Limits = DEFAULT_LIMITS,
) -> RuleGrammar:
    """See `intersect`."""
    source = prepared(grammar, limits=limits)
    check_plain(sentences := source.automaton(sentences), "intersect")
    forest = source.parse(sentences)
    if not forest:
        raise EmptyIntersectionError("the grammar derives no sentence that the input accepts")
    given = chart_of(forest).automaton
    weights = [*given.finals.values(), *(arc.weight for arc in given.arcs)]
    if any(weight and not math.ulp(0) <= weight <= sys.float_info.max for weight in weights):
        raise Error("a weight of the input does not fit a float, so no rule can hold it")
    return _Reader(chart_of(forest), source).grammar()


class EmptyIntersectionError(Error):
    """A grammar without rules could be neither saved nor renormalised."""


class _Reader:
    """Dissolves a chart's edges into whole rules."""

    def __init__(self, chart: Chart, source: Prepared) -> None:
        self._chart, self._source, self._limits = chart, source, source.limits
        self._kind = cache(chart.kind)
        self._factors = cache(self._arc_weights)
        self._rule_text = cache(lambda finish: stable_text(chart.program.completions[finish]))
        self._size = 0
        # For rules that concatenate and for others, the runs that each edge stands for.
        self._runs: dict[bool, dict[Node, list[Run]]] = {True: {}, False: {}}
        self._folded: dict[Node, list[Run]] = {}

    def grammar(self) -> RuleGrammar:
        """The rules of all nodes below the root, in an order that no engine affects."""
        tops = [
            (self._chart.automaton.finals[final], top)
            for _, final, goal in self._chart.ways(ROOT)
            for (top,) in self._expand(goal, concatenates=False)
        ]
        expansions = cache(lambda node: list(self._expansions(node)))

        def below(node: Node) -> Iterator[Node]:
            return (child for _, run in expansions(node) for child in run)

        symbols = self._symbols(reached((top for _, top in tops), below))
        rank = {node: i for i, node in enumerate(symbols)}
        rules = []
        for node, category in symbols.items():
            ways = sorted(expansions(node), key=lambda way: [rank[child] for child in way[1]])
            for made, run in ways:
                children = [symbols[child] for child in run]
                label, level = own_label(made), made.level
                self._grow(self._readings(run) - 1)
                for factors in product(*map(self._factors, run)):
                    weight = _product([made.weight, *factors])
                    rules.append(
                        Rule(category, children, weight, made.operation, label=label, level=level)
                    )
        tops.sort(key=lambda top: rank[top[1]])
        if len(tops) == 1 and tops[0][0] == 1:
            start = symbols[tops[0][1]]
        else:
            start = Added.start([])
            rules += [Rule(start, [symbols[top]], weight) for weight, top in tops]
        rules.sort(key=lambda rule: rule.category != start)
        used = (each.category for each in symbols.values() if isinstance(each, Located))
        source = lightened(self._source.grammar, (each for each in used if each is not None))
        return _Intersection(rules, [start], source)

    def _expansions(self, node: Node) -> Iterator[tuple[Completion, Run]]:
        if node in self._folded:
            yield from ((Completion(None), run) for run in self._folded[node])
            return
        ways = [] if self._kind(node) == Kind.WORD else self._chart.ways(node)
        for _, finish, tails in sorted(ways, key=lambda way: self._rule_text(way[1])):
            made = self._chart.program.completions[finish]
            yield from ((made, run) for run in self._expand(tails, made.operation is CONCATENATE))

    def _expand(self, tails: Sequence[Node], concatenates: bool) -> list[Run]:
        """Every run of children that the tails of one hyperedge stand for."""
        runs = self._runs[concatenates]
        if edges := [tail for tail in self._edges(tails) if tail not in runs]:
            for part in components(edges, self._edge_ways, runs):
                if loops := is_cyclic(part):
                    if not concatenates:
                        raise GrammarError(
                            "cannot intersect: a rule takes any number of children, "
                            "which only CONCATENATE can do"
                        )
                    runs.update({edge: [(edge,)] for edge in part})
                for edge, ways in part.items():
                    own = [run for below, _ in ways for run in self._join(below, runs)]
                    is_many = sum(map(self._readings, own)) > max(_MOST_RUNS, len(ways))
                    if loops or (concatenates and is_many):
                        self._folded[edge], own = own, [(edge,)]
                    runs[edge] = own
        return self._join(tails, runs)

    def _edges(self, nodes: Sequence[Node]) -> list[Node]:
        return [node for node in nodes if self._kind(node) == Kind.EDGE]

    def _edge_ways(self, edge: Node) -> list[tuple[Run, list[Node]]]:
        return [(tails, self._edges(tails)) for _, _, tails in self._chart.ways(edge)]

    def _join(self, tails: Sequence[Node], runs: dict[Node, list[Run]]) -> list[Run]:
        options = [runs.get(tail) or [(tail,)] for tail in tails]
        self._grow(math.prod(map(len, options)))
        return [sum(parts, ()) for parts in product(*options)]

    def _grow(self, rules: int) -> None:
        self._size += rules
        if self._size * _RULE_COST > self._limits.chart_items:
            what = f"chart items (a rule of the intersection counts as {_RULE_COST})"
            raise self._limits.exceeded("chart_items", what)

    def _arc_weights(self, node: Node) -> list[float]:
        """The weight of each parallel arc that a word stands for. An erased one has none."""
        ways = self._chart.ways(node) if self._kind(node) == Kind.WORD else []
        weights = [self._chart.automaton.arcs[n].weight for move, n, _ in ways if move == ARC]
        return sorted(weights, reverse=True) or [1.0]

    def _readings(self, run: Run) -> int:
        """How many rules a run becomes: one for each choice among parallel arcs."""
        return math.prod(len(self._factors(child)) for child in run)

    def _symbols(self, nodes: Iterable[Node]) -> dict[Node, Symbol]:
        """The word or category of each node, sorted. No two categories print alike."""
        meanings = self._chart.program.meanings
        text = cache(lambda label: stable_text(meanings[label]))

        def key(node: Node) -> tuple[str, str, int]:
            label, ranges = self._chart.item(node)
            return _place(ranges), text(label), label

        symbols: dict[Node, Symbol] = {}
        seen: Counter[str] = Counter()
        for node in sorted(nodes, key=key):
            (label, ranges), kind = self._chart.item(node), self._kind(node)
            if kind == Kind.WORD:
                symbols[node] = meanings[label]
                continue
            category = meanings[label] if kind == Kind.CATEGORY else None
            name = self._source.capabilities.show(category) if kind == Kind.CATEGORY else "children"
            name += _place(ranges)
            seen[name] += 1
            suffix = f"_v{seen[name]}" if seen[name] > 1 else ""
            symbols[node] = Located(name=name + suffix, category=category, ranges=ranges)
        return symbols


def _place(ranges: Ranges) -> str:
    """Ranges as in `NP_0-2_eps`. Another algebra's may be of any form."""
    return "".join("_" + _span(span) for span in ranges) or "_erased"


def _span(span: object) -> str:
    if span is None:
        return "eps"
    return "-".join(map(_span, span)) if isinstance(span, tuple) else str(span)


def _product(weights: list[float]) -> float:
    if not all(map(fits_float, weights)):
        return weight_from_log(sum(map(log, weights)))
    weight = math.prod(weights)
    if all(weights) and not 0 < weight < math.inf:
        raise Error("a rule's weight times its words' weights in the input does not fit a float")
    return weight
