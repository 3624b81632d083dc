"""Combinatory Categorial Grammars."""

from pathlib import Path

import abstractgrammar as ag
from formalisms.ccg import notation
from formalisms.ccg.grammar import CCG

__all__ = ["CCG", "FORMALISM"]

_EXAMPLES = Path(__file__).parent / "examples"

FORMALISM = ag.Formalism(
    notations=[ag.Notation("ccg", [".ccg"], notation.read, recognises=notation.recognises)],
    examples=[
        ag.Example(
            "relatives",
            _EXAMPLES / "relatives.ccg",
            "Kim reads the book that Sam might like",
            "a CCG in normal form, with weights: extraction by type raising and composition",
        ),
        ag.Example(
            "verb-clusters",
            _EXAMPLES / "clusters.ccg",
            "dat Jan Piet Marie eenden zag helpen voeren",
            "Dutch crossing dependencies in a CCG, by crossed composition of degree 2",
        ),
    ],
)
