"""Every published count and score, on the compiled engine and through the command."""

import csv
import json
import math

import pytest
from command_line import records, run

pytestmark = pytest.mark.usefixtures("compiled")

MINIMALIST = "anbncn g-ne g-nt g-nta g0 gh6 larsonian1 mg0 mgxx operators simple sleep"
MULTIPLE = (
    "bever.mcfg bever.pcfg copy.wmcfg gazdar.pcfg jpr-fig13.wmcfg larsonian1.mcfg "
    "larsonian1.wmcfg strauss.wmcfg"
)


def table(path):
    with path.open(encoding="utf-8") as file:
        return list(csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE))


def parse(grammar, sentences, *options):
    options = ("--engine", "compiled", "--format", "json", *options)
    result = run("parse", grammar, *options, "--", *sentences)
    assert result.returncode in (0, 1), result.stderr
    answers = records(result)
    assert [answer["sentence"] for answer in answers] == list(sentences)
    return answers


@pytest.mark.parametrize("name", MINIMALIST.split())
def test_minimalist_counts(data, name):
    rows = table(data / "mg" / f"{name}.expected.tsv")
    answers = parse(data / "mg" / f"{name}.pl", [r["sentence"] for r in rows], "--score", "count")
    assert [(a["accepted"], str(a["count"])) for a in answers] == [
        (row["accepted"] == "yes", row["derivations"]) for row in rows
    ]


@pytest.mark.parametrize("name", MULTIPLE.split())
def test_ccpc_scores(data, name):
    rows = table(data / "mcfg" / f"{name}.expected.tsv")
    sentences = [row["sentence"] for row in rows]
    answers = parse(data / "mcfg" / name, sentences, "--score", "count,inside,viterbi")
    for row, answer in zip(rows, answers, strict=True):
        assert answer["count"] == int(row["derivations"])
        for column, key in [("probability", "log_inside"), ("best_probability", "log_viterbi")]:
            if column in row:
                expected = pytest.approx(float(row[column]), rel=1e-9, abs=0)
                assert math.exp(float(answer[key])) == expected


@pytest.mark.parametrize("name", ["atis", "commandtalk"])
def test_published_counts(data, name):
    lines = (data / name / f"{name}_sentences.txt").read_text("latin-1").splitlines()
    rows = [line.split(":", 1) for line in lines if line.strip() and not line.startswith("#")]
    sentences = [" ".join(sentence.split()) for _, sentence in rows]
    answers = parse(data / name / f"{name}.cfg", sentences, "--score", "count")
    assert [answer["count"] for answer in answers] == [int(count) for count, _ in rows]


@pytest.mark.parametrize("path", ["ptb/grammar.rules", "ptb/grammar.pcfg", "alpino/grammar.rules"])
def test_treebank_scores(data, path):
    folder = (data / path).parent
    sentences = (folder / "sentences.txt").read_text().splitlines()
    answers = parse(data / path, sentences, "--score", "inside,viterbi", "--trees", 10)
    for row, answer in zip(table(folder / "expected.tsv"), answers, strict=True):
        ten_best = [float(weight) for weight in row["best10_logprobs"].split()]
        assert [t["log_weight"] for t in answer["trees"]] == pytest.approx(ten_best, abs=1e-8)
        assert answer["log_viterbi"] == pytest.approx(float(row["viterbi_logprob"]), abs=1e-8)
        if "inside_logprob" in row:
            assert answer["log_inside"] == pytest.approx(float(row["inside_logprob"]), abs=1e-8)


def test_pitfalls(data, tmp_path):
    for case in json.loads((data / "pitfalls" / "cases.json").read_text()):
        (grammar := tmp_path / "case.pcfg").write_text(case["grammar"])
        options = ("--score", "count,inside,viterbi", "--trees", 2)
        (answer,) = parse(grammar, [case["sentence"]], *options)
        assert answer["count"] == case["count"], case["name"]
        digits = 1e-6 if case["name"] == "critical_empty_cycle" else 1e-9
        for key in ("log_inside", "log_viterbi"):
            assert float(answer[key]) == pytest.approx(float(case[key]), abs=digits), case["name"]
