"""The pieces that every SVG picture is made of.

A picture takes the colour of the text around it. As a file of its own, it brings a background,
light or dark as the viewer prefers. It has no ids, so a page can hold any number of them.
"""

import re
import unicodedata
from collections.abc import Iterable, Sequence

from abstractgrammar.render.boxes import Box
from abstractgrammar.render.characters import escape_html

FONT_SIZE, SMALL_SIZE, MARGIN = 15, 12, 12
# Each has a contrast of about 4 to 1 with both white and near black.
WORD_COLOUR, ARROW_COLOUR, FAINT_COLOUR = "#2b7bd6", "#d1571f", "#767c85"

_STYLE = (
    "<style>svg.abstractgrammar:root{color:#1f2328;background:#fff}"
    "@media(prefers-color-scheme:dark){svg.abstractgrammar:root{color:#e6edf3;background:#0d1117}}"
    "</style>"
)


def text_width(text: str, size: int = FONT_SIZE) -> int:
    """The pixels that the text takes, a little generously, since the viewer chooses the font."""
    return round(size * sum(map(_ems, text)))


def _ems(character: str) -> float:
    if character in " !'(),-./:;I[\\]fijlrt|":
        return 0.38
    if unicodedata.category(character) in ("Mn", "Me", "Cf"):
        return 0
    if character in "%@MWmw" or unicodedata.east_asian_width(character) in "WF":
        return 1.05
    return 0.64 if character.islower() or character.isdigit() else 0.8


def colour_of(box: Box) -> str:
    """That of a box's label; empty for that of the text around the picture."""
    return FAINT_COLOUR if box.is_unspoken else WORD_COLOUR if box.is_word else ""


def text_element(
    x: float, y: float, text: str, *, colour: str = "", size: int = 0, markup: str = ""
) -> str:
    """The text, and then markup that is already escaped, centred on `x` with baseline `y`."""
    style = (f' fill="{colour}"' if colour else "") + (f' font-size="{size}"' if size else "")
    return f'<text x="{x:.0f}" y="{y:.0f}"{style}>{escape_html(text)}{markup}</text>'


def path_element(steps: Iterable[str], colour: str = "currentColor", dashes: str = "") -> str:
    """Lines, from the commands of a path."""
    style = f' stroke-dasharray="{dashes}"' if dashes else ""
    return f'<path d="{"".join(steps)}" fill="none" stroke="{colour}" stroke-width="1.1"{style}/>'


def svg_document(width: int, height: int, title: str, elements: Iterable[str]) -> str:
    """An `<svg>` element, fit for a file or a page, with a margin around the given size."""
    width, height = width + 2 * MARGIN, height + 2 * MARGIN
    opening = (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" '
        f'viewBox="{-MARGIN} {-MARGIN} {width} {height}" class="abstractgrammar" role="img" '
        f'font-family="Helvetica, Arial, sans-serif" font-size="{FONT_SIZE}" '
        'text-anchor="middle" fill="currentColor">'
    )
    return "\n".join([opening, f"<title>{escape_html(title)}</title>", _STYLE, *elements, "</svg>"])


def stack_svgs(pictures: Sequence[tuple[str, str]]) -> str:
    """Pictures from `svg_document` as one, each under its heading."""
    if len(pictures) == 1:
        return pictures[0][1]
    elements, width, y = [], 0, 0
    for heading, picture in pictures:
        size = re.search(r'width="(\d+)" height="(\d+)"', picture)
        assert size is not None
        elements += [
            f'<text y="{y + FONT_SIZE}" text-anchor="start">{escape_html(heading)}</text>',
            f'<g transform="translate(0 {y + FONT_SIZE + 4})">{picture.replace(_STYLE, "")}</g>',
        ]
        width = max(width, int(size[1]), text_width(heading))
        y += int(size[2]) + 2 * FONT_SIZE
    return svg_document(width, y, f"{len(pictures)} pictures", elements)
