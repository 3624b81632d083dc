"""Writing a feature grammar, or any context-free one, in NLTK's notation for feature grammars."""

from collections.abc import Hashable
from functools import partial
from itertools import repeat

import abstractgrammar as ag
from formalisms.common.draft import Draft, symbols
from formalisms.common.nltk_words import escape_notes, needs_escapes, spell_word
from formalisms.common.sources import innermost, written_label
from formalisms.common.spelling import decimal, needs_weights
from formalisms.features.grammar import FeatureGrammar
from formalisms.features.meanings import meaning_features
from formalisms.features.printing import atom, show
from formalisms.features.productions import Production
from formalisms.features.structures import NAME, Structure, Variable

_Row = tuple[Hashable, ...]  # a head and its children
_Rules = list[tuple[_Row, float | None]]


def write(grammar: ag.AbstractGrammar) -> str:
    """One rule to a line. NLTK reads it unless it has weights."""
    if isinstance(grammar, FeatureGrammar):
        start = _spelled(grammar.start)
        rules: _Rules = [((p.head, *p.children), p.weight) for p in grammar.productions]
    else:
        start, rules = _context_free(grammar)
    words = [str(each.word) for row, _ in rules for each in row if isinstance(each, ag.Terminal)]
    escapes = needs_escapes(words)
    lines, spelled = [f"% start {start}"], partial(_spelled, escapes=escapes)
    for (head, *children), weight in rules:
        ending = [] if weight is None else [f"[{decimal(weight)}]"]
        lines.append(" ".join([spelled(head), "->", *map(spelled, children), *ending]))
    lines += [f"# {note}" for note in escape_notes(words, escapes=escapes)]
    return "".join(f"{line}\n" for line in lines)


def _context_free(grammar: ag.AbstractGrammar) -> tuple[str, _Rules]:
    draft = Draft(grammar, r"(?![εϵ]$)\w[\w-]*")
    draft.require_context_free()
    productions = _productions(draft.listing)
    if len(draft.starts) > 1:
        draft.add_start("START")
    draft.warn_of_losses(keeps_meanings=productions is not None)
    rows = [(clause.category, *symbols(clause)) for clause in draft.clauses]
    if productions is not None:
        rows = _with_features(rows, productions)
    if len({tuple(map(_spelled, row)) for row in rows}) < len(rows):
        raise ag.GrammarError("it repeats a rule, and a feature grammar would count the two once")
    weights = [clause.weight for clause in draft.clauses]
    is_weighted = needs_weights((), weights)
    pairs = zip(rows, weights, strict=True)
    return draft.starts[0], [(row, weight if is_weighted else None) for row, weight in pairs]


def _productions(listing: ag.Listing) -> list[Production | None] | None:
    """The rule behind each listed one, if they go back to a feature grammar with meanings.

    A rule that was added above the start categories has None.
    """
    source = innermost(listing)
    if not isinstance(source, FeatureGrammar) or not meaning_features(source.productions):
        return None
    found: list[Production | None] = []
    for rule in listing.rules:
        label = written_label(rule)
        if isinstance(label, Production) and len(label.children) == len(rule.children):
            parts = (each for each in (label.head, *label.children) if type(each) is Structure)
            if any(type(part.features.get(NAME)) is Variable for part in parts):
                return None  # its meaning may use that name
            found.append(label)
        elif rule.category in listing.starts and len(rule.children) == 1:
            found.append(None)
        else:
            return None
    return found


def _with_features(rows: list[_Row], productions: list[Production | None]) -> list[_Row]:
    """Each rule with the features of the one that it comes from, which build its meaning.

    A weight belongs to the rule for particular values of the features. So the categories keep the
    new names, which stand for those values.
    """
    names = meaning_features([each for each in productions if each])
    added: list[Production | None] = [None] * (len(rows) - len(productions))
    passing = Structure({name: Variable(f"?v{number}") for number, name in enumerate(names)})

    def named(symbol: Hashable, written: Structure | ag.Terminal) -> Hashable:
        if isinstance(written, ag.Terminal):
            return symbol
        return Structure(written.features | {NAME: atom(str(symbol))})

    return [
        tuple(map(named, row, (own.head, *own.children) if own else repeat(passing)))
        for row, own in zip(rows, added + productions, strict=True)
    ]


def _spelled(symbol: Hashable, *, escapes: bool = True) -> str:
    if isinstance(symbol, ag.Terminal):
        return spell_word(str(symbol.word), escapes=escapes)
    if not isinstance(symbol, Structure):
        return str(symbol)
    return show(symbol, exact=True)
