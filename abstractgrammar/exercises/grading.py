"""Grading many files, in worker processes, so that one which runs away fails alone.

The searches watch the time and their own size. Behind them stand an alarm, for code that does not
look at the clock; a limit on the process's memory; and last the end of the worker.
"""

import faulthandler
import os
import signal
import sys
from collections.abc import Generator, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from importlib import import_module
from pathlib import Path

import attrs

from abstractgrammar.corpus.batch import map_sentences
from abstractgrammar.corpus.processes import LocalWorkers
from abstractgrammar.errors import Error, LimitError
from abstractgrammar.exercises.exercise import Exercise, load_exercise
from abstractgrammar.exercises.grades import Grade
from abstractgrammar.exercises.marking import mark, refused
from abstractgrammar.exercises.submissions import submission_text

DEFAULT_MEMORY = 1_000  # megabytes
_GRACE = 2.0  # seconds from the timeout to the alarm, and from the alarm to the worker's end
_LONGEST_WAIT = 1e6  # seconds; a timer takes no infinity
PathLike = str | os.PathLike[str]


def grade(
    exercise: PathLike,
    submissions: Iterable[PathLike],
    *,
    timeout: float | None = None,
    max_memory: int = DEFAULT_MEMORY,
    jobs: int = 1,
) -> list[Grade]:
    """Grade files against an exercise. One that cannot be read fails, and the rest go on.

    Args:
        exercise: Its file, or `example:NAME`. A mistake in it raises `Error`.
        submissions: The students' files. They are data, and are never run.
        timeout: Seconds for each submission, in place of the exercise's own.
        max_memory: Megabytes for each submission. This limit holds on Linux only.
        jobs: How many submissions to check at once.
    """
    if isinstance(submissions, str | os.PathLike):
        raise Error("expected a list of submissions; got a single path")
    return list(grade_each(load_exercise(exercise), submissions, timeout, max_memory, jobs))


def grade_each(
    exercise: Exercise,
    submissions: Iterable[PathLike],
    timeout: float | None,
    max_memory: int,
    jobs: int,
) -> Generator[Grade, None, None]:
    """See `grade`. The grades come in order, each as soon as it is known."""
    timeout = exercise.timeout if timeout is None else timeout
    for name, value in ("timeout", timeout), ("max_memory", max_memory), ("jobs", jobs):
        if not isinstance(value, int | float) or not value > 0:
            raise Error(f"{name} must be a positive number; got {value!r}")
    context = attrs.evolve(exercise, timeout=min(timeout, _LONGEST_WAIT)), max_memory
    names = [os.fspath(each) for each in submissions]
    workers = LocalWorkers(jobs, may_fork=True)
    try:
        for name, found in map_sentences(_grade_file, context, names, executor=workers):
            if isinstance(found, Error):
                found = Grade(
                    "unfinished", "The check was stopped: it took too much time or memory."
                )
            yield attrs.evolve(found, submission=name)
    finally:
        workers.shutdown(cancel_futures=True)


def _grade_file(context: tuple[Exercise, int], name: str) -> Grade:
    exercise, megabytes = context
    import_module("numpy")  # which could not be loaded with little memory left
    try:
        with _time_confined(exercise.timeout), _memory_confined(megabytes):
            return mark(exercise, *submission_text(name, exercise.files))
    except Error as error:
        return refused(error)
    except MemoryError:
        return refused(LimitError(f"it needs more than {megabytes:,} MB of memory"))
    except Exception as error:  # a fault of ours must not cost the other students their grades
        return Grade("unfinished", f"The check broke down with {type(error).__name__}.")


@contextmanager
def _time_confined(seconds: float) -> Iterator[None]:
    def ring(*_: object) -> None:
        raise LimitError(f"not finished after {seconds:g} s")

    with ExitStack() as undo:
        nowhere = undo.enter_context(Path(os.devnull).open("w"))
        faulthandler.dump_traceback_later(seconds + 2 * _GRACE, file=nowhere, exit=True)
        undo.callback(faulthandler.cancel_dump_traceback_later)
        if sys.platform != "win32":
            signal.signal(signal.SIGALRM, ring)
            signal.setitimer(signal.ITIMER_REAL, seconds + _GRACE)
            undo.callback(signal.setitimer, signal.ITIMER_REAL, 0)
        yield


@contextmanager
def _memory_confined(megabytes: int) -> Iterator[None]:
    """Let this process grow by so much. Other systems than Linux do not enforce such a limit."""
    with ExitStack() as undo:
        if sys.platform == "linux":
            import resource

            size = int(Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize()
            soft, hard = before = resource.getrlimit(resource.RLIMIT_AS)
            most = sys.maxsize if soft == resource.RLIM_INFINITY else soft
            resource.setrlimit(resource.RLIMIT_AS, (min(size + int(megabytes * 2**20), most), hard))
            undo.callback(resource.setrlimit, resource.RLIMIT_AS, before)
        yield
