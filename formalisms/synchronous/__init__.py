"""Synchronous grammars, which derive a sentence together with its translation."""

from typing import TYPE_CHECKING

import abstractgrammar as ag
from formalisms.common.lazy import Lazy

_lazy = Lazy(__name__)

if TYPE_CHECKING:
    from formalisms.synchronous.grammar import SynchronousGrammar
else:
    __getattr__, __dir__ = _lazy.exports("grammar.SynchronousGrammar")

__all__ = ["FORMALISM", "SynchronousGrammar"]

FORMALISM = ag.Formalism(
    notations=[_lazy.notation("scfg", [".scfg"], "notation")],
    examples=[
        _lazy.example(
            "japanese", "japanese.scfg", "I open the box", "English with its Japanese translation"
        )
    ],
)
