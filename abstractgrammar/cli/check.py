"""`abstractgrammar check`."""

import attrs
import click

from abstractgrammar.checking.lookahead import lookahead
from abstractgrammar.checking.report import check
from abstractgrammar.cli.commands import Command
from abstractgrammar.cli.grammars import GrammarOptions, grammar_options
from abstractgrammar.cli.options import format_option, grammar_argument, heading, output_option
from abstractgrammar.cli.output import SUCCESS, json_line, write_output
from abstractgrammar.render.characters import visible


@click.command("check", cls=Command, examples=["check example:telescope --lookahead"])
@grammar_argument
@heading("What to report")
@click.option(
    "--lookahead",
    "with_lookahead",
    is_flag=True,
    help="Also report the FIRST and FOLLOW sets, which LL and LR classes the grammar is in, "
    "and the conflicts that keep it out of the others.",
)
@format_option("text", "json")
@output_option
@grammar_options
def command(
    grammar: str,
    with_lookahead: bool,
    output_format: str,
    output: str | None,
    grammars: GrammarOptions,
) -> int:
    """Report a grammar's size, useless rules, cycles and weights."""
    parser = grammars.lazy_parser(grammar)
    more = [lookahead(parser)] if with_lookahead else []
    report = check(parser)
    if output_format == "json":
        record = attrs.asdict(report) | {"total_weight": report.total_weight}
        lines = [json_line(record | (attrs.asdict(more[0]) if more else {}))]
    else:
        lines = list(map(visible, "\n\n".join(map(str, [report, *more])).split("\n")))
    write_output(output, ["\n".join(lines), "\n"])
    return SUCCESS
