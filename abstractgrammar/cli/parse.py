"""`abstractgrammar parse`."""

from typing import Any

import attrs
import click

from abstractgrammar.cli.grammars import GrammarOptions, grammar_options
from abstractgrammar.cli.options import comma_separated, format_option
from abstractgrammar.cli.output import CLEAN_NO, FAILURE, SUCCESS, json_line, report_failure
from abstractgrammar.cli.sentences import Batch, batch_options, input_option, read_sentences
from abstractgrammar.errors import Error
from abstractgrammar.parser import Parser
from abstractgrammar.render.text import outline

SCORES = {"count": "count", "inside": "log_inside", "viterbi": "log_viterbi"}


@attrs.frozen
class Request:
    """What to find out about each sentence."""

    parser: Parser
    scores: list[str]
    trees: int
    view: str
    output_format: str


def answer(request: Request, sentence: str) -> tuple[bool, str]:
    """Whether the sentence is accepted, and the text to print for it."""
    forest = request.parser.parse(sentence)
    scores = {SCORES[name]: getattr(forest, SCORES[name])() for name in request.scores}
    trees = [(each.log_weight, each.tree(request.view)) for each in forest.kbest(request.trees)]
    record: dict[str, Any] = {"sentence": sentence, "accepted": bool(forest), **scores}
    if not forest:
        record["reason"] = "the grammar does not derive it"
    if request.output_format == "json":
        brackets = [{"log_weight": weight, "bracket": tree.bracket()} for weight, tree in trees]
        return bool(forest), json_line(record | {"trees": brackets})
    if request.output_format == "bracket":
        return bool(forest), "\n".join(tree.bracket() for _, tree in trees)
    lines = [f"{sentence or 'ε'}: {'accepted' if forest else 'rejected: ' + record['reason']}"]
    lines += [f"  {name.replace('_', ' ')}: {value}" for name, value in scores.items()]
    for rank, (weight, tree) in enumerate(trees, start=1):
        lines += ["", f"tree {rank}, log weight {weight:.6g}", outline(tree)]
    return bool(forest), "\n".join(lines) + "\n"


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
@click.option("--view", default="derivation", help="Which tree of a derivation to show.")
@format_option("text", "bracket", "json")
@batch_options
@grammar_options
def command(
    grammar: str,
    sentences: tuple[str, ...],
    input_file: str | None,
    scores: list[str],
    trees: int | None,
    view: str,
    output_format: str,
    batch: Batch,
    grammars: GrammarOptions,
) -> int:
    """Parse sentences, and print their trees and scores."""
    if trees is None:
        trees = 0 if scores and output_format != "bracket" else 1
    parser = grammars.parser(grammars.load(grammar))
    request = Request(parser, scores, trees, view, output_format)
    status = SUCCESS
    given = read_sentences(sentences, input_file, grammars.encoding)
    for sentence, outcome in batch.map(answer, request, given):
        if isinstance(outcome, Error):
            report_failure(sentence, outcome, output_format)
            status = FAILURE
        else:
            click.echo(outcome[1])
            status = max(status, SUCCESS if outcome[0] else CLEAN_NO)
    return status
