"""`abstractgrammar playground`."""

from pathlib import Path

import click

from abstractgrammar.cli.commands import Command
from abstractgrammar.cli.options import heading


@click.command("playground", cls=Command, examples=["playground", "playground -o site"])
@heading("The page")
@click.option(
    "-o",
    "--output",
    type=click.Path(file_okay=False, path_type=Path),
    metavar="FOLDER",
    help="Write the page's files to FOLDER instead of serving them. Any web host can serve "
    "that folder.",
)
@click.option(
    "--pyodide",
    type=click.Path(exists=True, file_okay=False, path_type=Path),
    metavar="FOLDER",
    help="Include the copy of Pyodide (Python for browsers, the npm package pyodide) in "
    "FOLDER, so that the page loads nothing from other sites.",
)
@click.option(
    "--port",
    type=click.IntRange(0, 65535),
    metavar="N",
    help="Serve the page on this port (default: 8642, or any free port if that is in use).",
)
def command(output: Path | None, pyodide: Path | None, port: int | None) -> None:
    """Edit grammars and parse sentences in your web browser.

    The command serves a page on this computer, and prints its address. All parsing is done inside
    the browser.
    """
    from abstractgrammar.playground.server import listen
    from abstractgrammar.playground.website import website, write_website

    if output is not None and port is not None:
        raise click.UsageError("give either --output or --port")
    site = website(pyodide)
    if output is not None:
        write_website(site, output)
        click.echo(f"The playground is in {output}. Put that folder on any web host.")
        return
    with listen(site, port) as server:
        click.echo(f"The playground is at {server.url} (Ctrl+C stops it)")
        server.serve_forever()
