"""Combinatory Categorial Grammars."""

import re
from typing import TYPE_CHECKING

import abstractgrammar as ag
from formalisms.common.lazy import Lazy
from formalisms.common.pasted import DASH

_lazy = Lazy(__name__)

if TYPE_CHECKING:
    from formalisms.ccg.grammar import CCG
else:
    __getattr__, __dir__ = _lazy.exports("grammar.CCG")

__all__ = ["CCG", "FORMALISM"]


def _recognises(source: ag.Source) -> bool:
    """Whether the first statement begins with a declaration of primitive categories."""
    return re.match(rf"(?>\s+|[#%][^\n]*)*+:{DASH}[ \t]*+\w+[ \t]*+[,\n#]", source.text) is not None


FORMALISM = ag.Formalism(
    notations=[
        _lazy.notation(
            "ccg", [".ccg"], "notation", write=_lazy("writer.write"), recognises=_recognises
        )
    ],
    examples=[
        _lazy.example(
            "relatives",
            "relatives.ccg",
            "Kim reads the book that Sam might like",
            "a CCG in normal form, with weights: extraction by type raising and composition",
        ),
        _lazy.example(
            "verb-clusters",
            "clusters.ccg",
            "dat Jan Piet Marie eenden zag helpen voeren",
            "Dutch crossing dependencies in a CCG, by crossed composition of degree 2",
        ),
    ],
)
