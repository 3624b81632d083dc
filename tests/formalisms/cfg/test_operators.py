"""Where `( ) | * + ?` are operators, and where they are parts of categories and words."""

import warnings
from contextlib import suppress

import pytest
from damage import edited, seeded
from hypothesis import given, strategies as st
from read_errors import assert_refused

import abstractgrammar as ag
from formalisms.cfg import CFG
from formalisms.cfg.expressions import Operator


@pytest.fixture(autouse=True)
def no_warnings():
    with warnings.catch_warnings(action="error"):
        yield


LEXICON = "\nA -> 'a'\nB -> 'b'\n"


def first_rule(text):
    """Its tokens, with an operator in angle brackets and a word in quotes."""

    def shown(token):
        if isinstance(token, Operator):
            return f"<{token.value}>"
        return repr(token.word) if isinstance(token, ag.Terminal) else token

    return " ".join(map(shown, ag.loads(text, "nltk").rules[0].children))


@pytest.mark.parametrize(
    ("written", "read"),
    [
        ("(A)B*", "<(> A <)> B <*>"),
        ("A+B", "A <+> B"),
        ("( A | B ) *", "<(> A <|> B <)> <*>"),
        ("('a b'|'|'|\"(\"|'[')+", "<(> 'a b' <|> '|' <|> '(' <|> '[' <)> <+>"),
        ("'a'*'b'?", "'a' <*> 'b' <?>"),
        ("(‘a’)", "<(> 'a' <)>"),
        ("(A|) ''*", "<(> A <|> <)> <ε> <*>"),
        ("(A \\\n B  # remark\n | B)", "<(> A B <|> B <)>"),
        ("A* | B", "A <*>"),
    ],
)
def test_spellings(written, read):
    assert first_rule(f"S -> {written}{LEXICON}") == read


@pytest.mark.parametrize("name", ["A*", "A+B", "S|<a-b>", "-LRB-", "PRP$", "(A)", "A'", "*T*"])
def test_a_symbol_with_a_rule_stays_a_category(name):
    rest = f"\n{name} -> 'x'{LEXICON}"
    assert type(ag.loads(f"S -> {name} A{rest}", "nltk")) is CFG
    assert first_rule(f"S -> {name} B?{rest}") == f"{name} B <?>"
    assert first_rule(f"S -> ({name}|B)+ {name}?{rest}") == f"<(> {name} <|> B <)> <+> {name} <?>"


def test_signs_that_are_tags_stay_categories_where_they_stand_alone():
    rest = f"\n( -> '('\n) -> ')'\n* -> 'not'{LEXICON}"
    assert first_rule(f"S -> ( A ) * (B) A*{rest}") == "( A ) * <(> B <)> A <*>"


@pytest.mark.parametrize(
    ("text", "sentence"),
    [
        ("E -> E + E | E * E | ( E ) | x", "( x + x ) * x"),
        ("S -> ( S ) S | ( | ) | ε", "( ( ) )"),
        ("S -> who? | c++ ? | :)", "c++ ?"),
    ],
)
def test_signs_stay_words_in_a_file_without_quotes(text, sentence):
    grammar = ag.loads(text)
    assert type(grammar) is CFG
    assert ag.parse(grammar, sentence)


def test_without_quotes_an_operator_shows_by_touching_a_category():
    text = "S -> (D) big* N ?\nD -> the\nN -> cat | ( N )"
    assert first_rule(text) == "<(> D <)> 'big' <*> N '?'"
    assert ag.parse(ag.loads(text), "big big ( cat ) ?")
    with pytest.warns(ag.GrammarWarning, match="put the words in quotes"):
        assert first_rule("S -> a* b") == "'a*' 'b'"


@pytest.mark.parametrize(
    ("rules", "read", "warning"),
    [
        ("S -> A + B", "A <+> B", "is read as an operator"),
        ("S -> * A", "* A", "has no rule"),
        ("S -> A+B\nB+A -> A", "A+B", "has no rule"),
        ("S -> A(0.5)", "A(0.5)", "has no rule"),
        ("S -> C*", "C <*>", "category C has no rule"),
    ],
)
def test_doubts(rules, read, warning):
    with pytest.warns(ag.GrammarWarning, match=warning):
        assert first_rule(rules + LEXICON) == read


@pytest.mark.parametrize(
    "text",
    [
        "S -> ('a'|'b')* (0.5) | ('c') ( 0.25 )",
        "S -> ('a'|'b')*(0.5) | ('c')[0.25]",
        "S -> ('a'|'b')* 0.5 | ('c') 0.25",
        "0.5 S -> ('a'|'b')*\n1/4 S -> ('c')",
    ],
)
def test_weights_in_each_style(text):
    assert ag.loads(text) == ag.loads("S -> ('a' | 'b')* [0.5]\nS -> ('c') [0.25]")


@pytest.mark.parametrize(
    ("written", "column", "cause"),
    [
        ("B (A B", 8, "never closed"),
        ("(A [0.5] | B)", 6, "never closed"),
        ("A B)", 9, "closes nothing"),
        ("(A | *B)", 11, "before this operator"),
    ],
)
def test_mistakes(written, column, cause):
    assert_refused(f"S -> {written}{LEXICON}", "nltk", 1, column, cause)


def test_odd_names_and_words_are_written_back():
    text = "%start N' A*\nN' -> (A*|PRP$)+ \"it's\"? '\\\\'*\nA* -> 'a'\nPRP$ -> '(' |"
    grammar = ag.loads(text, "nltk")
    assert ag.loads(ag.dumps(grammar, "cfg")) == grammar


@pytest.mark.parametrize(
    "text",
    [
        "S -> (A) B* ('a'|N' B+)? [0.5] | 'b'+ [1]\nA -> 'a'\nB -> A?\nN' -> \"c\"\n# @once \"S\"",
        "S -> (A) B* (a | B)+ (0.5) | ( S ) (0.5)\nA -> a (1)\nB -> b (1)\n",
    ],
)
def test_a_damaged_file_is_refused_or_can_be_parsed_with_and_written(text):
    warnings.simplefilter("ignore")
    signs = [*"()|*+?'\"[]#\\ε \n", "", "(0.5)", "->", "|<", "A*", "''"]
    edits = st.tuples(st.integers(0, 99), st.integers(0, 2), st.sampled_from(signs))

    @seeded
    @given(st.lists(edits, max_size=5))
    def check(edits):
        grammar = None
        with suppress(ag.Error):
            grammar = ag.loads(edited(text, edits).decode(), "nltk")
        if grammar is not None and type(grammar) is not CFG:
            again = ag.loads(ag.dumps(grammar, "cfg"), "nltk")
            assert again == grammar
            assert ag.parse(again, "a b").count() == ag.parse(grammar, "a b").count()

    check()
