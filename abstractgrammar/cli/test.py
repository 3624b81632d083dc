"""`abstractgrammar test`."""

from collections.abc import Iterable, Iterator
from pathlib import Path

import attrs
import click

from abstractgrammar.cli.commands import Command
from abstractgrammar.cli.grammars import GrammarOptions, grammar_options
from abstractgrammar.cli.options import (
    INPUT_FILE,
    format_option,
    grammar_argument,
    heading,
    output_option,
)
from abstractgrammar.cli.output import CLEAN_NO, FAILURE, SUCCESS, json_line, write_output
from abstractgrammar.cli.sentences import Batch, batch_options
from abstractgrammar.errors import Error
from abstractgrammar.exercises.results import Outcome, outcome_lines, summary_lines
from abstractgrammar.exercises.running import Run, missing_sentences
from abstractgrammar.exercises.suites import read_suite, suite_line
from abstractgrammar.generation.enumeration import Sentence
from abstractgrammar.prepared.grammar import prepared
from abstractgrammar.render.characters import visible
from abstractgrammar.render.text import tree_text


@click.command(
    "test",
    cls=Command,
    examples=["test english.cfg suite.txt", "test example:telescope --write-suite"],
)
@grammar_argument
@click.argument("suite", type=INPUT_FILE, required=False)
@heading("The suite")
@click.option(
    "--unused",
    is_flag=True,
    help="List every rule that the suite does not use, even if that is slow. By default at "
    "most 20 are listed.",
)
@click.option(
    "--write-suite",
    is_flag=True,
    help="Instead of testing, print sentences that together use every rule. With a SUITE, "
    "cover only the rules that it does not use.",
)
@click.option(
    "--readings",
    is_flag=True,
    help="If SUITE is a profile, expect the number of readings that it records for each "
    "sentence, instead of its grammaticality judgements.",
)
@format_option("text", "json")
@output_option
@batch_options
@grammar_options
def command(
    grammar: str,
    suite: str | None,
    unused: bool,
    write_suite: bool,
    readings: bool,
    output_format: str,
    output: str | None,
    batch: Batch,
    grammars: GrammarOptions,
) -> int:
    """Test a grammar on a suite of good and bad sentences.

    Each line of SUITE is a sentence that must parse. A leading `*` means that it must be rejected,
    and a leading `2:` that it must have exactly two derivations. SUITE may also be the folder of an
    [incr tsdb()] profile. The exit status is 1 if any test fails.
    """
    if suite is None and not write_suite:
        raise click.UsageError("give a SUITE, or ask for one with --write-suite")
    source = prepared(grammars.parser(grammar))
    cases = read_suite(suite or (), source, readings=readings, encoding=grammars.encoding)
    if not cases and not write_suite:
        raise Error(f"{suite}: the suite has no sentence")
    if write_suite:
        write_output(output, _suite(missing_sentences(source, cases, batch.map), output_format))
        return SUCCESS
    if suite and Path(suite).is_dir() and not readings:
        note = "note: testing the profile's judgements; --readings tests its recorded counts"
        click.echo(note, err=True)
    is_json, interruptions = output_format == "json", []
    run = Run(source, coverage=unused or not is_json, may_list_slowly=unused)

    def report() -> Iterator[str]:
        try:
            for outcome in run.outcomes(cases, batch.map):
                yield _outcome_text(outcome, is_json)
        except KeyboardInterrupt as error:
            interruptions.append(error)
        result = run.result()
        if interruptions:
            note = f"interrupted, so {len(cases) - len(result.outcomes):,} were not run"
            result = attrs.evolve(result, unused_rules=None, notes=[note])
        summary = _text(summary_lines(result, every_rule=unused))
        if is_json:
            click.echo(summary, err=True, nl=False)
        else:
            yield summary

    write_output(output, report())
    if interruptions:
        raise interruptions[0]
    failures = run.result().failures
    if any(failure.count is None for failure in failures):
        return FAILURE
    return CLEAN_NO if failures else SUCCESS


def _outcome_text(outcome: Outcome, is_json: bool) -> str:
    if is_json:
        return json_line(outcome.to_dict()) + "\n"
    if outcome.passed:
        return ""
    return _text([*outcome_lines(outcome, lambda each: tree_text(each.tree())), ""])


def _text(lines: Iterable[str]) -> str:
    return "".join(f"{visible(line)}\n" for line in lines)


def _suite(sentences: Iterable[Sentence], output_format: str) -> Iterator[str]:
    for words in sentences:
        if output_format == "json":
            yield json_line({"sentence": " ".join(map(str, words))}) + "\n"
        elif (line := suite_line(words)) is not None:
            yield f"{line}\n"
        else:
            click.echo(f"warning: no line of a suite can spell the words {words!r}", err=True)
