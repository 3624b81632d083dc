"""Converts a context-free grammar to Chomsky normal form, keeping the weight of every sentence.

Long rules are binarised first. The categories that this adds are simply dropped when a derivation
is restored. Empty and unary rules are then eliminated (`shortcuts`). Each new rule records the tree
fragment that it replaces, so that a derivation of the original grammar can be rebuilt.
"""

import math
from collections.abc import Iterator

from typing_extensions import override

from abstractgrammar.algebra.tuples import TupleOperation
from abstractgrammar.derived.grammar import DerivedGrammar, Nodes, Replacements
from abstractgrammar.derived.rule_lists import Listing, OwnCategories
from abstractgrammar.derived.trimming import nullable_rules, trimmed
from abstractgrammar.errors import GrammarError
from abstractgrammar.forest.derivation import Derivation
from abstractgrammar.inputs.scores import log, weight_from_log
from abstractgrammar.limits import DEFAULT_LIMITS, Limits, check_time
from abstractgrammar.parser import Grammar
from abstractgrammar.prepared.grammar import prepared
from abstractgrammar.protocol import Category, Completion, Symbol, Terminal
from abstractgrammar.rules import Rule
from abstractgrammar.support.walks import fold
from abstractgrammar.transform.binarising import Binariser
from abstractgrammar.transform.operations import surface_order
from abstractgrammar.transform.shortcuts import HOLE, NOTHING, Gap, Shortcuts, Way, completion_of

Origin = tuple[int, Completion | None]  # a tree fragment, and the rule that fills its hole
_NEED = "only a context-free grammar has a Chomsky normal form"


class NormalForm(OwnCategories):
    """The grammar `source` in Chomsky normal form.

    Attributes:
        level: Hiding this visibility level turns a derivation into one of `source`.
        is_one_to_one: False if some rule stands for several tree fragments, and sums their weights.
    """

    def __init__(self, listing: Listing) -> None:
        taken = listing.source.level if isinstance(listing.source, DerivedGrammar) else 0
        self.level: int = 1 + max([taken or 0, *(rule.level for rule in listing.rules)])
        binary, starts = _binarise(listing, self.level)
        shortcuts = Shortcuts(binary, listing)
        self._origins: list[Origin] = []
        rules = list(self._rules(binary, starts, shortcuts))
        self._pieces, self.is_one_to_one = shortcuts.pieces, not shortcuts.has_merged
        useful, _ = trimmed(rules, starts)
        super().__init__(useful, starts, listing.source)

    @override
    def replacements(self) -> Replacements:
        """Also withholds `moved_phrases`, which needs nodes to match the source's one to one."""
        return super().replacements() | {"moved_phrases": None}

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
                name = shortcuts.listing.show_category(top)
                raise GrammarError(
                    f"a rule of {name} would weigh exp({log_weight:.6g}), "
                    "which a floating-point number cannot hold"
                )
            weight = weight_from_log(log_weight)
        children = last.children if last else ()
        return Rule(top, children, weight, label=len(self._origins) - 1, level=first.level)

    @override
    def _undo(self, completion: Completion, parts: list[Nodes]) -> Nodes:
        if not isinstance(completion.rule, int):  # a rule for a tag, which the source does not have
            return [
                Derivation(completion, [child for part in parts for child in part], self.source)
            ]
        piece, last = self._origins[completion.rule]
        return self._fill(piece, self._build(last, parts) if last else [])

    def _fill(self, piece: int, hole: Nodes) -> Nodes:
        if piece == HOLE:
            return hole
        return fold(
            piece,
            lambda _: hole,
            lambda number, parts: self._build(self._pieces[number][0], parts),
            lambda number: None if number == HOLE else self._pieces[number][1],
        )

    def _build(self, binary: Completion, parts: list[Nodes]) -> Nodes:
        """The node of the source grammar; or just the children, if binarising added the rule."""
        children = [child for part in parts for child in part]
        original = binary.rule
        if not isinstance(original, Completion):
            return children
        if isinstance(original.operation, TupleOperation):
            pieces = original.operation.pieces
            children = [children[pieces.index((child, 0))] for child in range(len(pieces))]
        return [Derivation(original, children, self.source)]


def chomsky_normal_form(grammar: Grammar, *, limits: Limits = DEFAULT_LIMITS) -> NormalForm:
    """A context-free grammar with rules `A -> B C` and `A -> word` only, and the same weights.

    A start category may also have an empty rule, if it is not a child in any rule. For a derivation
    of the result, `derivation.hide(result.level)` gives the corresponding derivation of `grammar`.
    """
    return NormalForm(prepared(grammar, limits=limits).listing())


def surface_children(rule: Rule, listing: Listing, need: str) -> list[Symbol]:
    """A rule's children in surface order. Raises, citing `need`, unless it is context-free."""
    if (order := surface_order(rule.operation, len(rule.children))) is None:
        raise GrammarError(
            f"{need}, but a rule of {listing.show_category(rule.category)} uses {rule.operation!r}"
        )
    return [rule.children[child] for child in order]


def _binarise(listing: Listing, level: int) -> tuple[list[Rule], list[Category]]:
    """Rules of at most two children, where a word is always an only child; and the new starts."""
    binary = Binariser(level)
    for rule in listing.rules:
        children = surface_children(rule, listing, _NEED)
        if len(children) > 1:
            children = [
                binary.category("word", [c]) if isinstance(c, Terminal) else c for c in children
            ]
        own = level if rule.label is None else rule.level
        binary.add(Rule(rule.category, children, rule.weight, label=rule.label, level=own))
    used = {child for rule in binary.rules for child in rule.children}
    unfit = used & {rule.category for rule in nullable_rules(binary.rules)}
    starts = [binary.category("start", [s]) if s in unfit else s for s in listing.starts]
    return binary.rules, starts
