"""Definite Clause Grammars. For a longer search, set NOTATION_EXAMPLES to a larger number."""

import os
import pickle
import random
import re
import shutil
import subprocess
from itertools import product

import pytest

import abstractgrammar as ag
from abstractgrammar.testing import check_grammar

pytestmark = pytest.mark.filterwarnings("error::abstractgrammar.GrammarWarning")

OWLS = """
:- op(700, xfx, says).  % not --> a rule
s(Who says X^[hoot|X]) --> np(N, Who), vp(N).
np(N, owl) --> det(N), noun(N).
det(_) --> [the] | [].
det(sg) --> ['an'].
noun(sg) --> [owl].  noun(pl) --> [owls].
vp(sg) --> [hoots].
vp(pl) --> [hoot], ([at, 12] ; []).
main :- X is 0'. + 1, format("~w. --> ~n", [X]).
"""


def test_arguments_unify_and_are_shown_as_terms():
    grammar = pickle.loads(pickle.dumps(ag.loads(OWLS)))
    counts = {"an owl hoots": 1, "owls hoot at 12": 1, "an owls hoot": 0, "the owl hoot": 0}
    assert {each: ag.parse(grammar, each).count() for each in counts} == counts
    assert ag.parse(grammar, "owls hoot").best().tree().label == "s(says(owl,_1^[hoot|_1]))"
    check_grammar(grammar, ["an owl hoots"])
    assert set(ag.generate(ag.loads(ag.dumps(grammar, "fcfg")))) == set(ag.generate(grammar))


@pytest.mark.parametrize(("start", "count"), [("np", 5), ("np(pl, _)", 2), ("det//1", 3)])
def test_the_start_may_be_a_term(start, count):
    assert len(list(ag.generate(ag.loads(OWLS, start=start)))) == count


def test_without_arguments_it_is_an_ordinary_grammar():
    assert ag.loads("s --> s, [a] ; [].") == ag.loads("s -> s 'a' | ε")


@pytest.mark.parametrize(
    ("text", "cause", "sentences"),
    [
        ("s --> [a], {X > 1}.", "the goal {X>1} is not run", ["a"]),
        ("s --> [a], !. s --> [b].", "the cut", ["a", "b"]),
        ('s --> "ab".', "each character", ["a b"]),
        ("s --> [a] ; t.", "the category t has no rule", ["a"]),
        ("s --> [a] ; s(x).", "the category s//1 has no rule", ["a"]),
        ("s --> [W], {n(W, sg)}. n(owl, sg). n(owls, pl).", "{n(W,sg)}", ["owl"]),
        ("s --> [W, V], {member(W, [a, b]), V = W}.", "filled into the rule", ["a a", "b b"]),
        ("s --> [a]. s [b].", "no rule with -->", ["a"]),
        ("s --> [a]. s -> [b].", "no rule with -->", ["a"]),
    ],
)
def test_what_is_not_run_is_named(text, cause, sentences):
    with pytest.warns(ag.GrammarWarning, match=re.escape(cause)):
        grammar = ag.loads(text, "dcg")
    assert sorted(map(" ".join, ag.generate(grammar))) == sentences


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("s --> \\+ [a], [b].", "negation"),
        ("s --> ([a] -> [b] ; [c]).", "if-then-else"),
        ("s, [a] --> [b].", "pushes words back"),
        ("s(X) --> X.", "a variable in place of a category"),
        ("s --> [X].", "[X] would be any word"),
        ("s --> [a|T].", "open end"),
        ("s --> [a]\ns --> [b].", "2:1: expected a comma or a full stop"),
        ("s --> [a]", "expected a full stop"),
        ("s --> " + "(" * 200 + ".", "nested too deeply"),
        ("owl(sg).", "holds no rules"),
    ],
)
def test_what_cannot_be_read_is_named(text, cause):
    with pytest.raises(ag.ReadError, match=re.escape(cause)):
        ag.loads(text, "dcg")


def random_clauses(rng, prefix):
    """A category calls itself or an earlier one only after a word, so that Prolog stops."""
    arities = [rng.randint(0, 2) for _ in range(3)]

    def call(number, terms=("X", "Y", "_", "sg", "pl", "f(X)", "[Y]")):
        arguments = ",".join(rng.choice(terms) for _ in range(arities[number]))
        return f"{prefix}n{number}" + (f"({arguments})" if arguments else "")

    def row(number):
        parts = []
        for _ in range(rng.randint(0, 3)):
            first = 0 if any(part[0] == "[" for part in parts) else number + 1
            is_call = first < 3 and rng.random() < 0.6
            parts.append(call(rng.randrange(first, 3)) if is_call else f"[{rng.choice('ab')}]")
        return ", ".join(parts) or "[]"

    clauses = [
        f"{call(number)} --> {' ; '.join(row(number) for _ in range(rng.randint(1, 2)))}.\n"
        for number in range(3)
        for _ in range(2)
    ]
    return "".join(clauses), call(0, "_")


@pytest.mark.skipif(not shutil.which("swipl"), reason="SWI-Prolog is not installed")
def test_prolog_finds_as_many_proofs(tmp_path):
    sentences = [words for length in range(4) for words in product("ab", repeat=length)]
    program, ours = ":- style_check(-singleton).\n", []
    for seed in range(int(os.environ.get("NOTATION_EXAMPLES", 6))):
        text, start = random_clauses(random.Random(seed), f"g{seed}")
        parser = ag.Parser(ag.loads(text, "dcg"))
        ours += [(seed, words, parser.parse(words).count()) for words in sentences]
        program += text + "".join(
            f":- aggregate_all(count, phrase({start}, [{','.join(words)}]), N), print(N), nl.\n"
            for words in sentences
        )
    (path := tmp_path / "all.pl").write_text(program)
    command = ["swipl", "-q", "-f", "none", "-g", "halt", str(path)]
    theirs = subprocess.run(command, capture_output=True, text=True, check=True).stdout.split()
    assert ours == [(*case[:2], int(count)) for case, count in zip(ours, theirs, strict=True)]
    assert any(count > 1 for _, _, count in ours)
