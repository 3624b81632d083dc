"""Finds the command, and turns whatever goes wrong into a message and an exit status."""

import gc
import os
import sys
import warnings
from collections.abc import Mapping, Sequence
from contextlib import suppress
from importlib import import_module
from typing import NoReturn

import click
from typing_extensions import override

from abstractgrammar.cli.commands import Group
from abstractgrammar.errors import Error, GrammarWarning
from abstractgrammar.files.output import redirect_as_utf8
from abstractgrammar.support.memos import collector_paused

TASKS = {
    "Get started": ("examples", "playground"),
    "Parse and generate": ("parse", "generate", "translate"),
    "Study parsing algorithms": ("trace", "systems", "beam"),
    "Predict reading difficulty": ("surprisal", "memory"),
    "Check grammars": ("check", "ambiguity", "test", "compare", "grade"),
    "Train and evaluate": ("train", "evaluate"),
    "Transform grammars": ("convert", "intersect"),
}
COMMANDS = tuple(name for names in TASKS.values() for name in names)
INTERRUPTED, PIPE_CLOSED = 130, 141  # as a shell reports the two signals


class _Commands(Group):
    """Imports a command only when it is used, to keep start-up short."""

    @override
    def tasks(self) -> Mapping[str, Sequence[str]]:
        return TASKS

    @override
    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        command: click.Command = import_module(f"abstractgrammar.cli.{cmd_name}").command
        return command


@click.group(
    cls=_Commands,
    examples=['parse example:telescope "she saw the star with a telescope"', "parse --help"],
    context_settings={"help_option_names": ["-h", "--help"]},
)
@click.version_option(package_name="abstractgrammar", prog_name="abstractgrammar")
def commands() -> None:
    """Parsing as deduction, for any grammar formalism.

    Most commands take a GRAMMAR. This is a grammar file, a bundled grammar written as example:NAME,
    or a grammar in Python written as file.py:object.

    The exit status is 0 on success, 1 if the answer is "no" (as when a sentence is rejected), and 2
    after an error.
    """


def run(arguments: list[str]) -> int:
    """Run a command line, and return its exit status."""
    with warnings.catch_warnings():
        warnings.simplefilter("default", GrammarWarning)
        warnings.showwarning = lambda message, *_, **__: click.echo(f"warning: {message}", err=True)
        try:
            with commands.make_context("abstractgrammar", arguments) as context:
                status = commands.invoke(context)
            sys.stdout.flush()
            return status or 0
        except click.exceptions.Exit as stop:
            return stop.exit_code
        except click.ClickException as error:
            error.show()
        except MemoryError:
            click.echo("out of memory; a lower --max-chart-items stops sooner", err=True)
        except (KeyboardInterrupt, click.Abort):
            return INTERRUPTED
        except BrokenPipeError:
            # Python would flush again on its way out, and complain.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            return PIPE_CLOSED
        except (Error, OSError) as error:
            click.echo(error, err=True)
        except Exception as error:
            if (place := _place_in_grammar_file(error)) is None:
                raise
            click.echo(f"{place} raised {type(error).__name__}: {error}", err=True)
        return 2


def _place_in_grammar_file(error: Exception) -> str | None:
    """The call into a user's `file.py` that raised, such as a category's own `__str__`."""
    import inspect
    import reprlib
    import traceback

    for frame, line in traceback.walk_tb(error.__traceback__):
        if frame.f_globals.get("__name__", "").startswith("_grammar_"):
            names, _, _, values = inspect.getargvalues(frame)
            given = (reprlib.repr(values.get(name)) for name in names if name != "self")
            return f"{frame.f_code.co_filename}:{line}: {frame.f_code.co_name}({', '.join(given)})"
    return None


def main() -> NoReturn:
    """The `abstractgrammar` command."""
    sys.set_int_max_str_digits(0)  # counts are exact, however long
    redirect_as_utf8()
    status = INTERRUPTED
    with suppress(KeyboardInterrupt):
        with collector_paused():  # modules are no garbage, so the collector need never see them
            commands.get_command(click.Context(commands), "".join(sys.argv[1:2]))
            gc.freeze()
        status = run(sys.argv[1:])
    gc.freeze()  # or Python would go through a large grammar's objects on its way out
    sys.exit(status)
