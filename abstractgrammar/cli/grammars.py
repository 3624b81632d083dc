"""The GRAMMAR argument, and the options on how to read it and parse with it."""

from typing import Any, NamedTuple

import attrs
import click

from abstractgrammar.cli.options import Decorator, number_option, option_group, typed_text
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
    flag, text = "--max-" + name.replace("_", "-"), f"The most {what} (default {{default:,}})."
    return number_option(flag, text, least=1, default=getattr(DEFAULT_LIMITS, name))


@option_group("grammars")
@click.option("--notation", metavar="NAME", help="The grammar's notation.")
@click.option("--start", type=typed_text, metavar="CATEGORY", help="The start category.")
@click.option("--characters", is_flag=True, help="Read each character of a sentence as a word.")
@click.option("--weights", metavar="FILE", help="A .weights file from train.")
@click.option("--encoding", metavar="NAME", help="The files' encoding.")
@click.option(
    "--engine",
    type=click.Choice(["auto", "python", "compiled"]),
    default="auto",
    help="What fills a chart: the kernels, or the reference engine in Python.",
)
@_limit_option("file_size", "bytes in a grammar, lattice or weights file, or in a line of a corpus")
@_limit_option("nesting", "levels of nesting")
@_limit_option("sentence_length", "words in a sentence")
@_limit_option("chart_items", "items in a chart, or as much other work")
@_limit_option("categories", "categories or states to discover")
def grammar_options(**values: Any) -> GrammarOptions:
    limits = Limits(**{name: values.pop(f"max_{name}") for name in attrs.fields_dict(Limits)})
    return GrammarOptions(**values, limits=limits)
