import math
import random
import warnings

import numpy as np
import pytest
from brute_force import sentences
from hypothesis import HealthCheck, given, settings, strategies as st
from random_automata import weight_of

import abstractgrammar as ag


@pytest.fixture
def load(tmp_path):
    def load(text, encoding="utf-8", **options):
        (tmp_path / "f.att").write_bytes(text.encode(encoding))
        return ag.load_lattice(tmp_path / "f.att", **options)

    return load


@pytest.mark.parametrize(
    "text",
    [
        "0\t1\ta\t0.5\n1\t2\té\n2\t0.25\n",
        "0 1 a a 0.5\r\n1 2 é é\r\n2 0.25",
        "0\t1\ta\ta\t0.750000\n1\t2\t@0@\t@0@\t0.000000\n2\t3\té\té\t0.000000\n3\t0.000000\n",
        "# a comment\n90 7 a 1\n\n400000000000 -0.5\n7 400000000000 e\u0301 2.5e-1\n",
        "5\tInfinity\n5 1 <eps> 1\n1 0 a −0.25\n0 2 é\n0 2 a Infinity\n2\n0 9 a\n9 9 <eps> -1\n",
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
@pytest.mark.filterwarnings("error")
def test_ways_to_write_one_lattice(load, text, encoding):
    lattice = load(text, encoding)
    assert [arc[:3] for arc in lattice.arcs] == [(0, "a", 1), (1, "é", 2)]
    assert weight_of(lattice, "aé") == pytest.approx(math.exp(-0.75))


@pytest.mark.filterwarnings("ignore:.*paths")
@pytest.mark.parametrize("seed", range(25))
def test_empty_arcs_and_their_cycles_are_summed_exactly(load, seed):
    rng, size = random.Random(seed), 5
    steps = {label: np.zeros((size, size)) for label in ("a", "b", "<eps>")}
    lines = []
    for source in [*range(size)] * 3:
        target, label = rng.randrange(size), rng.choice([*steps, "<eps>"])
        steps[label][source, target] += (weight := rng.uniform(0.05, 0.33))
        lines.append(f"{50 - 7 * source} {50 - 7 * target} {label} {weight}")
    finals = np.array([0, 0.5, 0, 1, 0])
    lattice = load("\n".join([*lines, "43 1/2", "29"]), weights="probability")
    closure = np.linalg.inv(np.eye(size) - steps["<eps>"])
    for words in sentences("ab", 3):
        vector = closure[0]
        for word in words:
            vector = vector @ steps[word] @ closure
        assert weight_of(lattice, words) == pytest.approx(vector @ finals, rel=1e-10, abs=1e-15)


def test_an_unweighted_cycle_of_empty_arcs_counts_once(load):
    with pytest.warns(ag.GrammarWarning, match="count as one"):
        lattice = load("0 1 <eps>\n1 0 <eps>\n1 2 a\n2\n")
    assert lattice.words == ("a",)


def test_transducers_and_symbol_tables(load, tmp_path):
    with pytest.warns(ag.GrammarWarning, match="sides differ"):
        assert load("0 1 a x\n1 2 b <eps>\n2").words == ("a", "b")
    assert load("0 1 a x\n1 2 b <eps>\n2", labels="output").words == ("x",)
    assert load("0 1 ε\n1 2 NULL\n2", epsilon="NULL").words == ("ε",)
    table = tmp_path / "words.txt"
    table.write_text("- 0\na 1\nb 2\n")
    assert load("0 1 2\n1 2 0\n2 3 1\n3", symbols=table).words == ("b", "a")
    assert load("0 1 b\n1 2 -\n2", symbols=table).words == ("b",)
    with pytest.raises(ag.ReadError, match="label 3 is not in"):
        load("0 1 3\n1", symbols=table)
    with pytest.warns(ag.GrammarWarning, match="label 0 is read as a word"):
        assert load("0 1 0\n1").words == ("0",)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "empty"),
        ("N=2 L=1\nI=0\nI=1\nJ=0 S=0 E=1 W=a", "HTK"),
        ("utt\n0 1 a 1.5,20.5,3_4\n1", "Kaldi"),
        ("0 1 a\n", "no state is final"),
        ("0 1 a\n1 x b\n1", ":2:3: expected a state's number"),
        ("0 1 a 0,5\n1", ":1:7: .*comma"),
        ("0 1 a nan\n1", ":1:7: .*finite"),
        ("0 1 a -Infinity\n1", ":1:7: .*finite"),
        ("0 1 a\n1 2 b c\n2", ":2:7: expected a weight"),
        ("0 1 a\n1 2 b b 1\n2", ":2:1: .*not 5 fields"),
        ("0 1 4 7\n1", "cannot tell whether"),
        ("0 1 a\n1\n--\n0", ":3:1: a second automaton"),
        ("0 1 a\n1 2\n1 3", ":3:1: .*another final weight"),
        ("0 1 a 1\n1 1 <eps>\n1", ":2:1: .*no finite sum"),
        ("0 1 a 1e10\n1", "beyond the range"),
    ],
)
@pytest.mark.filterwarnings("ignore:.*fourth field")
def test_mistakes(load, text, message):
    with pytest.raises(ag.ReadError, match=message):
        load(text)


def test_a_closure_that_is_too_large_is_refused(load):
    chain = "".join(f"{i} {i + 1} <eps>\n{i} {i + 1} a\n" for i in range(100)) + "100"
    with pytest.raises(ag.LimitError, match="--max-chart-items"):
        load(chain, limits=ag.Limits(chart_items=10_000))


FIELDS = st.sampled_from([*"000111222", "a", "<eps>", "<eps>", "-1", "1e308", "inf", "²", "#", "-"])


@settings(derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck))
@given(st.lists(st.lists(FIELDS, max_size=5).map(" ".join), max_size=5))
def test_any_lines_are_read_or_refused(load, lines):
    try:
        with warnings.catch_warnings(action="ignore"):
            lattice = load("\n".join([*lines, "1"]))
    except ag.ReadError as error:
        assert "f.att" in str(error)
    else:
        assert all(arc.weight > 0 and arc.word != "<eps>" for arc in lattice.arcs)
