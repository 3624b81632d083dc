"""`abstractgrammar evaluate`."""

import gc
from collections.abc import Iterator
from functools import partial
from typing import Any

import click

from abstractgrammar.cli.commands import Command
from abstractgrammar.cli.grammars import GrammarOptions, grammar_options
from abstractgrammar.cli.options import (
    INPUT_FILE,
    format_option,
    heading,
    number_option,
    redirect_option,
)
from abstractgrammar.cli.output import FAILURE, SUCCESS, json_line
from abstractgrammar.cli.sentences import Batch, batch_options, count_ahead
from abstractgrammar.errors import Error, LimitError
from abstractgrammar.evaluation.pairing import Files, Mismatch, Pair, is_conllu
from abstractgrammar.evaluation.scores import FIGURES, Scores
from abstractgrammar.files.leaves import LEAVES
from abstractgrammar.forest.tree import Tree, as_token
from abstractgrammar.forest.views import check_view
from abstractgrammar.inputs.words import Word
from abstractgrammar.parser import Parser
from abstractgrammar.prepared.grammar import Prepared, prepared
from abstractgrammar.render.characters import visible
from abstractgrammar.render.tables import table_text
from abstractgrammar.support.memos import collector_paused
from abstractgrammar.support.table import Table
from abstractgrammar.support.wording import counted

_LARGEST_COUNTED = 2_000_000  # bytes; counting the trees of more would hold the work up
_MOST_LISTED = 20


@click.command(
    "evaluate",
    cls=Command,
    examples=[
        "evaluate gold.mrg --parses parsed.mrg",
        "evaluate gold.mrg --grammar old.pcfg --grammar new.pcfg",
    ],
)
@click.argument("gold", type=INPUT_FILE)
@heading("What to score")
@click.option(
    "--parses",
    "files",
    type=INPUT_FILE,
    multiple=True,
    metavar="FILE",
    help="Score the trees in FILE, which has one for each tree of GOLD.",
)
@click.option(
    "--grammar",
    "names",
    type=INPUT_FILE,
    multiple=True,
    metavar="GRAMMAR",
    help="Parse the sentences of GOLD with this grammar, and score the best tree of each.",
)
@click.option(
    "--view",
    default="derivation",
    metavar="NAME",
    help="With --grammar, score this kind of tree instead of the derivation tree.",
)
@click.option(
    "--leaves",
    type=click.Choice(LEAVES),
    default="auto",
    help="How to read the leaves of the trees: verbatim takes every leaf as a word, lemmas "
    "reads (tag word lemma), and bracketed reads (tag (word)).",
)
@heading("Comparing two parsers")
@click.option(
    "--samples",
    type=click.IntRange(100, 10_000_000),
    default=10_000,
    metavar="N",
    help="Draw N samples in the bootstrap test, from 100 to 10,000,000 (default 10,000).",
)
@number_option(
    "--seed", "Seed the random samples with S (default {default}).", default=0, metavar="S"
)
@format_option("text", "json")
@redirect_option
@batch_options
@grammar_options
def command(
    gold: str,
    files: tuple[str, ...],
    names: tuple[str, ...],
    view: str,
    leaves: str,
    samples: int,
    seed: int,
    output_format: str,
    batch: Batch,
    grammars: GrammarOptions,
) -> int:
    """Score parses against a treebank: precision, recall and F1.

    GOLD holds the correct trees: in brackets, in NeGra's export format, in CCGbank's format, or as
    a .conllu file. Give --parses or --grammar. If you give two, a paired bootstrap test says
    whether their F1 scores differ significantly.
    """
    systems = [*files, *names]
    if not 1 <= len(systems) <= 2:
        raise click.UsageError("give --parses FILE or --grammar GRAMMAR, or two of them to compare")
    if [gold, *files].count("-") > 1:
        raise click.UsageError("only one file can be standard input")
    for file in files:
        if is_conllu(file) and not is_conllu(gold):
            raise Error(f"{file} holds dependency trees, but {gold} is not named .conllu")
    with collector_paused():
        parsers = list(map(grammars.parser, names))
        gc.freeze()  # or the collector would go through a large grammar again and again
    batch.callback(gc.unfreeze)
    for parser in parsers:
        check_view(parser.grammar, view)
    pairs = Files(gold, leaves, grammars.encoding, grammars.limits).pairs
    count_all = partial(count_ahead, pairs(()), gold, _LARGEST_COUNTED)
    scores, status = [Scores() for _ in systems], SUCCESS
    for pair, outcome in batch.map(_best_trees, (parsers, view), pairs(files), count_all=count_all):
        if isinstance(outcome, Error) and not isinstance(outcome, LimitError):
            raise outcome
        found = [outcome] * len(parsers) if isinstance(outcome, Error) else outcome
        for name, own, tree in zip(systems, scores, [*pair.parses, *found], strict=True):
            if isinstance(tree, Error):
                click.echo(f"{name}: sentence {pair.number:,}: {tree}", err=True)
                status = FAILURE
            if isinstance(tree, Mismatch):
                click.echo(f"warning: {visible(tree.message)}", err=True)
                own.skip()
            else:
                own.add(pair.gold, None if isinstance(tree, Error) else tree)
    shared = [number for number in scores[0].sentences if number in scores[-1].sentences]
    if not shared:
        raise Error("nothing can be scored, since the words differ in every sentence")
    records = [{"name": name} | own.record() for name, own in zip(systems, scores, strict=True)]
    test = {}
    if len(scores) == 2:
        from abstractgrammar.evaluation.significance import paired_bootstrap

        first, second = ([own.sentences[number] for number in shared] for own in scores)
        test = paired_bootstrap(first, second, samples, seed)
    for record in records:
        _warn_of_unparsed(record)
    if output_format == "json":
        click.echo(json_line(records[0] | ({"second": records[1]} if test else {}) | test))
    else:
        click.echo("\n\n".join(_report(records, test)))
    return status


def _best_trees(request: tuple[list[Parser], str], pair: Pair) -> list[Tree | Error | None]:
    parsers, view = request
    trees: list[Tree | Error | None] = []
    for parser in parsers:
        try:
            spelled = prepared(parser).kept(_words_by_token)
            best = parser.parse([spelled.get(word, word) for word in pair.words]).best()
            trees.append(None if best is None else best.tree(view))
        except LimitError as error:
            trees.append(LimitError(str(error)))
    return trees


def _words_by_token(grammar: Prepared) -> dict[str, Word]:
    """The grammar's words that a tree in brackets spells otherwise, as it has -LRB- for (."""
    words = dict.fromkeys((grammar.capabilities.terminals or list)())
    return {token: word for word in words if (token := as_token(str(word))) not in words}


def _warn_of_unparsed(record: dict[str, Any]) -> None:
    if numbers := record["unparsed"]:
        more = ["..."] if len(numbers) > _MOST_LISTED else []
        listed = ", ".join([*map(str, numbers[:_MOST_LISTED]), *more])
        click.echo(
            f"warning: {visible(record['name'])} has no parse for {len(numbers):,} of "
            f"{record['sentences']:,} sentences, which counts against recall: {listed}",
            err=True,
        )


def _report(records: list[dict[str, Any]], test: dict[str, Any]) -> Iterator[str]:
    for record in records:
        lines = [f"{visible(record['name'])}: {counted(record['sentences'], 'sentence')}"]
        if left_out := len(record["mismatched"]):
            lines[0] += f", less {left_out:,} whose words differ"
        if "uas" in record:
            lines.append("attachment: unlabelled {uas:.2f}, labelled {las:.2f}".format_map(record))
        lines.append(
            "recall {recall:.2f}, precision {precision:.2f}, F1 {f1:.2f}, "
            "exact match {exact_match:.2f}".format_map(record)
        )
        if "parsed_only" in record and "uas" not in record:
            text = "of the parsed sentences alone: recall {recall:.2f}, F1 {f1:.2f}"
            lines.append(text.format_map(record["parsed_only"]))
        if any(record[name] != count for name, count in record["distinct"].items()):
            text = "without repeats, {gold:,} gold brackets and {found:,} found"
            lines.append(text.format_map(record["distinct"]))
        yield "\n".join(lines)
        totals = [record | {"category": "(all)"}]
        if "discontinuous" in record:
            totals.append(record["discontinuous"] | {"category": "(discontinuous)"})
        yield _rounded(Table(["category", *FIGURES], [*totals, *record["by_category"]]))
        yield _rounded(record["by_length"])
    if test:
        first, second = (visible(record["name"]) for record in records)
        (low, high), verdict = test["interval"], "not " * (not test["significant"])
        yield (
            f"F1 of {second} less that of {first}: {test['difference']:+.2f}\n"
            f"95% interval {low:+.2f} to {high:+.2f}, p = {test['p_value']:.2g}: "
            f"{verdict}significant at the 5% level"
        )


def _rounded(table: Table) -> str:
    """Percentages with two decimals. As text they would stand to the left, so they are padded."""
    shares = [name for name in table.columns if name in ("recall", "precision", "f1")]
    heads = {name: name.rjust(len("100.00")) for name in shares}
    rows = (
        row | {head: f"{row[name]:{len(head)}.2f}" for name, head in heads.items()} for row in table
    )
    return table_text(Table([heads.get(name, name) for name in table.columns], rows))
