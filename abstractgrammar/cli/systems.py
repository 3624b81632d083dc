"""`abstractgrammar systems`."""

from collections.abc import Sequence

import click

from abstractgrammar.cli.commands import Group
from abstractgrammar.cli.grammars import GrammarOptions, grammar_options
from abstractgrammar.cli.options import (
    INPUT,
    INPUT_FILE,
    format_option,
    grammar_argument,
    heading,
    number_option,
    option_under,
    output_option,
    redirect_option,
    timeout_option,
    typed_text,
)
from abstractgrammar.cli.output import CLEAN_NO, SUCCESS, json_line, write_output
from abstractgrammar.limits import time_limit
from abstractgrammar.render.characters import visible
from abstractgrammar.support.table import Table
from abstractgrammar.systems.system import SHIPPED, DeductionSystem, compare_systems

sentence_argument = click.argument("sentence", type=typed_text)
total_timeout_option = timeout_option("Stop with an error after this many seconds.")
normal_form_option = option_under(
    "Changes to the grammar",
    "--normal-form",
    is_flag=True,
    help="First convert the grammar to Chomsky normal form.",
)
_system_argument = click.argument("system", type=INPUT_FILE)
_encoding_option = option_under(
    INPUT,
    "--encoding",
    metavar="NAME",
    help="Read SYSTEM in this encoding, such as latin-1. By default it is detected.",
)


@click.group(
    "systems", cls=Group, invoke_without_command=True, examples=["systems", "systems show earley"]
)
@redirect_option
@click.pass_context
def command(context: click.Context) -> None:
    """List, print, check and compare deduction systems.

    A deduction system is a parsing algorithm written as rules of inference. With no COMMAND, the
    bundled systems are listed. A SYSTEM is one of their names, or a file. To parse with one, use
    `trace --system`.
    """
    if context.invoked_subcommand is None:
        for name in SHIPPED:
            summary = str(DeductionSystem.load(name)).splitlines()[1].removeprefix("# ")
            click.echo(f"{name:13} {summary}")
    elif context.params["output"]:
        raise click.UsageError(f"put -o after {context.invoked_subcommand}")


@command.command("show", examples=["systems show earley"], may_replace=["system"])
@_system_argument
@output_option
@_encoding_option
def show(system: str, output: str | None, encoding: str | None) -> None:
    """Print the rules of a deduction system.

    SYSTEM is the name of a bundled system, or a file. To write your own, save one with -o and edit
    it.
    """
    write_output(output, [str(DeductionSystem.load(system, encoding=encoding))])


@command.command("cost", examples=["systems cost earley"])
@_system_argument
@format_option("text", "json")
@redirect_option
@_encoding_option
def cost(system: str, output_format: str, encoding: str | None) -> None:
    """Give an upper bound on the work of each rule of a system.

    The bound is in terms of n, the number of words in the sentence. SYSTEM is the name of a bundled
    system, or a file.
    """
    costs = DeductionSystem.load(system, encoding=encoding).costs()
    click.echo("\n".join(map(json_line, costs)) if output_format == "json" else costs)
    if output_format == "text" and any("^" in row["cost"] for row in costs):
        click.echo("d is the most components of a category, and k the most children of a rule")
    if output_format == "text" and any(row["cost"] == "exponential" for row in costs):
        click.echo("exponential is an upper bound: the rules can keep adding symbols to an item")


@command.command("check", examples=["systems check earley example:arithmetic --max-length 2"])
@_system_argument
@grammar_argument
@heading("What to check")
@number_option(
    "--max-length",
    "Try every string of up to N words. By default, all short strings are tried, and then "
    "a selection of longer ones.",
)
@normal_form_option
@format_option("text", "json")
@redirect_option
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
    """Test whether a deduction system parses a grammar correctly.

    The system's answers are compared with those of the built-in engine. If they differ, the
    shortest such sentence is printed, and the exit status is 1. SYSTEM is the name of a bundled
    system, or a file.
    """
    chosen = DeductionSystem.load(system, encoding=grammars.encoding)
    parser = grammars.lazy_parser(grammar, normal_form=normal_form)
    with time_limit(timeout):
        found = chosen.check(parser, max_length=max_length)
    text = "\n".join(map(visible, str(found).splitlines()))
    click.echo(json_line(found.to_dict()) if output_format == "json" else text)
    return SUCCESS if found else CLEAN_NO


@command.command("compare", examples=['systems compare example:telescope "she saw the star"'])
@grammar_argument
@sentence_argument
@click.argument("systems", type=INPUT_FILE, nargs=-1, metavar="[SYSTEM]...")
@normal_form_option
@format_option("text", "json")
@redirect_option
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
    """Compare how much work several systems do on one sentence.

    Each SYSTEM is the name of a bundled system, or a file. If none is given, all bundled systems
    are compared.
    """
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
