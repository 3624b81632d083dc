"""Printing results and failures in the same way for every command."""

import json
import math
from collections.abc import Iterable
from typing import Any

import click

from abstractgrammar.errors import Error
from abstractgrammar.files.output import write_atomically
from abstractgrammar.forest.tree import shorten
from abstractgrammar.render.characters import visible

SUCCESS, CLEAN_NO, FAILURE = 0, 1, 2
_encode = json.JSONEncoder(ensure_ascii=False, allow_nan=False).encode


def json_line(record: dict[str, Any]) -> str:
    """One JSON object. Infinities become strings and NaN null, since JSON has neither."""
    try:
        return _encode(record)
    except ValueError:
        return _encode(_finite(record))


def _finite(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _finite(part) for key, part in value.items()}
    if isinstance(value, list | tuple):
        return [_finite(part) for part in value]
    if isinstance(value, float) and not math.isfinite(value):
        return None if math.isnan(value) else str(value)
    return value


def write_output(path: str | None, parts: Iterable[str]) -> None:
    """Print each part as it comes; or, once all have come, replace the file with them."""
    if path is None:
        for part in parts:
            click.echo(part, nl=False)
    else:
        write_atomically(path, "".join(parts).encode(errors="backslashreplace"))


def report_failure(sentence: str, error: Error, form: str, *, is_repeat: bool = False) -> None:
    """Say that one sentence of a batch failed. In JSON it gets its line, even as a repeat."""
    if not is_repeat:
        click.echo(f'"{visible(shorten(sentence))}": {error}', err=True)
    if form == "json":
        click.echo(json_line({"sentence": sentence, "accepted": None, "error": str(error)}))
    elif form == "bracket":
        click.echo()
