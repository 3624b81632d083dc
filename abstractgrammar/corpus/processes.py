"""Local worker processes, as an executor.

The standard process pool would not do for a long run: one killed worker breaks all of it, without
saying which task was to blame; a busy worker cannot be stopped; and workers outlive their parent.
"""

import os
import pickle
import signal
import subprocess
import sys
import threading
from collections.abc import Callable
from concurrent.futures import Executor, Future
from contextlib import suppress
from queue import SimpleQueue
from typing import IO, Any, NoReturn, TypeAlias, TypeVar

from typing_extensions import override

from abstractgrammar.corpus import forks, shipping
from abstractgrammar.errors import Error
from abstractgrammar.files.output import redirect_as_utf8

R = TypeVar("R")
Process: TypeAlias = "subprocess.Popen[bytes] | forks.Fork"

_START = f"import sys; sys.path[:] = sys.argv[1:]; from {__name__} import serve; serve()"
_ENVIRONMENT = {"OMP_NUM_THREADS": "1"}  # there is one worker to a core already


class WorkerLostError(Error):
    """The process that ran a task died."""


class LocalWorkers(Executor):
    """Runs tasks in `size` processes, each started when it is needed, and again if it dies."""

    def __init__(self, size: int, *, may_fork: bool = False) -> None:
        self.size, self._may_fork = size, may_fork
        self._spare: list[forks.Fork] = []  # forked, and not yet attended
        self._tasks: SimpleQueue[tuple[Future[Any], bytes] | None] = SimpleQueue()
        self._threads: list[threading.Thread] = []
        self._idle = threading.Semaphore(0)
        self._processes: set[Process] = set()
        self._preparation: bytes | None = None
        self._lock = threading.Lock()
        self._is_shut = self._is_killed = False

    def fork(self, preparation: Callable[[], None]) -> bool:
        """Begin with copies of this process that make this call, if that is allowed and safe."""
        if not self._may_fork or self._processes or not forks.is_safe():
            return False

        def begin() -> None:
            os.environ.update(_ENVIRONMENT | os.environ)
            preparation()
            serve()

        with suppress(OSError):  # any that are missing are started in the usual way
            for _ in range(min(self.size, os.cpu_count() or 1)):
                self._spare.append(forks.Fork(begin, self._spare))
        self._processes.update(self._spare)
        return True

    def prepare(self, function: Callable[..., None], *arguments: object) -> None:
        """Have each process, present or future, make this call once before its next task."""
        self._preparation = pickle.dumps((function, arguments, {}))

    @override
    def submit(self, fn: Callable[..., R], /, *args: Any, **kwargs: Any) -> Future[R]:
        """Run `fn(*args, **kwargs)` in a process."""
        future: Future[R] = Future()
        call = shipping.dumps((fn, args, kwargs), "a sentence")
        with self._lock:
            if self._is_shut:
                raise RuntimeError("cannot schedule new futures after shutdown")
            self._tasks.put((future, call))
            if not self._idle.acquire(blocking=False) and len(self._threads) < self.size:
                thread = threading.Thread(target=self._attend, daemon=True)
                thread.start()
                self._threads.append(thread)
        return future

    @override
    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        """End the processes. With `cancel_futures`, at once, whatever they are doing."""
        with self._lock:
            self._is_shut = True
            if cancel_futures:
                self._is_killed = True
                for process in self._processes:
                    process.kill()
        for _ in self._threads:
            self._tasks.put(None)
        for thread in self._threads if wait else ():
            thread.join()
        while wait and self._spare:
            self._stop(self._spare.pop())

    def _attend(self) -> None:
        """Feed one process."""
        process, prepared = None, None
        while task := self._tasks.get():
            future, call = task
            if self._is_killed:
                future.cancel()
            if future.set_running_or_notify_cancel():
                try:
                    if process is None:
                        process, prepared = self._start(), None
                    if (preparation := self._preparation) and preparation is not prepared:
                        _call(process, preparation)
                        prepared = preparation
                    future.set_result(_call(process, call))
                except Exception as error:
                    if process is not None and process.poll() is not None:
                        self._stop(process)
                        process = None
                    future.set_exception(error)
            self._idle.release()
        if process is not None:
            self._stop(process)

    def _start(self) -> Process:
        with self._lock:
            if self._is_killed:
                raise WorkerLostError("the workers were stopped")
            if self._spare:
                return self._spare.pop()
            process = subprocess.Popen(
                [sys.executable, "-c", _START, *map(str, sys.path)],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                env=_ENVIRONMENT | os.environ,
                start_new_session=True,  # so that Ctrl-C reaches the parent alone
            )
            self._processes.add(process)
        return process

    def _stop(self, process: Process) -> None:
        assert process.stdin is not None and process.stdout is not None
        for step in process.stdout.close, process.stdin.close, process.wait:
            with suppress(OSError):
                step()
        with self._lock:
            self._processes.discard(process)


def _call(process: Process, call: bytes) -> Any:
    assert process.stdin is not None and process.stdout is not None
    try:
        _send(process.stdin, call)
        reply = pickle.load(process.stdout)
    except (OSError, EOFError, pickle.UnpicklingError):
        process.kill()
        status = process.wait()
        how = f"signal {-status}" if status < 0 else f"exit status {status}"
        raise WorkerLostError(how) from None
    result, error = pickle.loads(reply)
    if error is not None:
        raise error
    return result


def _send(pipe: IO[bytes], message: bytes) -> None:
    pickle.dump(message, pipe)  # as bytes, so that a message that fails to load garbles no other
    pipe.flush()


def serve() -> NoReturn:
    """Be a worker, until the parent closes the pipe or dies."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    sys.set_int_max_str_digits(0)  # counts are exact, however long
    # The pipes move aside, so that a grammar which prints cannot garble them.
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    redirect_as_utf8()
    sys.stdout = sys.stderr
    calls: SimpleQueue[bytes] = SimpleQueue()

    def listen() -> None:
        try:
            while True:
                calls.put(pickle.load(requests))
        finally:
            os._exit(0)  # even in the middle of a sentence

    threading.Thread(target=listen, daemon=True).start()
    while True:
        try:
            function, arguments, keywords = pickle.loads(calls.get())
            reply = shipping.dumps((function(*arguments, **keywords), None), "the result")
        except Exception as error:
            reply = shipping.dumps((None, error), "an exception")
        try:
            _send(replies, reply)
        except OSError:
            os._exit(0)
