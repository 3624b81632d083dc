"""The table of `memory_contrasts`, for the terminal."""

from collections import defaultdict
from typing import Any

from abstractgrammar.render.characters import visible
from abstractgrammar.render.tables import table_text
from abstractgrammar.support.table import Table

_SIGNS = {"predicted": "<", "tie": "=", "reversed": ">"}


def contrasts_text(contrasts: Table) -> str:
    """For each pair, the grammars against the measures; then the measures that never fail."""
    cells: dict[tuple[str, str], dict[str, dict[str, str]]] = defaultdict(lambda: defaultdict(dict))
    holds: dict[str, dict[str, bool]] = defaultdict(dict)
    for row in contrasts:
        name, measure = row["grammar"], row["measure"]
        cells[row["easier"], row["harder"]][name][measure] = _cell(row)
        holds[name][measure] = holds[name].get(measure, True) and row["verdict"] == "predicted"
    columns = ["grammar", *dict.fromkeys(row["measure"] for row in contrasts)]
    lines = []
    for (easier, harder), grammars in cells.items():
        table = Table(columns, ({"grammar": name} | row for name, row in grammars.items()))
        lines += [f"easier: {visible(easier)}", f"harder: {visible(harder)}", table_text(table), ""]
    lines.append("measures that predict every contrast (✓):")
    for name, measures in holds.items():
        lines.append(f"  {visible(name)}: {', '.join(filter(measures.get, measures)) or 'none'}")
    return "\n".join(lines)


def _cell(row: dict[str, Any]) -> str:
    if row["verdict"] not in _SIGNS:
        return str(row["verdict"])
    mark = " ✓" * (row["verdict"] == "predicted")
    return f"{row['of_easier']} {_SIGNS[row['verdict']]} {row['of_harder']}{mark}"
