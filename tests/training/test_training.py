"""Training, against closed forms, numerical maxima and the weights that made the corpus."""

import json
import math
import random
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise

import brute_force
import pytest
import random_grammars
from pytest import approx

import abstractgrammar as ag
from abstractgrammar import load_weights
from abstractgrammar.testing import check_grammar
from formalisms.cfg import CFG
from formalisms.minimalist import MinimalistGrammar

pytestmark = pytest.mark.filterwarnings("ignore:.*have no parse")

A, B = ag.Terminal("a"), ag.Terminal("b")
COIN = CFG([("S", [A]), ("S", [B])])
AMBIGUOUS = CFG([("S", ["S", "S"]), ("S", [A]), ("S", [A, A]), ("S", [B])])
CORPUS = {"a a a": 2, "a": 5, "a a": 3, "b a a": 1}
SENTENCES = brute_force.sentences("ab", 3)


def weights_of(training):
    return {(row["distribution"], row["outcome"]): row["weight"] for row in training.weights}


def log_likelihood(grammar, corpus):
    parser = ag.Parser(grammar)
    scores = [(parser.parse(each).log_inside(), n) for each, n in Counter(corpus).items()]
    return sum(score * n for score, n in scores if score > -math.inf)


def assert_never_falls(training, column="log_likelihood"):
    values = [row[column] for row in training.rounds if row[column] is not None]
    assert len(values) > 1
    assert all(after >= before - 1e-11 * (1 + abs(before)) for before, after in pairwise(values))


def test_frequency_reproduces_ccpc(data):
    folder = data / "mcfg"
    grammar = ag.load(folder / "larsonian1.mcfg")
    training = ag.train(grammar, folder / "larsonian1.train", method="frequency")
    assert training.grammar == ag.load(folder / "larsonian1.wmcfg")


def test_frequency_counts_every_derivation_in_full(engine):
    # "a a" is (S a a) and (S (S a) (S a)); the weights given make no difference.
    grammar = CFG([("S", ["S", "S"], 0), ("S", [A], 9), ("S", [A, A], 1), ("S", [B], 1)])
    training = ag.train(grammar, {"a a": 2, "a": 0.5}, method="frequency", engine=engine)
    counts = {("S", "S"): 2, (A,): 4.5, (A, A): 2}
    assert {r.children: r.weight for r in training.grammar.rules} == {
        children: count / 8.5 for children, count in counts.items()
    }


def test_frequency_with_more_derivations_than_a_float_holds():
    grammar = CFG([("S", ["S", "X"]), ("S", [B]), *[("X", [A], 1)] * 4])
    training = ag.train(grammar, ["b" + " a" * 599], method="frequency")
    assert [r.weight for r in training.grammar.rules] == approx([599 / 600, 1 / 600, *[0.25] * 4])


def test_frequency_refuses_endless_derivations():
    with pytest.raises(ag.Error, match=r"line 1 has infinitely many.*em"):
        ag.train(CFG([("S", ["S"]), ("S", [A])]), ["a"], method="frequency")


def test_one_round_of_em(engine):
    training = ag.train(AMBIGUOUS, ["a a"], rounds=1, engine=engine)
    split = (1 / 64) / (1 / 64 + 1 / 4)
    counts = [split, 2 * split, 1 - split]
    assert [r.weight for r in training.grammar.rules] == approx([n / sum(counts) for n in counts])
    assert training.rounds[0] == {"round": 0, "log_likelihood": approx(math.log(17 / 64))}
    assert not training.converged


@pytest.mark.parametrize("method", ["em", "vb"])
@pytest.mark.parametrize("seed", range(18))
def test_the_objective_never_falls_and_is_that_of_the_result(seed, method):
    if seed % 3 == 2:
        grammar = MinimalistGrammar(random_grammars.minimalist_lexicon(seed)[0])
    else:
        make = random_grammars.mcfg_rules if seed % 3 else random_grammars.cfg_rules
        options = {"copy": seed > 6, "erase": seed > 12} if seed % 3 else {}
        grammar = ag.RuleGrammar(make(seed, **options), ["S"])
    grammar = random_grammars.WithVocabulary(grammar) if seed % 6 < 2 else grammar
    generator = random.Random(seed)
    corpus = {each: generator.randint(1, 9) for each in SENTENCES}
    if not any(ag.parse(grammar, each) for each in corpus):
        with pytest.raises(ag.Error, match="no sentence"):
            ag.train(grammar, corpus, method=method)
        return
    training = ag.train(grammar, corpus, method=method, rounds=4, tolerance=0)
    assert_never_falls(training, "lower_bound" if method == "vb" else "log_likelihood")
    assert training.log_likelihood == approx(log_likelihood(training.grammar, corpus))
    parser = ag.Parser(training.grammar)
    assert sum(math.exp(parser.parse(each).log_inside()) for each in SENTENCES) < 1 + 1e-9


def test_known_weights_are_recovered_from_samples():
    known = {("S", "X", "S"): 0.2, ("S", "X"): 0.8, ("X", A): 0.5, ("X", B): 0.2}
    known["X", A, A] = 0.3
    generator, corpus = random.Random(0), []
    for _ in range(20_000):
        words, stack = [], ["S"]
        while stack:
            if isinstance(symbol := stack.pop(), ag.Terminal):
                words.append(symbol.word)
            else:
                rules = [rule for rule in known if rule[0] == symbol]
                stack += generator.choices(rules, [known[rule] for rule in rules])[0][:0:-1]
        corpus.append(words)
    training = ag.train(CFG([(rule[0], rule[1:]) for rule in known]), iter(corpus))
    assert training.converged
    found = {(rule.category, *rule.children): rule.weight for rule in training.grammar.rules}
    assert found == approx(known, abs=0.01)


def test_vb_is_exact_without_ambiguity():
    training = ag.train(COIN, {"a": 3, "b": 1}, method="vb", prior=0.5)
    assert list(weights_of(training).values()) == approx([3.5 / 5, 1.5 / 5])
    evidence = (0.5 / 1) * (1.5 / 2) * (2.5 / 3) * (0.5 / 4)  # Pólya's urn
    assert training.rounds[-1]["lower_bound"] == approx(math.log(evidence))
    assert training.converged


def test_vb_bounds_the_evidence_from_below():
    # With Dirichlet(1, 1, 1, 1), the two trees of "a a" have the evidence 1/4 and 2/120.
    bound = ag.train(AMBIGUOUS, ["a a"], method="vb").rounds[-1]["lower_bound"]
    assert math.log(1 / 4) < bound < math.log(1 / 4 + 2 / 120)


def test_a_seed_breaks_a_symmetry():
    rules = [("S", ["X", "X"]), ("S", ["Y", "Y"]), *[(c, [w]) for c in "XY" for w in (A, B)]]
    corpus = ["a a", "b b"]
    assert ag.train(CFG(rules), corpus).log_likelihood == approx(2 * math.log(1 / 4))
    assert ag.train(CFG(rules), corpus, seed=1).log_likelihood == approx(2 * math.log(1 / 2))


def test_harmony_trained_in_one_key_prefers_the_same_rules_in_another():
    harmony = ag.load("example:harmony")
    by_fifth = ag.train(harmony, ["Dm7 G7 Cmaj7", "G7 Cmaj7"] * 9 + ["Fmaj7 Cmaj7"], rounds=5)
    by_fourth = ag.train(harmony, ["Fmaj7 Cmaj7"] * 18 + ["Dm7 G7 Cmaj7"], rounds=5)
    assert_never_falls(by_fifth)
    for training, sign in ((by_fifth, 1), (by_fourth, -1)):
        parser = ag.Parser(training.grammar)
        in_c, in_e = [
            [parser.parse(chords).log_inside() for chords in cadences]
            for cadences in (("G7 Cmaj7", "Fmaj7 Cmaj7"), ("B7 Emaj7", "Amaj7 Emaj7"))
        ]
        assert in_e == approx(in_c)
        assert sign * (in_e[0] - in_e[1]) > 1


LEXICON = """
%start c
ε :: =v c
sleep :: =d v
see :: =d =d v
we :: d
the :: =n d
dog :: n
cat :: n
old :: adj
adj >> n
"""


def test_a_minimalist_grammar_has_a_distribution_for_each_category(tmp_path):
    corpus = {"sleep we": 3, "we see the old old dog": 1}
    training = ag.train(ag.loads(LEXICON, "mg"), corpus)
    weights = [item.weight for item in training.grammar.lexicon]
    assert weights == approx([1, 3 / 4, 1 / 4, 4 / 5, 1 / 5, 1 / 3, 0, 2 / 3])
    assert ag.check(training.grammar).total_weight == approx(1)
    training.save(tmp_path / "trained.mg")
    assert ag.load(tmp_path / "trained.mg") == training.grammar


def test_weights_that_are_no_probabilities_are_called_so():
    grammar = ag.loads("%start n\na :: n\nn >> n", "mg")
    with pytest.warns(ag.GrammarWarning, match="total weight is inf.*not probabilities"):
        ag.train(grammar, ["a a"])


def test_several_start_categories_get_a_distribution():
    training = ag.train(CFG([("X", [A]), ("Y", [B])], ["X", "Y"]), {"a": 3, "b": 1})
    assert ag.parse(training.grammar, "b").log_inside() == approx(math.log(1 / 4))


class AnyNumberOfWords:
    """One rule with any number of children, and words that are not strings."""

    def startstates(self):
        return ["start"]

    def startcategories(self):
        return [frozenset("S")]

    def tran_possible(self, state, symbol):
        return isinstance(symbol, ag.Terminal)

    def tran(self, state, symbol):
        return "reading"

    def comp(self, state):
        return [ag.Completion(frozenset("S"))] if state == "reading" else []

    def terminals(self):
        return [1, 2]


def test_a_plugin_whose_automaton_loops():
    training = ag.train(AnyNumberOfWords(), [(1, 2), ((1,), 3)])
    assert ag.parse(training.grammar, [1, 2]).log_inside() == approx(math.log(4 / 5 * 1 / 5))


def test_a_lattice_is_a_sentence():
    either = ag.Automaton([(0, "a", 1), (0, "b", 1, 3.0)], {1: 1.0})
    assert list(weights_of(ag.train(COIN, [either], rounds=1)).values()) == approx([0.25, 0.75])
    assert list(weights_of(ag.train(COIN, [either], method="frequency")).values()) == [0.5, 0.5]


def test_sentences_without_a_parse_are_listed():
    with pytest.warns(ag.GrammarWarning, match="4 sentence"):
        training = ag.train(
            COIN, ["c", "a", ("a a", 2), "c", "a a a"], limits=ag.Limits(sentence_length=2)
        )
    rows = [(r["line"], r["sentence"], r["frequency"], r["error"]) for r in training.unparsed]
    assert rows == [
        (1, "c", 1, False),
        (3, "a a", 2, False),
        (4, "c", 1, False),
        (5, "a a a", 1, True),
    ]
    assert "'c'" in training.unparsed[0]["reason"]
    assert training.log_likelihood == 0


def test_an_executor_gives_the_same_weights():
    with ThreadPoolExecutor(2) as executor:
        shared = ag.train(AMBIGUOUS, CORPUS, rounds=3, executor=executor)
    assert weights_of(shared) == approx(
        weights_of(ag.train(AMBIGUOUS, CORPUS, rounds=3)), rel=1e-12
    )


@pytest.mark.parametrize("method", ["em", "vb"])
def test_resuming_gives_the_same_result(method, tmp_path):
    options = {"method": method, "rounds": 6, "tolerance": 0, "seed": 2}
    corpus, seen = CORPUS | {"c": 1}, []

    def interrupt(row):
        seen.append(row["round"])
        if seen == [0, 1, 2]:
            raise KeyboardInterrupt

    saving = {"checkpoint": tmp_path / "state", "on_round": interrupt}
    with pytest.raises(KeyboardInterrupt):
        ag.train(AMBIGUOUS, corpus, **options, **saving)
    resumed = ag.train(AMBIGUOUS, corpus, **options, **saving)
    whole = ag.train(AMBIGUOUS, corpus, **options)
    assert seen == [0, 1, 2, 2, 3, 4, 5, 6]
    assert resumed.grammar == whole.grammar
    assert (resumed.rounds, resumed.unparsed) == (whole.rounds, whole.unparsed)


def test_a_checkpoint_is_used_by_its_own_run_alone(tmp_path):
    path = tmp_path / "state"
    ag.train(AMBIGUOUS, CORPUS, rounds=1, checkpoint=path)
    saved = path.read_text()
    for grammar, corpus, method, cause in [
        (COIN, CORPUS, "em", "grammar"),
        (AMBIGUOUS, CORPUS | {"a": 6}, "em", "corpus"),
        (AMBIGUOUS, CORPUS, "vb", "method"),
    ]:
        with pytest.raises(ag.ReadError, match=f"another {cause};"):
            ag.train(grammar, corpus, method=method, checkpoint=path)
    assert path.read_text() == saved
    for text, cause in [
        (json.dumps(json.loads(saved) | {"version": 2}), "version 2.*upgrade"),
        (json.dumps(json.loads(saved) | {"weights": [1]}), "damaged"),
        (saved[:50], "not a checkpoint"),
        ("[]", "not a checkpoint"),
    ]:
        path.write_text(text)
        with pytest.raises(ag.ReadError, match=cause):
            ag.train(AMBIGUOUS, CORPUS, checkpoint=path)


@pytest.mark.parametrize(
    ("grammar", "corpus"),
    [
        ("example:harmony", ["G7 C"]),
        ("example:cooks", ["what the cooks cooked"]),
        (AnyNumberOfWords(), [(1, 2), (1,)]),
        (CFG([("S", [A], 1), ("S", [A], 2), ("S", [ag.Terminal("e\u0301\u00a0")], 1)]), ["a"]),
    ],
)
def test_weights_are_read_back(grammar, corpus, tmp_path):
    grammar = ag.load(grammar) if isinstance(grammar, str) else grammar
    training = ag.train(grammar, corpus, rounds=1)
    training.save(tmp_path / "x.weights")
    assert load_weights(grammar, tmp_path / "x.weights") == training.grammar


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"version": 3}, "version 3"),
        ({"version": 2}, "steps.*version 2"),
        ({"weights": [1]}, "an object for each"),
        ({"weights": {"S": {"'a'": 1}}}, "no weight for 'b'"),
        ({"weights": {"S": {"'a'": 1, "'b'": -1}}}, "not negative"),
        ({"weights": {"S": {"'a'": 1, "'b'": 1, "'c'": 1}}}, "has no 'c'"),
    ],
)
def test_mistakes_in_a_weights_file(change, cause, tmp_path):
    path = tmp_path / "x.weights"
    ag.train(COIN, ["a"]).save(path)
    path.write_text(json.dumps(json.loads(path.read_text()) | change))
    with pytest.raises(ag.ReadError, match=cause):
        load_weights(COIN, path)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"method": "best"}, "one of frequency, em, vb"),
        ({"rounds": -1}, "rounds must be"),
        ({"tolerance": math.nan}, "tolerance"),
        ({"prior": 1}, "only the method vb"),
        ({"method": "vb", "prior": 0}, "positive"),
        ({"corpus": []}, "no sentence to train on"),
        ({"corpus": 3}, "a corpus is"),
        ({"corpus": {"a": -1}}, "sentence 1 has -1"),
        ({"corpus": ["c"]}, "no sentence of the corpus has a parse"),
        ({"grammar": random_grammars.FiveMethods(COIN), "corpus": ["c"]}, "no sentence of the"),
        ({"grammar": CFG([("S", ["S"])])}, "derives no sentence"),
    ],
)
def test_mistakes(arguments, cause):
    with pytest.raises(ag.Error, match=cause):
        ag.train(**{"grammar": COIN, "corpus": ["a"]} | arguments)


@pytest.mark.filterwarnings("ignore::abstractgrammar.GrammarWarning")
@pytest.mark.parametrize("method", ["em", "vb", "frequency"])
@pytest.mark.parametrize("weights", [(0.1, 0.4), (0.25, 0.25), (0.1, 0.2, 0.2)])
def test_a_repeated_item_is_scored_as_the_trained_grammar_has_it(method, weights):
    birds = "".join(f"birds :: d [{weight}]\n" for weight in weights)
    grammar = ag.loads(f"%start s\n{birds}fish :: d [0.5]\nswim :: L=d s [1]", "mg")
    corpus = ["birds swim", "fish swim"]
    training = ag.train(grammar, corpus, method=method)
    real = sum(ag.parse(training.grammar, sentence).log_inside() for sentence in corpus)
    scores = [row["log_likelihood"] for row in training.rounds]
    assert [real, *scores] == pytest.approx([math.log(0.25)] * (1 + len(scores)))
    assert check_grammar(grammar).is_complete


@pytest.mark.parametrize("prior", [1e-3, 1, 99, 101, 1e4, 1e9, 1e15, 1e30, 1e100])
def test_the_lower_bound_of_one_derivation_is_its_evidence_at_any_prior(prior):
    grammar = ag.loads("S -> 'a' S | 'b' | 'c'")
    bound = ag.train(grammar, ["a a b"], method="vb", prior=prior).rounds[-1]["lower_bound"]
    draws = [(0, 0), (1, 1), (0, 2)]  # of a Pólya urn: like draws before, and all before
    evidence = math.prod((prior + like) / (3 * prior + before) for like, before in draws)
    assert bound == pytest.approx(math.log(evidence), abs=1e-10)
