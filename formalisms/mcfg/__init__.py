"""Multiple context-free grammars, parallel and erasing ones included."""

from typing import TYPE_CHECKING

import abstractgrammar as ag
from formalisms.common.lazy import Lazy

_lazy = Lazy(__name__)

if TYPE_CHECKING:
    from formalisms.mcfg.grammar import MCFG
else:
    __getattr__, __dir__ = _lazy.exports("grammar.MCFG")

__all__ = ["FORMALISM", "MCFG"]

_SUFFIXES = [".mcfg", ".wmcfg"]

FORMALISM = ag.Formalism(
    notations=[
        _lazy.notation("textbook", _SUFFIXES, "textbook_notation", write=None),
        _lazy.notation("albro", _SUFFIXES, "albro_notation", comment="(* {} *)"),
        _lazy.notation("stabler", _SUFFIXES, "stabler_notation"),
        _lazy.notation("clauses", _SUFFIXES, "clause_notation"),
        _lazy.notation("plcfrs", [".rules"], "plcfrs_files", needs=[".lex"]),
    ],
    examples=[
        _lazy.example(
            "crossing", "crossing.mcfg", "a b b c d d", "crossing dependencies, with probabilities"
        ),
        _lazy.example("copy-mcfg", "copy.mcfg", "a b b a b b", "the copy language over a and b"),
        _lazy.example(
            "doubling",
            "doubling.mcfg",
            "a a a a",
            "a rule that copies: the lengths are powers of two",
        ),
    ],
)
