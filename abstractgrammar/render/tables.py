"""A `Table` for the terminal, as CSV, and as HTML."""

import io
import math
import re
import shutil
import sys
from collections.abc import Iterable
from decimal import Decimal
from functools import partial
from numbers import Real
from typing import cast

from abstractgrammar.render.characters import cell_width, escape_html, padded, visible
from abstractgrammar.support.table import Table

DELIMITERS = {"csv": ",", "tsv": "\t"}
_GAP = "  "
# What a spreadsheet would run. Apostrophes before it get one more, so that all can be undone.
_FORMULA = re.compile(r"'*(?:[\t\r]|\s*[-=+@－＝＋＠])")


def cell_text(value: object) -> str:
    """A value for people to read."""
    if value is None:
        return ""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return f"{value + 0.0:.6g}"  # adding zero turns -0 into 0
    return _as_text(value)


def table_text(table: Table) -> str:
    """Aligned columns, with no final newline. Cells fold to fit a terminal, and never in a pipe."""
    rows = [table.columns, *([row.get(column) for column in table.columns] for row in table)]
    cells = [[visible(cell_text(value)) for value in row] for row in rows]
    numeric = [_is_numeric(table, column) for column in table.columns]
    widths = [max(1, *map(cell_width, column)) for column in zip(*cells, strict=True)]
    whole = sum(widths) + len(_GAP) * (len(widths) - 1)
    # With less room than this, Rich would leave whole columns out.
    room = max(shutil.get_terminal_size().columns, 10 * len(table.columns))
    if sys.stdout.isatty() and whole > room:
        return _folded(cells, numeric, room)
    head, *body = (_GAP.join(map(padded, row, widths, numeric)).rstrip() for row in cells)
    return "\n".join([head, "─" * whole, *body])


def _folded(cells: list[list[str]], numeric: list[bool], width: int) -> str:
    from rich import box
    from rich.console import Console
    from rich.table import Table as Grid
    from rich.text import Text

    grid = Grid(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for name, is_numeric in zip(cells[0], numeric, strict=True):
        grid.add_column(Text(name), justify="right" if is_numeric else "left", overflow="fold")
    for row in cells[1:]:
        grid.add_row(*map(Text, row))
    page = io.StringIO()
    Console(
        file=page,
        width=width,
        height=1,
        color_system=None,
        force_jupyter=False,
        legacy_windows=False,
    ).print(grid)
    return "\n".join(line.rstrip() for line in page.getvalue().splitlines())


def table_csv(table: Table, delimiter: str = ",", *, bare: bool = False) -> str:
    """A header and the rows, each ending in a newline, with numbers at full precision.

    Text is always quoted and nothing else is, which is how CSV tells the word "NA" or "007" from
    a missing value or a number. R and pandas both read NA, NaN, Inf, -Inf, TRUE and FALSE.
    Unless `bare`, an apostrophe goes before text that a spreadsheet would take for a formula.
    """
    rows = [table.columns, *([row.get(column) for column in table.columns] for row in table)]
    return "".join(delimiter.join(_csv_field(each, bare) for each in row) + "\n" for row in rows)


table_bare_csv = partial(table_csv, bare=True)


def table_delimited(table: Table, form: str, *, bare_csv: bool = False) -> str:
    """The table in one of the `DELIMITERS`' forms. TSV is always verbatim."""
    return table_csv(table, DELIMITERS[form], bare=bare_csv or form == "tsv")


def table_html(table: Table) -> str:
    """A `<table>` element with every row."""
    sides = ["right" if _is_numeric(table, column) else "left" for column in table.columns]

    def line(tag: str, values: list[object]) -> str:
        cells = (
            f'<{tag} style="text-align:{side}">{escape_html(cell_text(value))}</{tag}>'
            for side, value in zip(sides, values, strict=True)
        )
        return f"<tr>{''.join(cells)}</tr>\n"

    body = "".join(line("td", [row.get(column) for column in table.columns]) for row in table)
    # The classes keep MathJax from reading what lies between two dollar signs as a formula.
    return (
        '<table class="tex2jax_ignore mathjax_ignore">\n'
        f"<thead>{line('th', list(table.columns))}</thead>\n<tbody>\n{body}</tbody>\n</table>"
    )


def _is_numeric(table: Table, column: str) -> bool:
    values = [row[column] for row in table if row.get(column) is not None]
    return bool(values) and all(isinstance(v, Real) and not isinstance(v, bool) for v in values)


def _as_text(value: object) -> str:
    if type(value) is int:
        return str(Decimal(value))  # `str` refuses an int of thousands of digits
    is_sentence = isinstance(value, list | tuple) and not hasattr(value, "_fields")
    return " ".join(map(str, cast(Iterable[object], value))) if is_sentence else str(value)


def _csv_field(value: object, bare: bool) -> str:
    if value is None:
        return "NA"
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int):
        return _as_text(value)
    if not isinstance(value, Real):
        text = _as_text(value)
        guard = "'" if not bare and _FORMULA.match(text) else ""
        return '"' + guard + text.replace('"', '""') + '"'
    if math.isfinite(value):
        return repr(float(value))
    return "NaN" if math.isnan(value) else "Inf" if float(value) > 0 else "-Inf"
