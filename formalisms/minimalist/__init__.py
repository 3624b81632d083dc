"""Minimalist Grammars, with head movement, affix hopping and adjunction."""

from typing import TYPE_CHECKING

import abstractgrammar as ag
from formalisms.common.lazy import Lazy

_lazy = Lazy(__name__)

if TYPE_CHECKING:
    from formalisms.minimalist.features import Adjunction, LexicalItem
    from formalisms.minimalist.grammar import MinimalistGrammar
else:
    __getattr__, __dir__ = _lazy.exports(
        "features.Adjunction", "features.LexicalItem", "grammar.MinimalistGrammar"
    )

__all__ = ["FORMALISM", "Adjunction", "LexicalItem", "MinimalistGrammar"]

FORMALISM = ag.Formalism(
    notations=[
        _lazy.notation("mg", [".mg"], "plain_notation"),
        _lazy.notation("prolog", [".pl"], "prolog_notation"),
    ],
    examples=[
        _lazy.example("cooks", "cooks.mg", "what the cooks cooked", "wh-movement in five items"),
        _lazy.example(
            "questions",
            "questions.mg",
            "which pie will the old baker sell",
            "English questions: head movement, affix hopping and adjunction",
        ),
        _lazy.example(
            "relative-clauses",
            "relative-clauses.mg",
            "the reporter who the senator attacked left",
            "subject and object relatives, with weights for surprisal",
        ),
        _lazy.example("copy-mg", "copy.mg", "a b b a b b", "the copy language over a and b"),
    ],
)
