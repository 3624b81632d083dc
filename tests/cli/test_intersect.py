import math

import pytest

import abstractgrammar as ag
from abstractgrammar.cli.main import run


@pytest.mark.parametrize(
    ("name", "option", "words", "sentence"),
    [
        ("telescope", "prefix", "she saw", "she saw the star with a telescope"),
        ("telescope", "infix", "the star", "the star saw the star"),
        ("telescope", "pattern", "_ slept", "she slept"),
        ("cooks", "suffix", "cooked", "what the cooks cooked"),
    ],
)
def test_the_written_grammar_gives_conditional_probabilities(name, option, words, sentence, capsys):
    assert run(["intersect", f"example:{name}", f"--{option}", words, "--renormalise"]) == 0
    written, grammar = ag.loads(capsys.readouterr().out), ag.load(f"example:{name}")
    condition = ag.parse(grammar, getattr(ag.Automaton, option)(words, grammar)).log_inside()
    expected = ag.parse(grammar, sentence).log_inside() - condition
    assert ag.parse(written, sentence).log_inside() == pytest.approx(expected)


def test_a_lattice_to_a_file(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "heard.att").write_text("0 1 she 0.5\n1 2 slept\n2\n")
    options = ["--lattice", "heard.att", "--lattice-weights", "probability", "-o", "out.pcfg"]
    assert run(["intersect", "example:telescope", *options]) == 0
    weight = ag.parse(ag.load("out.pcfg"), "she slept").log_inside()
    assert weight == pytest.approx(math.log(0.5 * 0.3 * 0.1))


def test_arguments_may_have_decomposed_accents(tmp_path):
    (tmp_path / "g.cfg").write_text("S -> 'é'", "utf-8")
    for command in ["parse"], ["intersect"], ["intersect", "--prefix"]:
        assert run([command[0], str(tmp_path / "g.cfg"), *command[1:], "e\u0301"]) == 0


@pytest.mark.parametrize(
    ("options", "status", "message"),
    [
        (["--prefix", "saw"], 1, "derives no sentence"),
        ([], 2, "give either a sentence"),
        (["--prefix", "she", "--suffix", "slept"], 2, "just one of"),
        (["--prefix", "she", "--lattice-weights", "cost"], 2, "goes with --lattice"),
    ],
)
def test_refusals(options, status, message, capsys):
    assert run(["intersect", "example:telescope", *options]) == status
    printed = capsys.readouterr()
    assert message in printed.err
    assert not printed.out
