"""Chomsky normal form, with the same weight for every sentence and a way back for every tree.

Long rules are cut into binary ones, whose added categories can simply be hidden. Empty and unary
rules cannot stay, so each new rule remembers the piece of tree that it stands for.
"""

import math
from collections.abc import Iterator
from itertools import count
from typing import Any

import attrs

from abstractgrammar.algebra.tuples import CONCATENATE
from abstractgrammar.analysis.listing import Listing, list_rules, useful_rules
from abstractgrammar.analysis.shortcuts import (
    HOLE,
    NOTHING,
    Gap,
    Shortcuts,
    Way,
    completion_of,
    nullable_rules,
)
from abstractgrammar.errors import GrammarError
from abstractgrammar.forest.derivation import Derivation
from abstractgrammar.forest.hiding import TransformedGrammar
from abstractgrammar.limits import DEFAULT_LIMITS, Limits, check_time
from abstractgrammar.protocol import AbstractGrammar, Category, Completion, Symbol, Terminal, log
from abstractgrammar.rules import Rule

Origin = tuple[int, Completion | None]  # a piece, and the binary rule that fills its hole


@attrs.frozen
class Added:
    """A category that only the normal form has."""

    role: str
    number: int
    level: int

    def __str__(self) -> str:
        return f"<{self.role}-{self.number}>"


class NormalForm(TransformedGrammar):
    """The grammar `source` in Chomsky normal form.

    Attributes:
        level: The level of visibility to hide, to turn a derivation into one of `source`.
        is_one_to_one: False if some rule stands for several pieces of tree, summed.
    """

    def __init__(self, listing: Listing) -> None:
        self.source, self._listing = listing.source, listing
        taken = self.source.level if isinstance(self.source, TransformedGrammar) else 0
        self.level = 1 + max([0, taken, *(rule.level for rule in listing.rules)])
        binary, starts = _binarise(listing, self.level)
        shortcuts = Shortcuts(binary, listing)
        self._origins: list[Origin] = []
        rules = list(self._rules(binary, starts, shortcuts))
        self._pieces, self.is_one_to_one = shortcuts.pieces, not shortcuts.has_merged
        super().__init__(useful_rules(rules, starts), starts)

    def _rules(
        self, binary: list[Rule], starts: list[Category], shortcuts: Shortcuts
    ) -> Iterator[Rule]:
        for rule in binary:
            check_time()
            if len(rule.children) == 2 or any(isinstance(c, Terminal) for c in rule.children):
                for top in shortcuts.above(rule.category):
                    for way in shortcuts.ways(Gap(top, rule.category)):
                        yield self._rule(top, way, rule, shortcuts)
        for start in starts:
            if start in shortcuts.nullable:
                for way in shortcuts.ways(Gap(start, NOTHING)):
                    yield self._rule(start, way, None, shortcuts)

    def _rule(self, top: Category, way: Way, last: Rule | None, shortcuts: Shortcuts) -> Rule:
        self._origins.append((way.piece, completion_of(last) if last else None))
        first = shortcuts.pieces[way.piece][0] if way.piece != HOLE else last
        assert first is not None
        weight = last.weight if last else 1.0
        if way.log_total:
            log_weight = way.log_total + log(weight)
            if -math.inf < log_weight < -744 or log_weight > 709:
                raise GrammarError(
                    f"a rule of {self.show_category(top)} would weigh exp({log_weight:.6g}), "
                    "which a floating-point number cannot hold"
                )
            weight = math.exp(log_weight)
        children = last.children if last else ()
        return Rule(top, children, weight, label=len(self._origins) - 1, level=first.level)

    def show_category(self, category: Category) -> str:
        """The category as the source grammar writes it."""
        is_added = isinstance(category, Added)
        return str(category) if is_added else self._listing.show_category(category)

    def restore(self, derivation: Derivation) -> Derivation:
        """A derivation as one of the source grammar."""

        def on_rule(node: Derivation, children: list[list[Any]]) -> list[Any]:
            assert isinstance(node.rule, int)
            piece, last = self._origins[node.rule]
            return self._fill(piece, self._build(last, children) if last else [])

        restored = derivation.fold(lambda word: [Terminal(word)], on_rule)
        if len(restored) != 1 or not isinstance(restored[0], Derivation):
            name = self.show_category(derivation.category)
            raise GrammarError(f"{name} is only part of a rule; hide the level from further up")
        return restored[0]

    def _fill(self, piece: int, hole: list[Any]) -> list[Any]:
        order = [piece]
        for number in order:
            order += self._pieces[number][1] if number != HOLE else ()
        built = {HOLE: hole}
        for number in reversed(order):
            if number not in built:
                completion, parts = self._pieces[number]
                built[number] = self._build(completion, [built[part] for part in parts])
        return built[piece]

    def _build(self, binary: Completion, parts: list[list[Any]]) -> list[Any]:
        """The node of the source grammar; or the children alone, if the rule was added."""
        children = [child for part in parts for child in part]
        original = binary.rule
        if not isinstance(original, Completion):
            return children
        if pieces := getattr(original.operation, "pieces", None):
            children = [children[pieces.index((child, 0))] for child in range(len(pieces))]
        return [Derivation(original, children, self.source)]


def chomsky_normal_form(grammar: AbstractGrammar, *, limits: Limits = DEFAULT_LIMITS) -> NormalForm:
    """A context-free grammar with rules `A -> B C` and `A -> word` only, and the same weights.

    A start category that no rule uses may also be empty. `derivation.hide(result.level)` is the
    derivation of `grammar` that a derivation of the result stands for.
    """
    return NormalForm(list_rules(grammar, limits=limits))


def _in_order(rule: Rule, listing: Listing) -> list[Symbol]:
    """A rule's children as they stand in the sentence."""
    if rule.operation is CONCATENATE:
        return list(rule.children)
    pieces = getattr(rule.operation, "pieces", None)
    each_once = [(child, 0) for child in range(len(rule.children))]
    if pieces is None or rule.operation.dimension != 1 or sorted(pieces) != each_once:
        raise GrammarError(
            "only a context-free grammar has a Chomsky normal form, but a rule of "
            f"{listing.show_category(rule.category)} uses {rule.operation!r}"
        )
    return [rule.children[child] for child, _ in pieces]


def _binarise(listing: Listing, level: int) -> tuple[list[Rule], list[Category]]:
    """Rules of at most two children, with words alone in theirs; and the start categories."""
    rules: list[Rule] = []
    added: dict[tuple[Symbol, ...], Added] = {}
    numbers = count(1)

    def category(role: str, *children: Symbol) -> Added:
        if children not in added:
            added[children] = Added(role, next(numbers), level)
            rules.append(Rule(added[children], children, level=level))
        return added[children]

    for rule in listing.rules:
        children = _in_order(rule, listing)
        if len(children) > 1:
            children = [category("word", c) if isinstance(c, Terminal) else c for c in children]
        while len(children) > 2:
            children[-2:] = [category("rest", *children[-2:])]
        own = level if rule.label is None else rule.level
        rules.append(Rule(rule.category, children, rule.weight, label=rule.label, level=own))
    used = {child for rule in rules for child in rule.children}
    unfit = used & {rule.category for rule in nullable_rules(rules)}
    return rules, [category("start", s) if s in unfit else s for s in listing.starts]
