"""Printing results and failures in the same way for every command."""

import json
import math
from typing import Any

import click

from abstractgrammar.errors import Error
from abstractgrammar.forest.tree import shorten

SUCCESS, CLEAN_NO, FAILURE = 0, 1, 2


def json_line(record: dict[str, Any]) -> str:
    """One JSON object. Infinities become strings and NaN null, since JSON has neither."""
    return json.dumps(_finite(record), ensure_ascii=False, allow_nan=False)


def _finite(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _finite(part) for key, part in value.items()}
    if isinstance(value, list | tuple):
        return [_finite(part) for part in value]
    if isinstance(value, float) and not math.isfinite(value):
        return None if math.isnan(value) else str(value)
    return value


def report_failure(sentence: str, error: Error, output_format: str) -> None:
    """Say that one sentence of a batch failed. In JSON it still gets its line."""
    click.echo(f'"{shorten(sentence)}": {error}', err=True)
    if output_format == "json":
        click.echo(json_line({"sentence": sentence, "accepted": None, "error": str(error)}))
