"""Dependency grammars, and the projective trees over a table of arc scores."""

import re
from typing import TYPE_CHECKING

import abstractgrammar as ag
from formalisms.common.lazy import Lazy

_lazy = Lazy(__name__)

if TYPE_CHECKING:
    from formalisms.dependency.arcs import ProjectiveTrees, parse_arcs
    from formalisms.dependency.automata import Move
    from formalisms.dependency.gradients import torch_arc_log_inside
    from formalisms.dependency.grammar import DependencyGrammar
    from formalisms.dependency.valence import dmv
else:
    __getattr__, __dir__ = _lazy.exports(
        "arcs.ProjectiveTrees",
        "arcs.parse_arcs",
        "automata.Move",
        "gradients.torch_arc_log_inside",
        "grammar.DependencyGrammar",
        "valence.dmv",
    )

__all__ = [
    "FORMALISM",
    "DependencyGrammar",
    "Move",
    "ProjectiveTrees",
    "dmv",
    "parse_arcs",
    "torch_arc_log_inside",
]


def _recognises(source: ag.Source) -> bool:
    """Whether some statement is for one side of a head, and another for the root."""
    sides = r"(?m)^[ \t]*+[^\s#%]\S*+[ \t]++(?:left|right)(?:[ \t]++[^\s=]++)?[ \t]*+=(?!>)"
    return bool(
        re.search(r"(?m)^[ \t]*+root[ \t]*+=", source.text) and re.search(sides, source.text)
    )


FORMALISM = ag.Formalism(
    notations=[_lazy.notation("dependency", [".dep"], "notation", recognises=_recognises)],
    examples=[
        _lazy.example(
            "dmv",
            "dmv.dep",
            "the dog saw a cat",
            "Klein and Manning's dependency model with valence, to train",
        ),
        _lazy.example(
            "relations",
            "relations.dep",
            "she saw the star with a telescope",
            "a dependency grammar with labelled arcs",
        ),
    ],
)
