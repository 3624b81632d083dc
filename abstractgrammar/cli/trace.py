"""`abstractgrammar trace`."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import click
from typing_extensions import override

from abstractgrammar.cli.grammars import GrammarOptions, grammar_options
from abstractgrammar.cli.options import choice_option, format_option, number_option, output_option
from abstractgrammar.cli.output import CLEAN_NO, SUCCESS, json_line, write_output
from abstractgrammar.cli.systems import normal_form_option, sentence_argument, total_timeout_option
from abstractgrammar.engine.reference.orders import ORDERS
from abstractgrammar.limits import time_limit
from abstractgrammar.render.trace_text import closing_lines, disagreement, outcome, step_text
from abstractgrammar.systems.system import SHIPPED, DeductionSystem
from abstractgrammar.tracing.trace import PAGE_STEPS, STRATEGIES, VIEWS, Trace, trace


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


class _Command(click.Command):
    """Lets `--proof` stand before the grammar or the sentence, which it would take for its K."""

    @override
    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        spelt_out = [
            "--proof=1" if each == "--proof" and not following.isdigit() else each
            for each, following in pairwise([*args, ""])
        ]
        return super().parse_args(ctx, spelt_out)


@click.command("trace", cls=_Command)
@click.argument("grammar")
@sentence_argument
@click.option(
    "--system",
    metavar="NAME|FILE",
    help=f"Run a deduction system in place of the engine's own: {', '.join(SHIPPED)}, or a file.",
)
@normal_form_option
@click.option(
    "--view",
    type=click.Choice(VIEWS),
    help="The engine's steps (the default), or one step for each rule of the grammar.",
)
@choice_option("--order", choices=ORDERS, help="Which item leaves the agenda next.")
@choice_option(
    "--strategy",
    choices=STRATEGIES,
    help="Build all that can be built, or only what Earley's prediction expects.",
)
@number_option(
    "--proof", "Show only the steps of the best proof, or of the Kth best.", least=1, metavar="[K]"
)
@number_option(
    "--max-steps",
    f"Show only the first N steps (default: all, or {PAGE_STEPS:,} on a page).",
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
    """Show the deduction of a sentence step by step."""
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
