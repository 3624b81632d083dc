"""`abstractgrammar memory`."""

from collections.abc import Iterator
from functools import partial
from itertools import groupby
from operator import itemgetter
from typing import Any

import click

from abstractgrammar.beam.load import CONTRAST_COLUMNS, memory_contrasts, memory_loads
from abstractgrammar.beam.measures import MEASURES
from abstractgrammar.cli.answers import Answer, print_answers
from abstractgrammar.cli.commands import Command
from abstractgrammar.cli.grammars import GrammarOptions, grammar_options
from abstractgrammar.cli.options import (
    INPUT_FILE,
    bare_csv_option,
    format_option,
    heading,
    number_option,
    redirect_option,
    typed_text,
)
from abstractgrammar.cli.output import CLEAN_NO, FAILURE, SUCCESS, json_line
from abstractgrammar.cli.sentences import Batch, Sentences, batch_options, grammar_and_sentences
from abstractgrammar.errors import Error, ReadError
from abstractgrammar.files.lines import read_lines
from abstractgrammar.forest.tree import shorten
from abstractgrammar.parser import Parser
from abstractgrammar.prepared.grammar import prepared
from abstractgrammar.rejections.explaining import explain_rejected
from abstractgrammar.render.characters import visible
from abstractgrammar.render.contrasts import contrasts_text
from abstractgrammar.render.drawing import draw
from abstractgrammar.render.tables import DELIMITERS, table_delimited, table_text
from abstractgrammar.support.table import Table

_PICTURES = ("svg", "latex", "latex-forest")
_COLUMNS = ("sentence", "rank", "log_weight", *MEASURES)

Pair = tuple[str, str]


def answer(
    parser: Parser, sentence: str, *, trees: int, form: str, steps: bool, bare_csv: bool
) -> Answer:
    """Measure one sentence. The answer is plain text, so that a worker can send it back."""
    loads = memory_loads(parser, sentence, trees)
    rows: list[dict[str, Any]] = [
        {"rank": rank, "log_weight": load.derivation.log_weight, **load.to_dict()}
        for rank, load in enumerate(loads, start=1)
    ]
    reason = "" if loads else _reason(parser, sentence)
    notices = [] if loads else [visible(f'"{shorten(sentence)}": rejected: {reason}')]
    if form in _PICTURES:
        parts = [
            (f"{sentence}: tree {rank}", draw(load, "svg" if form == "svg" else "latex-forest"))
            for rank, load in enumerate(loads, start=1)
        ]
        return Answer(bool(loads), parts, notices)
    if form in DELIMITERS:
        table = Table(_COLUMNS, ({"sentence": sentence} | row for row in rows or [{}]))
        text = table_delimited(table, form, bare_csv=bare_csv)
        return Answer(bool(loads), [("", text.partition("\n")[2][:-1])], notices)
    if form == "json":
        record = {"sentence": sentence, "accepted": bool(loads)}
        record |= loads[0].to_dict() if loads else dict.fromkeys(MEASURES) | {"reason": reason}
        for row, load in zip(rows, loads, strict=True):
            row["bracket"] = load.derivation.bracket()
            row |= {"nodes": load.nodes} if steps else {}
        return Answer(bool(loads), [("", json_line(record | {"trees": rows}))], [])
    name = visible(sentence) or "ε"
    if not loads:
        return Answer(False, [("", f"{name}: rejected: {visible(reason)}\n")], [])
    columns = [column for column in _COLUMNS if rows[0].get(column) is not None]
    blocks = [f"{name}\n{table_text(Table(columns, rows))}"]
    for rank, load in enumerate(loads if steps else (), start=1):
        blocks.append(f"tree {rank}\n{draw(load)}")
    return Answer(True, [("", block + "\n") for block in blocks], [])


def _reason(parser: Parser, sentence: str) -> str:
    return explain_rejected(parser, prepared(parser).words(sentence), "quick").reason


def read_pairs(path: str, options: GrammarOptions) -> Iterator[Pair]:
    """Each line's easier and harder sentence. A first line that names those columns is skipped."""
    for place, (number, line) in enumerate(read_lines(path, options.encoding, options.limits)):
        fields = [field.strip() for field in line.split("\t")]
        if len(fields) != 2:
            raise ReadError("expected an easier sentence, a tab, and a harder one", path, number)
        if place or [field.lower() for field in fields] != ["easier", "harder"]:
            yield fields[0], fields[1]


def _contrast(parsers: dict[str, Parser], pair: Pair) -> tuple[Table, list[str]]:
    table = memory_contrasts(parsers, [pair])
    notices = []
    for name, (row, *_) in groupby(table, itemgetter("grammar")):
        for side in ("easier", "harder"):
            if row[f"of_{side}"] is None:
                reason = _reason(parsers[name], row[side])
                notices.append(visible(f'{name} rejects "{shorten(row[side])}": {reason}'))
    return table, notices


def _print_contrasts(
    parsers: dict[str, Parser], pairs: list[Pair], form: str, bare_csv: bool, batch: Batch
) -> int:
    status, table = SUCCESS, Table(CONTRAST_COLUMNS)
    for pair, outcome in batch.map(_contrast, parsers, pairs):
        if isinstance(outcome, Error):
            click.echo(f'"{visible(shorten(pair[0]))}" and its pair: {outcome}', err=True)
            status = FAILURE
            continue
        table += outcome[0]
        for notice in outcome[1]:
            click.echo(notice, err=True)
            status = max(status, CLEAN_NO)
    if form in DELIMITERS:
        click.echo(table_delimited(table, form, bare_csv=bare_csv), nl=False)
    elif table:
        click.echo("\n".join(map(json_line, table)) if form == "json" else contrasts_text(table))
    return status


@click.command(
    "memory",
    cls=Command,
    examples=[
        'memory example:relative-clauses "the reporter left" --steps',
        "memory english.mg --pairs pairs.tsv",
    ],
)
@grammar_and_sentences
@heading("Measuring sentences")
@number_option(
    "--trees", "Measure each of the K best derivations (default 1).", least=1, metavar="K"
)
@click.option(
    "--steps",
    is_flag=True,
    help="List each node with the step at which it is predicted (its index) and the step at "
    "which it is expanded or scanned (its outdex).",
)
@heading("Comparing pairs of sentences")
@click.option(
    "--pair",
    "pairs",
    type=(typed_text, typed_text),
    multiple=True,
    metavar="EASIER HARDER",
    help="Report which measures predict that the second sentence is harder than the first. "
    "Repeat it for more pairs.",
)
@click.option(
    "--pairs",
    "pairs_file",
    type=INPUT_FILE,
    metavar="FILE",
    help="Read pairs from FILE. Each line has the easier sentence, a tab, and the harder one.",
)
@click.option(
    "--against",
    type=INPUT_FILE,
    multiple=True,
    metavar="GRAMMAR",
    help="Measure the pairs with this grammar too, to compare its predictions.",
)
@format_option("text", "json", *DELIMITERS, *_PICTURES)
@bare_csv_option
@redirect_option
@batch_options
@grammar_options
def command(
    grammar: str,
    sentences: tuple[str, ...],
    input_file: str | None,
    trees: int | None,
    steps: bool,
    pairs: tuple[Pair, ...],
    pairs_file: str | None,
    against: tuple[str, ...],
    output_format: str,
    bare_csv: bool,
    batch: Batch,
    grammars: GrammarOptions,
) -> int:
    """Measure the memory that a top-down parser needs.

    The main measures are tenure and size. A node's tenure is the number of steps for which the
    parser holds it in memory. The size of a phrase that moves is the number of steps between
    predicting where it lands and predicting the phrase itself.
    """
    if pairs or pairs_file:
        if sentences or input_file or trees or steps or output_format in _PICTURES:
            raise click.UsageError(
                "pairs go with no other sentences, --trees, --steps or picture; "
                "name further grammars with --against"
            )
        every = [*pairs, *(read_pairs(pairs_file, grammars) if pairs_file else ())]
        if not every:
            raise ReadError("the file holds no pairs", str(pairs_file))
        parsers = {name: grammars.parser(name) for name in (grammar, *against)}
        return _print_contrasts(parsers, every, output_format, bare_csv, batch)
    if against:
        raise click.UsageError("--against needs --pair or --pairs")
    if steps and output_format not in ("text", "json"):
        raise click.UsageError("--steps goes with the formats text and json")
    given = Sentences(sentences, input_file, grammars)
    parser = grammars.parser(grammar)
    measure = partial(answer, trees=trees or 1, form=output_format, steps=steps, bare_csv=bare_csv)
    if output_format in DELIMITERS:
        click.echo(table_delimited(Table(_COLUMNS), output_format), nl=False)
    return print_answers(batch.map(measure, parser, given), parser, output_format)
