"""Detects a dense grammar: one that has a large share of all possible binary rules.

`dense_grammar` looks at the grammar's written rules, which avoids tabling it. `dense_program`
recovers the rules from a program, for grammars that do not list theirs. Both start with cheap tests
that reject most sparse grammars.
"""

from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import compress, count, repeat
from operator import mul
from typing import TYPE_CHECKING, Any

from abstractgrammar.algebra.operation import Operation
from abstractgrammar.algebra.tuples import CONCATENATE, concatenation
from abstractgrammar.capabilities import Capabilities
from abstractgrammar.engine.program import GOAL, NONE, Kind, Program
from abstractgrammar.inputs.scores import is_forbidden, log
from abstractgrammar.protocol import Symbol, Terminal
from abstractgrammar.support.questions import ask_distinct, completions_after

if TYPE_CHECKING:
    from abstractgrammar.engine.dense.rules import DenseRules

# With fewer binary rules, or a smaller share of the possible ones, the kernels are about as fast.
FEWEST_RULES, LEAST_SHARE = 2000, 1 / 20
_SAMPLE = 500  # rules
_JOINS = {1: concatenation([1]), 2: concatenation([1, 1])}


def is_dense(rules: int, parents: int, firsts: int, seconds: int) -> bool:
    """Whether this many binary rules are dense, given the number of symbols in each position."""
    return rules >= max(FEWEST_RULES, LEAST_SHARE * parents * firsts * seconds)


def _may_be_dense(completions: int, transitions: int) -> bool:
    """A quick necessary test: in a dense grammar, most pairs of children have several parents."""
    return completions >= max(FEWEST_RULES, transitions)


def dense_grammar(capabilities: Capabilities) -> "DenseRules | None":
    """The grammar's rules, if it lists them and they are dense. This needs no tables."""
    rules = capabilities.written_rules() if capabilities.written_rules else ()
    if len(rules) < FEWEST_RULES or not (capabilities.rule_arrays or _seem_dense(rules)):
        return None
    if not _comp_agrees(capabilities, rules):
        return None
    import numpy as np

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
    return _if_dense(symbols, table, log_weights, numbers_of_starts, capabilities)


def _sample(rules: Sequence[Any], size: int) -> list[Any]:
    return [rules[number] for number in range(0, len(rules), len(rules) // size + 1)]


def _if_dense(
    symbols: Sequence[Symbol],
    table: Any,
    log_weights: Any,
    starts: list[int],
    capabilities: Capabilities,
) -> "DenseRules | None":
    import numpy as np

    from abstractgrammar.engine.dense.rules import arranged

    binary = table.T[:, table[:, 2] != NONE]
    sizes = [int(np.count_nonzero(np.bincount(place))) for place in binary]
    if not is_dense(binary.shape[1], *sizes):
        return None
    return arranged(symbols, table, log_weights, starts, capabilities)


def _comp_agrees(capabilities: Capabilities, rules: Sequence[Any]) -> bool:
    """Whether `comp` agrees with the written rules. A subclass may have overridden only `comp`.

    If the rules are stored as arrays, making an object for each is too expensive, so only a sample
    is checked.
    """
    grammar = capabilities.grammar
    written: defaultdict[Any, list[tuple[Symbol, float]]] = defaultdict(list)
    for rule in _sample(rules, _SAMPLE // 10) if capabilities.rule_arrays else rules:
        written[rule.children] += (
            [] if is_forbidden(rule.weight) else [(rule.category, rule.weight)]
        )
    for children, own in written.items():
        given = [(made.category, made.weight) for made in completions_after(grammar, children)]
        is_part = bool(capabilities.rule_arrays) and set(own) <= set(given)
        if own != given and not is_part and Counter(own) != Counter(given):
            return False
    return True


def _seem_dense(rules: Sequence[Any]) -> bool:
    # Test a sample first. It has no more symbols than the whole, so if the rules are sparse even
    # over those symbols, the grammar is not dense.
    for some in _sample(rules, _SAMPLE), rules:
        pairs = (rule for rule in some if len(rule.children) == 2)
        binary = [rule for rule in pairs if Terminal not in map(type, rule.children)]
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
    """Whether the binary rules are dense, estimated from the program's flat arrays alone."""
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
    """The rules that a program's moves and finishes encode, if they are dense.

    `origins` gives the finish of each rule. Several sequences of children may share one finish.
    """
    finishes = len(program.completions)
    if not _may_be_dense(finishes, program.move_count) or set(program.dimensions) != {1}:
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
    if found := _if_dense(program.meanings, table, log_weights, starts, program.capabilities):
        found.origins = origins
    return found
