"""Feature grammars: context-free rules whose categories are feature structures."""

from typing import TYPE_CHECKING

import abstractgrammar as ag
from formalisms.common.lazy import Lazy

_lazy = Lazy(__name__)

if TYPE_CHECKING:
    from formalisms.features.grammar import FeatureGrammar
else:
    __getattr__, __dir__ = _lazy.exports("grammar.FeatureGrammar")

__all__ = ["FORMALISM", "FeatureGrammar"]

FORMALISM = ag.Formalism(
    notations=[
        _lazy.notation("fcfg", [".fcfg"], "notation", write=_lazy("writer.write")),
        # Minimalist Grammars have the extension .pl too, so there the content decides.
        ag.Notation(
            "dcg", [".dcg"], _lazy("dcg_notation.read"), recognises=_lazy("dcg_signs.recognises")
        ),
    ],
    examples=[
        _lazy.example(
            "agreement",
            "agreement.fcfg",
            "which owls does this fox watch",
            "agreement, case and gaps in a feature grammar",
        ),
        _lazy.example(
            "quantifiers",
            "quantifiers.fcfg",
            "every owl watches a fox in a field",
            "a feature grammar that builds meanings",
        ),
    ],
)
