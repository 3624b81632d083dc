"""`abstractgrammar beam`."""

import math
from functools import partial
from typing import Any

import click

from abstractgrammar.beam.beam import MAX_ANALYSES, BeamResult, beam_search, expansions_of
from abstractgrammar.cli.answers import Answer, print_answers
from abstractgrammar.cli.commands import Command
from abstractgrammar.cli.grammars import GrammarOptions, grammar_options
from abstractgrammar.cli.options import format_option, heading, number_option, redirect_option
from abstractgrammar.cli.output import json_line
from abstractgrammar.cli.sentences import Batch, Sentences, batch_options, grammar_and_sentences
from abstractgrammar.parser import Parser
from abstractgrammar.prepared.grammar import prepared
from abstractgrammar.render.characters import visible
from abstractgrammar.render.drawing import draw


def answer(parser: Parser, sentence: str, *, output_format: str, **options: Any) -> Answer:
    """Search for one sentence."""
    result = beam_search(parser, sentence, **options)
    if output_format == "json":
        record = {
            "sentence": sentence,
            "accepted": bool(result),
            "log_weight": result.log_weight,
            "pruned": result.pruned,
            "steps": result.steps,
            "bracket": result.derivation and result.derivation.bracket(),
        }
        record |= {} if result else {"reason": _reason(result)}
        record |= {"trace": result.trace} if options["trace"] else {}
        return Answer(bool(result), [("", json_line(record))], [])
    name = visible(sentence) or "ε"
    lines = [visible(line) for queue in result.trace for line in ("--", *queue)]
    if result.derivation is None:
        lines.append(f"{name}: rejected: {_reason(result)}")
    else:
        doubt = "; pruning may have lost a better derivation" if result.pruned else ""
        weight = f"weight {math.exp(result.log_weight):.6g}, " * (abs(result.log_weight) < 700)
        lines.append(f"{name}: accepted, {weight}log weight {result.log_weight:.6g}{doubt}")
        lines.append(draw(result.derivation, "text"))
    return Answer(bool(result), [("", "\n".join(lines) + "\n")], [])


def _reason(result: BeamResult) -> str:
    if result.pruned:
        return "this may be due to pruning; try a lower --min-prob or a larger --width"
    return "the grammar does not derive it, whatever the bound and the width"


def _finite(_context: Any, _option: Any, value: float) -> float:
    if not math.isfinite(value):
        raise click.BadParameter(f"{value} is not a finite number")
    return value


@click.command("beam", cls=Command, examples=['beam example:crossing "a b c d" --min-prob 0.2'])
@grammar_and_sentences
@heading("Search")
@click.option(
    "--min-prob",
    type=click.FloatRange(min=0),
    default=0.0,
    callback=_finite,
    metavar="P",
    help="Drop an analysis unless its final weight could be greater than P (default 0).",
)
@number_option(
    "--width", "Keep only the K best analyses in the queue (default: all).", least=1, metavar="K"
)
@number_option(
    "--max-analyses",
    "Give up on a sentence after making N analyses (default {default:,}).",
    least=1,
    default=MAX_ANALYSES,
)
@click.option("--trace", is_flag=True, help="Show the queue of analyses before each step.")
@format_option("text", "json")
@redirect_option
@batch_options
@grammar_options
def command(
    grammar: str,
    sentences: tuple[str, ...],
    input_file: str | None,
    output_format: str,
    batch: Batch,
    grammars: GrammarOptions,
    **options: Any,
) -> int:
    """Parse from the top down, with a beam search.

    The parser reads from left to right, and keeps a queue of analyses (partial derivations). It
    prints the best derivation that it finds. With --min-prob or --width it drops unlikely analyses,
    so it may reject a grammatical sentence.
    """
    parser = grammars.lazy_parser(grammar)
    prepared(parser).kept(expansions_of)  # a grammar that cannot be searched is refused once
    search = partial(answer, output_format=output_format, **options)
    given = Sentences(sentences, input_file, grammars)
    return print_answers(batch.map(search, parser, given), parser, output_format)
