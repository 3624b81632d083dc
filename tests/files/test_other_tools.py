"""Grammars as courses and other tools write them."""

import gzip
import math
import re
import warnings
from contextlib import suppress

import pytest
from damage import EDITS, edited, seeded
from hypothesis import given

import abstractgrammar as ag
from formalisms.cfg import CFG

pytestmark = pytest.mark.filterwarnings("error::abstractgrammar.GrammarWarning")


@pytest.fixture
def load(tmp_path):
    def load(name, text, beside=(), **options):
        for file, content in [(name, text), *dict(beside).items()]:
            data = content.encode()
            (tmp_path / file).write_bytes(gzip.compress(data) if file.endswith(".gz") else data)
        return ag.load(tmp_path / name, **options)

    return load


# A file's name and text, a sentence with one parse, and its weight.
GRAMMARS = [
    ("g.lt", "1 Top --> S\n0.5 Top --> N\n1 S --> N V\n0.2 N --> we\n1 V --> sing", "we", 0.1),
    ("g.lt", '0.5 T --> S S\n1 S --> "a"', "a a", 0.5),
    ("g.lt", '0.5 T --> S S (* both *)\n1 / 2 S --> "a"', "a a", 1 / 8),
    ("g.lt", "0.5 1e-3 S --> ( '' # )\n1 0.1 '' --> \"\n1 # --> 's", "( \" 's )", 0.5),
    ("g.lt", '0.5 T-->S\n1 S-->"a""b"', "a b", 0.5),
    ("g.lt", "S --> 1 S\nS --> 2", "1 2", 1),
    ("g.txt", "0.5 2 S --> a S\n0.5 2 S --> b", "a b", 0.25),
    ("g.pcfg", "0.5 S --> a S\n0.5 S --> b", "a b", 0.25),
    ("g.gr", "1 N we # us\n\n3 N you\n2 ROOT N sing !\n6 ROOT", "you sing !", 3 / 16),
    ("g.txt", "1\tROOT\ta ROOT\n1\tROOT\tb", "a b", 0.25),
    ("g.gr", '0.5 S --> "a"', "a", 0.5),
    ("g.gr", "S -> 'a' [0.5]", "a", 0.5),
    ("g.pcfg", "0.2 T -> T T\n0.8 T -> 'x'", "x x", 0.128),
    ("g.txt", "1/5: T -> T T\n[0.8] T -> x", "x x", 0.128),
    ("g.cfg", "S -> a S (0.25) | b ( 3/4 )", "a b", 3 / 16),
    ("g.cfg", "S -> 'a' S (1) | 'b' (2.5e-1)", "a b", 0.25),
    ("g.cfg", "S -> a S 0.25 | b 0.75", "a b", 3 / 16),
    ("g.cfg", "S -> 'a' S 2\nS -> 'b' 3", "a b", 6),
    ("g.cfg", "S -> D + D\nD -> 1 | 0.5", "1 + 0.5", 1),
    ("g.cfg", "S -> 'a' (1)\n(1) -> 'b'", "a b", 1),
    ("g.cfg", "S -> N V\nN -> Kim | I\nV -> don't | can't", "Kim can't", 1),
    ("g.bnf", "<s> ::= <a>|<b>\n<a> ::= x\n<b> ::= y", "y", 1),
    ("g.txt", "; digits\nnumber = 1*DIGIT / %x41", "4 2", 1),
    ("g.txt", 'digit = "0" | "1";', "1", 1),
    ("g.gbnf", 'root ::= "a(" b\nb ::= "b"', "a( b", 1),
    (
        "g.pcfg",
        "Grammar with 4 productions (start state = S)\n"
        "    S|<''-N>^<S> -> '' N [0.5]\n    S -> N S|<''-N>^<S>[0.5]|N [0.5]\n"
        "    '' -> \"''\" [1.0]\n    N -> 'n' [1.0]",
        "n '' n",
        0.25,
    ),
    ("g.mcfg", "S(XY) → A(X,Y)\nA(aXb,cYd) → A(X,Y)\nA(ab,cd) → ε", "a a b b c c d d", 1),
    ("g.txt", "S(x1y1x2) -> A(x1,x2), B(y1).\nA(we, up).\nB(wake).", "we wake up", 1),
    ("g.mcfg", "S(who w v) <- V(v) N(w)\nN(you)\nV(saw)", "who you saw", 1),
    ("g.mcfg", "0.5 S(X1 'X' X10) --> A(X10, X1)\n0.5 A(0,1) --> ε", "1 X 0", 0.25),
    ("g.mg", "%sides x= right =x left\n::v= c\nwe::d\nit::d\nsee::d= =d v", "we see it", 1),
    ("g.mg", "::v= c\nwe::s\nit::o\nsee::=o s= v\n%sides =x right x= left", "we see it", 1),
    ("g.pl", r"['\x41\\101\\U000000e9','e\u0301','1\/2'," '"\\u00e9"]::[c].', "AAé é 1\\/2 é", 1),
    ("g.pl", "[a]::[c,-(mod),-(1)]. []::[<=(c),+(mod),+ 1,(is)]. []::[=(is),c].", "a", 1),
]


@pytest.mark.parametrize(("name", "text", "sentence", "weight"), GRAMMARS)
def test_a_sentence_has_its_weight(name, text, sentence, weight, load):
    forest = ag.parse(load(name, text), sentence)
    assert (forest.count(), forest.log_inside()) == (1, pytest.approx(math.log(weight)))


def test_each_is_read_or_refused_when_damaged(tmp_path):
    @seeded
    @given(EDITS)
    def check(edits):
        for name, text, *_ in GRAMMARS:
            (tmp_path / name).write_bytes(edited(text, edits))
            with suppress(ag.Error), warnings.catch_warnings(action="ignore"):
                assert list(ag.load(tmp_path / name).startcategories())

    check()


@pytest.mark.parametrize(
    "text",
    [
        "S -> A\\\n  A\\  \n | A \\\n'b'\nA -> 'a'",
        "S\\\n -> A\nA -> 'a'",
        r"""S -> "\" | "/" | "a\" "b\" | '\' "'" '\'""",
        r"""S -> "\"S'\'S | 'a'""",
        "S -> A'['A']' | A'|'A | A\"[\"A | A'a b'\nA -> 'a'",
        "# @no-escapes\n" + r"""S -> '\\' "\'" """,
    ],
)
def test_what_nltk_reads_is_read_alike(text):
    nltk = pytest.importorskip("nltk")
    assert ag.loads(text) == CFG(ag.from_nltk(nltk.CFG.fromstring(text)).rules)


def test_escapes_and_primes_keep_their_meaning():
    text = "%start S\n" + r"""S -> 'it\'s' "say \" now" '\\' N'|N'""" + "\nN' -> N\nN -> 'n'"
    grammar = ag.loads(text)
    assert ag.parse(grammar, ["it's", 'say " now', "\\", "n"])
    assert ag.parse(grammar, "n")


@pytest.mark.parametrize(
    ("name", "text", "doubt"),
    [
        ("g.cfg", "S -> Np V\nNP -> we\nV -> sing", "Np, which has no rule, is read as a word"),
        ("g.cfg", "S -> a S | eps", "the empty string is written ε"),
        ("g.cfg", "S -> S 0 | S 1 | 1", "whole number, which is read as a word"),
        ("g.cfg", "S -> a S 1 | b 3", "whole number, which is read as its weight"),
        ("g.cfg", r"S -> '\\'", "as two by NLTK.*@no-escapes"),
        ("g.mcfg", "S(whatX) -> A(X)\nA(a)", "whatX is read as what X"),
        ("g.mcfg", "S(X Z) -> A(X)\nA(a)", "Z is read as a word"),
        ("g.pcfg", '1 ROOT --> S\n1 S --> "a"', "is S by default, and never leads to ROOT"),
        ("g.mcfg", 'T --> S [0,0]\nS --> "a"', "is S by default, and never leads to T"),
        ("g.gr", "1 TOP ROOT\n1 ROOT a", "is ROOT by default, and never leads to TOP"),
        ("g.mg", ":: =c top\na :: c", "is c by default, and never leads to top"),
        ("g.pl", "[]::[=c,top]. [a]::[c].", "is c by default, and never leads to top"),
        ("g.tag", "t: (T S!)\ns: (S a)", "is S by default, and never leads to T"),
        ("g.ccg", ":- N, S\nsing => S\\N\nwe => N", "is N by default, and never leads to S"),
    ],
)
def test_a_guess_is_named(name, text, doubt, load):
    with pytest.warns(ag.GrammarWarning, match=doubt):
        load(name, text)


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("g.pcfg", "0.5 S -> a | b", "has one alternative"),
        ("g.pcfg", "0.5 S -> a\n | b", "has one alternative"),
        ("g.cfg", "S -> a (0,5)", "has a comma"),
        ("g.mg", "::v= c\nsing::v", "add the line `%sides x= right =x left`"),
        ("g.mg", "%sides x= right\n::v= c", "expected %sides x= right =x left"),
        ("g.pl", r"['\ud800']::[c].", "stands for no character"),
        ("g.tag", "tree t:\n  S { V+ }\n\nword 'go': t", "Alto"),
        ("g.txt", "N=2 L=1\nI=0\nI=1\nJ=0 S=0 E=1 W=go", "HTK"),
        ("g.gbnf", 'root ::= "a"+', "GBNF"),
        ("g.txt", "root ::= digit\ndigit ::= [0-9]", "GBNF"),
        ("g.mcfg", "initial: [A]\nA → [[T x]] () # 1", "Rustomata"),
        ("g.pl", "[we] :: ([c],us).", "with semantics"),
        ("g.lark", "sum: NUMBER", "Lark"),
        ("g.txt", '?start: item+ -> items\nitem: "x"\n%ignore " "', "Lark"),
        ("g.gram", "#ABNF 1.0;\n$digit = one | two;", "SRGS"),
        ("g.cfg", "abstract Birds = {\n  fun\n  Sing : N -> S ;\n}", "GF"),
        ("g.mg", "type CAT = {n,v}\nclass Verb\ndeclare ?S\n{ <syn> { node ?S } }", "XMG"),
        ("g.txt", '<?xml version="1.0"?>\n<grammar/>', "XML"),
    ],
)
def test_a_refusal_names_its_cause(name, text, cause, load):
    with pytest.raises(ag.ReadError, match=re.escape(cause)):
        load(name, text)


@pytest.mark.parametrize(
    ("name", "rules", "lexicon", "words", "sentence", "weight"),
    [
        ("g.rules", "S -> A A 0.5\nS -> A 0.5", "g.lexicon", "A a 0.5\nA , 0.5", ["a", ","], 1 / 8),
        ("g.grammar", "S -> A A 0.5", "g.lexicon", "a A 0.5", ["a", "a"], 1 / 8),
        ("g.rules", "1 S A", "g.lex", "2 000 000\tA 1\n2\tA 3", ["2 000 000"], 0.25),
        ("g.rules", "S A 0 1", "g.lex", "Le Havre\tA\t1\nb A 3\tB 1", ["Le Havre"], 0.25),
        ("g.rules", "S A 0 1", "g.lex", "a A\t1\nb A 3\tB 1", ["b"], 0.75),
        ("g.rules", "2 S A , A", "g.lex", "a\tA 1\n,\t, 1", ["a", ",", "a"], 1),
        ("g.rules", "2 S 0 1\n2 S 1", "g.lex", "a\t0 1\nb\t1 1", ["a", "b"], 0.5),
        ("g.rules", "1 2 0 5", "g.lex", "a\t2 1", ["a"], 1),
        ("g.gr", "1 ROOT A", "g.lex", "a\tA 1\nb\tA 1", ["a"], 0.5),
        ("g.1.rules.gz", "S\tA\t0\t1/2", "g.1.lex.gz", "a\tA 1", ["a"], 1),
        ("g.rules.gz", "1 S : A", "g.lex", "a\tA 1\t: 1", ["a", "a"], 1),
        ("g.rules", "S P 00 1\nP A A 0,1 1", "g.lex.gz", "a\tA 1", ["a", "a"], 1),
    ],
)
def test_rules_with_a_lexicon(name, rules, lexicon, words, sentence, weight, load):
    forest = ag.parse(load(name, rules, {lexicon: words}), sentence)
    assert (forest.count(), forest.log_inside()) == (1, pytest.approx(math.log(weight)))


def test_a_lexicon_of_tags_that_is_missing_or_wrong(load):
    with pytest.warns(ag.GrammarWarning, match="N, which has no rule.*beside"):
        load("g.rules", "S -> N V 0.5")
    with pytest.raises(ag.ReadError, match=r"g\.lexicon:2:1: expected a tag, a word and a weight"):
        load("g.rules", "S -> N V 0.5", {"g.lexicon": "N we 1\nV 1"})


def test_a_count_file_whose_start_misses_the_first_rule(load):
    with pytest.warns(ag.GrammarWarning, match="is S by default, and never leads to Top"):
        load("g.rules", "1 Top S\n1 S A", {"g.lex": "a\tA 1"})


def test_packed_files_are_bounded_and_checked(load, tmp_path):
    with pytest.raises(ag.ReadError, match=r"expected the file g\.lex\.gz"):
        load("g.rules.gz", "1 S A")
    with pytest.raises(ag.LimitError, match=r"unpacked bytes in .*g\.lex\.gz"):
        load("g.rules.gz", "1 S A", {"g.lex.gz": "a A 1\n" * 999}, limits=ag.Limits(file_size=999))
    with pytest.raises(ag.ReadError, match=r"name .*g\.rules\.gz instead"):
        ag.load(tmp_path / "g.lex.gz")
    whole = gzip.compress(b"S -> 'a' 'b' 'c'", mtime=0)
    for place in range(10, len(whole) - 1):
        for damaged in whole[:place], whole[:place] + b"\xaa\xaa" + whole[place + 2 :]:
            (tmp_path / "g.cfg.gz").write_bytes(damaged)
            with pytest.raises(ag.ReadError, match="damaged or cut short"):
                ag.load(tmp_path / "g.cfg.gz")
