"""The cards of syntax, and the pages of the manual to which they link."""

import posixpath
import re
import tomllib
from importlib.resources import files
from pathlib import Path
from typing import Any

# The manual has no public address, so the site holds these pages itself. Only a checkout has them.
_DOCS = Path(__file__).parents[2] / "docs"
_PAGE = """<!DOCTYPE html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>abstractgrammar manual</title>
<link rel="icon" href="data:,">
<link rel="stylesheet" href="page.css">
<link rel="stylesheet" href="manual.css">
<body>
"""


def cards() -> list[dict[str, Any]]:
    """Each card, with the `link` to its `page` if the manual is at hand."""
    text = (files("abstractgrammar.playground") / "assets" / "cards.toml").read_text("utf-8")
    found: list[dict[str, Any]] = tomllib.loads(text)["card"]
    for card in found:
        page, sign, heading = card["page"].partition("#")
        card["link"] = _file_name(page) + sign + heading if (_DOCS / page).is_file() else None
    return found


def manual_pages() -> dict[str, bytes]:
    """The pages that the cards link to, by their names in the site."""
    pages = sorted({card["page"].partition("#")[0] for card in cards() if card["link"]})
    return {_file_name(page): _rendered(page, pages).encode() for page in pages}


def _file_name(page: str) -> str:
    return f"manual-{Path(page).stem}.html"


def _rendered(page: str, pages: list[str]) -> str:
    """A link to a page that the site lacks loses its address, and a picture becomes its text."""
    from markdown_it import MarkdownIt

    markdown = MarkdownIt("commonmark", {"html": False}).enable("table")
    tokens = markdown.parse((_DOCS / page).read_text("utf-8"))
    for number, token in enumerate(tokens):
        if token.type == "heading_open":
            words = re.findall(r"[\w-]+", tokens[number + 1].content.lower())
            token.attrSet("id", "-".join(words))
        for child in token.children or ():
            if child.type == "image":
                child.type = "text"
            elif child.type == "link_open":
                path, sign, heading = str(child.attrs.pop("href")).partition("#")
                target = posixpath.normpath(posixpath.join(page, "..", path)) if path else page
                if target in pages:
                    child.attrSet("href", _file_name(target) + sign + heading)
    return _PAGE + str(markdown.renderer.render(tokens, markdown.options, {}))
