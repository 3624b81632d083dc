"""What the page's worker answers. Questions and answers are JSON, and need no browser."""

import json
import math
from collections.abc import Callable
from contextlib import suppress
from itertools import islice
from typing import Any, NamedTuple

from abstractgrammar.errors import Error, LimitError, ReadError
from abstractgrammar.forest.packed import Forest
from abstractgrammar.forest.views import view_names
from abstractgrammar.inputs.words import split_words
from abstractgrammar.limits import time_limit
from abstractgrammar.parser import Parser
from abstractgrammar.playground.editors import (
    LIMITS,
    Mistake,
    causes,
    describe,
    place_of,
    read_grammar,
    remarks,
    run_python,
    without_advice,
)
from abstractgrammar.prepared.grammar import prepared
from abstractgrammar.render.drawing import draw
from abstractgrammar.support.wording import count_text

Record = dict[str, Any]

_MOST_RANK = 1_000
_TRACE_LIMITS = LIMITS.at_most(chart_items=300_000)
_TRACE_STEPS = 2_000
_COMPARISON_SECONDS = 10


class Reading(NamedTuple):
    """A grammar that was read, with what was warned of or printed meanwhile."""

    parser: Parser
    remarks: list[str]


class Answerer:
    """Answers questions about the page's state, and keeps the last grammar of each editor."""

    def __init__(self) -> None:
        self._readings: dict[str, tuple[object, Reading]] = {}

    def answer_json(self, question: str) -> str:
        """`answer`, from text to text."""
        return json.dumps(self.answer(**json.loads(question)))

    def answer(self, topic: str, state: Record, run: int = 0) -> Record:
        """The answer on "parse", "comparison" or "trace". If there is none, it holds an `error`.

        `run` counts how often the visitor has asked for the Python to be run. While it is 0, none
        is. It is no part of the state, so no link can set it.
        """
        topics = {"parse": self._parse, "comparison": self._comparison, "trace": self._trace}
        with remarks() as said:
            try:
                found = topics[topic](state, self._first(state, run))
            except Mistake as error:
                found = {"error": _failure(error), "remarks": list(error.remarks)}
            except (Exception, SystemExit) as error:
                found = {"error": _failure(error)}
        return found | {"remarks": found.get("remarks", []) + said}

    def _first(self, state: Record, run: int) -> Reading:
        if state["source"] != "python":
            text, notation = state["grammar"], state["notation"]
            return self._read("grammar", (text, notation), lambda: read_grammar(text, notation))
        if not run:
            raise Error("the Python has not been run")
        return self._read("python", (state["python"], run), lambda: run_python(state["python"]))

    def _read(self, editor: str, content: object, read: Callable[[], Parser]) -> Reading:
        if editor not in self._readings or self._readings[editor][0] != content:
            try:
                with remarks() as said:
                    parser = read()
            except (Exception, SystemExit) as error:
                raise Mistake(editor, error, said) from error
            self._readings[editor] = content, Reading(parser, said)
        return self._readings[editor][1]

    def _parse(self, state: Record, first: Reading) -> Record:
        parser, words = first.parser, split_words(_sentence(state))
        forest = parser.parse(words)
        found: Record = {"accepted": bool(forest), "remarks": first.remarks}
        if not forest:
            from abstractgrammar.rejections.explaining import explain_rejected

            try:
                return found | {"reason": str(explain_rejected(parser, words, "ample"))}
            except LimitError as error:
                return found | {"reason": f"no reason found: {describe(error)}"}
        try:
            found["scores"] = _scores(forest)
            found["tree"] = _tree(parser, forest, state)
        except (Error, ImportError) as error:  # the verdict stands
            found["error"] = _failure(error)
        return found

    def _comparison(self, state: Record, first: Reading) -> Record:
        from abstractgrammar.comparison.running import compare

        text, notation = state["second"], state["secondNotation"]
        second = self._read("second", (text, notation), lambda: read_grammar(text, notation))
        with time_limit(_COMPARISON_SECONDS):
            comparison = compare(
                first.parser,
                second.parser,
                max_length=state["maxLength"],
                names=("first", "second"),
                examples=0,
            )
        found: Record = {"remarks": [*second.remarks, *map(without_advice, comparison.notes)]}
        if (words := comparison.counterexample) is not None:
            which = "first" if first.parser.parse(words) else "second"
            return found | {
                "summary": f"A shortest sentence that tells them apart. Only the {which} has it:",
                "sentence": " ".join(map(str, words)),
            }
        if comparison.searched_length is None:
            return found | {"summary": "No sentence could be examined."}
        bound = "" if comparison.exhaustive else f" up to length {comparison.searched_length}"
        return found | {"summary": f"The two grammars have the same sentences{bound}."}

    def _trace(self, state: Record, first: Reading) -> Record:
        from abstractgrammar.systems.system import DeductionSystem
        from abstractgrammar.tracing.trace import trace
        from abstractgrammar.transform.normal_form import chomsky_normal_form

        try:
            system = DeductionSystem.loads(state["system"]) if state["system"].strip() else None
        except Error as error:
            raise Mistake("system", error) from error
        grammar = first.parser.grammar
        if state["normalForm"]:
            grammar = chomsky_normal_form(grammar, limits=LIMITS)
        steps = trace(
            Parser(grammar, "python", limits=_TRACE_LIMITS),
            _sentence(state),
            order=state["order"],
            strategy="bottom-up" if system else state["strategy"],
            system=system,
        )
        found = {"page": steps.to_html(max_steps=_TRACE_STEPS)}
        if steps:
            with suppress(Error):  # the steps stand, though there may be no best proof
                found["latex"] = steps.to_latex()
        return found


def _sentence(state: Record) -> str:
    return str(state["pythonSentence" if state["source"] == "python" else "sentence"])


def _scores(forest: Forest) -> list[tuple[str, str]]:
    return [
        ("derivations", count_text(forest.count())),
        ("total weight", _weight(forest.log_inside())),
        ("best weight", _weight(forest.log_viterbi())),
    ]


def _weight(log: float) -> str:
    if abs(log) < 700:
        return f"{math.exp(log):.6g} (log {log + 0:.6g})"
    return f"log {log:.6g}"


def _tree(parser: Parser, forest: Forest, state: Record) -> Record:
    rank = max(1, min(state["rank"], _MOST_RANK))
    derivations = list(islice(forest.derivations(), rank + 1))
    rank = min(rank, len(derivations))
    derivation, views = derivations[rank - 1], view_names(parser.grammar)
    view = state["view"] if state["view"] in views else views[0]
    tree = derivation.tree(view)
    return {
        "rank": rank,
        "hasNext": rank < min(len(derivations), _MOST_RANK),
        "logWeight": f"{derivation.log_weight + 0:.6g}",
        "meaning": derivation.meaning() if prepared(parser).capabilities.meaning else None,
        "view": view,
        "views": views,
        "svg": draw(tree, "svg"),
        "latex": draw(tree, "latex"),
    }


def _failure(error: BaseException) -> Record:
    absent = [each.name for each in causes(error) if isinstance(each, ModuleNotFoundError)]
    record: Record = {"message": describe(error)}
    if absent and absent[-1]:
        record["missing"] = absent[-1].partition(".")[0]
    if isinstance(error, Mistake):
        return record | {"editor": error.editor, "line": error.line, "column": error.column}
    line, _ = place_of(error)
    if line and not isinstance(error, ReadError):  # a method of the visitor's own grammar raised
        return record | {"editor": "python", "line": line, "column": None}
    return record
