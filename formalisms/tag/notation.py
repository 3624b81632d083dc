"""The `.tag` notation: `often: (VP (Adv often) VP*) [0.2]`."""

import abstractgrammar as ag
from formalisms.tag.grammar import TAG
from formalisms.tag.statements import read_contents


def read(source: ag.Source, start: str | None) -> TAG:
    """Read a grammar."""
    return TAG(*read_contents(source, start))
