"""`abstractgrammar ambiguity`."""

import shutil
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import attrs
import click

from abstractgrammar.checking.ambiguity import DEFAULT_TIMEOUT, Search
from abstractgrammar.checking.ambiguity_report import report_lines
from abstractgrammar.cli.grammars import GrammarOptions, grammar_options
from abstractgrammar.cli.options import format_option, number_option, output_option, timeout_option
from abstractgrammar.cli.output import CLEAN_NO, SUCCESS, json_line, write_output
from abstractgrammar.prepared.grammar import prepared
from abstractgrammar.render.characters import visible
from abstractgrammar.render.text import tree_text

_DELAY, _INTERVAL = 1.0, 0.1  # seconds: a short search shows no progress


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
    with _progress_line() as progress:
        search = Search(source, max_length, progress)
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


@contextmanager
def _progress_line() -> Iterator[Callable[[str], None]]:
    """A function that shows one line on a terminal, which is wiped at the end."""
    due, width, is_seen = time.monotonic() + _DELAY, 0, sys.stderr.isatty()

    def draw(text: str) -> None:
        nonlocal due, width
        click.echo(f"\r{text:{width}}\r", err=True, nl=False)
        due, width = time.monotonic() + _INTERVAL, len(text)

    def show(text: str) -> None:
        if is_seen and time.monotonic() > due:
            draw(text[: shutil.get_terminal_size().columns - 1])

    try:
        yield show
    finally:
        if width:
            draw("")
