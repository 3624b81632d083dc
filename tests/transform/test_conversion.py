import csv
import errno
import math
import os
import random
import re
import signal
import warnings
from collections import Counter
from itertools import count

import attrs
import pytest
from brute_force import sentences
from random_grammars import WORDS, WithVocabulary, cfg_rules, mcfg_rules, minimalist_lexicon

import abstractgrammar as ag
from abstractgrammar.cli.main import run
from abstractgrammar.transform import conversion
from formalisms.cfg import CFG
from formalisms.mcfg import MCFG
from formalisms.minimalist import Adjunction, MinimalistGrammar

pytestmark = pytest.mark.filterwarnings("error::abstractgrammar.GrammarWarning")
changes_shape = pytest.mark.usefixtures("without_warnings")

TEXTS = {"nltk": "pcfg", "ccpc": "pcfg", "albro": "mcfg", "stabler": "mcfg", "clauses": "mcfg"}
COUNTS = dict.fromkeys(["disco-dop", "bitpar", "plcfrs"], "rules")
SUFFIXES = TEXTS | COUNTS | {"mg": "mg", "prolog": "pl"}
A, B = ag.Terminal("a"), ag.Terminal("b")
BITS = [*"aSRε01'\"\\()[]|,.:;#%*@-=<>/“„‘→é ", "->", "-->", "::", ":-", "(*", "*)", "inf", "ROOT"]


@pytest.fixture
def without_warnings():
    with warnings.catch_warnings(action="ignore", category=ag.GrammarWarning):
        yield


@pytest.fixture
def reread(tmp_path, monkeypatch):
    """Save a grammar, and load it with no word of its notation."""
    monkeypatch.setattr("os.fsync", lambda _: None)

    def reread(grammar, notation):
        path = tmp_path / f"grammar.{SUFFIXES[notation]}"
        ag.save(grammar, path, notation)
        return ag.load(path)

    return reread


def scores(grammar, given=None):
    forests = map(ag.Parser(grammar).parse, sentences(WORDS, 3) if given is None else given)
    return [score for forest in forests for score in (forest.count(), forest.log_viterbi())]


def as_shares(rules):
    totals = Counter()
    for rule in rules:
        totals[rule.category] += rule.weight
    return [attrs.evolve(rule, weight=rule.weight / totals[rule.category]) for rule in rules]


def awkward(rng):
    return "".join(rng.choices(BITS, k=rng.randint(1, 3))).strip() or "x y"


@pytest.mark.parametrize("notation", TEXTS)
def test_random_context_free_grammars_read_back_equal(notation, reread):
    for seed in range(40):
        rules = cfg_rules(seed)
        starts = list(dict.fromkeys(rule.category for rule in rules))[::-1][: 1 + seed % 2]
        grammar = CFG(rules, starts)
        assert reread(grammar, notation) == grammar
        assert ag.loads(ag.dumps(grammar, notation)) == grammar


@pytest.mark.parametrize("notation", ["albro", "stabler", "clauses"])
def test_random_multiple_grammars_read_back_equal(notation, reread):
    free = notation != "stabler"
    for seed in range(60):
        grammar = MCFG(mcfg_rules(seed, copy=free, erase=free and seed % 2))
        assert reread(grammar, notation) == grammar


@pytest.mark.parametrize("notation", ["albro", "stabler"])
def test_a_tool_that_skips_the_comments_gets_the_same_scores(notation):
    for seed in range(12):
        grammar = MCFG(mcfg_rules(seed), "S")
        bare = re.sub(r"\(\*.*", "", ag.dumps(grammar, notation))
        assert scores(ag.loads(bare, notation)) == pytest.approx(scores(grammar))


def test_albro_has_only_the_shapes_that_ccpc_reads():
    name, pairs = r"[A-Za-z][\w-]*", r"(\[\d+,\d+(;\d+,\d+)*\])+"
    rule = re.compile(rf'\d+ / \d+ ({name}) --> ("\w*"|{name}( {name})? {pairs})', re.ASCII)
    rules = [("N'", ["S", A, "S1", B], 0.1), ("S", [], 1 / 3), ("S1", [A]), ("é", ["S"])]
    for grammar in [CFG(rules, ["N'", "é"]), *(MCFG(mcfg_rules(seed)) for seed in range(20))]:
        text = ag.dumps(grammar, "albro")
        lines = filter(None, re.sub(r" ?\(\*.*", "", text).splitlines())
        defined = {rule.fullmatch(line)[1] for line in lines}
        assert [each for each in defined if re.fullmatch("S[^A-Za-z]*", each)] == ["S"]
        assert ag.loads(text) == grammar


def test_nltk_reads_what_is_written():
    nltk = pytest.importorskip("nltk")
    words = [ag.Terminal(word) for word in ("it's", r"1\/2", '"')]
    grammar = CFG([("A", words, 1), ("S", ["A", "A"], 1e-20), ("S", [], 1)], "S")
    theirs = nltk.PCFG.fromstring(ag.dumps(grammar, "pcfg"))
    assert str(theirs.start()) == "S"
    assert [rule.prob() for rule in theirs.productions()] == [1, 1e-20, 1]
    assert theirs.productions()[0].rhs() == tuple(each.word for each in words)


@changes_shape
@pytest.mark.parametrize("notation", COUNTS)
def test_count_files_keep_the_scores(notation, reread):
    for seed in range(12):
        rules = as_shares([rule for rule in cfg_rules(seed) if rule.children])
        grammar = CFG(rules, rules[-1].category)
        assert scores(reread(grammar, notation)) == pytest.approx(scores(grammar), rel=1e-14)


@pytest.mark.parametrize("notation", COUNTS)
@pytest.mark.parametrize("weights", [(1 / 3, 2 / 3), (math.pi / 4, 1 - math.pi / 4 + 2e-16)])
def test_count_files_keep_every_bit(notation, weights, reread):
    grammar = CFG([("S", ["X"]), ("X", ["X", "X"], weights[0]), ("X", [A], weights[1])])
    assert reread(grammar, notation) == grammar


def test_counts_are_whole_where_they_can_be(tmp_path):
    ag.save(CFG([("S", ["S", "S"], 2 / 7), ("S", [A], 5 / 7)]), tmp_path / "g.rules")
    assert (tmp_path / "g.rules").read_text() == "ROOT\tS\t0\t1\nS\tS\tS\t01\t2\n"
    assert (tmp_path / "g.lex").read_text() == "a\tS 5\n"


def test_a_long_discontinuous_rule_is_binarised_with_a_warning(reread):
    grammar, given = ag.load("example:crossing"), ["a a b b b c c d d d", "a b d c"]
    with pytest.warns(ag.GrammarWarning, match="2 categories such as AC_part are added"):
        assert scores(reread(grammar, "plcfrs"), given) == scores(grammar, given)


@pytest.mark.parametrize("notation", TEXTS)
@pytest.mark.parametrize("weight", [1, 0, 5e-324, 1.7e308, 0.1 + 0.2, 1 / 3])
def test_weights_are_exact_and_a_repeated_rule_counts_twice(notation, weight, reread):
    grammar = CFG([ag.Rule("S", [A], weight)] * 2)
    assert [rule.weight for rule in reread(grammar, notation).rules] == [weight] * 2


@changes_shape
@pytest.mark.parametrize("notation", TEXTS | COUNTS)
def test_awkward_names_and_words(notation, reread):
    rng = random.Random(notation)
    for _ in range(100):
        top, other = (awkward(rng) + ending for ending in rng.sample(["", "", "x"], 2))
        first, second = (
            awkward(rng).replace(" ", "_" if notation in COUNTS else " ") for _ in "12"
        )
        if top == other:
            continue
        words = [ag.Terminal(first), ag.Terminal(second)]
        grammar = CFG(
            [(top, [other, other], 1), (other, words[:1], 0.25), (other, words[1:], 0.75)]
        )
        again = reread(grammar, notation)
        assert scores(again, [[first, second]]) == scores(grammar, [[first, second]])
        assert notation != "albro" or again == grammar


@pytest.mark.parametrize("notation", ["mg", "prolog"])
def test_awkward_lexicons(notation, reread):
    rng = random.Random(notation)
    for _ in range(100):
        grammar = MinimalistGrammar([([awkward(rng), awkward(rng)], "=d c"), ([awkward(rng)], "d")])
        assert reread(grammar, notation) == grammar


def test_awkward_feature_names_are_kept_or_refused(reread):
    rng, outcomes = random.Random(0), Counter()
    for _ in range(100):
        name = "'" + re.sub(r"[\\']", r"\\\g<0>", awkward(rng)) + "'"
        text = f"[a]::[={name},{name}<=,+{name},{name}]. [{name}]>>[c]. startCategory({name})."
        grammar = ag.loads(text, "prolog")
        assert reread(grammar, "prolog") == grammar
        try:
            outcomes[reread(grammar, "mg") == grammar] += 1
        except ag.GrammarError as error:
            outcomes["cannot be spelled" in str(error) and "refused"] += 1
    assert set(outcomes) == {True, "refused"}


def test_a_renamed_category_is_reported_and_clashes_with_none():
    grammar = CFG([("S", ["a b", "a_b"]), ("a b", [A]), ("a_b", [B])])
    with pytest.warns(ag.GrammarWarning, match="'a b' is written as a_b_2"):
        assert scores(ag.loads(ag.dumps(grammar, "nltk"))) == scores(grammar)


def test_categories_that_print_alike_stay_apart():
    grammar = CFG([((), [1, "1"]), (1, [A]), ("1", [B])])
    assert scores(ag.loads(ag.dumps(grammar, "nltk"))) == scores(grammar)


@pytest.mark.parametrize("word", ["", " ", "a\nb", "e\u0301", "a\xa0b", "\x00"])
def test_a_word_that_reading_would_change_is_refused(word):
    with pytest.raises(ag.GrammarError, match="would not be read back"):
        ag.dumps(CFG([("S", [ag.Terminal(word)])]), "nltk")


def test_words_that_are_not_strings():
    with pytest.warns(ag.GrammarWarning, match="read back as strings"):
        assert ag.dumps(CFG([("S", [ag.Terminal(7)])]), "nltk") == "%start S\nS -> '7'\n"
    with pytest.raises(ag.GrammarError, match="spelled alike"):
        ag.dumps(CFG([("S", [ag.Terminal(7), ag.Terminal("7")])]), "nltk")


@pytest.mark.parametrize("notation", ["albro", "stabler", "clauses"])
def test_start_categories_of_several_components(notation, reread):
    swap = ag.TupleOperation([[(1, 0)], [(0, 0)]])
    rules = [ag.Rule("S", [A, B], 0.5, swap), ag.Rule("T", ["S", A], 0.25)]
    grammar = ag.RuleGrammar(rules, ["S", "T"])
    assert scores(reread(grammar, notation)) == scores(grammar)


def test_children_are_put_in_order_for_a_context_free_notation():
    grammar = ag.loads('S(y "a" x) :- A(x), B(y). A("a"). B("b").')
    assert "S -> B 'a' A\n" in ag.dumps(grammar, "cfg")


def test_levels_are_kept_or_reported(tmp_path):
    grammar = CFG([ag.Rule("S", ["A"]), ag.Rule("A", [A], 0.5, level=-2)])
    ag.save(grammar, tmp_path / "g.mcfg")
    assert ag.load(tmp_path / "g.mcfg") == grammar
    for notation in ("nltk", "ccpc", "albro", "stabler"):
        with pytest.warns(ag.GrammarWarning, match="levels of visibility of 1 rule"):
            assert ag.loads(ag.dumps(grammar, notation)) != grammar


@pytest.mark.parametrize("seed", range(15))
def test_random_lexicons(seed, reread):
    lexicon, adjunctions = minimalist_lexicon(seed)
    grammar = MinimalistGrammar(
        lexicon, "c", [Adjunction(a, h, on_left=s) for a, h, s in adjunctions]
    )
    assert reread(grammar, "mg") == grammar
    if not ag.list_rules(grammar).rules:
        with pytest.raises(ag.GrammarError, match="derives no sentence"):
            ag.dumps(grammar, "mcfg")
        return
    notation = ["albro", "stabler", "clauses"][seed % 3]
    assert scores(reread(grammar, notation)) == pytest.approx(scores(grammar))


@pytest.mark.parametrize(
    ("text", "notation", "reason"),
    [
        ('S(x y) :- A(x, y). A("a", "b").', "nltk", "not context-free: A has 2 components"),
        ('S(x x) :- S(x). S("a").', "ccpc", "S --> S copies"),
        ('S("a") :- S(x). S("a").', "stabler", "erases"),
        ('S(y x) :- A(x, y). A("a", "b").', "plcfrs", "changes the order"),
        ("S -> 'a' | 'b'", "bitpar", "weights of S add up to 2"),
        ("S -> ", "disco-dop", "makes an empty string"),
        ("S -> 'a b'", "bitpar", "a word with a space"),
        ("%start S T\nS -> 'a'\nT -> 'b'", "bitpar", "several start categories"),
        ("S -> 'a'", "mg", "not a Minimalist Grammar"),
        ("a :: c [0.5]", "prolog", "weighs 0.5"),
        ("a :: c [1]\na :: c [1]", "prolog", "counts twice"),
    ],
)
def test_a_refusal_says_why_and_leaves_the_file_alone(text, notation, reason, tmp_path):
    (path := tmp_path / "old").write_text("old")
    with pytest.raises(
        ag.GrammarError, match=f"cannot write this grammar as {notation}: .*{reason}"
    ):
        ag.save(ag.loads(text), path, notation)
    assert [each.read_text() for each in tmp_path.iterdir()] == ["old"]


def test_another_algebra_is_refused():
    @attrs.frozen
    class Shuffle:
        dimension = 1
        on_values = on_ranges = print

    with pytest.raises(ag.GrammarError, match="not one on tuples of strings"):
        ag.dumps(ag.RuleGrammar([ag.Rule("S", [A], 1, Shuffle())], ["S"]), "clauses")


def test_the_extension_chooses_a_notation_that_needs_no_change(tmp_path):
    grammar = CFG([("S", ["A", "A", "A"]), ("A", [A])])
    ag.save(grammar, tmp_path / "g.rules")
    assert ag.load(tmp_path / "g.rules", "bitpar") == grammar
    with pytest.raises(ag.Error, match="cannot tell the notation"):
        ag.save(grammar, tmp_path / "g.txt")
    with pytest.raises(ag.Error, match=r"needs a \.lex file"):
        ag.dumps(grammar, "rules")
    with pytest.raises(ag.Error, match="goes beside the grammar"):
        ag.save(grammar, tmp_path / "g.lex", "bitpar")


@pytest.mark.parametrize("step", ["fsync", "replace"])
@pytest.mark.parametrize("old", [None, "a\tA 1\n"])
def test_a_failed_save_leaves_the_lexicon_as_it_was(old, step, tmp_path, monkeypatch):
    real, calls = getattr(os, step), count(1)

    def second_fails(*arguments):
        if next(calls) == 2:
            raise OSError(errno.ENOSPC, "No space left")
        real(*arguments)

    if old:
        (tmp_path / "g.lex").write_text(old)
    monkeypatch.setattr(os, step, second_fails)
    with pytest.raises(ag.Error, match="no space left"):
        ag.save(ag.load("example:telescope"), tmp_path / "g.rules")
    assert [each.read_text() for each in tmp_path.iterdir()] == ([old] if old else [])


def test_a_signal_waits_until_both_files_are_replaced(tmp_path, monkeypatch):
    replace = os.replace

    def interrupted(*paths):
        replace(*paths)
        signal.raise_signal(signal.SIGINT)

    ag.save(ag.loads("ROOT -> X\nX -> 'old'"), tmp_path / "g.rules")
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(os, "replace", interrupted)
        ag.save(ag.loads("ROOT -> Y\nY -> 'new'"), tmp_path / "g.rules")
    assert sorted(each.name for each in tmp_path.iterdir()) == ["g.lex", "g.rules"]
    assert ag.parse(ag.load(tmp_path / "g.rules"), "new")


def test_a_plugin_brings_its_own_writer(tmp_path, monkeypatch):
    def write(grammar):
        return {"": f"{len(ag.list_rules(grammar).rules)}", ".words": " ".join(grammar.terminals())}

    known = {
        "size": ag.Notation("size", [".size"], print, write=write),
        "broken": ag.Notation("broken", [], print, write=lambda _: 1 / 0),
        "old": ag.Notation("old", [], print),
    }
    monkeypatch.setattr(conversion, "notations", lambda: known)
    grammar = WithVocabulary(CFG([("S", [A, B])]))
    ag.save(grammar, tmp_path / "g.size")
    assert {p.name: p.read_text() for p in tmp_path.iterdir()} == {"g.size": "1", "g.words": "a b"}
    with pytest.raises(ag.PluginError, match="broken raised ZeroDivisionError"):
        ag.dumps(grammar, "broken")
    with pytest.raises(ag.Error, match="old can only be read"):
        ag.dumps(grammar, "old")


def test_the_command(tmp_path, capsys):
    assert run(["convert", "example:telescope", "--to", "pcfg"]) == 0
    assert ag.loads(capsys.readouterr().out) == ag.load("example:telescope")
    assert run(["convert", "example:cooks", "--to", "mcfg"]) == 0
    assert ".dict" in capsys.readouterr().err
    assert run(["convert", "example:cooks", "-o", str(tmp_path / "g.mcfg")]) == 0
    assert "(: v;: -wh)" in (tmp_path / "g.dict").read_text()
    for arguments, message in [
        (["--to", "cfg"], "not context-free"),
        (["--to", "peg"], "choose from albro"),
        ([], "--to"),
        (["-o", str(tmp_path / "absent" / "g.mg")], "cannot write"),
    ]:
        assert run(["convert", "example:cooks", *arguments]) == 2
        printed = capsys.readouterr()
        assert message in printed.err and not printed.out


def test_larsonian1_converts_to_the_counts_of_the_published_translation(data, compiled, reread):
    with (data / "mcfg" / "larsonian1.mcfg.expected.tsv").open() as file:
        rows = list(csv.DictReader(file, delimiter="\t"))
    parser = ag.Parser(reread(ag.load(data / "mg" / "larsonian1.pl"), "albro"))
    counts = [parser.parse(row["sentence"]).count() for row in rows]
    assert counts == [int(row["derivations"]) for row in rows]


def test_real_grammars_read_back_equal(data, reread):
    with warnings.catch_warnings(action="ignore"):
        lexicons = [ag.load(path) for path in sorted((data / "mg").glob("*.pl"))]
    for grammar in lexicons:
        assert reread(grammar, "mg") == grammar == reread(grammar, "prolog")
    for path in sorted((data / "mcfg").glob("*.[wp]*cfg")):
        grammar = ag.load(path)
        assert reread(grammar, "albro") == grammar == reread(grammar, "clauses")
