"""Finding the categories that a user names, and how many components each has."""

from collections.abc import Hashable, Iterable, Iterator
from difflib import get_close_matches
from itertools import islice

import abstractgrammar as ag

_LISTABLE = ag.Limits(categories=10_000, nesting=200)
_QUESTIONS = 500_000  # to a grammar that cannot be listed


def find_categories(inner: ag.DerivedGrammar, wanted: Iterable[Hashable]) -> dict[Hashable, int]:
    """Each category that is wanted, itself or by its text, with its number of components."""
    rules: Iterable[ag.Rule | ag.Completion]
    try:
        if (rules := inner.ask_source("written_rules")) is None:
            rules = ag.list_rules(inner.source, trim=False, limits=_LISTABLE).rules
            rules = [rule.label for rule in rules if isinstance(rule.label, ag.Completion)]
        is_whole = True
    except ag.PluginError:
        raise
    except ag.Error:
        rules, is_whole = filter(None, islice(_first_completions(inner), _QUESTIONS)), False
    sizes = {rule.category: rule.operation.dimension for rule in rules}
    texts = {category: inner.show_category(category) for category in sizes}
    found: dict[Hashable, int] = {}
    for name in wanted:
        # A Minimalist Grammar prints a phrase of one lexical item with `::` in front.
        meant = [c for c, text in texts.items() if name in (c, text, text.removeprefix("::"))]
        meant = meant or [
            c for c in texts if name in inner.ask_source("symbol_classes", c, otherwise=())
        ]
        if not meant and is_whole:
            near = get_close_matches(str(name), texts.values(), n=1)
            near += [text for text in texts.values() if text.lower() == str(name).lower()]
            advice = f"; did you mean {near[-1]}?" if near else ""
            raise ag.GrammarError(f"the grammar builds no category {name}{advice}")
        found |= {category: sizes.get(category, 1) for category in meant or [name]}
    return found


def _first_completions(inner: ag.DerivedGrammar) -> Iterator[ag.Completion | None]:
    """The grammar's completions, low ones first, with a None for each question on the way."""
    grammar = inner.source
    states = list(dict.fromkeys(grammar.startstates()))
    symbols: list[Hashable] = [*map(ag.Terminal, getattr(grammar, "terminals", list)())]
    known_states, known_symbols = set(states), set(symbols)
    tried: list[int] = []  # for each state, with how many symbols
    while len(tried) < len(states) or min(tried, default=len(symbols)) < len(symbols):
        for state in states[len(tried) :]:
            tried.append(0)
            for completion in grammar.comp(state):
                yield completion
                if completion.category not in known_symbols:
                    known_symbols.add(completion.category)
                    symbols.append(completion.category)
        for number, first in enumerate(tried):
            tried[number] = len(symbols)
            for symbol in symbols[first:]:
                yield None
                if grammar.tran_possible(states[number], symbol):
                    target = grammar.tran(states[number], symbol)
                    if target not in known_states:
                        known_states.add(target)
                        states.append(target)
