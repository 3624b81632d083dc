"""The normal forms that an exercise can demand of a grammar's rules."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from abstractgrammar.generation.rule_text import completion_of, rule_text
from abstractgrammar.prepared.grammar import Prepared
from abstractgrammar.protocol import Terminal
from abstractgrammar.transform.operations import spoken_order


class NormalForm(NamedTuple):
    """`children` is a pattern in which `w` is a word and `C` a category."""

    title: str
    children: str
    advice: str


_EMPTY_START = "; the start category may be empty if no rule uses it"
NORMAL_FORMS = {
    "chomsky": NormalForm(
        "in Chomsky normal form", "CC|w", f"A rule has two categories or one word{_EMPTY_START}."
    ),
    "greibach": NormalForm(
        "in Greibach normal form",
        "wC*",
        f"A rule has one word, then only categories{_EMPTY_START}.",
    ),
    "right-linear": NormalForm(
        "right-linear", "w*C?", "A rule has any number of words, then at most one category."
    ),
}


def misfits(grammar: Prepared, form: NormalForm) -> Iterator[str]:
    """The text of each rule that does not have the form."""
    offered = grammar.capabilities
    rules = offered.written_rules() if offered.written_rules else grammar.listing().rules
    unused_starts = set(grammar.listing().starts) - {c for rule in rules for c in rule.children}
    for rule in rules:
        order = spoken_order(rule.operation, len(rule.children))
        kinds = "".join("w" if isinstance(rule.children[i], Terminal) else "C" for i in order or ())
        is_empty_start = not rule.children and rule.category in unused_starts
        if order is None or not (is_empty_start or re.fullmatch(form.children, kinds)):
            yield rule_text(completion_of(rule), rule.children, offered)
