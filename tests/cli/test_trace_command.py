import json
import os

import command_line
import pytest

import abstractgrammar as ag
from abstractgrammar.cli.main import run

AMBIGUOUS = ["trace", "example:telescope", "she saw the star with a telescope"]


def test_text_is_what_python_prints(capsys):
    assert run([*AMBIGUOUS, "--order", "width", "--strategy", "top-down"]) == 0
    trace = ag.trace(ag.load(AMBIGUOUS[1]), AMBIGUOUS[2], order="width", strategy="top-down")
    assert capsys.readouterr().out == f"{trace}\n"


def test_json_has_a_line_for_each_step(capsys):
    assert run([*AMBIGUOUS, "--format", "json"]) == 0
    steps = [json.loads(line) for line in capsys.readouterr().out.splitlines()]
    assert [step["step"] for step in steps] == list(range(1, len(steps) + 1))
    goal = next(step for step in steps if step["goal"])
    assert (goal["rule"], goal["weight"]) == ("complete edge", 1.0)
    assert goal["conclusion"] == {
        "text": "[S, 0, 7]",
        "kind": "constituent",
        "label": "S",
        "ranges": [[0, 7]],
    }


@pytest.mark.parametrize(("flags", "rank"), [(["--proof"], 1), (["--proof", "2"], 2)])
def test_one_proof(flags, rank, capsys):
    assert run([*AMBIGUOUS, *flags]) == 0
    assert capsys.readouterr().out.splitlines()[-1].startswith(f"proof {rank} of 2: ")


@pytest.mark.parametrize("output_format", ["text", "json", "html", "latex"])
def test_a_rejected_sentence_is_traced_too(output_format, tmp_path, capsys):
    path = tmp_path / "out"
    assert run([*AMBIGUOUS[:2], "she saw", "--format", output_format, "-o", str(path)]) == 1
    assert "saw" in path.read_text("utf-8")
    assert capsys.readouterr() == ("", "")


@pytest.mark.parametrize("output_format", ["text", "json", "html"])
def test_steps_are_never_left_out_in_silence(output_format, capsys):
    assert run([*AMBIGUOUS, "--max-steps", "3", "--format", output_format]) == 0
    assert "only the first 3 " in capsys.readouterr().err


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        ([*AMBIGUOUS, "--proof", "3"], 2, "has only 2"),
        ([*AMBIGUOUS[:2], "she", "--proof"], 1, "no proof"),
        ([*AMBIGUOUS, "--engine", "compiled"], 2, "only the Python engine"),
        ([*AMBIGUOUS, "--max-chart-items", "100"], 2, "--max-chart-items"),
        ([*AMBIGUOUS, "--format", "latex", "--max-steps", "3"], 2, "always whole"),
    ],
)
def test_mistakes(arguments, status, message, capsys):
    assert run(arguments) == status
    assert message in capsys.readouterr().err


def test_words_cannot_act_on_the_terminal(capsys):
    run([*AMBIGUOUS[:2], "[red] \x1b[2J"])
    assert "['[red]', 0, 1]" in (printed := capsys.readouterr().out)
    assert "\x1b" not in printed


def test_hash_order_does_not_show():
    arguments = ["trace", "example:copy-mg", "a b a b", "--strategy=top-down", "--format=html"]
    pages = {
        command_line.run(*arguments, env=os.environ | {"PYTHONHASHSEED": seed}).stdout
        for seed in "12"
    }
    assert len(pages) == 1
    assert pages.pop().startswith("<!DOCTYPE html>")


@pytest.mark.parametrize("place", [1, 2, 3])
@pytest.mark.parametrize(("option", "rank"), [(["--proof"], 1), (["--proof", "2"], 2)])
def test_proof_may_stand_anywhere(capsys, place, option, rank):
    assert run([*AMBIGUOUS[:place], *option, *AMBIGUOUS[place:]]) == 0
    assert f"proof {rank} of 2" in capsys.readouterr().out
