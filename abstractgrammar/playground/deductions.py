"""The answers about a deduction: its steps, and the marks for a chart that a student fills in."""

import json
from contextlib import suppress
from typing import TYPE_CHECKING, Any

from abstractgrammar.errors import Error
from abstractgrammar.parser import Parser
from abstractgrammar.playground.editors import LIMITS
from abstractgrammar.playground.questions import Question, Record
from abstractgrammar.prepared.grammar import prepared
from abstractgrammar.support.wording import counted

if TYPE_CHECKING:
    from abstractgrammar.systems.system import DeductionSystem
    from abstractgrammar.tracing.marking import AnswerKey, Cell, MarkedCell

_LIMITS = LIMITS.at_most(chart_items=300_000)
_MOST_STEPS = 2_000
_MOST_WORDS_TO_FILL = 20
_INSTRUCTIONS = {
    "triangle": "In each cell, type the categories that derive its words.",
    "columns": "Type the items that end at each position, one to a line, as in S -> NP . VP, 0 "
    "where 0 is the position at which the item starts.",
    "stack": "Type the stacks of one proof, one to a line, under the last word that was read.",
}


def steps(question: Question) -> Record:
    """The page of a trace, and its best proof."""
    from abstractgrammar.systems.system import definition_of
    from abstractgrammar.tracing.trace import trace

    state, system = question.state, system_in(question)
    is_table = system is not None and definition_of(system).layout == "triangle"
    order: Any = state["order"] or ("width" if is_table else "first-in")
    strategy: Any = "bottom-up" if system else state["strategy"]
    parser = _parser(question)
    found = trace(parser, question.words, order=order, strategy=strategy, system=system)
    answer = {"page": found.to_html(max_steps=_MOST_STEPS), **_normal_form(question, parser)}
    if found:
        with suppress(Error):  # the steps stand, though there may be no best proof
            answer["latex"] = found.to_latex()
    return answer


def practice(question: Question) -> Record:
    """The cells of the chart, each with the marks for what was typed into it."""
    from abstractgrammar.render.trace_text import disagreement
    from abstractgrammar.tracing.marking import AnswerKey
    from abstractgrammar.tracing.trace import trace

    parser, system, words = _parser(question), system_in(question), question.words
    if len(words) > _MOST_WORDS_TO_FILL:
        raise Error(f"a chart to fill in has at most {_MOST_WORDS_TO_FILL} words")

    def solve() -> tuple[AnswerKey, list[str]]:
        found = trace(parser, words, system=system, view=None if system else "rules")
        return AnswerKey(found), disagreement(found)

    key, warnings = question.cached("practice", (parser, system, words), solve)
    question.remarks += warnings
    typed = _typed(question.state["entries"])
    marked = key.mark({cell: typed.get(_name(key, cell), "") for cell in key.cells})
    return {
        "layout": key.layout,
        "instruction": _instruction(key),
        "cells": [_cell(key, cell, marks, list(map(str, words))) for cell, marks in marked.items()],
        "summary": _summary(list(marked.values())),
        **_normal_form(question, parser),
    }


def system_in(question: Question) -> "DeductionSystem | None":
    """The system in its editor; None if that is empty."""
    from abstractgrammar.systems.system import DeductionSystem

    if not (text := question.state["system"]).strip():
        return None
    return question.read("system", text, lambda: DeductionSystem.loads(text))


def _parser(question: Question) -> Parser:
    from abstractgrammar.transform.normal_form import chomsky_normal_form

    own, is_normal = question.parser, question.state["normalForm"]

    def make() -> Parser:
        grammar = chomsky_normal_form(own.grammar, limits=LIMITS) if is_normal else own.grammar
        return Parser(grammar, "python", limits=_LIMITS)

    return question.cached("traced", (own, is_normal), make)


def _normal_form(question: Question, parser: Parser) -> dict[str, str]:
    """Its rules, with the names that the chart gives to the added categories."""
    from abstractgrammar.generation.sampling import is_weighted
    from abstractgrammar.systems.rulebook import Rulebook

    if not question.state["normalForm"]:
        return {}
    book = Rulebook(prepared(parser).listing())
    has_weights, sides = is_weighted(book.listing), dict[str, list[str]]()
    for rule in sorted(book.rules, key=lambda rule: rule.category not in book.starts):
        side = (book.names(rule.children) or "ε") + f" [{rule.weight:.4g}]" * has_weights
        sides.setdefault(book.name(rule.category), []).append(side)
    return {"normalForm": "\n".join(f"{name} → {' | '.join(sides[name])}" for name in sides)}


def _typed(entries: str) -> dict[str, str]:
    """The text of each cell. A damaged link may hold anything here."""
    with suppress(ValueError, AttributeError, RecursionError):
        return {name: text for name, text in json.loads(entries).items() if isinstance(text, str)}
    return {}


def _name(key: "AnswerKey", cell: "Cell") -> str:
    return " ".join(map(str, [key.layout, *cell]))


def _instruction(key: "AnswerKey") -> str:
    from abstractgrammar.tracing.cells import is_one_span

    items = (item for cell in key.cells.values() for item in cell)
    example = next((item for item in items if not is_one_span(item)), None)
    if example is None:
        return _INSTRUCTIONS[key.layout]
    return (
        f"{_INSTRUCTIONS[key.layout]} Write an item that has several parts or no place in full, "
        f"as in {example}, one to a line, where its first word and its number of words put it."
    )


def _cell(key: "AnswerKey", cell: "Cell", marks: "MarkedCell", words: list[str]) -> Record:
    if key.layout == "triangle":
        start, width = cell
        place, covered = f"{start}–{start + width}", words[start : start + width]
    else:
        place, covered = str(cell[0]), words[: cell[0]][-1:]
    return {
        "name": _name(key, cell),
        "cell": cell,
        "place": place,
        "words": " ".join(covered),
        "entries": [
            {"text": text, "isRight": item is not None, "advice": advice}
            for text, item, advice in marks.entries
        ],
        "missing": len(marks.missing),
        "next": next(({"hint": m.hint, "item": str(m.item)} for m in marks.missing), None),
    }


def _summary(cells: list["MarkedCell"]) -> str:
    right = len({entry.item for cell in cells for entry in cell.entries} - {None})
    wrong = sum(entry.item is None for cell in cells for entry in cell.entries)
    missing = sum(len(cell.missing) for cell in cells)
    if not wrong and not missing:
        return f"The chart is complete, with {counted(right, 'item')}."
    return f"{right} right, {wrong} not derivable, {missing} missing"
