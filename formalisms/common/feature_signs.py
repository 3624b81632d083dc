"""Telling a feature grammar from a context-free one, which NLTK writes with the same arrow."""

import re

import abstractgrammar as ag
from formalisms.common import pasted


def has_features(source: ag.Source) -> bool:
    """Whether a rule with a short arrow has a feature in brackets, and this is no CCG lexicon."""
    feature = re.compile(rf"\[(?<=\w\[)[ \t]*+(?:[{pasted.DASHES}+][^\W\d]|\w++[ \t]*+=)").search
    if not feature(source.text) or re.search(rf"(?m)^[ \t]*+:{pasted.DASH}", source.text):
        return False
    lines = (line[0] for line in re.finditer(r"(?m)^[ \t]*+\w[^\n'\"#]*+", source.text))
    return any(
        feature(line) and re.search(rf"(?<!-)(?<!-\w)->|{pasted.ARROW}", line) for line in lines
    )
