"""Results that are tables."""

from collections.abc import Iterable, Sequence
from importlib import import_module
from typing import Any

from abstractgrammar.display import Displayable


class Table(list[dict[str, Any]], Displayable):
    """A list of rows, each a dict with the keys in `columns`. `pandas.DataFrame(table)` works."""

    def __init__(self, columns: Sequence[str], rows: Iterable[dict[str, Any]] = ()) -> None:
        super().__init__(rows)
        self.columns = tuple(columns)

    def __str__(self) -> str:
        # As in `Displayable`, rendering is looked up only when asked for.
        text: str = import_module("abstractgrammar.render.tables").table_text(self)
        return text

    def __repr__(self) -> str:
        return f"<Table: {len(self):,} rows of {', '.join(self.columns)}>"
