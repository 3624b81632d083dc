"""Tree-Adjoining Grammars."""

import re
from pathlib import Path
from typing import TYPE_CHECKING

import abstractgrammar as ag
from formalisms.common.lazy import Lazy

_lazy = Lazy(__name__)

if TYPE_CHECKING:
    from formalisms.tag.grammar import TAG
else:
    __getattr__, __dir__ = _lazy.exports("grammar.TAG")

__all__ = ["FORMALISM", "TAG"]

_EXAMPLES = Path(__file__).parent / "examples"


def _recognises(source: ag.Source) -> bool:
    """Whether the first statement begins with a name, a colon and a bracket."""
    return re.match(r"(?:\s+|[#%][^\n]*)*+[^\s:(){},\[\]\"]++\s*+:\s*+\(", source.text) is not None


FORMALISM = ag.Formalism(
    notations=[
        ag.Notation(
            "tag",
            [".tag"],
            _lazy("notation.read"),
            recognises=_recognises,
            write=_lazy("writer.write"),
        )
    ],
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
