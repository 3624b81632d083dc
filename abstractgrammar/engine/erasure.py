"""Rewrites a program so that no move erases, as in the non-erasing normal form of an MCFG.

An erased component may be any string, so it has no range in the input. Working down from the goal,
each label is split by which of its components appear in the sentence, and the other components are
dropped. An erased word becomes an axiom without ranges, which holds for every input. Labels that
the goal does not lead to are dropped as well.
"""

from collections import defaultdict

from abstractgrammar.algebra.tuples import TupleOperation
from abstractgrammar.engine.layouts import Spread
from abstractgrammar.engine.program import GOAL, NONE, Kind, Program
from abstractgrammar.errors import GrammarError
from abstractgrammar.limits import check_time

Kept = tuple[int, ...]  # the components of a label that appear in the sentence


def without_erasure(program: Program) -> Program:
    """A program with the same derivations, in which every component is used."""
    moves = program.moves_by_result()
    finishes: defaultdict[int, list[tuple[int, int]]] = defaultdict(list)
    for number, edge, category in program.finishes():
        finishes[category].append((edge, number))

    result = Program(program.capabilities)
    labels: dict[tuple[int, Kept], int] = {(GOAL, (0,)): GOAL}
    pending = list(labels)

    def variant(label: int, kept: Kept) -> int:
        if (label, kept) not in labels:
            kind = Kind(program.kinds[label])
            labels[label, kept] = result.add_label(kind, program.meanings[label], len(kept))
            pending.append((label, kept))
        return labels[label, kept]

    while pending:
        check_time()
        label, kept = pending.pop()
        new = labels[label, kept]
        if program.kinds[label] == Kind.WORD and not kept:
            result.add_move(new, NONE, NONE, TupleOperation([]))
        for edge, number in finishes[label]:
            result.add_finish(variant(edge, kept), new, program.completions[number])
        for move in moves[label]:
            operation = move.operation
            if isinstance(operation, TupleOperation):
                operation, needed = _narrow(operation, kept)
            elif isinstance(operation, Spread) and len(kept) < operation.dimension:
                raise GrammarError(f"a rule cannot erase what {operation.operation!r} builds")
            else:
                needed = [tuple(range(program.dimensions[p])) for p in move.premises]
            first, second, *_ = *map(variant, move.premises, needed), NONE, NONE
            result.add_move(new, first, second, operation)
    return result


def _narrow(operation: TupleOperation, kept: Kept) -> tuple[TupleOperation, list[Kept]]:
    """The operation for the `kept` components alone, and what it needs of each premise."""
    components = [operation.components[part] for part in kept]
    used = {piece for pieces in components for piece in pieces}
    needed = [tuple(sorted(part for child, part in used if child == side)) for side in (0, 1)]
    renumbered = [
        [(child, needed[child].index(part)) for child, part in pieces] for pieces in components
    ]
    return TupleOperation(renumbered), needed
