"""One function applied to every sentence of a corpus."""

from collections.abc import Callable, Iterable, Iterator
from typing import TYPE_CHECKING, TypeVar

from abstractgrammar.errors import Error
from abstractgrammar.limits import time_limit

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
        function: What to compute. It and its results must be picklable.
        context: What all sentences share, usually a `Parser`. It goes to each worker once.
        sentences: Read as they are needed, and answered in their order.
        executor: Where to run; by default, here.
        timeout: Seconds allowed for each sentence.
    """
    if executor is not None:
        raise NotImplementedError
    for sentence in sentences:
        outcome: R | Error
        try:
            with time_limit(timeout):
                outcome = function(context, sentence)
        except Error as error:
            outcome = error
        yield sentence, outcome
