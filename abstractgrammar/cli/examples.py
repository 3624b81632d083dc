"""`abstractgrammar examples`."""

import shlex

import click

from abstractgrammar.cli.commands import Command
from abstractgrammar.cli.options import format_option, redirect_option
from abstractgrammar.cli.output import json_line
from abstractgrammar.files.registry import formalisms


@click.command("examples", cls=Command, examples=["examples"])
@format_option("text", "json")
@redirect_option
def command(output_format: str) -> None:
    """List the bundled grammars, each with a sentence to try."""
    for kind, formalism in formalisms().items():
        for example in formalism.examples:
            name, sentence, description = example.name, example.sentence, example.description
            if output_format == "json":
                record = {"name": name, "formalism": kind, "sentence": sentence}
                click.echo(json_line(record | {"description": description}))
            else:
                click.echo(f"{name} ({kind}): {description}")
                click.echo(f"    abstractgrammar parse example:{name} {_quoted(sentence)}")


def _quoted(sentence: str) -> str:
    """Double quotes work in every shell, unless the sentence has what they do not protect."""
    return shlex.quote(sentence) if set(sentence) & set('"$`\\!') else f'"{sentence}"'
