"""Writing a context-free grammar with levels of visibility as pseudo-rules and meta-rules."""

from collections import Counter
from collections.abc import Hashable

import abstractgrammar as ag
from formalisms.common import pasted
from formalisms.common.draft import Draft, symbols
from formalisms.common.spelling import spell_symbol, weighted
from formalisms.common.versions import VERSION_LINE

_WRITABLE = rf"""(?![#%‘’“”„]|\(\*|[εϵ]$|.*(?:->|{pasted.ARROW}|\\$))[^\s|\['"@]++'*+"""
_LARGEST_LEVEL = 999_999_999


def write(grammar: ag.AbstractGrammar) -> dict[str, str]:
    """One rule to a line. A level that its arrow does not imply follows `@`."""
    draft = Draft(grammar, _WRITABLE)
    draft.require_context_free()
    draft.warn_of_losses(keeps_levels=True)
    variables = _variables(draft)
    rules, levels = [], []
    for clause in draft.clauses:
        if abs(clause.level) > _LARGEST_LEVEL:
            raise draft.refusal(clause, "has a level of more than nine digits")
        is_meta = clause.category in variables
        arrow = "-m->" if is_meta else "-s->"
        rules.append(" ".join([str(clause.category), arrow, *map(spell_symbol, symbols(clause))]))
        levels.append("" if clause.level == int(is_meta) else f" @{clause.level}")
    rules = weighted(rules, [clause.weight for clause in draft.clauses])
    lines = [rule + level for rule, level in zip(rules, levels, strict=True)]
    return draft.files([VERSION_LINE, f"%start {' '.join(draft.starts)}", *lines])


def _variables(draft: Draft) -> set[Hashable]:
    """The categories whose rules are all hidden, but for those that cannot be variables."""
    shown = {clause.category for clause in draft.clauses if clause.level == 0}
    variables = {clause.category for clause in draft.clauses} - shown - set(draft.starts)
    while repeated := {
        child
        for clause in draft.clauses
        if clause.category not in variables
        for child, uses in Counter(clause.children).items()
        if uses > 1 and child in variables
    }:
        variables -= repeated  # a pseudo-rule may hold a variable only once
    return variables
