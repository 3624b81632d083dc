"""Options for an input that is not a sentence: a prefix, suffix, infix, pattern or lattice."""

from collections.abc import Callable
from typing import Any, NamedTuple

import click

from abstractgrammar.cli.grammars import GrammarOptions
from abstractgrammar.cli.options import Decorator, option_group, typed_text
from abstractgrammar.cli.sentences import as_characters
from abstractgrammar.inputs.automaton import Automaton
from abstractgrammar.inputs.words import plain_text
from abstractgrammar.protocol import AbstractGrammar

_KINDS = ("prefix", "suffix", "infix", "pattern", "lattice")
KIND_OPTIONS = ", ".join(f"--{kind}" for kind in _KINDS)


class AutomatonOptions(NamedTuple):
    """The one such input that was given."""

    kind: str
    value: str
    lattice_options: dict[str, Any]

    def load(self, grammar: AbstractGrammar, grammars: GrammarOptions) -> Automaton:
        """The input. A wildcard stands for the words of `grammar`."""
        if self.kind == "lattice":
            from abstractgrammar.files.lattice import load_lattice

            reading: dict[str, Any] = {"encoding": grammars.encoding, "limits": grammars.limits}
            return load_lattice(self.value, **self.lattice_options | reading)
        build: Callable[..., Automaton] = getattr(Automaton, self.kind)
        words = plain_text(typed_text(self.value))
        return build(as_characters(words) if grammars.characters else words, grammar)

    def __str__(self) -> str:
        """What to call the input where a sentence would be printed."""
        before, after = self.kind in ("suffix", "infix"), self.kind in ("prefix", "infix")
        return " ".join(["*"] * before + typed_text(self.value).split() + ["*"] * after)


def _kind_option(name: str, help: str, metavar: str = "WORDS") -> Decorator:
    return click.option(name, multiple=True, metavar=metavar, help=help)


@option_group("automaton")
@_kind_option("--prefix", "All sentences that begin with these words.")
@_kind_option("--suffix", "All sentences that end with these words.")
@_kind_option("--infix", "All sentences that hold these words in a row.")
@_kind_option("--pattern", "All sentences that match; _ is any word, and * any number of words.")
@_kind_option("--lattice", "All paths of this automaton, in AT&T text format.", "FILE")
@click.option(
    "--lattice-weights",
    type=click.Choice(["cost", "probability"]),
    help="What its weights are (default: cost, a negated natural logarithm).",
)
@click.option(
    "--lattice-labels",
    type=click.Choice(["auto", "acceptor", "input", "output"]),
    help="Whether it is an acceptor, or else which side holds the words.",
)
@click.option("--lattice-symbols", metavar="FILE", help="The symbol table of its numeric labels.")
@click.option("--lattice-epsilon", metavar="LABEL", help="The label of its empty arcs.")
def automaton_options(**values: Any) -> AutomatonOptions | None:
    given = [(kind, value) for kind in _KINDS for value in values.pop(kind)]
    reading = {
        name.removeprefix("lattice_"): value for name, value in values.items() if value is not None
    }
    if len(given) > 1:
        raise click.UsageError(f"give just one of {KIND_OPTIONS}; a pattern can say both ends")
    if reading and not (given and given[0][0] == "lattice"):
        raise click.UsageError(f"--lattice-{next(iter(reading))} goes with --lattice")
    return AutomatonOptions(*given[0], reading) if given else None
