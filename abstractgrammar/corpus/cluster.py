"""Dask distributed, which is an optional dependency."""

import logging
import sys
from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import contextmanager
from typing import Any

from abstractgrammar.errors import Error


@contextmanager
def connect(address: str) -> Iterator[Executor]:
    """An executor on the cluster whose scheduler listens at `address`. The cluster stays up."""
    try:
        import distributed
    except ImportError:
        raise Error("--cluster needs Dask: pip install 'abstractgrammar[cluster]'") from None
    dask: Any = distributed
    with _quiet():
        try:
            client = dask.Client(address, set_as_default=False)
        except (OSError, ValueError, TypeError, RuntimeError) as error:
            raise Error(f"cannot reach a Dask scheduler at {address}: {error}") from None
        try:
            yield client.get_executor(pure=False)
        finally:
            client.close()


@contextmanager
def _quiet() -> Iterator[None]:
    """What matters reaches us as an exception. The logs add tracebacks for abandoned tasks."""
    names = {"asyncio", "tornado.application", *logging.root.manager.loggerDict}
    ours = [name for name in names if name.startswith(("asyncio", "distributed", "tornado"))]
    logs = [log for log in map(logging.getLogger, ours) if not log.disabled]
    for log in logs:
        log.disabled = True
    try:
        yield
    finally:
        for log in logs:
            log.disabled = False


def client_of(executor: object) -> Any:
    """The Dask client that is, or stands behind, an executor; or None."""
    if isinstance(executor, _dask_class("Client")):
        return executor
    executors = getattr(sys.modules.get("distributed.cfexecutor"), "ClientExecutor", ())
    held = vars(executor).values() if isinstance(executor, executors) else ()
    return next((each for each in held if isinstance(each, _dask_class("Client"))), None)


def is_killed_worker(error: BaseException) -> bool:
    """Whether Dask gave a task up because workers kept dying under it."""
    return isinstance(error, _dask_class("KilledWorker"))


def _dask_class(name: str) -> Any:
    return getattr(sys.modules.get("distributed"), name, ())
