"""Seeded pairs of small grammars that are equivalent or nearly so, and a check of `deep`.

Run this file with a number to check so many pairs.
"""

import math
import random
import sys
import warnings

import attrs
from random_grammars import WORDS, cfg_rules, mcfg_rules

import abstractgrammar as ag

LENGTH, PROVED_LENGTH = 7, 9


def regular_rules(seed):
    """Strongly regular: the recursion of S is on one side, and that of A and B on one."""
    rng, rules = random.Random(seed), []
    for group, below in (("S", ["A", "B"]), ("AB", [])):
        step = rng.choice([1, -1])
        for category in group * 3:
            rest = rng.choices([*map(ag.Terminal, WORDS), *below], k=rng.choice([0, 1, 1, 1, 2]))
            recursive = [rng.choice(group)] * (rng.random() < 0.5)
            rules.append(ag.Rule(category, [*rest, *recursive][::step]))
    return rules


def changed(rules, rng):
    rules, place = list(rules), rng.randrange(len(rules))
    rule, kind = rules[place], rng.choice(["drop", "repeat", "word", "turn", "inline", "split"])
    if kind == "drop" and len(rules) > 1:
        del rules[place]
    elif kind == "repeat":
        rules.append(attrs.evolve(rule, weight=rule.weight / 2))
    elif kind == "word":
        a, b = map(ag.Terminal, WORDS)
        rules[place] = attrs.evolve(rule, children=[{a: b, b: a}.get(c, c) for c in rule.children])
    elif kind == "turn" and rule.operation is ag.CONCATENATE:
        rules[place] = attrs.evolve(rule, children=rule.children[::-1])
    elif kind == "turn":
        turned = [pieces[::-1] for pieces in rule.operation.components]
        rules[place] = attrs.evolve(rule, operation=ag.TupleOperation(turned))
    elif kind == "inline" and rule.operation is ag.CONCATENATE and rule.children:
        first, *rest = rule.children
        inner = [each.children for each in rules if each.category == first] or [[first]]
        rules[place : place + 1] = [ag.Rule(rule.category, [*each, *rest]) for each in inner]
    else:
        passing = ag.TupleOperation([[(0, n)] for n in range(rule.operation.dimension)])
        operation = ag.CONCATENATE if rule.operation is ag.CONCATENATE else passing
        rules[place] = attrs.evolve(rule, category=(helper := f"H{rng.random()}"))
        rules.append(ag.Rule(rule.category, [helper], operation=operation))
    return rules


def pair(seed):
    rng = random.Random(seed)
    makers = [cfg_rules, regular_rules, mcfg_rules, lambda n: mcfg_rules(n, copy=True, erase=True)]
    first = second = makers[seed % 4](seed)
    for _ in range(rng.randint(1, 3)):
        second = changed(second, rng)
    names = dict(zip("ABC", rng.sample("ABC", 3), strict=True)) if rng.random() < 0.5 else {}
    second = [
        attrs.evolve(
            r,
            category=names.get(r.category, r.category),
            children=map(names.get, *[r.children] * 2),
        )
        for r in rng.sample(second, len(second))
    ]
    return ag.RuleGrammar(first, ["S"]), ag.RuleGrammar(second, ["S"])


def check(seed):
    """Hold a deep comparison to listing and to the parser, and return it."""
    grammars = pair(seed)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ag.GrammarWarning)
        deep = ag.compare(*grammars, deep=True, max_length=LENGTH)
        plain = [
            ag.RuleGrammar([attrs.evolve(r, weight=1) for r in g.rules], ["S"]) for g in grammars
        ]
        listed = ag.compare(*plain, max_length=PROVED_LENGTH if deep.proof else LENGTH, examples=1)

    def counts(words):
        return [ag.parse(grammar, words).count() for grammar in grammars]

    if deep.proof:
        assert listed.equivalent
        assert deep.equivalent
    if listed.counterexample is not None:
        assert len(deep.counterexample) == len(listed.counterexample)
        assert (
            deep.checked_length == min(LENGTH, len(listed.counterexample) - 1)
            or not listed.counterexample
        )
    else:
        assert deep.checked_length == LENGTH
    if deep.counterexample is not None:
        assert counts(deep.counterexample).count(0) == 1
    first = min([LENGTH + 1, *(len(row["sentence"]) for row in listed.differences)])
    counted = -1 if deep.counted_length is None else deep.counted_length
    if deep.notes:
        assert counted < first
        assert "infinitely many" in deep.notes[0]
        sentences = (s for g in grammars for s in ag.generate(g, max_length=counted + 1))
        assert min(len(s) for s in sentences if math.inf in counts(s)) == counted + 1
    else:
        assert counted == first - 1
        assert (deep.count_difference is None) == (first > LENGTH)
    if deep.count_difference is not None:
        assert len(deep.count_difference) == counted + 1
        assert len(set(counts(deep.count_difference))) == 2
    return deep


if __name__ == "__main__":
    found = [check(seed) for seed in range(int(sys.argv[1]))]
    proved, different = sum(bool(f.proof) for f in found), sum(not f.equivalent for f in found)
    print(f"{len(found)} pairs: {proved} proved equal, {different} different")
