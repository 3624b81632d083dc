"""`draw`: any tree, derivation, forest or table, in any format."""

from collections.abc import Callable

from abstractgrammar.beam.measures import MemoryLoad
from abstractgrammar.errors import Error
from abstractgrammar.forest.dependencies import DependencyTree
from abstractgrammar.forest.derivation import Derivation
from abstractgrammar.forest.packed import Forest
from abstractgrammar.forest.tree import Tree, style_of
from abstractgrammar.render.captions import node_strings
from abstractgrammar.support.display import renderer
from abstractgrammar.support.table import Table

# For each format, the module of `render` and its function. Only the one in use is imported.
_TREE = {
    "text": "text.tree_text",
    "outline": "text.outline",
    "bracket": "text.bracket",
    "svg": "svg.tree_svg",
    "latex": "latex.tree_forest",
    "latex-forest": "latex.tree_forest",
    "latex-qtree": "latex.tree_qtree",
    "dot": "dot.tree_dot",
}
_ARCS = _TREE | {"text": "arcs.arcs_text", "svg": "arcs.arcs_svg", "latex": "arcs.arcs_latex"}
_ARCS |= {"latex-dependency": "arcs.arcs_latex", "conllu": "arcs.arcs_conllu"}
_PROOF = _TREE | {form: f"proofs.proof_{form}" for form in ("text", "svg", "latex")}
_LOAD = {"text": "load.load_text", "svg": "load.load_svg"}
_LOAD |= dict.fromkeys(["latex", "latex-forest"], "load.load_forest")
_TABLE = {
    form: f"tables.table_{form.replace('-', '_')}" for form in ("text", "csv", "bare-csv", "html")
}
_KINDS: dict[type, tuple[str, dict[str, str]]] = {  # each before its base class
    DependencyTree: ("a dependency tree", _ARCS),
    Tree: ("a tree", _TREE),
    Forest: ("a packed forest", {"dot": "dot.forest_dot", "svg": "packed_svg.forest_svg"}),
    Table: ("a table", _TABLE),
    MemoryLoad: ("a memory load", _LOAD),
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
    drawn = picture(thing, format)
    return renderer("latex").document([drawn]) if format == "latex" else drawn


def picture(thing: object, format: str) -> str:
    """Like `draw`, but "latex" gives an environment without the document round it."""
    shown = thing.tree() if isinstance(thing, Derivation) else thing
    if not isinstance(shown, tuple(_KINDS)):
        got = "None, as a rejected sentence has" if shown is None else type(shown).__name__
        raise Error(f"draw takes a Tree, Derivation, Forest, Table or MemoryLoad; got {got}")
    kind, formats = next(_KINDS[each] for each in _KINDS if isinstance(shown, each))
    if style_of(shown) == "proof":
        kind, formats = "a derivation", _PROOF
    if format not in formats:
        kind += " of phrases" * (formats is _TREE and format in _ARCS)
        raise Error(f"{kind} cannot be drawn as {format!r}; choose from {', '.join(formats)}")
    module, function = formats[format].split(".")
    render: Callable[..., str] = getattr(renderer(module), function)
    if isinstance(thing, Derivation) and formats is _TREE and format in ("text", "outline"):
        return render(shown, captions=node_strings(thing))
    return render(shown)
