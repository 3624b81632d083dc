"""Checks of the hints. The engine takes them on trust, so one that lies loses parses."""

from collections import Counter
from collections.abc import Container, Hashable, Iterable
from difflib import get_close_matches
from inspect import getmembers_static
from typing import Any

from abstractgrammar.algebra.tuples import CONCATENATE, TupleOperation
from abstractgrammar.capabilities import NAMES, Capabilities
from abstractgrammar.engine.closure import Closure
from abstractgrammar.engine.dense.finding import is_concatenation
from abstractgrammar.engine.tables import Tables
from abstractgrammar.errors import GrammarError, PluginError
from abstractgrammar.inputs.words import Word
from abstractgrammar.limits import Limits
from abstractgrammar.protocol import State, Symbol, Terminal
from abstractgrammar.rules import Rule
from abstractgrammar.semirings.components import reached
from abstractgrammar.support.questions import ask
from abstractgrammar.testing.laws import BrokenLaw, brief
from abstractgrammar.testing.survey import Survey, answers, as_list, steady_answers

_UNKNOWN_WORD = "<a word in no vocabulary>"
_ALIKE = 0.82  # of two names, as difflib measures it
_ENDLESS = Limits(categories=100_000, nesting=500)


def names_are_spelt_right(offered: Capabilities) -> None:
    """Raise at a method that is nearly a capability, unless the grammar's own code calls it."""
    grammar, lacking = offered.grammar, [name for name in NAMES if not getattr(offered, name)]
    codes = (getattr(each, "__code__", None) for _, each in getmembers_static(grammar))
    helpers = {name for code in codes if code for name in code.co_names}
    for name, member in getmembers_static(grammar):
        if name[0] != "_" and name not in helpers.union(NAMES) and callable(member):
            for meant in get_close_matches(name.lower(), lacking, n=1, cutoff=_ALIKE):
                fault = f"{type(grammar).__name__}.{name} is never called; did you mean {meant}?"
                raise BrokenLaw("spelling", fault)


def words_to_try(offered: Capabilities) -> list[Word]:
    """The vocabulary, after any words that it seems to have left out."""
    if not offered.terminals:
        return []
    grammar = offered.grammar
    words = steady_answers(grammar, "terminals")
    for word in words:
        if isinstance(word, Terminal):
            raise BrokenLaw("terminals", f"terminals() gives {word!r} in place of {word.word!r}")
    named: list[Hashable] = [child for rule in _written(offered) for child in rule.children]
    for start in steady_answers(grammar, "startstates"):
        named += _hint(offered, start) or ()
    others = [symbol.word for symbol in named if isinstance(symbol, Terminal)]
    others += [_UNKNOWN_WORD] if all(isinstance(word, str) for word in words) else []
    known = set(words)
    return [*(word for word in others if word not in known), *words]


def _vocabulary_is_whole(survey: Survey) -> None:
    words = answers(survey.grammar, "terminals")
    known, finishing = set(words), _states_that_finish(survey)
    for state, following in survey.following.items():
        for symbol, target in following.items():
            if isinstance(symbol, Terminal) and symbol.word not in known and target in finishing:
                call = survey.call("tran", state, symbol)
                fault = f"but terminals() leaves out {symbol.word!r}"
                raise BrokenLaw("terminals", f"{call} leads on to a completion, {fault}")


def _states_that_finish(survey: Survey) -> Container[State]:
    before: dict[State, list[State]] = {}
    for state, following in survey.following.items():
        for target in following.values():
            before.setdefault(target, []).append(state)
    last = [state for state, completions in survey.completions.items() if completions]
    return reached(last, lambda state: before.get(state, ()))


def _hint(offered: Capabilities, state: State) -> list[Hashable] | None:
    hint = offered.next_symbols(state) if offered.next_symbols else None
    return None if hint is None else as_list(hint, offered.grammar, "next_symbols", state)


def _next_symbols_are_named(survey: Survey) -> None:
    grammar = survey.grammar
    classifies = survey.offered.symbol_classes
    classes = {s: answers(grammar, "symbol_classes", s) for s in survey.symbols if classifies}
    for state, following in survey.following.items():
        if (hint := _hint(survey.offered, state)) is None:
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


def _only_concatenates(survey: Survey) -> None:
    for state, _, completion in survey.rules() if survey.offered.concatenates else ():
        if completion.operation is not CONCATENATE:
            fault = f"{survey.call('comp', state)} gives {brief(completion.operation)}"
            raise BrokenLaw("only_concatenates", f"only_concatenates() is true, but {fault}")


def _erasing_is_declared(survey: Survey) -> None:
    if ask(survey.grammar, "may_erase"):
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
    if not survey.offered.ahead or survey.is_complete or survey.offered.written_rules:
        return
    doubted = Capabilities(survey.grammar)
    doubted.explore_ahead = None
    closure = Closure(Tables(doubted, _ENDLESS))
    if not closure.close(word.word for word in survey.symbols if isinstance(word, Terminal)):
        found = str(closure.obstacle()).partition(";")[0]
        raise BrokenLaw("explore_ahead", f"explore_ahead() is true, but there are {found}")


def _endlessness_is_real(survey: Survey) -> None:
    reason = ask(survey.grammar, "why_endless")
    if reason is not None and survey.is_complete and survey.offered.terminals:
        fault = f"but the categories end after {len(survey.sources):,}"
        raise BrokenLaw("why_endless", f"why_endless() gives {brief(reason)}, {fault}")


def _written(offered: Capabilities) -> list[Rule]:
    rules = answers(offered.grammar, "written_rules") if offered.written_rules else []
    for rule in rules:
        if not isinstance(rule, Rule):
            raise BrokenLaw("written_rules", f"written_rules() gives {brief(rule)}, not a Rule")
    return rules


def _written_rules_agree(survey: Survey) -> None:
    written: dict[tuple[Symbol, ...], list[Any]] = {}
    for rule in _written(survey.offered):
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


def _arrays_agree(survey: Survey) -> None:
    assert survey.offered.rule_arrays
    if not survey.offered.written_rules:
        raise BrokenLaw("rule_arrays", f"{type(survey.grammar).__name__} lacks written_rules")
    try:
        symbols, table, weights = survey.offered.rule_arrays()
    except PluginError:
        raise
    except GrammarError as error:
        raise BrokenLaw("rule_arrays", str(error)) from None
    rules = _written(survey.offered)
    if len(rules) != len(weights):
        raise BrokenLaw("rule_arrays", f"it has {len(weights):,} rules of {len(rules):,}")
    for number, (rule, row) in enumerate(zip(rules, table.tolist(), strict=True)):
        held = [symbols[symbol] for symbol in row if symbol >= 0], float(weights[number])
        is_same = held == ([rule.category, *rule.children], float(rule.weight))
        if not is_same or not is_concatenation(rule.operation, len(rule.children)):
            raise BrokenLaw("rule_arrays", f"row {number} is {brief(held)}, not {brief(rule)}")


def _ending(survey: Survey, children: Iterable[Symbol]) -> list[Any]:
    states = list(dict.fromkeys(survey.starts))
    for child in children:
        states = [target for state in states for target in survey.step(state, child)]
    return [completion for state in states for completion in survey.comp(state)]


CHECKS = {
    _vocabulary_is_whole: ["terminals"],
    _next_symbols_are_named: ["next_symbols", "symbol_classes"],
    _only_concatenates: ["only_concatenates"],
    _erasing_is_declared: ["may_erase"],
    _written_rules_agree: ["written_rules"],
    _arrays_agree: ["rule_arrays"],
    _exploring_ends: ["explore_ahead"],
    _endlessness_is_real: ["why_endless"],
}
