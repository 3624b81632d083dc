"""One sentence of a comparison as text, with each grammar's tree or its reason for rejecting it."""

import textwrap
from collections.abc import Iterator
from itertools import islice

from abstractgrammar.comparison.findings import Comparison, Difference, parsers_of
from abstractgrammar.errors import Error
from abstractgrammar.forest.derivation import Derivation
from abstractgrammar.forest.tree import Leaf, Tree, printed_label
from abstractgrammar.generation.enumeration import Sentence
from abstractgrammar.parser import Parser
from abstractgrammar.rejections.explaining import explain_rejected
from abstractgrammar.render.text import tree_text
from abstractgrammar.support.walks import fold
from abstractgrammar.support.wording import counted

MOST_NODES = 2_000
_MOST_TO_DRAW, _WIDTH = 30, 90  # nodes, and columns


def sides(comparison: Comparison, example: Difference) -> Iterator[str]:
    """The lines for each grammar. Where the ambiguity differs, there are up to two trees."""
    each = zip(comparison.names, parsers_of(comparison), example.readings, strict=True)
    for name, parser, (count, _) in each:
        if count:
            yield f"{name}: {counted(count, 'derivation')}"
            text = _trees(parser, example.words, 2 if example.kind == "ambiguity" else 1)
        else:
            yield f"{name}: rejected"
            text = rejection_text(parser, example.words)
        yield from textwrap.indent(text, "  ").split("\n")


def rejection_text(parser: Parser, words: Sentence) -> str:
    """Why a grammar rejects a sentence, in one line."""
    try:
        return explain_rejected(parser, words, "ample").reason
    except Error as error:
        return f"no reason found: {error}"


def has_more_nodes(derivation: Derivation, most: int) -> bool:
    """Whether a derivation has more than so many nodes, which may be too many to count."""
    return next(islice(derivation.walk(), most, None), None) is not None


def _trees(parser: Parser, words: Sentence, most: int) -> str:
    try:
        return "\n\n".join(map(_tree, parser.parse(words).kbest(most)))
    except Error as error:
        return f"no tree: {error}"


def _tree(derivation: Derivation) -> str:
    if has_more_nodes(derivation, MOST_NODES):
        return f"a tree of over {MOST_NODES:,} nodes, too large to show here"
    if not has_more_nodes(derivation, _MOST_TO_DRAW):
        return tree_text(derivation.tree())
    text = _without_chains(derivation.tree()).bracket()
    return textwrap.fill(
        text, _WIDTH, subsequent_indent="  ", break_long_words=False, break_on_hyphens=False
    )


def _without_chains(tree: Tree) -> Tree:
    """A programming language has long chains of single children. Only their ends are kept."""

    def chain(top: Tree) -> list[Tree]:
        nodes = [top]
        while len(nodes[-1].children) == 1 and isinstance(child := nodes[-1].children[0], Tree):
            nodes.append(child)
        return nodes

    def on_node(top: Tree, children: list[Tree | Leaf]) -> Tree:
        first, *rest = map(printed_label, chain(top))
        if len(rest) > 1:
            return Tree(f"{first}…{rest[-1]}", children)
        return Tree(first, [Tree(rest[0], children)] if rest else children)

    return fold(
        tree,
        lambda leaf: leaf,
        on_node,
        lambda node: None if isinstance(node, Leaf) else chain(node)[-1].children,
    )
