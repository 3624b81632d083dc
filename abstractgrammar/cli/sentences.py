"""Where a command's sentences come from, and how they are worked through."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import TypeVar

import attrs
import click

from abstractgrammar.cli.options import option_group
from abstractgrammar.corpus.batch import map_sentences
from abstractgrammar.corpus.files import read_lines
from abstractgrammar.errors import Error

C = TypeVar("C")
S = TypeVar("S")
R = TypeVar("R")

input_option = click.option(
    "--input",
    "input_file",
    metavar="FILE",
    help="Read sentences from FILE, one to a line; - is standard input.",
)


def read_sentences(
    arguments: Sequence[str], input_file: str | None, encoding: str | None
) -> Iterator[str]:
    """The sentences given as arguments, then those of `--input`."""
    if not arguments and input_file is None:
        raise click.UsageError("give sentences as arguments, or with --input FILE")
    yield from (" ".join(argument.split()) for argument in arguments)
    if input_file is not None:
        yield from (" ".join(line.split()) for _, line in read_lines(input_file, encoding))


@attrs.frozen
class Batch:
    """How to work through many sentences."""

    timeout: float | None

    def map(
        self, function: Callable[[C, S], R], context: C, sentences: Iterable[S]
    ) -> Iterator[tuple[S, R | Error]]:
        """See `map_sentences`."""
        return map_sentences(function, context, sentences, timeout=self.timeout)


batch_options = option_group(
    "batch",
    Batch,
    {
        "timeout": click.option(
            "--timeout",
            type=click.FloatRange(min=0, min_open=True),
            metavar="SECONDS",
            help="The most time for each sentence.",
        ),
    },
)
