"""Work that would run away is refused early, and the option that is named lifts the limit."""

import math
import operator
from itertools import islice

import pytest

import abstractgrammar as ag
from abstractgrammar.cli.main import run
from abstractgrammar.engine.workload import estimate_work
from abstractgrammar.files.lines import read_lines
from abstractgrammar.prepared.grammar import prepared

BINARY = "S -> S S [0.4] | 'a' [0.6]"
HUGE = 100_000_000


def refused(work):
    return pytest.raises(ag.LimitError, match=f"{work}.*--max-chart-items")


def parser(text=BINARY, **limits):
    return ag.Parser(ag.loads(text), limits=ag.Limits(**limits))


@pytest.mark.usefixtures("compiled")
class TestLongSentences:
    def test_the_foreseen_work_is_near_the_true_work(self):
        splits, spans = estimate_work(prepared(parser()).chart, ["a"] * 800)
        assert splits == pytest.approx(math.comb(801, 3), rel=0.05)
        assert spans == pytest.approx(math.comb(801, 2), rel=0.05)

    @pytest.mark.parametrize(
        ("text", "words"),
        [(BINARY, ["a"] * 5000), (BINARY, ["a"] * 7000), ("E -> E '+' E | '1'", ["1", "+"] * 5000)],
    )
    def test_a_cubic_chart_is_refused(self, text, words):
        with refused("words that combine in so many ways"):
            parser(text).parse(words)
        with refused("words that combine in so many ways"):
            parser(text).best(words)

    def test_the_limit_moves_the_refusal(self):
        with refused("600 words"):
            parser(chart_items=50_000).parse("a " * 600)
        assert parser(chart_items=66_000).parse("a " * 600)

    def test_a_chart_that_is_only_quadratic_is_filled(self):
        palindromes = parser("S -> 'a' S 'a' | 'a' 'a'", chart_items=400_000)
        assert palindromes.parse("a " * 800).count() == 1

    def test_a_count_is_refused_only_if_it_takes_many_passes(self):
        with refused("exact count"):
            parser(chart_items=100_000).parse("a " * 300).count()
        endless = parser("S -> S S | S | 'a'", chart_items=100_000)
        assert endless.parse("a " * 300).count() == math.inf

    def test_a_semiring_in_python_is_refused(self):
        class Paths:
            zero, one, plus, times, lift = 0, 1, operator.add, operator.mul, bool

        with refused("in Python"):
            parser().parse("a " * 600).value(Paths())

    def test_prefixes_are_refused_while_they_are_read(self):
        reader = ag.IncrementalParser(parser(chart_items=150_000), entropy=False)
        for _ in range(287):
            reader.feed("a")
        with refused("prefixes of 288 words"):
            reader.feed("a")
        assert len(reader.words) == 287


def test_more_trees_may_be_asked_for_than_there_are():
    assert len(parser().parse("a a a a").kbest(HUGE)) == 5
    finite = ag.IncrementalParser(ag.loads("S -> 'a' [0.5] | 'b' [0.5]"))
    assert len(finite.continuations(HUGE)) == 2


def test_too_many_trees_samples_and_continuations_are_refused():
    forest = parser().parse("a " * 30)
    for ask in forest.kbest, forest.sample, ag.IncrementalParser(parser()).continuations:
        with refused("100,000,000"):
            ask(HUGE)


def test_lists_of_sentences_and_of_prefixes_are_refused_at_once():
    with refused("100,000,000 sentences"):
        ag.sample(parser(), HUGE)
    with refused("a table"):
        ag.surprisal(parser(), "a " * 20_000)


def test_an_endless_iterator_ends_at_the_limit():
    trees = parser("S -> S | 'a'", chart_items=3000).parse("a").derivations()
    assert len(list(islice(trees, 50))) == 50
    with refused("trees"):
        list(islice(trees, 1000))


@pytest.mark.parametrize(
    ("arguments", "work"),
    [
        (["parse", "a " * 30, "--trees", 10**30], "trees"),
        (["parse", "--prefix", "a", "--trees", HUGE, "--format", "bracket"], "trees"),
        (["trace", "a " * 22, "--proof", HUGE], "trees"),
        (["surprisal", "a", "--continuations", HUGE], "continuations"),
        (["surprisal", "a " * 20_000], "a table"),
        (["surprisal", "a " * 20, "--next-words", "all", "--max-chart-items", 300], "rows"),
        *(
            (["trace", "a " * 9, "--format", form, "--max-chart-items", 10_000], "100 steps")
            for form in ("text", "json", "html", "latex")
        ),
    ],
)
def test_a_command_names_the_option(arguments, work, tmp_path, capsys):
    (grammar := tmp_path / "g.cfg").write_text(BINARY)
    assert run([arguments[0], str(grammar), *map(str, arguments[1:])]) == 2
    message = capsys.readouterr().err
    assert work in message and "--max-chart-items" in message


def test_trees_that_keep_growing_are_refused(tmp_path, capsys):
    (grammar := tmp_path / "g.cfg").write_text("S -> S [0.5] | 'a' [0.5]")
    assert run(["parse", str(grammar), "a", "--trees", "100000", "--format", "bracket"]) == 2
    assert "--max-chart-items" in capsys.readouterr().err


def test_an_explanation_says_what_the_limit_kept_it_from(compiled):
    text, sentence = "S -> S S | 'a' | 'b' 'b'", "a " * 40 + "b"
    cut = ag.explain(parser(text, chart_items=100), "a a a a b")
    assert cut.pieces and cut.stuck_at is None
    assert "more than 100 chart items" in cut.omitted[0] and "--max-chart-items" in cut.omitted[0]
    assert ag.explain(parser(text), sentence).stuck_at == 41


def test_the_limit_on_a_line_is_exact_wherever_the_line_lies(tmp_path):
    (corpus := tmp_path / "c.txt").write_text("a\n" * 40_000 + "b" * 10 + "\na\n")
    assert len(list(read_lines(corpus, limits=ag.Limits(file_size=10)))) == 40_002
    with pytest.raises(ag.LimitError, match=r"c\.txt:40001"):
        list(read_lines(corpus, limits=ag.Limits(file_size=9)))


@pytest.mark.parametrize(
    "command",
    [
        "parse g.cfg --input long.txt",
        "beam g.cfg --input long.txt",
        "surprisal g.cfg --input long.txt",
        "compare g.cfg g.cfg --input long.txt",
        "train g.cfg long.txt -o out.cfg",
        "train --treebank long.txt -o out.cfg",
        "parse g.cfg a --weights long.txt",
    ],
)
def test_the_limit_on_files_binds_lines_and_weights(command, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "g.cfg").write_text("S -> 'a' S [0.5] | 'a' [0.5]")
    (tmp_path / "long.txt").write_text("a " * 60)
    assert run([*command.split(), "--max-file-size", "100"]) == 2
    message = capsys.readouterr().err
    assert "more than 100 bytes" in message and "long.txt" in message
