"""The Minimalist derivation that an MCFG's derivation stands for, given its dictionary.

A rule does not say which operation it comes from. It is the one that gives the rule's category
and moves the strings as the rule does, so a dictionary that does not fit is always found out.
"""

import re
from collections.abc import Hashable, Iterator
from typing import Any, NamedTuple

import abstractgrammar as ag
from formalisms.mcfg.dictionary import Dictionary
from formalisms.minimalist import derived
from formalisms.minimalist.features import (
    SELECTORS,
    Expression,
    Features,
    Kind,
    LexicalItem,
    parse_feature,
)
from formalisms.minimalist.operations import Operations

# Each string is a run of words, and of (premise, component) pairs.
Strings = tuple[tuple[Any, ...], ...]


class _Premise:
    """A finished Minimalist derivation. It is equal only to itself, however deep it is."""

    def __init__(self, derivation: ag.Derivation, expression: Expression, size: int) -> None:
        self.derivation, self.expression = derivation, expression
        self.strings: Strings = tuple(((self, part),) for part in range(size))
        if expression.is_lexical and size == 3:  # rules may put its empty sides anywhere
            self.strings = ((), self.strings[1], ())


class _Part(NamedTuple):
    """What a subtree passes up: categories without an entry only arrange strings."""

    premises: list[_Premise]
    strings: Strings


def tree_view(dictionary: Dictionary, view: str, derivation: ag.Derivation) -> ag.Tree:
    """The derivation tree ("mg") or a derived tree of the Minimalist derivation."""
    translated = minimalist_derivation(dictionary, derivation)
    return derived.tree_views().get(view, ag.Derivation.tree)(translated)


def minimalist_derivation(dictionary: Dictionary, derivation: ag.Derivation) -> ag.Derivation:
    """The same derivation in terms of lexical items, merge, move and adjunction."""

    def on_rule(node: ag.Derivation, parts: list[_Part]) -> _Part:
        premises = [premise for part in parts for premise in part.premises]
        strings = node.completion.operation.on_values([part.strings for part in parts])
        if node.category not in dictionary.entries:
            return _Part(premises, strings)
        return _conclude(dictionary, node.category, _Part(premises, strings))

    whole = derivation.fold(lambda word: _Part([], ((ag.Terminal(word),),)), on_rule)
    spelled_out = [sum(premise.strings, ()) for premise in whole.premises]
    if derivation.category not in dictionary.entries and spelled_out != [sum(whole.strings, ())]:
        raise dictionary.source.error(f"the entries do not cover this {derivation.category}")
    return whole.premises[0].derivation


def _conclude(dictionary: Dictionary, category: Hashable, below: _Part) -> _Part:
    is_lexical, features, movers = _read_entry(dictionary, category)
    own = len(below.strings) - len(movers)
    # Our movers are sorted, and the file's need not be.
    order = [*range(own), *sorted(range(own, own + len(movers)), key=lambda i: movers[i - own])]
    expression = Expression(features, tuple(sorted(movers)), is_lexical)
    for completion, children in _steps(expression, below, own) if own in (1, 3) else ():
        values = [((c,),) if isinstance(c, ag.Terminal) else c.strings for c in children]
        made = completion.category, completion.operation.on_values(values)
        if made == (expression, tuple(below.strings[part] for part in order)):
            step = ag.Derivation(completion, [getattr(c, "derivation", c) for c in children])
            premise = _Premise(step, expression, len(order))
            return _Part([premise], tuple(premise.strings[order.index(i)] for i in sorted(order)))
    cause = f"no Minimalist operation gives this entry by the grammar's rule for {category}"
    raise dictionary.source.error(cause, dictionary.entries[category][0])


def _steps(goal: Expression, below: _Part, own: int) -> Iterator[tuple[ag.Completion, list[Any]]]:
    """Each operation that applies to the premises, with its children in their order."""
    operations, premises = Operations(splits_heads=own == 3), below.premises
    if any(len(each.strings) != own + len(each.expression.movers) for each in premises):
        return
    if not premises:
        words = [word for string in below.strings for word in string]
        yield operations.spell(LexicalItem([each.word for each in words], goal.features)), words
    elif len(premises) == 1 and premises[0].expression.features[0].kind == Kind.LICENSOR:
        yield from ((move, premises) for move in operations.move(premises[0].expression))
    elif len(premises) == 2:
        for pair in (premises, premises[::-1]):
            first, second = (each.expression for each in pair)
            wanted, offered = first.features[0], second.features[0]
            if offered.kind != Kind.CATEGORY:
                continue
            if wanted.kind in SELECTORS and wanted.name == offered.name:
                yield from ((merge, pair) for merge in operations.merge(first, second))
            for on_left in (True, False) if wanted.kind == Kind.CATEGORY else ():
                adjoined = operations.adjoin(first, second, on_left=on_left)
                yield from ((each, pair) for each in adjoined)


def _read_entry(
    dictionary: Dictionary, category: Hashable
) -> tuple[bool, Features, list[Features]]:
    offset, text = dictionary.entries[category]
    entry = re.fullmatch(r"\(\s*(::?)(.*)\)", text)
    chains = [chain.split() for chain in re.split(r";\s*:", entry[2])] if entry else [[]]
    if entry is None or not all(chains):
        raise dictionary.source.error("expected features, as in (: v;: -case;: -f)", offset)
    try:
        features, *movers = [tuple(map(parse_feature, chain)) for chain in chains]
    except ag.GrammarError as error:
        raise dictionary.source.error(str(error), offset) from None
    return entry[1] == "::", features, movers
