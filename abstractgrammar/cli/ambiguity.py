"""`abstractgrammar ambiguity`."""

import attrs
import click

from abstractgrammar.checking.ambiguity import DEFAULT_TIMEOUT, Search
from abstractgrammar.checking.ambiguity_report import report_lines
from abstractgrammar.cli.activity import activity_line
from abstractgrammar.cli.grammars import GrammarOptions, grammar_options
from abstractgrammar.cli.options import format_option, number_option, output_option, timeout_option
from abstractgrammar.cli.output import CLEAN_NO, SUCCESS, json_line, write_output
from abstractgrammar.prepared.grammar import prepared
from abstractgrammar.render.characters import visible
from abstractgrammar.render.text import tree_text


@click.command("ambiguity", epilog="Example: abstractgrammar ambiguity example:telescope")
@click.argument("grammar")
@timeout_option(f"The time to search (default {DEFAULT_TIMEOUT:g}). Using it up is no error.")
@number_option("--max-length", "Give up once all sentences of up to N words have been examined.")
@click.option("--view", default="derivation", metavar="NAME", help="Which tree to draw.")
@format_option("text", "json")
@output_option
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
    """Find a sentence with two derivations, or prove that there is none.

    The verdict is ambiguous, unambiguous or unknown. The exit status is 1 if it is ambiguous.
    Ctrl-C ends the search, and prints how far it came.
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
