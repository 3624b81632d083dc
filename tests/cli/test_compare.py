import csv
import json

import pytest

from abstractgrammar.cli.main import run

COPIES = ["example:copy-mcfg", "example:copy-mg", "example:copy-tag"]


@pytest.fixture
def compare(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "mirror.cfg").write_text("S -> 'a' S 'a' | 'b' S 'b' |")
    (tmp_path / "corpus.txt").write_text("a a\n\na b a b\n*a b b a\n*a\n")

    def call(*arguments):
        status = run(["compare", *map(str, arguments)])
        out, err = capsys.readouterr()
        return status, out, err

    return call


def test_equivalent(compare):
    status, out, _ = compare(*COPIES, "--max-length", 8, "--format", "json")
    record = json.loads(out)
    assert (status, record["equivalent"], record["counterexample"]) == (0, True, None)
    assert record["searched_length"] == 8 and len(record["pairs"]) == 3
    assert compare(COPIES[0], COPIES[0])[1].startswith("equivalent up to length 6\n")


def test_different(compare):
    status, out, _ = compare(COPIES[1], "mirror.cfg", "--format", "json")
    record = json.loads(out)
    assert (status, record["equivalent"], record["counterexample"]) == (1, False, "a b a b")
    assert record["differences"][1] == {
        "source": "language",
        "kind": "acceptance",
        "sentence": "a b a b",
        "grammar": "mirror.cfg",
        "accepted": False,
        "count": 0,
        "log_inside": "-inf",
    }


@pytest.mark.parametrize("jobs", [1, 2])
def test_corpus_as_csv(compare, jobs):
    options = ("--input", "corpus.txt", "--format", "csv", "--jobs", jobs)
    status, out, _ = compare(COPIES[2], "mirror.cfg", *options)
    rows = [(row["coverage"], row["agreement"]) for row in csv.DictReader(out.splitlines())]
    assert (status, rows) == (1, [("1.0", "1.0"), ("0.5", "0.5")])


def test_a_corpus_can_separate_what_the_search_did_not(compare):
    status, out, _ = compare(COPIES[0], "mirror.cfg", "--input", "corpus.txt", "--max-length", 3)
    assert status == 1
    assert out.startswith('the same up to length 3, but "a b a b" separates them')
    assert compare(*COPIES, "--input", "corpus.txt")[0] == 0


def test_a_limit_leaves_the_question_open(compare):
    options = ("--max-length", 60, "--max-chart-items", 9000, "--format", "json")
    status, out, err = compare(*COPIES, *options)
    record = json.loads(out)
    assert (status, record["equivalent"]) == (2, None)
    assert f"length {record['searched_length']} was fully searched" in err


def test_html_file(compare, tmp_path):
    assert compare(COPIES[0], "mirror.cfg", "--format", "html", "-o", "out.html") == (1, "", "")
    assert (tmp_path / "out.html").read_text("utf-8").count("<svg") == 3


@pytest.mark.parametrize(
    "rest",
    [
        "",
        "absent.cfg",
        "mirror.cfg --input absent.txt",
        "mirror.cfg --table pairs",
        "mirror.cfg --format csv --table corpus",
    ],
)
def test_mistakes(compare, rest):
    status, out, err = compare(COPIES[0], *rest.split())
    assert (status, out) == (2, "") and err


def test_the_report_says_why_a_grammar_rejects(compare):
    _, out, _ = compare(COPIES[0], "mirror.cfg", "--format", "html", "--examples", 1)
    assert '<p class="reason">the sentence ends too early' in out


def test_an_output_that_cannot_be_written_is_refused_before_the_work(compare):
    status, _, err = compare("missing.cfg", "mirror.cfg", "-o", "nowhere/report.html")
    assert status == 2 and err.startswith("cannot write nowhere/report.html")


def test_chart_sizes_do_not_depend_on_earlier_sentences(compare, tmp_path):
    def items(*sentences):
        (tmp_path / "some.txt").write_text("\n".join(sentences))
        grammars = ["example:cooks", "example:questions"]
        out = compare(*grammars, "--input", "some.txt", "--format", "json")[1]
        return [row["chart_items"] for row in json.loads(out)["corpus"]]

    sentences = ["cooks the cooks", "what cooked", "what the cooks cooked", "the baker will sell"]
    assert items(*sentences) == items(*reversed(sentences))
    assert items(*sentences) == list(map(sum, zip(*map(items, sentences), strict=True)))
