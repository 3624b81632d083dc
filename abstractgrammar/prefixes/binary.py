"""Turns the engine's program into plain rules of at most two children, for the prefix charts.

The program is already binary, so each move and finish becomes a rule. Useless rules are dropped.
The total weight and entropy of each label are then solved for; the charts use them for the children
that have not been read yet.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import Any, NamedTuple, cast

from abstractgrammar.algebra.tuples import TupleOperation
from abstractgrammar.derived.trimming import by_category, trimmed
from abstractgrammar.engine.program import GOAL, Kind, Move, Program
from abstractgrammar.inputs.words import Word
from abstractgrammar.prefixes.weight_entropy import NOTHING, ONE, Sum, WeightEntropy, add, settle
from abstractgrammar.protocol import Terminal
from abstractgrammar.transform.operations import Components, identity


class BinaryRule(NamedTuple):
    """Like `Rule`, over the program's labels. A word is the only child of its rule."""

    category: int
    children: tuple[Any, ...]
    value: WeightEntropy
    components: Components


class BinaryGrammar:
    """The rules of positive weight that are part of some sentence. The start label is GOAL.

    Attributes:
        rules: The rules whose children are labels.
        lexicon: For each word, the rules that have it as their child.
        word_values: For each label, the weight and entropy of its rules in the lexicon.
        totals: For each label, the weight and entropy of all its derivations. `weigh` fills it in.
    """

    def __init__(self, program: Program, *, weighted: bool = True) -> None:
        rules = list(_rules_of(program))
        kept = [r for r in rules if r.value != NOTHING] if weighted else _evenly_weighted(rules)
        self.rules: list[BinaryRule] = []
        self.lexicon: dict[Word, list[BinaryRule]] = {}
        self.totals: dict[int, WeightEntropy] = {}
        for rule in trimmed(kept, [GOAL])[0]:
            if rule.children and isinstance(rule.children[0], Terminal):
                self.lexicon.setdefault(rule.children[0].word, []).append(rule)
            else:
                self.rules.append(rule)
        lexical = by_category(rule for rules in self.lexicon.values() for rule in rules)
        self.word_values = {
            label: add([r.value for r in rules]) for label, rules in lexical.items()
        }

    def copies(self) -> bool:
        """Whether some rule uses a component twice."""
        return any(TupleOperation(each).copies for each in {r.components for r in self.rules})

    def weigh(self) -> float:
        """Fill in `totals`, and return the condition number of their equations."""
        words = [BinaryRule(label, (), value, ()) for label, value in self.word_values.items()]
        self.totals, condition = label_totals(self.rules + words)
        return condition


def _evenly_weighted(rules: list[BinaryRule]) -> list[BinaryRule]:
    """Artificial weights whose totals are finite in any grammar, for finding possible prefixes.

    The weights of a label's rules sum to a third, and each rule has at most two children. So the
    expected number of children is below 1, and every cycle converges quickly.
    """
    counts = Counter(rule.category for rule in rules)
    return [rule._replace(value=complex(-math.log(3 * counts[rule.category]))) for rule in rules]


def label_totals(rules: list[BinaryRule]) -> tuple[dict[int, WeightEntropy], float]:
    """Each label's weight and entropy, and the condition number. All rules must be productive."""
    sums: defaultdict[int, Sum] = defaultdict(Sum)
    for rule in rules:
        first, second, *_ = *(sums[child] for child in rule.children), ONE, ONE
        sums[rule.category].ways.append((rule, first, second))
    condition = settle(sums.values())
    return {label: cast(WeightEntropy, each.value) for label, each in sums.items()}, condition


def _rules_of(program: Program) -> Iterator[BinaryRule]:
    """The moves and finishes as rules. An edge that only one move builds is inlined if possible."""
    moves = program.moves_by_result()
    stand_ins = {
        edge: move.first
        for edge, (move, *others) in moves.items()
        if not others
        and len(move.premises) == 1
        and program.kinds[move.first] != Kind.EDGE
        and _components(move) == identity(program.dimensions[move.first])
    }

    def rule(label: int, move: Move, log_weight: float) -> BinaryRule:
        children: tuple[Any, ...] = tuple([stand_ins.get(each, each) for each in move.premises])
        components = _components(move)
        if len(children) == 1 and components == single:
            children = (words.get(children[0], children[0]),)
        return BinaryRule(label, children, complex(log_weight), components)

    single = identity(1)
    words = {label: program.meanings[label] for label in program.word_labels.values()}
    for label, terminal in words.items():
        yield BinaryRule(label, (terminal,), 0j, single)
    for edge, ways in moves.items():
        if edge == GOAL or edge not in stand_ins:
            yield from (rule(edge, move, 0.0) for move in ways)
    for number, edge, category in program.finishes():
        log_weight = program.log_weights[number]
        if len(moves[edge]) == 1:
            yield rule(category, moves[edge][0], log_weight)
        else:
            whole = identity(program.dimensions[edge])
            yield BinaryRule(category, (edge,), complex(log_weight), whole)


def _components(move: Move) -> Components:
    return cast(TupleOperation, move.operation).components
