import gzip
import json
import math
import sys
from contextlib import suppress

import pytest
from damage import EDITS, edited, seeded
from hypothesis import given, strategies as st
from pairs import FEATURES, FORMALISMS, case_of
from random_grammars import FiveMethods, mcfg_rules

import abstractgrammar as ag
from abstractgrammar.cli.main import run
from abstractgrammar.exercises import running
from abstractgrammar.exercises.suites import read_suite, suite_line
from abstractgrammar.prepared.grammar import prepared

SUMS = "E -> E '+' E | 'x' | '(' E ')' |"
PLAIN = "S -> S S | 'a' | 'b' | 'c'"
RELATIONS = """item:
  i-id :integer :key
  i-input :string
  i-wf :integer

parse:
  parse-id :integer :key
  i-id :integer :key
  readings :integer
"""
ITEMS = "10@a b@1\n20@a a a@0\n30@d@2\n40@a\\sb@\n"


def test_each_kind_of_line_passes_and_fails():
    lines = ["# a comment", "", "a", "*d", "2: a b c", "0 : a d", "d", "* a b", "1:a b c", "ε"]
    result = ag.run_suite(ag.loads(PLAIN), lines)
    assert [each.count for each in result.outcomes] == [1, 0, 2, 0, 0, 1, 2, 0]
    unknown, starred, counted, empty = result.failures
    assert not result.passed and (unknown.place, empty.sentence) == ("line 7", "")
    assert "unknown word 'd'" in unknown.reason
    assert [each.bracket() for each in starred.derivations] == ["(S (S a) (S b))"]
    assert (len(counted.derivations), counted.expected) == (2, "1 derivation")


def test_a_starred_sentence_with_a_count_is_refused():
    with pytest.raises(ag.ReadError, match=":2:4: a starred"):
        ag.run_suite(ag.loads(PLAIN), ["a", "2: *a"])


@pytest.mark.parametrize("text", ["# a", "* a", "*", "2 : a", "2:", "10:30", "ε", "", r"\#", r"\a"])
def test_a_written_line_is_read_as_its_words(text):
    grammar = ag.RuleGrammar([ag.Rule("S", map(ag.Terminal, text.split()))], ["S"])
    (outcome,) = ag.run_suite(grammar, [suite_line(text.split())]).outcomes
    assert (outcome.sentence, outcome.count, outcome.passed) == (text, 1, True)


def test_a_mark_that_is_also_a_word_is_not_guessed_in_silence():
    with pytest.warns(ag.GrammarWarning, match="read as a mark"):
        ag.run_suite(ag.loads("S -> '*' 'p'"), ["* p"])


@pytest.mark.parametrize("weights", [(1, 1), (0, 1e-300), (5, 0.5)])
def test_rules_are_used_by_any_derivation_of_a_good_sentence_whatever_it_weighs(weights):
    text = "S -> S [{}] | A [{}] | 'a' [1] | 'b' [1] | 'c' [1]\nA -> 'a' [1e-300]".format(*weights)
    result = ag.run_suite(ag.loads(text), ["inf: a", "*b"])
    assert (result.outcomes[0].count, result.outcomes[0].passed) == (math.inf, True)
    assert result.unused_rules == ["S -> 'b'", "S -> 'c'"]


def test_a_forbidden_rule_needs_no_test():
    parser = ag.Parser(ag.loads(PLAIN)).with_log_weights([-1, -math.inf, -1, -1])
    assert ag.run_suite(parser, ["b b"]).unused_rules == ["S -> 'c'"]
    assert ag.covering_suite(parser, ["b b"]) == [("c",)]


@pytest.mark.parametrize(
    "names", [*((name,) for name in FORMALISMS), *(("cfg", name) for name in FEATURES)], ids=str
)
def test_a_written_suite_uses_every_rule(names):
    parser = ag.Parser(case_of(*names).grammar)
    result = ag.run_suite(parser, ag.covering_suite(parser))
    assert result.passed and result.unused_rules == []
    assert len(ag.run_suite(parser, []).unused_rules) == len(ag.list_rules(parser).rules)


def test_a_written_suite_uses_rules_that_copy_and_erase():
    for seed in range(12):
        parser = ag.Parser(ag.RuleGrammar(mcfg_rules(seed, seed % 2, seed % 3 == 0), ["S"]))
        result = ag.run_suite(parser, ag.covering_suite(parser))
        assert result.passed and result.unused_rules == [], seed


def test_a_grammar_that_cannot_be_listed_is_still_tested():
    result = ag.run_suite(FiveMethods(ag.loads(PLAIN)), ["a b", "*d"])
    assert result.passed and result.unused_rules is None and "terminals" in result.notes[0]


def test_a_sentence_past_a_limit_fails_and_the_rest_go_on():
    result = ag.run_suite(ag.loads(PLAIN), ["*a a a", "a"], limits=ag.Limits(sentence_length=2))
    assert [(each.count, each.passed) for each in result.outcomes] == [(None, False), (1, True)]


def test_the_published_counts_of_atis_are_a_suite(data):
    grammar = ag.load(data / "atis" / "atis.cfg", encoding="latin-1")
    path = data / "atis" / "atis_sentences.txt"
    result = ag.run_suite(grammar, path, coverage=False, encoding="latin-1")
    assert result.passed and len(result.outcomes) == 98


@pytest.fixture
def profile(tmp_path):
    pytest.importorskip("delphin")
    (tmp_path / "relations").write_text(RELATIONS)
    (tmp_path / "item.gz").write_bytes(gzip.compress(ITEMS.encode()))
    (tmp_path / "parse").write_text("1@10@1\n2@20@2\n3@30@1\n4@40@-1\n")
    return tmp_path


def test_a_profile_is_tested_by_its_judgements_or_by_its_readings(profile):
    judged = ag.run_suite(ag.loads(PLAIN), profile)
    assert [each.sentence for each in judged.outcomes] == ["a b", "a a a", "d", "a@b"]
    assert [each.place for each in judged.failures] == ["item 20"]
    counted = ag.run_suite(ag.loads(PLAIN), profile, readings=True)
    assert [each.place for each in counted.failures] == ["item 30"]


def test_a_profile_without_pydelphin_names_the_extra(profile, monkeypatch):
    monkeypatch.setitem(sys.modules, "delphin", None)
    with pytest.raises(ag.Error, match=r"abstractgrammar\[hpsg\]"):
        ag.run_suite(ag.loads(PLAIN), profile)


@pytest.mark.filterwarnings("ignore")
def test_a_damaged_suite_or_profile_is_read_or_refused(profile):
    parser = ag.Parser(ag.loads(PLAIN))
    texts = {"relations": RELATIONS, "item": ITEMS, "lines": "# c\n2: a b c\n*d\n\\# a\n"}
    (profile / "item.gz").write_bytes(gzip.compress(ITEMS.encode())[:-9])
    with pytest.raises(ag.ReadError):
        ag.run_suite(parser, profile)
    (profile / "item.gz").unlink()

    (profile / "item").write_text(ITEMS)

    @seeded
    @given(st.sampled_from(list(texts)), EDITS)
    def check(name, edits):
        (profile / name).write_bytes(edited(texts[name], edits))
        with suppress(ag.Error):
            cases = read_suite(profile / name if name == "lines" else profile, prepared(parser))
            assert all(isinstance(case.sentence, str) for case in cases)
        (profile / name).write_text(texts[name])

    check()


def test_the_command_writes_a_suite_and_runs_it(tmp_path, capsys):
    (grammar := tmp_path / "g.cfg").write_text(SUMS)
    command, suite = ["test", str(grammar)], tmp_path / "suite.txt"
    assert run([*command, "--write-suite", "-o", str(suite)]) == 0
    assert run([*command, str(suite)]) == 0
    assert "every rule is used" in capsys.readouterr().out
    assert run([*command, str(suite), "--write-suite", "-o", str(suite)]) == 2
    suite.write_text("x\n*x  + x\n")
    assert run([*command, str(suite), "--format", "json"]) == 1
    records = map(json.loads, capsys.readouterr().out.splitlines())
    found = [(each["sentence"], each["count"], each["passed"]) for each in records]
    assert found == [("x", 1, True), ("x + x", 1, False)]


def test_an_interrupted_run_reports_what_it_has(tmp_path, capsys, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(running, "explain_rejected", interrupt)
    (suite := tmp_path / "suite.txt").write_text("she slept\nslept\nshe slept\n")
    assert run(["test", "example:telescope", str(suite)]) == 130
    assert capsys.readouterr().out == "interrupted, so 2 were not run\n1 of 1 test passed\n"
