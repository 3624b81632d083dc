"""`abstractgrammar parse`."""

import click

from abstractgrammar.cli.answers import FORMATS, REPORTS, SCORES, Request, answer, printer
from abstractgrammar.cli.grammars import GrammarOptions, grammar_options
from abstractgrammar.cli.options import comma_separated, format_option
from abstractgrammar.cli.output import CLEAN_NO, FAILURE, SUCCESS, Failures
from abstractgrammar.cli.sentences import Batch, batch_options, input_option, read_sentences
from abstractgrammar.errors import Error


@click.command("parse")
@click.argument("grammar")
@click.argument("sentences", nargs=-1, metavar="[SENTENCE]...")
@input_option
@click.option(
    "--score",
    "scores",
    multiple=True,
    callback=comma_separated(list(SCORES)),
    metavar="LIST",
    help="Any of count, inside and viterbi, with commas between.",
)
@click.option(
    "--trees",
    type=click.IntRange(min=0),
    metavar="K",
    help="Show the K best trees (default 1, or 0 with --score).",
)
@click.option(
    "--view",
    default="derivation",
    metavar="NAME",
    help="Which tree of a derivation to show, such as xbar for a Minimalist Grammar.",
)
@click.option("--packed", is_flag=True, help="Draw the packed forest, as svg or dot.")
@click.option(
    "--explain/--no-explain",
    default=None,
    help="Look for every cause of a rejection, or only for unknown words (default: what is cheap).",
)
@format_option(*FORMATS)
@batch_options
@grammar_options
def command(
    grammar: str,
    sentences: tuple[str, ...],
    input_file: str | None,
    scores: list[str],
    trees: int | None,
    view: str,
    packed: bool,
    explain: bool | None,
    output_format: str,
    batch: Batch,
    grammars: GrammarOptions,
) -> int:
    """Parse sentences, and print their trees and scores, or why they are rejected."""
    if packed and (output_format not in ("svg", "dot") or trees or view != "derivation"):
        raise click.UsageError("--packed takes --format svg or dot, and no --trees or --view")
    if trees is None:
        trees = 0 if packed or (scores and output_format in REPORTS) else 1
    parser = grammars.parser(grammars.load(grammar))
    views = ["derivation", *getattr(parser.grammar, "tree_views", dict)()]
    if view not in views:
        raise Error(f"this grammar has no view {view!r}; choose from {', '.join(views)}")
    request = Request(
        parser=parser,
        scores=scores,
        trees=trees,
        view=view,
        packed=packed,
        effort="quick" if explain is None else "full" if explain else "words",
        output_format=output_format,
    )
    status = SUCCESS
    given = read_sentences(sentences, input_file, grammars.encoding)
    with printer(output_format) as show, Failures(parser, output_format) as failures:
        for sentence, outcome in batch.map(answer, request, given):
            if isinstance(outcome, Error):
                failures.report(sentence, outcome)
                status = FAILURE
            else:
                show(outcome)
                status = max(status, SUCCESS if outcome.accepted else CLEAN_NO)
    return status
