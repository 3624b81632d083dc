"""Profiles of [incr tsdb()], the test suites of DELPH-IN grammars. PyDelphin reads them."""

import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from abstractgrammar.errors import Error, ReadError
from abstractgrammar.limits import Limits

Item = tuple[str, bool | None, int | None, str]  # the fields of a `Case`

_JUDGEMENTS = {"0": False, "1": True}  # any other value of i-wf, such as 2, gives none


def read_profile(folder: Path, readings: bool, encoding: str | None, limits: Limits) -> list[Item]:
    """Each item with its judgement, or with the number of `readings` that is recorded for it."""
    if not (folder / "relations").is_file():
        raise ReadError("this folder is no profile, since it has no file 'relations'", str(folder))

    def rows(table: str, *columns: str) -> list[tuple[str, ...]]:
        return _rows(folder, table, columns, encoding or "utf-8", limits)

    items = rows("item", "i-id", "i-input", "i-wf")
    if not readings:
        return [(text, _JUDGEMENTS.get(wf), None, f"item {key}") for key, text, wf in items]
    # A parse that failed has -1 readings.
    counts = {key: int(n) for key, n in rows("parse", "i-id", "readings") if _is_count(n)}
    if items and not counts:
        raise ReadError("this profile has no recorded readings", str(folder))
    return [
        (text, counts[key] > 0 if key in counts else None, counts.get(key), f"item {key}")
        for key, text, _ in items
    ]


def _is_count(text: str) -> bool:
    return text.isdecimal() and len(text) < 100


def _rows(
    folder: Path, table: str, columns: tuple[str, ...], encoding: str, limits: Limits
) -> list[tuple[str, ...]]:
    try:
        from delphin import exceptions, tsdb
    except ImportError:
        raise Error("a profile is read by PyDelphin: install abstractgrammar[hpsg]") from None
    file, rows = folder / "relations", []
    number = None
    try:
        names = [field.name for field in tsdb.read_schema(folder).get(table, ())]
        for column in columns:
            if column not in names and column != "i-wf":
                raise ReadError(f"expected a table {table!r} with the field {column!r}", str(file))
        file = folder / table
        with tsdb.open(folder, table, encoding) as stream:
            for number, line in enumerate(_lines(stream, file, limits), start=1):
                if not line.strip():
                    continue
                if len(values := tsdb.split(line)) != len(names):
                    cause = f"expected {len(names)} fields, as in 'relations'; got {len(values)}"
                    raise ReadError(cause, str(file), number)
                record = dict(zip(names, values, strict=True))
                rows.append(tuple([str(record.get(column) or "") for column in columns]))
    except UnicodeError:
        raise ReadError(f"this is not {encoding}; name its --encoding", str(file)) from None
    except (exceptions.PyDelphinException, OSError, EOFError, LookupError, zlib.error) as error:
        raise ReadError(str(error), str(file), number) from None
    except (AttributeError, ValueError, TypeError):  # PyDelphin trusts the form of its input
        raise ReadError("this is not in the format of [incr tsdb()]", str(file), number) from None
    return rows


def _lines(stream: Any, file: Path, limits: Limits) -> Iterator[str]:
    """Bounded, since a small file may unpack to any size."""
    room = limits.file_size
    while line := stream.readline(room + 1):
        if (room := room - len(line)) < 0:
            raise limits.exceeded("file_size", f"bytes in {file}")
        yield line
