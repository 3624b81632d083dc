"""`abstractgrammar parse`."""

from typing import TYPE_CHECKING

import click

from abstractgrammar.cli.answers import FORMATS, REPORTS, answer, print_answers
from abstractgrammar.cli.findings import SCORES, Request
from abstractgrammar.cli.grammars import GrammarOptions, grammar_options
from abstractgrammar.cli.inputs import AutomatonOptions, automaton_options
from abstractgrammar.cli.options import comma_separated, format_option, number_option
from abstractgrammar.cli.sentences import (
    Batch,
    Sentences,
    batch_options,
    input_option,
    read_sentences,
)
from abstractgrammar.errors import Error
from abstractgrammar.forest.views import check_view
from abstractgrammar.prepared import Search, prepared

if TYPE_CHECKING:
    from abstractgrammar.rejections.explaining import Effort


def _effort(explain: bool | None, sentences: Sentences | None) -> "Effort":
    if explain is not None:
        return "full" if explain else "words"
    return "ample" if sentences is not None and sentences.are_few() else "quick"


@click.command("parse")
@click.argument("grammar")
@click.argument("sentences", nargs=-1, metavar="[SENTENCE]...")
@input_option
@click.option("--tagged", is_flag=True, help="Read each word as word/TAG, in place of the lexicon.")
@click.option(
    "--score",
    "scores",
    multiple=True,
    callback=comma_separated(list(SCORES)),
    metavar="LIST",
    help="Any of count, inside and viterbi, with commas between.",
)
@number_option("--trees", "Show the K best trees (default 1, or 0 with --score).", metavar="K")
@click.option(
    "--view",
    default="derivation",
    metavar="NAME",
    help="Which tree of a derivation to show, such as xbar for a Minimalist Grammar.",
)
@click.option("--meanings", is_flag=True, help="Show the meaning of each tree.")
@click.option(
    "--hide", type=int, multiple=True, metavar="LEVEL", help="Hide this level of visibility."
)
@click.option(
    "--most-probable-tree",
    is_flag=True,
    help="Show the best visible tree, summed over its hidden derivations.",
)
@click.option(
    "--search",
    type=click.Choice(["astar", "knuth"]),
    help="Search best-first for the best tree alone. This is exact.",
)
@number_option(
    "--beam",
    "Search with at most N constituents for each start and width. This is approximate.",
    least=1,
)
@click.option("--packed", is_flag=True, help="Draw the packed forest, as svg or dot.")
@click.option(
    "--explain/--no-explain",
    default=None,
    help="Seek every cause of a rejection, or only unknown words (default: within a budget).",
)
@format_option(*FORMATS)
@automaton_options
@batch_options
@grammar_options
def command(
    grammar: str,
    sentences: tuple[str, ...],
    input_file: str | None,
    tagged: bool,
    scores: list[str],
    trees: int | None,
    view: str,
    meanings: bool,
    hide: tuple[int, ...],
    most_probable_tree: bool,
    search: Search | None,
    beam: int | None,
    packed: bool,
    explain: bool | None,
    output_format: str,
    automaton: AutomatonOptions | None,
    batch: Batch,
    grammars: GrammarOptions,
) -> int:
    """Parse sentences, and print their trees and scores, or why they are rejected."""
    if packed and (output_format not in ("svg", "dot") or trees or view != "derivation"):
        raise click.UsageError("--packed takes --format svg or dot, and no --trees or --view")
    search = search or ("astar" if beam else None)
    if search and (packed or most_probable_tree or set(scores) - {"viterbi"}):
        raise click.UsageError("--search and --beam find only the best derivation and its score")
    if (search or most_probable_tree) and (trees or 0) > 1:
        raise click.UsageError("--search, --beam and --most-probable-tree find a single tree")
    if automaton and (sentences or input_file or tagged):
        raise click.UsageError(f"give either sentences or --{automaton.kind}")
    if trees is None:
        trees = 0 if packed or (scores and not meanings and output_format in REPORTS) else 1
    read = None if automaton else read_sentences(sentences, input_file, grammars)
    given = [str(automaton)] if read is None else read
    parser = grammars.parser(grammar)
    check_view(parser.grammar, view)
    if meanings and not prepared(parser).capabilities.meaning:
        raise Error("this grammar has no meanings; feature grammars and CCG lexicons can have them")
    request = Request(
        parser=parser,
        scores=scores,
        trees=trees,
        view=view,
        meanings=meanings,
        hide=hide,
        most_probable_tree=most_probable_tree,
        search=search,
        beam=beam,
        automaton=automaton.load(parser.grammar, grammars) if automaton else None,
        tagged=tagged,
        packed=packed,
        effort=_effort(explain, read),
        output_format=output_format,
    )
    return print_answers(batch.map(answer, request, given), parser, output_format)
