"""A line on the terminal that says what a long search is doing."""

import shutil
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import click

from abstractgrammar.render.characters import visible

_INTERVAL = 0.5  # seconds


@contextmanager
def activity_line(activity: Callable[[], str]) -> Iterator[None]:
    """On a terminal, keep one line on what a search is doing. A short search shows nothing."""
    finished, started = threading.Event(), time.monotonic()

    def show() -> None:
        line = ""
        while not finished.wait(_INTERVAL):
            text = f"{time.monotonic() - started:.0f} s: {visible(activity())}"
            line = text.ljust(len(line))[: shutil.get_terminal_size().columns - 1]
            click.echo(f"\r{line}", nl=False, err=True)
        if line:
            click.echo(f"\r{' ' * len(line)}\r", nl=False, err=True)

    if not sys.stderr.isatty():
        yield
        return
    (thread := threading.Thread(target=show, daemon=True)).start()
    try:
        yield
    finally:
        finished.set()
        thread.join()
