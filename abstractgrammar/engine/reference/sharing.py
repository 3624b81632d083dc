"""Prepares lattices for operations whose children overlap, that is, share words.

Two children between the same two states of a lattice may have taken different paths, and so cover
different words. A range determines its words only if the input is a tree, so the lattice is
unfolded into one. An input with a loop is refused, since it is undecidable whether the children
agree on any of its paths.
"""

from abstractgrammar.algebra.guesses import names_of
from abstractgrammar.algebra.members import overlap_of, stated_overlap
from abstractgrammar.algebra.operation import Operation
from abstractgrammar.algebra.ranges import width
from abstractgrammar.engine.layouts import Spread
from abstractgrammar.engine.program import Program
from abstractgrammar.engine.reference.deduction import Deduction, InferenceRule
from abstractgrammar.errors import GrammarError
from abstractgrammar.inputs.automaton import Automaton, has_loop, tagged_words
from abstractgrammar.inputs.paths import unfolded
from abstractgrammar.limits import Limits


def _spreads(program: Program) -> list[Spread]:
    return [each for each in program.operations if isinstance(each, Spread)]


def known_to_share(program: Program) -> Operation | None:
    """An operation whose children share words, by its own declaration or by a quick test."""
    overlaps = ((s.operation, overlap_of(s.operation, s.children)) for s in _spreads(program))
    return next((each for each, overlap in overlaps if overlap in ("partly", "fully")), None)


def silent_on_overlap(program: Program) -> list[Operation]:
    """The operations that do not say whether their children share words."""
    return [s.operation for s in _spreads(program) if not stated_overlap(s.operation, s.children)]


def seen_to_share(deduction: Deduction) -> Operation | None:
    """An operation that has made a result shorter than its children together."""
    if has_loop(deduction.automaton):
        return None
    for item, proofs in deduction.proofs.items():
        for rule, premises, _, number in proofs:
            if rule is InferenceRule.INTRODUCE_EDGE:
                applied = deduction.steps.program.move(number).operation
                if isinstance(applied, Spread) and width(item.ranges) < width(premises[0].ranges):
                    return applied.operation
    return None


def as_tree(automaton: Automaton, sharing: Operation, limits: Limits) -> Automaton:
    """The input as a tree of paths, for the sake of an operation whose children share words."""
    cause = f"the children of {names_of([sharing])} share words"
    if tagged_words(automaton) is not None:
        raise GrammarError(f"{cause}, so it takes no tagged input: each might read another tag")
    if (tree := unfolded(automaton, limits)) is None:
        raise GrammarError(
            f"{cause}, so it takes no input with a loop, such as a prefix or a pattern with *"
        )
    return tree
