"""The conformance check for a grammar."""

from collections.abc import Iterable
from typing import NamedTuple

from typing_extensions import override

from abstractgrammar.algebra.tuples import TupleOperation
from abstractgrammar.errors import Error, GrammarError
from abstractgrammar.inputs.words import Word
from abstractgrammar.limits import check_time
from abstractgrammar.parser import Grammar
from abstractgrammar.prepared.grammar import prepared
from abstractgrammar.testing import capabilities, hints
from abstractgrammar.testing.laws import BrokenLaw, brief
from abstractgrammar.testing.operations import own_operations_agree
from abstractgrammar.testing.suggestions import suggested_hints
from abstractgrammar.testing.survey import Survey, require_same


class _Counts(NamedTuple):
    states: int
    categories: int
    is_complete: bool


class Coverage(_Counts):
    """How much of a grammar was checked.

    Attributes:
        states: How many were met.
        categories: How many were built.
        is_complete: Whether that was all that the words can reach.
        hints: Methods that would make parsing faster, and that hold of all that was checked.
            They are no part of the tuple.
    """

    hints: tuple[str, ...] = ()

    @override
    def __repr__(self) -> str:
        advice = (
            f"\nhint: add the method {hint}, which holds of all that was checked"
            for hint in self.hints
        )
        return super().__repr__() + "".join(advice)


def check_grammar(
    grammar: Grammar,
    sentences: Iterable[str | Iterable[Word]] = (),
    *,
    pairs: int = 100_000,
    depth: int = 12,
) -> Coverage:
    """Raise `BrokenLaw` at the first law that the grammar breaks, or `PluginError` if it raises.

    Args:
        grammar: The grammar, with any of the optional capabilities.
        sentences: Their words are tried first. Needed if the grammar has no `terminals`.
        pairs: About how many pairs of a state and a symbol to try.
        depth: The height of the tallest derivation whose category is tried as a child.
    """
    try:
        offered = prepared(grammar).capabilities
    except GrammarError as error:
        raise BrokenLaw("methods", str(error)) from None
    hints.names_are_spelt_right(offered)
    given = [sentences] if isinstance(sentences, str) else sentences
    words = [word for sentence in given for word in offered.words(sentence)]
    if not words and not offered.terminals:
        raise Error(
            "the check needs words to try: give it some sentences, "
            f"or add the method terminals() to {type(offered.grammar).__name__}"
        )
    words += hints.words_to_try(offered)
    survey = Survey(offered.grammar, dict.fromkeys(words), pairs, depth)
    _answers_repeat(survey)
    _operations_fit(survey)
    own_operations_agree(survey)
    for check, methods in (hints.CHECKS | capabilities.CHECKS).items():
        if any(getattr(offered, name) for name in methods):
            check(survey)
    coverage = Coverage(len(survey.runs), len(survey.sources), survey.is_complete)
    coverage.hints = suggested_hints(survey)
    return coverage


def _answers_repeat(survey: Survey) -> None:
    """Ask everything again, in another order."""
    grammar = survey.grammar
    for state, completions in survey.completions.items():
        require_same(completions, survey.comp(state), grammar, "comp", state)
    for state, following in survey.following.items():
        check_time()
        for symbol in reversed(survey.symbols):
            targets = survey.step(state, symbol)
            require_same(
                symbol in following, bool(targets), grammar, "tran_possible", state, symbol
            )
            for target in targets:
                require_same(following[symbol], target, grammar, "tran", state, symbol)


def _operations_fit(survey: Survey) -> None:
    for state, children, completion in survey.rules():
        operation, (first, _) = completion.operation, survey.sources[completion.category]
        if operation.dimension != first.operation.dimension:
            raise BrokenLaw(
                "dimension",
                f"{brief(completion.category)} has {first.operation.dimension} by "
                f"{brief(first.operation)}, but {operation.dimension} by "
                f"{survey.call('comp', state)}",
            )
        for child, part in operation.pieces if isinstance(operation, TupleOperation) else ():
            if child >= len(children):
                fault = f"there is no child {child}"
            elif part >= survey.dimension(children[child]):
                fault = f"{brief(children[child])} has no component {part}"
            else:
                continue
            raise BrokenLaw(
                "operation",
                f"after the children {brief(list(children))}, {survey.call('comp', state)} "
                f"gives {brief(operation)}, but {fault} (counting from 0)",
            )
