"""Grammars whose rules are partial functions, and whose categories can share their weights."""

import abstractgrammar as ag
from formalisms.abstract_cfg.grammar import RewriteGrammar

__all__ = ["FORMALISM", "RewriteGrammar"]


def _harmony() -> RewriteGrammar:
    from formalisms.abstract_cfg.harmony import harmony

    return harmony()


FORMALISM = ag.Formalism(
    examples=[
        ag.Example(
            "harmony", _harmony, "Dm7 G7 Cmaj7", "tonal harmony, with weights shared by all 24 keys"
        )
    ]
)
