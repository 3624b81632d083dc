"""Makes docs/reference/commands.md from the commands. Run it after changing one."""

import inspect
import re
from collections import Counter
from pathlib import Path

import click

from abstractgrammar.cli.commands import OTHER_OPTIONS, summary
from abstractgrammar.cli.main import TASKS, commands

PAGE = Path(__file__).parents[2] / "docs" / "reference" / "commands.md"
SHARED_BY = 4  # an option that this many commands have alike is described once
GUIDES = {
    "parse": "command-line",
    "trace": "tracing",
    "systems": "deduction-systems",
    "beam": "top-down",
    "surprisal": "surprisal",
    "memory": "top-down",
    "train": "training",
    "evaluate": "evaluating",
    "compare": "comparing",
    "convert": "converting",
    "intersect": "inputs",
    "generate": "generating",
    "check": "checking",
    "ambiguity": "ambiguity",
    "test": "testing",
    "grade": "exercises",
    "playground": "playground",
}
INTRODUCTION = """\
# Commands

<!-- Made by tests/support/command_reference.py. Edit the commands' help, not this page. -->

Look up here every command and its options, as `--help` gives them.
[Parse from the command line](../how-to/command-line.md) shows them in use."""


def contexts_below(parent):
    """A context for each command of a group, and for each of their own commands."""
    for name in parent.command.list_commands(parent):
        context = click.Context(parent.command.get_command(parent, name), parent, name)
        yield context
        if isinstance(context.command, click.Group):
            yield from contexts_below(context)


def option_groups(context):
    """The spelling and help of each option but --help, by heading."""
    groups = context.command.option_groups(context)
    return {heading: records for heading, records in groups.items() if heading != OTHER_OPTIONS}


def options(context):
    return [record for records in option_groups(context).values() for record in records]


def escaped(text):
    """Help as Markdown. What it puts in backticks stays code, and so becomes an option's name."""
    parts = re.split(r"(`[^`]*`|(?<![\w-])--[a-z][a-z-]*)", text.replace("\b\n", ""))
    parts[::2] = [re.sub(r"([\\*_])", r"\\\1", part).replace("<", "&lt;") for part in parts[::2]]
    parts[1::2] = [f"`{part.strip('`')}`" for part in parts[1::2]]
    return "".join(parts)


def table(heading, records):
    rows = [f"| {heading} | Meaning |", "|---|---|"]
    for spelling, meaning in records:
        # A bar cannot stand in a table's code, so the choices join the meaning.
        if choices := re.fullmatch(r"(\S.*?) \[?([^\s\]]+\|[^\s\]]+)\]?", spelling):
            spelling = choices[1]
            meaning = f"{meaning} One of `{'`, `'.join(choices[2].split('|'))}`."
        meaning = re.sub(r"\[default: (.*?)\]", r"The default is `\1`.", meaning)
        meaning = meaning.replace("[required]", "This option is required.")
        meaning = " ".join(escaped(meaning).split()).replace("|", "&#124;")
        rows.append(f"| `{spelling}` | {meaning} |")
    return "\n".join(rows)


def section(context, shared):
    usage = " ".join([context.command_path, *context.command.collect_usage_pieces(context)])
    name = context.command_path.partition(" ")[2]
    yield f"## {name}"
    yield f"`{usage}`"
    yield escaped(inspect.cleandoc(context.command.help))
    yield "\n".join(["```text", *context.command.examples, "```"])
    if name in GUIDES:
        yield f"See [how to use it](../how-to/{GUIDES[name]}.md)."
    for heading, records in option_groups(context).items():
        if own := [record for record in records if record not in shared]:
            yield table(heading, own)
    if names := [re.search(r"--[\w-]+", each[0])[0] for each in options(context) if each in shared]:
        yield f"[Shared options](#shared-options): `{'`, `'.join(names)}`."


def overview(root):
    rows = ["| Task | Command | Summary |", "|---|---|---|"]
    for task, names in TASKS.items():
        for name in names:
            text = escaped(summary(commands.get_command(root, name)))
            rows.append(f"| {task * (name == names[0])} | [`{name}`](#{name}) | {text} |")
    return "\n".join(rows)


def shared_tables(contexts, shared):
    groups = {}
    for context in contexts:
        for heading, records in option_groups(context).items():
            for record in filter(shared.__contains__, records):
                groups.setdefault(heading, {})[record] = None
    return [table(heading, records) for heading, records in groups.items()]


def page_text():
    root = click.Context(commands, info_name="abstractgrammar")
    contexts = list(contexts_below(root))
    uses = Counter(record for context in contexts for record in options(context))
    shared = [each for each in uses if uses[each] >= SHARED_BY and "--format" not in each[0]]
    description = escaped(inspect.cleandoc(commands.help).partition("\n\n")[2])
    blocks = [INTRODUCTION, overview(root), description]
    for context in contexts:
        blocks += section(context, shared)
    blocks += ["## Shared options", "A command takes those that its section names."]
    blocks += shared_tables(contexts, shared)
    return "\n\n".join(blocks) + "\n"


if __name__ == "__main__":
    PAGE.write_text(page_text(), "utf-8")
