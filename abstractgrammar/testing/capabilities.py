"""Checks of the capabilities that add a feature, such as printing, meanings and parameters."""

import math
from collections.abc import Hashable, Iterator, Mapping
from functools import partial
from itertools import islice
from typing import Any

from abstractgrammar.errors import Error
from abstractgrammar.forest.derivation import Derivation
from abstractgrammar.forest.tree import Tree, checked_matrix
from abstractgrammar.protocol import Completion, Terminal
from abstractgrammar.support.questions import ask, failure
from abstractgrammar.testing.laws import BrokenLaw, brief
from abstractgrammar.testing.survey import Run, Survey, answers, require_hashable, require_same


def _text_is_one_line(survey: Survey) -> None:
    for method, values in ("show_category", survey.sources), ("show_state", survey.runs):
        for value in values if getattr(survey.offered, method) else ():
            text = ask(survey.grammar, method, value)
            if not isinstance(text, str) or "\n" in text:
                raise BrokenLaw("show", f"{survey.call(method, value)} gives {brief(text)}")
            require_same(text, ask(survey.grammar, method, value), survey.grammar, method, value)


def _starts_fit_their_pattern(survey: Survey) -> None:
    fits = partial(ask, survey.grammar, "is_start_category")
    for category in [*survey.start_categories, *survey.sources]:
        answer = bool(fits(category))
        require_same(answer, bool(fits(category)), survey.grammar, "is_start_category", category)
        if not answer and category in survey.start_categories:
            raise BrokenLaw(
                "is_start_category", f"{survey.call('is_start_category', category)} is false"
            )


def _matrices_can_be_drawn(survey: Survey) -> None:
    for category in survey.sources:
        if (matrix := ask(survey.grammar, "category_matrix", category)) is not None:
            try:
                checked_matrix(matrix)
            except Error:
                fault = f"{survey.call('category_matrix', category)} gives {brief(matrix)}"
                raise BrokenLaw("category_matrix", fault) from None


def _meanings_are_text(survey: Survey) -> None:
    for derivation in islice(_sentences(survey), 20):
        meaning, again = (ask(survey.grammar, "meaning", derivation) for _ in range(2))
        if not isinstance(meaning, str | None) or meaning != again:
            call = survey.call("meaning", derivation)
            raise BrokenLaw("meaning", f"{call} gives {brief(meaning)}")


def _remarks_are_text(survey: Survey) -> None:
    lexical = [
        (completion, [child.word for child in children if isinstance(child, Terminal)])
        for completion, children in survey.sources.values()
        if all(isinstance(child, Terminal) for child in children)
    ][:20]
    words = tuple(word for _, spelling in lexical for word in spelling)
    constituents = [
        (completion.category, completion.operation.on_values([((word,),) for word in spelling]))
        for completion, spelling in lexical
    ]
    for remark in answers(survey.grammar, "explain_rejection", words, constituents):
        if not isinstance(remark, str):
            call = survey.call("explain_rejection", words, constituents)
            raise BrokenLaw("explain_rejection", f"{call} gives {brief(remark)}")


def _views_give_trees(survey: Survey) -> None:
    views = ask(survey.grammar, "tree_views")
    if not isinstance(views, Mapping) or not all(map(callable, views.values())):
        raise BrokenLaw("tree_views", f"tree_views() gives {brief(views)}, not functions by name")
    for derivation in islice(_sentences(survey), 20):
        for name, view in views.items():
            try:
                tree = view(derivation)
            except Exception as error:
                words = derivation.words()
                raise failure(error, survey.grammar, f"tree_views()[{name!r}]", words) from error
            if not isinstance(tree, Tree):
                fault = f"gives {brief(tree)} for the sentence {brief(derivation.words())}"
                raise BrokenLaw("tree_views", f"the view {name!r} {fault}")


def _sentences(survey: Survey) -> Iterator[Derivation]:
    """A derivation for each rule of a start category that was met."""
    first: dict[Hashable, Derivation] = {}
    fits_start = survey.offered.fits_start

    def derivation(completion: Completion, children: tuple[Hashable, ...]) -> Derivation:
        below = [child if isinstance(child, Terminal) else first[child] for child in children]
        return Derivation(completion, below, survey.grammar)

    for category, source in survey.sources.items():
        first[category] = derivation(*source)
    for _, children, completion in survey.rules():
        if completion.category in survey.start_categories or fits_start(completion.category):
            yield derivation(completion, children)


def _parameters_set_weights(survey: Survey) -> None:
    grammar = survey.grammar
    for name in "parameter", "with_weights":
        if not getattr(survey.offered, name):
            raise BrokenLaw("parameters", f"{type(grammar).__name__} lacks {name}")
    named = {
        completion: _parameter(survey, completion)
        for completions in survey.completions.values()
        for completion in completions
    }
    parameters = [parameter for parameter in dict.fromkeys(named.values()) if parameter is not None]
    # Each parameter gets a value of its own, so that none can be taken for another.
    weights = {parameter: 1 / (number + math.e) for number, parameter in enumerate(parameters)}
    changed = ask(grammar, "with_weights", dict(weights))
    for state, completions in survey.completions.items():
        if survey.comp(state) != completions:
            fault = f"with_weights changes what {survey.call('comp', state)} gives"
            raise BrokenLaw("parameters", f"{fault} in the old grammar")
        run = survey.runs[state][0]
        expected = sorted(weights.get(named[each], each.weight) for each in completions)
        found = sorted(
            each.weight for each in _replay(changed, survey.starts.index(run.start), run)
        )
        if len(found) < len(expected):  # rules that repeat a parameter may have become one
            distinct = {named[each] or place: each for place, each in enumerate(completions)}
            expected = sorted(weights.get(named[each], each.weight) for each in distinct.values())
        if len(found) != len(expected) or not all(map(math.isclose, found, expected)):
            setting = {named[each]: weights[named[each]] for each in completions if named[each]}
            raise BrokenLaw(
                "parameters",
                f"with {brief(setting)} among the weights, the rules with the children "
                f"{brief(list(run.children))} weigh {brief(found)}, not {brief(expected)}",
            )


def _parameter(survey: Survey, completion: Completion) -> Any:
    parameter = ask(survey.grammar, "parameter", completion)
    if parameter is not None and not (isinstance(parameter, tuple) and len(parameter) == 2):
        fault = f"gives {brief(parameter)}, not a distribution and an outcome"
        raise BrokenLaw("parameters", f"{survey.call('parameter', completion)} {fault}")
    require_hashable(parameter, survey.grammar, "parameter", completion)
    return parameter


def _replay(grammar: object, start: int, run: Run) -> list[Completion]:
    """The completions after the same children in another grammar, whose states may differ."""
    states = answers(grammar, "startstates")[start : start + 1]
    for child in run.children:
        possible = [state for state in states if ask(grammar, "tran_possible", state, child)]
        states = [ask(grammar, "tran", state, child) for state in possible]
    return [completion for state in states for completion in answers(grammar, "comp", state)]


CHECKS = {
    _starts_fit_their_pattern: ["is_start_category"],
    _matrices_can_be_drawn: ["category_matrix"],
    _meanings_are_text: ["meaning"],
    _text_is_one_line: ["show_category", "show_state"],
    _remarks_are_text: ["explain_rejection"],
    _views_give_trees: ["tree_views"],
    _parameters_set_weights: ["parameter", "with_weights"],
}
