"""Sentences led by the rules: the shortest that uses a given rule, and random growths of it.

The work is done on the nodes of `transform.steps`, whose sizes add up even where rules copy or
erase. Knuth's generalisation of Dijkstra's algorithm gives each node its shortest derivation, and
Dijkstra's own its shortest context. A rule is known by its place in the grammar's `rules`.
"""

import heapq
import random
from collections.abc import Iterator, Sequence
from typing import Any

import attrs

from abstractgrammar.algebra.ropes import apply, sentence_of
from abstractgrammar.generation.enumeration import Sentence
from abstractgrammar.limits import DEFAULT_LIMITS, Limits, check_time
from abstractgrammar.protocol import Category, Symbol
from abstractgrammar.rules import RuleGrammar
from abstractgrammar.transform.operations import check_dimensions
from abstractgrammar.transform.steps import ROOT, Steps

LONGEST = 1_000  # words; no longer sentence is spelt out
_MOST_COPIES = 64  # a word that is copied more often counts as if it were copied once more
_CHOICES_PER_WORD = 30  # ends a growth that goes round rules which add no word


@attrs.frozen(eq=False, repr=False)
class Sketch:
    """A derivation, whose parts may be shared.

    Attributes:
        node: Its category or word, as `Steps` numbers them.
        rule: The number of its rule; None for a word, and for the root above a start category.
        size: How many words it gives to the sentence.
    """

    node: int
    rule: int | None
    children: tuple["Sketch", ...]
    size: int

    def with_child(self, place: int, child: "Sketch") -> "Sketch":
        """This derivation with one child replaced."""
        children = (*self.children[:place], child, *self.children[place + 1 :])
        return Sketch(self.node, self.rule, children, sum(each.size for each in children))

    def parts(self) -> list["Sketch"]:
        """Each distinct part once, after its children."""
        found: dict[Sketch, None] = {}
        stack = [self]
        while stack:
            if waiting := [child for child in stack[-1].children if child not in found]:
                stack += reversed(waiting)
            else:
                found[stack.pop()] = None
        return list(found)


Hole = tuple[Sketch, int]  # a derivation, and the place of the child that is to be replaced


class Covering:
    """Derivations of whole sentences that use a chosen rule, for a grammar of the tuple algebra."""

    def __init__(self, grammar: RuleGrammar, limits: Limits = DEFAULT_LIMITS) -> None:
        check_dimensions(grammar)
        self.grammar = grammar
        self._steps = Steps(grammar.rules, grammar.starts, _MOST_COPIES, limits)
        self._shortest = self._shortest_derivations()
        # For each node, the shortest derivation by each of its rules; and those that it is in.
        self._options: list[list[Sketch]] = [[] for _ in self._steps.nodes]
        self._holes: list[list[Hole]] = [[] for _ in self._steps.nodes]
        for node, rule, children in self._numbered_steps():
            if all(child in self._shortest for child in children):
                option = self._joined(node, rule, children, self._shortest)
                self._options[node].append(option)
                for place, child in enumerate(children):
                    self._holes[child].append((option, place))
        self._around, self._parent = self._shortest_contexts()
        self._node_of: dict[Symbol, int] = {}
        self._option_of: dict[int | None, Sketch] = {}
        for node in sorted(self._around, key=lambda n: self._around[n] + self._shortest[n].size):
            self._node_of.setdefault(self._steps.nodes[node][0], node)
        options = [option for node in self._around for option in self._options[node]]
        for option in sorted(options, key=lambda o: self._around[o.node] + o.size):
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
            if parent.node in self._around:
                yield self.in_context(parent.with_child(place, option))

    def grown(self, rule: int, generator: random.Random, extra: int) -> Sketch:
        """A random derivation that uses the rule, at most `extra` words longer than `using`."""
        growth = _Growth(self._options, generator, extra)
        outside = generator.choice((0, generator.randint(0, extra), extra))
        part, spare = growth.below(self._option_of[rule], extra - outside)
        spare += outside
        while part.node != ROOT and spare > 0 and growth.may_choose():
            room = spare + self._around[part.node] + self._shortest[part.node].size
            holes = [
                (parent, place, left)
                for parent, place in self._holes[part.node]
                if parent.node in self._around
                and (left := room - self._around[parent.node] - parent.size) >= 0
            ]
            parent, place, spare = generator.choice(holes)
            if len(parent.children) > 1:
                share = generator.randint(0, spare)
                parent, unused = growth.below(parent, share, but=place)
                spare += unused - share
            part = parent.with_child(place, part)
        return self.in_context(part)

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
                values[part] = children[0] if children else ((self._steps.words[part.node][0],),)
        return sentence_of(values[sketch], longest)

    def _numbered_steps(self) -> Iterator[tuple[int, int | None, tuple[int, ...]]]:
        numbers: dict[Category, list[int]] = {}
        for number, rule in enumerate(self.grammar.rules):
            numbers.setdefault(rule.category, []).append(number)
        for node, steps in enumerate(self._steps.steps):
            symbol = self._steps.nodes[node][0]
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
        users: list[list[int]] = [[] for _ in self._steps.nodes]
        for number, (_, _, children) in enumerate(steps):
            for child in children:
                users[child].append(number)
        ready = [Sketch(node, None, (), size) for node, (_, size) in self._steps.words.items()]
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


class _Growth:
    """Replaces shortest derivations by random ones, within a number of spare words."""

    def __init__(
        self, options: Sequence[Sequence[Sketch]], generator: random.Random, extra: int
    ) -> None:
        self._options, self._generator = options, generator
        self._choices = _CHOICES_PER_WORD * (extra + 1)
        # Keeping to the shortest rule at times lets the spare words reach the deep categories.
        self._caution = generator.choice((0.0, 0.5, 0.8))

    def may_choose(self) -> bool:
        self._choices -= 1
        return self._choices >= 0

    def below(self, top: Sketch, spare: int, but: int | None = None) -> tuple[Sketch, int]:
        """A rule's derivation with its children grown, and the words that are still spare."""
        made, generator = [top], self._generator
        links: list[tuple[int, int]] = []  # for each after the first, its parent and its place
        waiting = [(0, place) for place in range(len(top.children)) if place != but]
        while waiting and self.may_choose():
            parent, place = waiting.pop(generator.randrange(len(waiting)))
            part = made[parent].children[place]
            if options := self._options[part.node]:
                if generator.random() >= self._caution:
                    most = part.size + spare
                    part = generator.choice([each for each in options if each.size <= most])
                    spare = most - part.size
                waiting += [(len(made), each) for each in range(len(part.children))]
                made.append(part)
                links.append((parent, place))
        for parent, place in reversed(links):
            child = made.pop()
            made[parent] = made[parent].with_child(place, child)
        return made[0], spare
