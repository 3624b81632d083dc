"""Tags that the lexicon lacks. They must parse as if it had them."""

import random

import numpy as np
import pytest

import abstractgrammar as ag
from abstractgrammar.cli.main import run
from formalisms.ccg import CCG
from formalisms.ellipsis import with_ellipsis

SMALL = [("Kim", "NP"), ("sleeps", r"S\NP")]
RELATIVE = ["NP", r"(NP\NP)/(S/NP)", "NP", r"(S\NP)/NP", r"S\NP"]  # it needs type raising
PILED = ["S/A", "(A/C)/B", "(B/E)/D", "(D/G)/F", "F", "G", "E", "C"]  # no dead end, given these


def tagged(tags):
    return ag.Automaton.tagged(["w"] * len(tags), [{tag: 0} for tag in tags])


def by_lexicon(tags, **choices):
    entries = {f"w{place}": tag for place, tag in enumerate(tags)}
    return ag.parse(CCG([*SMALL, *entries.items()], **choices), list(entries)).count()


@pytest.mark.parametrize("choices", [{}, {"degree": 2}, {"normal_form": True}])
def test_tags_parse_as_entries_would(choices):
    parser, rng = ag.Parser(CCG(SMALL, **choices)), random.Random(1)
    pool = [*RELATIVE, r"S/(S\NP)", r"S\S", r"S\NP/NP[a]", "NP[a]", r"var\.,var/.,var"]
    for tags in RELATIVE, PILED, [r"S/(S\NP)", r"S\NP"]:
        assert parser.parse(tagged(tags)).count() == by_lexicon(tags, **choices) > 0
    for tags in (rng.choices(pool, k=3) for _ in range(15)):
        assert parser.parse(tagged(tags)).count() == by_lexicon(tags, **choices)


def test_new_weights_and_ellipsis_take_such_tags():
    grammar = CCG(SMALL)
    parser = ag.Parser(grammar)
    rules = ag.list_rules(parser).rules
    weighted = parser.with_log_weights(np.array([-1.0 * (len(r.children) == 2) for r in rules]))
    for each in weighted, with_ellipsis(grammar, ["NP"]):
        assert ag.parse(each, tagged(RELATIVE)).count() == by_lexicon(RELATIVE)
    assert weighted.parse(tagged(["NP/N", "N", r"S\NP"])).log_viterbi() == -1  # NP + S\NP alone


def test_what_is_no_category_or_of_no_use_is_refused():
    for grammar, tag in (CCG(SMALL), "S/(NP"), (ag.list_rules(CCG(SMALL)), "NP/N"):
        with pytest.raises(ag.Error, match="no category"):
            ag.parse(grammar, tagged([tag]))


@pytest.mark.parametrize(
    ("sentence", "words"),
    [
        (r"AC/DC/NP gave/(S\NP)/PP to/PP/NP 1\/2/NP", ["AC/DC", "gave", "to", r"1\/2"]),
        (r"Kim/ ,/, slept/(S\NP)\,/. ./.", ["Kim", ",", "slept", "."]),
    ],
)
def test_the_command_finds_where_a_tag_begins(sentence, words, capsys):
    assert run(["parse", "example:relatives", "--tagged", sentence, "--format", "bracket"]) == 0
    printed = capsys.readouterr().out.split()
    assert [token.rstrip(")") for token in printed if token.endswith(")")] == words


@pytest.mark.parametrize("mark", ",.:;")
@pytest.mark.parametrize("restriction", ["", ",", ".,"])
def test_punctuation_is_a_category(mark, restriction):
    text = f"%rules application\n:- S, NP\n{mark} => {mark}\nKim => NP\n"
    text += f"hi => S/{restriction}{mark}/,NP [1]"
    with pytest.warns(ag.GrammarWarning, match="no weight"):
        grammar = ag.loads(text, "ccg")
    again = ag.loads(ag.dumps(grammar, "ccg"))
    assert again.lexicon == grammar.lexicon and ag.parse(again, f"hi Kim {mark}").count() == 1
    assert [slot.restrictions for slot in again.lexicon[2].category.arguments] == [restriction, ","]
