"""A system's chart as its textbook draws it: a triangle, columns, or stacks beside the input."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import zip_longest
from typing import NamedTuple

from abstractgrammar.render.characters import cell_width, padded, visible
from abstractgrammar.systems.claims import cell_of
from abstractgrammar.tracing.cells import end_of, is_one_span
from abstractgrammar.tracing.steps import Step, TraceItem, grammar_rule_name
from abstractgrammar.tracing.trace import Trace, run_of

Cell = list[str]  # its lines
_WIDTH = 100  # of the text; it is fixed, so that the output is the same everywhere
_GAP = " │ "


class Grid(NamedTuple):
    """Rows of cells. The first row is the heading, and with `has_margin` the first column too.

    The rows of a triangle grow shorter.
    """

    rows: list[list[Cell]]
    has_margin: bool = False
    has_stack: bool = False


def chart_grid(trace: Trace) -> Grid:
    """The finished chart; or the items of one proof, if the trace is narrowed to it."""
    run, words = run_of(trace), [visible(str(word)) for word in trace.words]
    items = list(map(run.setting.show, run.agenda.served))
    if trace.rank is not None:
        items = [step.conclusion for step in trace]
    draw = {"triangle": _triangle, "columns": _columns, "stack": _stacks}[run.setting.layout]
    items = list(dict.fromkeys(items))
    grid = draw(items, words)
    if grid.has_stack and trace.rank is not None:
        taken = {premise: action(step) for step in trace for premise in step.premises}
        grid.rows[0].append(["action"])
        grid.rows[1].append([taken.get(item, "accept" * item.is_goal) for item in items])
    return grid


def action(step: Step) -> str:
    """A step as the table of a stack gives it, such as `reduce NP → Det N`."""
    return visible(f"{step.rule} {grammar_rule_name(step)}".rstrip())


def _text(item: TraceItem, text: str) -> str:
    return visible(text) + " *" * item.is_goal


def _triangle(items: list[TraceItem], words: list[str]) -> Grid:
    """A column for each start, and a row for each number of words."""
    cells: defaultdict[tuple[int, int], Cell] = defaultdict(list)
    for item in items:
        cells[cell_of(item.ranges)].append(
            _text(item, item.label if is_one_span(item) else str(item))
        )
    starts = range(max([len(words), *(start + 1 for start, _ in cells)]))
    widths = sorted({*range(1, len(words) + 1), *(width for _, width in cells)})
    heading = [[" ".join([str(start), *words[start : start + 1]])] for start in starts]
    body = [[[str(w)], *(cells[s, w] for s in starts if s + w <= len(words))] for w in widths]
    return Grid([[["width"], *heading], *body], has_margin=True)


def _columns(items: list[TraceItem], words: list[str]) -> Grid:
    """A column for each position, with the items that end there."""
    columns: list[Cell] = [[] for _ in range(len(words) + 1)]
    for item in items:
        columns[end_of(item)].append(_text(item, str(item)))
    return Grid([[[f"{word} {end}".lstrip()] for end, word in enumerate(["", *words])], columns])


def _stacks(items: list[TraceItem], words: list[str]) -> Grid:
    stacks = [_text(item, item.label) for item in items]
    rests = [" ".join(words[end_of(item) :]) or "ε" for item in items]
    return Grid([[["stack"], ["remaining input"]], [stacks, rests]], has_stack=True)


def _widths(grid: Grid) -> list[int]:
    columns = zip_longest(*grid.rows, fillvalue=[])
    return [max(cell_width(line) for cell in column for line in cell) for column in columns]


def bands(grid: Grid, most: int) -> Iterator[Grid]:
    """The grid in parts, each with as many columns as fit into `most` characters."""
    if grid.has_stack:
        yield grid
        return
    widths, margin = _widths(grid), int(grid.has_margin)
    parts: list[list[int]] = [list(range(margin))]
    for column in range(margin, len(widths)):
        needed = sum(widths[each] + len(_GAP) for each in parts[-1]) + widths[column]
        if needed > most and len(parts[-1]) > margin:
            parts.append(list(range(margin)))
        parts[-1].append(column)
    for part in parts:
        heading, *body = ([row[each] for each in part if each < len(row)] for row in grid.rows)
        while body and len(body[-1]) == margin:
            body.pop()
        yield grid._replace(rows=[heading, *body])


def grid_lines(grid: Grid) -> Iterator[str]:
    """For the terminal. A goal has a star."""
    for number, band in enumerate(bands(grid, _WIDTH)):
        widths = _widths(band)
        at_right = [grid.has_stack or grid.has_margin, *(False for _ in widths[1:])]
        yield from [""] * bool(number)
        for place, row in enumerate(band.rows):
            for texts in zip_longest(*row, fillvalue=""):
                cells = map(padded, texts, widths, at_right)
                yield (_GAP.join(cells) + _GAP * grid.has_margin).rstrip()
            if not place:
                yield "─┼─".join("─" * width for width in widths) + "─┤" * grid.has_margin
