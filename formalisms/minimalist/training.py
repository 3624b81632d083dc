"""What training fits in a Minimalist Grammar: for each category, a distribution over its items.

A derivation is grown from the top. The start, and then each selector, asks for a category and
draws an item of it. A draw whose licensees cannot all be checked gives no sentence, so the total
weight is at most 1.

Nothing asks for an adjunct. If its category had a distribution to itself, any number of adjuncts
would weigh 1 and the total would diverge. So it shares that of its host: where a noun is asked
for, the draw is a noun, or an adjective and then another draw. Several start categories share
one too, since a single draw chooses among them.
"""

from collections.abc import Hashable, Mapping
from typing import Any

import attrs

import abstractgrammar as ag
from formalisms.common.starts import reachable
from formalisms.minimalist.features import Kind, LexicalItem

MinimalistGrammar = Any  # whose methods these functions are, so that its module imports this one

Parameter = tuple[Hashable, Hashable]


def parameter(grammar: MinimalistGrammar, completion: ag.Completion) -> Parameter | None:
    """A lexical item's distribution, and the item as text. Merge, move and adjoin weigh 1."""
    item = completion.rule
    return _parameter(grammar, item) if isinstance(item, LexicalItem) else None


def with_weights(
    grammar: MinimalistGrammar, weights: Mapping[Parameter, float]
) -> MinimalistGrammar:
    """The grammar with these items reweighted."""
    known, lexicon = set(), []
    for item in grammar.lexicon:
        key = _parameter(grammar, item)
        if key not in weights:
            lexicon.append(item)
        elif key not in known:
            lexicon.append(attrs.evolve(item, weight=weights[key]))
        known.add(key)
    for key in weights:
        if key not in known:
            raise ag.GrammarError(f"{key!r} is no (distribution, item) of {grammar!r}")
    return type(grammar)(lexicon, grammar.starts, grammar.adjunctions)


def _parameter(grammar: MinimalistGrammar, item: LexicalItem) -> Parameter:
    category = next((f.name for f in item.features if f.kind == Kind.CATEGORY), "")
    ties = [grammar.starts, *((r.adjunct[0].name, r.host[0].name) for r in grammar.adjunctions)]
    linked = map(str, reachable([category], ((name, tie) for tie in ties for name in tie)))
    # Text would confuse the word 1 with "1", and one word that holds a space with two.
    is_plain = all(isinstance(w, str) and w.split() == [w] != ["ε"] for w in item.words)
    return " ".join(sorted(linked)), str(item) if is_plain else (item.words, str(item))
