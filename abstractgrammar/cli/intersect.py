"""`abstractgrammar intersect`."""

import click

from abstractgrammar.algebra.tuples import CONCATENATE
from abstractgrammar.cli.commands import Command
from abstractgrammar.cli.grammar_output import Destination, destination_options
from abstractgrammar.cli.grammars import GrammarOptions, grammar_options
from abstractgrammar.cli.inputs import KIND_OPTIONS, AutomatonOptions, automaton_options
from abstractgrammar.cli.options import OUTPUT, grammar_argument, heading, renormalise_option
from abstractgrammar.cli.output import CLEAN_NO, SUCCESS
from abstractgrammar.inputs.words import plain_text
from abstractgrammar.transform.intersection import EmptyIntersectionError
from abstractgrammar.weights.conditioning import intersect


@click.command(
    "intersect",
    cls=Command,
    examples=['intersect example:telescope --prefix "she saw" --renormalise'],
    may_replace=["grammar"],
)
@grammar_argument
@click.argument("sentence", required=False)
@automaton_options
@heading(OUTPUT)
@renormalise_option(
    "Turn the weights into probabilities, conditional on the input: each derivation's "
    "weight is divided by the total weight of all that match."
)
@destination_options
@grammar_options
def command(
    grammar: str,
    sentence: str | None,
    automaton: AutomatonOptions | None,
    renormalise: bool,
    destination: Destination,
    grammars: GrammarOptions,
) -> int:
    """Restrict a grammar to a sentence, prefix, pattern or lattice.

    The result is a new grammar. It has exactly those derivations of GRAMMAR whose words match the
    input. The exit status is 1 if there are none.
    """
    if (sentence is None) == (automaton is None):
        raise click.UsageError(f"give either a sentence or one of {KIND_OPTIONS}")
    parser = grammars.parser(grammar)
    given = automaton.load(parser.grammar, grammars) if automaton else plain_text(str(sentence))
    try:
        result = intersect(parser, given, renormalise=renormalise)
    except EmptyIntersectionError as error:
        click.echo(error, err=True)
        return CLEAN_NO
    is_context_free = all(rule.operation is CONCATENATE for rule in result.rules)
    destination.write(grammars.prepare(result), "pcfg" if is_context_free else "mcfg")
    return SUCCESS
