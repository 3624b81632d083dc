"""Comments in which a writer records how it made a grammar fit, so that reading can undo it.

Other tools pass over them, and get a grammar with the same counts and weights.
"""

import json
import re
from collections.abc import Callable, Hashable, Iterator

import abstractgrammar as ag
from formalisms.cfg.ccpc_notation import SKIP
from formalisms.cfg.nltk_notes import noted_names
from formalisms.common.clauses import as_clauses, as_rule
from formalisms.common.helpers import fold_helpers
from formalisms.common.starts import Declared, UsualStarts
from formalisms.mcfg.building import Entry, build
from formalisms.mcfg.grammar import MCFG

HELPER = "(* @helper *)"  # after the one rule of a category that is part of a longer rule
START = "(* @start *)"  # after a rule whose child is one of several start categories
NAME = "(* @name "


def name_note(name: str, original: str) -> str:
    """The line that says what a name stands for."""
    text = json.dumps(original).replace("*", r"\u002a")
    return f"{NAME}{name} {text} *)"


def read(
    source: ag.Source,
    start: str | None,
    entries_of: Callable[[ag.Scanner, Declared], Iterator[Entry]],
    usual_starts: UsualStarts = lambda _: (),
) -> MCFG:
    """The grammar of a file's entries, under their original names and with helpers folded back."""
    declared, helpers = Declared(), set[Hashable]()
    originals = noted_names(source, r'(?m)^[ \t]*+\(\* @name (\S+) (".*") \*\)')
    entries = entries_of(ag.Scanner(source, SKIP), declared)

    def as_noted(entries: Iterator[Entry]) -> Iterator[Entry]:
        lines = re.compile(".*")
        for offset, rule, weight in entries:
            line = lines.match(source.text, offset)[0].rstrip()  # type: ignore[index]
            if rule.category == "S" and "S" in originals and not declared:
                declared.append((offset, originals["S"]))
            rule = rule._replace(
                category=originals.get(rule.category, rule.category),
                children=tuple(originals.get(child, child) for child in rule.children),
            )
            if line.endswith(START) and len(rule.children) == 1 and weight in (None, 1):
                declared.append((offset, str(rule.children[0])))
                continue
            if line.endswith(HELPER):
                helpers.add(rule.category)
            yield offset, rule, weight

    entries = as_noted(entries) if "(* @" in source.text else entries
    grammar = build(source, entries, start, declared, usual_starts)
    if marked := helpers.difference(grammar.starts):
        clauses = fold_helpers(as_clauses(grammar.rules), marked)
        dictionary, grammar = grammar.dictionary, MCFG(map(as_rule, clauses), [*grammar.starts])
        grammar.dictionary = dictionary
    if grammar.dictionary is not None:
        grammar.dictionary.originals = originals
    return grammar
