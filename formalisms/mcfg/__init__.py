"""Multiple context-free grammars, parallel and erasing ones included."""

from pathlib import Path
from typing import TYPE_CHECKING

import abstractgrammar as ag
from formalisms.common.lazy import Lazy

_lazy = Lazy(__name__)

if TYPE_CHECKING:
    from formalisms.mcfg.grammar import MCFG
else:
    __getattr__, __dir__ = _lazy.exports("grammar.MCFG")

__all__ = ["FORMALISM", "MCFG"]

_EXAMPLES = Path(__file__).parent / "examples"
_SUFFIXES = [".mcfg", ".wmcfg"]

FORMALISM = ag.Formalism(
    notations=[
        ag.Notation(
            "textbook",
            _SUFFIXES,
            _lazy("textbook_notation.read"),
            recognises=_lazy("textbook_notation.recognises"),
        ),
        ag.Notation(
            "albro",
            _SUFFIXES,
            _lazy("albro_notation.read"),
            recognises=_lazy("albro_notation.recognises"),
            write=_lazy("albro_notation.write"),
            comment="(* {} *)",
        ),
        ag.Notation(
            "stabler",
            _SUFFIXES,
            _lazy("stabler_notation.read"),
            recognises=_lazy("stabler_notation.recognises"),
            write=_lazy("stabler_notation.write"),
        ),
        ag.Notation(
            "clauses",
            _SUFFIXES,
            _lazy("clause_notation.read"),
            recognises=_lazy("clause_notation.recognises"),
            write=_lazy("clause_notation.write"),
        ),
        ag.Notation(
            "plcfrs",
            [".rules"],
            _lazy("plcfrs_files.read"),
            recognises=_lazy("plcfrs_files.recognises"),
            write=_lazy("plcfrs_files.write"),
            needs=[".lex"],
        ),
    ],
    examples=[
        ag.Example(
            "crossing",
            _EXAMPLES / "crossing.mcfg",
            "a b b c d d",
            "crossing dependencies, with probabilities",
        ),
        ag.Example(
            "copy-mcfg", _EXAMPLES / "copy.mcfg", "a b b a b b", "the copy language over a and b"
        ),
        ag.Example(
            "doubling",
            _EXAMPLES / "doubling.mcfg",
            "a a a a",
            "a rule that copies: the lengths are powers of two",
        ),
    ],
)
