"""The trees that a grammar offers for a derivation, with errors that name its faulty code."""

from collections.abc import Mapping

from abstractgrammar.engine.questions import ask, describe_call
from abstractgrammar.errors import Error, GrammarError, PluginError
from abstractgrammar.forest.derivation import Derivation
from abstractgrammar.forest.tree import Tree


def own_views(grammar: object) -> list[str]:
    """The names of the views that the grammar draws itself."""
    views = ask(grammar, "tree_views") if hasattr(grammar, "tree_views") else {}
    if not isinstance(views, Mapping):
        call = describe_call(grammar, "tree_views")
        raise GrammarError(f"{call} must return a dict of functions by name; got {views!r}")
    return list(views)


def view_names(grammar: object) -> list[str]:
    """Every view, each once, and the derivation first."""
    return list(dict.fromkeys(["derivation", *own_views(grammar)]))


def view_tree(derivation: Derivation, view: str = "derivation") -> Tree:
    """`derivation.tree(view)`, checked."""
    if view not in own_views(derivation.grammar):
        return derivation.tree(view)
    what = f"the view {view!r} of {type(derivation.grammar).__name__}"
    try:
        tree = derivation.tree(view)
    except (Error, MemoryError):
        raise
    except Exception as error:
        raise PluginError(f"{what} raised {type(error).__name__}: {error}") from error
    if not isinstance(tree, Tree):
        raise GrammarError(f"{what} must return an ag.Tree; got {tree!r}")
    return tree
