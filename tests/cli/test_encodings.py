"""What leaves the command: UTF-8 in any locale, CSV that runs nothing, and exact counts."""

import csv
import io
import math
import os
from xml.etree import ElementTree

import pytest
from command_line import run

import abstractgrammar as ag
from abstractgrammar.cli.main import run as run_here
from abstractgrammar.support.wording import count_text

LOCALES = [
    {"PYTHONIOENCODING": "cp1252"},
    {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"},
]
FORMULAS = ["=1+1", "@x", "+k", "-wh"]


@pytest.mark.parametrize("locale", LOCALES)
def test_redirected_output_is_utf8(locale, tmp_path):
    (grammar := tmp_path / "g.cfg").write_text("Ś -> 'café' '猫'", encoding="utf-8")
    arguments = ["parse", grammar, "café 猫", "犬", "--start", "Ś", "--format", "svg"]
    result = run(*arguments, env=os.environ | locale)
    assert {"Ś", "café", "猫"} <= set(ElementTree.fromstring(result.stdout).itertext())
    assert "unknown word '犬'" in result.stderr
    assert run("parse", grammar, "--prefix", "café", env=os.environ | locale).returncode == 0


@pytest.mark.parametrize(
    ("options", "guard"), [(["csv"], "'"), (["csv", "--bare-csv"], ""), (["tsv"], "")]
)
def test_surprisal_guards_formulas_in_csv_alone(options, guard, tmp_path, capsys):
    (grammar := tmp_path / "g.cfg").write_text("S -> " + " ".join(map(repr, FORMULAS)))
    assert run_here(["surprisal", str(grammar), " ".join(FORMULAS), "--format", *options]) == 0
    delimiter = "\t" if options == ["tsv"] else ","
    rows = list(csv.DictReader(io.StringIO(capsys.readouterr().out), delimiter=delimiter))
    assert [row["word"] for row in rows[1:]] == [guard + word for word in FORMULAS]
    assert {row["sentence"] for row in rows} == {guard + " ".join(FORMULAS)}


@pytest.mark.parametrize(("options", "guard"), [([], "'"), (["--bare-csv"], "")])
def test_compare_guards_formulas(options, guard, tmp_path, capsys):
    (first := tmp_path / "@a.cfg").write_text("S -> '=1+1'")
    (second := tmp_path / "b.cfg").write_text("S -> 'b'")
    run_here(["compare", str(first), str(second), "--format", "csv", *options])
    cells = {cell for row in csv.reader(io.StringIO(capsys.readouterr().out)) for cell in row}
    assert {guard + "@a.cfg", guard + "=1+1"} <= cells


def test_only_text_that_would_run_is_changed_and_the_change_can_be_undone():
    values = [-1, -0.5, -math.inf, "a=b", "'s", " =x", "\t1", "'=x"]
    table = ag.Table(["=name"], [{"=name": value} for value in values])
    cells = [cell for (cell,) in csv.reader(io.StringIO(ag.draw(table, "csv")))]
    assert cells == ["'=name", "-1", "-0.5", "-Inf", "a=b", "'s", "' =x", "'\t1", "''=x"]
    assert ag.draw(table, "bare-csv").startswith('"=name"\n')


def test_a_page_gives_every_digit_of_a_count():
    grammar, count = ag.loads("S -> S A | 'a'\nA -> B | C | 'a'\nB -> 'a'\nC -> 'a'"), 3**60
    assert f"{count:,}" in ag.parse(grammar, "a " * 61)._repr_html_()
    assert f'"proofCount":"{count:,}"' in ag.trace(grammar, "a " * 61).to_html(max_steps=5)


def test_a_count_may_be_longer_than_python_prints():
    assert count_text(10**6000) == "1" + ",000" * 2000
    for form in "text", "csv", "html":
        assert "1" + "0" * 6000 in ag.draw(ag.Table(["count"], [{"count": 10**6000}]), form)
