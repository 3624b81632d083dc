"""`abstractgrammar intersect`."""

from pathlib import Path

import click

from abstractgrammar.algebra.tuples import CONCATENATE
from abstractgrammar.analysis.conversion import candidates, dumps, save
from abstractgrammar.analysis.intersection import EmptyIntersectionError, intersect
from abstractgrammar.cli.grammars import GrammarOptions, grammar_options
from abstractgrammar.cli.inputs import KIND_OPTIONS, AutomatonOptions, automaton_options
from abstractgrammar.cli.output import CLEAN_NO, SUCCESS
from abstractgrammar.reading.decoding import plain_text


@click.command("intersect")
@click.argument("grammar")
@click.argument("sentence", required=False)
@automaton_options
@click.option(
    "--renormalise",
    "--renormalize",
    is_flag=True,
    help="Give the rules probabilities, conditional on the input.",
)
@click.option(
    "--to",
    "target",
    metavar="NOTATION",
    help="The notation to write; by default, that of the output file's extension.",
)
@click.option("-o", "--output", metavar="FILE", help="Where to write (default: standard output).")
@grammar_options
def command(
    grammar: str,
    sentence: str | None,
    automaton: AutomatonOptions | None,
    renormalise: bool,
    target: str | None,
    output: str | None,
    grammars: GrammarOptions,
) -> int:
    """Write the grammar of the derivations that fit a prefix, pattern, lattice or sentence."""
    if (sentence is None) == (automaton is None):
        raise click.UsageError(f"give either a sentence or one of {KIND_OPTIONS}")
    path = None if output in (None, "-") else Path(str(output))
    if path or target:
        candidates(target, path)  # a wrong name is refused before the work is done
    source = grammars.load(grammar)
    given = automaton.load(source, grammars) if automaton else plain_text(str(sentence))
    try:
        result = intersect(grammars.parser(source), given, renormalise=renormalise)
    except EmptyIntersectionError as error:
        click.echo(error, err=True)
        return CLEAN_NO
    if path:
        save(result, path, target)
    else:
        is_context_free = all(rule.operation is CONCATENATE for rule in result.rules)
        text = dumps(result, target or ("pcfg" if is_context_free else "mcfg"))
        click.echo(text.encode(), nl=False)
    return SUCCESS
