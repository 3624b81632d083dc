"""Grammars whose rules are partial functions, and whose categories can share their weights."""

from typing import TYPE_CHECKING

import abstractgrammar as ag
from formalisms.common.lazy import Lazy

_lazy = Lazy(__name__)

if TYPE_CHECKING:
    from formalisms.abstract_cfg.grammar import RewriteGrammar
else:
    __getattr__, __dir__ = _lazy.exports("grammar.RewriteGrammar")

__all__ = ["FORMALISM", "RewriteGrammar"]

FORMALISM = ag.Formalism(
    examples=[
        ag.Example(
            "harmony",
            _lazy("harmony.harmony"),
            "Dm7 G7 Cmaj7",
            "tonal harmony, with weights shared by all 24 keys",
        )
    ]
)
