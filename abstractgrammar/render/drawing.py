"""`draw`: any tree, derivation, forest or table, in any format."""

from collections.abc import Callable
from typing import Any

from abstractgrammar.beam.measures import MemoryLoad
from abstractgrammar.errors import Error
from abstractgrammar.files.conllu import sentence_of_tree
from abstractgrammar.forest.dependencies import DependencyTree
from abstractgrammar.forest.derivation import Derivation
from abstractgrammar.forest.packed import Forest
from abstractgrammar.forest.styles import ProofTree
from abstractgrammar.forest.tree import Tree
from abstractgrammar.render import latex, tables
from abstractgrammar.render.arcs import arcs_latex, arcs_svg, arcs_text
from abstractgrammar.render.captions import node_strings
from abstractgrammar.render.dot import forest_dot, tree_dot
from abstractgrammar.render.load import load_forest, load_svg, load_text
from abstractgrammar.render.packed import vertices_of
from abstractgrammar.render.packed_svg import forest_svg
from abstractgrammar.render.proofs import proof_latex, proof_svg, proof_text
from abstractgrammar.render.svg import tree_svg
from abstractgrammar.render.text import outline, tree_text
from abstractgrammar.table import Table

_MOST_DOT_NODES, _MOST_SVG_NODES = 1_000_000, 5_000


def latex_environment(thing: Tree | Derivation) -> str:
    """What stands for a tree in the format "latex", without the document round it."""
    tree = thing.tree() if isinstance(thing, Derivation) else thing
    if isinstance(tree, ProofTree):
        return proof_latex(tree)
    return arcs_latex(tree) if isinstance(tree, DependencyTree) else latex.tree_forest(tree)


_TREE_FORMATS: dict[str, Callable[[Tree], str]] = {
    "text": tree_text,
    "outline": outline,
    "bracket": Tree.bracket,
    "svg": tree_svg,
    "latex": lambda tree: latex.document([latex_environment(tree)]),
    "latex-forest": latex.tree_forest,
    "latex-qtree": latex.tree_qtree,
    "dot": tree_dot,
}
_DEPENDENCY_FORMATS: dict[str, Callable[[DependencyTree], str]] = {
    **_TREE_FORMATS,
    "text": arcs_text,
    "svg": arcs_svg,
    "latex-dependency": arcs_latex,
    "conllu": lambda tree: str(sentence_of_tree(tree)),
}
_PROOF_FORMATS = _TREE_FORMATS | {"text": proof_text, "svg": proof_svg}
_LOAD_FORMATS: dict[str, Callable[[MemoryLoad], str]] = {
    "text": load_text,
    "svg": load_svg,
    "latex": lambda load: latex.document([load_forest(load)]),
    "latex-forest": load_forest,
}
_CAPTIONED_FORMATS: dict[str, Callable[..., str]] = {"text": tree_text, "outline": outline}
_FOREST_FORMATS: dict[str, Callable[[Forest], str]] = {
    "dot": lambda forest: forest_dot(vertices_of(forest, _MOST_DOT_NODES)),
    "svg": lambda forest: forest_svg(vertices_of(forest, _MOST_SVG_NODES)),
}
_TABLE_FORMATS: dict[str, Callable[[Table], str]] = {
    "text": tables.table_text,
    "csv": tables.table_csv,
    "bare-csv": lambda table: tables.table_csv(table, bare=True),
    "html": tables.table_html,
}
_KINDS: dict[type, tuple[str, dict[str, Callable[[Any], str]]]] = {  # each before its base class
    DependencyTree: ("a dependency tree", _DEPENDENCY_FORMATS),
    ProofTree: ("a derivation", _PROOF_FORMATS),
    Tree: ("a tree", _TREE_FORMATS),
    Forest: ("a packed forest", _FOREST_FORMATS),
    Table: ("a table", _TABLE_FORMATS),
    MemoryLoad: ("a memory load", _LOAD_FORMATS),
}


def draw(thing: Tree | Derivation | Forest | Table | MemoryLoad, format: str = "text") -> str:
    """A picture, as the text of a file in the given format.

    A tree or derivation is drawn as "text", "outline", "bracket", "svg", "dot", "latex" (a whole
    document), "latex-forest" or "latex-qtree". A dependency tree is drawn as arcs, and has the
    formats "latex-dependency" and "conllu" too. A forest is drawn packed, as "svg" or "dot".
    A table is written as "text", "csv" or "html". In "csv", an apostrophe goes before text that
    a spreadsheet would run; "bare-csv" leaves it out. A `MemoryLoad` is drawn as "text", "svg",
    "latex" or "latex-forest".
    """
    if isinstance(thing, Derivation):
        derivation, thing = thing, thing.tree()
        if format in _CAPTIONED_FORMATS and not isinstance(thing, DependencyTree | ProofTree):
            return _CAPTIONED_FORMATS[format](thing, captions=node_strings(derivation))
    if not isinstance(thing, tuple(_KINDS)):
        got = "None, as a rejected sentence has" if thing is None else type(thing).__name__
        raise Error(f"draw takes a Tree, Derivation, Forest, Table or MemoryLoad; got {got}")
    kind, formats = next(_KINDS[each] for each in _KINDS if isinstance(thing, each))
    if format not in formats:
        kind += " of phrases" * (formats is _TREE_FORMATS and format in _DEPENDENCY_FORMATS)
        raise Error(f"{kind} cannot be drawn as {format!r}; choose from {', '.join(formats)}")
    return formats[format](thing)
