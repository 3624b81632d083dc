"""Sentences taken from an iterable a few at a time."""

import threading
from collections.abc import Callable, Iterable
from itertools import islice
from queue import Queue
from typing import Any

from typing_extensions import override

_READ_AHEAD = 1000


class Feed:
    """Reads when it is asked to. What reading raises ends the feed, and is kept as `failure`."""

    def __init__(self, sentences: Iterable[Any]) -> None:
        self._sentences = iter(sentences)
        self.is_finished = False
        self.failure: Exception | None = None

    def take(self, most: int) -> list[Any]:
        """The next sentences that are to be had."""
        taken: list[Any] = []
        if not self.is_finished:
            try:
                for sentence in islice(self._sentences, most):
                    taken.append(sentence)
            except Exception as error:
                self.failure = error
            self.is_finished = len(taken) < most
        return taken

    def close(self) -> None:
        """Read no more."""


class ThreadedFeed(Feed):
    """Reads ahead in a thread, so that `take` never waits. Calls `tell` when it has news."""

    def __init__(self, sentences: Iterable[Any], tell: Callable[[], None]) -> None:
        super().__init__(sentences)
        self._ready: Queue[Any] = Queue(_READ_AHEAD)
        self._has_ended = self._is_closed = False
        threading.Thread(target=self._read, args=[tell], daemon=True).start()

    def _read(self, tell: Callable[[], None]) -> None:
        try:
            for sentence in self._sentences:
                self._ready.put(sentence)
                if self._is_closed:
                    return
                if self._ready.qsize() == 1:
                    tell()
        except Exception as error:
            self.failure = error
        finally:
            self._has_ended = True
            tell()

    @override
    def take(self, most: int) -> list[Any]:
        taken = [self._ready.get() for _ in range(min(most, self._ready.qsize()))]
        self.is_finished = self._has_ended and self._ready.empty()
        return taken

    @override
    def close(self) -> None:
        self._is_closed = True
        self.take(1)  # the thread may be waiting for room
