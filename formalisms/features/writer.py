"""Writing a feature grammar, or any context-free one, in NLTK's notation for feature grammars."""

from collections.abc import Hashable

import abstractgrammar as ag
from formalisms.common.draft import Draft, symbols
from formalisms.common.spelling import decimal, needs_weights, quote
from formalisms.features.grammar import FeatureGrammar
from formalisms.features.printing import show
from formalisms.features.structures import Structure

_Rules = list[tuple[tuple[Hashable, ...], float | None]]  # a head and its children, and a weight


def write(grammar: ag.AbstractGrammar) -> str:
    """One rule to a line. NLTK reads it unless it has weights."""
    if isinstance(grammar, FeatureGrammar):
        start = _spelled(grammar.start)
        rules: _Rules = [((p.head, *p.children), p.weight) for p in grammar.productions]
    else:
        start, rules = _context_free(grammar)
    lines = [f"% start {start}"]
    for (head, *children), weight in rules:
        ending = [] if weight is None else [f"[{decimal(weight)}]"]
        lines.append(" ".join([_spelled(head), "->", *map(_spelled, children), *ending]))
    return "".join(f"{line}\n" for line in lines)


def _context_free(grammar: ag.AbstractGrammar) -> tuple[str, _Rules]:
    draft = Draft(grammar, r"(?![εϵ]$)\w[\w-]*")
    draft.require_context_free()
    if len(draft.starts) > 1:
        draft.add_start("START")
    draft.warn_of_losses()
    weights = {(clause.category, *symbols(clause)): clause.weight for clause in draft.clauses}
    if len(weights) < len(draft.clauses):
        raise ag.GrammarError("it repeats a rule, and a feature grammar would count the two once")
    is_weighted = needs_weights((), weights.values())
    return draft.starts[0], [(rule, w if is_weighted else None) for rule, w in weights.items()]


def _spelled(symbol: Hashable) -> str:
    if isinstance(symbol, ag.Terminal):
        return quote(str(symbol.word), '"' if "'" in str(symbol.word) else "'")
    if not isinstance(symbol, Structure):
        return str(symbol)
    return show(symbol, exact=True)
