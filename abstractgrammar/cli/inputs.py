"""Options for an input that is not a sentence: a prefix, suffix, infix, pattern or lattice."""

from typing import Any, NamedTuple

import click

from abstractgrammar.cli.grammars import GrammarOptions
from abstractgrammar.cli.options import option_group, typed_text
from abstractgrammar.inputs import Automaton, plain_text
from abstractgrammar.protocol import AbstractGrammar

_KINDS = {
    "prefix": "All sentences that begin with these words.",
    "suffix": "All sentences that end with these words.",
    "infix": "All sentences that hold these words in a row.",
    "pattern": "All sentences that match; _ is any word, and * any number of words.",
    "lattice": "All paths of this automaton, in AT&T text format.",
}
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
        automaton: Automaton = getattr(Automaton, self.kind)(
            plain_text(typed_text(self.value)), grammar
        )
        return automaton

    def __str__(self) -> str:
        """What to call the input where a sentence would be printed."""
        before, after = self.kind in ("suffix", "infix"), self.kind in ("prefix", "infix")
        return " ".join(["*"] * before + typed_text(self.value).split() + ["*"] * after)


def _build(**values: Any) -> AutomatonOptions | None:
    given = [(kind, value) for kind in _KINDS for value in values.pop(kind)]
    reading = {
        name.removeprefix("lattice_"): value for name, value in values.items() if value is not None
    }
    if len(given) > 1:
        raise click.UsageError(f"give just one of {KIND_OPTIONS}; a pattern can say both ends")
    if reading and not (given and given[0][0] == "lattice"):
        raise click.UsageError(f"--lattice-{next(iter(reading))} goes with --lattice")
    return AutomatonOptions(*given[0], reading) if given else None


# The command gets `automaton`: an `AutomatonOptions`, or None.
automaton_options = option_group(
    "automaton",
    _build,
    {
        kind: click.option(
            f"--{kind}", multiple=True, metavar="FILE" if kind == "lattice" else "WORDS", help=text
        )
        for kind, text in _KINDS.items()
    }
    | {
        "lattice_weights": click.option(
            "--lattice-weights",
            type=click.Choice(["cost", "probability"]),
            help="What its weights are (default: cost, a negated natural logarithm).",
        ),
        "lattice_labels": click.option(
            "--lattice-labels",
            type=click.Choice(["auto", "acceptor", "input", "output"]),
            help="Whether it is an acceptor, or else which side holds the words.",
        ),
        "lattice_symbols": click.option(
            "--lattice-symbols", metavar="FILE", help="The symbol table of its numeric labels."
        ),
        "lattice_epsilon": click.option(
            "--lattice-epsilon", metavar="LABEL", help="The label of its empty arcs."
        ),
    },
)
