"""Every formalism and every feature that makes one grammar from another, for the test of pairs.

Add each new formalism to `FORMALISMS`, and each new feature to `FEATURES`.
"""

import random
from functools import cache
from itertools import product
from typing import NamedTuple

from random_grammars import WithVocabulary
from small_hpsg import UNINFLECTED

import abstractgrammar as ag
from abstractgrammar.cli.python_grammars import StartingAt
from abstractgrammar.inputs.scores import log
from formalisms.ellipsis import with_ellipsis


class Case(NamedTuple):
    """A grammar, a sentence of it, and the text of a category that may be elided."""

    grammar: object
    words: tuple
    elided: str | None = None


def example(name, sentence, elided=None):
    return lambda: Case(ag.load(f"example:{name}"), tuple(sentence.split()), elided)


def written(text, sentence, elided=None, wrap=lambda grammar: grammar):
    return lambda: Case(wrap(ag.loads(text)), tuple(sentence.split()), elided)


def treebank():
    trees = [
        "(S (NP (D the) (A old) (A grey) (N owl)) (VP (V saw) (NP (D a) (N fox))))",
        "(S (NP (D a) (A grey) (N fox)) (VP (V saw) (NP (D the) (A old) (N owl))))",
    ]
    grammar = ag.estimate(trees, parents=1, history=1)
    return Case(grammar, ("the", "grey", "owl", "saw", "a", "fox"))


REGULAR = """
S -> A* B (A | B)? [0.05] | S S [0.05]
A -> 'a' [0.25] | 'a' 'a' [0.125]
B -> 'b' [0.5] | 'a' 'b' [0.25]
"""
SIMPLE = "S -> S S [0.25] | A B [0.5] | A S B [0.125]\nA -> 'a' [1]\nB -> 'b' [0.5] | B B [0.25]"
SENSES = r"""
:- S, NP, N
Kim => NP {kim} [0.25]
Sam => NP {sam} [0.25]
sees => (S\NP)/NP {\x y.see(y,x)} [0.5]
sees => (S\NP)/NP {\x y.meet(y,x)} [0.25]
"""
CLAUSES = """
s --> np(N), verb(N), np(_).
np(N) --> det(N), noun(N).
det(_) --> [the].  det(sg) --> [an].
noun(sg) --> [owl].  noun(pl) --> [owls].
verb(sg) --> [sees].  verb(pl) --> [see].
"""
NUMBERS = """
% start S
S[NUM=?n, SEM=<?v(?s)>] -> NP[NUM=?n, SEM=?s] V[NUM=?n, SEM=?v] [0.5]
NP[NUM=pl, SEM=<both(?a,?b)>] -> NP[SEM=?a] 'and' NP[SEM=?b] [0.125]
NP[NUM=sg, SEM=<kim>] -> 'Kim' [0.25]
NP[NUM=sg, SEM=<sam>] -> 'Sam' [0.25]
V[NUM=pl, SEM=<sleep>] -> 'sleep' [0.5]
V[NUM=sg, SEM=<sleep>] -> 'sleeps' [0.5]
"""

FORMALISMS = {
    "cfg": written(SIMPLE, "a a b b b", "A"),
    "regular": written(REGULAR, "a a a b a", "A"),
    "plugin": written(SIMPLE, "a b a b b", "A", WithVocabulary),
    "treebank": treebank,
    "mcfg": example("crossing", "a a b c c d", "A"),
    "copying": example("doubling", "a a a a"),
    "minimalist": example("cooks", "what the cooks cooked", "n"),
    "tag": example("thinks", "who does Kim think Sam likes", "NP"),
    "ccg": example("relatives", "Kim reads the book that Sam might like", "NP"),
    "ccg-meanings": written(SENSES, "Kim sees Sam", "NP"),
    "features": written(NUMBERS, "Kim and Sam and Kim sleep", "NP"),
    "dcg": written(CLAUSES, "the owls see an owl", "np"),
    "abnf": written('s = 1*2a [b]\na = "a" / "a" %x30-31\nb = "b" / a', "a a 1 b", "a"),
    "hpsg": written(UNINFLECTED, "fine café café", "N"),
    "dependency": example("relations", "she saw the star with a telescope", "DET"),
    "two-level": example("two-level", "a a"),
    "abstract": example("harmony", "Dm7 G7 Cmaj7"),
    "synchronous": example("japanese", "I open the box"),
    "synchronous-pair": example("japanese", "I open the box ||| watashi wa hako o akemasu"),
}


def own_log_weights(grammar):
    return [log(rule.weight) for rule in ag.list_rules(grammar).rules]


def reweighted(case):
    rng = random.Random(0)
    weights = [each - rng.random() for each in own_log_weights(case.grammar)]
    return case._replace(grammar=ag.Parser(case.grammar).with_log_weights(weights).grammar)


def elided(case):
    """One word gives way to the cue, where that leaves a sentence."""
    if case.elided is None:
        return case
    parser = ag.Parser(grammar := with_ellipsis(case.grammar, [case.elided], max_gaps=1))
    gapped = ((*case.words[:i], "#", *case.words[i + 1 :]) for i in range(len(case.words)))
    return Case(grammar, next(filter(parser.parse, gapped), case.words))


def with_classes(case):
    return case._replace(grammar=ag.with_word_classes(case.grammar))


def restarted(case):
    starts = list(ag.list_rules(case.grammar).starts)
    return case._replace(grammar=StartingAt(case.grammar, starts))


def made_by(make, keeps_categories=True):
    def feature(case):
        elided = case.elided if keeps_categories else None
        return Case(make(case.grammar, case.words), case.words, elided)

    return feature


FEATURES = {
    "plain": lambda case: case,
    "listed": made_by(lambda grammar, _: ag.list_rules(grammar)),
    "reweighted": reweighted,
    "renormalised": made_by(lambda grammar, _: ag.renormalise(grammar)),
    "trained": made_by(lambda grammar, words: ag.train(grammar, [words], rounds=1).grammar),
    "classes": with_classes,
    "ellipsis": elided,
    "start": restarted,
    "intersected": made_by(ag.intersect, keeps_categories=False),
    "normal-form": made_by(lambda grammar, _: ag.chomsky_normal_form(grammar), False),
}


@cache
def case_of(formalism, *features):
    """A formalism's case, with these features applied in turn."""
    if not features:
        return FORMALISMS[formalism]()
    return FEATURES[features[-1]](case_of(formalism, *features[:-1]))


def combinations(seed, *, everything=False):
    """Each formalism with each feature, and each pair of features with one or all formalisms."""
    rng, changes = random.Random(seed), list(FEATURES)[1:]
    found = list(product(FORMALISMS, FEATURES))
    for pair in product(changes, repeat=2):
        found += [(f, *pair) for f in (FORMALISMS if everything else [rng.choice([*FORMALISMS])])]
    return found
