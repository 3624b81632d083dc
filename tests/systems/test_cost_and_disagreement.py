"""Which rows of symbols can grow, and what a trace says of a faulty system."""

import pytest

import abstractgrammar as ag
from abstractgrammar.cli.main import run

EARLEY = str(ag.DeductionSystem.load("earley"))
HEAD_DRIVEN = """
item [A, α, β, i, j] [X, i, j]
goal [S, 0, n]
word:  => [a, i, i+1]  if word(i+1) = a
head:  [X, i, j] => [A, α, β, i, j]  if A -> α X β
left:  [X, i, j] [A, α X, β, j, k] => [A, α, β, i, k]
right: [A, ε, X β, i, j] [X, j, k] => [A, ε, β, i, k]
done:  [A, ε, ε, i, j] => [A, i, j]
"""


def costs(text):
    return [row["cost"] for row in ag.DeductionSystem.loads(text).costs()]


def test_a_part_of_a_rule_is_no_stack():
    assert costs(HEAD_DRIVEN) == ["O(n)", "O(n²)", "O(n³)", "O(n³)", "O(n²)"]
    assert ag.trace(
        ag.loads("S -> 'a' S 'b' | 'c'"), "a c b", system=ag.DeductionSystem.loads(HEAD_DRIVEN)
    )


@pytest.mark.parametrize(
    ("rule", "cost"),
    [
        ("[α • X β, i, j] [Y, j, k] => [α X • β, i, k]", "O(n³)"),
        ("[α • β, i, j] [Y, j, k] => [α • γ, i, k]  if Y -> γ", "O(n³)"),
        ("[α • β, i, j] [Y, j, k] => [α Y • β, i, k]  if A -> α Y β", "O(n³)"),
        ("[α • β, i, j] [Y, j, k] => [α Y • β, i, k]", "exponential"),
        ("[α • X β, i, j] [Y, j, k] => [α • γ β, i, k]  if Y -> γ", "exponential"),
        ("[α •, i, j] [β •, j, k] => [α β •, i, k]", "exponential"),
    ],
)
def test_only_a_row_that_can_keep_growing_is_exponential(rule, cost):
    start = "item [α • β, i, j] [X, i, j]\ngoal [α •, 0, n]\naxiom: => [• γ, 0, 0]  if S -> γ\n"
    assert costs(f"{start}word: => [a, i, i+1]  if word(i+1) = a\nstep: {rule}")[-1] == cost


@pytest.mark.parametrize("output_format", ["text", "json", "html", "latex"])
def test_an_unsound_system_is_said_to_disagree(tmp_path, capsys, output_format):
    (system := tmp_path / "mine.system").write_text(EARLEY.replace("if word(j+1) = a", ""), "utf-8")
    (grammar := tmp_path / "pairs.cfg").write_text("S -> 'a' S 'b' | 'a' 'b'")
    for sentence, status in ("a a", 1), ("a b", 0):
        options = ["--system", str(system), "--format", output_format]
        assert run(["trace", str(grammar), sentence, *options]) == status
        out, err = capsys.readouterr()
        said = "mine.system disagrees with the engine"
        assert (said in out) == (status and output_format in ("text", "html"))
        assert (said in err) == (status and output_format != "text")


def test_a_step_names_the_grammars_rule():
    trace = ag.trace(ag.load("example:telescope"), "she slept", system="cky")
    rules = [step.to_dict()["grammar_rule"] for step in trace]
    assert rules == ["NP → 'she'", "VP → 'slept'", "S → NP VP"]
