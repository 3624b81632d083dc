"""Checks of the hints. The engine takes them on trust, so one that lies loses parses."""

from collections import Counter
from collections.abc import Hashable, Iterable
from typing import Any

from abstractgrammar.algebra.tuples import TupleOperation
from abstractgrammar.engine.questions import ask
from abstractgrammar.engine.tables import Tables
from abstractgrammar.errors import LimitError
from abstractgrammar.inputs import Word
from abstractgrammar.limits import Limits
from abstractgrammar.protocol import State, Symbol, Terminal
from abstractgrammar.rules import Rule
from abstractgrammar.testing.laws import BrokenLaw, brief
from abstractgrammar.testing.survey import Survey, answers, as_list, steady_answers

_UNKNOWN_WORD = "<a word in no vocabulary>"
_ENDLESS = Limits(categories=100_000, nesting=500)


def words_to_try(grammar: object) -> list[Word]:
    """The vocabulary, after any words that it seems to have left out."""
    if not hasattr(grammar, "terminals"):
        return []
    words = steady_answers(grammar, "terminals")
    for word in words:
        if isinstance(word, Terminal):
            raise BrokenLaw("terminals", f"terminals() gives {word!r} in place of {word.word!r}")
    named: list[Hashable] = [child for rule in _written(grammar) for child in rule.children]
    for start in steady_answers(grammar, "startstates"):
        named += _hint(grammar, start) or ()
    others = [symbol.word for symbol in named if isinstance(symbol, Terminal)]
    others += [_UNKNOWN_WORD] if all(isinstance(word, str) for word in words) else []
    known = set(words)
    return [*(word for word in others if word not in known), *words]


def _vocabulary_is_whole(survey: Survey) -> None:
    if not hasattr(survey.grammar, "terminals"):
        return
    words = answers(survey.grammar, "terminals")
    known, finishing = set(words), _states_that_finish(survey)
    for state, following in survey.following.items():
        for symbol, target in following.items():
            if isinstance(symbol, Terminal) and symbol.word not in known and target in finishing:
                call = survey.call("tran", state, symbol)
                fault = f"but terminals() leaves out {symbol.word!r}"
                raise BrokenLaw("terminals", f"{call} leads on to a completion, {fault}")


def _states_that_finish(survey: Survey) -> set[State]:
    before: dict[State, list[State]] = {}
    for state, following in survey.following.items():
        for target in following.values():
            before.setdefault(target, []).append(state)
    queue = [state for state, completions in survey.completions.items() if completions]
    for state in queue:
        queue += before.pop(state, ())
    return set(queue)


def _hint(grammar: object, state: State) -> list[Hashable] | None:
    hint = ask(grammar, "next_symbols", state) if hasattr(grammar, "next_symbols") else None
    return None if hint is None else as_list(hint, grammar, "next_symbols", state)


def _next_symbols_are_named(survey: Survey) -> None:
    grammar = survey.grammar
    classifies = hasattr(grammar, "symbol_classes")
    classes = {s: answers(grammar, "symbol_classes", s) for s in survey.symbols if classifies}
    for state, following in survey.following.items():
        if (hint := _hint(grammar, state)) is None:
            continue
        named = set(hint)
        for symbol in following:
            if symbol not in named and named.isdisjoint(classes.get(symbol, ())):
                example = (
                    f"{survey.call('tran_possible', state, symbol)} is true, "
                    f"but next_symbols gives {brief(hint)}"
                )
                if classifies:
                    example += f" and symbol_classes gives {brief(classes[symbol])}"
                raise BrokenLaw("next_symbols", example)


def _erasing_is_declared(survey: Survey) -> None:
    if not hasattr(survey.grammar, "may_erase") or ask(survey.grammar, "may_erase"):
        return
    for state, children, completion in survey.rules():
        if not isinstance(operation := completion.operation, TupleOperation):
            continue
        pieces = [
            (i, j) for i, child in enumerate(children) for j in range(survey.dimension(child))
        ]
        for child, part in sorted(set(pieces).difference(operation.pieces)):
            raise BrokenLaw(
                "may_erase",
                f"may_erase() is false, but {survey.call('comp', state)} gives {brief(operation)}, "
                f"which leaves out component {part} of child {child}, {brief(children[child])}",
            )


def _exploring_ends(survey: Survey) -> None:
    grammar = survey.grammar
    if not hasattr(grammar, "explore_ahead") or not ask(grammar, "explore_ahead"):
        return
    if survey.is_complete or hasattr(grammar, "written_rules"):
        return
    tables = Tables(grammar, _ENDLESS)
    try:
        for word in survey.symbols:
            if isinstance(word, Terminal):
                tables.activate(word)
        while tables.activate_next():
            pass
    except LimitError as error:
        found = str(error).partition(";")[0]
        raise BrokenLaw(
            "explore_ahead", f"explore_ahead() is true, but there are {found}"
        ) from None


def _endlessness_is_real(survey: Survey) -> None:
    grammar = survey.grammar
    reason = ask(grammar, "why_endless") if hasattr(grammar, "why_endless") else None
    if reason is not None and survey.is_complete and hasattr(grammar, "terminals"):
        fault = f"but the categories end after {len(survey.sources):,}"
        raise BrokenLaw("why_endless", f"why_endless() gives {brief(reason)}, {fault}")


def _written(grammar: object) -> list[Rule]:
    rules = answers(grammar, "written_rules") if hasattr(grammar, "written_rules") else []
    for rule in rules:
        if not isinstance(rule, Rule):
            raise BrokenLaw("written_rules", f"written_rules() gives {brief(rule)}, not a Rule")
    return rules


def _written_rules_agree(survey: Survey) -> None:
    if not hasattr(survey.grammar, "written_rules"):
        return
    written: dict[tuple[Symbol, ...], list[Any]] = {}
    for rule in _written(survey.grammar):
        written.setdefault(rule.children, []).append(rule.completion())
    met = [
        (*survey.runs[state][0].children, symbol)
        for state, following in survey.following.items()
        for symbol in following
    ]
    for children in dict.fromkeys([(), *met, *written]):
        claimed, real = Counter(written.get(children, ())), Counter(_ending(survey, children))
        for difference, fault in (
            (real - claimed, "comp gives {}, which written_rules() leaves out"),
            (claimed - real, "written_rules() has {}, which comp does not give"),
        ):
            for completion in difference:
                example = f"after the children {brief(list(children))}, "
                raise BrokenLaw("written_rules", example + fault.format(brief(completion)))


def _ending(survey: Survey, children: Iterable[Symbol]) -> list[Any]:
    states = list(dict.fromkeys(survey.starts))
    for child in children:
        states = [target for state in states for target in survey.step(state, child)]
    return [completion for state in states for completion in survey.comp(state)]


CHECKS = (
    _vocabulary_is_whole,
    _next_symbols_are_named,
    _erasing_is_declared,
    _written_rules_agree,
    _exploring_ends,
    _endlessness_is_real,
)
