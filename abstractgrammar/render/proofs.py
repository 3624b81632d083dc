"""Trees as proofs, the way categorial grammarians draw them: lines under the words."""

from collections.abc import Callable, Iterator
from itertools import groupby
from typing import NamedTuple

from abstractgrammar.errors import Error
from abstractgrammar.forest.tree import Tree, shorten
from abstractgrammar.render.boxes import Box, boxes_of, number_words
from abstractgrammar.render.canvas import (
    FONT_SIZE,
    SMALL_SIZE,
    colour_of,
    path_element,
    svg_document,
    text_element,
    text_width,
)
from abstractgrammar.render.characters import cell_width
from abstractgrammar.render.latex import escape_latex
from abstractgrammar.render.text import outline, terminal_width

_TEXT_GAP, _SHORTEST_RULE = 2, 2  # in columns of text
_GAP, _ROW, _PADDING = 14, 30, 6  # in pixels
_MOST_LATEX_WORDS = 255  # TeX spans no more columns


class _Step(NamedTuple):
    """A word, or a conclusion with the stretch of its line. Words are in row 0."""

    row: int
    left: int
    width: int
    box: Box


def proof_text(tree: Tree) -> str:
    """The proof for the terminal, or an outline if it is too wide."""

    def width_of(box: Box) -> int:
        return max(cell_width(box.label), cell_width(box.note) + _SHORTEST_RULE * bool(box.note))

    steps = _steps(tree, width_of, _TEXT_GAP)
    if steps[-1].width > terminal_width():
        return outline(tree)
    lines = []
    for row in _rows(steps):
        rules, labels, end = "", "", 0
        for _, left, width, box in row:
            gap, spare = " " * (left - end), width - cell_width(box.label)
            rules += gap + "─" * (width - cell_width(box.note)) + box.note
            labels += gap + " " * (spare // 2) + box.label + " " * (spare - spare // 2)
            end = left + width
        lines += [rules, labels.rstrip()]
    return "\n".join(lines[1:])


def proof_svg(tree: Tree) -> str:
    """An `<svg>` element."""

    def width_of(box: Box) -> int:
        return max(text_width(box.label), 2 * text_width(box.note, SMALL_SIZE)) + _PADDING

    steps = _steps(tree, width_of, _GAP)
    lines, texts = [], []
    for row, left, width, box in steps:
        baseline = row * _ROW + FONT_SIZE
        texts.append(text_element(left + width / 2, baseline, box.label, colour=colour_of(box)))
        if row:
            room, y = text_width(box.note, SMALL_SIZE), row * _ROW - 4
            lines.append(f"M{left} {y}.5h{width - room}")
            if box.note:
                centre = left + width - room / 2
                texts.append(text_element(centre, y + 4, box.note, size=SMALL_SIZE))
    height = steps[-1].row * _ROW + FONT_SIZE + 4
    elements = [path_element(lines), *texts]
    return svg_document(steps[-1].width, height, shorten(tree.bracket()), elements)


def proof_latex(tree: Tree) -> str:
    """A `tabular` environment with a column for each word. It needs no package."""
    words, *rows = _rows(_steps(tree, lambda _: 1, 0))
    if len(words) > _MOST_LATEX_WORDS:
        raise Error(f"LaTeX draws a proof of at most {_MOST_LATEX_WORDS} words; use the format svg")

    def cells(row: list[_Step], text_of: Callable[[Box], str]) -> str:
        found, end = [], 0
        for _, left, width, box in row:
            found += [rf"\multicolumn{{{left - end}}}{{c}}{{}}"] * (left > end)
            found.append(rf"\multicolumn{{{width}}}{{c}}{{{text_of(box)}}}")
            end = left + width
        return " & ".join(found)

    def rule(box: Box) -> str:
        note = rf"\raisebox{{-0.4ex}}{{\scriptsize {escape_latex(box.note)}}}"
        return r"\hrulefill" + (note if box.note else r"\mbox{}")

    lines = [" & ".join(f"{{{escape_latex(word.box.label)}}}" for word in words)]
    for row in rows:
        lines[-1] += r" \\[-1.5ex]"
        lines += [cells(row, rule) + r" \\", cells(row, lambda box: escape_latex(box.label))]
    return "\n".join([rf"\begin{{tabular}}{{*{{{len(words)}}}{{c}}}}", *lines, r"\end{tabular}"])


def _steps(tree: Tree, measure: Callable[[Box], int], gap: int) -> list[_Step]:
    """Row by row, so that the conclusion of the whole comes last."""
    boxes = number_words(boxes_of(tree))
    rows: dict[Box, int] = {}
    widths: dict[Box, int] = {}
    above: dict[Box, int] = {}  # the width of the premises together
    for box in reversed(boxes):
        above[box] = sum(widths[child] + gap for child in box.children) - gap
        rows[box] = 1 + max((rows[child] for child in box.children), default=-1)
        widths[box] = max(measure(box), above[box])
    lefts = {boxes[0]: 0}
    for box in boxes:
        # The premises share the room that their conclusion needs beyond theirs.
        left, spare = lefts[box], widths[box] - above[box]
        for number, child in enumerate(box.children):
            widths[child] += (spare + number) // len(box.children)
            lefts[child], left = left, left + widths[child] + gap
    steps = (_Step(rows[box], lefts[box], widths[box], box) for box in boxes)
    return sorted(steps, key=lambda step: step[:2])


def _rows(steps: list[_Step]) -> Iterator[list[_Step]]:
    return (list(row) for _, row in groupby(steps, key=lambda step: step.row))
