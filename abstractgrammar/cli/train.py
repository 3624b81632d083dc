"""`abstractgrammar train`."""

import os
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from abstractgrammar.cli.grammars import GrammarOptions, grammar_options
from abstractgrammar.cli.options import Decorator, format_option, number_option, option_group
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
    help="In a treebank: keep every leaf as a word, or read (tag word lemma) or (tag (word)).",
)
@click.option(
    "--generalise",
    is_flag=True,
    default=None,
    help="Make a treebank's grammar for new text, by all of the next seven options.",
)
@_switch("drop-traces", "Leave out -NONE- leaves, without a warning.")
@_switch("drop-function-tags", "Read NP-SBJ-1 as NP.")
@number_option("--parents", "Annotate phrases with N ancestors (--generalise: 1).")
@number_option("--history", "Binarise, and remember N siblings (--generalise: 1).")
@_switch("splits", "Tell labels apart by what lies below them.")
@_switch("word-classes", "Read unknown words as classes, by spelling.")
@_switch("fragments", "Let any row of phrases be a sentence, if need be.")
def _treebank_options(**steps: Any) -> dict[str, Any]:
    return {name: value for name, value in steps.items() if value is not None}


@click.command("train")
@click.argument("grammar", required=False)
@click.argument("corpus", required=False)
@click.option(
    "-o",
    "--output",
    required=True,
    metavar="OUT",
    help="Where to write the grammar, or with the extension .weights, its weights alone.",
)
@click.option("--to", "target", metavar="NOTATION", help="By default, that of OUT's extension.")
@click.option(
    "--method",
    type=click.Choice(["frequency", "em", "vb"]),
    help="Count every derivation, inside-outside (the default), or variational Bayes.",
)
@number_option("--rounds", "The most rounds (default 100).")
@click.option(
    "--tolerance",
    type=float,
    metavar="T",
    help="Stop when a round's relative gain is at most T (default 1e-7); with 0, never.",
)
@click.option("--prior", type=float, metavar="ALPHA", help="The Dirichlet prior of vb (default 1).")
@click.option("--seed", type=int, metavar="S", help="Perturb the first weights at random.")
@_switch(
    "frequencies", "Whether each line of CORPUS begins with a frequency (default: in .train files)."
)
@click.option(
    "--bracketed", is_flag=True, help="Read ( and ) in CORPUS as brackets that nothing may cross."
)
@click.option(
    "--checkpoint",
    metavar="FILE",
    help="Resume from FILE, and keep it (default: OUT.checkpoint, removed at the end).",
)
@click.option("--restart", is_flag=True, help="Start afresh, whatever the checkpoint holds.")
@click.option(
    "--treebank", metavar="FILE", help="Read a grammar off bracketed trees; no GRAMMAR or CORPUS."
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
    """Fit a grammar's weights to a corpus, and print each round's log-likelihood."""
    settings = {name: value for name, value in settings.items() if value is not None}
    if output == "-":
        raise click.UsageError("OUT is a file, since standard output gets the log-likelihoods")
    _refuse_same(output, "OUT", {"CORPUS": corpus, "--treebank": treebank})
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
