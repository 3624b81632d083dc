"""HPSG: DELPH-IN grammars of typed feature structures, written in TDL and set up for ACE.

`config` and `tdl` read the files. `hierarchy`, `structures` and `expansion` are the logic of typed
feature structures. `signs` and `morphology` hold the lexicon and the rules, which `automaton`
applies. `grammar` offers all that to the parser.
"""

import abstractgrammar as ag
from formalisms.common.lazy import Lazy

_lazy = Lazy(__name__)

__all__ = ["FORMALISM"]

FORMALISM = ag.Formalism(
    notations=[_lazy.notation("tdl", [".tdl"], "notation", write=None, needs=[".tdl"])],
    examples=[
        _lazy.example(
            "hpsg",
            "config.tdl",
            "the fox watches the geese near a pond",
            "typed feature structures, inflection and MRS; needs abstractgrammar[hpsg]",
        )
    ],
)
