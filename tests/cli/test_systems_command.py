import json

import pytest

import abstractgrammar as ag
from abstractgrammar.cli.main import run
from abstractgrammar.systems.system import SHIPPED

NORMAL = "S -> A B\nA -> 'a'\nB -> A B | 'b'"


@pytest.fixture
def grammar(tmp_path):
    (tmp_path / "normal.cfg").write_text(NORMAL, "utf-8")
    return str(tmp_path / "normal.cfg")


@pytest.mark.parametrize("system", SHIPPED)
def test_a_printed_system_is_traced_in_every_format(system, grammar, tmp_path, capsys):
    assert run(["systems", "show", system, "-o", path := str(tmp_path / system)]) == 0
    trace = ag.trace(ag.loads(NORMAL), "a a b", system=system)
    printed = {}
    for form in ("text", "json", "latex", "html"):
        assert run(["trace", grammar, "a a b", "--system", path, "--format", form]) == 0
        printed[form] = capsys.readouterr().out
    assert (printed["text"], printed["latex"]) == (f"{trace}\n", trace.to_latex())
    assert list(map(json.loads, printed["json"].splitlines())) == [s.to_dict() for s in trace]
    assert f'"method":"{system}, agenda: first-in"' in printed["html"]
    assert run(["trace", grammar, "b a", "--system", path]) == 1


def test_a_proof_of_shift_reduce_is_the_textbooks_table(grammar, capsys):
    assert run(["trace", grammar, "a b", "--system", "shift-reduce", "--proof"]) == 0
    rows = [line.split("│") for line in capsys.readouterr().out.splitlines() if "│" in line]
    assert [tuple(map(str.strip, row)) for row in rows[1:]] == [
        ("•", "a b", "shift"),
        ("'a' •", "b", "reduce A → 'a'"),
        ("A •", "b", "shift"),
        ("A 'b' •", "ε", "reduce B → 'b'"),
        ("A B •", "ε", "reduce S → A B"),
        ("S • *", "ε", "accept"),
    ]


def test_convert_writes_the_normal_form(tmp_path, capsys):
    path = str(tmp_path / "normal.cfg")
    assert run(["convert", "example:arithmetic", "--normal-form", "-o", path]) == 0
    assert "word-1 -> '+'" in (tmp_path / "normal.cfg").read_text("utf-8")
    assert run(["trace", path, "1 + 2 * 3", "--system", "cky"]) == 0
    assert "2 proofs" in capsys.readouterr().out


def test_the_conversion_that_is_advised_helps(capsys):
    command = ["trace", "example:arithmetic", "1 + 2 * 3", "--system", "cky"]
    assert run(command) == 2
    assert "--normal-form" in capsys.readouterr().err
    assert run([*command, "--normal-form"]) == 0
    assert "2 proofs" in capsys.readouterr().out


def test_check_and_compare_as_json(capsys):
    assert run(["systems", "check", "top-down", "example:telescope", "--format", "json"]) == 1
    assert json.loads(capsys.readouterr().out)["fault"] == "cannot end"
    assert run(["systems", "compare", "example:doubling", "a a", "--format", "json"]) == 0
    rows = map(json.loads, capsys.readouterr().out.splitlines())
    assert [(row["system"], row["trees"]) for row in rows if not row["note"]] == [("mcfg", 1)]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--system", "early"], "the shipped systems are cky, earley"),
        (["--system", "cky", "--strategy", "top-down"], "leave it out"),
    ],
)
def test_mistakes(options, message, capsys):
    assert run(["trace", "example:telescope", "she slept", *options]) == 2
    assert message in capsys.readouterr().err
