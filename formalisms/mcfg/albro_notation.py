"""Albro's notation, as CCPC uses it: `1 / 2 A --> B C [0,0;1,0][0,1;1,1]`."""

import re
from collections.abc import Iterator
from functools import lru_cache

import abstractgrammar as ag
from formalisms.cfg import ccpc_notation
from formalisms.common.clauses import Clause
from formalisms.common.draft import Draft
from formalisms.common.helpers import add_helpers
from formalisms.common.spelling import fraction, needs_weights
from formalisms.common.starts import Declared
from formalisms.mcfg import notes
from formalisms.mcfg.building import Entry, Written
from formalisms.mcfg.grammar import MCFG

_PAIR = r"[ \t]*+\d{1,9}[ \t]*+,[ \t]*+\d{1,9}[ \t]*+"
_COMPONENTS = rf"(?>\[(?:{_PAIR}(?>;{_PAIR})*+|[ \t]*+)\][ \t]*+)++"
_WRITABLE = r"[A-Za-z](?:[A-Za-z0-9_-]*[A-Za-z0-9_])?"  # as for CCPC


def recognises(source: ag.Source) -> bool:
    """Whether a rule has a string function in square brackets, or a word and no weight."""
    text = ccpc_notation.without_comments(source)
    arrow = ccpc_notation.ARROW
    # Any other lone pair, such as [1,0], may be a weight with a decimal comma.
    function = rf"\[(?:{_PAIR}(?:;|\][ \t]*+\[)|[ \t]*+0[ \t]*+,[ \t]*+0[ \t]*+\])"
    has_function = re.search(function, text) and re.search(arrow, text)
    has_word = re.search(rf"(?m)^[ \t]*+\w\S*+[ \t]++(?:{arrow})[ \t]*+$", text)
    is_plain = has_word and not re.search("[,(|'‘’]", text)
    return bool(has_function or is_plain) or source.text.lstrip().startswith(notes.NAME)


def read(source: ag.Source, start: str | None) -> MCFG:
    """Read a grammar. A rule without brackets concatenates children of one component each."""
    return notes.read(source, start, _entries, ccpc_notation.usual_starts)


def _entries(scanner: ag.Scanner, declared: Declared) -> Iterator[Entry]:
    for offset, category, weight in ccpc_notation.rule_heads(scanner, declared):
        children = ccpc_notation.read_children(scanner)
        brackets = scanner.accept(_COMPONENTS)
        if scanner.peek(r"\["):
            scanner.fail("expected pairs of child and component, as in [0,0;1,0]")
        if brackets is None:
            yield offset, Written(category, children, ag.CONCATENATE, (1,) * len(children)), weight
        else:
            yield offset, Written(category, children, _operation(brackets[0])), weight


@lru_cache(maxsize=1024)
def _operation(brackets: str) -> ag.TupleOperation:
    return ag.TupleOperation(
        [[int(number) for number in pair.split(",")] for pair in pairs.split(";") if pair.strip()]
        for pairs in re.findall(r"\[(.*?)\]", brackets)
    )


def write(grammar: ag.AbstractGrammar) -> dict[str, str]:
    """Write a grammar as CCPC wants it: from S, with one word or one or two children to a rule."""
    draft = Draft(grammar, _WRITABLE)
    draft.warn_of_losses(keeps_names=True)
    start_rules = _start_from_s(draft)
    ccpc_notation.begin_within_reach(draft)
    ccpc_notation.warn_of_words(draft)
    helpers = add_helpers(draft, binary=True)
    clauses = [*draft.clauses, *helpers]
    lines = [f"{clause.category} --> {_right_side(clause)}" for clause in clauses]
    weights = [clause.weight for clause in clauses]
    if needs_weights(lines, weights):
        ratios = {
            weight: "{} / {}".format(*fraction(weight).as_integer_ratio()) for weight in {*weights}
        }
        lines = [f"{ratios[weight]} {line}" for line, weight in zip(lines, weights, strict=True)]
    for place in range(start_rules):
        lines[place] += f" {notes.START}"
    for place in range(len(draft.clauses), len(lines)):
        lines[place] += f" {notes.HELPER}"
    return draft.files([*(notes.name_note(*names) for names in draft.renamed.items()), *lines])


def _start_from_s(draft: Draft) -> int:
    """Make S the start, and the only name that CCPC could take for it. Count the rules added."""
    for name in dict.fromkeys(ccpc_notation.usual_starts(draft.sizes)):
        if name in draft.sizes and (name != "S" or draft.starts != ["S"]):
            draft.rename(name, f"X{name}")
    starts = draft.starts
    if len(starts) > 1:
        draft.add_start("S")
        return len(starts)
    if starts != ["S"]:
        draft.rename(starts[0], "S")
    return 0


def _right_side(clause: Clause) -> str:
    if clause.is_lexical():
        return ccpc_notation.right_side(clause)
    pairs = (f"{child},{part}" for child, part in clause.pieces())
    brackets = (f"[{';'.join(next(pairs) for _ in string)}]" for string in clause.components)
    return f"{' '.join(map(str, clause.children))} {''.join(brackets)}"
