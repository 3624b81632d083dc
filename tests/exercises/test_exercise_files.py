"""A mistake in an exercise is the teacher's, and is found before anyone is graded."""

from contextlib import suppress

import pytest
from damage import EDITS, edited, seeded
from hypothesis import given

import abstractgrammar as ag
from abstractgrammar.cli.main import run
from abstractgrammar.exercises.exercise import load_exercise, read_exercise

HEAD = 'version = 1\nkind = "grammar"\ntask = "Write it."\n'
WHOLE = HEAD + "reference.text = \"S -> 'a'\"\n"
SYSTEM = HEAD.replace("grammar", "system")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "lacks the key version"),
        ("S -> 'a'", "e.toml:1:3: an exercise is written in TOML"),
        ("a = " + "[" * 5000, "written in TOML"),
        ("version = 2\nnew = 1", "e.toml:1:1: this exercise is in version 2, but only version 1"),
        ("version = true", "version must be a number"),
        (HEAD.replace("grammar", "essay"), "no kind named 'essay'; choose from grammar, system"),
        (WHOLE + "maxlength = 3", 'e.toml:5:1: an exercise of kind "grammar" has no key \'maxl'),
        (WHOLE + "max_length = -1", "max_length must be a whole number above 0"),
        (WHOLE + "timeout = nan", "timeout must be a number above 0"),
        (WHOLE + "unambiguous = 1", "must be true or false"),
        (WHOLE + 'formalism = "mg"', "no formalism named 'mg'; choose from"),
        (WHOLE + 'normal_form = "cnf"', "choose from chomsky, greibach, right-linear"),
        (WHOLE + 'suite = ["*a"]', 'it disagrees with the reference on "a"'),
        (WHOLE + 'trees = ["(S b)"]', 'the reference rejects "b"'),
        (WHOLE + 'trees = ["(S a"]', "the trees cannot be used"),
        (HEAD, "needs a reference, or a suite"),
        (HEAD + 'suite = ["# nothing"]', "it has no sentence"),
        (HEAD + 'reference = "lost.cfg"', "lost.cfg: no such file"),
        (HEAD + 'reference = "example:lost"', "no example named 'lost'"),
        (HEAD + "reference = 1", "a grammar is a file's name"),
        (HEAD + 'reference.text = "S -> \'a"', "in its text, line 1:6: this quote is never closed"),
        (HEAD + "reference.text = \"S -> S 'a'\"", "the grammar has no sentence"),
        (SYSTEM + "grammars = []", "at least one grammar"),
        (SYSTEM + 'grammars = ["example:cooks"]\nitems = "A, i"', "expected an item such as"),
    ],
    ids=lambda each: each[-30:],
)
@pytest.mark.filterwarnings("ignore::abstractgrammar.GrammarWarning")
def test_a_wrong_exercise_is_an_error(text, message, tmp_path, capsys):
    (tmp_path / "e.toml").write_text(text)
    assert run(["grade", str(tmp_path / "e.toml"), "any.cfg"]) == 2
    printed = capsys.readouterr()
    assert message in printed.err and not printed.out


def test_files_are_found_beside_the_exercise(tmp_path):
    (tmp_path / "r.cfg").write_text("S -> 'a' | 'a' 'b'")
    (tmp_path / "s.txt").write_text("a b\n*b\n")
    text = HEAD + 'reference = "r.cfg"\nsuite = "s.txt"'
    (tmp_path / "e.toml").write_text(text, "utf-8-sig", newline="\r\n")
    exercise = load_exercise(tmp_path / "e.toml")
    assert exercise.reference.parse("a b") and [c.text for c in exercise.suite] == ["b", "a b"]
    with pytest.raises(ag.Error, match="is a file, but this exercise has none beside it"):
        read_exercise(text)


@pytest.mark.parametrize(
    "text",
    [
        WHOLE + 'suite = ["1: a", "*a a"]\ntrees = ["(_ a)"]\nformalism = ["cfg"]\npoints = 2.5',
        SYSTEM + 'grammars = [{ text = "S -> a", notation = "nltk" }]\nitems = ["[A, i, j]"]',
    ],
    ids=["grammar", "system"],
)
@pytest.mark.filterwarnings("ignore::abstractgrammar.GrammarWarning")
def test_a_damaged_exercise_is_read_or_refused(text, tmp_path):
    assert read_exercise(text).task == "Write it."

    @seeded
    @given(EDITS)
    def check(edits):
        (tmp_path / "e.toml").write_bytes(edited(text, edits))
        with suppress(ag.Error):
            found = load_exercise(tmp_path / "e.toml")
            assert found.reference or found.suite or found.grammars

    check()
