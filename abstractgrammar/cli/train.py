"""`abstractgrammar train`."""

import os
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from abstractgrammar.cli.commands import Command
from abstractgrammar.cli.grammars import GrammarOptions, grammar_options
from abstractgrammar.cli.options import (
    INPUT_FILE,
    OUTPUT,
    Decorator,
    format_option,
    heading,
    number_option,
    option_group,
)
from abstractgrammar.cli.output import FAILURE, SUCCESS, json_line
from abstractgrammar.cli.sentences import Batch, batch_options
from abstractgrammar.limits import time_limit
from abstractgrammar.prepared.grammar import prepared
from abstractgrammar.render.characters import visible
from abstractgrammar.support.table import Table

if TYPE_CHECKING:
    from abstractgrammar.corpus.frequencies import Entry


def _switch(name: str, description: str) -> Decorator:
    return click.option(f"--{name}/--no-{name}", default=None, help=description)


@option_group("steps")
@click.option(
    "--leaves",
    type=click.Choice(["auto", "verbatim", "lemmas", "bracketed"]),
    help="How to read the leaves of the trees: verbatim takes every leaf as a word, lemmas "
    "reads (tag word lemma), and bracketed reads (tag (word)).",
)
@click.option(
    "--generalise",
    is_flag=True,
    default=None,
    help="Make a grammar that can parse new text. This turns on the next seven options.",
)
@_switch("drop-traces", "Leave out traces (leaves tagged -NONE-), without a warning.")
@_switch(
    "drop-function-tags",
    "Remove function tags and indices from labels, so that NP-SBJ-1 becomes NP.",
)
@number_option(
    "--parents", "Add the labels of N ancestors to each phrase's label (1 with --generalise)."
)
@number_option(
    "--history",
    "Split long rules into binary ones, whose new categories remember only N earlier "
    "children (1 with --generalise).",
)
@_switch("splits", "Split each label into variants, according to what is below it in the tree.")
@_switch("word-classes", "Let the grammar read unknown words, as classes based on their spelling.")
@_switch("fragments", "Accept any sequence of phrases as a sentence, with a very low probability.")
def _treebank_options(**steps: Any) -> dict[str, Any]:
    return {name: value for name, value in steps.items() if value is not None}


@click.command(
    "train",
    cls=Command,
    examples=[
        "train english.cfg corpus.txt -o english.pcfg",
        "train --treebank example:harbour --generalise -o harbour.pcfg",
    ],
    may_replace=["grammar", "weights"],
)
@click.argument("grammar", type=INPUT_FILE, required=False)
@click.argument("corpus", type=INPUT_FILE, required=False)
@heading(OUTPUT)
@click.option(
    "-o",
    "--output",
    required=True,
    metavar="OUT",
    help="Write the trained grammar to OUT. If OUT ends in .weights, write only the weights.",
)
@click.option(
    "--to",
    "target",
    metavar="NOTATION",
    help="Write this notation. By default the extension of OUT decides.",
)
@heading("Training on a corpus")
@click.option(
    "--method",
    type=click.Choice(["frequency", "em", "vb"]),
    help="Estimate the weights by relative frequency over all derivations, by inside-outside "
    "(em, the default), or by variational Bayes (vb).",
)
@number_option("--rounds", "Stop after N rounds (default 100).")
@click.option(
    "--tolerance",
    type=float,
    metavar="T",
    help="Stop when a round's relative improvement is at most T (default 1e-7). Give 0 to turn "
    "this test off.",
)
@click.option(
    "--prior",
    type=float,
    metavar="ALPHA",
    help="The parameter of the Dirichlet prior for --method vb (default 1). A value below 1 "
    "favours grammars that use few rules.",
)
@click.option(
    "--seed",
    type=int,
    metavar="S",
    help="Multiply each initial weight by a random factor, drawn with the seed S.",
)
@_switch(
    "frequencies",
    "Whether each line of CORPUS begins with the sentence's frequency. By default, only "
    "those of a .train file do.",
)
@click.option(
    "--bracketed",
    is_flag=True,
    help="Read ( and ) in CORPUS as brackets that no constituent may cross.",
)
@click.option(
    "--checkpoint",
    metavar="FILE",
    help="Save progress in FILE, and resume from it if it exists. By default OUT.checkpoint is "
    "used, and is removed at the end.",
)
@click.option(
    "--restart", is_flag=True, help="Start from the beginning, even if there is a checkpoint."
)
@heading("Reading a grammar off a treebank")
@click.option(
    "--treebank",
    type=INPUT_FILE,
    metavar="FILE",
    help="Take the rules and their probabilities from the trees in FILE. Give no GRAMMAR or "
    "CORPUS with this.",
)
@_treebank_options
@format_option("text", "json")
@batch_options
@grammar_options
def command(
    grammar: str | None,
    corpus: str | None,
    output: str,
    target: str | None,
    frequencies: bool | None,
    bracketed: bool,
    checkpoint: str | None,
    restart: bool,
    treebank: str | None,
    steps: dict[str, Any],
    output_format: str,
    batch: Batch,
    grammars: GrammarOptions,
    **settings: Any,
) -> int:
    """Learn a grammar's weights from a corpus or a treebank.

    Give a GRAMMAR and a CORPUS, which has one sentence per line. The weights are improved in
    rounds, and the log-likelihood of the corpus is printed after each. Or give --treebank, to learn
    the rules as well.
    """
    settings = {name: value for name, value in settings.items() if value is not None}
    if output == "-":
        raise click.UsageError("OUT is a file, since standard output gets the log-likelihoods")
    if treebank is not None:
        for_grammar = grammar or grammars.start or grammars.notation or grammars.weights
        if for_grammar or checkpoint or settings not in ({}, {"method": "frequency"}):
            raise click.UsageError(
                "--treebank takes no GRAMMAR, CORPUS, --start, --notation, --weights or options "
                "for rounds"
            )
        with time_limit(batch.timeout):
            return _estimate(treebank, steps, output, target, grammars, output_format)
    if steps:
        advice = "; for a grammar, use convert --word-classes" * ("word_classes" in steps)
        raise click.UsageError(f"--{min(steps).replace('_', '-')} goes with --treebank{advice}")
    if grammar is None or corpus is None:
        raise click.UsageError("give GRAMMAR and CORPUS, or --treebank FILE")

    from abstractgrammar.corpus.frequencies import open_corpus
    from abstractgrammar.training import result
    from abstractgrammar.training.rounds import Settings, Trainer

    chosen, is_kept = Settings(**settings), checkpoint is not None
    if checkpoint is None and (Path(output).is_file() or not Path(output).exists()):
        checkpoint = f"{output}.checkpoint"
    others = {"GRAMMAR": grammar, "CORPUS": corpus, "OUT": output}
    _refuse_same(checkpoint, "the checkpoint", others)
    source = prepared(grammars.lazy_parser(grammar))
    grammars.note_engine()
    with open_corpus(
        corpus, frequencies, bracketed, grammars.encoding, source.limits, source.words
    ) as sentences:
        passes = _Passes(batch, sentences.size)
        resumed = None if restart else checkpoint
        trainer = Trainer.of(source, sentences, chosen, passes, batch.timeout, resumed)
        result.check_output(trainer.model, output, target)
        for state in trainer.states(checkpoint, restart=restart):
            if not passes.round:
                if not passes.has_begun:
                    _note(f"resuming after round {len(state.scores) - 1}, from {checkpoint}")
                _list_unparsed(result.unparsed_table(trainer, state), sentences.size)
            for row in result.round_table(chosen, state)[passes.round :]:
                click.echo(json_line(row) if output_format == "json" else _round_text(row))
            passes.round = len(state.scores)
        training = result.Training(trainer, state)
    training.save(output, target)
    if checkpoint is not None and not is_kept:
        Path(checkpoint).unlink(missing_ok=True)
    if not training.converged and "rounds" not in settings:
        _note(f"not converged after {passes.round - 1} rounds; --rounds allows more")
    total, exceeds_one = result.total_weight(trainer.model, state)
    if total:
        click.echo(f"{'warning' if exceeds_one else 'note'}: {total}", err=True)
    if output_format == "json":
        summary = {"output": output, "log_likelihood": training.log_likelihood}
        summary |= {"converged": training.converged, "sentences": sentences.size}
        click.echo(json_line(summary | {"unparsed": training.unparsed}))
    return FAILURE if any(row["error"] for row in training.unparsed) else SUCCESS


def _estimate(
    treebank: str,
    steps: dict[str, Any],
    output: str,
    target: str | None,
    grammars: GrammarOptions,
    output_format: str,
) -> int:
    from abstractgrammar.files.output import check_writable
    from abstractgrammar.training.estimation import estimate
    from abstractgrammar.transform.conversion import candidates, save

    candidates(target, Path(output))
    check_writable(output)
    grammar = estimate(treebank, encoding=grammars.encoding, limits=grammars.limits, **steps)
    save(grammars.prepare(grammar), output, target)
    rules, categories = len(grammar.rules), len({rule.category for rule in grammar.rules})
    if output_format == "json":
        click.echo(json_line({"output": output, "rules": rules, "categories": categories}))
    else:
        click.echo(f"{rules:,} rules of {categories:,} categories")
    return SUCCESS


def _refuse_same(written: str | None, role: str, others: Mapping[str, str | None]) -> None:
    for name, other in others.items():
        if written and other and os.path.realpath(written) == os.path.realpath(other):
            raise click.UsageError(f"{role} would overwrite {name}, {other}")


def _note(text: str) -> None:
    click.echo(f"note: {text}", err=True)


def _list_unparsed(unparsed: Table, size: int) -> None:
    if unparsed:
        lines = [f"warning: {len(unparsed):,} of {size:,} sentences left out, with no parse:"]
        lines += [f'  line {r["line"]}: "{r["sentence"]}": {r["reason"]}' for r in unparsed]
        click.echo("\n".join(map(visible, lines)), err=True)


def _round_text(row: dict[str, Any]) -> str:
    bound = "" if row.get("lower_bound") is None else f", lower bound {row['lower_bound']:.12g}"
    return f"round {row['round']}: log-likelihood {row['log_likelihood']:.12g}{bound}"


class _Passes:
    """Goes through the corpus with the batch's workers, and on a terminal shows its progress."""

    def __init__(self, batch: Batch, lines: int) -> None:
        self._batch, self._lines = batch, lines
        self.round, self.has_begun = 0, False

    def __call__(
        self, function: Callable[[Any, "Entry"], Any], context: Any, entries: Iterable["Entry"]
    ) -> Iterable[tuple["Entry", Any]]:
        self.has_begun = True
        return self._batch.map(
            function,
            context,
            entries,
            count_all=lambda: self._lines,
            heading=f"round {self.round}: ",
            size_of=lambda entry: len(entry.lines),
        )
