"""The verdict and the feedback for one answer."""

import attrs
import pytest
from pairs import FORMALISMS, case_of

import abstractgrammar as ag
from abstractgrammar.comparison.deep import DeepSearch
from abstractgrammar.exercises.demands import mark_grammar
from abstractgrammar.exercises.exercise import bundled_exercises, load_exercise, read_exercise
from abstractgrammar.exercises.marking import mark
from abstractgrammar.exercises.submissions import Reading

CKY, EARLEY, LEFT_CORNER = (
    str(ag.DeductionSystem.load(name)) for name in ("cky", "earley", "left-corner")
)
AGREEMENT = """
S -> NP[N=?n] VP[N=?n]
NP[N=?n] -> Det[N=?n] Noun[N=?n]
VP[N=sg] -> 'sleeps' | 'sees' NP
VP[N=pl] -> 'sleep' | 'see' NP
Det[N=sg] -> 'this' | 'the'
Det[N=pl] -> 'these' | 'the'
Noun[N=sg] -> 'owl'
Noun[N=pl] -> 'owls'
"""
PALINDROMES = """
S -> A X | B Y | A A | B B | 'a' | 'b'
X -> S A
Y -> S B
A -> 'a'
B -> 'b'
"""
CROSSING = """
S(x y z w) :- P(x, z), Q(y, w).
P("a" x, "c" y) :- P(x, y).
Q("b" x, "d" y) :- Q(x, y).
P("a", "c").
Q("b", "d").
"""
QUESTIONS = """
%start c
Kim :: d
Sam :: d
who :: o -wh
likes :: R=d L=d v
likes :: R=o L=d v
thinks :: R=v L=d v
ε :: R=v c
ε :: R=v +wh c
"""
SUMS = "E -> E '+' T | T\nT -> T '*' F | F\nF -> '(' E ')' | 'x'"
CONJUNCTIVE = "S -> 'a' S 'b' & 'a' S 'b' | 'a' 'b'"
COPY = "e: (S ε)\na: (S@NA a (S S* a))\nb: (S@NA b (S S* b))"
# A right answer, the change that makes it wrong, and the sentence that shows it.
ANSWERS = {
    "anbn": ("S -> 'a' T\nT -> S 'b' | 'b'", "| 'b'", "| 'b' | ε", "a"),
    "even-as": ("S -> 'b' S | 'a' T | ε\nT -> 'b' T | 'a' S", "'b' T | ", "", "a b a"),
    "palindromes": (PALINDROMES, " | B B", "", "b b"),
    "precedence": (SUMS, "E '+' T", "T '+' E", "x + x * x"),
    "agreement": (AGREEMENT, "Det[N=?n] Noun", "Det Noun", "this owls sleep"),
    "copy-tag": (COPY, "(S S* b)", "(S S* a)", "b a"),
    "crossing": (CROSSING, "x y z w", "x z y w", "a b c d"),
    "wh-movement": (QUESTIONS, "likes :: R=o L=d v", "likes :: R=d L=o v", "who Kim likes"),
    "cky": (CKY, "[C, j, k] =>", "[C, l, k] =>", "a"),
    "earley": (EARLEY, "if word(j+1) = a", "", "b"),
    "left-corner": (LEFT_CORNER, "empty: ", "# ", ""),
}


def exercise(*lines, reference="Secret -> 'a' Secret 'b' | 'a' 'b'"):
    head = ["version = 1", 'kind = "grammar"', 'task = ""', "max_length = 8"]
    return read_exercise("\n".join([*head, f'reference.text = "{reference}"', *lines]))


@pytest.mark.parametrize("name", bundled_exercises())
def test_a_bundled_exercise_tells_right_from_wrong(name):
    loaded, (right, old, new, sentence) = load_exercise(f"example:{name}"), ANSWERS[name]
    loaded = attrs.evolve(loaded, timeout=60)
    assert mark(loaded, right).verdict in ("proved", "checked")
    wrong = mark(loaded, right.replace(old, new))
    assert (wrong.verdict, wrong.to_dict()["counterexample"]) == ("wrong", sentence)


@pytest.mark.parametrize(
    ("keys", "answer", "verdict", "said"),
    [
        ("", "S -> 'a' S 'b' | 'a' 'b'", "proved", "that is proved"),
        ("", "S -> a S b | a b | T\nT -> a T b | a b", "checked", "up to 8 words; beyond that"),
        ("", "S -> 'a' S | 'a' 'b'", "wrong", "Your tree:\n(S a (S a b))"),
        ("", "S -> 'a' 'b'", "wrong", "no sentence goes on with 'a' (word 2): expected 'b'"),
        ("", "S -> a S b | ab", "wrong", "The language has no word 'ab'"),
        ("", "S -> 'a' S 'b", "unreadable", "line 1: this quote is never closed"),
        ("", "S -> aSb | ab", "wrong", "Warning: line 1: "),
        ("", CONJUNCTIVE, "checked", "up to 8 words"),
        (
            "",
            CONJUNCTIVE + " | 'b' 'a'",
            "wrong",
            'accepts "b a", but should not. No shorter',
        ),
        ('notation = "letters"', "S -> aSb | ab", "proved", "that is proved"),
        ("unambiguous = true", "S -> a S b | a b | a a b b", "wrong", "has 2 derivations"),
        ("unambiguous = true", "S -> a S b | a b", "proved", "proved to be unambiguous"),
        ('formalism = ["tag", "ccg"]', "S -> a S b | a b", "wrong", "tag or ccg, but yours is cfg"),
        ('normal_form = "greibach"', "S -> a S B | a B\nB -> b", "proved", "is in Greibach"),
        ('normal_form = "greibach"', "S -> a S b | a b", "wrong", "rule S -> 'a' S 'b' is not"),
        ('normal_form = "chomsky"', "S -> S S | ε", "wrong", "rule S -> ε is not"),
        ('suite = ["2: a b"]', "S -> a S b | a b", "wrong", "but it should have 2 derivations"),
        ('trees = ["(_ a (_ b))"]', "S -> a T\nT -> S b | b", "checked", "gives the trees"),
        ('trees = ["(_ a (_ b))"]', "S -> a S b | a b", "wrong", "Your tree:\n(S a b)"),
    ],
)
def test_feedback_says_what_was_found_and_hides_the_reference(keys, answer, verdict, said):
    grade = mark(exercise(keys), answer)
    assert grade.verdict == verdict and said in grade.feedback
    assert "Secret" not in str(grade.to_dict())


@pytest.mark.parametrize(
    ("length", "notes", "verdict"),
    [(7, [], "partly checked"), (7, ["stopped: out of time"], "unfinished"), (3, [], "unfinished")],
)
def test_a_search_that_stops_early_is_no_full_check(length, notes, verdict, monkeypatch):
    def stop_early(search, max_length, timeout):
        search._max_length, search._checked, search.notes = max_length, length, notes

    monkeypatch.setattr(DeepSearch, "run", stop_early)
    grade = mark(exercise(), "S -> a S b | a b")
    assert grade.verdict == verdict
    assert f"up to {length} words, but" in grade.feedback and "before the 8" in grade.feedback


@pytest.mark.parametrize("formalism", FORMALISMS)
def test_every_formalism_is_a_reference_and_an_answer(formalism):
    grammar = case_of(formalism).grammar
    own = attrs.evolve(exercise(), reference=ag.Parser(grammar), max_length=2, timeout=60)
    wrong = mark_grammar(own, Reading(ag.loads("S -> 'other'"), "cfg"))
    assert wrong.verdict == "wrong" and len(wrong.counterexample) <= 1
    other = exercise(reference="S -> 'other'")
    assert mark_grammar(other, Reading(grammar, formalism)).verdict == "wrong"


@pytest.mark.parametrize(
    ("system", "sentence"),
    [
        (CKY, None),
        (str(ag.DeductionSystem.load("top-down")), ()),
        (EARLEY.replace("scan: ", "# "), ("b",)),  # shorter than the first grammar's "a a"
    ],
    ids=["unsuited", "cannot end", "incomplete"],
)
def test_the_feedback_on_a_system_quotes_no_file(system, sentence, tmp_path):
    (tmp_path / "one.cfg").write_text("Secret -> 'a' 'a'")
    (tmp_path / "two.cfg").write_text("Secret -> Secret 'a' | 'b'")
    text = 'version = 1\nkind = "system"\ntask = ""\ngrammars = ["one.cfg", "two.cfg"]'
    (tmp_path / "e.toml").write_text(text)
    grade = mark(load_exercise(tmp_path / "e.toml"), system)
    assert (grade.verdict, grade.counterexample) == ("wrong", sentence)
    assert ".cfg" in grade.feedback and "Secret" not in grade.feedback
