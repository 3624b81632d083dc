import io
import json
import math
import sys

import pytest

from abstractgrammar.cli.main import run


@pytest.fixture
def surprisal(capsys):
    def call(*arguments, grammar="example:telescope"):
        status = run(["surprisal", grammar, *map(str, arguments)])
        return status, *capsys.readouterr()

    return call


def test_json_goes_on_after_an_impossible_prefix(surprisal):
    status, out, _ = surprisal("she star", "she slept", "--format", "json")
    impossible, fine = map(json.loads, out.splitlines())
    assert status == 1
    assert impossible["log_inside"] == "-inf"
    assert impossible["prefixes"][2] == {
        "prefix": "she star",
        "log_probability": "-inf",
        "surprisal": "inf",
        "entropy": None,
        "entropy_reduction": None,
    }
    assert fine["log_inside"] == pytest.approx(math.log(0.03))
    assert [row["prefix"] for row in fine["prefixes"]] == ["", "she", "she slept"]
    assert fine["prefixes"][1]["surprisal"] == pytest.approx(-math.log2(0.375))


@pytest.mark.parametrize(("name", "delimiter"), [("csv", ","), ("tsv", "\t")])
def test_pandas_reads_the_table(surprisal, name, delimiter):
    pandas = pytest.importorskip("pandas")
    _, out, _ = surprisal("she slept", 'she ",', "--format", name)
    frame = pandas.read_csv(io.StringIO(out), sep=delimiter)
    assert list(frame.sentence_number) == [1, 1, 1, 2, 2, 2]
    assert (frame.word[5], frame.surprisal[5]) == ('",', math.inf)
    assert frame.log_inside[0] == pytest.approx(math.log(0.03))
    _, out, _ = surprisal("she slept", "--format", name, "--next-words", "all")
    frame = pandas.read_csv(io.StringIO(out), sep=delimiter)
    assert list(frame.groupby("position").probability.sum()) == pytest.approx([1, 1, 1])


def test_text_marks_the_end_of_the_sentence(surprisal):
    status, out, _ = surprisal("she slept", "--next-words", 1, "--continuations", 1, "--no-entropy")
    assert status == 0
    assert "entropy" not in out
    assert [line.split()[1] for line in out.splitlines() if "(end)" in line] == ["0.7", "0.7"]


def test_the_verbose_report_solves_to_the_same_figures(surprisal):
    _, out, _ = surprisal("she saw", "--verbose", "--format", "json")
    for prefix in json.loads(out)["prefixes"]:
        categories = {row["category"]: row for row in prefix["categories"]}
        top = categories[prefix["intersection"][0]["category"]]
        assert top["log_inside"] == pytest.approx(prefix["log_probability"], abs=1e-9)
        assert top["entropy"] == pytest.approx(prefix["entropy"])
        below = dict.fromkeys(categories, 0.0)
        for row in prefix["fertility"]:
            below[row["category"]] += row["expected"] * categories[row["child"]]["entropy"]
        for name, row in categories.items():
            assert row["entropy"] == pytest.approx(row["one_step_entropy"] + below[name])


def test_a_lexicon_is_told_once_that_it_needs_renormalising(surprisal):
    sentence = "what the cooks cooked"
    _, _, err = surprisal(sentence, sentence, grammar="example:cooks")
    assert err.count("total weight is 2") == err.count("--renormalise") == 1
    _, out, err = surprisal(sentence, "--renormalise", "--format=json", grammar="example:cooks")
    assert "warning" not in err
    assert json.loads(out)["log_inside"] == pytest.approx(math.log(0.5))


def test_a_sentence_over_a_limit_does_not_stop_the_batch(surprisal):
    status, out, err = surprisal("a b c", "she slept", "--max-sentence-length=2", "--format=csv")
    assert status == 2
    assert "--max-sentence-length" in err
    assert [line.split(",")[0] for line in out.splitlines()[1:]] == ["2"] * 3


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--verbose", "--format=csv"], "one table"),
        (["--next-words=0"], "positive"),
        (["--plot=picture.doc"], "plot"),
    ],
)
def test_mistakes(surprisal, arguments, message):
    status, out, err = surprisal("she slept", *arguments)
    assert (status, out) == (2, "")
    assert message in err


def test_a_divergent_grammar_prints_no_figures(surprisal):
    status, out, err = surprisal("1", "2", "--format=csv", grammar="example:arithmetic")
    assert (status, out, err.count("spectral radius")) == (2, "", 1)


def test_a_plot_shows_any_word_and_infinite_surprisal(surprisal, tmp_path):
    pytest.importorskip("matplotlib")
    surprisal("she slept", r"she $\x$", "--plot", tmp_path / "plot.svg")
    picture = (tmp_path / "plot.svg").read_text("utf-8")
    assert all(text in picture for text in [">slept<", r">$\x$<", ">∞<"])


def test_a_plot_without_matplotlib_names_the_extra(surprisal, monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib.figure", None)
    status, out, err = surprisal("she slept", "--plot", "plot.png")
    assert (status, out) == (2, "")
    assert "abstractgrammar[plot]" in err
