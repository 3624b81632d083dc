"""Tree-Adjoining Grammars."""

import re
from pathlib import Path

import abstractgrammar as ag

__all__ = ["FORMALISM"]

_EXAMPLES = Path(__file__).parent / "examples"


def _recognises(source: ag.Source) -> bool:
    """Whether the first statement begins with a name, a colon and a bracket."""
    return re.match(r"(?:\s+|[#%][^\n]*)*+[^\s:(){},\[\]\"]++\s*+:\s*+\(", source.text) is not None


def _read(source: ag.Source, start: str | None) -> ag.AbstractGrammar:
    from formalisms.tag import notation  # not at every start of the program

    return notation.read(source, start)


FORMALISM = ag.Formalism(
    notations=[ag.Notation("tag", [".tag"], _read, recognises=_recognises)],
    examples=[
        ag.Example("copy-tag", _EXAMPLES / "copy.tag", "a b b a b b", "the copy language as a TAG"),
        ag.Example(
            "thinks",
            _EXAMPLES / "thinks.tag",
            "who does Kim think Sam likes",
            "a TAG with probabilities, in which adjunction stretches a question",
        ),
    ],
)
