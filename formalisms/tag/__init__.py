"""Tree-Adjoining Grammars."""

import re
from typing import TYPE_CHECKING

import abstractgrammar as ag
from formalisms.common.lazy import Lazy

_lazy = Lazy(__name__)

if TYPE_CHECKING:
    from formalisms.tag.grammar import TAG
else:
    __getattr__, __dir__ = _lazy.exports("grammar.TAG")

__all__ = ["FORMALISM", "TAG"]


def _recognises(source: ag.Source) -> bool:
    """Whether the first statement begins with a name, a colon and a bracket."""
    return re.match(r"(?>\s+|[#%][^\n]*)*+[^\s:(){},\[\]\"]++\s*+:\s*+\(", source.text) is not None


FORMALISM = ag.Formalism(
    notations=[
        _lazy.notation(
            "tag", [".tag"], "notation", write=_lazy("writer.write"), recognises=_recognises
        )
    ],
    examples=[
        _lazy.example("copy-tag", "copy.tag", "a b b a b b", "the copy language as a TAG"),
        _lazy.example(
            "thinks",
            "thinks.tag",
            "who does Kim think Sam likes",
            "a TAG with probabilities, in which adjunction stretches a question",
        ),
    ],
)
