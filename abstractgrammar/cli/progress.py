"""One line of progress on a terminal."""

import math
import shutil
import sys
import time
from collections.abc import Callable, Generator, Iterable
from datetime import timedelta
from functools import cache
from typing import TypeVar

from abstractgrammar.errors import Error

S = TypeVar("S")
R = TypeVar("R")

_DELAY, _INTERVAL = 1.0, 0.1  # seconds: a short run shows nothing


def with_progress(
    answers: Iterable[tuple[S, R]],
    count_all: Callable[[], int | None],
    heading: str = "",
    size_of: Callable[[S], int] = lambda _: 1,
) -> Generator[tuple[S, R], None, None]:
    """Pass the answers on, and count them on standard error.

    The line is wiped whenever the caller may print beside it. Rich's live display would instead
    take standard output over, and wrap the results. A `heading` names one of many passes that
    print nothing, so its line comes at once, and stays. An input counts as `size_of` sentences.
    """
    total, started = cache(count_all), time.monotonic()
    delay, shares_screen = (0.0, False) if heading else (_DELAY, sys.stdout.isatty())
    line, drawn, done = "", -math.inf, 0

    def draw(text: str) -> None:
        nonlocal line
        if text or line:
            sys.stderr.write(f"\r{text:{len(line)}}\r")
            sys.stderr.flush()
        line = text

    try:
        for answer in answers:
            if shares_screen or isinstance(answer[1], Error):
                draw("")
            yield answer
            done, seconds = done + size_of(answer[0]), time.monotonic() - started
            if seconds > delay and (not line or seconds - drawn > _INTERVAL):
                text = heading + describe(done, total(), seconds)
                draw(text[: shutil.get_terminal_size().columns - 1])
                drawn = seconds
    finally:
        draw("")


def describe(done: int, total: int | None, seconds: float) -> str:
    """How far the work has come."""
    rate = done / seconds
    speed = f"{rate:,.{0 if rate >= 10 else 2}f} a second"
    if total is None or total < done:
        return f"{done:,} sentences, {speed}"
    left = timedelta(seconds=round((total - done) / rate))
    return f"{done:,} of {total:,} sentences ({100 * done // total}%), {speed}, {left} left"
