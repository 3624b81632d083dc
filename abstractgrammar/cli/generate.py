"""`abstractgrammar generate`."""

from collections.abc import Iterable
from itertools import islice

import click

from abstractgrammar.cli.grammars import GrammarOptions, grammar_options
from abstractgrammar.cli.options import format_option, timeout_option
from abstractgrammar.cli.output import CLEAN_NO, SUCCESS, json_line
from abstractgrammar.generation.enumeration import Sentence, generate, may_go_beyond
from abstractgrammar.generation.sampling import random_sentences
from abstractgrammar.limits import time_limit
from abstractgrammar.prepared.grammar import prepared
from abstractgrammar.render.characters import visible

# Unless told otherwise, a language that goes on beyond this length is shown only in part.
_LONGEST_WHOLE = 100
_GLIMPSE_LENGTH, _GLIMPSE_SENTENCES = 40, 100
_AMOUNT = click.IntRange(min=0, max=2**63 - 1)


@click.command("generate")
@click.argument("grammar")
@click.option("--max-length", type=_AMOUNT, metavar="N", help="Only sentences of up to N words.")
@click.option("--limit", type=_AMOUNT, metavar="N", help="Stop after N sentences.")
@click.option("--all", "endless", is_flag=True, help="Go on, even if the language is infinite.")
@click.option("--sample", type=_AMOUNT, metavar="N", help="Draw N sentences by their weights.")
@click.option("--seed", type=int, metavar="S", help="Draw the same sentences in every run.")
@timeout_option("The most time for all sentences together.")
@format_option("text", "json")
@grammar_options
def command(
    grammar: str,
    max_length: int | None,
    limit: int | None,
    endless: bool,
    sample: int | None,
    seed: int | None,
    timeout: float | None,
    output_format: str,
    grammars: GrammarOptions,
) -> int:
    """Print a grammar's sentences, shortest first, or random ones.

    With no option, an infinite language stops after at most 100 sentences.
    """
    if sample is None and seed is not None:
        raise click.UsageError("--seed goes with --sample N")
    if (sample is not None) + (limit is not None) + endless > 1:
        raise click.UsageError("give only one of --sample, --limit and --all")
    parser = grammars.lazy_parser(grammar)
    with time_limit(timeout):
        if sample is not None:
            sentences = random_sentences(prepared(parser), seed, max_length)
            _print(islice(sentences, sample), output_format)
            return SUCCESS
        is_bare = max_length is None and limit is None and not endless
        if is_bare and may_go_beyond(prepared(parser), _LONGEST_WHOLE):
            glimpse = islice(generate(parser, max_length=_GLIMPSE_LENGTH), _GLIMPSE_SENTENCES)
            shown = _print(glimpse, output_format)
            advice = "ask for more with --limit N, --max-length N or --all"
            click.echo(f"note: these are only the first {shown} sentences; {advice}", err=True)
            return SUCCESS
        sentences = generate(parser, max_length=max_length)
        if _print(islice(sentences, limit), output_format) or limit == 0:
            return SUCCESS
    bound = "" if max_length is None else f" of up to {max_length} words"
    click.echo(f"the grammar has no sentence{bound}", err=True)
    return CLEAN_NO


def _print(sentences: Iterable[Sentence], output_format: str) -> int:
    printed = 0
    for words in sentences:
        text = " ".join(map(str, words))
        click.echo(json_line({"sentence": text}) if output_format == "json" else visible(text))
        printed += 1
    return printed
