"""Options that several commands share, and the headings under which help lists options."""

import functools
import io
from collections.abc import Callable, Sequence
from contextlib import redirect_stdout
from typing import Any

import click

Callback = Callable[..., Any]
Decorator = Callable[[Callback], Callback]

INPUT, OUTPUT, RUNNING = "Input", "Output", "Running"  # headings that many commands have
HEADINGS: dict[click.Parameter, str] = {}
_MOST_CHOICES = 6  # more would not fit on a line beside the option's name

# The type of every parameter that names a file to read, so that `-o` cannot replace that file.
INPUT_FILE = click.Path(readable=False)


def _with_parameters(function: Callback, parameters: Sequence[click.Parameter]) -> Callback:
    for parameter in reversed(parameters):
        # Click makes a new option for each decorator, with whatever `cls` gives.
        same: Any = lambda *_, made=parameter, **__: made  # noqa: E731
        function = click.option(cls=same)(function)
    return function


def heading(title: str) -> Decorator:
    """List the options below this decorator under a title, unless they already have one."""

    def decorate(function: Callback) -> Callback:
        parameters = click.command(function).params  # which takes them off the function
        for parameter in parameters:
            HEADINGS.setdefault(parameter, title)
        return _with_parameters(function, parameters)

    return decorate


def option_under(title: str, *names: str, **settings: Any) -> Decorator:
    """`click.option`, for an option that has the same heading in every command."""

    def make(*args: Any, **kwargs: Any) -> click.Option:
        HEADINGS[option := click.Option(*args, **kwargs)] = title
        return option

    factory: Any = make
    return click.option(*names, cls=factory, **settings)


def option_group(name: str) -> Callable[[Callback], Decorator]:
    """Turn a function with options into a decorator, which adds those options to a command.

    In place of their values the command gets the function's result, as the argument `name`.
    """

    def decorate(build: Callback, options: list[click.Parameter], command: Callback) -> Callback:
        @functools.wraps(command)
        def wrapper(**values: Any) -> Any:
            own = {str(option.name): values.pop(str(option.name)) for option in options}
            return command(**values, **{name: build(**own)})

        return _with_parameters(wrapper, options)

    return lambda build: functools.partial(decorate, build, click.command(build).params)


grammar_argument = click.argument("grammar", type=INPUT_FILE)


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
    settings: dict[str, Any] = {
        "type": click.Choice(formats),
        "default": formats[0],
        "show_default": True,
    }
    text = "The format of the result."
    if len(formats) > _MOST_CHOICES:
        settings["metavar"], text = "NAME", f"The format of the result: {', '.join(formats)}."
    return option_under(OUTPUT, "--format", "output_format", help=text, **settings)


def number_option(
    name: str, help: str, *, least: int = 0, default: int | None = None, metavar: str = "N"
) -> Decorator:
    """An option that takes a whole number. Its help may hold the `{default}`."""
    kind, text = click.IntRange(min=least), help.format(default=default)
    return click.option(name, type=kind, default=default, metavar=metavar, help=text)


def renormalise_option(help: str) -> Decorator:
    """`--renormalise`, in either spelling."""
    return click.option("--renormalise", "--renormalize", is_flag=True, help=help)


bare_csv_option = option_under(
    OUTPUT,
    "--bare-csv",
    is_flag=True,
    help="Write CSV cells unchanged. By default, a ' is put before text that a spreadsheet "
    "would run as a formula, such as =1+1.",
)


def timeout_option(description: str) -> Decorator:
    """`--timeout`, in seconds."""
    seconds = click.FloatRange(min=0, min_open=True)
    return option_under(RUNNING, "--timeout", type=seconds, metavar="SECONDS", help=description)


def _writable(_context: Any, _option: Any, path: str | None) -> str | None:
    if path in (None, "-"):
        return None
    from abstractgrammar.files.output import check_writable

    check_writable(str(path))
    return path


# Passes None for standard output. A file that cannot be written is refused before the work is done.
output_option = option_under(
    OUTPUT,
    "-o",
    "--output",
    metavar="FILE",
    callback=_writable,
    help="Write the result to FILE, once it is complete, instead of printing it.",
)


def redirect_option(command: Callback) -> Callback:
    """`-o` for a command that prints as it goes: FILE gets what would have been printed."""

    @functools.wraps(command)
    def wrapper(*args: Any, output: str | None, **values: Any) -> Any:
        if output is None:
            return command(*args, **values)
        from abstractgrammar.cli.output import write_output

        with redirect_stdout(io.StringIO()) as printed:
            status = command(*args, **values)
        write_output(output, [printed.getvalue()])
        return status

    return output_option(wrapper)
