"""Surprisal and entropy along a sentence, drawn with Matplotlib."""

import io
import math
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from abstractgrammar.errors import Error
from abstractgrammar.render.characters import visible
from abstractgrammar.support.table import Table

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

# Without a date, so that the same table always gives the same file.
_METADATA: dict[str, dict[str, Any]] = {
    "pdf": {"CreationDate": None},
    "png": {},
    "svg": {"Date": None},
}
_BLUE, _ORANGE, _GREY = "#0072b2", "#e69f00", "#555555"
_MOST_LABELS = 120  # a longer sentence is labelled by position


def plot_format(path: str) -> str:
    """The format that a file's name asks for. Raises unless such a plot can be made."""
    _new_figure()
    name = Path(path).suffix.lower().removeprefix(".")
    if name not in _METADATA:
        raise Error(f"a plot's name must end in .pdf, .png or .svg; got {path}")
    return name


def surprisal_figure(tables: Sequence[Table]) -> "Figure":
    """A panel for each table of `surprisal`, all on the same scales."""
    figure = _new_figure()
    longest = min(max(map(len, tables)), _MOST_LABELS)
    figure.set_size_inches(max(6.0, 1.5 + 0.45 * longest), 3.2 * len(tables))
    panels = figure.subplots(len(tables), squeeze=False)[:, 0]
    for axes, table in zip(panels, tables, strict=True):
        _draw(axes, table)
        axes.set_xlim(-0.6, max(longest, len(table)) - 0.4)
    for group in list(panels), [axes for axes in figure.axes if axes not in panels]:
        top = max((axes.get_ylim()[1] for axes in group), default=1)
        for axes in group:
            axes.set_ylim(0, top)
    return figure


def figure_bytes(figure: "Figure", name: str) -> bytes:
    """The contents of a file in a format that `plot_format` gave."""
    import matplotlib

    file = io.BytesIO()
    with matplotlib.rc_context({"svg.hashsalt": "abstractgrammar", "svg.fonttype": "none"}):
        figure.savefig(file, format=name, dpi=150, metadata=_METADATA[name])
    return file.getvalue()


def _new_figure() -> "Figure":
    try:
        from matplotlib.figure import Figure
    except ImportError:
        raise Error("a plot needs Matplotlib: pip install 'abstractgrammar[plot]'") from None
    return Figure(layout="constrained")


def _draw(axes: "Axes", table: Table) -> None:
    places = range(len(table))
    has_entropy = table[0]["entropy"] is not None
    bars = {"surprisal": _BLUE} | ({"entropy_reduction": _ORANGE} if has_entropy else {})
    width = 0.8 / len(bars)
    keys: list[Any] = []
    for number, (column, colour) in enumerate(bars.items()):
        centres = [place - 0.4 + width * (number + 0.5) for place in places]
        label = column.replace("_", " ")
        keys.append(axes.bar(centres, _finite(table, column), width, color=colour, label=label))
        _mark_infinities(axes, table, column, centres, colour)
    axes.set(ylabel="bits", ylim=(0, None))
    axes.spines["top"].set_visible(False)
    if has_entropy:
        right = axes.twinx()
        label = "entropy (right axis)"
        keys += right.plot(places, _finite(table, "entropy"), ".-", color=_GREY, label=label)
        _mark_infinities(right, table, "entropy", list(places), _GREY)
        right.update_datalim([(0, 0)])
        right.set(ylabel="entropy, bits", ylim=(0, None))
        right.spines["top"].set_visible(False)
    if len(table) <= _MOST_LABELS:
        words = ["(start)", *(visible(str(row["word"])) for row in table[1:])]
        axes.set_xticks(places, words, rotation=45, ha="right", rotation_mode="anchor")
        for text in axes.get_xticklabels():
            text.set_parse_math(False)  # "$" is a word
    else:
        axes.set_xlabel("position")
    axes.legend(handles=keys, loc="lower center", bbox_to_anchor=(0.5, 1), ncols=3, frameon=False)


def _finite(table: Table, column: str) -> list[float]:
    return [math.nan if row[column] in (None, math.inf) else row[column] for row in table]


def _mark_infinities(
    axes: "Axes", table: Table, column: str, places: list[float], colour: str
) -> None:
    along_top = axes.get_xaxis_transform()
    for place, row in zip(places, table, strict=True):
        if row[column] == math.inf:
            axes.text(place, 0.9, "∞", color=colour, size=14, ha="center", transform=along_top)
