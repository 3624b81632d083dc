"""The report of `surprisal --verbose`: one prefix worked out from its intersection grammar."""

import math
from collections.abc import Iterable, Sequence

from abstractgrammar.inputs.automaton import Automaton
from abstractgrammar.inputs.words import Word
from abstractgrammar.parser import Parser
from abstractgrammar.render.rules import rule_table
from abstractgrammar.rules import RuleGrammar
from abstractgrammar.support.table import Table
from abstractgrammar.weights.branching import Weights
from abstractgrammar.weights.conditioning import intersect


def report(parser: Parser, words: Sequence[Word]) -> dict[str, Table]:
    """The rules, inside values, entropies and fertility matrix of a possible prefix."""
    weights = Weights(intersect(parser, Automaton.prefix(words, parser.grammar)))
    rules, _ = rule_table(RuleGrammar(weights.rules, weights.starts), len(weights.rules))
    shares = zip(rules, weights.rules, weights.log_probabilities.tolist(), strict=True)
    intersection = Table(
        [*dict.fromkeys([*rules.columns, "weight"]), "probability"],
        (row | {"weight": rule.weight, "probability": math.exp(p)} for row, rule, p in shares),
    )
    names = list(map(str, weights.categories))
    categories = _table(
        category=names,
        log_inside=weights.log_totals.values(),
        one_step_entropy=weights.one_step_entropies.values(),
        entropy=weights.entropies.values(),
    )
    matrix = weights.fertility.sorted_indices().tocoo()
    parents, children = ([names[i] for i in side] for side in (matrix.row, matrix.col))
    fertility = _table(category=parents, child=children, expected=matrix.data.tolist())
    return {"intersection": intersection, "categories": categories, "fertility": fertility}


def _table(**columns: Iterable[object]) -> Table:
    rows = zip(*columns.values(), strict=True)
    return Table(list(columns), (dict(zip(columns, row, strict=True)) for row in rows))
