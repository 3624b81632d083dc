"""What the shape of a list of rules implies: cycles, and the cost of parsing."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from itertools import pairwise

from abstractgrammar.derived.trimming import AnyRule, productive_rules, unary_steps
from abstractgrammar.protocol import Category, Terminal
from abstractgrammar.rules import Rule
from abstractgrammar.semirings.components import Numbering, components, is_cyclic
from abstractgrammar.transform.operations import (
    Dimensions,
    child_dimensions,
    has_own_algebra,
    spelt_out,
)
from abstractgrammar.transform.steps import Step, Steps


def cycles(rules: Sequence[Rule], starts: Iterable[Category]) -> list[list[Category]]:
    """The groups of categories that can derive themselves and add no word to the sentence."""
    split = Steps(rules, starts, horizon=0)
    steps = [step for ways in split.steps for step in ways]
    erased: list[AnyRule] = [Rule(node, []) for node, (_, size) in split.words.items() if not size]
    empty = {rule.category for rule in productive_rules([*erased, *steps])}
    passes_on: defaultdict[int, list[tuple[list[int]]]] = defaultdict(list)
    for step, place in unary_steps(steps, empty):
        child = step.children[place]
        if child in empty or not _is_copied(place, step):
            passes_on[step.category].append(([child],))
    order = Numbering(rule.category for rule in rules)
    groups = {
        tuple(sorted({order[split.nodes[node][0]] for node in part}))
        for part in components(list(passes_on), passes_on.__getitem__)
        if is_cyclic(part)
    }
    return [[order.found[i] for i in group] for group in sorted(groups)]


def _is_copied(child: int, step: Step) -> bool:
    parts = [part for pieces in step.components for each, part in pieces if each == child]
    return len(set(parts)) < len(parts)


def complexity(rules: Sequence[Rule], dimensions: Dimensions) -> int | None:
    """A k for which parsing n words takes O(nᵏ) steps; None for another algebra than tuples.

    Children are read from left to right, and each step is free to choose the boundaries of the
    stretches read before it, of the new child's, and of those that result; each is shared by two.
    """
    exponent = 1
    for rule in rules:
        if has_own_algebra(rule):
            return None
        operation = spelt_out(rule.operation, child_dimensions(rule, dimensions))
        uses = Counter(child for child, _ in operation.pieces)
        joins = Counter(
            max(first[0], second[0])
            for pieces in operation.components
            for first, second in pairwise(pieces)
        )
        before = 0
        for index, child in enumerate(rule.children):
            after = before + uses[index] - joins[index]
            # The end of a word follows from its start.
            free = before + after + (0 if isinstance(child, Terminal) else uses[index])
            exponent, before = max(exponent, free), after
    return exponent
