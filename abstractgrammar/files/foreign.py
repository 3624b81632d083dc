"""Formats of other tools that no reader takes, so that a refusal can name them."""

import re
from typing import NamedTuple

from abstractgrammar.errors import ReadError

_OPENING = 20_000  # characters that are looked at
_FIRST = r"\A(?>\s++|(?://|[#%;]|--)[^\n]*+)*+"  # leads up to the first statement
_LINE = r"^[ \t]*+"


class _Format(NamedTuple):
    name: str
    extensions: tuple[str, ...]
    sign: str  # a pattern that no file of ours has


_FORMATS = [
    _Format("an HTK lattice (SLF)", (".slf",), rf"{_LINE}J=\d++[ \t]++(?:S|START)=\d"),
    _Format("a Kaldi lattice", (), r"^\d++\s\d++\s\S++\s[-\d.e]++,[-\d.e]++,[\d_]*+[ \t]*+$"),
    _Format("a CoNLL dependency treebank", (".conll", ".conllu"), r"^1(?:\t[^\t\n]++){9}$"),
    _Format("XML", (".xml", ".grxml"), r"\A\s*+<(?:\?xml|!DOCTYPE|grammar\s|corpus\b)"),
    _Format("an Alto TAG grammar", (), rf"{_LINE}tree[ \t]++[^\s:]++[ \t]*+:\s*+[^\s{{(]++\s*+\{{"),
    _Format("an Alto IRTG grammar", (".irtg",), rf"{_LINE}interpretation[ \t]++\w++[ \t]*+:"),
    _Format(
        "a Rustomata grammar",
        (".pmcfg",),
        rf"{_LINE}initial:[ \t]*+\[|\[\[(?:Var \d++ \d|T \S)",
    ),
    _Format(
        "a Prolog Minimalist Grammar with semantics, whose items pair features with a meaning",
        (),
        r"\][ \t]*+::[ \t]*+\([ \t]*+\[",
    ),
    _Format(
        "a GBNF grammar of llama.cpp",
        (".gbnf",),
        # Without these operators it is plain BNF, which is read.
        r"""\A(?=[\s\S]*?^root[ \t]*+::=)(?>"(?>\\.|[^"\\\n])*+"|#.*+|[^"#\[(*+?{])*+[\[(*+?{]""",
    ),
    _Format(
        "a GF (Grammatical Framework) grammar",
        (".gf",),
        rf"{_LINE}(?:incomplete )?(?:abstract|concrete|resource) ++\w++(?: ++of ++\w++)?\s*+=(?!>)",
    ),
    _Format(
        "an XMG metagrammar",
        (".xmg",),
        rf"{_LINE}(?:class[ \t]++\w++(?:\[.*\])?\s*+(?:import\b|export\b|declare\b|\{{)"
        r"|use \w++ with \(|type \w++ *+= *+[{\[])",
    ),
    _Format("a JSGF grammar", (".jsgf",), r"\A\s*+#JSGF"),
    _Format("an ANTLR grammar", (".g4",), rf"{_LINE}(?:lexer |parser )?grammar \w++ *+;"),
    _Format(
        "a Lark grammar",
        (".lark",),
        # A Yacc file has rules like these too, after a line %%.
        rf"^(?:%import \w++\.|%ignore [A-Z\"/]|[?!]?start[ \t]*+:(?![:-])[ \t]*+[^\s(])"
        rf"|\A(?![\s\S]*?^%%){_FIRST}[?!]?[a-z_]\w*+[ \t]*+:[ \t]++[\w\"/]",
    ),
    _Format("a speech grammar in the ABNF form of SRGS", (), r"\A#ABNF"),
]


def foreign_refusal(
    text: str, file: str, suffix: str = "", *, has_failed: bool = True
) -> ReadError | None:
    """The error for a file in one of these formats, or None.

    Once a reader has failed, the content or the extension is enough. Before, it takes both.
    """
    opening = text[:_OPENING]
    named = [each for each in _FORMATS if suffix in each.extensions]
    tried = [*named, *_FORMATS] if has_failed else named
    fitting = (each for each in tried if re.search(each.sign, opening, re.MULTILINE))
    if (found := next(fitting, named[0] if has_failed and named else None)) is None:
        return None
    return ReadError(f"this looks like {found.name}; that format cannot be read", file)
