"""The GRAMMAR argument, and the options on how to read it and parse with it."""

from typing import Any, NamedTuple

import attrs
import click

from abstractgrammar.cli.options import (
    INPUT_FILE,
    RUNNING,
    Decorator,
    heading,
    number_option,
    option_group,
    option_under,
    typed_text,
)
from abstractgrammar.engine.running import EngineName, has_compiled_engine
from abstractgrammar.files.loading import load
from abstractgrammar.limits import DEFAULT_LIMITS, Limits
from abstractgrammar.parser import Parser, parser_for
from abstractgrammar.prepared.grammar import Prepared
from abstractgrammar.protocol import AbstractGrammar


class GrammarOptions(NamedTuple):
    """How to load a grammar and make its parser."""

    notation: str | None
    start: str | None
    weights: str | None
    encoding: str | None
    engine: EngineName
    limits: Limits
    characters: bool = False

    def load(self, name: str) -> AbstractGrammar:
        """The grammar that a GRAMMAR argument names, with the weights of `--weights`."""
        grammar = self._read(name)
        if self.weights is None:
            return grammar
        from abstractgrammar.training.weight_files import load_weights

        return load_weights(grammar, self.weights, limits=self.limits)

    def _read(self, name: str) -> AbstractGrammar:
        if name.endswith(".py") or name.rpartition(":")[0].endswith(".py"):
            from abstractgrammar.cli.python_grammars import load_python_grammar

            if self.notation is not None:
                raise click.UsageError(f"--notation is for grammar files, and {name} is Python")
            return load_python_grammar(name, self.start, self.limits)
        return load(
            name,
            self.notation,
            start=self.start,
            encoding=self.encoding,
            characters=self.characters,
            limits=self.limits,
        )

    def prepare(self, grammar: AbstractGrammar) -> Parser:
        """A parser with the engine and the limits, which tables nothing until it must."""
        return parser_for(Prepared(grammar, self.engine, self.limits))

    def lazy_parser(self, name: str, *, normal_form: bool = False) -> Parser:
        """What `prepare` gives for a GRAMMAR argument, or for its normal form."""
        grammar = self.load(name)
        if normal_form:
            from abstractgrammar.transform.normal_form import chomsky_normal_form

            grammar = chomsky_normal_form(grammar, limits=self.limits)
        return self.prepare(grammar)

    def parser(self, name: str) -> Parser:
        """A parser for that grammar."""
        grammar = self.load(name)
        self.note_engine()
        return Parser(grammar, self.engine, limits=self.limits)

    def note_engine(self) -> None:
        """Say once if the engine has to be the slower one."""
        said = click.get_current_context().meta
        if self.engine == "auto" and not has_compiled_engine() and not said.get("slow"):
            said["slow"] = True
            click.echo(
                "note: using the slower Python engine, since no C++ compiler was found when "
                "abstractgrammar was installed",
                err=True,
            )


def _limit_option(name: str, what: str) -> Decorator:
    flag, text = "--max-" + name.replace("_", "-"), f"{what} (default {{default:,}})."
    return number_option(flag, text, least=1, default=getattr(DEFAULT_LIMITS, name))


@option_group("grammars")
@heading("Reading the grammar")
@click.option(
    "--notation",
    metavar="NAME",
    help="Read the grammar in this notation, such as nltk or mg. By default the notation is "
    "detected.",
)
@click.option(
    "--start",
    type=typed_text,
    metavar="CATEGORY",
    help="Use this start category instead of the grammar's own.",
)
@click.option("--characters", is_flag=True, help="Read each character of a sentence as a word.")
@click.option(
    "--weights",
    type=INPUT_FILE,
    metavar="FILE",
    help="Use the weights in this .weights file, which `train` writes.",
)
@click.option(
    "--encoding",
    metavar="NAME",
    help="Read files in this encoding, such as latin-1. By default it is detected.",
)
@option_under(
    RUNNING,
    "--engine",
    type=click.Choice(["auto", "python", "compiled"]),
    default="auto",
    help="Parse with the fast compiled engine, or with the reference engine in Python. The "
    "default, auto, prefers the compiled one.",
)
@heading("Limits (exceeding one is an error)")
@_limit_option(
    "file_size", "Allow N bytes in a grammar, lattice or weights file, or in one line of a corpus"
)
@_limit_option("nesting", "Allow N levels of nesting, such as brackets within brackets in a file")
@_limit_option("sentence_length", "Allow N words in a sentence")
@_limit_option(
    "chart_items",
    "Allow N items in a chart. Work that needs no chart is limited to a similar amount",
)
@_limit_option(
    "categories", "Allow the grammar to produce N different categories, and as many states"
)
def grammar_options(**values: Any) -> GrammarOptions:
    limits = Limits(**{name: values.pop(f"max_{name}") for name in attrs.fields_dict(Limits)})
    return GrammarOptions(**values, limits=limits)
