"""Tells whether a grammar is dense, from its arrays, its list of rules or its program."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import compress, count, repeat
from operator import mul
from typing import TYPE_CHECKING, Any

from abstractgrammar.algebra.operation import Operation
from abstractgrammar.algebra.tuples import CONCATENATE, concatenation
from abstractgrammar.capabilities import Capabilities
from abstractgrammar.engine.program import GOAL, NONE, Kind, Program
from abstractgrammar.protocol import Symbol, log
from abstractgrammar.questions import ask_distinct

if TYPE_CHECKING:
    from abstractgrammar.engine.dense.rules import DenseRules

# With fewer binary rules, or a smaller share of the possible ones, the kernels are about as fast.
FEWEST_RULES, LEAST_SHARE = 2000, 1 / 20
_RULE_METHODS = frozenset(["startstates", "tran_possible", "tran", "comp"])
_JOINS = {1: concatenation([1]), 2: concatenation([1, 1])}


def is_dense(rules: int, parents: int, firsts: int, seconds: int) -> bool:
    """Whether so many binary rules are dense, given how many symbols stand in each place."""
    return rules >= max(FEWEST_RULES, LEAST_SHARE * parents * firsts * seconds)


def may_be_dense(completions: int, transitions: int) -> bool:
    """A first test of tables: in dense ones, most pairs of children make several categories."""
    return completions >= max(FEWEST_RULES, transitions)


def dense_grammar(capabilities: Capabilities) -> "DenseRules | None":
    """The grammar's rules, if it lists them and they are dense. This needs no tables."""
    rules = capabilities.written_rules() if capabilities.written_rules else ()
    if len(rules) < FEWEST_RULES or not (capabilities.rule_arrays or _seem_dense(rules)):
        return None
    if not _lists_its_own_rules(capabilities.grammar):
        return None
    import numpy as np

    from abstractgrammar.engine.dense.rules import arranged

    if capabilities.rule_arrays:
        symbols, table, weights = capabilities.rule_arrays()
        with np.errstate(divide="ignore"):
            log_weights = np.log(weights)
    else:
        numbers: defaultdict[Symbol, int] = defaultdict(count().__next__)
        columns = (
            [numbers[rule.category] for rule in rules],
            [numbers[rule.children[0]] for rule in rules],
            [numbers[rule.children[1]] if rule.children[1:] else NONE for rule in rules],
        )
        symbols, table = list(numbers), np.array(columns).T
        log_weights = np.array([log(rule.weight) for rule in rules])
    starts = set(ask_distinct(capabilities.grammar, "startcategories"))
    numbers_of_starts = [
        n for n, s in enumerate(symbols) if s in starts or capabilities.fits_start(s)
    ]
    return arranged(symbols, table, log_weights, numbers_of_starts, capabilities.show)


def _sample(rules: Sequence[Any], size: int) -> list[Any]:
    return [rules[number] for number in range(0, len(rules), len(rules) // size + 1)]


def _lists_its_own_rules(grammar: object) -> bool:
    """A subclass or a wrapper may take over a list of rules, and yet change the five methods."""
    for owner in grammar, *type(grammar).__mro__:
        names = getattr(owner, "__dict__", {})
        if "written_rules" in names or not _RULE_METHODS.isdisjoint(names):
            return "written_rules" in names
    return False


def _seem_dense(rules: Sequence[Any]) -> bool:
    # A sample has no more symbols than the whole, so it quickly shows most grammars to be sparse.
    for some in _sample(rules, 500), rules:
        binary = [rule for rule in some if len(rule.children) == 2]
        places = (
            {rule.category for rule in binary},
            {rule.children[0] for rule in binary},
            {rule.children[1] for rule in binary},
        )
        if not is_dense(len(binary if some is rules else rules), *map(len, places)):
            return False
    return all(is_concatenation(rule.operation, len(rule.children)) for rule in rules)


def is_concatenation(operation: Operation, children: int) -> bool:
    """Whether a rule has one or two children, and just puts them side by side."""
    return children in _JOINS and (operation is CONCATENATE or operation == _JOINS[children])


def _may_spell_dense_rules(program: Program) -> bool:
    """Whether the binary rules are dense, by a count that takes no more than the flat arrays."""
    results, firsts, seconds = (program.move_table[column::4] for column in range(3))
    edges, categories = program.finish_table[::2], program.finish_table[1::2]
    is_binary = list(map(NONE.__ne__, seconds))
    paired, leading = (list(compress(labels, is_binary)) for labels in (results, firsts))
    ways, made = Counter(results), Counter(edges)
    rules = sum(map(mul, map(ways.get, leading, repeat(1)), map(made.get, paired, repeat(0))))
    parents = set(compress(categories, map(set(paired).__contains__, edges)))
    first_children = set(compress(firsts, map(set(leading).__contains__, results)))
    return is_dense(rules, len(parents), len(first_children), len(set(seconds)) - 1)


def dense_program(program: Program) -> "DenseRules | None":
    """The rules that a program's moves and finishes spell out, if they are dense.

    Their `origins` are the finishes. Several runs of children may lead to one of those.
    """
    finishes = len(program.completions)
    if not may_be_dense(finishes, program.move_count) or set(program.dimensions) != {1}:
        return None
    if not set(program.operations) <= set(_JOINS.values()) or not _may_spell_dense_rules(program):
        return None
    ending = program.moves_by_result()
    runs = []  # an edge, and the one or two children that make it
    for edge, moves in ending.items():
        for _, first, second, _ in moves:
            is_edge = program.kinds[first] == Kind.EDGE
            below = [move[1:3] for move in ending.get(first, ())] if is_edge else [(first, NONE)]
            for child, further in below:
                if further != NONE or program.kinds[child] == Kind.EDGE:
                    return None
                runs.append((edge, child, second))
    import numpy as np

    from abstractgrammar.engine.dense.rules import arranged

    run_table = np.array(sorted(runs))
    edges, categories = np.array(program.finish_table).reshape(-1, 2).T
    run_counts = np.bincount(run_table[:, 0], minlength=len(program.kinds))
    origins = np.repeat(np.arange(finishes), run_counts[edges])
    # The runs of a finish end where those of its edge do.
    shifts = run_counts.cumsum()[edges] - run_counts[edges].cumsum()
    children = run_table[np.arange(len(origins)) + shifts[origins], 1:]
    table = np.column_stack([categories[origins], children])
    starts = [move.first for move in ending[GOAL]]
    log_weights = np.array(program.log_weights)[origins]
    if found := arranged(program.meanings, table, log_weights, starts, program.show):
        found.origins = origins
    return found
