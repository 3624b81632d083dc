"""`abstractgrammar check`."""

import attrs
import click

from abstractgrammar.checking.report import check
from abstractgrammar.cli.grammars import GrammarOptions, grammar_options
from abstractgrammar.cli.options import format_option
from abstractgrammar.cli.output import SUCCESS, json_line
from abstractgrammar.render.characters import visible


@click.command("check")
@click.argument("grammar")
@format_option("text", "json")
@grammar_options
def command(grammar: str, output_format: str, grammars: GrammarOptions) -> int:
    """Report a grammar's size, useless parts, cycles, complexity and total weight."""
    report = check(grammars.lazy_parser(grammar))
    if output_format == "json":
        click.echo(json_line(attrs.asdict(report) | {"total_weight": report.total_weight}))
    else:
        click.echo("\n".join(map(visible, str(report).split("\n"))))
    return SUCCESS
