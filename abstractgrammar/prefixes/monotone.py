"""Transforms a grammar for the kernel, so that it has no empty components and is monotone.

A grammar is *monotone* if the components of every label occur in the sentence in their own order.
Each label is split twice: first by which of its components are non-empty, and then by the order in
which those occur in the sentence. Derivations correspond one to one, except that empty subtrees are
summed into the rule above them with their entropy. So weights and entropies are both preserved.
"""

from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from itertools import pairwise, product
from typing import NamedTuple

from abstractgrammar.engine.program import GOAL, NONE
from abstractgrammar.inputs.words import Word
from abstractgrammar.limits import check_time
from abstractgrammar.prefixes.binary import BinaryGrammar, BinaryRule, label_totals
from abstractgrammar.prefixes.weight_entropy import NOTHING, WeightEntropy
from abstractgrammar.semirings.components import Numbering
from abstractgrammar.transform.operations import Components

Parts = tuple[int, ...]  # some components of a label

# Splitting can take time exponential in the number of components. It is abandoned once the rules
# exceed _GROWTH times the original number, plus _SPARE_RULES.
_GROWTH, _SPARE_RULES = 16, 50_000
_WAYS_FOR_A_REST = 1.5  # see `has_common_rests`


class TooManyRules(Exception):
    """Splitting would make the grammar far larger."""


class Step(NamedTuple):
    """What comes after one piece of a rule. A piece is one component of one child."""

    ends: bool  # whether this is the last piece of a component
    swaps: bool  # whether the next piece belongs to the other child
    next: int  # the step for that piece, or NONE


class Way(NamedTuple):
    """A rule, without its children that are entirely empty."""

    value: WeightEntropy
    step: int
    first: int  # the child that is read first
    second: int  # or NONE


class _Layout(NamedTuple):
    """A rule's operation, without the empty pieces and in the order of reading."""

    orders: list[Parts]  # for each child, the order in which its components are read
    components: Components  # a piece names its child's component by its place in that order
    step: int


def _check_growth(count: int, grammar: BinaryGrammar) -> None:
    check_time()
    if count > _GROWTH * len(grammar.rules) + _SPARE_RULES:
        raise TooManyRules


class _Variants:
    """The first split: a *variant* is a label together with the set of its non-empty components.

    Attributes:
        numbers: The number of each variant.
        rules: For each variant, its rules over variants. Their operations are unchanged.
        totals: For each variant, the weight and entropy of all its derivations.
    """

    def __init__(self, grammar: BinaryGrammar) -> None:
        self.numbers = Numbering[tuple[int, Parts]]()
        self.rules: defaultdict[int, list[BinaryRule]] = defaultdict(list)
        self._of: defaultdict[int, list[int]] = defaultdict(list)
        words = {self.numbers[label, (0,)]: value for label, value in grammar.word_values.items()}
        for count, (rule, children) in enumerate(self._combinations(grammar)):
            _check_growth(count, grammar)
            filled = [self.filled(child) for child in children]
            parts = [
                part
                for part, pieces in enumerate(rule.components)
                if any(piece in filled[side] for side, piece in pieces)
            ]
            variant = self.numbers[rule.category, tuple(parts)]
            self.rules[variant].append(BinaryRule(variant, children, rule.value, rule.components))

        # A label that is not split keeps its total.
        known = {each[0]: grammar.totals[label] for label, each in self._of.items() if not each[1:]}
        split = [rule for each, rules in self.rules.items() if each not in known for rule in rules]
        given = {child: known[child] for rule in split for child in rule.children if child in known}
        given |= {each: value for each, value in words.items() if each not in known}
        split += [BinaryRule(variant, (), value, ()) for variant, value in given.items()]
        self.totals = label_totals(split)[0] | known

    def filled(self, variant: int) -> Parts:
        """A variant's non-empty components."""
        return self.numbers.found[variant][1]

    def _combinations(self, grammar: BinaryGrammar) -> Iterator[tuple[BinaryRule, tuple[int, ...]]]:
        """Each rule with each choice of variants for its children, bottom-up."""
        uses = defaultdict(list)
        for rule in grammar.rules:
            for side, child in enumerate(rule.children):
                uses[child].append((rule, side))
            if not rule.children:
                yield rule, ()
        for variant, (label, _) in enumerate(self.numbers.found):
            self._of[label].append(variant)
            for rule, side in uses[label]:
                choices = [self._of[child] for child in rule.children]
                choices[side] = [variant]
                for children in product(*choices):
                    if not (side and children[0] == variant):  # already yielded for side 0
                        yield rule, children


class MonotoneGrammar:
    """A monotone grammar for the non-empty sentences of a `BinaryGrammar`. Label 0 is the start.

    A *part* is a component of a label. The parts of all labels are numbered in one sequence.

    Attributes:
        ways: For each label, its rules over labels.
        steps: The steps that the ways refer to by number. Step 0 ends a rule.
        lexicon: For each word, its labels with their log weights.
        totals: For each label, the weight and entropy of all its derivations.
        first_parts: The first part of each label. A last entry holds the number of parts.
        beginnings: Pairs of a part and one that can be its first piece.
        endings: The same for the last piece.
        neighbours: Pairs of parts that follow each other in some rule.

    Raises:
        TooManyRules: If it would be far larger than the grammar.
        Unsolvable: If the total of some variant cannot be found accurately.
    """

    def __init__(self, grammar: BinaryGrammar) -> None:
        self._variants = variants = _Variants(grammar)
        self.total = grammar.totals[GOAL]
        self.log_empty = variants.totals.get(variants.numbers[GOAL, ()], NOTHING).real
        self._labels = Numbering[tuple[int, Parts]]()
        self._steps = Numbering([Step(ends=True, swaps=False, next=NONE)])
        self.steps = self._steps.found
        self._layout = cache(self._find_layout)
        self.ways: list[list[Way]] = []
        self.totals: list[WeightEntropy] = []
        self.first_parts = [0]
        self.beginnings: list[tuple[int, int]] = []
        self.endings: list[tuple[int, int]] = []
        self.neighbours: list[tuple[int, int]] = []

        self._label(variants.numbers[GOAL, (0,)], (0,))
        count = 0
        for label, (variant, order) in enumerate(self._labels.found):
            count += len(variants.rules[variant])
            _check_growth(count, grammar)
            self.ways.append([self._way(label, order, rule) for rule in variants.rules[variant]])
        self.lexicon: dict[Word, list[tuple[int, float]]] = {
            word: [
                (self._label(variants.numbers[rule.category, (0,)], (0,)), rule.value.real)
                for rule in rules
            ]
            for word, rules in grammar.lexicon.items()
        }

    def has_common_rests(self) -> bool:
        """Whether merging items pays, because many rules differ only in their first child."""
        rests = sum(len({(way.step, way.second) for way in ways}) for ways in self.ways)
        return sum(map(len, self.ways)) > _WAYS_FOR_A_REST * rests

    def _label(self, variant: int, order: Parts) -> int:
        label = self._labels[variant, order]
        if label == len(self.totals):
            self.totals.append(self._variants.totals.get(variant, NOTHING))
            self.first_parts.append(self.first_parts[-1] + len(order))
        return label

    def _way(self, label: int, order: Parts, rule: BinaryRule) -> Way:
        layout = self._layout(rule.components, order, *map(self._variants.filled, rule.children))
        value, children = rule.value, [NONE, NONE]
        for side, child in enumerate(rule.children):
            if layout.orders[side]:
                children[side] = self._label(child, layout.orders[side])
            else:
                value += self._variants.totals[child]
        for whole, pieces in enumerate(layout.components, self.first_parts[label]):
            parts = [self.first_parts[children[side]] + place for side, place in pieces]
            self.beginnings.append((whole, parts[0]))
            self.endings.append((whole, parts[-1]))
            self.neighbours += pairwise(parts)
        side = layout.components[0][0][0]
        return Way(value, layout.step, children[side], children[1 - side])

    def _find_layout(self, components: Components, order: Parts, *filled: Parts) -> _Layout:
        orders: list[Parts] = [(), ()]
        kept = []
        for whole in order:
            pieces = []
            for side, part in components[whole]:
                if part in filled[side]:
                    pieces.append((side, len(orders[side])))
                    orders[side] += (part,)
            kept.append(tuple(pieces))
        step, next_side = NONE, kept[-1][-1][0]
        for component in reversed(kept):
            for place, (side, _) in enumerate(reversed(component)):
                step, next_side = self._steps[Step(not place, side != next_side, step)], side
        return _Layout(orders, tuple(kept), step)
