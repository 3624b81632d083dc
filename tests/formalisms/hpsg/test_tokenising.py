"""The capability `tokenise`, which any grammar may have, holds wherever a str becomes words."""

import pytest

import abstractgrammar as ag
from abstractgrammar.cli.main import run
from formalisms.ellipsis import with_ellipsis

RULES = "S -> A A [1]\nA -> 'a' [0.5] | 'b' [0.5]"


class Letters(ag.DerivedGrammar):
    def tokenise(self, text):
        return [each for each in text if each.isalpha()]


@pytest.fixture
def letters():
    return Letters(ag.loads(RULES))


USES = {
    "parse": lambda g, s: ag.parse(g, s).best().words(),
    "best": lambda g, s: ag.Parser(g).best(s).derivation.words(),
    "explain": lambda g, s: ag.explain(g, s).words,
    "trace": lambda g, s: str(ag.trace(g, s)),
    "system": lambda g, s: str(ag.trace(g, s, system="cky")),
    "nearest": ag.nearest,
    "suite": lambda g, s: ag.run_suite(g, [s]).passed,
    "next_words": ag.next_words,
    "surprisal": lambda g, s: str(ag.surprisal(g, s)),
    "beam": lambda g, s: ag.beam_search(g, s).derivation.words(),
    "intersect": lambda g, s: list(ag.generate(ag.intersect(g, s))),
    "listed": lambda g, s: ag.parse(ag.list_rules(g), s).best().words(),
    "train": lambda g, s: ag.parse(ag.train(g, [s], rounds=1).grammar, s).log_inside(),
}


@pytest.mark.parametrize("use", USES)
def test_a_text_is_its_tokens(letters, use):
    assert USES[use](letters, "ab!") == USES[use](letters, ["a", "b"])


def test_a_list_of_words_is_taken_as_it_is(letters):
    assert not ag.parse(letters, ["ab"])


def test_each_grammar_of_a_comparison_cuts_the_corpus_itself(letters):
    table = ag.compare(letters, ag.loads(RULES), corpus=["ab", "a b", "*b, a"]).corpus
    assert [row["accepted"] for row in table] == [3, 1]


def test_a_cue_is_not_dropped(letters):
    assert ag.parse(with_ellipsis(letters, ["A"]), "a, #").best().words() == ("a", "#")


def test_the_commands_use_it(tmp_path, capsys):
    assert run(["parse", "example:hpsg", "The fox, flies!"]) == 0
    (corpus := tmp_path / "corpus.train").write_text("2 The fox flies.\n")
    arguments = ["example:hpsg", str(corpus), "-o", str(tmp_path / "out.weights"), "--rounds", "1"]
    assert run(["train", *arguments]) == 0
    assert "unknown" not in "".join(capsys.readouterr())
