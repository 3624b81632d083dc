"""`compare --deep`, against listing, the parser, closed forms and published pairs."""

import csv
import json
import random
import sys
import time
import warnings

import numpy as np
import pytest
from pairs import FORMALISMS, case_of
from random_grammars import FiveMethods, cfg_rules, mcfg_rules
from random_pairs import check

import abstractgrammar as ag
from abstractgrammar.cli.main import run
from abstractgrammar.comparison import circuit, shapes
from abstractgrammar.comparison.deep import DeepSearch
from abstractgrammar.comparison.findings import deep_findings_of
from abstractgrammar.comparison.fingerprints import _prime

DYCK = "S -> '(' S ')' S |"
AMBIGUOUS_DYCK = "S -> T |\nT -> T T | '(' T ')' | '(' ')'"
ABC = 'S(x y z) :- A(x, y, z).\nA("a" x, "b" y, "c" z) :- A(x, y, z).\nA("a", "b", "c").\n'
COUNTERS = "% start S\nS -> A[N=?n] B[N=?n] C[N=?n]\n" + "".join(
    f"{c.upper()}[N=[S=?n]] -> '{c}' {c.upper()}[N=?n]\n{c.upper()}[N=z] -> '{c}'\n" for c in "abc"
)


def deep(*texts, **options):
    return ag.compare(*map(ag.loads, texts), deep=True, **options)


def nested(depth):
    """Brackets that nest at most so deep."""
    rules = [f"D{n} -> '(' D{n - 1} ')' D{n} |" for n in range(depth, 0, -1)]
    return "\n".join([*rules, "D0 ->"])


@pytest.mark.parametrize("seed", range(12))
def test_random_pairs_agree_with_listing(seed):
    check(seed)


@pytest.mark.parametrize("seed", [3, 25, 27, 31, 2, 4, 12])  # all of their counts are finite
def test_a_fingerprint_is_the_sum_over_the_sentences(seed):
    rules = mcfg_rules(seed, copy=True, erase=True) if seed % 2 else cfg_rules(seed)
    listing, limits, prime = ag.list_rules(ag.RuleGrammar(rules, ["S"])), ag.Limits(), _prime(0)
    skeleton = shapes.Skeleton(listing, 5, limits)
    assert skeleton.infinite is None
    weights, expected = np.random.default_rng(seed).integers(1, prime, (2, 5)), {}
    for words in ag.generate(listing, max_length=5):
        term = ag.parse(listing, words).count()
        for place, word in enumerate(words):
            term *= int(weights["ab".index(word), place])
        expected[len(words)] = (expected.get(len(words), 0) + term) % prime
    allowance = shapes.Allowance(limits)
    found = circuit.Circuit(shapes.Shapes(skeleton, 5, allowance), {"a": 0, "b": 1}, allowance)
    assert found.totals(weights, prime) == expected


@pytest.mark.parametrize("formalism", FORMALISMS)
@pytest.mark.filterwarnings("ignore::abstractgrammar.GrammarWarning")
def test_every_formalism_is_told_from_itself_with_one_more_sentence(formalism):
    feature = random.Random(formalism).choice(["plain", "listed", "reweighted", "trained"])
    grammar = case_of(formalism, feature).grammar
    listing, words = ag.list_rules(grammar), ("new",) * 3
    more = ag.RuleGrammar(
        [*listing.rules, ag.Rule("+", map(ag.Terminal, words))], [*listing.starts, "+"]
    )
    found = ag.compare(grammar, more, deep=True, max_length=3, examples=0)
    assert (found.counterexample, found.counted_length) == (words, 2)


@pytest.mark.parametrize("name", ["copy-mg", "thinks", "doubling", "phrases"])
def test_a_conversion_is_proved_equivalent(name):
    grammar = ag.load(f"example:{name}")
    found = ag.compare(grammar, ag.loads(ag.dumps(grammar, "clauses")), deep=True)
    assert "same rules" in found.proof
    assert (found.equivalent, found.counted_length) == (True, 40)


@pytest.mark.parametrize(
    ("first", "second", "argument"),
    [
        ("S -> 'a' S 'b' |", "T -> 'a' U |\nU -> T 'b'\nV -> 'c'", "inlining"),
        (
            "S -> A S A | 'c'\nA -> 'a' | 'b'",
            "S -> 'a' S A | 'b' S A | 'c'\nA -> 'a' | 'b'",
            "inlining",
        ),
        ("S -> 'a' 'b' S | 'a'", "S -> S 'b' 'a' | 'a'", "regular"),
        ("S -> A A A A A A A A\nA -> 'a' |", "S -> A A A A\nA -> 'a' | 'a' 'a' |", "rules"),
        (
            "S -> " + "A " * 20 + "\nA -> 'a' |",
            "S -> " + "A " * 10 + "\nA -> 'a' | 'a' 'a' |",
            "finite",
        ),
    ],
)
def test_a_proof_names_its_argument(first, second, argument):
    assert argument in deep(first, second, max_length=8).proof


def test_a_normal_form_is_proved_equivalent():
    grammar = ag.loads(DYCK)
    assert ag.compare(grammar, ag.chomsky_normal_form(grammar), deep=True, max_length=8).proof


def test_equal_counts_are_no_proof():
    found = ag.compare(*map(ag.load, ["example:copy-mg", "example:copy-tag"]), deep=True)
    assert (found.equivalent, found.counted_length, found.proof) == (True, 40, None)
    assert str(found).startswith("equivalent up to length 40\n")


def test_the_one_sentence_of_36_words_that_nests_too_deep_is_found():
    found = deep(DYCK, nested(17))
    assert found.counterexample == found.count_difference == ("(",) * 18 + (")",) * 18
    assert found.counted_length == 35


def test_a_shortest_sentence_is_found_whatever_the_ambiguity():
    found = deep(AMBIGUOUS_DYCK, nested(17))
    assert (found.counted_length, found.count_difference) == (5, tuple("()()()"))
    assert (found.checked_length, found.counterexample) == (35, ("(",) * 18 + (")",) * 18)


def test_a_sentence_beyond_the_length_is_found_and_shortened():
    found = deep(AMBIGUOUS_DYCK, nested(6), max_length=8)
    assert found.counterexample == ("(",) * 7 + (")",) * 7
    assert found.searched_length < 14
    assert str(found).startswith("different: a sentence that")


def test_regular_grammars_are_told_apart_at_any_length():
    found = deep("S -> 'a' S |", "S -> " + "A " * 60 + "\nA -> 'a' |", max_length=2)
    assert found.counterexample == ("a",) * 61


def test_many_copies_are_counted():
    doubling = 'S(x x) :- S(x).\nS("a").\n'
    found = deep(doubling, doubling + "S(" + '"a" ' * 32 + ").")
    assert (found.counted_length, found.count_difference) == (31, ("a",) * 32)


def test_infinitely_many_categories_are_listed_as_far_as_needed():
    found = deep(COUNTERS, ABC + "S(" + '"a" ' * 14 + ").", max_length=15)
    assert (found.counted_length, found.counterexample) == (13, ("a",) * 14)


def test_infinite_counts_end_the_counting_but_not_the_search():
    with pytest.warns(ag.GrammarWarning, match="B: a sentence of length 2 has infinitely many"):
        found = deep(DYCK, "S -> T |\nT -> T | T T | '(' ')' | '(' '(' ')' ')'")
    assert (found.counted_length, len(found.counterexample)) == (1, 6)


def test_a_grammar_that_cannot_be_listed_still_judges_the_sentences_of_another():
    plugin = FiveMethods(ag.loads(nested(1)))
    with pytest.warns(ag.GrammarWarning, match="only single sentences are tried"):
        found = ag.compare(plugin, ag.loads(DYCK), deep=True)
    assert (found.counterexample, found.counted_length) == (tuple("(())"), None)
    with pytest.raises(ag.GrammarError, match="terminals"):
        ag.compare(plugin, plugin, deep=True)


def test_three_grammars_and_the_rule_to_blame():
    wrong = DYCK + " | '[' '[' '[' S ']' ']' ']' 'x'"
    found = deep(DYCK, AMBIGUOUS_DYCK, wrong, max_length=8)
    assert found.counterexample == tuple("[[[]]]x")
    ((name, rules, _),) = deep_findings_of(found).suspects
    assert (name, rules) == ("C", ["S -> '[' '[' '[' S ']' ']' ']' 'x'"])
    for report in (str(found), found.to_html()):
        assert "Rules of C that only differing sentences" in report
        assert "unknown word" in report


def test_limits_leave_what_was_found():
    grammars = [ag.load(f"example:copy-{name}") for name in ("mg", "tag")]
    with pytest.warns(ag.GrammarWarning, match="--max-chart-items"):
        found = ag.compare(*grammars, deep=True, limits=ag.Limits(chart_items=1_000))
    assert 6 < found.counted_length < 40
    with pytest.warns(ag.GrammarWarning, match="out of time"):
        assert deep(DYCK, nested(3), timeout=0).equivalent is None


@pytest.fixture
def files(tmp_path):
    for name, text in (("first", AMBIGUOUS_DYCK), ("second", nested(4))):
        (tmp_path / f"{name}.cfg").write_text(text)
    return ["compare", str(tmp_path / "first.cfg"), str(tmp_path / "second.cfg")]


def test_the_command_adds_its_keys_only_with_deep(files, capsys):
    assert run([*files, "--format", "json"]) == 0
    plain = json.loads(capsys.readouterr().out)
    assert run([*files, "--deep", "--format", "json"]) == 1
    record = json.loads(capsys.readouterr().out)
    assert {key: record[key] for key in record.keys() - plain} == {
        "checked_length": 9,
        "counted_length": 5,
        "count_difference": "( ) ( ) ( )",
        "proof": None,
    }
    assert record["counterexample"] == "( ( ( ( ( ) ) ) ) )"


def test_a_long_search_shows_progress_and_ctrl_c_prints_what_it_has(files, capsys, monkeypatch):
    shown, activity = [], DeepSearch.activity

    def interrupted(*_):
        shown.clear()
        while len(shown) < 2:
            time.sleep(0.001)
        raise KeyboardInterrupt

    monkeypatch.setattr(DeepSearch, "_go_on_by_length", interrupted)
    monkeypatch.setattr(DeepSearch, "activity", lambda self: shown.append(1) or activity(self))
    monkeypatch.setattr("abstractgrammar.cli.activity._INTERVAL", 0.001)
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    assert run([*files, "--deep"]) == 130
    out, err = capsys.readouterr()
    assert out.startswith("equivalent up to length 6")
    assert "comparing the counts; equal up to length 6" in err
    assert "interrupted" in err


@pytest.mark.parametrize("name", ["grammar117.norm.y", "grammar129.norm.y"])
def test_published_pairs(data, name):
    folder = data / "comparison"
    with (folder / "pairs.tsv").open(encoding="utf-8") as lines:
        (row,) = (r for r in csv.DictReader(lines, delimiter="\t") if r["second"] == name)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ag.GrammarWarning)  # of precedence
        grammars = [ag.load(folder / row[side]) for side in ("first", "second")]
    found = ag.compare(*grammars, deep=True)
    assert len(found.counterexample) == found.counted_length + 1 == int(row["length"])
    assert [bool(ag.parse(each, found.counterexample)) for each in grammars] == [False, True]
