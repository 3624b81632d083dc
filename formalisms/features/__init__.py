"""Feature grammars: context-free rules whose categories are feature structures."""

from pathlib import Path
from typing import TYPE_CHECKING

import abstractgrammar as ag
from formalisms.common.lazy import Lazy

_lazy = Lazy(__name__)

if TYPE_CHECKING:
    from formalisms.features.grammar import FeatureGrammar
else:
    __getattr__, __dir__ = _lazy.exports("grammar.FeatureGrammar")

__all__ = ["FORMALISM", "FeatureGrammar"]

_EXAMPLES = Path(__file__).parent / "examples"

FORMALISM = ag.Formalism(
    notations=[
        ag.Notation(
            "fcfg",
            [".fcfg"],
            _lazy("notation.read"),
            recognises=_lazy("notation.recognises"),
            write=_lazy("writer.write"),
        )
    ],
    examples=[
        ag.Example(
            "agreement",
            _EXAMPLES / "agreement.fcfg",
            "which owls does this fox watch",
            "agreement, case and gaps in a feature grammar",
        ),
        ag.Example(
            "quantifiers",
            _EXAMPLES / "quantifiers.fcfg",
            "every owl watches a fox in a field",
            "a feature grammar that builds meanings",
        ),
    ],
)
