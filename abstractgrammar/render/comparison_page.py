"""A comparison as one page without scripts. Its markup and style are in `assets`."""

import re
from collections.abc import Iterator
from html import escape
from importlib.resources import files
from itertools import islice
from typing import NamedTuple

from abstractgrammar.analysis.comparison.findings import (
    Comparison,
    Difference,
    Reading,
    parsers_of,
)
from abstractgrammar.analysis.generation.enumeration import Sentence
from abstractgrammar.errors import Error
from abstractgrammar.parser import Parser
from abstractgrammar.render.characters import visible
from abstractgrammar.render.comparison import grouped_examples, sentence_text, summaries, verdict
from abstractgrammar.render.svg import tree_svg
from abstractgrammar.render.tables import cell_text, table_html

_MOST_TREES, _MOST_NODES = 3, 2_000
# HTML knows the namespace, and the style sheet needs the width.
_SVG_START = re.compile(r'<svg xmlns="[^"]*" width="(\d+)"')
_IN_A_PAGE = r'<svg style="--width: \1px" width="\1"'


class _Panel(NamedTuple):
    """One grammar's side of a sentence."""

    name: str
    is_accepted: bool
    summary: str
    trees: list[tuple[str, str]]  # each a caption and an SVG element, or none


def comparison_page(comparison: Comparison) -> str:
    """The page, with the best trees of each grammar for each sentence that it gives."""
    from jinja2 import Environment

    assets = files("abstractgrammar.render") / "assets"
    markup, style = ((assets / f"comparison.{end}").read_text("utf-8") for end in ("html", "css"))
    environment = Environment(
        autoescape=True, keep_trailing_newline=True, trim_blocks=True, lstrip_blocks=True
    )
    environment.filters.update(visible=visible, table=table_html)
    groups = {
        heading: [(sentence_text(each.words), list(_panels(comparison, each))) for each in examples]
        for heading, examples in grouped_examples(comparison).items()
    }
    return environment.from_string(markup).render(
        comparison=comparison,
        verdict=verdict(comparison),
        sections=list(summaries(comparison)),
        groups=groups,
        style=style,
    )


def comparison_frame(comparison: Comparison) -> str:
    """The page in a frame, which keeps its styles apart from a notebook's."""
    return (
        '<iframe title="Comparison" sandbox style="width: 100%; height: 680px; border: 0" '
        f'srcdoc="{escape(comparison_page(comparison))}"></iframe>'
    )


def _panels(comparison: Comparison, example: Difference) -> Iterator[_Panel]:
    sides = zip(comparison.names, parsers_of(comparison), example.readings, strict=True)
    for name, parser, reading in sides:
        trees = list(_trees(parser, example.words)) if reading.derivations else []
        yield _Panel(name, bool(reading.derivations), _summary(reading), trees)


def _summary(reading: Reading) -> str:
    count, log_inside = reading
    if not count:
        return "rejected"
    amount = "infinitely many" if isinstance(count, float) else f"{count:,}"
    return f"{amount} derivation{'s' * (count != 1)}, log weight {cell_text(log_inside)}"


def _trees(parser: Parser, words: Sentence) -> Iterator[tuple[str, str]]:
    try:
        derivations = parser.parse(words).kbest(_MOST_TREES)
    except Error as error:
        yield f"no tree: {error}", ""
        return
    for rank, derivation in enumerate(derivations, start=1):
        caption = f"tree {rank}, log weight {cell_text(derivation.log_weight)}"
        if next(islice(derivation.walk(), _MOST_NODES, None), None) is not None:
            yield f"{caption}: over {_MOST_NODES:,} nodes, too large to draw here", ""
        else:
            yield caption, _SVG_START.sub(_IN_A_PAGE, tree_svg(derivation.tree()), count=1)
