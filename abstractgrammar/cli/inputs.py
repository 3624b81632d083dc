"""Options for an input that is not a sentence: a prefix, suffix, infix, pattern or lattice."""

from collections.abc import Callable
from typing import Any, NamedTuple

import click

from abstractgrammar.cli.grammars import GrammarOptions
from abstractgrammar.cli.options import INPUT_FILE, Decorator, heading, option_group, typed_text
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


def _kind_option(name: str, help: str) -> Decorator:
    return click.option(name, multiple=True, metavar="WORDS", help=help)


@option_group("automaton")
@heading("A set of sentences as the input")
@_kind_option("--prefix", "All sentences that begin with these words.")
@_kind_option("--suffix", "All sentences that end with these words.")
@_kind_option("--infix", "All sentences that contain these words, side by side.")
@_kind_option(
    "--pattern",
    "All sentences that match this pattern, in which _ is any one word and * is any "
    "number of words.",
)
@click.option(
    "--lattice",
    type=INPUT_FILE,
    multiple=True,
    metavar="FILE",
    help="All sentences that the finite automaton in FILE accepts (AT&T text format).",
)
@click.option(
    "--lattice-weights",
    type=click.Choice(["cost", "probability"]),
    help="Read the lattice's weights as costs (the default) or as probabilities. A cost is the "
    "negated natural logarithm of a probability.",
)
@click.option(
    "--lattice-labels",
    type=click.Choice(["auto", "acceptor", "input", "output"]),
    help="Read the lattice as an acceptor, or as a transducer with the words on its input or "
    "output side. The default, auto, decides by the number of columns.",
)
@click.option(
    "--lattice-symbols",
    type=INPUT_FILE,
    metavar="FILE",
    help="Turn the lattice's numeric labels into words with this symbol table.",
)
@click.option(
    "--lattice-epsilon",
    metavar="LABEL",
    help="The label that marks the lattice's arcs that read no word.",
)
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
