"""Two-level (PCW) grammars: meta-rules spell out the bodies of the rules that a tree shows."""

from pathlib import Path

import abstractgrammar as ag
from formalisms.common.lazy import Lazy

_lazy = Lazy(__name__)

__all__ = ["FORMALISM"]

FORMALISM = ag.Formalism(
    notations=[
        ag.Notation(
            "pcw",
            [".pcw"],
            _lazy("notation.read"),
            recognises=_lazy("notation.recognises"),
            write=_lazy("writer.write"),
        )
    ],
    examples=[
        ag.Example(
            "two-level",
            Path(__file__).parent / "examples" / "two-level.pcw",
            "a a",
            "hidden meta-rules, where the best derivation does not show the best tree",
        )
    ],
)
