"""How much a grammar can build: its words, and whether its signs are few enough to list.

Neither can be told from the rules, so both are searched for, within a number of steps.
"""

from collections.abc import Iterable

import abstractgrammar as ag
from formalisms.hpsg.automaton import START, Automaton, State
from formalisms.hpsg.morphology import Morphology
from formalisms.hpsg.signs import Signs
from formalisms.hpsg.structures import Structure

_MOST_FORMS, _MOST_LEXICAL_SIGNS = 100_000, 5_000  # beyond those of the entries
_MOST_PHRASES, _MOST_STEPS = 300, 30_000


def word_forms(signs: Signs, morphology: Morphology, automaton: Automaton) -> list[str] | None:
    """Every form that the lexical rules make of a stem; None if they are too many."""
    words: dict[str, None] = {}
    found: dict[tuple[Structure, str], int] = {}  # with the fewest affixes that make it
    for stem, entries in signs.stems.items():
        for before, name in entries:
            words |= dict.fromkeys(before)
            found[signs.entry(name), stem] = 0
    queue, given = list(found), len(found)
    affixes = [None, *sorted(morphology.rules)]
    mothers: dict[Structure, list[tuple[str, Structure]]] = {}
    for sign, form in queue:
        words[form] = None
        if sign not in mothers:
            mothers[sign] = [m for each in affixes for m in automaton.lexical_mothers(sign, each)]
        for rule, mother in mothers[sign]:
            has_affix = rule in morphology.rules
            count = found[sign, form] + has_affix
            for longer in morphology.inflect(rule, form) if has_affix else [form]:
                if count < found.get((mother, longer), morphology.most_affixes + 1):
                    found[mother, longer] = count
                    queue.append((mother, longer))
        if len(queue) > given + _MOST_FORMS or len(mothers) > given + _MOST_LEXICAL_SIGNS:
            return None
    return list(words)


def has_few_signs(automaton: Automaton, words: Iterable[str]) -> bool:
    """Whether trying every state with every symbol soon comes to an end."""
    symbols: list[object] = [ag.Terminal(word) for word in words]
    known, tried = set(symbols), {START: 0}  # by state: how many of the symbols
    phrases = steps = 0
    while waiting := [state for state, count in tried.items() if count < len(symbols)]:
        for state in waiting:
            untried, tried[state] = symbols[tried[state] :], len(symbols)
            for symbol in untried:
                after: State = automaton.step(state, symbol) or START
                if after.words or after.rules:
                    tried.setdefault(after, 0)
                for made in after.completions:
                    if made.category not in known:
                        known.add(made.category)
                        symbols.append(made.category)
                        phrases += getattr(made.category, "spelling", None) is None
                if phrases > _MOST_PHRASES or (steps := steps + 1) > _MOST_STEPS:
                    return False
    return True
