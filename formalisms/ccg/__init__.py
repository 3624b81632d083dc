"""Combinatory Categorial Grammars."""

import re
from pathlib import Path

import abstractgrammar as ag
from formalisms.pasted import DASH

__all__ = ["FORMALISM"]

_EXAMPLES = Path(__file__).parent / "examples"


def _recognises(source: ag.Source) -> bool:
    """Whether the first statement begins with a declaration of primitive categories."""
    return re.match(rf"(?:\s+|[#%][^\n]*)*+:{DASH}[ \t]*+\w+[ \t]*+[,\n#]", source.text) is not None


def _read(source: ag.Source, start: str | None) -> ag.AbstractGrammar:
    from formalisms.ccg import notation  # not at every start of the program

    return notation.read(source, start)


FORMALISM = ag.Formalism(
    notations=[ag.Notation("ccg", [".ccg"], _read, recognises=_recognises)],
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
