"""Yacc, BNF, EBNF, ABNF and `letters`, each by its own standard."""

import csv
import pickle
import re
import warnings
from functools import cache

import pytest

import abstractgrammar as ag
from abstractgrammar.cli.main import run
from abstractgrammar.testing import check_grammar
from formalisms.cfg import CFG

pytestmark = pytest.mark.filterwarnings("error::abstractgrammar.GrammarWarning")


@pytest.fixture
def load(tmp_path):
    def load(suffix, text, **options):
        (path := tmp_path / f"g{suffix}").write_text(text, encoding="utf-8")
        return ag.load(path, **options)

    return load


def language(grammar, length=4):
    return sorted(" ".join(words) for words in ag.generate(grammar, max_length=length))


YACC = r"""
%{ int brace = '}'; /* %% */ %}
%union { struct { int n; } pair; }
%token <pair> NUM 258 PLUS "+"
%type <std::vector<int>> sum
%start line
%%
sum[total] : NUM | sum "+" { puts("}"); } NUM { /* } */ $$ = '{'; }
line : %empty | sum '\n'
sum : '\'' ; | '\x41' ;
%%
int main() { it's
"""

READ = [
    (".y", YACC, ["", "' \\n", "A \\n", "NUM \\n"], 2),
    (".y", "%%\ns : 'a' s | ;", ["", "a", "a a"], 2),
    (".ebnf", "pair ::= item (',' item)\nitem ::= 'x'", ["x , x"], 4),
    (".cfg", "Call ::= 'f' ('[' Arg ']')\nArg ::= 'x'", ["f [ x ]"], 4),
    (".bnf", "<e> ::= <t>+<e> | <t>\n<t> ::= x", ["x", "x + x"], 4),
    (".txt", "<e> ::= (<e>) | x", ["( x )", "x"], 4),
    (".bnf", "<pair> ::= <bit><bit>\n<bit> ::= 0|1", ["0 0", "0 1", "1 0", "1 1"], 4),
    (
        ".bnf",
        "<s> ::= if <a b> :=\n  <a b> # so\n<a b> ::= < | ε",
        ["if :=", "if := <", "if < :="],
        3,
    ),
    (
        ".ebnf",
        '(* (* *) *) a b = 2 * "x", [c] | ; c = (/ "y" /) / "z".',
        ["", "x x", "x x y", "x x z"],
        4,
    ),
    (".ebnf", 'a = {"x"}-, (: b c :); b c = "y";', ["x", "x x", "x y"], 2),
    (".ebnf", 'a = "0" … "2" [ b ] .', ["0", "0 b", "1", "1 b", "2", "2 b"], 2),
    (".ebnf", "[1] a ::= [x-y#x41] '\\' [ WFC: so ] /* so */", ["A \\", "x \\", "y \\"], 2),
    (".ebnf", "a ::= ['\"] | [+-] b?", ['"', "'", "+", "+ b", "-", "- b"], 2),
    (".ebnf", "<a> ::= 'x' [ <b> ] { 'z' }\n<b> ::= 'y'", ["x", "x y", "x z"], 2),
    (".ebnf", "a ::= [ ']' ] 'x'", ["] x", "x"], 2),
    (".ebnf", "a ::= 'x'{2,3}", ["x x", "x x x"], 4),
    (".gram", "s -> ID (',' ID)* | \"\"", ["", "ID", "ID , ID"], 4),
    (".gram", "S -> A [0.5]\nA -> 'a' ('b') [1]", ["a", "a b"], 4),
    (
        ".abnf",
        'a = 2*3B ; so\nb = "x"\nA =/ [%d65.66]\n  %b110000',
        ["0", "A B 0", "x x", "x x x"],
        4,
    ),
    (".abnf", 'a = *1"x" 2( "y" / BIT ) 0"z"', [f"{a} {b}" for a in "01y" for b in "01y"], 2),
    (
        ".pcfg",
        "S -> A|B [1] | A [1]|B [1]\nA|B -> 'c' [1]\nA -> 'a' [1]\nB -> 'b' [1]",
        [*"abc"],
        1,
    ),
    (".pcfg", "S -> NP[+wh] [1]\nNP[+wh] -> 'who' [1]\nNP[-wh] -> 'he' [1]", ["who"], 1),
    (".fcfg", "S[F=a] -> '\\\\' | '\\'\n# @no-escapes", ["\\", "\\\\"], 1),
]


@pytest.mark.parametrize(("suffix", "text", "sentences", "length"), READ)
def test_a_file_has_its_language(suffix, text, sentences, length, load):
    assert language(load(suffix, text), length) == sentences


WARNED = [
    (".y", "%left '+'\n%%\ne : e '+' e | 'x' ;", "precedence", "x + x + x", 2),
    (".y", "%%\ne : 'x' | 'x' { other(); } ;", "counts twice", "x", 2),
    (".y", "%%\ne : NUM ;", "no %token declares NUM", "NUM", 1),
    (".y", "%token a\n%%\ne : a 'a' ;", "two tokens", "a a", 1),
    (".y", "%%\ne : error ';' ;", "no error recovery", "error ;", 1),
    (".ebnf", "a ::= [a-c] - 'b'", "exception", "b", 1),
    (".ebnf", 'a = "x" | ? any letter ? ;', "? any letter ? is prose", "x", 1),
    (".ebnf", "a ::= [xy]", "--notation iso-ebnf", "y", 1),
    (".ebnf", "a ::= 'x' [b]\nb ::= 'y'", "--notation w3c-ebnf", "x y", 1),
    (".ebnf", 'a ::= "\\""', "escape", '"', 1),
    (".ebnf", "e ::= e + t | t", "+ is read as an operator", "t t", 1),
    (".abnf", 'a = "x" / <any letter>', "<any letter> is prose", "X", 1),
    (".abnf", "a = token", "no rule defines token", "token", 1),
    (".gram", "s -> 'a' ('b')", "--notation nltk", "a", 0),
    (".bnf", "<a> ::= 'x' (',' 'x')*", "--notation bnf", "x , x", 1),
    (".bnf", "<a> ::= 'x' ( 'y' )", "--notation ebnf", "x ( y )", 1),
    (".bnf", "<a> ::= x | y\n<a> z", "has no ::=", "y x z", 1),
    (".bnf", "<a> ::= x { y }", "--notation ebnf", "x { y }", 1),
    (".bnf", "<a> ::= <b> ;\n<b> ::= x ;", "; ends every rule", "x", 1),
    (".bnf", "<a> ::= f(<a>) | x", "f( has no rule", "f( x )", 1),
    (".bnf", "<a> ::= <number>", "written like a category", "number", 1),
    (".pcfg", "S -> A ; 1.0\nA -> x ; 0.75", "before every weight", "x", 1),
    (".bnf", "<s> ::= np\n<np> ::= x", "<np> is a category", "np", 1),
    (".cfg", "S -> A .\nA -> x .", "it ends every rule", "x . .", 1),
    (".cfg", "S -> NPVP\nNP -> x\nVP -> y", "the categories NP and VP", "NPVP", 1),
    (".cfg", "S -> x S / y", "separate alternatives", "y", 0),
    (".cfg", "S -> x S | lambda", "the empty string", "x", 0),
    (".cfg", "S -> x // a remark", "begin a comment", "x", 0),
    (".pcfg", "S -> A | 1.0\nA -> x | 0.5", "a number ends every line", "0.5", 1),
    (".cfg", "S -> aSb | ε", "--notation letters", "aSb", 1),
    (".cfg", "S -> (S)S | a", "--notation letters", "a a", float("inf")),
    (".cfg", "S -> a S | #", "--notation letters", "a", 1),
    (".cfg", "S -> NP,VP\nNP -> x\nVP -> y", "holds the category NP", "NP,VP", 1),
    (".cfg", "S -> x { y }", "--notation ebnf", "x { y }", 1),
    (".fcfg", "% start S\nS[F=a] -> '\\\\'", "@no-escapes", "\\", 1),
]


@pytest.mark.parametrize(("suffix", "text", "cause", "sentence", "count"), WARNED)
def test_what_is_guessed_or_not_honoured_is_named(suffix, text, cause, sentence, count, load):
    with pytest.warns(ag.GrammarWarning, match=re.escape(cause)):
        grammar = load(suffix, text)
    assert ag.parse(grammar, sentence).count() == count


@pytest.mark.parametrize(
    ("suffix", "text", "cause"),
    [
        (".y", "%%\ns : 'a' { never", "2:9: this { is never closed"),
        (".y", "%token s\n%%\ns : 'a' ;", "s is a token, and has a rule"),
        (".y", "%%\ns : %empty 'a' ;", "not empty"),
        (".ebnf", "a ::= ('x'", "1:7: this bracket is never closed"),
        (".ebnf", "a ::= [z-a]", "ends before it begins"),
        (".ebnf", "a ::= #x110000", "10FFFF"),
        (".ebnf", "a ::= * 'x'", "before this operator"),
        (".abnf", 'a = "x" | "y"', "by /"),
        (".abnf", 'a = 3*2"x"', "above the greatest"),
        (".abnf", 'a = 999999999"x"', "nesting"),
        (".txt", "We solve x = f(x), as usual.", "cannot tell the notation"),
        (".bnf", "x <a> y", "expected a rule"),
    ],
)
def test_a_mistake_is_pointed_out(suffix, text, cause, load):
    with pytest.raises(ag.Error, match=re.escape(cause)):
        load(suffix, text)


def test_rules_without_operators_make_an_ordinary_grammar(load):
    plain = ag.loads("s -> 'a' s | '0' | '1' | ε")
    assert load(".y", "%%\ns : 'a' s | '0' | '1' | ;") == plain
    assert load(".ebnf", "s ::= ('a' s) | [0-1] | ''") == plain
    assert type(load(".abnf", 's = "a" s / BIT')) is CFG


def test_letters():
    grammar = ag.loads("S' → S#\nS -> aS b|ε\n  | (S)", "letters")
    assert language(grammar, 3) == ["#", "( ) #", "a b #"]
    with pytest.warns(ag.GrammarWarning, match="λ alone"):
        assert language(ag.loads("S -> λ | λx", "letters")) == ["", "λ x"]


def test_a_token_of_yacc_has_both_its_spellings(load):
    grammar = load(".y", YACC)
    assert ag.parse(grammar, ["NUM", "PLUS", "NUM", "+", "NUM", "\n"]).count() == 1
    with pytest.warns(ag.GrammarWarning, match="one spelling"):
        ag.dumps(grammar, "bnf")


def test_a_string_of_abnf_is_in_any_case_unless_it_is_exact():
    grammar = ag.loads('a = "get" "x" / %s"get" %x58 / %s"Put"', "abnf")
    counts = {"GeT x": 1, "get x": 1, "get X": 1, "GET X": 1, "Put": 1, "put": 0}
    assert {each: ag.parse(grammar, each).count() for each in counts} == counts


def test_a_large_range_is_not_listed():
    text = "s ::= '\"' ([^\"\\] | '\\' c)* '\"'\nc ::= [#x20-#x10FFFF] | [#x100-#x1000] | 'n'"
    grammar = pickle.loads(pickle.dumps(ag.loads(text, "w3c-ebnf")))
    counts = {'"é 😀"': 1, '"\\Ā\\n"': 1, '"""': 0, '"\\\n"': 0}
    assert {each: ag.parse(grammar, list(each)).count() for each in counts} == counts
    assert not ag.parse(grammar, '" ab "')
    check_grammar(grammar, ['" é \\ n "'])
    assert ag.loads(ag.dumps(grammar, "ebnf")) == grammar
    for feature in ag.check, lambda g: next(ag.generate(g)), lambda g: ag.dumps(g, "nltk"):
        with pytest.raises(ag.GrammarError, match="at most 1,024 are listed"):
            feature(grammar)


def test_sentences_and_strings_are_split_into_characters(tmp_path, capsys):
    (path := tmp_path / "g.abnf").write_text('a = "get" SP 1*DIGIT')
    assert run(["parse", str(path), "GET 42", "--characters", "--format", "bracket"]) == 0
    assert capsys.readouterr().out == "(a G E T (SP ␣) (DIGIT 4) (DIGIT 2))\n"
    with pytest.warns(ag.GrammarWarning, match="'ab' will never be found"):
        ag.loads("S -> 'ab'", characters=True)


@pytest.mark.parametrize("notation", ["bnf", "ebnf", "iso-ebnf", "yacc"])
def test_odd_names_and_words_are_written(notation):
    words = ["'", '"', "\\", "a\\\\b", "|", "<x>", "::=", "NUM", "é", "(*", " ", "error", "START"]
    rules = [("error", [ag.Terminal(word)]) for word in words]
    grammar = CFG([("N'", ["error", "None"]), ("N'", []), *rules], start=["N'", "error"])
    with pytest.warns(ag.GrammarWarning, match="is written as"):
        text = ag.dumps(grammar, notation)
    assert sorted(ag.generate(ag.loads(text))) == sorted([(), *zip(words)])
    with pytest.raises(ag.GrammarError, match=r"weighs 0\.5"):
        ag.dumps(ag.loads("S -> 'a' [0.5]"), notation)


def test_the_published_grammars_give_the_counts_of_their_tables(data):
    folder = data / "comparison"

    @cache
    def parser(name):
        with warnings.catch_warnings(action="ignore"):
            return ag.Parser(ag.load(folder / name))

    def count(name, sentence):
        return parser(name).parse(sentence.replace("ε", "")).count()

    def rows(name):
        lines = (folder / name).read_text(encoding="utf-8").splitlines()
        return csv.DictReader(lines, delimiter="\t", quoting=csv.QUOTE_NONE)

    for row in rows("pairs.tsv"):
        if sentence := row["count_difference"]:
            assert count(row["first"], sentence) == int(row["first_count"])
            assert count(row["second"], sentence) == int(row["second_count"])
        if sentence := row["separating"]:
            assert bool(count(row["first"], sentence)) != bool(count(row["second"], sentence))
    for row in rows("ambiguity.tsv"):
        assert parser(row["file"])
        assert not row["witness"] or count(row["file"], row["witness"]) > 1
