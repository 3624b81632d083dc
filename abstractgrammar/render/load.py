"""A derivation with each node's index at its upper left, and its outdex at its lower right.

A frame marks an outdex whose node has more than trivial tenure.
"""

from collections.abc import Iterator
from typing import Any

from abstractgrammar.beam.measures import TRIVIAL_TENURE, MemoryLoad
from abstractgrammar.forest.tree import shorten
from abstractgrammar.render.boxes import Box
from abstractgrammar.render.canvas import (
    ARROW_COLOUR,
    FAINT_COLOUR,
    FONT_SIZE,
    SMALL_SIZE,
    WORD_COLOUR,
    path_element,
    svg_document,
    text_element,
    text_width,
)
from abstractgrammar.render.characters import visible
from abstractgrammar.render.latex import bracketed_lines, escape_latex
from abstractgrammar.render.layout import lay_out
from abstractgrammar.render.svg import slanted_branches
from abstractgrammar.render.tables import table_text
from abstractgrammar.support.table import Table

_GAP, _LINE, _BRANCH = 12, 15, 16  # in pixels

Row = dict[str, Any]


def load_svg(load: MemoryLoad) -> str:
    """An `<svg>` element."""
    rows = _boxes(load)

    def width_of(box: Box) -> int:
        whole = text_width(box.label) + 2 * _number_width(rows[box]["outdex"])
        remarks = (text_width(text, SMALL_SIZE) for text in (box.caption, box.note))
        return max(whole, *remarks) + _GAP

    layout = lay_out(list(rows), width_of, by_position=False)
    pitch = max(map(_height, rows)) + _BRANCH
    for box in rows:
        box.top, box.bottom = box.row * pitch, box.row * pitch + _height(box)
    labels = (part for box, row in rows.items() for part in _label(box, row))
    title = shorten("index and outdex: " + " ".join(map(str, load.derivation.words())))
    elements = [path_element(slanted_branches(layout)), *labels]
    return svg_document(layout.width, max(box.bottom for box in rows), title, elements)


def load_forest(load: MemoryLoad) -> str:
    """A `forest` environment."""
    rows = _boxes(load)

    def opening(box: Box) -> str:
        row = rows[box]
        index, outdex = row["index"], row["outdex"]
        if _is_boxed(row):
            outdex = rf"\setlength{{\fboxsep}}{{1pt}}\fbox{{{outdex}}}"
        label = rf"\textsuperscript{{{index}}}{escape_latex(box.label)}\textsubscript{{{outdex}}}"
        remarks = (rf"\\{{\scriptsize {escape_latex(t)}}}" for t in (box.caption, box.note) if t)
        options = "" if box.depth else ", for tree={align=center}"
        return f"[{{{label}{''.join(remarks)}}}{options}"

    lines = bracketed_lines(list(rows), opening, "]", "]")
    return "\n".join([r"\begin{forest}", *lines, r"\end{forest}"])


def _boxes(load: MemoryLoad) -> dict[Box, Row]:
    boxes: dict[int, Box] = {}
    for row in load.nodes:
        mother = boxes.get(row["mother"])
        box = boxes[row["node"]] = Box(visible(row["label"]), mother.depth + 1 if mother else 0)
        box.caption = "" if row["category"] == row["label"] else visible(row["category"])
        box.note = "" if row["size"] is None else f"size {row['size']}"
        if mother:
            mother.children.append(box)
    return dict(zip(boxes.values(), load.nodes, strict=True))


def _is_boxed(row: Row) -> bool:
    return bool(row["tenure"] > TRIVIAL_TENURE)


def _number_width(number: int) -> int:
    return text_width(str(number), SMALL_SIZE) + 6


def _height(box: Box) -> int:
    return FONT_SIZE + 11 + _LINE * (bool(box.caption) + bool(box.note))


def _label(box: Box, row: Row) -> Iterator[str]:
    half, y = text_width(box.label) / 2, box.top + FONT_SIZE + 1
    yield text_element(box.x, y, box.label, colour="" if box.children else WORD_COLOUR)
    left = box.x - half - _number_width(row["index"]) / 2 + 1
    yield text_element(left, y - 6, str(row["index"]), size=SMALL_SIZE)
    width = _number_width(row["outdex"])
    yield text_element(box.x + half + width / 2, y + 4, str(row["outdex"]), size=SMALL_SIZE)
    if _is_boxed(row):
        frame = f"M{box.x + half + 1:.0f} {y - 8}h{width - 2}v15h{2 - width}z"
        yield path_element([frame], ARROW_COLOUR)
    y += 5
    for text, colour in ((box.caption, FAINT_COLOUR), (box.note, ARROW_COLOUR)):
        if text:
            y += _LINE
            yield text_element(box.x, y, text, colour=colour, size=SMALL_SIZE)


def load_text(load: MemoryLoad) -> str:
    """The nodes as a table, in the order of the parser's steps."""
    columns = ("index", "outdex", "tenure", "size", "label", "category")
    return table_text(Table(columns, sorted(load.nodes, key=lambda row: row["outdex"])))
