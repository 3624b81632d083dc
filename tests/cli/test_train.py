"""The train command."""

import json
import math
import os
import subprocess
import sys
from pathlib import Path

import pytest
from pytest import approx

import abstractgrammar as ag
from abstractgrammar.cli.main import run

GRAMMAR = "S -> S S | 'a' | 'a' 'a' | 'é'\n"
TRAIN = ["train", "g.cfg", "c.train", "-o", "out.pcfg"]
COMMAND = [sys.executable, "-m", "abstractgrammar"]


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("g.cfg").write_text(GRAMMAR, "utf-8")
    Path("c.train").write_text("2 a a a\n5 a\n\n3 a a\n1 é a\n7 b\n", "utf-8")


def test_rounds_unparsed_sentences_and_output(capsys):
    assert run([*TRAIN, "--rounds", "3", "--format", "json"]) == 0
    out, err = capsys.readouterr()
    *rounds, summary = map(json.loads, out.splitlines())
    assert [row["round"] for row in rounds] == [0, 1, 2, 3]
    assert [(row["line"], row["frequency"]) for row in summary["unparsed"]] == [(6, 7)]
    assert "1 of 5 sentences" in err and 'line 6: "b"' in err
    parser, corpus = ag.Parser(ag.load("out.pcfg")), {"a a a": 2, "a": 5, "a a": 3, "é a": 1}
    fit = sum(n * parser.parse(each).log_inside() for each, n in corpus.items())
    assert rounds[-1]["log_likelihood"] == summary["log_likelihood"] == approx(fit)
    assert sorted(path.name for path in Path().iterdir()) == ["c.train", "g.cfg", "out.pcfg"]


def test_frequency_writes_what_ccpc_does(data):
    given = [str(data / "mcfg" / name) for name in ("larsonian1.mcfg", "larsonian1.train")]
    assert run(["train", *given, "--method", "frequency", "-o", "x.wmcfg"]) == 0
    assert ag.load("x.wmcfg") == ag.load(data / "mcfg/larsonian1.wmcfg")


@pytest.mark.parametrize(
    ("name", "content", "options"),
    [
        ("c.txt", b"a\n" * 3 + "é".encode(), []),
        ("c.txt", "3 a\n1 é".encode("latin-1"), ["--frequencies"]),
        ("c.train", "3\ta\r\n0 b\r\n1\u00a0e\u0301\r\n".encode("utf-16"), []),
        ("c.train", "1.5 a\r0.5 é".encode("utf-8-sig"), []),
    ],
)
def test_corpora_as_people_save_them(name, content, options):
    Path(name).write_bytes(content)
    assert run(["train", "g.cfg", name, "-o", "out.pcfg", *options]) == 0
    assert ag.parse(ag.load("out.pcfg"), "é").log_inside() == approx(math.log(1 / 4))


@pytest.mark.parametrize(
    ("corpus", "options", "message"),
    [
        ("1 a\na a", [], "c.train:2:1: expected a frequency"),
        ("1,5 a", [], "comma"),
        ("-1 a", [], "not negative"),
        ("1e999 a", [], "finite"),
        ("", [], "no sentence"),
        ("1 a", ["--no-frequencies"], "give --frequencies"),
        ("1 a", ["-o", "missing/out.pcfg"], "cannot write missing/out.pcfg"),
        ("1 a", ["-o", "."], "folder"),
        ("1 a", ["-o", "out.mg"], "cannot write this grammar as mg"),
        ("1 a", ["-o", "out.xyz"], "cannot tell the notation"),
        ("1 a", ["-o", "c.train"], "would replace CORPUS"),
        ("1 a", ["--checkpoint", "g.cfg", "--restart"], "would overwrite GRAMMAR"),
        ("1 a", ["--checkpoint", "missing/state"], "cannot write missing/state"),
        ("1 a", ["--treebank", "t"], "takes no GRAMMAR"),
    ],
)
def test_mistakes_are_found_before_the_first_round(corpus, options, message, capsys):
    Path("c.train").write_text(corpus)
    assert run([*TRAIN, *options]) == 2
    out, err = capsys.readouterr()
    assert message in err and not out
    assert sorted(path.name for path in Path().iterdir()) == ["c.train", "g.cfg"]


def test_a_sentence_past_a_limit_is_reported_and_the_rest_train(capsys):
    assert run([*TRAIN, "--max-sentence-length", "2"]) == 2
    assert "--max-sentence-length" in capsys.readouterr().err
    assert ag.parse(ag.load("out.pcfg"), "é a")


def test_a_killed_run_resumes_to_the_same_result(capsys):
    options = ["--rounds", "60", "--tolerance", "0"]
    assert run([*TRAIN, *options, "-o", "whole.pcfg"]) == 0
    whole = capsys.readouterr().out
    Path("out.pcfg").write_text("old")
    # The child kills itself on printing round 3, so that the test needs no timing.
    script = (
        "import os, click; from abstractgrammar.cli.main import main; echo = click.echo\n"
        "click.echo = lambda text, **_: os._exit(9) if text.startswith('round 3') else None\n"
        "main()"
    )
    assert subprocess.run([sys.executable, "-c", script, *TRAIN, *options]).returncode == 9
    assert Path("out.pcfg").read_text() == "old"
    assert run([*TRAIN, *options, "--method", "vb"]) == 2
    assert "--restart" in capsys.readouterr().err
    assert run([*TRAIN, *options]) == 0
    out, err = capsys.readouterr()
    assert out == whole and "resuming after round 3" in err
    assert Path("out.pcfg").read_bytes() == Path("whole.pcfg").read_bytes()
    assert not Path("out.pcfg.checkpoint").exists()


def test_a_named_checkpoint_is_kept_and_can_be_restarted(capsys):
    assert run([*TRAIN, "--rounds", "1", "--checkpoint", "state"]) == 0
    assert run([*TRAIN, "--rounds", "2", "--checkpoint", "state"]) == 0
    assert "resuming after round 1" in capsys.readouterr().err
    assert run([*TRAIN, "--method", "vb", "--checkpoint", "state", "--restart"]) == 0
    assert "resuming" not in capsys.readouterr().err


@pytest.mark.skipif(not hasattr(os, "openpty"), reason="needs a terminal")
def test_a_pipe_two_jobs_and_a_progress_bar():
    ours, theirs = os.openpty()
    arguments = ["train", "g.cfg", "-", "-o", "out.pcfg", "--rounds", "2", "--jobs", "2"]
    result = subprocess.run(
        [*COMMAND, *arguments],
        input=b"a a a\na\n",
        stdout=subprocess.PIPE,
        stderr=theirs,
        env=os.environ | {"TERM": "xterm"},
    )
    shown = os.read(ours, 1 << 16)
    os.close(ours)
    os.close(theirs)
    assert result.returncode == 0 and b"round 0" in shown and b"%" in shown
    here = ag.train(ag.load("g.cfg"), ["a a a", "a"], rounds=2)
    assert float(result.stdout.split()[-1]) == approx(here.log_likelihood)


def test_a_treebank(capsys):
    Path("t.mrg").write_text("(S (VP 0=is 2=rich) (NP 1=she))\n(S (NP she) (VP is))")
    assert run(["train", "--treebank", "t.mrg", "-o", "out.mcfg"]) == 0
    assert capsys.readouterr().out == "5 rules of 4 categories\n"
    assert ag.parse(ag.load("out.mcfg"), "is she rich").log_inside() == approx(math.log(1 / 2))
