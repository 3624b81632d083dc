import random

import pytest
from read_errors import assert_refused

import abstractgrammar as ag
from formalisms.cfg import CFG

A, B = ag.Terminal("a"), ag.Terminal("b")


@pytest.mark.parametrize(
    "text",
    [
        "S -> A 'b' [0.25] | [0.75]\nA -> 'a' [1]",
        "# S -> 'no'\r\n%start S # here\r\nA->\"a\"[1.]\r\nS → A ‘b’ [1/4]\r\n | ε [7.5e-1]\r\n",
        "\ufeffS -> A \\\n 'b' [.25] | '' [0.75] # 'x' -> y\nA -> 'a' [1]",
        '1 A --> "a" (* "x" --> [0,0] * é *)\n0.25 S --> A "b"  \n(* alone *)\n3 / 4 S --> " "',
    ],
)
def test_spellings_of_one_grammar(text):
    assert ag.loads(text) == CFG([("S", ["A", B], 0.25), ("S", [], 0.75), ("A", [A], 1)])


def test_nltk_symbols_may_hold_punctuation():
    (rule,) = ag.loads("""NP<-LRB->^S -> N' PRP$ "it's" '#' '|' '\\'""").rules
    words = [ag.Terminal(word) for word in ("it's", "#", "|", "\\")]
    assert (rule.category, rule.children) == ("NP<-LRB->^S", ("N'", "PRP$", *words))


def test_a_category_without_rules_derives_nothing():
    assert ag.parse(ag.loads("S -> Missing | 'a'"), "a").count() == 1


def test_the_start_category():
    assert ag.loads("A -> 'a'\nS -> A").starts == ("A",)
    assert ag.loads("%start S A\nA -> 'a'\nS -> A").starts == ("S", "A")
    assert ag.loads("%start S\nA -> 'a'\nS -> A", start="A").starts == ("A",)
    assert ag.loads('1 Sbar --> "a"\n1 S0 --> Sbar').starts == ("S0",)


@pytest.mark.parametrize(
    ("notation", "text", "line", "column", "cause"),
    [
        ("nltk", "S -> 'a'\nNP 'b'", 2, 4, "expected '->' after NP"),
        ("nltk", "S -> 'a", 1, 6, "never closed"),
        ("nltk", "S -> A B -> C", 1, 10, "a second arrow"),
        ("nltk", "S -> 'a' [x]", 1, 11, "expected a weight"),
        ("nltk", "S -> 'a' [0.5", 1, 14, "expected ']'"),
        ("nltk", "S -> 'a' [-1]", 1, 11, "not negative"),
        ("nltk", "S -> 'a' [0,5]", 1, 11, "has a comma"),
        ("nltk", "S -> 'a' [1/0]", 1, 11, "divides by zero"),
        ("nltk", "S -> 'a' [1] B", 1, 14, "the end of the line"),
        ("nltk", "-> 'a'", 1, 1, "expected a category"),
        ("nltk", "%start\nS -> 'a'", 1, 1, "expected a category after %start"),
        ("nltk", "%start s ss\nss -> 'a'", 1, 8, "s has no rule; did you mean ss?"),
        ("nltk", "# nothing", None, None, "no rules"),
        ("ccpc", '1 S --> "a"\n1 S "b"', 2, 5, "expected '-->' after S"),
        ("ccpc", "1 S -->", 1, 8, "expected a category or a word"),
        ("ccpc", '1 S --> "a" (* open', 1, 13, "not closed"),
        ("ccpc", "1 S --> A --> B", 1, 11, "the end of the rule"),
    ],
)
def test_errors(notation, text, line, column, cause):
    assert_refused(text, notation, line, column, cause)


def test_an_unweighted_duplicate_counts_once_and_a_weighted_one_twice():
    with pytest.warns(ag.GrammarWarning, match=":2: this duplicate"):
        assert ag.parse(ag.loads("S -> 'a'\nS -> \"a\""), "a").count() == 1
    assert ag.parse(ag.loads("S -> 'a' [0.5] | 'a' [0.5]"), "a").count() == 2


def test_a_missing_weight_is_reported():
    with pytest.warns(ag.GrammarWarning, match=":2: this has no weight"):
        ag.loads("S -> 'a' [0.5]\nS -> 'b'")


@pytest.fixture
def counted(tmp_path):
    def counted(rules, lexicon="a\tA 3\tROOT 4\n#\tA 1\n", notation=None):
        (tmp_path / "g.rules").write_text(rules)
        if lexicon is not None:
            (tmp_path / "g.lex").write_text(lexicon)
        return ag.load(tmp_path / "g.rules", notation)

    return counted


@pytest.mark.parametrize(
    "rules", [":\tA\t0\t5\nROOT\tA\t:\t01\t12\n", "5 : A\n12 ROOT A :\n", "12 ROOT A :\n5 : A"]
)
def test_counts_are_shares_over_both_files(counted, rules):
    lexical = [("A", [A], 0.75), ("A", [ag.Terminal("#")], 0.25), ("ROOT", [A], 0.25)]
    assert counted(rules) == CFG([("ROOT", ["A", ":"], 0.75), (":", ["A"], 1), *lexical])


@pytest.mark.parametrize(
    ("rules", "lexicon", "notation", "place", "cause"),
    [
        ("1 S A", None, None, "g.rules:", "expected the file g.lex"),
        ("1 S A", "", None, "g.lex:", "empty"),
        ("1 S A", "a A 1\nb A", None, "g.lex:2:4:", "each of its tags with a count"),
        ("1 S A", "a A x", None, "g.lex:1:5:", "expected a weight"),
        ("1 S A\n2 S", "a A 1", None, "g.rules:2:1:", "a category and its children"),
        ("S A 0 1\nS A A 0 1", "a A 1", None, "g.rules:2:7:", "yield function"),
        ("S A 0 1\nS A 0 -1", "a A 1", None, "g.rules:2:7:", "not negative"),
        ("S A A 0,1 1", "a A 1", "disco-dop", "g.rules:1:1:", "use the notation plcfrs"),
    ],
)
def test_errors_in_count_files(counted, rules, lexicon, notation, place, cause):
    with pytest.raises(ag.ReadError, match=f"{place} .*{cause}"):
        counted(rules, lexicon, notation)


@pytest.mark.parametrize("suffix", [".cfg", ".pcfg", ".PCFG", ".txt", ""])
@pytest.mark.parametrize("text", ["S -> 'a' [0.5]", '0.5 S --> "a"', 'S("a") [0.5].'])
def test_the_content_tells_the_notation(tmp_path, suffix, text):
    (path := tmp_path / f"g{suffix}").write_text(text)
    assert ag.load(path) == CFG([("S", [A], 0.5)])


@pytest.mark.parametrize("name", ["E", "e1", "INF", "f(x)"])
@pytest.mark.parametrize("notation", ["nltk", "ccpc"])
@pytest.mark.filterwarnings("ignore:the category 'f")
def test_a_name_that_looks_like_something_else_is_recognised(name, notation):
    text = ag.dumps(CFG([(name, [ag.Terminal("::")], 0.5)]), notation)
    assert [rule.weight for rule in ag.loads(text).rules] == [0.5]


def test_an_unknown_notation():
    with pytest.raises(ag.ReadError, match="cannot tell the notation"):
        ag.loads("hello")
    with pytest.raises(ag.Error, match="no notation named 'peg'"):
        ag.loads("S -> 'a'", "peg")


@pytest.mark.filterwarnings("ignore::abstractgrammar.GrammarWarning")
@pytest.mark.parametrize("seed", range(5))
def test_a_line_is_read_alike_whether_or_not_it_is_plain(seed):
    """Lines with just one space before the arrow take a shorter way through the reader."""
    rng = random.Random(seed)
    symbols = ["A", "B#", "A'", "a-b", "ε", "'a'", '"b"', '"it\'s"', "'\"'", "'#'", "'[1]'", "'|'"]
    symbols += ["''", "'a b'", "|", "# x", "A'a'", "'a''b'", "'\\\\'", "'é'"]

    def read(text):
        try:
            return ag.loads(text, "nltk")
        except ag.ReadError as error:
            return error.line, error.cause

    for _ in range(200):
        sides = [
            "".join(each + rng.choice([" ", " ", "\t", ""]) for each in rng.sample(symbols, size))
            + rng.choice(["", "", "[0.5]", "[2] "])
            for size in rng.choices(range(1, 4), k=3)
        ]
        plain, wide = ("".join(f"A{gap}-> {side}\n" for side in sides) for gap in (" ", "  "))
        assert read(plain) == read(wide), plain


def test_plain_alternatives_go_on_with_the_rule_before_them():
    text = "_s -> 'a' [0.5] | _s _s [0.25] | 'b c' [0.125]\n| 'd' [0.125]\n"
    sides = [(rule.category, len(rule.children), rule.weight) for rule in ag.loads(text).rules]
    assert sides == [("_s", 1, 0.5), ("_s", 2, 0.25), ("_s", 1, 0.125), ("_s", 1, 0.125)]
    with pytest.raises(ag.ReadError, match="expected a category to begin the rule"):
        ag.loads("| 'a'\nS -> 'b'\n", "nltk")
    with pytest.raises(ag.ReadError, match="has one alternative"):
        ag.loads("0.5 S -> 'b'\n| 'a'\n", "nltk")


def test_a_bad_count_in_a_lexicon_is_pointed_at_though_its_text_came_before(tmp_path):
    (tmp_path / "g.rules").write_text("S\tx\t0\t1\n")
    (tmp_path / "g.lex").write_text("x\tx 1\txx x\n")
    with pytest.raises(ag.ReadError, match="expected a weight") as caught:
        ag.load(tmp_path / "g.rules")
    assert (caught.value.line, caught.value.column) == (1, 10)
