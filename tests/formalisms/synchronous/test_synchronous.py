"""Synchronous grammars and translation, against a list of all derivations."""

import json
import math
import random
from collections import defaultdict
from itertools import product

import pytest
from pairs import FEATURES, FORMALISMS, case_of

import abstractgrammar as ag
from abstractgrammar.cli.main import run
from abstractgrammar.testing import check_grammar
from formalisms.synchronous import SynchronousGrammar

JAPANESE = ag.load("example:japanese")
SOURCE, TARGET = "I open the box", "watashi wa hako o akemasu"


def random_rules(seed):
    """Both sides use the same words. A category has only those after it as children."""
    rng, rules = random.Random(seed), []
    for head, lower in [("S", "XY")] * 3 + [("X", "Y")] * 2 + [("Y", "")] * 3:
        source = rng.choices(lower, k=rng.randint(1, 2)) if lower else []
        source += map(ag.Terminal, rng.choices("ab", k=rng.randrange(2)))
        rng.shuffle(source)
        target = [n for n, symbol in enumerate(source) if isinstance(symbol, str)]
        target += map(ag.Terminal, rng.choices("ab", k=rng.randrange(2)))
        rng.shuffle(target)
        rules.append((head, source, target, rng.random()))
    return rules


def derive(rules, symbol):
    if isinstance(symbol, ag.Terminal):
        return [((symbol.word,), (), 1.0)]
    return [
        (
            sum((part[0] for part in parts), ()),
            sum((parts[p][1] if isinstance(p, int) else (p.word,) for p in target), ()),
            weight * math.prod(part[2] for part in parts),
        )
        for head, source, target, weight in rules
        if head == symbol
        for parts in product(*(derive(rules, child) for child in source))
    ]


@pytest.mark.parametrize("seed", range(2))
def test_against_all_derivations(seed, engine):
    rules, weights = random_rules(seed), defaultdict(list)
    parser = ag.Parser(SynchronousGrammar(rules), engine)
    for source, target, weight in derive(rules, "S"):
        weights[source, target].append(weight)
    for source, target in random.Random(seed).sample(sorted(weights), 4):
        forest = parser.parse([*source, "|||", *target])
        assert forest.count() == len(weights[source, target])
        assert math.exp(forest.log_inside()) == pytest.approx(sum(weights[source, target]))
        for side, words in enumerate([source, target]):
            best = {pair[1 - side]: max(w) for pair, w in weights.items() if pair[side] == words}
            found = ag.translate(parser, words, 1000, reverse=bool(side))
            assert {each.words: math.exp(each.log_weight) for each in found} == pytest.approx(best)
            first = [
                math.exp(e.log_weight) for e in ag.translate(parser, words, 2, reverse=bool(side))
            ]
            assert first == pytest.approx(sorted(best.values(), reverse=True)[:2])


@pytest.mark.parametrize("weight", [0.5, 1])
def test_infinitely_many_targets_or_derivations(weight, engine):
    text = "[S] ||| a ||| b ||| 1\n[S] ||| [S,1] ||| [S,1] {} ||| {}"
    growing, same = (ag.Parser(ag.loads(text.format(w, weight)), engine) for w in ("c", ""))
    assert ["".join(each.words) for each in ag.translate(growing, "a", 3)] == ["b", "bc", "bcc"]
    assert ag.translate(same, "a") == [(("b",), 0)]
    with pytest.raises(ag.Error, match="no best translation"):
        ag.translate(ag.loads(text.format("c", 2)), "a")


@pytest.mark.filterwarnings("ignore::abstractgrammar.GrammarWarning")
@pytest.mark.parametrize("feature", FEATURES)
def test_translation_with_every_feature(feature):
    if feature == "normal-form":
        with pytest.raises(ag.GrammarError, match="context-free"):
            case_of("synchronous", feature)
    elif feature == "intersected":
        with pytest.raises(ag.GrammarError, match="does not translate"):
            ag.translate(case_of("synchronous", feature).grammar, SOURCE)
    else:
        grammar = case_of("synchronous", feature).grammar
        there, *_ = ag.translate(grammar, SOURCE)
        assert there.log_weight == pytest.approx(ag.parse(grammar, SOURCE).log_viterbi())
        back = dict(ag.translate(grammar, there.words, reverse=True))
        assert back[tuple(SOURCE.split())] == pytest.approx(there.log_weight)


def test_an_unknown_word_never_gets_the_translation_of_another():
    grammar = ag.with_word_classes(JAPANESE)
    with pytest.raises(ag.Error, match="'dog' is read as a word class"):
        ag.translate(grammar, "I open the dog")
    assert [each.words[-1] for each in ag.translate(grammar, TARGET, reverse=True)] == ["box"] * 2


def test_other_grammars_and_pairs_do_not_translate():
    with pytest.raises(ag.GrammarError, match="does not translate"):
        ag.translate(FORMALISMS["cfg"]().grammar, "a b")
    with pytest.raises(ag.Error, match="has no translation"):
        ag.translate(JAPANESE, f"{SOURCE} ||| {TARGET}")


@pytest.mark.filterwarnings("ignore::abstractgrammar.GrammarWarning")
def test_training_on_pairs_changes_the_translation(tmp_path):
    pairs = [
        f"{SOURCE} ||| {TARGET.replace('wa ', particle)}" for particle in ["ga "] * 2 + ["wa "]
    ]
    ag.train(JAPANESE, pairs, rounds=1).save(path := tmp_path / "trained.scfg")
    first, second = ag.translate(ag.load(path), SOURCE)
    assert "ga" in first.words and math.exp(first.log_weight - second.log_weight) == pytest.approx(
        2
    )


def test_views_and_laws():
    assert check_grammar(JAPANESE).is_complete and ag.loads(ag.dumps(JAPANESE, "scfg")) == JAPANESE
    for given in SOURCE, f"{SOURCE} ||| {TARGET}":
        best = ag.parse(JAPANESE, given).best()
        assert str(best.tree("source")) == "(S (NP I) (VP (V open) (NP the (N box))))"
        assert str(best.tree("target")) == "(S (NP watashi) wa (VP (NP (N hako)) o (V akemasu)))"
        (links,) = [
            line for line in ag.draw(best.tree("linked"), "svg").split("\n") if "dash" in line
        ]
        assert links.count("C") == 6


def test_the_command(capsys):
    assert (
        run(["translate", "example:japanese", SOURCE, "I fly", "--limit=1", "--format=json"]) == 1
    )
    good, bad = map(json.loads, capsys.readouterr().out.splitlines())
    assert good["translations"] == [
        {"sentence": TARGET, "log_weight": pytest.approx(math.log(3 / 128))}
    ]
    assert (bad["translations"], bad["reason"]) == ([], "unknown word 'fly' (word 2)")


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("[S] ||| a", "expected a rule of the form"),
        ("[S] ||| [S,1] ||| a", "link 1 of the source is not in the target"),
        ("[S] ||| a ||| [S,1]", "link 1 is not in the source"),
        ("[S] ||| [S,1] ||| [1] [1]", "twice in the target"),
        ("[S] ||| [S,1] [S,1] ||| [1]", "the same number"),
        ("[S] ||| [S,1] ||| [X,1]", "is S in the source, not X"),
        ("[S] ||| a ||| b ||| 1 2", "expected one weight"),
        ("[S] ||| a ||| b ||| -1", "not negative"),
    ],
)
def test_mistakes(line, cause):
    with pytest.raises(ag.ReadError, match=cause):
        ag.loads(line, "scfg")


def test_the_reference_grammar(data, compiled):
    parser = ag.Parser(ag.load(data / "synchronous" / "australia.scfg.gz"))
    forest = parser.parse(source := "澳洲 是 与 北韩 有 邦交 的 少数 国家 之一 。")
    assert forest.count() == 48650630784791674838309533038
    assert forest.log_inside() == pytest.approx(7.211798978)
    assert ag.translate(parser, source, 1)[0].log_weight == pytest.approx(-12.789310878)
