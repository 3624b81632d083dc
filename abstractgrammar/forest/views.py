"""The trees that a grammar offers for a derivation, with errors that name its faulty code."""

from collections.abc import Callable, Mapping
from typing import Any

from abstractgrammar.capabilities import capabilities_of
from abstractgrammar.errors import Error, GrammarError, plugin_failure
from abstractgrammar.forest.tree import Tree
from abstractgrammar.support.questions import describe_call


def own_views(grammar: object) -> Mapping[str, Callable[[Any], Tree]]:
    """The views that the grammar draws itself, by name."""
    views = (capabilities_of(grammar).tree_views or dict)()
    if not isinstance(views, Mapping):
        call = describe_call(grammar, "tree_views")
        raise GrammarError(f"{call} must return a dict of functions by name; got {views!r}")
    return views


def view_names(grammar: object) -> list[str]:
    """Every view, each once, and the derivation first."""
    return list(dict.fromkeys(["derivation", *own_views(grammar)]))


def check_view(grammar: object, view: str) -> None:
    """Raise unless the grammar has this view."""
    if view not in (names := view_names(grammar)):
        raise Error(f"this grammar has no view {view!r}; choose from {', '.join(names)}")


def own_view(grammar: object, view: str, derivation: object) -> Tree | None:
    """The grammar's own tree for this view; None if it leaves that to us."""
    check_view(grammar, view)
    draw = own_views(grammar).get(view)
    if draw is None:
        return None
    what = f"the view {view!r} of {type(grammar).__name__}"
    try:
        tree = draw(derivation)
    except Error:
        raise
    except Exception as error:
        raise plugin_failure(error, what) from error
    if not isinstance(tree, Tree):
        raise GrammarError(f"{what} must return an ag.Tree; got {tree!r}")
    return tree


def styled(tree: Tree, grammar: object, view: str) -> Tree:
    """The tree of a view, in the style that the grammar asks for."""
    ask = capabilities_of(grammar).drawing_style
    if (style := ask(view) if ask else None) is None:
        return tree
    if style not in ("proof", "uncrossed", "attachments"):
        call = describe_call(grammar, "drawing_style", view)
        styles = "'proof', 'uncrossed', 'attachments' or None"
        raise GrammarError(f"{call} must return {styles}; got {style!r}")
    root = Tree.__new__(Tree)  # the grammar may keep its own tree
    for name in Tree.__slots__:
        setattr(root, name, style if name == "_style" else getattr(tree, name))
    return root
