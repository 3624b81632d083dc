"""Which rules a sentence uses, and sentences that use all the rest.

A rule is known by its place in the full listing, as in `Forest.rule_marginals`.
"""

import math
from collections.abc import Container

from abstractgrammar.checking.unweighted import with_even_weights
from abstractgrammar.forest.packed import Forest
from abstractgrammar.generation.covering import Covering
from abstractgrammar.generation.enumeration import Sentence
from abstractgrammar.generation.rule_text import completion_of, rule_text
from abstractgrammar.limits import check_time
from abstractgrammar.prepared.grammar import Input, Prepared


def rules_used(grammar: Prepared, sentence: Input, forest: Forest) -> list[int]:
    """The rules of all derivations in a sentence's forest, however little they weigh."""
    if grammar.kept(_is_weighted) or not math.isfinite(forest.log_inside()):
        forest = with_even_weights(grammar).parse(sentence)
    return list(forest.rule_marginals().nonzero()[0].tolist())


def unused_rules(grammar: Prepared, used: Container[int]) -> list[str]:
    """The other rules that some sentence could use, as text."""
    rules = grammar.full_listing().rules
    unused = (rules[number] for number in _usable(grammar) if number not in used)
    return [rule_text(completion_of(rule), rule.children, grammar.capabilities) for rule in unused]


def sentences_for(grammar: Prepared, used: Container[int]) -> list[Sentence]:
    """Short sentences that together use all other rules, the shortest first."""
    covering, numbers = Covering(grammar.listing(), grammar.limits), _usable(grammar)
    covered: set[int | None] = set()
    sentences: dict[Sentence, None] = {}
    # A rule whose sentence is long brings many others with it.
    for rule in reversed(covering.rules()):
        check_time()
        if rule not in covered and numbers[rule] not in used:
            sketch = covering.using(rule)
            if (words := covering.sentence(sketch, grammar.limits.sentence_length)) is None:
                raise grammar.limits.exceeded("sentence_length", "words in a sentence for a rule")
            sentences[words] = None
            covered.update(part.rule for part in sketch.parts())
    return sorted(sentences, key=len, reverse=True)[::-1]


def _usable(grammar: Prepared) -> list[int]:
    """The numbers of the rules in the listing, which leaves out those that are forbidden."""
    allowed = set(grammar.listing().rules)
    return [number for number, rule in enumerate(grammar.full_listing().rules) if rule in allowed]


def _is_weighted(grammar: Prepared) -> bool:
    return any(rule.weight != 1 for rule in grammar.full_listing().rules)
