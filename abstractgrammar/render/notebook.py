"""What objects look like in Jupyter. Large ones are cut to a bounded size, and say so."""

from itertools import islice

from abstractgrammar.beam.measures import MemoryLoad
from abstractgrammar.capabilities import capabilities_of
from abstractgrammar.errors import Error, LimitError
from abstractgrammar.forest.derivation import Derivation
from abstractgrammar.forest.packed import Forest
from abstractgrammar.forest.tree import Tree
from abstractgrammar.protocol import AbstractGrammar
from abstractgrammar.rejections.explanation import Explanation
from abstractgrammar.render.characters import escape_html
from abstractgrammar.render.drawing import draw
from abstractgrammar.render.packed_svg import forest_svg
from abstractgrammar.render.rules import rule_table
from abstractgrammar.render.tables import table_html
from abstractgrammar.support.table import Table
from abstractgrammar.support.wording import counted

_MOST_ROWS, _MOST_RULES, _MOST_TREE_NODES, _MOST_FOREST_NODES = 100, 50, 1_000, 400


def to_html(obj: object) -> str | None:
    """A grammar, derivation, tree, forest, table or explanation as HTML; None for anything else."""
    if isinstance(obj, Table):
        body = _table(obj)
    elif isinstance(obj, Tree):
        body = _tree(obj)
    elif isinstance(obj, Derivation):
        body = _derivation(obj)
    elif isinstance(obj, Forest):
        body = _forest(obj)
    elif isinstance(obj, MemoryLoad):
        picture = draw(obj, "svg") if len(obj.nodes) <= _MOST_TREE_NODES else ""
        body = picture + _table(Table(list(obj.to_dict()), [obj.to_dict()]))
    elif isinstance(obj, Explanation):
        lines = "\n".join(map(escape_html, str(obj).split("\n")))
        body = f"<pre>{lines}</pre>"
    elif isinstance(obj, AbstractGrammar):
        body = _grammar(obj)
    else:
        return None
    # The classes keep MathJax from reading what lies between two dollar signs as a formula.
    return f'<div class="tex2jax_ignore mathjax_ignore" style="overflow-x:auto">{body}</div>'


def _remark(text: str) -> str:
    return f"<p>{escape_html(text)}</p>" if text else ""


def _table(table: Table) -> str:
    cut = f"the first {_MOST_ROWS} of {len(table):,} rows" if len(table) > _MOST_ROWS else ""
    return table_html(Table(table.columns, table[:_MOST_ROWS])) + _remark(cut)


def _tree(tree: Tree) -> str:
    sizes = (1 + len(getattr(node, "positions", ())[1:]) for node in tree.walk())
    if sum(islice(sizes, _MOST_TREE_NODES + 1)) <= _MOST_TREE_NODES:
        return draw(tree, "svg")
    return _remark(f'a tree of over {_MOST_TREE_NODES:,} nodes; draw(..., "svg") draws it whole')


def _derivation(derivation: Derivation) -> str:
    return _tree(derivation.tree()) + _remark(f"log weight {derivation.log_weight:.6g}")


def _forest(forest: Forest) -> str:
    if not forest:
        return _remark("rejected; explain(grammar, sentence) says why")
    amount = counted(forest.count(), "derivation")
    try:
        return _remark(amount) + forest_svg(forest, _MOST_FOREST_NODES)
    except LimitError:
        heading = f"{amount}, too large a forest to draw here"
    try:
        (best,) = forest.kbest(1)
    except Error as error:
        return _remark(f"{heading}; {error}")
    return _remark(f"{heading}; this is the best") + _derivation(best)


def _grammar(grammar: AbstractGrammar) -> str:
    table, cut = rule_table(grammar, _MOST_RULES)
    starts = sorted(map(capabilities_of(grammar).show, islice(grammar.startcategories(), 11)))
    starts[10:] = ["…"] * len(starts[10:])
    heading = f"{type(grammar).__name__}, start {' | '.join(starts)}"
    return _remark(heading) + table_html(table) + _remark(cut)
