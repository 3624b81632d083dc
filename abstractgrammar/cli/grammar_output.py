"""`--to` and `-o`, for the commands whose result is a grammar."""

from pathlib import Path

import attrs
import click

from abstractgrammar.cli.options import OUTPUT, heading, option_group
from abstractgrammar.parser import Parser
from abstractgrammar.transform.conversion import candidates, save, write_one_file


@attrs.frozen
class Destination:
    """A notation's name or extension, and a file. With no file, standard output."""

    target: str | None
    path: Path | None

    def write(self, grammar: Parser, usual: str = "mcfg") -> None:
        """Write the grammar; as `usual`, if nothing tells the notation."""
        if self.path:
            save(grammar, self.path, self.target)
            return
        written = write_one_file(grammar, self.target or usual)
        click.echo(written.text.encode(), nl=False)
        for suffix in written.companions:
            click.echo(f"note: with -o FILE, a {suffix} file is written too", err=True)


@option_group("destination")
@heading(OUTPUT)
@click.option(
    "--to",
    "target",
    metavar="NOTATION",
    help="Write this notation. Give its name, such as nltk, albro, clauses or mg, or an "
    "extension, such as pcfg or mcfg. By default the extension of the output file "
    "decides.",
)
@click.option(
    "-o", "--output", metavar="FILE", help="Write the grammar to FILE instead of printing it."
)
def destination_options(target: str | None, output: str | None) -> Destination:
    path = None if output is None or output == "-" else Path(output)
    if path or target is not None:
        candidates(target, path)  # a wrong name is refused before the work is done
    return Destination(target, path)
