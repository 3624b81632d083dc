"""Proofs that two grammars have the same rules, but for names and inlining.

To *inline* a category is to replace each of its uses by each of its rules. That keeps every
sentence's count. Categories are then *matched* by refining a partition until those of one block
have the same rules over blocks. By induction on the depth of derivations, they derive the same.
"""

import math
from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from itertools import product
from typing import NamedTuple

from abstractgrammar.limits import check_time
from abstractgrammar.protocol import Symbol, Terminal
from abstractgrammar.rules import Rule, RuleGrammar
from abstractgrammar.semirings.components import Numbering, components, is_cyclic
from abstractgrammar.transform.operations import (
    Components,
    child_dimensions,
    dimensions_of,
    identity,
    spelt_out,
)

_TOP = object()  # the category above the start categories
_SPARE_SYMBOLS, _GROWTH = 5_000, 10  # inlining may make a grammar only so much larger
_LONGEST_CHAIN = 50  # of unary rules from the top


class _Body(NamedTuple):
    """A rule without its category. Its children are in the order in which they are first read."""

    children: tuple[Symbol, ...]
    components: Components


Rules = dict[Symbol, list[_Body]]


class Match(NamedTuple):
    """How two grammars came to have the same rules. Repeated rules may change the counts."""

    is_inlined: bool
    keeps_counts: bool


class _TooLargeError(Exception):
    pass


def match_rules(first: RuleGrammar, second: RuleGrammar) -> Match | None:
    """A proof that two trimmed grammars of the tuple algebra are equivalent, if one is found."""
    pair = _rules_of(first), _rules_of(second)
    shared = pair[0].keys() & pair[1].keys()
    plans: list[list[Callable[[Rules], Iterable[Symbol]]]] = [
        [],
        [_with_one_rule],
        [lambda rules: [category for category in rules if category not in shared], _with_one_rule],
        [_with_one_rule, _not_recursive],
    ]
    tried: list[list[Rules]] = []
    for plan in plans:
        try:
            changed = list(pair)
            for choose in plan:
                changed = [_inlined(rules, choose(rules)) for rules in changed]
            if plan:
                changed = list(map(_without_chain_at_top, changed))
        except _TooLargeError:
            continue
        if changed not in tried and _are_matched(changed, frozenset):
            return Match(bool(plan), _are_matched(changed, _with_repeats))
        tried.append(changed)
    return None


def _rules_of(grammar: RuleGrammar) -> Rules:
    dimensions = dimensions_of(grammar.rules)
    rules: Rules = {_TOP: []}
    for rule in [*grammar.rules, *(Rule(_TOP, [start]) for start in grammar.starts)]:
        operation = spelt_out(rule.operation, child_dimensions(rule, dimensions))
        rules.setdefault(rule.category, []).append(_body(rule.children, operation.components))
    return rules


def _body(children: Sequence[Symbol], parts: Sequence[Sequence[tuple[int, int]]]) -> _Body:
    read = Numbering([*(child for pieces in parts for child, _ in pieces), *range(len(children))])
    renumbered = tuple(tuple([(read[child], part) for child, part in pieces]) for pieces in parts)
    return _Body(tuple([children[child] for child in read.found]), renumbered)


def _edges(rules: Rules) -> Callable[[Symbol], list[tuple[list[Symbol]]]]:
    return lambda top: [([c for c in body.children if c in rules],) for body in rules[top]]


def _with_one_rule(rules: Rules) -> list[Symbol]:
    return [category for category, bodies in rules.items() if len(bodies) == 1]


def _not_recursive(rules: Rules) -> Iterator[Symbol]:
    for part in components(rules, _edges(rules)):
        if not is_cyclic(part):
            yield from part


class _Inliner:
    """Replaces children by their rules, until the result would be too large."""

    def __init__(self, rules: Rules) -> None:
        size = sum(1 + len(body.children) for bodies in rules.values() for body in bodies)
        self._room = _SPARE_SYMBOLS + _GROWTH * size

    def expanded(self, body: _Body, inner: Rules) -> Iterator[_Body]:
        """All that a rule becomes, when each child in `inner` gives way to its rules."""
        check_time()
        choices: list[Sequence[_Body | None]] = [inner.get(c, [None]) for c in body.children]
        if math.prod(map(len, choices)) > self._room:
            raise _TooLargeError
        for chosen in product(*choices):
            yield self._composed(body, chosen) if any(chosen) else body

    def _composed(self, body: _Body, chosen: Sequence[_Body | None]) -> _Body:
        children: list[Symbol] = []
        firsts = []
        for child, below in zip(body.children, chosen, strict=True):
            firsts.append(len(children))
            children += below.children if below else [child]
        parts: list[list[tuple[int, int]]] = []
        for pieces in body.components:
            parts.append([])
            for place, part in pieces:
                below = chosen[place]
                inside = below.components[part] if below else [(0, part)]
                parts[-1] += [(firsts[place] + child, each) for child, each in inside]
                self._spend(len(inside))
        self._spend(1 + len(children))
        return _body(children, parts)

    def _spend(self, symbols: int) -> None:
        self._room -= symbols
        if self._room < 0:
            raise _TooLargeError


def _inlined(rules: Rules, categories: Iterable[Symbol]) -> Rules:
    """The rules without these categories, but for those of them that lead back to themselves."""
    chosen = {category: rules[category] for category in categories if category is not _TOP}
    inliner = _Inliner(rules)
    inner: Rules = {}

    def expanded(category: Symbol) -> list[_Body]:
        return [each for body in rules[category] for each in inliner.expanded(body, inner)]

    for part in components(chosen, _edges(chosen)):
        if not is_cyclic(part):
            (category,) = part
            inner[category] = expanded(category)
    return {category: expanded(category) for category in rules if category not in inner}


def _without_chain_at_top(rules: Rules) -> Rules:
    """Inline the start categories at the top, where one grammar may have an extra step."""
    inliner, bodies = _Inliner(rules), rules[_TOP]
    for _ in range(_LONGEST_CHAIN):
        before, bodies = bodies, []
        for body in before:
            is_unary = len(body.children) == 1 and body.components == identity(1)
            bodies += inliner.expanded(body, rules) if is_unary else [body]
        if bodies == before:
            break
    return rules | {_TOP: bodies}


def _with_repeats(bodies: Iterable[Hashable]) -> Hashable:
    return frozenset(Counter(bodies).items())


def _are_matched(pair: Sequence[Rules], collect: Callable[[Iterable[Hashable]], Hashable]) -> bool:
    """Whether the two tops stay in one block. `collect` makes one value of a category's rules."""
    operations, words = Numbering[Components](), Numbering[Symbol]()
    numbers: dict[tuple[int, Symbol], int] = {}
    bodies: list[list[tuple[int, list[int]]]] = []
    for side, rules in enumerate(pair):
        used = [category for part in components([_TOP], _edges(rules)) for category in part]
        numbers.update({(side, category): len(bodies) + n for n, category in enumerate(used)})
        bodies += [
            [
                (
                    operations[parts],
                    [~words[c] if isinstance(c, Terminal) else numbers[side, c] for c in children],
                )
                for children, parts in rules[category]
            ]
            for category in used
        ]
    blocks, size = [0] * len(bodies), 0
    while blocks[numbers[0, _TOP]] == blocks[numbers[1, _TOP]]:
        check_time()
        if size == (size := len(set(blocks))):
            return True
        block = [*blocks, *range(-len(words), 0)].__getitem__  # a word's number is negative
        signatures = Numbering[Hashable]()
        blocks = [
            signatures[old, collect((kind, *map(block, children)) for kind, children in own)]
            for old, own in zip(blocks, bodies, strict=True)
        ]
    return False
