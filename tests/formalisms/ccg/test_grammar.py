"""Generalised composition and the normal form, against an oracle that also builds meanings."""

import math
import pickle
import random
from functools import cache

import pytest
from brute_force import sentences

import abstractgrammar as ag
from abstractgrammar.testing import check_grammar

CONJUNCTION = ":- S, NP\nKim => NP\nsleeps => S\\NP\nand => var\\.,var/.,var"
PILING = ":- S, A, B\ns => S\nv => (S/{0})/S\na => A"


def random_lexicon(seed, restrictions=("",)):
    """Pairs of a word and a category, which is a name or (result, slash, argument)."""
    rng = random.Random(seed)

    def category(size):
        if not size:
            return rng.choice("SSA")
        slash = rng.choice("//\\") + rng.choice(restrictions)
        return category(size - 1), slash, category(rng.random() < 0.1)

    entries = [(rng.choice("ab"), category(size)) for size in (1, 1, 2, 2, 3)]
    return list(dict.fromkeys([("a", "S"), ("b", "A"), *entries]))


def written(category):
    if isinstance(category, str):
        return category
    return f"({written(category[0])}{category[1]}{written(category[2])})"


def load(lexicon):
    return ag.loads("\n".join([":- S, A", *(f"{w} => {written(c)}" for w, c in lexicon)]))


def meanings(lexicon, degree, crossed, sentence):
    """The meaning of each derivation: a head, with its arguments in the order that it took them."""

    def lexical(term, category):
        if isinstance(category, str):
            return term
        return lambda x: lexical((term, read(x, category[2], term)), category[0])

    def read(value, category, scope):
        if isinstance(category, str):
            return value
        return read(value(lexical(("bound by", scope), category[2])), category[0], scope)

    def compose(f, g, n):
        return f(g) if not n else lambda x: compose(f, g(x), n - 1)

    def combine(direction, primary, f, secondary, g):
        if isinstance(primary, str) or primary[1][0] != direction:
            return
        result, slash, sought = primary
        passed = []
        while secondary != sought:
            if isinstance(secondary, str) or len(passed) == degree or "," in slash + secondary[1]:
                return
            if secondary[1][0] != direction and (not crossed or "." in slash + secondary[1]):
                return
            secondary, passed = secondary[0], [secondary[1:], *passed]
        for each in passed:
            result = (result, *each)
        yield result, compose(f, g, len(passed))

    @cache
    def span(i, j):
        if j == i + 1:
            return [(c, lexical((i, c), c)) for word, c in lexicon if word == sentence[i]]
        return [
            made
            for k in range(i + 1, j)
            for left in span(i, k)
            for right in span(k, j)
            for made in [*combine("/", *left, *right), *combine("\\", *right, *left)]
        ]

    return [meaning for category, meaning in span(0, len(sentence)) if category == "S"]


@pytest.mark.parametrize("crossed", [False, True])
@pytest.mark.parametrize("degree", [1, 2, 3])
def test_counts_are_those_of_brute_force(degree, crossed, engine):
    rules = "application composition" + " crossed" * crossed
    total = 0
    for seed in range(6):
        lexicon = random_lexicon(seed, ("", "", "", ".", ","))
        parser = ag.Parser(load(lexicon).using(rules=rules, degree=degree), engine)
        for sentence in sentences("ab", 5 if engine == "compiled" and degree < 3 else 4):
            expected = len(meanings(lexicon, degree, crossed, sentence))
            assert parser.parse(sentence).count() == expected, (seed, sentence)
            total += expected
    assert total > 50


@pytest.mark.parametrize("seed", range(8))
def test_with_any_degree_the_normal_form_has_one_derivation_for_each_meaning(seed):
    lexicon = [(w, c) for w, c in random_lexicon(seed) if "(" not in written(c).lstrip("(")]
    grammar = load(lexicon).using(rules="application composition crossed", degree=20)
    grammar = grammar.using(normal_form=True)
    parser = ag.Parser(grammar)
    for sentence in sentences("ab", 4):
        assert parser.parse(sentence).count() == len(set(meanings(lexicon, 20, True, sentence)))


@pytest.mark.parametrize("degree", [1, 2])
@pytest.mark.parametrize("seed", range(4))
def test_the_normal_form_loses_no_meaning(seed, degree):
    lexicon = random_lexicon(seed, ("", "", "."))
    grammar = load(lexicon).using(degree=degree)
    free, normal = ag.Parser(grammar), ag.Parser(grammar.using(normal_form=True))
    unraised = ag.Parser(normal.grammar.using(rules="application composition crossed"))
    for sentence in sentences("ab", 4):
        assert bool(normal.parse(sentence)) == bool(free.parse(sentence))
        found = meanings(lexicon, degree, True, sentence)
        assert len(set(found)) <= unraised.parse(sentence).count() <= len(found)


def test_the_normal_form_keeps_a_grouping_that_a_restriction_forces():
    text = ":- S, A, B, C\nx => C\na => S/.A\nb => A/B\nc => B\\C\n%normal-form"
    assert ag.parse(ag.loads(text, start="S\\C"), "a b c").count() == 1


def test_spurious_ambiguity_is_catalan(engine):
    grammar = ag.loads(":- S\nm => S/S [0.5]\ns => S [1]")
    sentence = "m " * 12 + "s"
    assert ag.parse(grammar, sentence, engine).count() == math.comb(24, 12) // 13
    normal = ag.parse(grammar.using(normal_form=True), sentence, engine)
    assert (normal.count(), normal.log_inside()) == (1, pytest.approx(12 * math.log(0.5)))


def test_rules_are_named():
    best = ag.parse(ag.load("example:relatives"), "the book that Sam likes sleeps").best()
    names = [node.rule for node in best.walk() if isinstance(node, ag.Derivation) and node.rule]
    assert names == ["<", ">", "<", ">", ">B", ">T"]
    best = ag.parse(ag.loads(PILING.format("A") + "\n%degree 2", start="S/A/A/S"), "v v").best()
    assert best.rule == ">B2"


def test_argument_clusters_need_the_raisings_that_are_asked_for():
    text = ":- S, NP\ngive => S/NP/NP\nx => NP\nand => var\\.,var/.,var\n%normal-form\n"
    raisings = "%raise S\\(S/NP)  (S/NP)\\((S/NP)/NP)"
    assert not ag.parse(ag.loads(text), "give x x and x x")
    assert ag.parse(ag.loads(text + raisings), "give x x and x x").count() == 1


def test_type_raising_keeps_agreement():
    text = r"""
        :- S, NP
        he => NP[sg]
        they => NP[pl]
        saw => S\NP/NP
        sees => S\NP[sg]/NP
        seeing => S[ing]\NP/NP
        """
    parser = ag.Parser(ag.loads(text, start="S/NP"))
    pairs = [(noun, verb) for noun in ("he", "they") for verb in ("saw", "sees", "seeing")]
    accepted = [" ".join(pair) for pair in pairs if parser.parse(pair)]
    assert accepted == ["he saw", "he sees", "they saw"]


def test_the_variables_of_two_words_are_kept_apart():
    grammar = ag.loads(":- S, A\nf => (var/A)/var\nid => var/var\ns => S\na => A")
    assert ag.parse(grammar.using(rules="application"), "f id a s").count() == 1
    assert ag.parse(grammar.using(rules="application"), "id id id s").count() == 5


def test_parsing_is_exact_where_the_categories_have_no_end(engine):
    grammar = ag.loads(PILING.format("A")).using(rules="application composition", degree=2)
    assert "%max-slashes" in grammar.why_endless()
    parser = ag.Parser(grammar.using(normal_form=True), engine)
    assert parser.parse("v " * 25 + "s" + " a" * 25).count() == 1
    assert not parser.parse("v " * 25 + "s" + " a" * 24)


def test_a_bound_makes_them_finite():
    grammar = ag.loads(CONJUNCTION)
    assert grammar.why_endless()
    bounded = grammar.using(max_slashes=3)
    assert bounded.why_endless() is None
    sentence = "Kim and Kim sleeps and sleeps"
    counts = [ag.parse(each, sentence).count() for each in (grammar, ag.list_rules(bounded))]
    assert counts == [1, 1]


@pytest.mark.parametrize(
    "text",
    [
        PILING.format("B"),
        PILING.format("A").replace(":- S, A, B", ":- A, S"),
        PILING.format("(A/B)"),
    ],
    ids=["nothing supplies the argument", "nothing wants the target", "nothing seeks a B"],
)
def test_endless_categories_that_are_of_no_use_do_not_stop_the_listing(text):
    grammar = ag.loads(text).using(degree=2)
    assert grammar.why_endless() is None
    assert len(ag.list_rules(grammar).rules) == 1


@pytest.mark.parametrize(
    ("supplier", "words"), [("A/B", "x"), ("(A/B)/S", "x s"), ("(A/B)/(A/B)\nx => A/B", "x x")]
)
def test_a_pile_of_arguments_that_can_be_supplied_is_kept(supplier, words):
    grammar = ag.loads(PILING.format("(A/B)") + f"\nx => {supplier}").using(degree=2)
    assert grammar.why_endless()
    assert ag.parse(
        grammar.using(rules="application composition"), "v " * 6 + "s" + f" {words}" * 6
    )


@pytest.mark.parametrize(
    "text", [CONJUNCTION, PILING.format("A") + "\n%degree 3\n%normal-form", ":- S\nm => S/_S/var"]
)
def test_grammars_conform_and_can_be_pickled(text):
    grammar = ag.loads(text)
    copy = pickle.loads(pickle.dumps(grammar))
    assert check_grammar(copy, pairs=2000, depth=4) == check_grammar(grammar, pairs=2000, depth=4)


@pytest.mark.parametrize(
    "options", [{"rules": "raising"}, {"rules": ["application", "x"]}, {"degree": 0}]
)
def test_bad_options_are_refused(options):
    with pytest.raises(ag.GrammarError):
        ag.loads(CONJUNCTION).using(**options)
