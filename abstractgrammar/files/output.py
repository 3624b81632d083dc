"""Output in UTF-8, and files that a kill cannot damage."""

import io
import os
import shutil
import signal
import sys
import threading
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager, nullcontext
from functools import partial
from pathlib import Path
from typing import Any

from abstractgrammar.errors import Error

_ENDING_SIGNALS = ("SIGINT", "SIGTERM", "SIGHUP")


def redirect_as_utf8() -> None:
    """Have standard output and error write UTF-8, unless a terminal expects something else."""
    for stream in sys.stdout, sys.stderr:
        if isinstance(stream, io.TextIOWrapper):
            encoding = stream.encoding if stream.isatty() else "utf-8"
            stream.reconfigure(encoding=encoding, errors="backslashreplace")


def write_atomically(path: str | os.PathLike[str], content: str | bytes) -> None:
    """Replace a file in one step, so that it holds either all of the old or all of the new."""
    write_together({path: content})


def write_together(files: Mapping[Any, str | bytes]) -> None:
    """Replace several files, by their paths: either all of them or none.

    All are first written in full under other names. Only the renaming is left then, during which
    signals wait. If one renaming fails, those before it are undone.
    """
    with ExitStack() as spares:
        drafts: dict[Any, Path] = {}
        for path, content in files.items():
            data = content.encode() if isinstance(content, str) else content
            with _reported(path):
                if Path(path).exists() and not Path(path).is_file():
                    Path(path).write_bytes(data)  # a device or a pipe cannot be replaced
                else:
                    _write_draft(drafts.setdefault(path, _spare(path, spares)), data, path)
        with _signals_held() if len(drafts) > 1 else nullcontext(), ExitStack() as undo:
            for number, (path, draft) in enumerate(drafts.items(), start=1):
                with _reported(path):
                    target, is_last = _real(path), number == len(drafts)
                    old = None if is_last else _link(target, _spare(path, spares))
                    draft.replace(target)
                    if not is_last:
                        undo.callback(partial(old.replace, target) if old else target.unlink)
            undo.pop_all()


def _real(path: str | os.PathLike[str]) -> Path:
    return Path(os.path.realpath(path))


def _spare(path: str | os.PathLike[str], spares: ExitStack) -> Path:
    """A new name beside a file. Whatever has that name is deleted when `spares` closes."""
    spare = _real(path).with_name(f".{_real(path).name}.{os.urandom(4).hex()}.tmp")
    spares.callback(lambda: spare.unlink() if os.path.lexists(spare) else None)
    return spare


def _write_draft(draft: Path, data: bytes, path: str | os.PathLike[str]) -> None:
    with draft.open("xb") as file:
        file.write(data)
        file.flush()
        os.fsync(file.fileno())
    if Path(path).exists():
        shutil.copymode(path, draft)


def _link(target: Path, spare: Path) -> Path | None:
    """Keep a file under a second name, if it exists."""
    if not target.exists():
        return None
    try:
        spare.hardlink_to(target)
    except OSError:  # not every file system has links
        shutil.copy2(target, spare)
    return spare


@contextmanager
def _reported(path: str | os.PathLike[str]) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise Error(f"cannot write {os.fspath(path)}: {str(error.strerror).lower()}") from None


@contextmanager
def _signals_held() -> Iterator[None]:
    """Put off the signals that end a program until the block is over. Only the main thread can."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    arrived: list[int] = []
    ending = [getattr(signal, name) for name in _ENDING_SIGNALS if hasattr(signal, name)]
    handlers = {each: handler for each in ending if (handler := signal.getsignal(each)) is not None}
    for each in handlers:
        signal.signal(each, lambda number, _: arrived.append(number))
    try:
        yield
    finally:
        for each, handler in handlers.items():
            signal.signal(each, handler)
        for number in arrived:
            signal.raise_signal(number)


def check_writable(path: str | os.PathLike[str]) -> None:
    """Raise now what `write_atomically` would raise later, and change nothing."""
    import tempfile

    name, target = os.fspath(path), Path(os.path.realpath(path))
    try:
        if target.is_dir():
            raise Error(f"cannot write {name}: this is a folder, not a file")
        if target.is_file() or not Path(path).exists():
            tempfile.TemporaryFile(dir=target.parent).close()
    except OSError as error:
        raise Error(f"cannot write {name}: {str(error.strerror).lower()}") from None
