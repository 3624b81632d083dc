"""Tree-Adjoining Grammars."""

from pathlib import Path

import abstractgrammar as ag
from formalisms.tag import notation
from formalisms.tag.grammar import TAG

__all__ = ["FORMALISM", "TAG"]

_EXAMPLES = Path(__file__).parent / "examples"

FORMALISM = ag.Formalism(
    notations=[ag.Notation("tag", [".tag"], notation.read, recognises=notation.recognises)],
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
