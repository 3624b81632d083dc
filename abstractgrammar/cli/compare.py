"""`abstractgrammar compare`."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import click

from abstractgrammar.cli.activity import activity_line
from abstractgrammar.cli.commands import Command
from abstractgrammar.cli.grammars import GrammarOptions, grammar_options
from abstractgrammar.cli.options import (
    INPUT_FILE,
    OUTPUT,
    bare_csv_option,
    format_option,
    heading,
    number_option,
    output_option,
)
from abstractgrammar.cli.output import CLEAN_NO, FAILURE, SUCCESS, json_line, write_output
from abstractgrammar.cli.sentences import Batch, Sentences, batch_options, input_option
from abstractgrammar.comparison.findings import Comparison, deep_findings_of
from abstractgrammar.comparison.running import (
    DEFAULT_DEEP_LENGTH,
    DEFAULT_EXAMPLES,
    DEFAULT_LENGTH,
    Run,
)
from abstractgrammar.render.characters import visible
from abstractgrammar.render.tables import table_csv

_VERDICTS = ("equivalent", "counterexample", "searched_length", "exhaustive")
_DEEP_VERDICTS = ("checked_length", "counted_length", "count_difference", "proof")
_TABLES = ("pairs", "lengths", "corpus", "differences")


@click.command(
    "compare",
    cls=Command,
    examples=[
        "compare example:copy-mg example:copy-tag --max-length 4",
        "compare old.cfg new.cfg --deep",
        "compare old.cfg new.cfg --input corpus.txt",
    ],
)
@click.argument("given", type=INPUT_FILE, nargs=-1, required=True, metavar="GRAMMAR GRAMMAR...")
@heading("Comparing the languages")
@number_option(
    "--max-length",
    f"Compare all sentences of up to N words (default {DEFAULT_LENGTH}). With --input, "
    "this is done only if you give N.",
)
@click.option(
    "--deep",
    is_flag=True,
    help="Go much further: compare the number of derivations of every sentence up to "
    f"--max-length (whose default becomes {DEFAULT_DEEP_LENGTH}), try some longer sentences, and "
    "look for a proof that the grammars are equivalent.",
)
@input_option
@heading(OUTPUT)
@number_option(
    "--examples",
    "Show K example sentences for each kind of difference (default {default}).",
    default=DEFAULT_EXAMPLES,
    metavar="K",
)
@format_option("text", "json", "csv", "html")
@click.option(
    "--table",
    type=click.Choice(_TABLES),
    help="With --format csv, write this table of the report (default: pairs, or corpus with "
    "--input).",
)
@bare_csv_option
@output_option
@batch_options
@grammar_options
def command(
    given: tuple[str, ...],
    max_length: int | None,
    deep: bool,
    input_file: str | None,
    examples: int,
    output_format: str,
    table: str | None,
    bare_csv: bool,
    output: str | None,
    batch: Batch,
    grammars: GrammarOptions,
) -> int:
    """Compare grammars by their languages, or on a corpus.

    The exit status is 1 if a sentence is found that one grammar accepts and another rejects. In a
    corpus, a leading * marks a sentence as ungrammatical.

    --timeout applies to each sentence of a corpus, and also to the whole comparison of the
    languages. With --deep its default is 60 seconds, and running out of time is not an error.
    """
    if len(given) < 2:
        raise click.UsageError("give two or more grammars")
    if deep and max_length is None:
        max_length = DEFAULT_DEEP_LENGTH
    if input_file is None and max_length is None:
        max_length = DEFAULT_LENGTH
    if table is not None and output_format != "csv":
        raise click.UsageError("--table goes with --format csv")
    if table == "corpus" and input_file is None:
        raise click.UsageError("--table corpus needs --input")
    if table in ("pairs", "lengths") and max_length is None:
        raise click.UsageError(f"--table {table} needs --max-length")
    corpus = None if input_file is None else Sentences((), input_file, grammars)
    parsers = [grammars.parser(name) for name in given]
    run = Run(parsers, _short_names(given), examples)
    interruption = None
    if deep:
        try:
            with activity_line(lambda: run.deep.activity() if run.deep else ""):
                run.search_deeply(max_length, batch.timeout)
        except KeyboardInterrupt as error:
            interruption = error.with_traceback(None)  # which would hold the search's memory
            run.notes.append("interrupted: this is what had been found")
    elif max_length is not None:
        run.search(max_length, batch.timeout)
    if corpus is not None and not interruption:
        run.tally(corpus, batch.map)
    comparison = run.result()
    table = table or ("pairs" if corpus is None else "corpus")
    text = _render(comparison, output_format, table, bare_csv)
    write_output(output, [text])
    for note in comparison.notes:
        click.echo(visible(note), err=True)
    if interruption:
        raise interruption
    if run.failures or (run.is_undecided and not run.disagrees):
        return FAILURE
    return CLEAN_NO if run.disagrees else SUCCESS


def _short_names(given: Sequence[str]) -> list[str]:
    """The names without their folders, if that keeps them apart. A repeat gets a number."""
    names = [Path(name).name for name in given]
    if len(set(names)) < len(set(given)):
        names = list(given)
    return [f"{n} ({i})" if names.count(n) > 1 else n for i, n in enumerate(names, start=1)]


def _render(comparison: Comparison, output_format: str, table: str, bare_csv: bool) -> str:
    if output_format == "html":
        return comparison.to_html()
    if output_format == "csv":
        return table_csv(getattr(comparison, table), bare=bare_csv)
    if output_format == "text":
        return f"{comparison}\n"
    verdicts = _VERDICTS + (_DEEP_VERDICTS if deep_findings_of(comparison) else ())
    record = {name: _plain(getattr(comparison, name)) for name in verdicts}
    record |= {"grammars": comparison.names, "notes": comparison.notes}
    for name in _TABLES:
        record[name] = [{key: _plain(row[key]) for key in row} for row in getattr(comparison, name)]
    return json_line(record) + "\n"


def _plain(value: Any) -> Any:
    return " ".join(map(str, value)) if isinstance(value, tuple) else value
