"""A class's files, with all that can be odd about them, and the forms of the report."""

import csv
import json
import os
import sys
from itertools import count
from pathlib import Path

import pytest

import abstractgrammar as ag
from abstractgrammar.cli.main import run
from abstractgrammar.corpus.batch import map_sentences
from abstractgrammar.exercises import grading
from abstractgrammar.exercises.exercise import load_exercise

RIGHT = "S -> 'a' S 'b' | 'a' 'b'\n"
EXERCISE = 'version = 1\nkind = "grammar"\ntask = ""\nreference = "answer.cfg"\npoints = 4\n'
FILES = {
    "kim/same.cfg": (RIGHT, "proved"),
    "sam/same.cfg": ("S -> 'a' 'b'", "rejects"),
    "no-suffix": (RIGHT, "proved"),
    "wrong-suffix.mg": (RIGHT, "named .mg, but is read in the notation nltk"),
    "windows.txt": ("\ufeffS -> 'a' T\r\nT -> S 'b' | 'b'\r\n", "proved"),
    "empty.cfg": ("", "the file is empty"),
    "binary.cfg": ("PK\x03\x04", "a binary file"),
    "code.py": ("open('ran', 'w')", "never run"),
    "answer.rules": ("1 S A B\n", "a submission is one file"),
    "include.cfg": ("%include answer.cfg\n", "cannot be used"),
    "example:copy-mg": ("S -> 'a'", 'accepts "a"'),
}
OTHERS = {
    "kim": "a folder",
    "lost.cfg": "no such file",
    "code.py:grammar": "never run",
    "link.cfg": "symbolic link",
    "linked/answer.cfg": "symbolic link",
    "pipe": "no plain file",
    "answer.cfg": "proved",
}


@pytest.fixture(autouse=True)
def _course(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("e.toml").write_text(EXERCISE)
    Path("answer.cfg").write_text(RIGHT)


@pytest.fixture
def in_process(monkeypatch):
    """Starting a worker takes longer than all else."""

    def answers(_, context, names, executor):
        texts = ((name, Path(name).read_text()) for name in names)
        return ((name, grading.mark(context[0], text)) for name, text in texts)

    monkeypatch.setattr(grading, "map_sentences", answers)
    Path("=1+1").write_text("S -> 'a'")


@pytest.mark.skipif(sys.platform == "win32", reason="makes links and a pipe")
def test_odd_files_fail_alone():
    for name, (text, _) in FILES.items():
        Path(name).parent.mkdir(exist_ok=True)
        Path(name).write_bytes(text.encode())
    Path("answer.lex").write_text("a\tA 1\nb\tB 1\n")
    Path("link.cfg").symlink_to("answer.cfg")
    Path("linked").symlink_to(".")
    os.mkfifo("pipe")
    expected = {name: said for name, (_, said) in FILES.items()} | OTHERS
    grades = ag.grade("e.toml", expected, timeout=60)
    assert [each.submission for each in grades] == list(expected)
    for grade, said in zip(grades, expected.values(), strict=True):
        assert said in grade.feedback, grade.submission
        assert grade.passed == ("proved" in grade.feedback)
    assert not Path("ran").exists()


@pytest.mark.skipif(sys.platform != "linux", reason="memory is limited on Linux only")
def test_a_check_that_ignores_its_limits_fails_alone(monkeypatch):
    def grade_file(context, name):
        """In the worker, where `mark` gives way to what no submission is known to cause."""
        grading._GRACE = 0.2
        grading.submission_text = lambda name, _: (name,)
        grading.mark = lambda _, name: {
            "loop": lambda: all(True for _ in count()),
            "memory": lambda: bytearray(300_000_000),
            "crash": lambda: 1 / 0,
            "fine": lambda: bytearray(1_000) and ag.Grade("proved", "fine"),
        }[name]()
        return grading._grade_file(context, name)

    monkeypatch.setattr(
        grading, "map_sentences", lambda _, *rest, **more: map_sentences(grade_file, *rest, **more)
    )
    names = ["loop", "memory", "crash", "fine"]
    grades = list(grading.grade_each(load_exercise("e.toml"), names, 0.05, 100, 1))
    assert [each.verdict for each in grades] == ["unfinished"] * 3 + ["proved"]
    assert "more than 100 MB" in grades[1].feedback


@pytest.mark.usefixtures("in_process")
def test_the_reports(capsys):
    def report(form):
        assert run(["grade", "e.toml", "answer.cfg", "=1+1", "--format", form]) == 1
        printed = capsys.readouterr()
        assert printed.err == "1 of 2 submissions passed\n"
        return printed.out

    assert "=1+1: failed (wrong)\n" in report("text")
    right, wrong = map(json.loads, report("json").splitlines())
    assert (right["passed"], right["counterexample"]) == (True, None)
    assert (wrong["submission"], wrong["passed"], wrong["counterexample"]) == ("=1+1", False, "a")
    rows = csv.DictReader(report("csv").splitlines(keepends=True))
    assert [(r["submission"], r["points"]) for r in rows] == [("answer.cfg", "4"), ("'=1+1", "0")]
    results = json.loads(report("gradescope"))
    assert results["score"] == 2 and results["tests"][1]["output"] == wrong["feedback"]
    assert [(test["score"], test["max_score"]) for test in results["tests"]] == [(2, 2), (0, 2)]
    assert run(["grade", "e.toml", "answer.cfg"]) == 0


def test_the_report_replaces_no_input(capsys):
    assert run(["grade", "e.toml", "kim.cfg", "-o", "answer.cfg"]) == 2
    assert "would replace" in capsys.readouterr().err and Path("answer.cfg").read_text() == RIGHT
