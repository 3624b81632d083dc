"""`abstractgrammar convert`."""

import click

from abstractgrammar.cli.commands import Command
from abstractgrammar.cli.grammar_output import Destination, destination_options
from abstractgrammar.cli.grammars import GrammarOptions, grammar_options
from abstractgrammar.cli.options import grammar_argument, heading
from abstractgrammar.cli.output import SUCCESS
from abstractgrammar.cli.systems import normal_form_option


@click.command(
    "convert",
    cls=Command,
    examples=["convert example:cooks --to mcfg", "convert english.cfg --normal-form -o binary.cfg"],
    may_replace=["grammar"],
)
@grammar_argument
@heading("Changes to the grammar")
@click.option(
    "--word-classes",
    is_flag=True,
    help="Let the grammar read unknown words, as classes based on their spelling. The known "
    "words give up some of their weight to the classes.",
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
    """Write a grammar in another notation.

    Each sentence keeps its number of derivations and its weight. Name the notation with --to, or by
    the extension of the file given to -o.
    """
    if destination.target is None and destination.path is None:
        raise click.UsageError("name a notation with --to, or a file with -o")
    parser = grammars.lazy_parser(grammar, normal_form=normal_form)
    if word_classes:
        from abstractgrammar.training.lexicon import with_word_classes

        parser = grammars.prepare(with_word_classes(parser))
    destination.write(parser)
    return SUCCESS
