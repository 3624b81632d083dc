"""Minimalist Grammars, with head movement, affix hopping and adjunction."""

from pathlib import Path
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

_EXAMPLES = Path(__file__).parent / "examples"

FORMALISM = ag.Formalism(
    notations=[
        ag.Notation(
            "mg",
            [".mg"],
            _lazy("plain_notation.read"),
            recognises=_lazy("plain_notation.recognises"),
            write=_lazy("plain_notation.write"),
        ),
        ag.Notation(
            "prolog",
            [".pl"],
            _lazy("prolog_notation.read"),
            recognises=_lazy("prolog_notation.recognises"),
            write=_lazy("prolog_notation.write"),
        ),
    ],
    examples=[
        ag.Example(
            "cooks", _EXAMPLES / "cooks.mg", "what the cooks cooked", "wh-movement in five items"
        ),
        ag.Example(
            "questions",
            _EXAMPLES / "questions.mg",
            "which pie will the old baker sell",
            "English questions: head movement, affix hopping and adjunction",
        ),
        ag.Example(
            "relative-clauses",
            _EXAMPLES / "relative-clauses.mg",
            "the reporter who the senator attacked left",
            "subject and object relatives, with weights for surprisal",
        ),
        ag.Example(
            "copy-mg", _EXAMPLES / "copy.mg", "a b b a b b", "the copy language over a and b"
        ),
    ],
)
