"""Trees for LaTeX's forest and qtree packages."""

import re
import unicodedata
from collections.abc import Callable, Iterator, Sequence

from abstractgrammar.errors import Error
from abstractgrammar.forest.tree import Matrix, Tree
from abstractgrammar.render.attachments import picture_boxes
from abstractgrammar.render.boxes import Box, movements, number_words
from abstractgrammar.render.characters import LEFTWARD_PHRASE, visible

# Each environment becomes a page that is just large enough. The T1 encoding is for
# pdfLaTeX alone, and without Latin Modern it would turn all text into bitmaps.
_DOCUMENT_START = r"""\documentclass[border=6pt,multi=%s]{standalone}
\ifdefined\Umathchar\else\IfFileExists{lmodern.sty}{\usepackage{lmodern}\usepackage[T1]{fontenc}}{}\fi
%s\begin{document}"""
_PACKAGES = {
    "forest": "\\usepackage[linguistics]{forest}\n",
    "dependency": "\\usepackage{tikz-dependency}\n",
    "tabular": "",
}
# LuaLaTeX sets these scripts from right to left, in a font that has them, only if it is told to.
_SCRIPTS = {"hebrew": "[\u0590-\u05ff]", "arabic": "[\u0600-\u06ff]"}
_BIDI = r"""\ifdefined\directlua\else\errmessage{Hebrew and Arabic need lualatex}\fi
\usepackage[english,bidi=basic]{babel}
\usepackage{fontspec}
\IfFontExistsTF{DejaVu Sans}{\def\leftwardfont{DejaVu Sans}}{\def\leftwardfont{Arial}}
"""
_SCRIPT = r"""\babelprovide[import,onchar=ids fonts]{%s}
\babelfont[%s]{rm}{\leftwardfont}
"""

_QTREE_CHILDREN, _QTREE_DEPTH = 5, 20
_MOST_INDENTS = 30

_GREEK = (
    "αalpha βbeta γgamma δdelta εvarepsilon ϵepsilon ζzeta ηeta θtheta ιiota κkappa λlambda μmu "
    "νnu ξxi οmathit{o} πpi ρrho ςvarsigma σsigma τtau υupsilon φvarphi χchi ψpsi ωomega ΓGamma "
    "ΔDelta ΘTheta ΛLambda ΞXi ΠPi ΣSigma ΥUpsilon ΦPhi ΨPsi ΩOmega"
)
_SIGNS = (
    "⟨langle ⟩rangle →rightarrow ←leftarrow ↑uparrow ↓downarrow ⇒Rightarrow •bullet ·cdot ∘circ "
    "∅emptyset ∞infty ×times ⊗otimes ⊕oplus ⊢vdash ∧wedge ∨vee ¬neg ∀forall ∃exists ◇diamond "
    "♭flat ♯sharp ♮natural ↔leftrightarrow ≠neq"
)
# The default encoding lacks these, so each asks for T1 itself and can stand in any document.
_T1_SIGNS = (
    "ðdh ÐDH þth ÞTH đdj ĐDJ ŋng ŊNG «guillemotleft »guillemotright ‹guilsinglleft "
    "›guilsinglright „quotedblbase ‚quotesinglbase"
)
_OGONEKS = "ąa ĄA ęe ĘE įi ĮI ǫo ǪO ųu ŲU"
_WITH_OGONEK = r"{\fontencoding{T1}\selectfont\k{%s}}"
_ESCAPES = str.maketrans(
    {character: "\\" + character for character in "#$%&_{}"}
    | {character: f"{{{character}}}" for character in "[]'"}
    | {entry[0]: rf"\ensuremath{{\{entry[1:]}}}" for entry in f"{_GREEK} {_SIGNS}".split()}
    | {entry[0]: rf"\UseTextSymbol{{T1}}{{\{entry[1:]}}}" for entry in _T1_SIGNS.split()}
    | {entry[0]: _WITH_OGONEK % entry[1] for entry in _OGONEKS.split()}
    | {chr(ord("₀") + digit): rf"\textsubscript{{{digit}}}" for digit in range(10)}
    | {
        "\\": r"\textbackslash{}",
        "^": r"\textasciicircum{}",
        "~": r"\textasciitilde{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
        "`": r"\textasciigrave{}",
        '"': r"\texttt{\char34}",  # the default text font has no straight double quote
        "−": r"\ensuremath{-}",
        "′": r"\ensuremath{'}",
    }
)


def escape_latex(text: str) -> str:
    """The text for LaTeX's text mode, needing no package. Other scripts are left to the font."""
    # A box does for a right-to-left phrase what the marks round it do on a screen.
    parts = LEFTWARD_PHRASE.split(unicodedata.normalize("NFC", visible(text)))
    texts = (part.translate(_ESCAPES) for part in parts)
    escaped = "".join(rf"\mbox{{{part}}}" if i % 2 else part for i, part in enumerate(texts))
    return re.sub(r"([-,])(?=\1)", r"\1{}", escaped)  # or two would make a ligature


def document(pictures: Sequence[str]) -> str:
    """A page for each of some environments of one kind."""
    kind = next(name for name in _PACKAGES if pictures[0].startswith(rf"\begin{{{name}}}"))
    body = "\n".join(pictures)
    preamble = _PACKAGES[kind] + script_preamble(body)
    return "\n".join([_DOCUMENT_START % (kind, preamble), body, r"\end{document}"])


def script_preamble(body: str) -> str:
    """The lines that a document needs for any Hebrew or Arabic in its body."""
    scripts = [_SCRIPT % (name, name) for name, signs in _SCRIPTS.items() if re.search(signs, body)]
    return "".join([_BIDI * bool(scripts), *scripts])


def tree_forest(tree: Tree) -> str:
    """A `forest` environment, with an arrow for each movement."""
    boxes = number_words(picture_boxes(tree))
    steps = movements(boxes)
    ends = dict.fromkeys(box for step in steps for box in step)
    names = {box: f"n{number}" for number, box in enumerate(ends)}

    def opening(box: Box) -> str:
        options = ", for tree={fit=band}" if steps and box is boxes[0] else ""
        options += ", edge=dashed" * box.is_dashed
        return f"[{{{_label(box)}}}{options}" + (f", name={names[box]}" if box in names else "")

    # An arrow passes below the tree and ends below the whole phrase, so that it crosses no word.
    frames = [
        rf"\node[fit to={{name={n},tree}}, inner sep=0pt] ({n}all) {{}};" for n in names.values()
    ]
    arrows = [
        rf"\draw[->, dashed, rounded corners] ([xshift=-3pt]{source}all.south) |- "
        f"([yshift=-7pt]current bounding box.south -| {target}all.south) -- ({target}all.south);"
        for source, target in ((names[source], names[target]) for source, target in steps)
    ]
    lines = bracketed_lines(boxes, opening, "]", "]")
    return "\n".join([r"\begin{forest}", *lines, *frames, *arrows, r"\end{forest}"])


def tree_qtree(tree: Tree) -> str:
    r"""A `\Tree` command. It has indices but no arrows."""
    boxes = number_words(picture_boxes(tree))
    if any(len(box.children) > _QTREE_CHILDREN or box.depth > _QTREE_DEPTH for box in boxes):
        raise Error(
            f"qtree draws at most {_QTREE_CHILDREN} children and {_QTREE_DEPTH} levels; "
            "use the format latex-forest for this tree"
        )
    if len(boxes) == 1:
        return rf"\Tree [.{{{_label(boxes[0])}}} ]"

    def opening(box: Box) -> str:
        return "[." * bool(box.children) + f"{{{_label(box)}}}"

    return r"\Tree " + "\n".join(bracketed_lines(boxes, opening, "", " ]"))


def _label(box: Box) -> str:
    index = "" if box.index is None else rf"\textsubscript{{{box.index}}}"
    note = rf" {{\scriptsize {escape_latex(box.note)}}}" if box.note else ""
    return (_matrix(box.matrix) if box.matrix else escape_latex(box.label)) + index + note


def _matrix(value: Matrix | str) -> str:
    """An attribute-value matrix that needs no package."""
    name, rows = (value, ()) if isinstance(value, str) else value
    if isinstance(value, str) or (name and not rows):
        return escape_latex(name)
    # A tabular of its own hides the ends of its rows from the one that holds a node's text.
    body = r"\tabularnewline ".join(f"{escape_latex(f)} & {_matrix(each)}" for f, each in rows)
    table = rf"\begin{{tabular}}{{@{{}}l@{{\ \ }}l@{{}}}}{body}\end{{tabular}}"
    return rf"{escape_latex(name)}$\left\lbrack\mbox{{\footnotesize{table}}}\right\rbrack$"


def bracketed_lines(
    boxes: list[Box], opening: Callable[[Box], str], leaf_end: str, node_end: str
) -> Iterator[str]:
    """A line for each box, indented by its depth."""
    for box, next_depth in zip(boxes, [*(box.depth for box in boxes[1:]), 0], strict=True):
        closing = "" if box.children else leaf_end + node_end * (box.depth - next_depth)
        yield "  " * min(box.depth, _MOST_INDENTS) + opening(box) + closing
