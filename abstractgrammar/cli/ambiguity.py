"""`abstractgrammar ambiguity`."""

import attrs
import click

from abstractgrammar.checking.ambiguity import DEFAULT_TIMEOUT, Search
from abstractgrammar.checking.ambiguity_report import report_lines
from abstractgrammar.cli.activity import activity_line
from abstractgrammar.cli.commands import Command
from abstractgrammar.cli.grammars import GrammarOptions, grammar_options
from abstractgrammar.cli.options import (
    OUTPUT,
    format_option,
    grammar_argument,
    heading,
    number_option,
    output_option,
    timeout_option,
)
from abstractgrammar.cli.output import CLEAN_NO, SUCCESS, json_line, write_output
from abstractgrammar.prepared.grammar import prepared
from abstractgrammar.render.characters import visible
from abstractgrammar.render.text import tree_text


@click.command("ambiguity", cls=Command, examples=["ambiguity example:telescope"])
@grammar_argument
@heading("Search")
@number_option("--max-length", "Give up once all sentences of up to N words have been examined.")
@heading(OUTPUT)
@click.option(
    "--view",
    default="derivation",
    metavar="NAME",
    help="Draw this kind of tree instead of the derivation tree, such as derived.",
)
@format_option("text", "json")
@output_option
@timeout_option(
    f"Search for this many seconds (default {DEFAULT_TIMEOUT:g}). If time runs out, the "
    "verdict is unknown, which is not an error."
)
@grammar_options
def command(
    grammar: str,
    timeout: float | None,
    max_length: int | None,
    view: str,
    output_format: str,
    output: str | None,
    grammars: GrammarOptions,
) -> int:
    """Find an ambiguous sentence, or prove that there is none.

    A sentence is ambiguous if it has two or more derivations. The verdict on the grammar is
    ambiguous, unambiguous or unknown, and the exit status is 1 if it is ambiguous. Ctrl-C ends the
    search, and prints how far it got.
    """
    source, interruption = prepared(grammars.parser(grammar)), None
    search = Search(source, max_length)
    with activity_line(search.activity):
        try:
            search.run(timeout or DEFAULT_TIMEOUT)
        except KeyboardInterrupt as error:
            interruption = error
    found = search.result()
    if interruption:
        found = attrs.evolve(found, notes=[*found.notes, "the search was interrupted"])
    if output_format == "json":
        lines = [json_line(found.to_dict())]
    else:
        lines = list(map(visible, report_lines(found, lambda each: tree_text(each.tree(view)))))
    write_output(output, ["\n".join(lines), "\n"])
    if interruption:
        raise interruption
    return CLEAN_NO if found.verdict == "ambiguous" else SUCCESS
