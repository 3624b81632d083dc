"""Ellipsis for any grammar: "Kim will leave and Sam will #"."""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

import abstractgrammar as ag
from formalisms.common.lazy import Lazy

_lazy = Lazy(__name__)

if TYPE_CHECKING:
    from formalisms.ellipsis.grammar import with_ellipsis
else:
    __getattr__, __dir__ = _lazy.exports("grammar.with_ellipsis")

__all__ = ["FORMALISM", "with_ellipsis"]

_EXAMPLES = Path(__file__).parent / "examples"
_SENTENCE = "Kim will want to leave and Sam will #"


def _example(file: str, category: str) -> ag.AbstractGrammar:
    from formalisms.ellipsis.grammar import with_ellipsis

    return with_ellipsis(ag.load(_EXAMPLES / file), [category])


FORMALISM = ag.Formalism(
    examples=[
        ag.Example(
            "ellipsis",
            partial(_example, "verb-phrases.cfg", "VP"),
            _SENTENCE,
            "elided verb phrases, in a context-free grammar",
        ),
        ag.Example(
            "ellipsis-mg",
            partial(_example, "verb-phrases.mg", "v"),
            _SENTENCE,
            "elided verb phrases, in a Minimalist Grammar",
        ),
    ]
)
