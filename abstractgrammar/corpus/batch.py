"""One function applied to every sentence of a corpus."""

from collections.abc import Callable, Iterable, Iterator
from typing import TYPE_CHECKING, TypeVar

from abstractgrammar.corpus.job import Job
from abstractgrammar.errors import Error

if TYPE_CHECKING:
    from concurrent.futures import Executor

C = TypeVar("C")
S = TypeVar("S")
R = TypeVar("R")


def map_sentences(
    function: Callable[[C, S], R],
    context: C,
    sentences: Iterable[S],
    *,
    executor: "Executor | None" = None,
    timeout: float | None = None,
) -> Iterator[tuple[S, R | Error]]:
    """Yield each sentence with `function(context, sentence)`, or with the `Error` it raised.

    Args:
        function: What to compute. For other processes, cloudpickle must be able to pickle it,
            the context and the results. If a worker dies, it is called again.
        context: What all sentences share, usually a `Parser`. It goes to each worker once.
        sentences: Read as they are needed, and answered in their order.
        executor: Any `concurrent.futures` executor, or a Dask client; by default, run here.
        timeout: Seconds allowed for each sentence.
    """
    if isinstance(sentences, str | bytes):
        raise Error("expected a list or other iterable of sentences; got a single string")
    job = Job(function, context, timeout)
    if executor is None:
        return ((sentence, job.answer(sentence)) for sentence in sentences)
    from abstractgrammar.corpus.dispatch import dispatch

    return dispatch(job, sentences, executor)
