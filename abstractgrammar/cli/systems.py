"""`abstractgrammar systems`."""

from collections.abc import Sequence

import click

from abstractgrammar.cli.grammars import GrammarOptions, grammar_options
from abstractgrammar.cli.options import (
    format_option,
    number_option,
    output_option,
    timeout_option,
    typed_text,
)
from abstractgrammar.cli.output import CLEAN_NO, SUCCESS, json_line, write_output
from abstractgrammar.limits import time_limit
from abstractgrammar.render.characters import visible
from abstractgrammar.support.table import Table
from abstractgrammar.systems.system import SHIPPED, DeductionSystem, compare_systems

sentence_argument = click.argument("sentence", type=typed_text)
total_timeout_option = timeout_option("The most time to take.")
normal_form_option = click.option(
    "--normal-form", is_flag=True, help="First convert the grammar to Chomsky normal form."
)
_encoding_option = click.option("--encoding", metavar="NAME", help="The file's encoding.")


@click.group("systems", invoke_without_command=True)
@click.pass_context
def command(context: click.Context) -> None:
    """List, print, check and compare deduction systems.

    SYSTEM is a file, or the name of a shipped system. `trace --system` runs one.
    """
    if context.invoked_subcommand is None:
        for name in SHIPPED:
            summary = str(DeductionSystem.load(name)).splitlines()[1].removeprefix("# ")
            click.echo(f"{name:13} {summary}")


@command.command("show")
@click.argument("system")
@output_option
@_encoding_option
def show(system: str, output: str | None, encoding: str | None) -> None:
    """Print a system, to start your own from."""
    write_output(output, [str(DeductionSystem.load(system, encoding=encoding))])


@command.command("cost")
@click.argument("system")
@format_option("text", "json")
@_encoding_option
def cost(system: str, output_format: str, encoding: str | None) -> None:
    """Print an upper bound on each rule's work for n words."""
    costs = DeductionSystem.load(system, encoding=encoding).costs()
    click.echo("\n".join(map(json_line, costs)) if output_format == "json" else costs)
    if output_format == "text" and any("^" in row["cost"] for row in costs):
        click.echo("d is the most components of a category, and k the most children of a rule")
    if output_format == "text" and any(row["cost"] == "exponential" for row in costs):
        click.echo("exponential is an upper bound: the rules can keep adding symbols to an item")


@command.command("check")
@click.argument("system")
@click.argument("grammar")
@number_option(
    "--max-length",
    "Try every string of up to N words (default: all while they are few, then some).",
)
@normal_form_option
@format_option("text", "json")
@total_timeout_option
@grammar_options
def check(
    system: str,
    grammar: str,
    max_length: int | None,
    normal_form: bool,
    output_format: str,
    timeout: float | None,
    grammars: GrammarOptions,
) -> int:
    """Seek the shortest sentence on which a system and the engine disagree."""
    chosen = DeductionSystem.load(system, encoding=grammars.encoding)
    parser = grammars.lazy_parser(grammar, normal_form=normal_form)
    with time_limit(timeout):
        found = chosen.check(parser, max_length=max_length)
    text = "\n".join(map(visible, str(found).splitlines()))
    click.echo(json_line(found.to_dict()) if output_format == "json" else text)
    return SUCCESS if found else CLEAN_NO


@command.command("compare")
@click.argument("grammar")
@sentence_argument
@click.argument("systems", nargs=-1, metavar="[SYSTEM]...")
@normal_form_option
@format_option("text", "json")
@total_timeout_option
@grammar_options
def compare(
    grammar: str,
    sentence: str,
    systems: Sequence[str],
    normal_form: bool,
    output_format: str,
    timeout: float | None,
    grammars: GrammarOptions,
) -> None:
    """Count the work of several systems on one sentence; by default, of all shipped ones."""
    chosen = [DeductionSystem.load(each, encoding=grammars.encoding) for each in systems or SHIPPED]
    parser = grammars.lazy_parser(grammar, normal_form=normal_form)
    with time_limit(timeout):
        table = compare_systems(parser, sentence, chosen)
    if output_format == "json":
        click.echo("\n".join(map(json_line, table)))
        return
    ran = [row | {"useful": f"{row['useful']:4.0%}"} for row in table if not row["note"]]
    if ran:
        click.echo(Table(table.columns[:-1], ran))
    for row in table:
        if row["note"]:
            click.echo(visible(f"{row['system']} {row['note']}"))
