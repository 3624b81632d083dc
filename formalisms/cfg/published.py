"""Telling BNF, EBNF and ABNF from each other and from NLTK's notation, by a file's content."""

import re

import abstractgrammar as ag
from formalisms.cfg.ebnf_tokens import ANGLED, DEFINES, NAME, RULE_NUMBER

_OPENING = 20_000  # characters that are looked at
_COMMENT = r"(?://|[#;%]).*+|/\*[\s\S]*?\*/|\(\*[\s\S]*?\*\)"
_FIRST_RULE = re.compile(
    rf"(?>\s++|{_COMMENT})*+(?:{RULE_NUMBER})?({ANGLED}|{NAME}(?>[ \t]++{NAME})*+)\s*+({DEFINES})"
)
_QUOTED = r"""(?<!\w)(?:'[^'\n]*+'|"[^"\n]*+"|[‘’][^’\n]*+’|[“„”][^”“\n]*+[”“])"""
# What only NLTK's notation has: a start line, a note of ours, or a weight.
_NLTK = r"(?m)^[ \t]*+(?:%|# @)|[\[(][ \t]*+\d*+[./]\d[-\de]*+[ \t]*+[\])]|[ \t]\d*+\.\d++[ \t]*+$"
_ODD_HEAD = r"(?m)^[ \t]*+\w++[/$^'+*][^\s:]*?[ \t]*+(?:::=|->)"  # as in S/NP or PRP$


def notation_of(source: ag.Source) -> str | None:
    """Which of "bnf", "ebnf" and "abnf" a file looks like, if any."""
    text = source.text[:_OPENING]
    if not (first := _FIRST_RULE.match(text)):
        return None
    is_angled, sign = first[1][0] in "<⟨", first[2]
    unquoted = re.sub(_QUOTED, "''", text)
    if sign == "=" and not is_angled:
        return _with_equals_signs(source, unquoted)
    if re.search(_NLTK, unquoted) or re.search(r"(?m) \[\d\][ \t]*+(?:$|\|)", unquoted):
        return None
    if source.suffix != ".bnf" and re.search(_ODD_HEAD, unquoted):
        return None
    if sign.endswith(("=", "⩴")):
        if source.suffix != ".bnf" and re.search(r"(?m)^root[ \t]*+::=", text):
            return None  # llama.cpp's GBNF
        if has_operators(source):
            return "ebnf"
        return "bnf" if is_angled or source.suffix == ".bnf" else None
    if source.suffix == ".gram":
        # Without quotes, `E -> E + E | ( E )` has no operators.
        has_words = "''" in unquoted or re.search(r"[\w)][*+?](?![\w(])|\(\w", unquoted)
        return "ebnf" if has_words and not re.search(r"\w'(?!')|\\\n", unquoted) else None
    return "bnf" if is_angled and source.suffix == ".bnf" else None


def _with_equals_signs(source: ag.Source, unquoted: str) -> str | None:
    if source.suffix in (".dep", ".lark") or unquoted.startswith("#ABNF"):
        return None
    # Much else has equals signs, so it takes a word in quotes or a sign of ABNF, and no weight.
    if not re.search(r"''|%[bdx]\w|\*[A-Z]", unquoted) or re.search(r"\[\d*+\.\d++\]", unquoted):
        return None
    code = re.sub(r"\(\*[\s\S]*?\*\)|/\*[\s\S]*?\*/", "", unquoted)
    if re.search(r"(?m)^[ \t]*+[^;\s](?:[^;\n]*+(?<=\.)|.*;)[ \t]*+$|\A[^;]*+;\s*+\Z", code):
        return "ebnf"
    # A dependency grammar has equals signs too, and a statement for the root.
    if re.search(r"(?m)^[ \t]*+root[ \t]*+=", code):
        return None
    return "ebnf" if re.search(r"[|{,]", re.sub(";.*", "", code)) else "abnf"


def has_operators(source: ag.Source) -> bool:
    """Whether a file with `::=` is EBNF. In plain BNF, `+` and `(` are words like any other."""
    text = re.sub(r"(?m)^[ \t]*+(?:#(?!x)|;|//).*+", "", source.text)
    quoted = re.findall(_QUOTED, text)
    bare = re.sub(rf"{ANGLED}|{DEFINES}", "x", re.sub(_QUOTED, "x", text))
    is_angled = re.search(rf"(?m)^[ \t]*+(?:{ANGLED})", text) is not None
    if re.search(r"\[\^\S|\[\w-\w|\[#x" if is_angled else r"\[\^|\[\w-\w|#x[\dA-Fa-f]|/\*", bare):
        return True
    if not re.search(r"[*+?(\[{]|[,-] ", bare):
        return False
    has_postfix = re.search(r"[\w)][*+?](?![\w(*+])", bare) is not None
    if not is_angled and source.suffix != ".bnf":
        return bool(quoted) or has_postfix
    # Whoever puts signs in quotes means the others as operators.
    return any(re.search(r"[^\w\s]", each[1:-1]) for each in quoted) or bool(quoted and has_postfix)


def looks_like(notation: str, source: ag.Source) -> bool:
    """Whether the file looks like this notation."""
    return notation_of(source) == notation
