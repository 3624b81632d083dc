"""`abstractgrammar convert`."""

import click

from abstractgrammar.cli.grammar_output import Destination, destination_options
from abstractgrammar.cli.grammars import GrammarOptions, grammar_options
from abstractgrammar.cli.output import SUCCESS
from abstractgrammar.cli.systems import normal_form_option


@click.command("convert")
@click.argument("grammar")
@click.option(
    "--word-classes", is_flag=True, help="Add classes for unknown words, which takes some weight."
)
@normal_form_option
@destination_options
@grammar_options
def command(
    grammar: str,
    word_classes: bool,
    normal_form: bool,
    destination: Destination,
    grammars: GrammarOptions,
) -> int:
    """Write a grammar in another notation, with the same counts and weights."""
    if destination.target is None and destination.path is None:
        raise click.UsageError("name a notation with --to, or a file with -o")
    parser = grammars.lazy_parser(grammar, normal_form=normal_form)
    if word_classes:
        from abstractgrammar.training.lexicon import with_word_classes

        parser = grammars.prepare(with_word_classes(parser))
    destination.write(parser)
    return SUCCESS
