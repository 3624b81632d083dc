"""Dependency trees as arcs over their words: for the terminal, as SVG and for LaTeX."""

from bisect import bisect
from collections.abc import Callable, Iterator
from itertools import pairwise
from typing import NamedTuple

from abstractgrammar.files.conllu import sentence_of_tree
from abstractgrammar.forest.dependencies import DependencyTree
from abstractgrammar.forest.tree import shorten
from abstractgrammar.render.canvas import (
    ARROW_COLOUR,
    FONT_SIZE,
    SMALL_SIZE,
    WORD_COLOUR,
    path_element,
    svg_document,
    text_element,
    text_width,
)
from abstractgrammar.render.characters import cell_width, visible
from abstractgrammar.render.latex import escape_latex
from abstractgrammar.render.text import outline, terminal_width

_LEVEL, _LINE, _CORNER = 22, 20, 6  # in pixels


class _Ruler(NamedTuple):
    """Sizes in the units of one format."""

    word: Callable[[str], int]
    label: Callable[[str], int]
    step: int  # between the arcs that meet one word
    gap: int  # between words


_CELLS = _Ruler(cell_width, cell_width, 2, 2)
_PIXELS = _Ruler(text_width, lambda label: text_width(label, SMALL_SIZE), 8, 16)


class _Arc(NamedTuple):
    """An arc leaves its head at `start`, and comes down at `end`. A root's has only one place."""

    start: int
    end: int
    level: int
    label: str


class _Layout(NamedTuple):
    """For each word: its middle, the arc to it, and the room added before it to fit a label."""

    middles: list[int]
    arcs: list[_Arc]
    stretches: list[int]
    width: int
    levels: int


def _levels(heads: tuple[int, ...]) -> list[int]:
    """How high each word's arc lies: above all shorter ones that it overlaps. Roots are on top."""
    levels, over_gap = [0] * len(heads), [0] * len(heads)
    spans = [(*sorted((head - 1, word)), word) for word, head in enumerate(heads) if head]
    for left, right, word in sorted(spans, key=lambda span: span[1] - span[0]):
        levels[word] = max(over_gap[left:right]) + 1
        over_gap[left:right] = [levels[word]] * (right - left)
    top = max(levels) + 1
    return [level or top for level in levels]


def _lay_out(tree: DependencyTree, ruler: _Ruler) -> _Layout:
    levels, labels = _levels(tree.heads), [visible(label) for label in tree.labels]
    # The arcs that meet a word, in an order in which they do not cross there: those to the left
    # from the lowest up, then the root's, then those to the right from the highest down.
    meeting: list[list[tuple[int, int, int]]] = [[] for _ in levels]
    for arc, head in enumerate(tree.heads):
        if head:
            left, right = sorted((head - 1, arc))
            meeting[left].append((1, -levels[arc], arc))
            meeting[right].append((-1, levels[arc], arc))
        else:
            meeting[arc].append((0, 0, arc))
            labels[arc] = labels[arc] or "root"
    places: list[list[int]] = [[] for _ in levels]  # of each arc, from left to right
    middles, stretches, edge = [], [], -ruler.gap
    for word, ends in enumerate(meeting):
        fan = (len(ends) - 1) * ruler.step
        offsets = {arc: i * ruler.step - fan // 2 for i, (_, _, arc) in enumerate(sorted(ends))}
        width = max(fan + 1, *(ruler.word(visible(row[word])) for row in (tree.words, tree.tags)))
        if not tree.heads[word]:
            width = max(width, ruler.label(labels[word]) + 2 * abs(offsets[word]))
        nearest = edge + ruler.gap + width // 2
        fitting = [
            places[arc][0] + ruler.label(labels[arc]) + ruler.gap + 1 - offset
            for arc, offset in offsets.items()
            if places[arc] and labels[arc]
        ]
        middle = max([nearest, *fitting])
        for arc, offset in offsets.items():
            places[arc].append(middle + offset)
        middles.append(middle)
        stretches.append(middle - nearest)
        edge = middle + width - width // 2
    arcs = [
        _Arc(*((xs[-1], xs[0]) if head > word else (xs[0], xs[-1])), levels[word], labels[word])
        for word, (head, xs) in enumerate(zip(tree.heads, places, strict=True))
    ]
    return _Layout(middles, arcs, stretches, edge, max(levels))


def _labels(layout: _Layout, ruler: _Ruler) -> Iterator[tuple[_Arc, float]]:
    """Each arc that has a label, and its middle: between the arcs that cross it, if it fits."""
    uprights = sorted((x, arc.level) for arc in layout.arcs for x in (arc.start, arc.end))
    for arc in filter(lambda arc: arc.label, layout.arcs):
        left, right = sorted((arc.start, arc.end))
        under = uprights[bisect(uprights, (left + 1,)) : bisect(uprights, (right,))]
        stops = [left, *(x for x, level in under if level > arc.level), right]
        first, last = max(pairwise(stops), key=lambda pair: pair[1] - pair[0])
        yield arc, (first + last if last - first > ruler.label(arc.label) else left + right) / 2


def _rows(tree: DependencyTree) -> list[tuple[str, ...]]:
    """The words, and below them the tags if they tell more."""
    return [tree.words, tree.tags] if any(tree.tags) and tree.tags != tree.words else [tree.words]


def arcs_text(tree: DependencyTree) -> str:
    """The arcs in box-drawing characters, or an outline if they would not fit the terminal."""
    width = terminal_width()
    if len(tree.words) > width or (layout := _lay_out(tree, _CELLS)).width > width:
        return outline(tree)
    rows, tips = _rows(tree), layout.levels
    grid = [[" "] * layout.width for _ in range(tips + 1 + len(rows))]

    def write(line: int, start: int, text: str) -> None:
        if size := cell_width(text):
            grid[line][start : start + size] = [text, *[""] * (size - 1)]

    for arc in layout.arcs:
        left, right = sorted((arc.start, arc.end))
        if left < right:
            grid[tips - arc.level][left : right + 1] = f"┌{'─' * (right - left - 1)}┐"
    for arc in layout.arcs:
        for line in grid[tips - arc.level + 1 : tips + 1]:
            line[arc.start] = line[arc.end] = "│"
        grid[tips][arc.end] = "▼"
    for arc, centre in _labels(layout, _CELLS):
        write(tips - arc.level, int(centre + (1 - cell_width(arc.label)) / 2), arc.label)
    for number, row in enumerate(rows, start=tips + 1):
        for middle, text in zip(layout.middles, map(visible, row), strict=True):
            write(number, middle - cell_width(text) // 2, text)
    return "\n".join("".join(line).rstrip() for line in grid)


def arcs_svg(tree: DependencyTree) -> str:
    """An `<svg>` element for a file or a page."""
    layout, rows = _lay_out(tree, _PIXELS), _rows(tree)
    floor = layout.levels * _LEVEL + SMALL_SIZE
    lines, tips, texts = [], [], []
    for start, end, level, _ in layout.arcs:
        y = floor - level * _LEVEL
        if start == end:
            lines.append(f"M{end} {y}")
        else:
            turn = _CORNER if start < end else -_CORNER
            lines.append(f"M{start} {floor}V{y + _CORNER}Q{start} {y} {start + turn} {y}")
            lines.append(f"H{end - turn}Q{end} {y} {end} {y + _CORNER}")
        lines.append(f"V{floor - 6}")
        tips.append(f"M{end} {floor}l3.5-7h-7z")
    for arc, centre in _labels(layout, _PIXELS):
        y = floor - arc.level * _LEVEL - 4
        texts.append(text_element(centre, y, arc.label, colour=ARROW_COLOUR, size=SMALL_SIZE))
    for number, row in enumerate(rows):
        y, colour = floor + FONT_SIZE + 2 + number * _LINE, "" if number else WORD_COLOUR
        for middle, text in zip(layout.middles, row, strict=True):
            texts.append(text_element(middle, y, text, colour=colour, size=SMALL_SIZE * number))
    elements = [path_element(lines), f'<path d="{"".join(tips)}"/>', *texts]
    height = floor + len(rows) * _LINE
    return svg_document(layout.width, height, shorten(" ".join(tree.words)), elements)


def arcs_latex(tree: DependencyTree) -> str:
    """A `dependency` environment of the package tikz-dependency."""
    layout, rows = _lay_out(tree, _PIXELS), _rows(tree)
    lines = [r"\begin{dependency}", r"\begin{deptext}[column sep=8pt]"]
    for number, row in enumerate(rows):
        line = _latex_text(row[0])
        for stretch, text in zip(layout.stretches[1:], row[1:], strict=True):
            room = f"[{stretch * 2 // 3}pt]" if stretch and not number else ""
            line += rf" \&{room} {_latex_text(text)}"
        lines.append(rf"  {line} \\")
    lines.append(r"\end{deptext}")
    for word, (head, arc) in enumerate(zip(tree.heads, layout.arcs, strict=True), start=1):
        height = 3 * arc.level + (not head)
        options = f"edge height={height}ex" + ("" if arc.label else ", hide label")
        command = rf"\depedge[{options}]{{{head}}}" if head else rf"\deproot[{options}]"
        lines.append(f"{command}{{{word}}}{{{_latex_text(arc.label)}}}")
    return "\n".join([*lines, r"\end{dependency}"])


def arcs_conllu(tree: DependencyTree) -> str:
    """The lines of a CoNLL-U file."""
    return str(sentence_of_tree(tree))


def _latex_text(text: str) -> str:
    r"""In this environment, `\&` ends a column."""
    return escape_latex(text).replace(r"\&", r"{\char38}")
