"""Sentences led by the rules: the shortest that uses a given rule, and random growths of it.

The work is done on the nodes of `transform.steps`, whose sizes add up even where rules copy or
erase. Knuth's generalisation of Dijkstra's algorithm gives each node its shortest derivation, and
Dijkstra's own its shortest context. A rule is known by its place in the grammar's `rules`.
"""

import heapq
import random
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any

from abstractgrammar.algebra.ropes import apply, sentence_of
from abstractgrammar.generation.enumeration import Sentence
from abstractgrammar.generation.sketches import Growth, Sketch, replaced
from abstractgrammar.limits import DEFAULT_LIMITS, Limits, check_time
from abstractgrammar.protocol import Category, Symbol
from abstractgrammar.rules import RuleGrammar
from abstractgrammar.semirings.components import components, is_cyclic
from abstractgrammar.transform.operations import check_dimensions
from abstractgrammar.transform.steps import ROOT, Steps

__all__ = ["LONGEST", "Covering", "Sketch"]

LONGEST = 1_000  # words; no longer sentence is spelt out
Hole = tuple[Sketch, int]  # a derivation, and the place of the child that is to be replaced


class Covering:
    """Derivations of whole sentences that use a chosen rule, for a grammar of the tuple algebra.

    Attributes:
        steps: The nodes. One that is copied more than `horizon` times counts as copied once more.
        around: For each node that a sentence uses, the number of words in its shortest context.
    """

    def __init__(
        self, grammar: RuleGrammar, limits: Limits = DEFAULT_LIMITS, horizon: int = 64
    ) -> None:
        check_dimensions(grammar)
        self.grammar = grammar
        self.steps = Steps(grammar.rules, grammar.starts, horizon, limits)
        self._shortest = self._shortest_derivations()
        # For each node, the shortest derivation by each of its rules; and those that it is in.
        self._options: list[list[Sketch]] = [[] for _ in self.steps.nodes]
        self._holes: list[list[Hole]] = [[] for _ in self.steps.nodes]
        for node, rule, children in self._numbered_steps():
            if all(child in self._shortest for child in children):
                option = self._joined(node, rule, children, self._shortest)
                self._options[node].append(option)
                for place, child in enumerate(children):
                    self._holes[child].append((option, place))
        self.around, self._parent = self._shortest_contexts()
        self._node_of: dict[Symbol, int] = {}
        self._option_of: dict[int | None, Sketch] = {}
        for node in sorted(self.around, key=lambda n: self.around[n] + self._shortest[n].size):
            self._node_of.setdefault(self.steps.nodes[node][0], node)
        options = [option for node in self.around for option in self._options[node]]
        for option in sorted(options, key=lambda o: self.around[o.node] + o.size):
            self._option_of.setdefault(option.rule, option)

    def rules(self) -> list[int]:
        """The rules that some sentence uses, those with the shortest sentences first."""
        return [rule for rule in self._option_of if rule is not None]

    def shortest(self, category: Category) -> Sketch:
        """A shortest derivation of a category that some sentence uses."""
        return self._shortest[self._node_of[category]]

    def shortest_like(self, part: Sketch) -> Sketch:
        """A shortest derivation that can stand in the place of this one."""
        return self._shortest[part.node]

    def options(self, node: int) -> Sequence[Sketch]:
        """The shortest derivation of a node by each of its rules."""
        return self._options[node]

    def shortest_of(self, node: int) -> Sketch:
        """A shortest derivation of a node."""
        return self._shortest[node]

    def in_context(self, part: Sketch) -> Sketch:
        """A shortest derivation of a sentence with this part in it."""
        while part.node != ROOT:
            parent, place = self._parent[part.node]
            part = parent.with_child(place, part)
        return part

    def using(self, rule: int) -> Sketch:
        """The derivation of a shortest sentence that uses one of `rules()`."""
        return self.in_context(self._option_of[rule])

    def in_each_place(self, rule: int) -> Iterator[Sketch]:
        """As `using`, but once for each place in a rule where this one's category stands."""
        option = self._option_of[rule]
        for parent, place in self._holes[option.node]:
            if parent.node in self.around:
                yield self.in_context(parent.with_child(place, option))

    def grown(self, rule: int, generator: random.Random, extra: int) -> Sketch:
        """A random derivation that uses the rule, at most `extra` words longer than `using`."""
        growth = Growth(self._options, self._recursive, generator, extra)
        outside = generator.choice((0, generator.randint(0, extra), extra))
        part, spare = growth.below(self._option_of[rule], extra - outside)
        spare += outside
        while part.node != ROOT and spare > 0 and growth.may_choose():
            room = spare + self.around[part.node] + self._shortest[part.node].size
            holes = [
                (parent, place, left)
                for parent, place in self._holes[part.node]
                if parent.node in self.around
                and (left := room - self.around[parent.node] - parent.size) >= 0
            ]
            if growth.is_eager:
                holes = [hole for hole in holes if hole[0].node != ROOT] or holes
            parent, place, spare = generator.choice(holes)
            if len(parent.children) > 1:
                share = generator.randint(0, spare)
                parent, unused = growth.below(parent, share, but=place)
                spare += unused - share
            part = parent.with_child(place, part)
        return self.in_context(part)

    def pumped(self, rule: int, length: int) -> Iterator[Sketch]:
        """For each child that leads back to the rule, the rule within itself up to a length."""
        option = self._option_of[rule]
        places = option.places()
        ends: dict[int, int] = {}  # for each child, the nearest place of the rule's own node
        tops = list(range(len(places)))
        for number, (part, parent, _) in enumerate(places[1:], start=1):
            tops[number] = tops[parent] if parent else number
            if part.node == option.node and part.size < option.size:
                ends.setdefault(tops[number], number)
        for end in ends.values():
            made = option
            while self.around[made.node] + made.size < length:
                made = replaced(places, end, made)
            yield self.in_context(made)

    def smaller(self, whole: Sketch) -> Iterator[Sketch]:
        """Derivations of fewer words: a part in its shortest context, or a part made smaller."""
        places = whole.places()
        for number, (part, _, _) in enumerate(places):
            check_time()
            if self.around[part.node] + part.size < whole.size:
                yield self.in_context(part)
            if part.size == self.shortest_like(part).size:
                continue
            inner = [each for each in part.parts() if each.node == part.node]
            for smaller in sorted([*self.options(part.node), *inner], key=lambda each: each.size):
                if smaller.size < part.size:
                    yield replaced(places, number, smaller)

    def sentence(self, sketch: Sketch, longest: int = LONGEST) -> Sentence | None:
        """The words of a derivation; None if there are more than `longest`."""
        if sketch.size > longest:
            return None
        values: dict[Sketch, Any] = {}
        for part in sketch.parts():
            children = [values[child] for child in part.children]
            if part.rule is not None:
                values[part] = apply(self.grammar.rules[part.rule].operation, children)
            else:
                values[part] = children[0] if children else ((self.steps.words[part.node][0],),)
        return sentence_of(values[sketch], longest)

    @cached_property
    def _recursive(self) -> set[int]:
        """The nodes that have infinitely many derivations."""
        found: set[int] = set()
        for part in components(
            [ROOT],
            lambda node: [([c.node for c in each.children],) for each in self._options[node]],
        ):
            below = (child for edges in part.values() for (nodes,) in edges for child in nodes)
            if is_cyclic(part) or not found.isdisjoint(below):
                found.update(part)
        return found

    def _numbered_steps(self) -> Iterator[tuple[int, int | None, tuple[int, ...]]]:
        numbers: dict[Category, list[int]] = {}
        for number, rule in enumerate(self.grammar.rules):
            numbers.setdefault(rule.category, []).append(number)
        for node, steps in enumerate(self.steps.steps):
            symbol = self.steps.nodes[node][0]
            for place, step in enumerate(steps):
                yield node, None if node == ROOT else numbers[symbol][place], step.children

    @staticmethod
    def _joined(
        node: int, rule: int | None, children: Sequence[int], known: dict[int, Sketch]
    ) -> Sketch:
        parts = tuple([known[child] for child in children])
        return Sketch(node, rule, parts, sum(part.size for part in parts))

    def _shortest_derivations(self) -> dict[int, Sketch]:
        steps = list(self._numbered_steps())
        missing = [len(children) for _, _, children in steps]
        users: list[list[int]] = [[] for _ in self.steps.nodes]
        for number, (_, _, children) in enumerate(steps):
            for child in children:
                users[child].append(number)
        ready = [Sketch(node, None, (), size) for node, (_, size) in self.steps.words.items()]
        ready += [Sketch(node, rule, (), 0) for node, rule, children in steps if not children]
        queue = sorted((sketch.size, number) for number, sketch in enumerate(ready))
        best: dict[int, Sketch] = {}
        while queue:
            check_time()
            sketch = ready[heapq.heappop(queue)[1]]
            if best.setdefault(sketch.node, sketch) is sketch:
                for user in users[sketch.node]:
                    missing[user] -= 1
                    if not missing[user]:
                        ready.append(self._joined(*steps[user], best))
                        heapq.heappush(queue, (ready[-1].size, len(ready) - 1))
        return best

    def _shortest_contexts(self) -> tuple[dict[int, int], dict[int, Hole]]:
        """For each node, the number of words around it, and the first hole on the way up."""
        around: dict[int, int] = {}
        parents: dict[int, Hole] = {}
        offered: list[tuple[int, Hole | None]] = [(ROOT, None)]
        queue = [(0, 0)] if ROOT in self._shortest else []
        while queue:
            check_time()
            words, number = heapq.heappop(queue)
            node, hole = offered[number]
            if node in around:
                continue
            around[node] = words
            if hole:
                parents[node] = hole
            for option in self._options[node]:
                for place, child in enumerate(option.children):
                    if child.node not in around:
                        heapq.heappush(queue, (words + option.size - child.size, len(offered)))
                        offered.append((child.node, (option, place)))
        return around, parents
