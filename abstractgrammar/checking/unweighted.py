"""Questions in which weights play no part, for grammars whose weights may be 0 or diverge."""

import math
from collections import Counter

from abstractgrammar.forest.derivation import Derivation
from abstractgrammar.forest.packed import Forest
from abstractgrammar.prepared.grammar import Input, Prepared


def with_even_weights(grammar: Prepared) -> Prepared:
    """The grammar with weights under which every derivation counts, and every total is finite."""
    return grammar.kept(_evened)


def _evened(grammar: Prepared) -> Prepared:
    from abstractgrammar.prepared.reweighting import with_log_weights

    rules, allowed = grammar.full_listing().rules, set(grammar.listing().rules)
    # Fewer than one child is then expected of a category, however wide its rules are.
    sizes = Counter(rule.category for rule in rules)
    log_weights = [
        -math.log(sizes[rule.category] * (2 + len(rule.children))) if rule in allowed else -math.inf
        for rule in rules
    ]
    return with_log_weights(grammar, log_weights)


def some_derivations(
    grammar: Prepared, sentence: Input, forest: Forest, amount: int
) -> list[Derivation]:
    """The best derivations of a sentence; or, if a cycle gains weight, some small ones."""
    if forest.log_viterbi() == math.inf:
        forest = with_even_weights(grammar).parse(sentence)
    return forest.kbest(amount)
