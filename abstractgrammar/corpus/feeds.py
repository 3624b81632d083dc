"""Sentences taken from an iterable a few at a time."""

import threading
from collections import deque
from collections.abc import Callable, Iterable
from itertools import islice
from typing import Any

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
        self._ready: deque[Any] = deque()
        self._room = threading.Condition()
        self._has_ended = self._is_closed = False
        threading.Thread(target=self._read, args=[tell], daemon=True).start()

    def _read(self, tell: Callable[[], None]) -> None:
        try:
            for sentence in self._sentences:
                with self._room:
                    self._room.wait_for(lambda: len(self._ready) < _READ_AHEAD or self._is_closed)
                    if self._is_closed:
                        return
                    self._ready.append(sentence)
                    if len(self._ready) == 1:
                        tell()
        except Exception as error:
            self.failure = error
        finally:
            self._has_ended = True
            tell()

    def take(self, most: int) -> list[Any]:
        with self._room:
            taken = [self._ready.popleft() for _ in range(min(most, len(self._ready)))]
            self.is_finished = self._has_ended and not self._ready
            self._room.notify()
        return taken

    def close(self) -> None:
        with self._room:
            self._is_closed = True
            self._room.notify()
