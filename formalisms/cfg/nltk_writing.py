"""Writing NLTK's notation so that NLTK itself reads it, with notes for what it cannot say.

Regular right-hand sides are kept, though NLTK reads none: listing them would change the trees.
"""

import re
import unicodedata
from collections.abc import Hashable
from functools import partial

import abstractgrammar as ag
from formalisms.cfg.bare_symbols import NO_BARE_WORDS, bare_words_note
from formalisms.cfg.expressions import spell, with_sets_listed
from formalisms.cfg.nltk_notes import STARTS, name_note, once_note
from formalisms.cfg.regular_grammar import RegularCFG
from formalisms.common.draft import Draft, symbols
from formalisms.common.nltk_words import escape_notes, needs_escapes, spell_word
from formalisms.common.spelling import Names, needs_weights, spell_words, weighted

_NLTK_NAME = r"(?![εϵ]$|.*->)[\w/][\w/^<>-]*"


def write(grammar: ag.AbstractGrammar, *, always_weighted: bool = False) -> dict[str, str]:
    """Write a context-free grammar, one rule to a line. `nltk.PCFG` needs `always_weighted`."""
    if isinstance(grammar, RegularCFG):
        return {"": "".join(f"{line}\n" for line in _regular_lines(grammar, always_weighted))}
    draft = Draft(grammar, r"\S+")
    draft.require_context_free()
    draft.warn_of_losses()
    notes = bare_words_note(draft)
    if len(draft.starts) > 1:
        draft.add_start("START")
        notes.append(STARTS)
    names = {str(name): _nltk_name(str(name), draft.names) for name in draft.sizes}
    notes += [name_note(new, old) for old, new in names.items() if new != old]
    words = [str(each.word) for clause in draft.clauses for each in clause.words()]
    escapes = needs_escapes(words)
    notes += escape_notes(words, escapes=escapes)
    spelled = partial(_spelled, names, escapes=escapes)
    lines = [
        " ".join([spelled(clause.category), "->", *map(spelled, symbols(clause))])
        for clause in draft.clauses
    ]
    lines = weighted(lines, [clause.weight for clause in draft.clauses], always=always_weighted)
    start = f"%start {spelled(draft.starts[0])}"
    return draft.files([start, *lines, *(f"# {note}" for note in notes)])


def _regular_lines(grammar: RegularCFG, always_weighted: bool) -> list[str]:
    grammar = RegularCFG(with_sets_listed(grammar.rules), grammar.starts, grammar.once)
    spell_words(grammar.terminals())
    used = dict.fromkeys(s for rule in grammar.rules for s in (rule.category, *rule.children))
    taken = Names(used)
    names = {name: _nltk_name(name, taken) for name in used if isinstance(name, str)}
    notes = [name_note(new, old) for old, new in names.items() if new != old]
    if not grammar.terminals():
        notes.append(NO_BARE_WORDS)
    spelled = partial(_spelled, names, escapes=True)
    lines = [
        f"{spelled(r.category)} -> {spell(r.children, spelled)}".strip() for r in grammar.rules
    ]
    weights = [rule.weight for rule in grammar.rules]
    counts_twice = grammar.overlapping(names.keys() - grammar.once)
    if always_weighted or counts_twice or needs_weights(lines, weights):
        lines = weighted(lines, weights, always=True)
        notes += [once_note(name) for name in names if name in grammar.once]
    start = " ".join(["%start", *map(spelled, grammar.starts)])
    return [start, *lines, *(f"# {note}" for note in notes)]


def _spelled(names: dict[str, str], symbol: Hashable, *, escapes: bool) -> str:
    if not isinstance(symbol, ag.Terminal):
        return names[str(symbol)]
    return spell_word(str(symbol.word), escapes=escapes)


def _nltk_name(name: str, taken: Names) -> str:
    """The name if NLTK takes it, or else one with its signs spelled out: `PRP_DOLLAR_SIGN`."""
    if re.fullmatch(_NLTK_NAME, name):
        return name

    def spelled_out(sign: re.Match[str]) -> str:
        return "_" + re.sub(r"\W", "_", unicodedata.name(sign[0], "X")) + "_"

    plain = re.sub(r"^<(\w+-\d+)>$", r"\1", name).replace("|<", "/<")  # a helper such as <rest-2>
    plain = re.sub(r"[^\w/^<>-]|^[\^<>-]|-(?=>)|^[εϵ]$", spelled_out, plain)
    return taken.fresh(re.sub("__+", "_", plain).strip("_") or "X")
