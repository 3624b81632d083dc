"""`abstractgrammar convert`."""

from pathlib import Path

import click

from abstractgrammar.analysis.conversion import candidates, save, write_one_file
from abstractgrammar.cli.grammars import GrammarOptions, grammar_options
from abstractgrammar.cli.output import SUCCESS


@click.command("convert")
@click.argument("grammar")
@click.option(
    "--to",
    "target",
    metavar="NOTATION",
    help="A notation such as nltk, albro, clauses or mg, or an extension such as pcfg or mcfg. "
    "By default, one that goes with the extension of the output file.",
)
@click.option("-o", "--output", metavar="FILE", help="Where to write (default: standard output).")
@grammar_options
def command(grammar: str, target: str | None, output: str | None, grammars: GrammarOptions) -> int:
    """Write a grammar in another notation, with the same counts and weights."""
    if output not in (None, "-"):
        candidates(target, Path(output))  # a wrong name is refused before a long load
        save(grammars.load(grammar), output, target)
        return SUCCESS
    if target is None:
        raise click.UsageError("name a notation with --to, or a file with -o")
    candidates(target)
    written = write_one_file(grammars.load(grammar), target)
    click.echo(written.text.encode(), nl=False)
    for suffix in written.companions:
        click.echo(f"note: with -o FILE, a {suffix} file is written too", err=True)
    return SUCCESS
