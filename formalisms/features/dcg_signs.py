"""Telling a Definite Clause Grammar from other files with `-->`, without loading its reader."""

import re

import abstractgrammar as ag
from formalisms.common import pasted

_ARROW = rf"-->|{pasted.ARROW}"
_OPENING = 20_000  # characters


def recognises(source: ag.Source) -> bool:
    """Whether a Prolog file has a rule; or whether any other has one, and a list of words."""
    # A large grammar in another notation is turned away at once.
    if source.suffix != ".pl" and not re.search(r"(?m)\.[ \t]*+(?:%|$)", source.text[:_OPENING]):
        return False
    code = re.sub(r"'[^'\n]*+'|%.*+|/\*[\s\S]*?(?:\*/|\Z)", _without_comment, source.text)
    if source.suffix == ".pl":
        return re.search(_ARROW, code) is not None and not re.search(r"\]\s*+(?:::|∷)", code)
    has_rule = re.search(rf"(?m)^[ \t]*+[a-z]\w*+(?:\(.*\))?\s*+(?:{_ARROW})", code)
    has_list = re.search(r"\[\s*+(?:[^\W\d]|[‘’])|\[\s*+\]|\[\d++\]\s*+[,;|.]", code)
    return bool(has_rule and has_list) and code.rstrip().endswith(".")


def _without_comment(part: re.Match[str]) -> str:
    return "atom" if part[0][0] == "'" else " "
