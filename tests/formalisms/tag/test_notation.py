import pytest

import abstractgrammar as ag


def test_words_may_be_bare_or_quoted_and_a_tree_may_span_lines():
    grammar = ag.loads(
        """
        # a comment
        %version 1
        shout : (Top NP↓   # and another
                     (VP isn't "!" '(' "" here))
        name: (NP "NP")
        """
    )
    best = ag.parse(grammar, "NP isn't ! ( here").best()
    assert str(best.tree("derived")) == "(Top (NP NP) (VP isn't ! -LRB- here))"
    assert repr(grammar) == "<TAG: 2 initial and 0 auxiliary trees, start Top>"


@pytest.mark.parametrize(
    ("line", "start", "accepted"),
    [("", None, "s"), ("%start A", None, "a"), ("%start A S", None, "as"), ("%start S", "A", "a")],
)
def test_the_start(line, start, accepted):
    grammar = ag.loads(f"{line}\nfirst: (A a)\nsecond: (S s)", start=start)
    assert "".join(word for word in "as" if ag.parse(grammar, word)) == accepted


@pytest.mark.parametrize(
    ("text", "column", "cause"),
    [
        ("%version 2\nt: (S a)", 10, "version 2"),
        ("%weights", 1, "expected %start"),
        ("(S a)", 1, "a tree's name"),
        ("t (S a)", 3, "':' after the name t"),
        ("t: S", 4, "'\\('"),
        ("t: (S (A a)", 4, "never closed"),
        ("t: (S a\nu: (S b)", 4, "never closed"),
        ("t: (S a [0.5]", 4, "never closed"),
        ("t: (S a))", 9, "closes nothing"),
        ("t: ()", 5, "a label"),
        ("t: (S (A!))", 9, "without brackets"),
        ("t: (S a) t: (S b)", 10, "second tree named t"),
        ("t: (S S* S*)", 10, "second foot"),
        ("t: (S A*)", 7, "root's label"),
        ("t: (S S*@OA)", 7, "only a node in brackets"),
        ("t: (S@XA a)", 7, "NA, OA or SA"),
        ("t: (S@SA a)", 10, "trees that may adjoin"),
        ("t: (S@NA{t} a)", 9, "lets nothing adjoin"),
        ("t: (S@SA{u} a)", 10, "no tree named u"),
        ("t: (S@SA{t} a)", 10, "cannot adjoin"),
        ("t: (S@OA{u} a) u: (A A*)", 10, "cannot adjoin"),
        ("t: (S a) [-1]", 11, "not negative"),
        ("t: (S a) %unadjoined S [0.5]", 22, "no tree has the foot"),
        ("t: (S a) %unadjoined S", 23, "a weight"),
        ("t: (S a S*)", None, "no initial tree"),
    ],
)
def test_a_mistake_is_pointed_at(text, column, cause):
    with pytest.raises(ag.ReadError, match=cause) as caught:
        ag.loads(text, "tag")
    assert caught.value.column == column


@pytest.mark.parametrize(
    ("text", "doubt"),
    [
        ("t: (S NP sleeps) u: (NP Kim)", "NP is read as a word"),
        ("t: (S NP! sleeps)", "no initial tree has the root NP"),
        ("t: (S a) [0.5] u: (S b)", "has no weight"),
    ],
)
def test_a_likely_slip_gets_a_warning(text, doubt):
    with pytest.warns(ag.GrammarWarning, match=doubt):
        ag.loads(text)


def test_nesting_is_bounded():
    with pytest.raises(ag.LimitError, match="max-nesting"):
        ag.loads("t: " + "(S " * 11 + ")" * 11, limits=ag.Limits(nesting=10))
