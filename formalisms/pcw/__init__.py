"""Two-level (PCW) grammars: meta-rules spell out the bodies of the rules that a tree shows."""

import abstractgrammar as ag
from formalisms.common.lazy import Lazy

_lazy = Lazy(__name__)

__all__ = ["FORMALISM"]

FORMALISM = ag.Formalism(
    notations=[_lazy.notation("pcw", [".pcw"], "notation", write=_lazy("writer.write"))],
    examples=[
        _lazy.example(
            "two-level",
            "two-level.pcw",
            "a a",
            "hidden meta-rules, where the best derivation does not show the best tree",
        )
    ],
)
