"""The answers about an exercise: a student's grade, or the file that a teacher is making.

The state's `exercise` is the text of an exercise file, so the page and `grade` check alike.
"""

import json
import re
import warnings
from typing import TYPE_CHECKING

import attrs

from abstractgrammar.errors import Error
from abstractgrammar.playground.deductions import system_in
from abstractgrammar.playground.editors import describe
from abstractgrammar.playground.questions import (
    Question,
    Record,
    judged,
    lines,
    paragraph,
    pictures,
    sentence_button,
)
from abstractgrammar.render.drawing import draw

if TYPE_CHECKING:
    from abstractgrammar.exercises.exercise import Exercise
    from abstractgrammar.exercises.grades import Grade

# The teacher's form, and what it holds at first. A link to an exercise has the first two as well.
FORM = {
    "task": "",
    "answerIn": "grammar",
    "grammarLength": 10,
    "systemLength": 3,
    "demandsFormalism": False,
    "demandsNoAmbiguity": False,
    "demandsSuite": False,
    "demandedForm": "",
}
_MOST_SECONDS = 20


def exercise(question: Question) -> Record:
    """The `verdict` and feedback. If no exercise is open, the one that is `made` by the form."""
    if question.state["source"] == "python":
        raise Error("an exercise is set and answered in the Grammar tab, not in Python")
    if not question.state["exercise"]:
        return _made(question)
    if (grade := _grade(question, _read(question, question.state["exercise"]))) is None:
        return {"blocks": [paragraph("Type your answer in the editor. It is checked as you type.")]}
    verdict = f"passed ({grade.verdict})" if grade.passed else grade.verdict
    return {"verdict": verdict, "passed": grade.passed, "blocks": _feedback(grade)}


def _read(question: Question, text: str) -> "Exercise":
    from abstractgrammar.exercises.exercise import read_exercise

    def read() -> "Exercise":
        with warnings.catch_warnings(action="ignore"):  # they would speak of the reference
            found = read_exercise(text)
        return attrs.evolve(found, timeout=min(found.timeout, _MOST_SECONDS))

    try:
        return question.cached("exercise", text, read)
    except Error as error:
        raise Error(f"This exercise has a mistake: {describe(error)}") from None


def _grade(question: Question, opened: "Exercise") -> "Grade | None":
    """None if there is no answer yet. One that cannot be read is marked in its editor."""
    from abstractgrammar.exercises.marking import mark

    if not (text := question.state[opened.kind]).strip():
        return None
    if opened.kind == "system":
        system_in(question)
    else:
        question.grammar_in("grammar", opened.notation or question.state["notation"])
        question.remarks.clear()  # the feedback has them too
    return mark(opened, text, notation=question.state["notation"] or None)


def _feedback(grade: "Grade") -> list[Record]:
    from abstractgrammar.exercises.grades import feedback_text

    first, *rest = feedback_text(grade, None).split("\n")
    blocks = [judged(first, grade.passed), *([lines(rest)] if rest else [])]
    if grade.counterexample is not None:
        blocks.append(sentence_button(grade.counterexample))
    return [*blocks, pictures(("Your tree", draw(tree, "svg")) for tree in grade.trees)]


def _made(question: Question) -> Record:
    question.grammar_in("grammar", question.state["notation"])
    text = _file(question.state)
    blocks = []
    if grade := _grade(question, _read(question, text)):
        blocks = [paragraph("Your own answer gets this feedback:"), *_feedback(grade)]
    return {"made": text, "blocks": blocks}


def _file(state: Record) -> str:
    """The exercise that the form describes, in TOML."""
    from abstractgrammar.exercises.exercise import VERSION
    from abstractgrammar.exercises.submissions import read_grammar

    kind, notation = state["answerIn"], state["notation"]
    keys = {"version": VERSION, "kind": kind, "task": state["task"]}
    grammar = f"text = {_toml(state['grammar'])}" + f", notation = {_toml(notation)}" * bool(
        notation
    )
    if kind == "system":
        keys |= {
            "max_length": state["systemLength"],
            "normal_form": state["normalForm"] and "chomsky",
        }
        last = f"grammars = [{{ {grammar} }}]"
    else:
        formalism = read_grammar(state["grammar"], notation=notation or None).formalism
        keys |= {
            "max_length": state["grammarLength"],
            "formalism": state["demandsFormalism"] and formalism,
            "notation": state["demandsFormalism"] and (notation or False),
            "normal_form": state["demandedForm"] or False,
            "unambiguous": state["demandsNoAmbiguity"],
            "suite": state["demandsSuite"] and state["suite"].strip().split("\n"),
        }
        last = f"reference = {{ {grammar} }}"
    given = [f"{key} = {_toml(value)}" for key, value in keys.items() if value is not False]
    return "\n".join([*given, last, ""])


def _toml(value: object) -> str:
    """JSON's values are TOML's too, but a text of several lines reads better as it was typed."""
    if (
        isinstance(value, str)
        and "\n" in value
        and not re.search(r"'''|[\0-\x08\x0b-\x1f\x7f]", value)
    ):
        return f"'''\n{value.rstrip()}\n'''"
    return json.dumps(value, ensure_ascii=False).replace("\x7f", r"\u007f")
