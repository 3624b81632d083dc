"""`abstractgrammar grade`."""

import json
import os
import sys
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing
from pathlib import Path
from textwrap import indent

import click

from abstractgrammar.cli.commands import Command
from abstractgrammar.cli.options import (
    INPUT_FILE,
    RUNNING,
    bare_csv_option,
    format_option,
    heading,
    number_option,
    output_option,
    timeout_option,
)
from abstractgrammar.cli.output import CLEAN_NO, SUCCESS, json_line, write_output
from abstractgrammar.cli.progress import with_progress
from abstractgrammar.exercises.exercise import bundled_exercises, load_exercise
from abstractgrammar.exercises.grades import Grade, feedback_text
from abstractgrammar.exercises.grading import DEFAULT_MEMORY, grade_each
from abstractgrammar.render.characters import visible
from abstractgrammar.render.tables import table_csv
from abstractgrammar.render.text import tree_text
from abstractgrammar.support.table import Table
from abstractgrammar.support.wording import counted

_COLUMNS = ("submission", "passed", "points", "verdict", "checked_length", "counterexample")


@click.command(
    "grade",
    cls=Command,
    examples=["grade --list", "grade example:anbn a.cfg b.cfg --format csv -o marks.csv"],
)
@click.argument("exercise", type=INPUT_FILE, required=False)
@click.argument("submissions", type=INPUT_FILE, nargs=-1, metavar="SUBMISSION...")
@heading("Exercises")
@click.option("--list", "lists", is_flag=True, help="List the bundled exercises and their tasks.")
@format_option("text", "json", "csv", "gradescope")
@bare_csv_option
@output_option
@heading(RUNNING)
@timeout_option(
    "Allow each submission this many seconds, instead of the exercise's own time limit."
)
@number_option(
    "--max-memory",
    "Allow each submission this many megabytes of memory (default {default}). This works "
    "only on Linux.",
    least=1,
    default=DEFAULT_MEMORY,
    metavar="MB",
)
@number_option("--jobs", "Check N submissions at once.", least=1, default=1)
def command(
    exercise: str | None,
    submissions: Sequence[str],
    lists: bool,
    output_format: str,
    bare_csv: bool,
    output: str | None,
    timeout: float | None,
    max_memory: int,
    jobs: int,
) -> int:
    """Grade students' grammars or deduction systems.

    EXERCISE is a TOML file, or a bundled exercise written as example:NAME. Each SUBMISSION is a
    student's file. It is read as data, and is never run as code. The exit status is 1 if any
    submission fails.
    """
    if lists:
        write_output(output, _bundled(output_format))
        return SUCCESS
    if exercise is None or not submissions:
        raise click.UsageError("give an EXERCISE and at least one SUBMISSION, or --list")
    loaded, grades = load_exercise(exercise), list[Grade]()
    named = map(str, loaded.files)  # by the exercise, and so not on the command line
    if output and os.path.realpath(output) in map(os.path.realpath, named):
        raise click.UsageError(f"-o would replace {Path(output)}, which is read; name another file")

    def graded() -> Iterator[Grade]:
        with closing(grade_each(loaded, submissions, timeout, max_memory, jobs)) as found:
            pairs: Iterable[tuple[None, Grade]] = ((None, grade) for grade in found)
            if sys.stderr.isatty():
                pairs = with_progress(pairs, submissions.__len__)
            for _, grade in pairs:
                grades.append(grade)
                yield grade

    if output_format == "csv":
        rows = (each.to_dict() | {"points": loaded.points * each.passed} for each in graded())
        parts: Iterable[str] = [table_csv(Table((*_COLUMNS, "feedback"), rows), bare=bare_csv)]
    elif output_format == "gradescope":
        parts = [_gradescope(list(graded()), loaded.points)]
    elif output_format == "json":
        parts = (json_line(each.to_dict()) + "\n" for each in graded())
    else:
        parts = map(_text, graded())
    write_output(output, parts)
    click.echo("\n".join(_summary(grades)), err=True)
    return SUCCESS if all(each.passed for each in grades) else CLEAN_NO


def _bundled(output_format: str) -> Iterator[str]:
    for name, path in bundled_exercises().items():
        found = load_exercise(path)
        if output_format == "json":
            yield json_line({"name": name, "kind": found.kind, "task": found.task}) + "\n"
        else:
            yield f"example:{name}\n{indent(found.task, '    ')}\n"


def _text(grade: Grade) -> str:
    heading = f"{grade.submission}: {'passed' if grade.passed else 'failed'} ({grade.verdict})"
    lines = indent(feedback_text(grade, tree_text), "  ").split("\n")
    return "".join(f"{visible(line)}\n" for line in [heading, *lines])


def _gradescope(grades: Sequence[Grade], points: float) -> str:
    """One student's files, which share the points, so that a copy earns no more."""
    share = points / len(grades)
    tests = [
        {
            "name": each.submission,
            "status": "passed" if each.passed else "failed",
            "score": share * each.passed,
            "max_score": share,
            "output": each.feedback,
            "output_format": "text",
        }
        for each in grades
    ]
    score = points * sum(each.passed for each in grades) / len(grades)
    return json.dumps({"score": score, "tests": tests}, indent=2) + "\n"


def _summary(grades: Sequence[Grade]) -> Iterator[str]:
    verdicts = Counter(each.verdict for each in grades)
    yield f"{sum(each.passed for each in grades):,} of {counted(len(grades), 'submission')} passed"
    if amount := verdicts["partly checked"]:
        yield f"note: {amount:,} passed on a check that stopped short of max_length"
    if amount := verdicts["unfinished"]:
        yield f"note: {amount:,} failed at a limit; --timeout and --max-memory allow more"
