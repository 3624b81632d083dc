import math

import pytest

import abstractgrammar as ag


@pytest.mark.parametrize(
    ("line", "shown", "weight"),
    [
        (r"w => S\NP/NP", r"(S\NP)/NP", 1),
        (r"w=>((S\NP))/(NP/NP)  # comment", r"(S\NP)/(NP/NP)", 1),
        (r"w --> Verb / NP", r"(S\NP)/NP", 1),
        (r"w => NP/Verb", r"NP/(S\NP)", 1),
        (r"w => NP[sg, 3p,case=acc] [1/4]", "NP[3p,case=acc,sg]", 0.25),
        (r"w => NP[3sg][1e-1]", "NP[3sg]", 0.1),
        (r"w => NP[2]", "NP", 2),
        (r"w => var\,.var/.,var {\x y.x & y} [0.5]", r"(var\.,var)/.,var", 0.5),
        (r"w => S/_S", "S/_S", 1),
    ],
)
def test_an_entry(line, shown, weight):
    (entry,) = ag.loads(f":- S, NP\nVerb :: S\\NP\n{line}").lexicon
    assert (entry.word, str(entry.category), entry.weight) == ("w", shown, weight)


def test_any_token_may_be_a_word():
    grammar = ag.loads(":- S\n% => S/S\n, => S/S\nl'été => S/S\nwell-known => S")
    assert ag.parse(grammar, "% , l'été well-known")


@pytest.mark.parametrize(
    ("line", "start", "accepted"),
    [("", None, "s"), ("%start S[q] A # two", None, "qa"), ("%start A", "S/A", "f")],
)
def test_the_start_must_match_exactly(line, start, accepted):
    grammar = ag.loads(f"{line}\n:- S, A\ns => S\nq => S[q]\na => A\nf => S/A", start=start)
    assert "".join(word for word in "sqaf" if ag.parse(grammar, word)) == accepted


def test_a_repeated_entry_counts_once_unless_it_has_weights():
    with pytest.warns(ag.GrammarWarning, match="counts once"):
        assert ag.parse(ag.loads(":- S\ns => S\ns => S"), "s").count() == 1
    forest = ag.parse(ag.loads(":- S\ns => S [0.25]\ns => S [0.25]"), "s")
    assert forest.log_inside() == pytest.approx(math.log(0.5))


def test_features_on_a_family_get_a_warning():
    with pytest.warns(ag.GrammarWarning, match="ignored"):
        ag.loads(":- S\nF :: S/S\ns => F[x]")


@pytest.mark.parametrize(
    ("line", "column", "cause"),
    [
        ("%version 3", 10, "version 3"),
        ("%normalform", 1, "expected %degree"),
        ("%degree", 8, "a number"),
        ("%degree 0", 1, "positive"),
        ("%rules application magic", 1, "no rule 'magic'"),
        ("%rules application crossed", 1, "needs the rule composition"),
        ("%raise S/(S/NP)", 8, "the form"),
        ("%raise var/(var\\NP)", 8, "without variables"),
        ("%start Q", 8, "no primitive"),
        ("w S", 1, "word => category"),
        ("w => NPP", 6, "did you mean NP"),
        ("w => S/", 8, "a category"),
        ("w => (S/NP", 11, "'\\)'"),
        ("w => S NP", 8, "end of the line"),
        ("w => S[a", 9, "']'"),
        ("w => S [-1]", 9, "not negative"),
        ("w => " + "(" * 200, 107, "levels of brackets"),
        ("w => S" + "/S" * 101, 209, "100 slashes"),
        ("F :: S", None, "no words"),
    ],
)
def test_a_mistake_is_pointed_at(line, column, cause):
    with pytest.raises(ag.ReadError, match=cause) as caught:
        ag.loads(f":- S, NP\n{line}\n" + "x => S" * (column is not None), "ccg")
    assert caught.value.column == column
