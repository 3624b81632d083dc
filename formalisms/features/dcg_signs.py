"""Telling a Definite Clause Grammar from other files with `-->`, without loading its reader."""

import re

import abstractgrammar as ag


def recognises(source: ag.Source) -> bool:
    """Whether a Prolog file has a rule; or whether any other has one, and a list of words."""
    if "-->" not in source.text:
        return False
    code = re.sub(r"'[^'\n]*+'|%.*+|/\*[\s\S]*?(?:\*/|\Z)", _without_comment, source.text)
    if source.suffix == ".pl":
        return "-->" in code
    has_rule = re.search(r"(?m)^[ \t]*+[a-z]\w*+(?:\(.*\))?\s*+-->", code)
    has_list = re.search(r"\[\s*+[^\W\d]|\[\s*+\]|\[\d++\]\s*+[,;|.]", code)
    return bool(has_rule and has_list) and code.rstrip().endswith(".")


def _without_comment(part: re.Match[str]) -> str:
    return "atom" if part[0][0] == "'" else " "
