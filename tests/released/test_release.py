"""The two promises: released programs keep working, and stored files keep opening.

Release 73769eb wrote `surface.json` and `stored/`, and each later one the folder of its name.
Add to them; never edit them.
"""

import json
import math
import runpy
import shutil
from pathlib import Path

import pytest
import surface
from released_runs import FOLDER, RUNS

import abstractgrammar as ag

STORED = Path(__file__).with_name("stored")
ANSWERS = json.loads((FOLDER / "answers.json").read_text("utf-8"))
CORPORA = {
    "mcfg": (["a b", "a a a b b b"], 1 / 16),
    "mg": (["what we cook", "we cook we", "we cook we"], math.exp(-4.6129097580822656)),
    "tag": (["Kim often sleeps", "Kim sleeps"], 1 / 4),
    "ccg": (["Kim likes Sam", "Kim likes Kim"], 27 / 256),
    "plugin": (["dog barks", "dogs bark", "dogs sleep", "dogs sleep"], 1 / 64),
}


def is_optional(parameter):
    return "=" in parameter or parameter.startswith(("var_", "choice "))


@pytest.mark.parametrize("folder", [STORED.parent, FOLDER], ids=["73769eb", "1439b7d"])
def test_every_released_name_parameter_and_option_is_still_there(folder):
    released = json.loads((folder / "surface.json").read_text("utf-8"))
    present = dict(surface.entries())
    assert [name for name in released if name not in present] == []
    for name, old in released.items():
        new = present[name]
        assert set(old) <= set(new), name
        assert all(is_optional(each) for each in new if each not in old), name
        ordered = [each for each in old if each.startswith("positional")]
        assert new[: len(ordered)] == ordered, name


@pytest.mark.parametrize(
    ("suffix", "sentence", "weight"),
    [
        ("mcfg", "a a b b", 3 / 16),
        ("mg", "what we cook", 1 / 16),
        ("tag", "Kim often sleeps", 1 / 4),
        ("ccg", "Kim likes Sam", 1 / 4),
        ("pcw", "a a", 7 / 8),
    ],
)
def test_a_stored_grammar_keeps_its_weights(suffix, sentence, weight):
    forest = ag.parse(ag.load(STORED / f"grammar.{suffix}"), sentence)
    assert forest.log_inside() == pytest.approx(math.log(weight))


def trained_for(name):
    if name == "plugin":
        return runpy.run_path(str(STORED / "plugin.py"))["Agreement"]()
    grammar = ag.load(STORED / f"grammar.{name}")
    return grammar.using(rules="application") if name == "ccg" else grammar


@pytest.mark.parametrize("name", CORPORA)
def test_stored_weights_give_the_likelihood_that_they_were_trained_to(name):
    corpus, likelihood = CORPORA[name]
    parser = ag.Parser(ag.load_weights(trained_for(name), STORED / f"{name}.weights"))
    total = sum(parser.parse(sentence).log_inside() for sentence in corpus)
    assert total == pytest.approx(math.log(likelihood))


@pytest.mark.filterwarnings("ignore::abstractgrammar.GrammarWarning")
@pytest.mark.parametrize("name", CORPORA)
def test_a_stored_checkpoint_resumes(name, tmp_path):
    corpus, likelihood = CORPORA[name]
    checkpoint, seen = shutil.copy(STORED / f"{name}.checkpoint", tmp_path), []
    settings = {"rounds": 2, "tolerance": 0, "checkpoint": checkpoint, "on_round": seen.append}
    ag.train(trained_for(name), corpus, **settings)
    assert [row["round"] for row in seen] == [1, 2]
    assert seen[0]["log_likelihood"] == pytest.approx(math.log(likelihood))


@pytest.mark.parametrize(
    ("file", "sentence", "log_weight"),
    [
        ("grammar.dep", "Kim sees Sam", math.log(1 / 16)),
        ("classes.pcfg", "Jo sees", -3.3347076403933222),
        ("treebank.pcfg", "the badger sleeps", -5.066368499148305),
    ],
)
def test_a_grammar_of_the_second_release_keeps_its_weights(file, sentence, log_weight):
    assert ag.parse(ag.load(FOLDER / file), sentence).log_inside() == pytest.approx(log_weight)


def test_a_stored_treebank_grammar_keeps_its_shape():
    best = ag.parse(ag.load(FOLDER / "treebank.pcfg"), "the badger sleeps").best()
    assert str(best) == "(S (NP (DT the) (NN badger)) (VP (VB sleeps)))"


def test_a_stored_deduction_system_runs():
    system = ag.DeductionSystem.load(FOLDER / "joins.system")
    assert ag.trace(ag.loads("S -> S S | 'a'"), "a a a a", system=system).forest.count() == 5


@pytest.mark.filterwarnings("ignore::abstractgrammar.GrammarWarning")
@pytest.mark.parametrize("name", RUNS)
def test_a_run_of_the_second_release_keeps_its_weights_and_resumes(name, tmp_path):
    (make, corpus, more), likelihood = RUNS[name], pytest.approx(ANSWERS["likelihoods"][name])
    parser = ag.Parser(ag.load_weights(make(), FOLDER / f"{name}.weights"))
    inputs = map(ag.Automaton.bracketed, corpus) if more else corpus
    assert sum(parser.parse(each).log_inside() for each in inputs) == likelihood
    checkpoint, seen = shutil.copy(FOLDER / f"{name}.checkpoint", tmp_path), []
    settings = {"rounds": 2, "tolerance": 0, "checkpoint": checkpoint, "on_round": seen.append}
    ag.train(make(), corpus, **settings, **more)
    assert [row["round"] for row in seen] == [1, 2]
    assert seen[0]["log_likelihood"] == likelihood


@pytest.mark.parametrize("name", ANSWERS["examples"])
def test_an_example_keeps_its_answers_and_the_order_of_its_rules(name):
    released = ANSWERS["examples"][name]
    forest = ag.parse(ag.load(f"example:{name}"), released["sentence"])
    assert forest.count() == released["count"]
    assert forest.log_inside() == pytest.approx(released["log_inside"])
    if "rules_used" in released:
        used = {str(number): uses for number, uses in enumerate(forest.rule_marginals()) if uses}
        assert used == pytest.approx(released["rules_used"], abs=1e-8)
