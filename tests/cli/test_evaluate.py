"""The evaluate command."""

import itertools
import json
import random
from pathlib import Path

import pytest
from damage import EDITS, edited, seeded
from hypothesis import given
from pytest import approx

from abstractgrammar.cli.main import run
from abstractgrammar.evaluation.scores import Tally
from abstractgrammar.evaluation.significance import paired_bootstrap

GOLD = """( (S (NP-SBJ (N we)) (VP (V gave) (PRT (P up)) (NP (-NONE- *))) (. .)) )

( (S (NP (NP (N owls))) (VP (V hunt))) )
"""
FIRST = "(ROOT (S (NP (N we)) (VP (V gave) (ADVP (R up) (X .)))))\n"
SECOND = "(S (NP (N owls)) (NP (N hunt)))\n"


@pytest.fixture
def evaluate(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)

    def call(gold, parses, *more, suffix=".mrg"):
        Path(f"gold{suffix}").write_text(gold, "utf-8")
        Path(f"found{suffix}").write_text(parses, "utf-8")
        files = [f"gold{suffix}", "--parses", f"found{suffix}"]
        status = run(["evaluate", *files, "--format", "json", *more])
        out, err = capsys.readouterr()
        return json.loads(out) if status == 0 else err

    return call


def counts(record):
    return record["gold"], record["found"], record["matched"]


def test_evalbs_conventions(evaluate):
    record = evaluate(GOLD, FIRST + SECOND)
    assert counts(record) == (8, 7, 6) and record["exact_match"] == 50
    assert [record[key] for key in ("recall", "precision", "f1")] == approx([75, 600 / 7, 80])
    by_category = {row["category"]: counts(row) for row in record["by_category"]}
    assert by_category == {"NP": (3, 3, 2), "S": (2, 2, 2), "VP": (2, 1, 1), "ADVP": (1, 1, 1)}
    assert [(row["length"], row["sentences"]) for row in record["by_length"]] == [("1-10", 2)]


@pytest.mark.parametrize("failure", ["\n", "(())\n", "(ROOT (NOPARSE (X owls) (X hunt)))\n"])
def test_no_parse_counts_against_recall(evaluate, failure):
    record = evaluate(GOLD, FIRST + failure)
    assert (record["recall"], record["precision"], record["unparsed"]) == (50, 100, [2])


def test_a_blank_line_counts_only_where_a_parse_is_missing(evaluate):
    assert evaluate(GOLD, "\n" + SECOND)["unparsed"] == [1]
    assert evaluate(GOLD, "\n" + FIRST + "\n" + SECOND + "\n")["unparsed"] == []


def test_files_that_differ_name_the_sentence(evaluate):
    assert "differ in every sentence" in evaluate("(S (N a) (N b))", "(S (N a))")
    assert "ends before sentence 2" in evaluate(GOLD, FIRST)
    assert "found.mrg:3: sentence 3 has no gold tree" in evaluate(GOLD, FIRST + SECOND * 2)
    assert "holds no tree" in evaluate("", "")


@pytest.mark.parametrize("between", ["", "\n"])
def test_a_sentence_whose_words_differ_is_reported_and_left_out(evaluate, capsys, between):
    record = evaluate(
        GOLD * 2, between.join([FIRST, SECOND.replace("hunt", "hoot"), FIRST, SECOND])
    )
    assert counts(record) == (12, 11, 10) and record["exact_match"] == approx(200 / 3)
    assert (record["sentences"], record["mismatched"], record["unparsed"]) == (4, [2], [])
    Path("right.mrg").write_text((FIRST + SECOND) * 2)
    assert run(["evaluate", "gold.mrg", "--parses", "found.mrg", "--parses", "right.mrg"]) == 0
    out, err = capsys.readouterr()
    assert "sentence 2, \"owls hunt\": word 2 is 'hoot' here, but 'hunt'" in err and "+0.00" in out


def test_a_missing_parse_before_one_whose_words_differ(evaluate):
    record = evaluate(GOLD, "\n" + SECOND.replace("hunt", "hoot"))
    assert (record["unparsed"], record["mismatched"]) == ([1], [2])


@pytest.mark.parametrize(
    ("gold", "found", "expected"),
    [
        ("(S (A|B (X a)) (X b))", "(S (A (X a)) (X b))", (2, 2, 1)),
        ("(S (X a) (S (X b) (X c)))", "(S (X a) (S|<X-X> (X b) (X c)))", (2, 2, 1)),
        ("(S (A (X 1\u202f000)) (X b))", "(S (B (X 1\xa0000)) (X b))", (2, 2, 1)),
        ("(S (A (X a)) (X b))", "(S\xa0(A\xa0(X\xa0a))\xa0(X\xa0b))", (2, 2, 2)),
        ("(S (, ,) (A (X a)) (X b) (. .))", "(S (A (X a) (: -)) (X b))", (2, 2, 2)),
        ("(TOP (S (S1 (X a)) (ROOT (X b))))", "(S1 (S (TOP (X a)) (. (A (X b)))))", (3, 2, 1)),
        ("(S (A (X a)) (LET-LRB--RRB- ,) (X b))", "(S (A (X a) (X ,)) (X b))", (2, 2, 2)),
    ],
)
def test_labels_and_words_are_taken_as_evalb_takes_them(evaluate, gold, found, expected):
    assert counts(evaluate(gold, found)) == expected


def test_figures_that_evalb_gives_for_fewer_sentences(evaluate):
    assert evaluate(GOLD, FIRST + "(())")["parsed_only"]["recall"] == 100
    assert evaluate(GOLD + "(S (. .))", FIRST + SECOND + "(S (. .))")["exact_match"] == 50


def test_discontinuous_brackets(evaluate):
    gold = "(S (VP (V 0=is) (A 2=rich)) (NP (N 1=she)))\n"
    record = evaluate(gold * 2, gold.replace("VP", "VP_2") + "(S (VP (V is) (N she) (A rich)))")
    assert counts(record) == (6, 5, 4) and counts(record["discontinuous"]) == (2, 1, 1)


def test_attachment_scores(evaluate):
    def conllu(*arcs):
        rows = (f"{i}\tw\t_\t_\t_\t_\t{h}\t{r}\t_\t_\n" for i, (h, r) in enumerate(arcs, start=1))
        return "".join(rows) + "\n"

    gold = conllu((2, "nmod:poss"), (0, "root"), (2, "obj"), (2, "punct"))
    found = conllu((2, "nmod"), (0, "root"), (2, "iobj"), (3, "punct"))
    record = evaluate(gold * 2, found + conllu(*[("_", "_")] * 4), suffix=".conllu")
    assert (record["uas"], record["las"], record["unparsed"]) == (37.5, 25, [2])


def test_two_parsers_and_workers(evaluate):
    Path("g.cfg").write_text("S -> NP VP\nNP -> N\nVP -> V\nN -> 'owls'\nV -> 'hunt'")
    record = evaluate(GOLD, FIRST + SECOND, "--grammar", "g.cfg")
    assert counts(record["second"]) == (8, 3, 3) and record["second"]["unparsed"] == [1]
    assert record["difference"] == approx(600 / 11 - 80) and not record["significant"]
    assert evaluate(GOLD, FIRST + SECOND, "--grammar", "g.cfg", "--jobs", "2") == record
    assert "ends before" in evaluate(GOLD, FIRST, "--grammar", "g.cfg", "--jobs", "2")


def test_the_bootstrap_against_every_sample():
    rng = random.Random(3)
    first, second = ([Tally(9, 9, rng.randint(0, 9)) for _ in range(6)] for _ in range(2))
    gains = [b.matched - a.matched for a, b in zip(first, second, strict=True)]
    sums = list(map(sum, itertools.product(gains, repeat=6)))
    exact = sum(abs(each - sum(gains)) >= abs(sum(gains)) for each in sums) / len(sums)
    assert paired_bootstrap(first, second, 4000, 0)["p_value"] == approx(exact, abs=0.03)
    assert paired_bootstrap(first, first, 100, 0)["p_value"] == 1
    assert paired_bootstrap(first * 9, [Tally(9, 9, 9)] * 54, 100, 0)["significant"]


def test_damaged_parses_are_scored_or_refused(evaluate):
    evaluate(GOLD, "")

    @seeded
    @given(EDITS)
    def check(edits):
        Path("found.mrg").write_bytes(edited(FIRST + "(())\n", edits))
        assert run(["evaluate", "gold.mrg", "--parses", "found.mrg"]) in (0, 2)
        assert run(["evaluate", "found.mrg", "--parses", "found.mrg"]) in (0, 2)

    check()


def test_the_figures_of_another_scorer(data, capsys):
    gold, found = (str(data / "treebank" / f"test{kind}.mrg") for kind in ("", ".disco-dop"))
    assert run(["evaluate", gold, "--parses", found, "--format", "json"]) == 0
    record = json.loads(capsys.readouterr().out)
    figures = [round(record[key], 2) for key in ("recall", "precision", "f1", "exact_match")]
    assert figures == [71.49, 71.90, 71.70, 8.98]
    assert counts(record["distinct"])[:2] == (4585, 4563)
