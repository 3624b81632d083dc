"""Where a command's sentences come from, and how they are worked through."""

import sys
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence, Sized
from contextlib import ExitStack, closing
from functools import cached_property, partial
from itertools import chain, islice
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

import click

from abstractgrammar.cli.grammars import GrammarOptions
from abstractgrammar.cli.options import (
    INPUT,
    INPUT_FILE,
    RUNNING,
    grammar_argument,
    heading,
    number_option,
    option_group,
    option_under,
    timeout_option,
    typed_text,
)
from abstractgrammar.corpus.batch import map_sentences
from abstractgrammar.corpus.job import Job
from abstractgrammar.errors import Error
from abstractgrammar.files.lines import read_lines
from abstractgrammar.inputs.words import plain_text

if TYPE_CHECKING:
    from concurrent.futures import Executor

C = TypeVar("C")
S = TypeVar("S")
R = TypeVar("R")

_LARGEST_COUNTED = 50_000_000  # bytes; counting the lines of more would hold the answers up
_FEW = 10
_PICTURES = str.maketrans(" \t\n\r", "␣␉␊␍")  # as words, which white space cannot be

input_option = option_under(
    INPUT,
    "--input",
    "input_file",
    type=INPUT_FILE,
    metavar="FILE",
    help="Read sentences from FILE, one per line. Give - for standard input.",
)


def as_characters(line: str) -> str:
    """The sentence in which each character of the line is a word."""
    return " ".join(line.removesuffix("\n").translate(_PICTURES))


def grammar_and_sentences(command: Callable[..., int]) -> Callable[..., int]:
    """Add `GRAMMAR [SENTENCE]...` and `--input` to a command."""
    sentences = click.argument("sentences", nargs=-1, metavar="[SENTENCE]...")
    return grammar_argument(sentences(input_option(command)))


class Sentences(Iterator[str]):
    """Those given as arguments, then those of a file, which is read as they are needed."""

    def __init__(self, arguments: Sequence[str], file: str | None, options: GrammarOptions) -> None:
        if not arguments and file is None:
            raise click.UsageError("give sentences as arguments, or with --input FILE")
        self._arguments, self._file = arguments, file
        self._read = partial(read_lines, encoding=options.encoding, limits=options.limits)
        lines = () if file is None else self._read(file)
        typed = map(plain_text, map(typed_text, arguments))
        self._lines = chain(typed, (line for _, line in lines))
        self._splits = options.characters
        self.is_typed = file == "-" and sys.stdin is not None and sys.stdin.isatty()

    def __next__(self) -> str:
        line = next(self._lines)
        return as_characters(line) if self._splits else " ".join(line.split())

    def are_few(self) -> bool:
        """Whether these are no corpus, so that time spent on each will not add up."""
        count = self.count_all(_FEW + 1)
        return self.is_typed if count is None else count <= _FEW

    def count_all(self, most_lines: int | None = None) -> int | None:
        """How many there are, if that can be found out without using them up."""
        if self._file is None:
            return len(self._arguments)
        lines = islice(self._read(self._file), most_lines)
        return count_ahead(chain(self._arguments, lines), self._file, _LARGEST_COUNTED)


def count_ahead(entries: Iterable[object], file: str, most_bytes: int) -> int | None:
    """How many entries a second reading of a file gives; None if it is too large, or a pipe."""
    if file == "-" or not Path(file).is_file() or Path(file).stat().st_size > most_bytes:
        return None
    try:
        return sum(1 for _ in entries)
    except Error:
        return None  # it is reported when the first reading gets there


class Batch(ExitStack):
    """How to work through many sentences. Its workers serve every `map`, until it is closed."""

    def __init__(self, timeout: float | None, jobs: int = 1, cluster: str | None = None) -> None:
        super().__init__()
        self.timeout, self._jobs, self._cluster = timeout, jobs, cluster

    @cached_property
    def executor(self) -> "Executor | None":
        """The workers, for functions that take `executor=`; None if the work is done here."""
        if self._cluster is not None:
            from abstractgrammar.corpus.cluster import connect

            return self.enter_context(connect(self._cluster))
        if self._jobs == 1:
            return None
        from abstractgrammar.corpus.processes import LocalWorkers

        workers = LocalWorkers(self._jobs, may_fork=True)
        self.callback(workers.shutdown, cancel_futures=True)
        return workers

    def map(
        self,
        function: Callable[[C, S], R],
        context: C,
        sentences: Iterable[S],
        **progress: Any,
    ) -> Iterator[tuple[S, R | Error]]:
        """See `map_sentences`. `progress` holds any arguments for `with_progress`."""
        is_stream = not isinstance(sentences, Sized)
        if self.executor is None:
            answers = map_sentences(function, context, sentences, timeout=self.timeout)
        else:
            from abstractgrammar.corpus.dispatch import dispatch

            job = Job(function, context, self.timeout)
            answers = self._own(dispatch(job, sentences, self.executor, may_block=is_stream))
        if not sys.stderr.isatty() or getattr(sentences, "is_typed", False):
            return answers
        from abstractgrammar.cli.progress import with_progress

        count_all = getattr(sentences, "count_all" if is_stream else "__len__", lambda: None)
        progress.setdefault("count_all", count_all)
        return self._own(with_progress(answers, **progress))

    def _own(self, answers: Generator[Any, None, None]) -> Iterator[Any]:
        """Close a generator before the workers, even if a traceback still holds it."""
        return self.enter_context(closing(answers))


@option_group("batch")
@heading(RUNNING)
@timeout_option("Give up on a sentence after this many seconds.")
@number_option("--jobs", "Share the sentences among N processes on this computer.", least=1)
@click.option(
    "--cluster",
    metavar="ADDRESS",
    help="Share the sentences among the workers of the Dask scheduler at this address.",
)
def batch_options(timeout: float | None, jobs: int | None, cluster: str | None) -> Batch:
    if jobs is not None and cluster is not None:
        raise click.UsageError("give --jobs or --cluster, not both")
    if cluster is not None and not cluster.strip():
        raise click.UsageError("--cluster needs the address of a Dask scheduler")
    return click.get_current_context().with_resource(Batch(timeout, jobs or 1, cluster))
