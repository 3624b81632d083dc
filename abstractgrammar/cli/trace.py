"""`abstractgrammar trace`."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import click
from typing_extensions import override

from abstractgrammar.cli.commands import Command
from abstractgrammar.cli.grammars import GrammarOptions, grammar_options
from abstractgrammar.cli.options import (
    INPUT_FILE,
    choice_option,
    format_option,
    grammar_argument,
    heading,
    number_option,
    output_option,
)
from abstractgrammar.cli.output import CLEAN_NO, SUCCESS, json_line, write_output
from abstractgrammar.cli.systems import normal_form_option, sentence_argument, total_timeout_option
from abstractgrammar.engine.reference.orders import ORDERS
from abstractgrammar.limits import time_limit
from abstractgrammar.render.trace_text import closing_lines, disagreement, outcome, step_text
from abstractgrammar.systems.system import SHIPPED, DeductionSystem
from abstractgrammar.tracing.trace import PAGE_STEPS, STRATEGIES, VIEWS, Trace, trace

_SYSTEMS = ", ".join(SHIPPED)


def _lines(steps: Trace, output_format: str, max_steps: int | None) -> Iterator[str]:
    if output_format == "latex":
        yield steps.to_latex().rstrip("\n")
    elif output_format == "html":
        yield steps.to_html(max_steps=max_steps or PAGE_STEPS).rstrip("\n")
        if len(steps) > (max_steps or PAGE_STEPS):
            _say_cut_short(f"{max_steps or PAGE_STEPS:,} of {len(steps):,}")
    else:
        for printed, step in enumerate(steps):
            if printed == max_steps:
                _say_cut_short(f"{max_steps:,}")
                return
            yield json_line(step.to_dict()) if output_format == "json" else step_text(step, steps)
        if output_format == "text":
            yield from closing_lines(steps)
    if output_format != "text":
        _warn_of_disagreement(steps)


def _warn_of_disagreement(steps: Trace) -> None:
    for line in disagreement(steps):
        click.echo(f"warning: {line}", err=True)


def _say_cut_short(shown: str) -> None:
    click.echo(f"note: only the first {shown} steps are shown; see --max-steps", err=True)


class _Command(Command):
    """Lets `--proof` stand before the grammar or the sentence, which it would take for its K."""

    @override
    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        spelt_out = [
            "--proof=1" if each == "--proof" and not following.isdigit() else each
            for each, following in pairwise([*args, ""])
        ]
        return super().parse_args(ctx, spelt_out)


@click.command(
    "trace",
    cls=_Command,
    examples=[
        'trace example:telescope "she saw the star" --system earley',
        'trace example:cooks "what the cooks cooked" --proof',
    ],
)
@grammar_argument
@sentence_argument
@heading("How to parse")
@click.option(
    "--system",
    type=INPUT_FILE,
    metavar="NAME|FILE",
    help="Parse with this deduction system instead of the engine's own rules. Give a file, or "
    f"one of {_SYSTEMS}.",
)
@normal_form_option
@choice_option(
    "--order",
    choices=ORDERS,
    help="The order in which items are taken from the agenda: oldest, newest, narrowest or "
    "best first.",
)
@choice_option(
    "--strategy",
    choices=STRATEGIES,
    help="Build every constituent that the words allow (bottom-up), or only those predicted "
    "from the start category, as Earley's algorithm does (top-down).",
)
@heading("Which steps to show")
@click.option(
    "--view",
    type=click.Choice(VIEWS),
    help="Show each of the engine's steps (the default), or one step for each use of a grammar "
    "rule.",
)
@number_option(
    "--proof", "Show only the steps of the best proof, or of the Kth best.", least=1, metavar="[K]"
)
@number_option(
    "--max-steps",
    f"Show only the first N steps (default: all, or {PAGE_STEPS:,} in HTML).",
    least=1,
)
@format_option("text", "html", "latex", "json")
@output_option
@total_timeout_option
@grammar_options
def command(
    grammar: str,
    sentence: str,
    system: str | None,
    normal_form: bool,
    proof: int | None,
    max_steps: int | None,
    output_format: str,
    output: str | None,
    timeout: float | None,
    grammars: GrammarOptions,
    **options: Any,
) -> int:
    """Show step by step how a sentence is parsed.

    Each step derives an item from earlier items, by a rule of inference. The exit status is 1 if
    the sentence is rejected.
    """
    if grammars.engine == "compiled":
        raise click.UsageError("only the Python engine works step by step; leave out --engine")
    if max_steps is not None and output_format == "latex":
        raise click.UsageError("a proof tree is always whole; leave out --max-steps")
    chosen = None if system is None else DeductionSystem.load(system, encoding=grammars.encoding)
    parser = grammars.lazy_parser(grammar, normal_form=normal_form)
    with time_limit(timeout):
        steps = trace(parser, sentence, system=chosen, **options)
        if proof is not None and steps:
            steps = steps.proof(proof)
        elif proof is not None:
            click.echo(f"there is no proof to show; {outcome(steps)}", err=True)
            _warn_of_disagreement(steps)
            return CLEAN_NO
        if output is not None and max_steps is None:
            len(steps)  # nobody sees the steps until the end, so too many are refused sooner
        write_output(output, (f"{line}\n" for line in _lines(steps, output_format, max_steps)))
        # A deduction that was cut short need not be finished just to learn the verdict.
        is_accepted = max_steps is not None or bool(steps)
        if max_steps is not None or system is not None:  # a system may be unsound
            is_accepted = is_accepted and bool(parser.parse(sentence))
    return SUCCESS if is_accepted else CLEAN_NO
