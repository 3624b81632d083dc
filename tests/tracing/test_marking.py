"""Marking a chart that a student has filled in."""

import pytest
from pairs import FEATURES, FORMALISMS, case_of

import abstractgrammar as ag
from abstractgrammar.tracing.marking import AnswerKey

PAIRS = ag.loads("S -> 'a' S 'b' | 'a' 'b' | S S")


def marks(cell):
    return [entry.item and str(entry.item) for entry in cell.entries]


def assert_complete_when_filled(key):
    empty = key.mark({})
    assert any(each.is_ready for cell in empty.values() for each in cell.missing)
    marked = key.mark({cell: "\n".join(map(str, items)) for cell, items in key.cells.items()})
    for cell, items in key.cells.items():
        assert (marks(marked[cell]), marked[cell].missing) == (list(map(str, items)), [])


@pytest.mark.parametrize("system", ["cky", "earley", "left-corner", "shift-reduce", "mcfg"])
def test_the_chart_of_each_system_is_complete_as_it_is_printed(system):
    trace = ag.trace(ag.load("example:telescope"), "she saw the star", system=system)
    assert_complete_when_filled(AnswerKey(trace))


@pytest.mark.parametrize(
    "names",
    [*((each,) for each in FORMALISMS), *(("cfg", each) for each in FEATURES)],
    ids="-".join,
)
def test_every_grammar_has_a_chart_of_constituents(names):
    case = case_of(*names)
    assert_complete_when_filled(AnswerKey(ag.trace(case.grammar, case.words, view="rules")))


def test_cells_of_cky():
    key = AnswerKey(ag.trace(ag.load("example:telescope"), "she saw the star", system="cky"))
    marked = key.mark({(2, 1): "Det, N", (3, 1): "[N, 3, 4]; [N, 2, 3]", (0, 4): "S S"})
    assert marks(marked[2, 1]) == ["[Det, 2, 3]", None]
    assert marks(marked[3, 1]) == ["[N, 3, 4]", None]
    assert marks(marked[0, 4]) == ["[S, 0, 4]"]
    (missing,) = marked[2, 2].missing
    assert missing.hint == "Apply the rule join to [Det, 2, 3] and [N, 3, 4]."
    assert (missing.is_ready, marked[1, 3].missing[0].is_ready) == (True, False)


@pytest.mark.parametrize(
    ("typed", "item"),
    [
        ("S -> a . S b, 0", "[0, S → 'a' • S 'b', 1]"),
        ("S→'a'•'b' 0", "[0, S → 'a' • 'b', 1]"),
        ("[1, S -> . S S, 1]", "[1, S → • S S, 1]"),
        ("S -> a . S b, 1", None),
        ("S -> a S . b, 0", None),
    ],
)
def test_items_of_earley(typed, item):
    key = AnswerKey(ag.trace(PAIRS, "a b", system="earley"))
    assert marks(key.mark({(1,): typed})[1,]) == [item]


def test_an_item_without_its_start_is_told_so():
    key = AnswerKey(ag.trace(PAIRS, "a b", system="earley"))
    assert key.mark({(1,): "S -> a . b"})[1,].entries[0].advice == "add its positions"


def test_the_stacks_of_any_one_proof_are_enough():
    trace = ag.trace(ag.loads("S -> S S | 'a'"), "a a a", system="shift-reduce")
    for last in "S a; S S; S", "S S a; S S S; S S; S":
        second = "S a; S S" + "; S" * last.startswith("S a")
        marked = AnswerKey(trace).mark({(0,): "ε", (1,): "a; S", (2,): second, (3,): last})
        assert all(None not in marks(cell) and not cell.missing for cell in marked.values())
