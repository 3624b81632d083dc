"""The options of `parse` that change what is searched for, or in what input."""

import json
import math

import pytest

from abstractgrammar.cli.main import run

SENTENCE = "she saw the star with a telescope"


@pytest.fixture
def parse(capsys):
    def parse(*arguments, status=0):
        assert run(["parse", *arguments, "--format", "json"]) == status
        printed = capsys.readouterr()
        return json.loads(printed.out) if printed.out else printed.err

    return parse


def test_the_most_probable_tree_is_not_the_best_derivation(parse):
    (best,) = parse("example:two-level", "a a", "--hide", "1")["trees"]
    assert best == {"log_weight": pytest.approx(math.log(0.375)), "bracket": "(S (B a a))"}
    answer = parse("example:two-level", "a a", "--most-probable-tree")
    assert answer["trees"] == [{"log_weight": pytest.approx(math.log(0.5)), "bracket": "(S a a)"}]
    assert answer["proven"] is True
    assert parse("example:two-level", "a", "--most-probable-tree", status=1)["trees"] == []


@pytest.mark.parametrize("search", ["astar", "knuth"])
def test_best_first_gives_the_same_tree(parse, search):
    expected = parse("example:telescope", SENTENCE) | {"approximate": False}
    assert parse("example:telescope", SENTENCE, "--search", search) == expected


def test_a_beam_marks_its_answer(parse, tmp_path):
    (grammar := tmp_path / "g.pcfg").write_text("S -> A [0.1]\nA -> 'a' 'b' [1]")
    answer = parse(str(grammar), "a b", "--beam", "1", status=1)
    assert answer["approximate"] is True
    assert "beam" in answer["reason"]


def test_a_prefix_in_place_of_a_sentence(parse):
    answer = parse("example:crossing", "--prefix", "a a", "--score", "inside")
    assert (answer["sentence"], answer["log_inside"]) == ("a a *", pytest.approx(math.log(0.5)))
    assert "no sentence" in parse("example:crossing", "--prefix", "b", status=1)["reason"]


@pytest.mark.parametrize(
    "options",
    [["--search", "astar", "--score", "count"], ["--beam", "3", "--trees", "2"], ["--prefix", "a"]],
)
def test_options_that_do_not_go_together(parse, options):
    assert "Error" in parse("example:crossing", "a b c d", *options, status=2)


def test_trained_weights_are_read_back(parse, tmp_path, capsys):
    (corpus := tmp_path / "corpus.txt").write_text("she slept\n")
    weights = str(tmp_path / "trained.weights")
    assert run(["train", "example:telescope", str(corpus), "-o", weights]) == 0
    capsys.readouterr()
    answer = parse("example:telescope", "she slept", "--weights", weights, "--score", "inside")
    assert answer["log_inside"] == pytest.approx(0)
