"""Attribute-value matrices in SVG: a name, and beside it the features in square brackets."""

from collections.abc import Iterator
from typing import NamedTuple

from abstractgrammar.forest.tree import Matrix
from abstractgrammar.render.canvas import (
    FONT_SIZE,
    SMALL_SIZE,
    path_element,
    text_element,
    text_width,
)
from abstractgrammar.render.characters import escape_html, visible

_LINE, _MARGIN, _COLUMN_GAP, _SERIF = 16, 3, 8, 4  # in pixels


class Size(NamedTuple):
    """In pixels."""

    width: int
    height: int


def matrix_size(value: Matrix | str, size: int = FONT_SIZE) -> Size:
    """The room for a matrix whose name has this size of type, or for a plain value."""
    if isinstance(value, str):
        return Size(text_width(visible(value), size), _LINE)
    name, rows = value
    if name and not rows:
        return matrix_size(name, size)
    values = [matrix_size(each, SMALL_SIZE) for _, each in rows]
    width = _values_begin(value, size) + max((each.width for each in values), default=0)
    return Size(width + 2 * _SERIF, max(sum(each.height for each in values), _LINE) + 2 * _MARGIN)


def matrix_svg(matrix: Matrix, left: int, top: int) -> str:
    """A group of elements, with its upper left corner at this place."""
    return f"<g>{''.join(_elements(matrix, left, top, FONT_SIZE))}</g>"


def _bracket_begins(matrix: Matrix, size: int) -> int:
    return text_width(visible(matrix[0]), size) + _MARGIN * bool(matrix[0])


def _values_begin(matrix: Matrix, size: int) -> int:
    names = max((text_width(visible(feature), SMALL_SIZE) for feature, _ in matrix[1]), default=0)
    return _bracket_begins(matrix, size) + 2 * _SERIF + names + _COLUMN_GAP


def _elements(value: Matrix | str, left: int, top: int, size: int) -> Iterator[str]:
    width, height = matrix_size(value, size)
    name, rows = (value, ()) if isinstance(value, str) else value
    if name:
        yield _text(name, left, top + height // 2, size)
    if isinstance(value, str) or (name and not rows):
        return
    opening, closing, reach = left + _bracket_begins(value, size), left + width, height - 4
    left_bracket = f"M{opening + _SERIF} {top + 2}h-{_SERIF}v{reach}h{_SERIF}"
    right_bracket = f"M{closing - _SERIF} {top + 2}h{_SERIF}v{reach}h-{_SERIF}"
    yield path_element([left_bracket, right_bracket])
    top += _MARGIN
    for feature, each in rows:
        height = matrix_size(each, SMALL_SIZE).height
        yield _text(feature, opening + 2 * _SERIF, top + height // 2, SMALL_SIZE)
        yield from _elements(each, left + _values_begin(value, size), top, SMALL_SIZE)
        top += height


def _text(text: str, left: int, middle: int, size: int) -> str:
    markup = f'<tspan font-size="{size}" text-anchor="start">{escape_html(visible(text))}</tspan>'
    return text_element(left, middle + size // 3, "", markup=markup)
