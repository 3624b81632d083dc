"""Deals sentences out to workers in chunks, and gives the answers back in order."""

import threading
import warnings
from collections import deque
from collections.abc import Generator, Iterable, Iterator
from concurrent.futures import Executor, Future
from typing import Any

import attrs

from abstractgrammar.corpus.answering import Answer, Reply
from abstractgrammar.corpus.feeds import Feed, ThreadedFeed
from abstractgrammar.corpus.job import Job
from abstractgrammar.corpus.workers import Workers, is_lost_worker
from abstractgrammar.errors import Error
from abstractgrammar.limits import check_time

# Long enough to hide the cost of a task, and short enough to share the last ones out evenly.
_CHUNK_SECONDS = 0.1
_LARGEST_CHUNK = 200
# Chunks for each worker: those under way, and those held while an earlier one is slow.
_RUNNING, _HELD = 2, 16
_ATTEMPTS = 3  # before a sentence is blamed for the death of its workers


@attrs.define(eq=False)
class _Chunk:
    sentences: list[Any]
    deaths: int = 0
    needs_job: bool = False
    future: "Future[Reply | None] | None" = None
    answers: list[Answer] | None = None


def dispatch(
    job: Job, sentences: Iterable[Any], executor: Executor, *, may_block: bool = False
) -> Generator[tuple[Any, Any], None, None]:
    """See `map_sentences`. With `may_block`, answers also come while the input is waited for."""
    news = threading.Event()
    with Workers(executor, job) as workers:
        feed = ThreadedFeed(sentences, news.set) if may_block else Feed(sentences)
        workers.callback(feed.close)
        yield from _Dispatcher(workers, feed, news).run()


class _Dispatcher:
    def __init__(self, workers: Workers, feed: Feed, news: threading.Event) -> None:
        self._workers, self._feed, self._news = workers, feed, news
        self._chunks: deque[_Chunk] = deque()  # in the order of the input
        self._chunk_size = 1
        self._depth = 1  # low at first, so that few chunks are turned away for lack of the job

    def run(self) -> Iterator[tuple[Any, Any]]:
        try:
            while True:
                self._news.clear()
                self._collect()
                self._deal()
                if self._chunks and self._chunks[0].answers is not None:
                    yield from _deliver(self._chunks.popleft())
                elif self._chunks or not self._feed.is_finished:
                    check_time()
                    self._news.wait(0.2)
                else:
                    break
        finally:
            for chunk in self._chunks:
                if chunk.future is not None:
                    self._workers.abandon(chunk.future)
        if self._feed.failure is not None:  # only now, so that all before it is answered
            raise self._feed.failure

    def _deal(self) -> None:
        size = self._workers.size
        unanswered = [chunk for chunk in self._chunks if chunk.answers is None]
        waiting = deque(chunk for chunk in unanswered if chunk.future is None)
        for _ in range(self._depth * size - len(unanswered) + len(waiting)):
            if waiting:
                chunk = waiting.popleft()
            elif len(self._chunks) < _HELD * size and (new := self._feed.take(self._chunk_size)):
                self._chunks.append(chunk := _Chunk(new))
            else:
                return
            chunk.future = self._workers.submit(chunk.sentences, with_job=chunk.needs_job)
            chunk.future.add_done_callback(lambda _: self._news.set())

    def _collect(self) -> None:
        self._chunks = deque(
            part
            for chunk in self._chunks
            for part in (self._settle(chunk) if chunk.future and chunk.future.done() else [chunk])
        )

    def _settle(self, chunk: _Chunk) -> list[_Chunk]:
        """What takes the place of a chunk whose task has ended."""
        assert chunk.future is not None
        if chunk.future.cancelled():
            raise Error("the work was cancelled: the executor or cluster has shut down")
        sentences, error = chunk.sentences, chunk.future.exception()
        if error is not None and is_lost_worker(error):
            if len(sentences) > 1 or chunk.deaths + 1 < _ATTEMPTS:
                return [_Chunk([sentence], chunk.deaths + 1) for sentence in sentences]
            cause = f" ({error})" if isinstance(error, Error) else ""
            blame = Error(f"its worker died each time that it was tried{cause}")
            return [_Chunk(sentences, answers=[Answer(blame)])]
        reply = chunk.future.result()
        if reply is None:
            return [_Chunk(sentences, chunk.deaths, needs_job=True)]
        count = len(reply.answers)
        fitting = int(_CHUNK_SECONDS * count / max(reply.seconds, 1e-9))
        size = self._chunk_size = max(1, min(fitting, 2 * self._chunk_size, _LARGEST_CHUNK))
        self._depth = _RUNNING
        rest = [_Chunk(sentences[i : i + size]) for i in range(count, len(sentences), size)]
        return [_Chunk(sentences[:count], answers=reply.opened()), *rest]


def _deliver(chunk: _Chunk) -> Iterator[tuple[Any, Any]]:
    for sentence, answer in zip(chunk.sentences, chunk.answers or (), strict=True):
        for message, category in answer.warned:
            warnings.warn(message, category, stacklevel=2)
        if answer.crash is not None:
            raise answer.crash
        yield sentence, answer.outcome
