"""The worker's answers, without a browser."""

import json
import random
import re
from pathlib import Path

import pytest

import abstractgrammar as ag
from abstractgrammar.playground.answers import Answerer
from abstractgrammar.playground.manual import cards
from abstractgrammar.playground.panes import PANES
from abstractgrammar.playground.website import first_state, menu

FIRST = first_state()
CKY = str(ag.DeductionSystem.load("cky"))


def ask(topic, run=0, **changes):
    question = json.dumps({"topic": topic, "state": FIRST | changes, "run": run})
    return json.loads(Answerer().answer_json(question))


def test_the_first_example_has_two_trees():
    found = ask("parse")
    shared = 0.3 * 0.6 * 0.7 * (0.5 * 0.6 * 0.4) * 0.6 * (0.5 * 0.4 * 0.3)
    scores = {name: float(text.split()[0]) for name, text in found["scores"]}
    assert scores == pytest.approx(
        {"derivations": 2, "total weight": 0.5 * shared, "best weight": 0.3 * shared}
    )
    last = ask("parse", rank=99)["tree"]
    assert (found["tree"]["hasNext"], last["rank"], last["hasNext"]) == (True, 2, False)
    assert last["svg"] != found["tree"]["svg"]


@pytest.mark.parametrize("example", menu(), ids=lambda example: example["name"])
def test_every_example_is_parsed_as_its_file_is(example):
    state = example["state"]
    found = ask("parse", run=1, **state)
    assert "error" not in found
    sentence = state.get("sentence") or state["pythonSentence"]
    best = ag.parse(ag.load(f"example:{example['name']}"), sentence).best()
    assert found["tree"]["svg"] == ag.draw(best, "svg")


def test_a_rejection_has_a_reason():
    found = ask("parse", sentence="she saw the moon")
    assert found["accepted"] is False
    assert "moon" in found["reason"]


@pytest.mark.parametrize(
    ("topic", "changes", "editor", "line"),
    [
        ("parse", {"grammar": "S -> A\nA -> 'a\n"}, "grammar", 2),
        ("parse", {"grammar": " "}, "grammar", None),
        ("parse", {"notation": "unheard-of"}, "grammar", None),
        ("comparison", {"second": "S -> A\n\nA -> 'a' [\n"}, "second", 3),
        ("trace", {"system": "%version 1\nitem [A, i, j]\ngoal [S, 0"}, "system", 3),
        ("parse", {"source": "python", "python": "x = 1\ndef f(:\n"}, "python", 2),
        ("parse", {"source": "python", "python": "\n\nraise SystemExit"}, "python", 3),
        ("parse", {"source": "python", "python": "x = 1"}, "python", None),
    ],
)
def test_a_mistake_has_its_editor_and_line(topic, changes, editor, line):
    error = ask(topic, run=1, **changes)["error"]
    assert (error["editor"], error["line"]) == (editor, line)
    assert "--" not in error["message"]


def test_a_method_that_raises_is_marked():
    code = FIRST["python"].replace("return state | {symbol}\n", "return 1 / 0\n")
    error = ask("parse", run=1, source="python", python=code)["error"]
    assert "1 / 0" in code.split("\n")[error["line"] - 1]


def test_python_runs_only_when_asked(tmp_path):
    witness = tmp_path / "ran"
    code = f"open({str(witness)!r}, 'w').close()\nprint('hello')\n" + FIRST["python"]
    for topic in ["next", *(pane.name for pane in PANES)]:
        assert "error" in ask(topic, source="python", python=code)
        assert "error" in ask(topic, run=1, grammar=code, second=code, system=code, python=code)
    assert coloured(code, "word", "python")
    assert not witness.exists()
    found = ask("parse", run=1, source="python", python=code)
    assert witness.exists()
    assert (found["scores"][0], found["remarks"]) == (["derivations", "2"], ["hello"])


def test_the_python_is_the_example_of_the_manual():
    pages = [path.read_text("utf-8") for path in (Path(__file__).parents[2] / "docs").rglob("*.md")]
    assert FIRST["python"] in re.findall(r'title="idlp.py"\n(.*?)```', "".join(pages), re.S)


def test_an_absent_package_is_named():
    found = ask("parse", run=1, source="python", python="import no_such_package.part")
    assert found["error"]["missing"] == "no_such_package"


def test_an_unweighted_grammar_shows_no_weight():
    for grammar, count in ("S -> S S | 'a'", "2"), ("S -> S S | S | 'a'", "infinitely many"):
        found = ask("parse", grammar=grammar, sentence="a a a")
        assert (found["scores"], found["tree"]["logWeight"]) == ([["derivations", count]], None)
    assert len(ask("parse", grammar="S -> 'a' [1] | S [0.5]", sentence="a")["scores"]) == 3


def test_a_comparison_has_both_sides_and_ambiguity():
    first, second = "S -> 'a' | 'b' | 'c' 'c'", "S -> 'a' | A | 'd' | 'c' 'c'\nA -> 'a'"
    summary, table, sides = ask("comparison", grammar=first, second=second, sentence="d")["blocks"]
    assert "The number of trees differs for 1 shared sentence" in summary["text"]
    assert table["rows"] == [
        ["only in the first", {"sentence": "b"}, "1", "0"],
        ["only in the second", {"sentence": "d"}, "0", "1"],
        ["ambiguity", {"sentence": "a"}, "1", "2"],
    ]
    assert [svg is None for _, svg in sides["pictures"]] == [True, False]
    balanced = "S -> 'a' S 'b' | 'a' 'b'"
    same = ask("comparison", grammar=balanced, second=balanced)["blocks"][0]
    assert same["text"].endswith("the same sentences up to length 8.")


@pytest.mark.parametrize(
    ("typed", "before", "words", "can_end"),
    [
        ("she", ["she"], ["found", "on", "saw", "slept", "with"], False),
        ("she slept", ["she", "slept"], ["on", "with"], True),
        ("she sl", ["she"], ["slept"], False),
        ("she sl ", ["she", "sl"], [], False),
    ],
)
def test_next_words(typed, before, words, can_end):
    found = ask("next", sentence=typed)
    assert (found["before"], found["words"], found["canEnd"]) == (before, words, can_end)


def test_generate():
    table, summary = ask("generate", grammar="S -> 'a' S | ε", amount=3)["blocks"]
    assert [row[1]["sentence"] for row in table["rows"]] == ["", "a", "a a"]
    assert summary["text"] == "There are more."
    table, summary = ask("generate", grammar="S -> 'a' | 'b'", amount=2)["blocks"]
    assert summary["text"] == "The grammar has 2 sentences."


@pytest.mark.parametrize(
    ("grammar", "bits", "note"),
    [
        ("S -> 'a' S [0.25] | 'b' [0.75]", ["2.00", "0.42", "∞"], "total"),
        ("S -> 'a' S | 'b'", ["1.00", "1.00", "∞"], "equally likely"),
    ],
)
def test_surprisal(grammar, bits, note):
    table, remark = ask("surprisal", grammar=grammar, sentence="a b b")["blocks"]
    assert [row[1]["text"] for row in table["rows"][1:]] == bits
    assert note in remark["text"]


def test_cky_fills_narrow_cells_first_and_shows_the_normal_form():
    changes = {"grammar": "S -> S S | 'a' 'a' 'a' | 'a'", "sentence": "a a a a a", "system": CKY}
    assert "ticking the box" in ask("trace", **changes)["error"]["message"]
    found = ask("trace", normalForm=True, **changes)
    data = json.loads(re.search(r'id="data"[^>]*>(.*?)</script>', found["page"])[1])
    spans = [data["items"][step["conclusion"]]["ranges"][0] for step in data["steps"].values()]
    assert spans == sorted(spans, key=lambda span: (span[1] - span[0], span[0]))
    assert found["normalForm"].startswith("S → ")
    assert "<word-1> → 'a'" in found["normalForm"]


def test_a_chart_is_marked():
    entries = json.dumps({"triangle 0 1": "NP V", "triangle 1 1": 7})
    found = ask("practice", system=CKY, sentence="she slept", entries=entries)
    assert found["summary"] == "1 right, 1 not derivable, 2 missing"
    assert found["cells"][2]["next"]["hint"] == "Apply the rule join to [NP, 0, 1] and [VP, 1, 2]."
    for damaged in "[", "[]", "null":
        assert ask("practice", entries=damaged)["summary"].startswith("0 right")


def coloured(text, colour, editor="grammar"):
    found = Answerer().answer("colours", {"editor": editor, "text": text, "notation": ""})
    assert "".join(piece for _, piece in found["pieces"]) == text
    return [piece.strip() for each, piece in found["pieces"] if each == colour]


def test_colours_follow_the_reader():
    broken = "S -> '#' N' [1/2] # it's\nN' -> 'a\nN' -> 'b'"
    assert coloured(broken, "word") == ["'#'", "'b'"]
    assert (coloured(broken, "comment"), coloured(broken, "weight")) == (["# it's"], ["[1/2]"])
    lexicon = "%start c\n% a remark\n-s :: =d c\nowl :: d"
    assert (coloured(lexicon, "comment"), coloured(lexicon, "word")) == (
        ["% a remark"],
        ["-s", "owl"],
    )
    assert coloured("if x: '𝛼' # é\n  (", "comment", "python") == ["# é"]
    assert coloured(CKY, "keyword", "system")[:4] == ["%version", "grammar", "item", "goal"]


def test_any_text_gets_its_colours():
    generator = random.Random(0)
    for example in menu():
        text = list(example["state"].get("grammar") or example["state"]["python"])[-300:]
        for _ in range(5):
            text.insert(generator.randrange(len(text)), generator.choice("'\"[#%\\\n\r\0’e\u0301"))
        for editor in "grammar", "system", "python":
            coloured("".join(text), "word", editor)


@pytest.mark.parametrize("card", cards(), ids=lambda card: card["notations"][0])
def test_a_card_is_true(card):
    text = "\n".join(code for code, _ in card["lines"])
    if card["notations"] == ["system"]:
        assert ag.DeductionSystem.loads(text).check(ag.loads("S -> S S | 'a'"), max_length=3)
    else:
        found = ask("parse", grammar=text, sentence=card["sentence"])
        assert (found["accepted"], found["remarks"]) == (True, [])
        state = {"editor": "grammar", "text": text, "notation": ""}
        assert Answerer().answer("colours", state)["card"] in card["notations"]


def test_the_trace_follows_the_system():
    system = str(ag.DeductionSystem.load("cky")).replace("goal", "# mine\ngoal")
    found = ask("trace", system=system, normalForm=True, strategy="top-down")
    assert "documentclass" in found["latex"]
    assert found["page"] != ask("trace")["page"]
    assert "latex" not in ask("trace", sentence="she")
