"""Context-free grammars, with or without weights."""

from functools import partial
from typing import TYPE_CHECKING, Any

import abstractgrammar as ag
from formalisms.common.lazy import Lazy

_lazy = Lazy(__name__)

if TYPE_CHECKING:
    from formalisms.cfg.dense import DenseCFG
    from formalisms.cfg.grammar import CFG
else:
    __getattr__, __dir__ = _lazy.exports("dense.DenseCFG", "grammar.CFG")

__all__ = ["CFG", "FORMALISM", "DenseCFG"]

_BLOCK_COMMENT = "/*\n# {}\n*/"  # a note is known by the # that begins its line


def _published(name: str, extensions: list[str], **given: Any) -> ag.Notation:
    recognises = partial(_lazy("published.looks_like"), name)
    return ag.Notation(
        name, extensions, _lazy(f"{name}_notation.read"), recognises=recognises, **given
    )


FORMALISM = ag.Formalism(
    notations=[
        ag.Notation(
            "nltk",
            [".cfg"],
            _lazy("nltk_notation.read"),
            recognises=lambda source: (
                _lazy("nltk_notation.recognises")(source)
                and not _lazy("field_notations.is_weight_last")(source)
                and not _lazy("published.notation_of")(source)
            ),
            write=_lazy("nltk_writing.write"),
        ),
        ag.Notation(
            "nltk-pcfg",
            [".pcfg"],
            _lazy("nltk_notation.read"),
            recognises=lambda source: (
                source.suffix == ".pcfg" and _lazy("nltk_notation.recognises")(source)
            ),
            write=partial(_lazy("nltk_writing.write"), always_weighted=True),
        ),
        ag.Notation(
            "johnson",
            [".lt"],
            _lazy("field_notations.read_johnson"),
            recognises=_lazy("field_notations.is_johnson"),
        ),
        ag.Notation(
            "eisner",
            [".gr"],
            _lazy("field_notations.read_eisner"),
            recognises=_lazy("field_notations.is_eisner"),
        ),
        ag.Notation(
            "weight-last",
            [".rules"],
            _lazy("field_notations.read_weight_last"),
            recognises=_lazy("field_notations.is_weight_last"),
            needs=[".lexicon"],
        ),
        _lazy.notation("ccpc", [".pcfg"], "ccpc_notation"),
        ag.Notation(
            "disco-dop",
            [".rules"],
            _lazy("count_files.read_disco_dop"),
            recognises=lambda source: (
                _lazy("count_files.is_disco_dop")(source)
                and not _lazy("count_files.is_discontinuous")(source)
            ),
            write=_lazy("count_writing.write_disco_dop"),
            needs=[".lex"],
        ),
        ag.Notation(
            "bitpar",
            [".rules"],
            _lazy("count_files.read_bitpar"),
            recognises=_lazy("count_files.is_bitpar"),
            write=_lazy("count_writing.write_bitpar"),
            needs=[".lex"],
        ),
        _lazy.notation(
            "yacc",
            [".y", ".yy"],
            "yacc_notation",
            write=_lazy("bnf_writing.write_yacc"),
            comment=_BLOCK_COMMENT,
        ),
        _published("bnf", [".bnf"], write=_lazy("bnf_writing.write_bnf")),
        _published(
            "ebnf",
            [".ebnf", ".gram"],
            write=_lazy("ebnf_writing.write_w3c"),
            comment=_BLOCK_COMMENT,
        ),
        ag.Notation(
            "iso-ebnf",
            [],
            partial(_lazy("ebnf_notation.read"), dialect="iso"),
            write=_lazy("ebnf_writing.write_iso"),
            comment="(* {} *)",
        ),
        ag.Notation(
            "w3c-ebnf",
            [],
            partial(_lazy("ebnf_notation.read"), dialect="w3c"),
            write=_lazy("ebnf_writing.write_w3c"),
            comment=_BLOCK_COMMENT,
        ),
        _published("abnf", [".abnf"]),
        ag.Notation("letters", [], _lazy("letters_notation.read")),
    ],
    examples=[
        _lazy.example(
            "telescope",
            "telescope.pcfg",
            "she saw the star with a telescope",
            "where a prepositional phrase attaches, with probabilities",
        ),
        _lazy.example(
            "arithmetic",
            "arithmetic.cfg",
            "1 + 2 * ( 3 + 1 )",
            "ambiguous sums and products, with left recursion",
        ),
        _lazy.example(
            "phrases",
            "phrases.cfg",
            "the old grey cat watched birds on the roof",
            "optional and repeated children, with flat trees",
        ),
    ],
)
