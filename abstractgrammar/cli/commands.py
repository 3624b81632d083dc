"""What all commands have in common: the layout of their help, and a check on `-o`.

A command's help gives its summary, its description, its examples, and then its options under the
headings that `options.heading` gave them.
"""

import inspect
import os
import sys
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

import click
from typing_extensions import override

from abstractgrammar.cli.options import HEADINGS, INPUT_FILE

OTHER_OPTIONS = "Other options"


def summary(command: click.Command) -> str:
    """The first line of a command's help."""
    return inspect.cleandoc(command.help or "").partition("\n")[0]


class Command(click.Command):
    """A command with examples, and with its options in groups.

    Each example is what follows `abstractgrammar` on a command line. `-o` is refused if it names
    one of the inputs, except those in `may_replace`, of which the result is a new version.
    """

    def __init__(
        self, *args: Any, examples: Sequence[str], may_replace: Sequence[str] = (), **settings: Any
    ) -> None:
        super().__init__(*args, **settings)
        self.examples = [f"abstractgrammar {example}" for example in examples]
        self._may_replace = may_replace

    def option_groups(self, ctx: click.Context) -> dict[str, list[tuple[str, str]]]:
        """The spelling and the help of each option, by heading."""
        groups: dict[str, list[tuple[str, str]]] = {}
        for option in self.get_params(ctx):
            if isinstance(option, click.Option) and (record := option.get_help_record(ctx)):
                # Click would add a range such as [x>=0]. A value outside it gets its own message.
                extra = option.get_help_extra(ctx)
                notes = [f"[default: {extra['default']}]"] if "default" in extra else []
                text = " ".join([option.help or "", *notes, *["[required]"] * option.required])
                groups.setdefault(HEADINGS.get(option, OTHER_OPTIONS), []).append((record[0], text))
        return groups

    @override
    def format_help(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        self.format_usage(ctx, formatter)
        self.format_help_text(ctx, formatter)
        with formatter.section("Examples" if len(self.examples) > 1 else "Example"):
            for example in self.examples:
                formatter.write(f"  {example}\n")  # not wrapped, so that it can be copied
        for heading, rows in (self._command_groups(ctx) | self.option_groups(ctx)).items():
            with formatter.section(heading):
                formatter.write_dl(rows)

    def _command_groups(self, ctx: click.Context) -> dict[str, list[tuple[str, str]]]:
        return {}

    @override
    def invoke(self, ctx: click.Context) -> Any:
        output = ctx.params.get("output")
        if output not in (None, "-") and Path(output).is_file():
            for parameter, name in self._inputs(ctx):
                if not _is_read(Path(output), name):
                    continue
                if parameter.name not in self._may_replace:
                    message = f"-o would replace {_label(parameter)}, {output}; name another file"
                    raise click.UsageError(message, ctx)
                click.echo(f"note: the result will replace the input {output}", err=True)
        return super().invoke(ctx)

    def _inputs(self, ctx: click.Context) -> Iterator[tuple[click.Parameter, str]]:
        for parameter in self.params:
            if parameter.type is INPUT_FILE and (value := ctx.params[str(parameter.name)]):
                for name in [value] if isinstance(value, str) else value:
                    yield parameter, name


class Group(Command, click.Group):
    """A command with subcommands, which it lists with their whole summaries."""

    command_class = Command

    def tasks(self) -> Mapping[str, Sequence[str]]:
        """The names of the subcommands, by heading."""
        return {"Commands": list(self.commands)}

    @override
    def list_commands(self, ctx: click.Context) -> list[str]:
        return [name for names in self.tasks().values() for name in names]

    @override
    def _command_groups(self, ctx: click.Context) -> dict[str, list[tuple[str, str]]]:
        width = max(map(len, self.list_commands(ctx)))

        def row(name: str) -> tuple[str, str]:
            command: Any = self.get_command(ctx, name)
            return name.ljust(width), summary(command)

        return {task: list(map(row, names)) for task, names in self.tasks().items()}


def _label(parameter: click.Parameter) -> str:
    """Such as --input, or SYSTEM for the arguments [SYSTEM]..."""
    if isinstance(parameter, click.Option):
        return parameter.opts[0]
    return parameter.human_readable_name.split()[0].strip("[].")


def _is_read(output: Path, name: str) -> bool:
    """Whether an input is this file, under any name, or is the folder that holds it."""
    file = name.rpartition(":")[0]
    with suppress(OSError, ValueError, AttributeError):  # a missing input is reported when read
        found = os.fstat(sys.stdin.fileno()) if name == "-" else None
        found = found or Path(file if file.endswith(".py") else name).stat()
        return any(os.path.samestat(found, each.stat()) for each in (output, output.parent))
    return False
