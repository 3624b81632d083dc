"""Output in UTF-8, and files that a kill cannot damage."""

import io
import os
import shutil
import sys
from pathlib import Path

from abstractgrammar.errors import Error


def redirect_as_utf8() -> None:
    """Have standard output and error write UTF-8, unless a terminal expects something else."""
    for stream in sys.stdout, sys.stderr:
        if isinstance(stream, io.TextIOWrapper):
            encoding = stream.encoding if stream.isatty() else "utf-8"
            stream.reconfigure(encoding=encoding, errors="backslashreplace")


def write_atomically(path: str | os.PathLike[str], content: str | bytes) -> None:
    """Replace a file in one step, so that it holds either all of the old or all of the new."""
    data = content.encode() if isinstance(content, str) else content
    target = Path(os.path.realpath(path))
    draft = target.with_name(f".{target.name}.{os.urandom(4).hex()}.tmp")
    try:
        if Path(path).exists() and not Path(path).is_file():
            Path(path).write_bytes(data)  # a device or a pipe cannot be replaced
            return
        try:
            with draft.open("xb") as file:
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
            if target.exists():
                shutil.copymode(target, draft)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise Error(f"cannot write {os.fspath(path)}: {str(error.strerror).lower()}") from None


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
