"""A comparison as one page without scripts. Its markup and style are in `assets`."""

from collections.abc import Iterator
from typing import NamedTuple

from abstractgrammar.comparison.findings import Comparison, Difference, parsers_of
from abstractgrammar.errors import Error
from abstractgrammar.generation.enumeration import Sentence
from abstractgrammar.parser import Parser
from abstractgrammar.render.comparison import grouped_examples, sentence_text, summaries, verdict
from abstractgrammar.render.comparison_sides import MOST_NODES, has_more_nodes, rejection_text
from abstractgrammar.render.pages import fill_page, inline_svg
from abstractgrammar.render.tables import cell_text
from abstractgrammar.support.wording import counted

_MOST_TREES = 3


class _Panel(NamedTuple):
    """One grammar's side of a sentence."""

    name: str
    is_accepted: bool
    summary: str
    reason: str  # for a rejection
    trees: list[tuple[str, str]]  # each a caption and an SVG element, or none


def comparison_page(comparison: Comparison) -> str:
    """The page, with the best trees of each grammar for each sentence that it gives."""
    groups = {
        heading: [(sentence_text(each.words), list(_panels(comparison, each))) for each in examples]
        for heading, examples in grouped_examples(comparison).items()
    }
    return fill_page(
        "comparison",
        comparison=comparison,
        verdict=verdict(comparison),
        sections=list(summaries(comparison)),
        groups=groups,
    )


def _panels(comparison: Comparison, example: Difference) -> Iterator[_Panel]:
    sides = zip(comparison.names, parsers_of(comparison), example.readings, strict=True)
    for name, parser, (count, log_inside) in sides:
        if count:
            summary = f"{counted(count, 'derivation')}, log weight {cell_text(log_inside)}"
            yield _Panel(name, True, summary, "", list(_trees(parser, example.words)))
        else:
            yield _Panel(name, False, "rejected", rejection_text(parser, example.words), [])


def _trees(parser: Parser, words: Sentence) -> Iterator[tuple[str, str]]:
    try:
        derivations = parser.parse(words).kbest(_MOST_TREES)
    except Error as error:
        yield f"no tree: {error}", ""
        return
    for rank, derivation in enumerate(derivations, start=1):
        caption = f"tree {rank}, log weight {cell_text(derivation.log_weight)}"
        if has_more_nodes(derivation, MOST_NODES):
            yield f"{caption}: over {MOST_NODES:,} nodes, too large to draw here", ""
        else:
            yield caption, inline_svg(derivation.tree())
