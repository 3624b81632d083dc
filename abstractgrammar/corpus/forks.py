"""Workers that begin as copies of this process, and so need not load or table a grammar again."""

import contextvars
import gc
import os
import signal
import sys
from collections.abc import Callable, Iterable
from contextlib import suppress
from pathlib import Path


def is_safe() -> bool:
    """Whether this is Linux, and no other thread could be holding a lock that a copy needs."""
    threads = Path("/proc/self/task")
    return sys.platform == "linux" and threads.is_dir() and len(list(threads.iterdir())) == 1


class Fork:
    """Runs `serve` in a copy, with pipes as its standard input and output. It acts as a `Popen`."""

    def __init__(self, serve: Callable[[], object], siblings: Iterable["Fork"]) -> None:
        (requests, stdin), (stdout, replies) = os.pipe(), os.pipe()
        self.stdin, self.stdout = os.fdopen(stdin, "wb"), os.fdopen(stdout, "rb")
        self._status: int | None = None
        for stream in filter(None, [sys.stdout, sys.stderr]):
            stream.flush()
        self._pid = os.fork()
        if self._pid:
            os.close(requests)
            os.close(replies)
            return
        try:
            os.setsid()  # so that Ctrl-C reaches the parent alone
            gc.freeze()  # a collection would touch, and so copy, every page
            for each in *siblings, self:  # a worker ends when the parent's end is closed
                each.stdin.close()
                each.stdout.close()
            os.dup2(requests, 0)
            os.dup2(replies, 1)
            contextvars.Context().run(serve)
        finally:
            os._exit(1)

    def poll(self) -> int | None:
        """The exit status, if it has been waited for."""
        return self._status

    def wait(self) -> int:
        """The exit status, or the negated signal."""
        if self._status is None:
            self._status = os.waitstatus_to_exitcode(os.waitpid(self._pid, 0)[1])
        return self._status

    def kill(self) -> None:
        """End it at once."""
        if self._status is None:
            with suppress(ProcessLookupError):
                os.kill(self._pid, signal.SIGKILL)
