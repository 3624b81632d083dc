"""Which rules of a grammar are to blame for a sentence that another grammar rejects."""

import random
from collections.abc import Iterator
from itertools import chain, islice

import attrs

from abstractgrammar.capabilities import capabilities_of
from abstractgrammar.comparison.findings import Suspects
from abstractgrammar.comparison.probing import Judges, Source
from abstractgrammar.forest.derivation import Derivation
from abstractgrammar.generation.covering import Sketch
from abstractgrammar.generation.enumeration import Sentence
from abstractgrammar.generation.rule_text import completion_of, rule_text
from abstractgrammar.limits import Limits, check_time
from abstractgrammar.parser import Parser
from abstractgrammar.rules import RuleGrammar

_TRIALS = 8  # sentences of each kind, for each rule
_EXTRA_WORDS = 6
_FEW_RULES = 3


def suspects(source: Source, judges: Judges, words: Sentence, limits: Limits) -> Suspects | None:
    """The rules of a derivation of the sentence that no shared sentence was found to use.

    Failing those, its rules that the other grammars lack, if they have most of the rest.
    """
    grammar = source.covering.grammar
    used, cleared = _rules_used(grammar, words, limits), set[int | None]()
    for rule in used:
        for sketch in () if rule in cleared else _trials(source, rule):
            check_time()
            made = source.sentence(sketch)
            if made is not None and not judges.only_in(source.number, made):
                cleared.update(part.rule for part in sketch.parts())
                break
    blamed = [rule for rule in used if rule not in cleared]
    if len(blamed) == len(used) > _FEW_RULES:
        return None  # the grammars have little in common
    is_by_use, own = bool(blamed), set(source.own)
    if not blamed and 2 * len(own) <= len(grammar.rules):
        blamed = [rule for rule in used if rule in own]
    rules, offered = [grammar.rules[number] for number in blamed], capabilities_of(grammar)
    texts = [rule_text(completion_of(rule), rule.children, offered) for rule in rules]
    return Suspects(judges.names[source.number], texts, is_by_use) if texts else None


def _rules_used(grammar: RuleGrammar, words: Sentence, limits: Limits) -> list[int]:
    """The numbers of the rules in a derivation with the fewest steps, from the top down."""
    numbered = [attrs.evolve(r, weight=0.5, label=n) for n, r in enumerate(grammar.rules)]
    best = Parser(RuleGrammar(numbered, grammar.starts), limits=limits).parse(words).best()
    labels = [node.rule for node in best.walk() if isinstance(node, Derivation)] if best else []
    return [label for label in dict.fromkeys(labels) if isinstance(label, int)]


def _trials(source: Source, rule: int) -> Iterator[Sketch]:
    covering, generator = source.covering, random.Random(rule)
    grown = (covering.grown(rule, generator, _EXTRA_WORDS) for _ in range(_TRIALS))
    return chain([covering.using(rule)], islice(covering.in_each_place(rule), _TRIALS), grown)
