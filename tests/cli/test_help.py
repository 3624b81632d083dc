"""Every command has a whole summary, examples that work, options in groups, and a safe `-o`."""

import re
import shlex
import sys
from pathlib import Path

import click
import pytest
from command_reference import contexts_below

from abstractgrammar.cli.commands import OTHER_OPTIONS, summary
from abstractgrammar.cli.main import commands, run
from abstractgrammar.cli.options import INPUT_FILE

ROOT = click.Context(commands, info_name="abstractgrammar")
CONTEXTS = {each.command_path.partition(" ")[2]: each for each in contexts_below(ROOT)}
EXAMPLES = [
    example.partition(" ")[2]
    for context in (ROOT, *CONTEXTS.values())
    for example in context.command.examples
]
GRAMMAR = "S -> 'a' S | 'a'\n"

every_command = pytest.mark.parametrize("name", CONTEXTS)


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("COLUMNS", "80")


def help_of(name, capsys):
    assert run([*name.split(), "--help"]) == 0
    return capsys.readouterr().out


def context_of(example):
    """Reads an example's arguments as its command would, without running it."""
    words = shlex.split(example)
    depth = 2 if " ".join(words[:2]) in CONTEXTS else 1
    known = CONTEXTS[" ".join(words[:depth])]
    return known.command.make_context(known.info_name, words[depth:])


def needs_no_files(example):
    if "--help" in example or example.startswith("playground"):  # which serves until it is stopped
        return False
    return not re.search(r"(?<!-o) \w+\.[a-z]+\b", example)


@every_command
def test_the_listing_has_the_whole_summary_on_one_line(name, capsys):
    group, _, own = name.rpartition(" ")
    text = summary(CONTEXTS[name].command)
    assert re.fullmatch(r"[A-Z][^.]+\.", text)
    assert re.search(rf"(?m)^  {own} +{re.escape(text)}$", help_of(group, capsys))


@pytest.mark.parametrize("name", ["", *CONTEXTS])
def test_the_help_fits_a_terminal_and_has_an_example(name, capsys):
    text = help_of(name, capsys)
    assert max(map(len, text.splitlines())) <= 80
    assert re.search(rf"(?m)^Examples?:\n  abstractgrammar {name}", text)
    assert not re.search(r"x[<>]=?\d", text)


@every_command
def test_every_option_is_described_in_a_small_group(name, capsys):
    groups = CONTEXTS[name].command.option_groups(CONTEXTS[name])
    assert [spelling for spelling, _ in groups.pop(OTHER_OPTIONS)] in (["--help"], ["-h, --help"])
    text = help_of(name, capsys)
    for heading, records in groups.items():
        assert f"\n{heading}:\n  {records[0][0]}" in text
        assert len(records) <= 10
        assert all(meaning for _, meaning in records)


@every_command
def test_every_command_takes_an_output_and_marks_its_input_files(name):
    parameters = CONTEXTS[name].command.params
    assert ["-o", "--output"] in [each.opts for each in parameters]
    for each in parameters:
        if isinstance(each, click.Argument):
            assert (each.type is INPUT_FILE) != each.name.startswith("sentence")
        elif re.search("FILE|GRAMMAR", each.metavar or ""):
            assert (each.type is INPUT_FILE) != (each.name in ("output", "plot_file", "checkpoint"))


@pytest.mark.parametrize("example", [each for each in EXAMPLES if "--help" not in each])
def test_each_example_is_a_valid_command_line(example):
    with context_of(example) as context:
        assert f"abstractgrammar {example}" in context.command.examples + commands.examples


@pytest.mark.parametrize("example", dict.fromkeys(filter(needs_no_files, EXAMPLES)))
def test_an_example_runs_and_writes_to_a_file_what_it_would_print(example, capsys):
    words = shlex.split(example)
    status = run(words)
    printed = capsys.readouterr().out
    assert status == (1 if words[0] == "ambiguity" else 0)
    assert printed
    if "-o" not in words:
        file = "result.pcfg" if words[0] == "intersect" else "result"
        assert run([*words, "-o", file]) == status
        assert (capsys.readouterr().out, Path(file).read_text("utf-8")) == ("", printed)


@pytest.mark.parametrize(
    "line",
    [
        "parse kept a",
        "parse ./link a",
        "parse g.cfg --input kept",
        "parse g.cfg --input -",
        "parse g.cfg --lattice kept",
        "parse g.cfg a --weights kept",
        "trace g.cfg a --system kept",
        "systems compare g.cfg a earley kept",
        "evaluate gold --parses kept",
        "compare g.cfg kept",
        "intersect g.cfg --lattice kept --to cfg",
        "test g.cfg kept",
        "test g.cfg .",
    ],
)
def test_the_output_is_refused_if_it_is_an_input(line, capsys, monkeypatch):
    Path("g.cfg").write_text(GRAMMAR)
    Path("kept").write_text("a\n")
    Path("link").hardlink_to("kept")
    with Path("kept").open() as file:
        monkeypatch.setattr(sys, "stdin", file)
        assert run([*line.split(), "-o", "kept"]) == 2
    assert re.search(r"-o would replace (--[a-z]+|[A-Z]+), kept;", capsys.readouterr().err)
    assert Path("kept").read_text() == "a\n"


def test_a_grammar_in_python_is_an_input_too(capsys):
    Path("mine.py").write_text("grammar = None\n")
    assert run(["check", "mine.py:grammar", "-o", "mine.py"]) == 2
    assert "-o would replace GRAMMAR, mine.py" in capsys.readouterr().err


def test_a_grammar_is_converted_in_place_with_a_note(capsys):
    Path("g.cfg").write_text(GRAMMAR)
    assert run(["convert", "g.cfg", "--normal-form", "-o", "g.cfg"]) == 0
    assert "note: the result will replace the input g.cfg" in capsys.readouterr().err
    assert Path("g.cfg").read_text() != GRAMMAR


@pytest.mark.parametrize(
    "line",
    [
        "parse missing.cfg a -o old",
        "generate example:arithmetic --all -o old",
        "systems -o old show earley",
    ],
)
def test_an_error_leaves_the_old_output(line):
    Path("old").write_text("old")
    assert run(line.split()) == 2
    assert Path("old").read_text() == "old"


def test_evaluate_writes_its_scores_to_a_file(capsys):
    Path("gold").write_text("(S (A a) (B b))\n")
    assert run(["evaluate", "gold", "--parses", "gold", "-o", "scores"]) == 0
    assert capsys.readouterr().out == ""
    assert "F1 100.00" in Path("scores").read_text()


def test_a_limit_may_be_any_size(capsys):
    Path("g.cfg").write_text("S -> 'a'\n")
    assert run(["generate", "g.cfg", "--limit", str(2**70)]) == 0
    assert capsys.readouterr().out == "a\n"
