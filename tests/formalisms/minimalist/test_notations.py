import pytest
from read_errors import assert_refused

import abstractgrammar as ag
from formalisms.minimalist import Adjunction, LexicalItem, MinimalistGrammar

LEXICON = [("", "=>V +k T"), ("-s", "V==> <==a x<= T"), ("1 's", "R=a L=a V -k"), ("s", "a")]
ADJUNCTIONS = [Adjunction("a", "V", on_left=True), Adjunction("a -k", "T", on_left=False)]
GRAMMAR = MinimalistGrammar(LEXICON, "T", ADJUNCTIONS)


@pytest.mark.parametrize(
    "text",
    [
        "%version 1\n%start T\nε :: =>V +k T\n-s :: V==> <==a x<= T\n"
        "1 's :: R=a L=a V -k\ns :: a\na >> V\nT << a -k\n",
        "# a :: b\n:: =>V +k T % note\r\n'-s'∷V==> <==a x<= T\r\n"
        '"1" "\'s" :: R=a L=a V −k\n%start T % here\ns::a\na>>V\nT<<a -k',
        ":- op(500, xfy, ::).\r\n% [no]::[a].\r\n[]::[=>'V',+k,'T']. startCategory('T').\r\n"
        "['-s'] :: [ 'V'==>, <==a, x<=, 'T' ].\r\n/* [no]::[a]. */ startCategory('T').\r\n"
        "[1,'''s']::[R=a,L=a,'V',-k]. ['s']::['a']. [a]>>['V']. ['T']<<[a,-k].",
    ],
)
def test_spellings_of_one_grammar(text):
    assert ag.loads(text) == GRAMMAR


@pytest.mark.parametrize(
    ("notation", "text", "line", "column", "cause"),
    [
        ("mg", "a :: c\n  cooked :: =d = v", 2, 16, "expected a feature after '='"),
        ("mg", "a :: ==> c", 1, 6, "expected a feature before"),
        ("mg", "a :: =d, c", 1, 6, "is not a feature"),
        ("mg", "a ::", 1, 5, "expected a feature"),
        ("mg", "a c", 1, 4, "expected '::'"),
        ("mg", "a :: c [1] d", 1, 12, "the end of the line"),
        ("mg", "a :: c [-1]", 1, 9, "not negative"),
        ("mg", "a :: c\n=a >> c", 2, 1, "begin with a category"),
        ("mg", "%start C\na :: c", 1, 8, "did you mean c?"),
        ("mg", "a :: v", None, None, "no start category"),
        ("mg", "%version 2\na :: c", 1, 10, "version 2"),
        ("prolog", "[a]::[c]\n[b]::[c].", 1, 9, "expected a full stop"),
        ("prolog", "[a]::[=,c].", 1, 8, "a feature after '='"),
        ("prolog", "[a]::[].", 1, 7, "expected a feature"),
        ("prolog", "[a b]::[c].", 1, 4, "expected ',' or ']'"),
        ("prolog", "['a]::[c].", 1, 2, "never closed"),
        ("prolog", "[a]::[c].\nstartCategory(v).", 2, 15, "v has no rule"),
        ("prolog", "halt.", 1, 1, "expected '['"),
    ],
)
def test_errors(notation, text, line, column, cause):
    assert_refused(text, notation, line, column, cause)


@pytest.mark.parametrize(
    "text", ["a :: c\na :: c", "[a]::[c].\n['a']::['c'].", "a :: c\nb :: d\nd >> c\nd >> c"]
)
def test_a_duplicate_counts_once(text):
    with pytest.warns(ag.GrammarWarning, match="counts once"):
        assert ag.parse(ag.loads(text), "a").count() == 1


def test_duplicates_in_python():
    with pytest.warns(ag.GrammarWarning, match="counts once"):
        assert ag.parse(MinimalistGrammar([("a", "c")] * 2), "a").count() == 1
    assert ag.parse(MinimalistGrammar([("a", "c", 0.5)] * 2), "a").count() == 2


def test_equality_goes_by_items_adjunctions_and_starts():
    assert len({GRAMMAR, MinimalistGrammar(LEXICON[::-1], ["T"], ADJUNCTIONS[::-1])}) == 1
    assert GRAMMAR not in [
        MinimalistGrammar(LEXICON, "a", ADJUNCTIONS),
        MinimalistGrammar(LEXICON, "T"),
        MinimalistGrammar([*LEXICON[:3], LexicalItem("s", "a", 0.5)], "T", ADJUNCTIONS),
    ]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([[("a", "v")]], "no lexical item has the start category c"),
        ([[("a", "c")], []], "at least one start"),
        ([[("a", "")]], "at least one feature"),
        ([[("a", "c", -1)]], "not negative"),
        ([["a :: c"]], r"an item is \(words, features"),
        ([[("a", "c")], "c", ["c >> c"]], "an Adjunction"),
    ],
)
def test_errors_in_python(arguments, message):
    with pytest.raises(ag.GrammarError, match=message):
        MinimalistGrammar(*arguments)
