"""Pickles that another process can load, whatever Python file their classes come from.

cloudpickle copies lambdas, and classes defined in a script or notebook. A grammar file goes as its
source instead, since a copy of its classes would fail on as little as a `functools.cache`.
"""

import pickle
import sys
from collections.abc import Sequence
from types import ModuleType
from typing import Any, NamedTuple

from abstractgrammar.errors import Error


class SourceFile(NamedTuple):
    """A module that workers may not be able to import."""

    module: str
    path: str
    code: bytes


_offered: list[tuple[SourceFile, ...]] = []
_running: dict[str, tuple[SourceFile, ...]] = {}  # here, by the name of the last file


def offer(files: Sequence[SourceFile]) -> None:
    """Send these files, to be run in this order, with every parcel that mentions one of them."""
    _offered.append(tuple(files))
    _running[files[-1].module] = tuple(files)


def dumps(value: object, what: str) -> bytes:
    """Pickle a value, which an error calls `what`."""
    import cloudpickle

    try:
        return bytes(cloudpickle.dumps(value))
    except MemoryError:
        raise
    except Exception as error:
        cause = f"{type(error).__name__}: {error}"
        raise Error(f"{what} cannot be pickled, as other processes need ({cause})") from error


def pack(value: object, what: str) -> bytes:
    """A parcel: a pickle, and the source files that it needs."""
    data = dumps(value, what)
    needed = [files for files in _offered if any(file.module.encode() in data for file in files)]
    return pickle.dumps((needed, data))


def unpack(parcel: bytes) -> Any:
    """The value in a parcel."""
    needed, data = pickle.loads(parcel)
    for files in needed:
        if _running.get(files[-1].module) != files:  # a cluster outlives an edit of the file
            for file in files:
                _run(file)
            _running[files[-1].module] = files
    return pickle.loads(data)


def _run(file: SourceFile) -> None:
    module = sys.modules[file.module] = ModuleType(file.module)
    module.__file__ = file.path
    exec(compile(file.code, file.path, "exec", dont_inherit=True), vars(module))
