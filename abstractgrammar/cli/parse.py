"""`abstractgrammar parse`."""

from functools import partial
from typing import TYPE_CHECKING, Any

import click

from abstractgrammar.cli.answers import FORMATS, answer, print_answers
from abstractgrammar.cli.commands import Command
from abstractgrammar.cli.findings import REPORTS, SCORES, Request
from abstractgrammar.cli.grammars import GrammarOptions, grammar_options
from abstractgrammar.cli.inputs import AutomatonOptions, automaton_options
from abstractgrammar.cli.options import (
    INPUT,
    format_option,
    heading,
    number_option,
    redirect_option,
)
from abstractgrammar.cli.sentences import Batch, Sentences, batch_options, grammar_and_sentences
from abstractgrammar.engine.runner import Estimate
from abstractgrammar.errors import Error
from abstractgrammar.forest.views import check_view
from abstractgrammar.prepared.grammar import prepared

if TYPE_CHECKING:
    from abstractgrammar.rejections.explaining import Effort


def _score_names(_context: Any, _option: Any, values: tuple[str, ...]) -> list[str]:
    chosen = [part.strip() for value in values for part in value.split(",") if part.strip()]
    for part in chosen:
        if part not in SCORES:
            raise click.BadParameter(f"{part!r} is not one of {', '.join(SCORES)}")
    return list(dict.fromkeys(chosen))


def _effort(explain: bool | None, sentences: Sentences | None) -> "Effort":
    if explain is not None:
        return "full" if explain else "words"
    return "ample" if sentences is not None and sentences.are_few() else "quick"


def _request(trees: int | None, search: Estimate | None, **options: Any) -> Request:
    """The options with their defaults filled in, if they go together."""
    search = search or ("astar" if options["beam"] else None)
    asked = Request(trees=trees or 0, search=search, **options)
    is_drawn = asked.output_format in ("svg", "dot")
    if asked.packed and (not is_drawn or trees or asked.view != "derivation"):
        raise click.UsageError("--packed takes --format svg or dot, and no --trees or --view")
    if search and (asked.packed or asked.most_probable_tree or set(asked.scores) - {"viterbi"}):
        raise click.UsageError("--search and --beam find only the best derivation and its score")
    if (search or asked.most_probable_tree) and asked.trees > 1:
        raise click.UsageError("--search, --beam and --most-probable-tree find a single tree")
    only_scores = asked.scores and not asked.meanings and asked.output_format in REPORTS
    if trees is None and not asked.packed and not only_scores:
        return asked._replace(trees=1)
    return asked


@click.command(
    "parse",
    cls=Command,
    examples=[
        'parse example:telescope "she saw the star with a telescope"',
        'parse example:arithmetic "1 + 2 * 3" --score count --trees 2',
        "parse english.pcfg --input corpus.txt -o parses.txt",
    ],
)
@grammar_and_sentences
@heading(INPUT)
@click.option(
    "--tagged",
    is_flag=True,
    help="Read each word as word/TAG, and use that tag instead of looking the word up.",
)
@heading("Trees and scores")
@click.option(
    "--score",
    "scores",
    multiple=True,
    callback=_score_names,
    metavar="LIST",
    help="Print these scores, separated by commas: count (the number of derivations), inside "
    "(their total weight) and viterbi (the weight of the best one).",
)
@number_option("--trees", "Show the K best trees (default 1, or 0 with --score).", metavar="K")
@click.option(
    "--view",
    default="derivation",
    metavar="NAME",
    help="Show this kind of tree instead of the derivation tree, such as xbar for a Minimalist "
    "Grammar.",
)
@click.option("--meanings", is_flag=True, help="Show the meaning of each tree.")
@click.option(
    "--packed",
    is_flag=True,
    help="Draw all derivations as one packed forest. This needs --format svg or dot.",
)
@heading("Grammars with hidden levels")
@click.option(
    "--hide",
    type=int,
    multiple=True,
    metavar="LEVEL",
    help="Replace each node of this level by its children. Repeat it to hide several levels.",
)
@click.option(
    "--most-probable-tree",
    is_flag=True,
    help="Show the visible tree whose derivations have the greatest total weight. It may "
    "differ from the tree of the best derivation.",
)
@heading("Searching for the best tree only")
@click.option(
    "--search",
    type=click.Choice(["astar", "knuth"]),
    help="Find the best tree by A* search or by Knuth's algorithm, without filling the whole "
    "chart. Both are exact.",
)
@number_option(
    "--beam",
    "Keep only the N best constituents for each span of words. This may miss the best tree.",
    least=1,
)
@heading("Rejected sentences")
@click.option(
    "--explain/--no-explain",
    default=None,
    help="Explain a rejection in full, or only list the unknown words. By default, a limited "
    "amount of work goes into the explanation.",
)
@number_option(
    "--nearest",
    "Show the K grammatical sentences that are the fewest edits away from a rejected one.",
    least=1,
    metavar="K",
)
@format_option(*FORMATS)
@redirect_option
@automaton_options
@batch_options
@grammar_options
def command(
    grammar: str,
    sentences: tuple[str, ...],
    input_file: str | None,
    explain: bool | None,
    automaton: AutomatonOptions | None,
    batch: Batch,
    grammars: GrammarOptions,
    **options: Any,
) -> int:
    """Parse sentences, and print their trees and scores.

    Put each SENTENCE in quotes, with spaces between its words. If a sentence is rejected, the
    reason is printed and the exit status is 1.
    """
    request = _request(**options)
    if automaton and (sentences or input_file or request.tagged):
        raise click.UsageError(f"give either sentences or --{automaton.kind}")
    if request.nearest and (automaton or request.tagged):
        raise click.UsageError("--nearest takes plain sentences")
    read = None if automaton else Sentences(sentences, input_file, grammars)
    given = [str(automaton)] if read is None else read
    parser = grammars.parser(grammar)
    check_view(parser.grammar, request.view)
    if request.meanings and not prepared(parser).capabilities.meaning:
        raise Error("this grammar has no meanings; feature grammars and CCG lexicons can have them")
    if request.nearest:
        prepared(parser).capabilities.vocabulary("--nearest")
    loaded = automaton.load(parser.grammar, grammars) if automaton else None
    request = request._replace(automaton=loaded, effort=_effort(explain, read))
    outcomes = batch.map(partial(answer, request=request), parser, given)
    return print_answers(outcomes, parser, request.output_format, request.tagged)
