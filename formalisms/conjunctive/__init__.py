"""Conjunctive grammars: a rule may ask that the same words have several forms at once."""

from typing import TYPE_CHECKING

import abstractgrammar as ag
from formalisms.common.lazy import Lazy

_lazy = Lazy(__name__)

if TYPE_CHECKING:
    from formalisms.conjunctive.grammar import ConjunctiveGrammar
else:
    __getattr__, __dir__ = _lazy.exports("grammar.ConjunctiveGrammar")

__all__ = ["FORMALISM", "ConjunctiveGrammar"]

FORMALISM = ag.Formalism(
    notations=[_lazy.notation("conj", [".conj"], "notation")],
    examples=[
        _lazy.example(
            "conjunction",
            "conjunction.conj",
            "a a b b c c",
            "aⁿbⁿcⁿ, as two context-free conjuncts",
        )
    ],
)
