"""`abstractgrammar surprisal`."""

import math
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import attrs
import click

from abstractgrammar.cli.commands import Command
from abstractgrammar.cli.grammars import GrammarOptions, grammar_options
from abstractgrammar.cli.options import (
    OUTPUT,
    bare_csv_option,
    format_option,
    heading,
    number_option,
    redirect_option,
    renormalise_option,
)
from abstractgrammar.cli.output import CLEAN_NO, FAILURE, SUCCESS, json_line, report_failure
from abstractgrammar.cli.sentences import Batch, Sentences, batch_options, grammar_and_sentences
from abstractgrammar.errors import Error
from abstractgrammar.files.output import check_writable, write_atomically
from abstractgrammar.limits import afford
from abstractgrammar.parser import Parser
from abstractgrammar.prefixes.incremental import BUDGET, IncrementalParser
from abstractgrammar.prefixes.surprisal import MEASURES, SurprisalTable, at_each_prefix, columns_of
from abstractgrammar.prefixes.workload import afford_table
from abstractgrammar.prepared.grammar import prepared
from abstractgrammar.render import plot
from abstractgrammar.render.characters import visible
from abstractgrammar.render.tables import DELIMITERS, cell_text, table_delimited, table_text
from abstractgrammar.support.table import Table

_MOST_PANELS = 24
_ROW_COST = 10  # in chart items
_NEXT_WORDS = ("next_word", "probability", "surprisal")
_CONTINUATIONS = ("continuation", "probability", "proven", "derivation")

Details = dict[str, Table]  # what was asked for at one prefix, by its key in JSON


@attrs.frozen
class Request:
    """What to find out at each prefix."""

    parser: Parser
    start: IncrementalParser
    next_words: int
    continuations: int
    budget: int
    verbose: bool

    def details(self, reader: IncrementalParser) -> Details:
        """The tables that go beyond the prefix's own row."""
        found = {}
        if self.next_words:
            rows = reader.next_words()[: self.next_words]
            found["next_words"] = Table(_NEXT_WORDS, rows)
        if self.continuations:
            rows = reader.continuations(self.continuations, budget=self.budget)
            for row in rows:
                row["continuation"] = " ".join(map(str, row["continuation"]))
                row["derivation"] = row["derivation"].bracket()
            found["continuations"] = Table(_CONTINUATIONS, rows)
        if self.verbose and reader:
            from abstractgrammar.cli.surprisal_report import report

            found |= report(self.parser, reader.words)
        return found

    def spreadsheet_columns(self) -> list[str]:
        """A file of values holds one table, so details take the place of the measures."""
        if self.next_words or self.continuations:
            columns = ["position", "prefix", *(_NEXT_WORDS if self.next_words else _CONTINUATIONS)]
        else:
            columns = [*columns_of(self.start), "log_inside"]
        return ["sentence_number", "sentence", *columns]


def answer(request: Request, sentence: str) -> tuple[SurprisalTable, list[Details]]:
    """The table of a sentence, and the details of each of its rows."""
    grammar = prepared(request.parser)
    words = grammar.words(sentence)
    afford_table(grammar, words)
    readers, details, rows = [], [], 0
    for reader in at_each_prefix(request.start, words):
        readers.append(reader)
        details.append(request.details(reader))
        rows += sum(map(len, details[-1].values()))
        expected = rows * (len(words) + 1) // len(readers)
        afford(grammar.limits, expected * _ROW_COST, f"about {expected:,} rows")
    return SurprisalTable(readers), details


def _as_json(sentence: str, table: SurprisalTable, details: list[Details]) -> str:
    prefixes = [
        {key: row[key] for key in table.columns[2:]} | more
        for row, more in zip(table, details, strict=True)
    ]
    return json_line({"sentence": sentence, "log_inside": table.log_inside, "prefixes": prefixes})


def _as_text(sentence: str, table: SurprisalTable, details: list[Details]) -> str:
    measures = MEASURES if table[0]["entropy"] is not None else MEASURES[:2]
    marks = ["word_class"] if any(row.get("word_class") for row in table) else []
    lines = [
        visible(sentence) or "ε",
        table_text(Table(["position", "word", *measures, *marks], table)),
        f"log probability as a whole sentence: {cell_text(table.log_inside)}",
    ]
    for row, more in zip(table, details, strict=True):
        place = f'after "{visible(row["prefix"])}"' if row["position"] else "at the start"
        for name, rows in more.items():
            if rows:
                shown = Table(rows.columns, map(_with_ends, rows))
                lines += ["", f"{name.replace('_', ' ')} {place}", table_text(shown)]
    return "\n".join(lines) + "\n"


def _with_ends(row: dict[str, Any]) -> dict[str, Any]:
    return row | {key: "(end)" for key in ("next_word", "continuation") if not row.get(key)}


def _as_rows(table: SurprisalTable, details: list[Details]) -> Iterator[list[dict[str, Any]]]:
    """The rows of one prefix at a time, since each repeats the whole sentence."""
    for row, more in zip(table, details, strict=True):
        if more:
            yield [row | each for rows in more.values() for each in rows]
        else:
            yield [row | {"log_inside": table.log_inside}]


def _how_many(_context: Any, _option: Any, value: str | None) -> int:
    if value is None:
        return 0
    if value != "all" and not (value.isdecimal() and int(value)):
        raise click.BadParameter(f"{value!r} is neither a positive whole number nor 'all'")
    return sys.maxsize if value == "all" else int(value)


@click.command(
    "surprisal",
    cls=Command,
    examples=[
        'surprisal example:telescope "she saw the star" --next-words 3',
        "surprisal english.pcfg --input items.txt --format csv -o s.csv",
    ],
)
@grammar_and_sentences
@heading("What to compute")
@click.option(
    "--next-words",
    callback=_how_many,
    metavar="K|all",
    help="After each prefix, list the K most probable next words, or all of them.",
)
@number_option(
    "--continuations",
    "After each prefix, list the K most probable ways to end the sentence.",
    default=0,
    metavar="K",
)
@number_option(
    "--budget",
    "Search for up to N steps for each continuation (default {default}). After that, the "
    "rest of the list is not proven to be the most probable.",
    default=BUDGET,
)
@click.option(
    "--verbose",
    is_flag=True,
    help="Show the working for each prefix: the grammar intersected with the prefix, and its "
    "inside values, entropies and fertility matrix.",
)
@renormalise_option(
    "Divide each derivation's weight by the total weight of all derivations, so that they sum to 1."
)
@click.option("--no-entropy", is_flag=True, help="Leave out the entropies, to save time.")
@heading(OUTPUT)
@click.option(
    "--plot",
    "plot_file",
    metavar="FILE",
    help="Also plot the measures in FILE, which is a .pdf, .png or .svg file.",
)
@format_option("text", "csv", "tsv", "json")
@bare_csv_option
@redirect_option
@batch_options
@grammar_options
def command(
    grammar: str,
    sentences: tuple[str, ...],
    input_file: str | None,
    next_words: int,
    continuations: int,
    budget: int,
    verbose: bool,
    renormalise: bool,
    no_entropy: bool,
    plot_file: str | None,
    output_format: str,
    bare_csv: bool,
    batch: Batch,
    grammars: GrammarOptions,
) -> int:
    """Print the surprisal and entropy at each word of a sentence.

    A prefix is the words read so far, and its probability is that of all sentences that begin with
    it. A word's surprisal is the negated logarithm of its probability after the prefix before it.
    The entropy is the uncertainty that remains about the derivation.
    """
    is_delimited = output_format in DELIMITERS
    if is_delimited and (verbose or (next_words and continuations)):
        raise click.UsageError(
            f"--format {output_format} holds one table: use text or json for --verbose, "
            "or for --next-words together with --continuations"
        )
    if plot_file and (output := click.get_current_context().params["output"]):
        check_writable(plot_file)  # or its failure would lose the tables too
        if Path(output).resolve() == Path(plot_file).resolve():
            raise click.UsageError("-o and --plot name the same file")
    picture = None if plot_file is None else plot.plot_format(plot_file)
    parser = grammars.parser(grammar)
    start = IncrementalParser(parser, entropy=not no_entropy, renormalise=renormalise)
    request = Request(parser, start, next_words, continuations, budget, verbose)
    columns = request.spreadsheet_columns()
    header = table_delimited(Table(columns), output_format) if is_delimited else ""
    status = SUCCESS
    drawn: list[SurprisalTable] = []
    outcomes = batch.map(answer, request, Sentences(sentences, input_file, grammars))
    number = 0
    for number, (sentence, outcome) in enumerate(outcomes, start=1):
        if number == 1:
            click.echo(header, nl=False)
        if isinstance(outcome, Error):
            report_failure(sentence, outcome, output_format)
            status = FAILURE
            continue
        table, details = outcome
        if is_delimited:
            place = {"sentence_number": number, "sentence": sentence}
            for part in _as_rows(table, details):
                rows = Table(columns, (place | row for row in part))
                text = table_delimited(rows, output_format, bare_csv=bare_csv)
                click.echo(text.removeprefix(header), nl=False)
        else:
            click.echo((_as_json if output_format == "json" else _as_text)(sentence, *outcome))
        status = max(status, SUCCESS if table.log_inside > -math.inf else CLEAN_NO)
        if picture and len(drawn) <= _MOST_PANELS:
            drawn.append(table)
    if not number:
        click.echo(header, nl=False)
    if picture and plot_file:
        _save_plot(drawn, plot_file, picture)
    return status


def _save_plot(tables: list[SurprisalTable], path: str, picture: str) -> None:
    if not tables:
        raise Error(f"there is no sentence to draw in {path}")
    if len(tables) > _MOST_PANELS:
        click.echo(f"warning: {path} shows only the first {_MOST_PANELS} sentences", err=True)
    figure = plot.surprisal_figure(tables[:_MOST_PANELS])
    write_atomically(path, plot.figure_bytes(figure, picture))
