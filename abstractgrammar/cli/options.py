"""Options that several commands share. Each group reaches its command as one object."""

import functools
from collections.abc import Callable, Sequence
from typing import Any

import click

Command = Callable[..., Any]
Decorator = Callable[[Command], Command]


def option_group(name: str) -> Callable[[Command], Decorator]:
    """Turn a function with options into a decorator, which adds those options to a command.

    In place of their values the command gets the function's result, as the argument `name`.
    """

    def decorate(build: Command, options: list[click.Parameter], command: Command) -> Command:
        @functools.wraps(command)
        def wrapper(**values: Any) -> Any:
            own = {str(option.name): values.pop(str(option.name)) for option in options}
            return command(**values, **{name: build(**own)})

        decorated: Command = wrapper
        for option in reversed(options):
            # Click makes a new option for each decorator, with whatever `cls` gives.
            same: Any = lambda *_, made=option, **__: made  # noqa: E731
            decorated = click.option(cls=same)(decorated)
        return decorated

    return lambda build: functools.partial(decorate, build, click.command(build).params)


def typed_text(argument: str) -> str:
    """An argument that is no path. What the locale could not decode is taken as UTF-8."""
    try:
        return argument.encode(errors="surrogateescape").decode()
    except UnicodeError:
        return argument


def choice_option(*names: str, choices: Sequence[str], help: str) -> Decorator:
    """An option whose default is its first choice."""
    kind = click.Choice(choices)
    return click.option(*names, type=kind, default=choices[0], show_default=True, help=help)


def format_option(*formats: str) -> Decorator:
    """`--format`, passed as `output_format`."""
    return choice_option("--format", "output_format", choices=formats, help="Output format.")


def number_option(
    name: str, help: str, *, least: int = 0, default: int | None = None, metavar: str = "N"
) -> Decorator:
    """An option that takes a whole number. Its help may hold the `{default}`."""
    kind, text = click.IntRange(min=least), help.format(default=default)
    return click.option(name, type=kind, default=default, metavar=metavar, help=text)


def renormalise_option(help: str) -> Decorator:
    """`--renormalise`, in either spelling."""
    return click.option("--renormalise", "--renormalize", is_flag=True, help=help)


bare_csv_option = click.option(
    "--bare-csv",
    is_flag=True,
    help="In CSV, put no ' before text that a spreadsheet would run, such as =1+1.",
)


def timeout_option(description: str) -> Decorator:
    """`--timeout`, in seconds."""
    seconds = click.FloatRange(min=0, min_open=True)
    return click.option("--timeout", type=seconds, metavar="SECONDS", help=description)


def _writable(_context: Any, _option: Any, path: str | None) -> str | None:
    if path in (None, "-"):
        return None
    from abstractgrammar.files.output import check_writable

    check_writable(str(path))
    return path


# Passes None for standard output. A file that cannot be written is refused before the work is done.
output_option = click.option(
    "-o",
    "--output",
    metavar="FILE",
    callback=_writable,
    help="Write to FILE, not to standard output.",
)
