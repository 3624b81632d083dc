"""Results that are tables."""

from collections.abc import Iterable, Sequence
from typing import Any

from abstractgrammar.support.display import Displayable, renderer


class Table(list[dict[str, Any]], Displayable):
    """A list of rows, each a dict with the keys in `columns`. `pandas.DataFrame(table)` works."""

    def __init__(self, columns: Sequence[str], rows: Iterable[dict[str, Any]] = ()) -> None:
        super().__init__(rows)
        self.columns = tuple(columns)

    def __str__(self) -> str:
        return str(renderer("tables").table_text(self))

    def __repr__(self) -> str:
        return f"<Table: {len(self):,} rows of {', '.join(self.columns)}>"
