"""The panes for exercises, suites and ambiguity, without a browser."""

import json
import sys

import pytest

from abstractgrammar.exercises.exercise import read_exercise
from abstractgrammar.playground.answers import Answerer
from abstractgrammar.playground.website import exercise_menu, first_state

FIRST = first_state()
REFERENCE = "Secret -> 'a' Secret 'b' | 'a' 'b'\nSecret -> 'a' 'b'"  # its duplicate is warned of


def ask(topic, **changes):
    return json.loads(json.dumps(Answerer().answer(topic, FIRST | changes)))


@pytest.mark.parametrize("task", ["one line", 'two\nlines \\ "é" \'', "''' \x7f\n😀"])
def test_the_form_makes_the_file_that_grade_reads(task):
    demands = {"demandsFormalism": True, "demandsSuite": True, "suite": "a\n*a a\n"}
    made = read_exercise(ask("exercise", task=task, grammar="S -> 'a'", **demands)["made"])
    assert (made.task, made.formalisms, len(made.suite)) == (task, ("cfg",), 2)


def test_a_student_gets_feedback_and_nothing_of_the_reference(monkeypatch):
    made = ask("exercise", grammar=REFERENCE)["made"]
    monkeypatch.setitem(sys.modules, "numpy", None)  # as in a browser
    for module in "counting", "deep", "fingerprints", "shapes":
        monkeypatch.delitem(sys.modules, f"abstractgrammar.comparison.{module}")
    for module in "demands", "marking":
        monkeypatch.delitem(sys.modules, f"abstractgrammar.exercises.{module}")
    answers = ["", "S -> 'a", "S -> 'a' S | 'a' 'b'", "S -> a S b | a b | a a b b"]
    empty, broken, wrong, right = found = [
        ask("exercise", exercise=made, grammar=text) for text in answers
    ]
    assert "verdict" not in empty and broken["error"]["editor"] == "grammar"
    assert wrong["verdict"] == "wrong" and {"sentence": "a a b"} in wrong["blocks"]
    assert right["verdict"] == "passed (checked)"
    assert "Secret" not in str(found) and not any(each["remarks"] for each in found)


def test_a_system_is_checked():
    state = next(each["state"] for each in exercise_menu() if each["name"] == "exercise:cky")
    words_only = "item [A, i, j]\ngoal [S, 0, n]\nword: => [A, i, i+1] if word(i+1) = a, A -> a"
    assert {"sentence": "a b"} in ask("exercise", **state, system=words_only)["blocks"]
    assert ask("exercise", **state, system="item [")["error"]["editor"] == "system"


def test_an_exercise_in_a_link_reads_no_file():
    text = f'version = 1\nkind = "grammar"\ntask = ""\nreference = {json.dumps(__file__)}'
    assert "has none beside it" in ask("exercise", exercise=text)["error"]["message"]


def test_a_suite_shows_its_failures_first(monkeypatch):
    monkeypatch.setitem(sys.modules, "numpy", None)
    score, table, *_ = ask("tests", suite="she slept\n*she saw the star")["blocks"]
    assert score == {"text": "1 of 2 tests passed.", "isGood": False}
    assert table["rows"][0][1:] == [
        {"sentence": "she saw the star"},
        "1",
        "it should have no derivation",
    ]
    error = ask("tests", suite="she slept\n2: *she")["error"]
    assert (error["editor"], error["line"]) == ("suite", 2)


def test_ambiguity_shows_two_trees_or_a_proof():
    _, sentence, drawn, _ = ask("ambiguity", grammar="S -> S S | 'a'")["blocks"]
    assert sentence == {"sentence": "a a a"} and len({svg for _, svg in drawn["pictures"]}) == 2
    assert ask("ambiguity", grammar="S -> 'a' S | 'b'")["blocks"][0]["isGood"]
