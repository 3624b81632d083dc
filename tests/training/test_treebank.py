"""Grammars read off trees, against NLTK and against the trees themselves."""

import contextlib
import math
import random

import pytest
from hypothesis import given, settings, strategies as st
from pytest import approx

import abstractgrammar as ag


def random_tree(generator, *, shuffled):
    size = generator.randint(1, 5)
    places = generator.sample(range(size), size) if shuffled else range(size)
    nodes = [f"{place}=" * shuffled + generator.choice("ab") for place in places]
    while len(nodes) > 1:
        start, width = generator.randrange(len(nodes)), generator.randint(1, 3)
        children = nodes[start : start + width] + ["(E)"] * (generator.random() < 0.1)
        nodes[start : start + width] = [f"({generator.choice('XYZ')} {' '.join(children)})"]
    return f"(S {nodes[0]})"


def test_agrees_with_nltk():
    nltk = pytest.importorskip("nltk")
    generator = random.Random(0)
    trees = [random_tree(generator, shuffled=False) for _ in range(200)]
    used = [rule for tree in trees for rule in nltk.Tree.fromstring(tree).productions()]
    theirs = {
        (str(rule.lhs()), *map(str, rule.rhs())): rule.prob()
        for rule in nltk.induce_pcfg(nltk.Nonterminal("S"), used).productions()
    }
    ours = {
        (rule.category, *(getattr(child, "word", child) for child in rule.children)): rule.weight
        for rule in ag.estimate(trees).rules
    }
    assert ours == approx(theirs)


@pytest.mark.parametrize("seed", range(30))
def test_a_discontinuous_tree_is_derived_by_its_own_grammar(seed):
    text = random_tree(random.Random(seed), shuffled=True)
    for number in range(text.count("(")):  # distinct labels leave just this one derivation
        text = text.replace("(", f"[n{number}", 1)
    text = text.replace("[", "(")
    leaves = sorted(token.rstrip(")") for token in text.split() if "=" in token)
    grammar = ag.estimate([text])
    forest = ag.parse(grammar, [leaf[-1] for leaf in leaves])
    assert (forest.count(), forest.log_inside()) == (1, 0)
    assert ag.estimate([forest.best()]) == ag.estimate([forest.best().bracket()]) == grammar


def test_fan_out_splits_a_label():
    grammar = ag.estimate(
        [
            "(S (VP 0=is 2=rich) (NP 1=she))",
            "(S (NP 2=she) (VP 3=rich 1=is))",
            "(S (NP she) (VP is rich))",
        ]
    )
    assert {rule.category for rule in grammar.rules} == {"S", "NP", "VP", "VP_2"}
    assert ag.parse(grammar, "is she rich").log_inside() == approx(math.log(2 / 3))
    assert ag.parse(grammar, "she is rich").log_inside() == approx(math.log(1 / 3))


def test_names_never_clash():
    grammar = ag.estimate(["(S (X 0=a 2=c) (X_2 1=b))", "(ROOT (X_2 0=a 2=c) 1=d)"])
    assert len({rule.category for rule in grammar.rules}) == 6
    assert ag.parse(grammar, "a b c").log_inside() == approx(math.log(1 / 2))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_as_the_penn_treebank_has_it(encoding, tmp_path):
    path = tmp_path / "trees.mrg"
    path.write_bytes("( (S\r\n\t(N café)\r\n  (V 1=2) x) )\r\n\r\n((S y))".encode(encoding))
    assert ag.estimate(path) == ag.estimate(["(ROOT (S (N café) (V 1=2) x))", "(ROOT (S y))"])
    assert ag.parse(ag.estimate(path), "café 1=2 x")


def test_a_deep_tree():
    assert len(ag.estimate(["(S a " * 5000 + ")" * 5000]).rules) == 2


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("(S a)\n(S (X a)\n(S b)", ":2: this tree is never closed"),
        ("(S a))", r":1: expected '\(' to begin a tree"),
        ("( (S a)\n( (S b))", ":2: expected a label.*line 1 never closed"),
        ("()", "expected a label"),
        ("(S 0=a b)", "'b' has no position"),
        ("(S 0=a 2=b)", "each once"),
        ("(S 0,1=a)", "each once"),
        ("\n", "holds no tree"),
    ],
)
def test_mistakes(text, message, tmp_path):
    (tmp_path / "trees").write_text(text)
    with pytest.raises(ag.Error, match=message):
        ag.estimate(tmp_path / "trees")


@settings(derandomize=True, max_examples=150, deadline=None, database=None)
@given(
    st.lists(
        st.sampled_from(
            ["(", "(S ", ")", ")", " a", " 0=a", " 1=b", " =c", "\n", "\t", "(-NONE- ", " 0"]
        )
    )
)
def test_any_text_is_read_or_refused(parts):
    with contextlib.suppress(ag.Error):
        assert ag.estimate(["".join(parts)]).rules


def test_traces_are_left_out_with_the_phrases_that_hold_nothing_else():
    trees = ["(S (NP (-NONE- *-1)) (V go) (E) (SBAR (-NONE- 0) (S (-NONE- *T*-2))))"]
    trees += ["(S (P (V 0=go) (-NONE- 1=*) (A 2=on)))"]
    with pytest.warns(ag.GrammarWarning, match="4 -NONE- leaves are left out.*verbatim"):
        assert ag.estimate(trees) == ag.estimate(["(S (V go) (E))", "(S (P (V go) (A on)))"])
    assert ag.parse(ag.estimate(trees, leaves="verbatim"), "go * on")
    with pytest.warns(ag.GrammarWarning, match=r"\*T\*-1 looks like a trace"):
        ag.estimate(["(S (NP *T*-1) go)"])


def test_lemmas():
    plain = ag.estimate(["(S (N Wolves) (V are))"])
    with pytest.warns(ag.GrammarWarning, match="'Wolves wolf'.*taken for a lemma"):
        assert ag.estimate(["(S (N Wolves wolf) (V are be))"]) == plain
    trees = ["(S (N us we) (V are be))"]
    with pytest.warns(ag.GrammarWarning, match="both are kept as words.*lemmas"):
        assert ag.parse(ag.estimate(trees), "us we are be")
    assert ag.parse(ag.estimate(trees, leaves="lemmas"), "us are")


EXPORT = """%% a comment
#FORMAT 4
#BOT ORIGIN
1 somewhere
#EOT ORIGIN
#BOS 1 0 0 1 %% another
is\t\tbe\tV\t--\tHD\t500
she\t\tshe\tN\t--\tSB\t501\tSB\t500
rich\t\trich\tA\t--\tPD\t500 %% and a third
#\t\t#\t$(\t--\t--\t0
#501\t\t--\tS\t--\t--\t0
#500\t\t--\tVP\t--\tOC\t501
#EOS 1
#BOS 2
go V -- HD 0
#EOS 2
"""


def test_the_export_format():
    grammar = ag.estimate([EXPORT])
    tree = "(ROOT (S (VP_2 (V 0=is) (A 2=rich)) (N 1=she)) ($-LRB- 3=#))"
    assert ag.parse(grammar, "is she rich #").best().bracket() == tree
    assert ag.parse(grammar, "go").log_inside() == approx(math.log(1 / 4))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("#EOS 1\n", "", ":6: this sentence is never closed"),
        ("OC\t501", "OC\t502", ":12: this sentence has no phrase #502"),
        ("OC\t501", "OC\t500", ":6: .*below itself"),
        ("#501", "#500", ":12: a second phrase"),
        ("HD 0", "", ":15: expected a word"),
        ("#BOS 2\n", "", ":14: expected #BOS"),
    ],
)
def test_mistakes_in_the_export_format(old, new, message):
    with pytest.raises(ag.ReadError, match=message):
        ag.estimate([EXPORT.replace(old, new)])


@pytest.mark.parametrize(
    "text",
    [
        "(S (P 0=#LRB# 2=:#RRB#) 1=a)\tp=0.5 (the best",
        "(S (P 0=#LRB# 2=:#RRB#) 1=a) \t(a remark)",
        "(S (P 0 2)\t1)\t( a :)",
    ],
)
def test_what_follows_a_tab_in_discbracket(text):
    assert ag.parse(ag.estimate([text]), "( a :)").count() == 1


def test_a_tab_may_still_separate_trees():
    assert ag.estimate(["(S a)\t(S b)"]) == ag.estimate(["(S a)", "(S b)"])


def test_a_line_is_bounded_and_a_foreign_format_named(tmp_path):
    (path := tmp_path / "trees").write_text("(S" + " a" * 100_000 + ")")
    with pytest.raises(ag.LimitError, match="--max-file-size"):
        ag.estimate(path, limits=ag.Limits(file_size=1000))
    with pytest.raises(ag.ReadError, match="XML"):
        ag.estimate(['<?xml version="1.0"?>'])
