"""`abstractgrammar generate`."""

import sys
from collections.abc import Iterable
from itertools import islice

import click

from abstractgrammar.cli.commands import Command
from abstractgrammar.cli.grammars import GrammarOptions, grammar_options
from abstractgrammar.cli.options import (
    format_option,
    grammar_argument,
    heading,
    number_option,
    redirect_option,
    timeout_option,
)
from abstractgrammar.cli.output import CLEAN_NO, SUCCESS, json_line
from abstractgrammar.generation.enumeration import Sentence, generate, may_go_beyond
from abstractgrammar.generation.sampling import random_sentences
from abstractgrammar.limits import time_limit
from abstractgrammar.prepared.grammar import prepared
from abstractgrammar.render.characters import visible

# Unless told otherwise, a language that goes on beyond this length is shown only in part.
_LONGEST_WHOLE = 100
_GLIMPSE_LENGTH, _GLIMPSE_SENTENCES = 40, 100


@click.command(
    "generate",
    cls=Command,
    examples=[
        "generate example:telescope --max-length 4",
        "generate example:telescope --sample 5 --seed 1",
    ],
)
@grammar_argument
@heading("Which sentences")
@number_option("--max-length", "Print only sentences of up to N words.")
@number_option("--limit", "Stop after N sentences.")
@click.option(
    "--all",
    "unlimited",
    is_flag=True,
    help="Print every sentence. If the language is infinite, this goes on until you stop it.",
)
@number_option(
    "--sample", "Draw N random sentences, with probabilities in proportion to their weights."
)
@click.option(
    "--seed",
    type=int,
    metavar="S",
    help="Seed --sample with S, so that every run draws the same sentences.",
)
@format_option("text", "json")
@redirect_option
@timeout_option("Stop with an error after this many seconds in all.")
@grammar_options
def command(
    grammar: str,
    max_length: int | None,
    limit: int | None,
    unlimited: bool,
    sample: int | None,
    seed: int | None,
    timeout: float | None,
    output_format: str,
    grammars: GrammarOptions,
) -> int:
    """Print a grammar's sentences, shortest first or at random.

    If the language is infinite and no option says how many sentences to print, at most 100 are
    printed.
    """
    if sample is None and seed is not None:
        raise click.UsageError("--seed goes with --sample N")
    if (sample is not None) + (limit is not None) + unlimited > 1:
        raise click.UsageError("give only one of --sample, --limit and --all")
    parser = grammars.lazy_parser(grammar)
    with time_limit(timeout):
        if sample is not None:
            sentences = random_sentences(prepared(parser), seed, max_length)
            _print(_first(sample, sentences), output_format)
            return SUCCESS
        is_bare = max_length is None and limit is None and not unlimited
        if is_bare and may_go_beyond(prepared(parser), _LONGEST_WHOLE):
            glimpse = islice(generate(parser, max_length=_GLIMPSE_LENGTH), _GLIMPSE_SENTENCES)
            shown = _print(glimpse, output_format)
            advice = "ask for more with --limit N, --max-length N or --all"
            click.echo(f"note: these are only the first {shown} sentences; {advice}", err=True)
            return SUCCESS
        is_held = unlimited and max_length is None and click.get_current_context().params["output"]
        if is_held and may_go_beyond(prepared(parser), _LONGEST_WHOLE):
            raise click.UsageError(
                "-o writes its file at the end, and this language may be infinite; "
                "give --max-length, or --limit instead of --all"
            )
        sentences = generate(parser, max_length=max_length)
        if _print(_first(limit, sentences), output_format) or limit == 0:
            return SUCCESS
    bound = "" if max_length is None else f" of up to {max_length} words"
    click.echo(f"the grammar has no sentence{bound}", err=True)
    return CLEAN_NO


def _first(amount: int | None, sentences: Iterable[Sentence]) -> Iterable[Sentence]:
    return islice(sentences, amount and min(amount, sys.maxsize))  # the most that islice takes


def _print(sentences: Iterable[Sentence], output_format: str) -> int:
    printed = 0
    for words in sentences:
        text = " ".join(map(str, words))
        click.echo(json_line({"sentence": text}) if output_format == "json" else visible(text))
        printed += 1
    return printed
