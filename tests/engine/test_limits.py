"""Runaway work ends in a message, and leaves the parser as good as it was."""

import _thread
import itertools
import math
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
from command_line import run
from random_grammars import FiveMethods, WithVocabulary

import abstractgrammar as ag

BINARY = "S -> S S | 'a'"


class EndlessCategories:
    def startstates(self):
        return [None]

    def startcategories(self):
        return [0]

    def tran_possible(self, state, symbol):
        return state is None

    def tran(self, state, symbol):
        return 0 if isinstance(symbol, ag.Terminal) else symbol + 1

    def comp(self, state):
        return [] if state is None else [ag.Completion(state)]


class EndlessStates(EndlessCategories):
    def tran_possible(self, state, symbol):
        return True

    def tran(self, state, symbol):
        return (state, symbol)

    def comp(self, state):
        return [ag.Completion("empty")] if state is None else []


@pytest.mark.parametrize(
    ("grammar", "sentence", "limit"),
    [
        (EndlessCategories(), "a", {"nesting": 300}),
        (EndlessCategories(), "a", {"categories": 300}),
        (EndlessStates(), "a", {"nesting": 300}),
        (EndlessStates(), "a b", {"categories": 300}),
        (ag.loads(BINARY), "a " * 11, {"sentence_length": 10}),
        (ag.loads(BINARY), "a " * 100, {"chart_items": 300}),
        (ag.load("example:copy-mcfg"), "a " * 100, {"chart_items": 300}),
    ],
)
def test_a_refusal_names_its_option(engine, grammar, sentence, limit):
    option = "--max-" + next(iter(limit)).replace("_", "-")
    with pytest.raises(ag.LimitError, match=option):
        ag.Parser(grammar, engine, limits=ag.Limits(**limit)).parse(sentence)


def test_a_limit_is_a_positive_integer():
    with pytest.raises(ag.Error, match="chart_items must be a positive integer"):
        ag.Limits(chart_items=0)


@pytest.mark.skipif(sys.platform != "linux", reason="needs RLIMIT_AS")
@pytest.mark.parametrize(
    ("options", "message"),
    [(["--max-chart-items", 500_000], "500,000 chart items"), ([], "memory")],
)
def test_under_a_memory_cap(compiled, tmp_path, options, message):
    import resource

    (grammar := tmp_path / "pairs.mcfg").write_text(
        'S(x y z) :- T(x, y, z).\nT(x, y, z) :- A(x), A(y), A(z).\nA(x y) :- A(x), A(y).\nA("a").\n'
        "T(x, y, z) :- T(z, x, y).\nS(x u y v z) :- T(x, y, z), A(u), A(v)."
    )
    result = run(
        "parse", grammar, "a " * 200, "a a a", "--score", "viterbi", *options,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (2**28, 2**28)),
    )  # fmt: skip
    assert result.returncode == 2
    assert message in result.stderr
    assert "--max-chart-items" in result.stderr
    assert "Traceback" not in result.stderr
    assert "accepted" in result.stdout, "the batch goes on"


def test_a_parser_is_right_after_a_timeout(engine):
    parser = ag.Parser(ag.loads(BINARY), engine)
    with pytest.raises(ag.LimitError, match="--timeout"), ag.time_limit(0.02):
        parser.parse(["a"] * 3000)
    assert parser.parse("a a a a").count() == 5


@pytest.mark.parametrize("text", [BINARY, 'S(x y) :- S(y), S(x).\nS("a").'])
def test_ctrl_c_stops_a_kernel(compiled, text):
    """The timer can only fire if the kernel has released the GIL."""
    parser = ag.Parser(ag.loads(text), compiled)
    threading.Timer(0.1, _thread.interrupt_main).start()
    with pytest.raises(KeyboardInterrupt):
        parser.parse(["a"] * 4000)
    assert parser.parse("a a a a").count() == 5


@pytest.mark.parametrize("failure", [ValueError, KeyboardInterrupt])
@pytest.mark.parametrize("calls", range(5))
def test_a_parser_is_right_after_a_plugin_fails(engine, failure, calls):
    grammar = ag.loads("S -> A B | B A\nA -> 'a' | A A\nB -> 'b'")
    plugin, countdown = FiveMethods(grammar), iter(range(calls, -100, -1))

    def comp(state):
        if next(countdown) == 0:
            raise failure
        return grammar.comp(state)

    plugin.comp = comp
    parser = ag.Parser(plugin, engine)
    with pytest.raises((ag.PluginError, KeyboardInterrupt)):
        parser.parse("a a a b")
    assert parser.parse("a a a b").count() == 2


def test_threads_share_a_parser_and_a_forest(engine):
    lexicon = " | ".join(f"'w{n}'" for n in range(100))
    parser = ag.Parser(ag.loads(f"S -> S S | {lexicon}"), engine)
    shared = parser.parse(["w0"] * 12)

    def work(n):
        return parser.parse([f"w{n}"] * 6).count(), shared.count(), shared.log_inside()

    with ThreadPoolExecutor(4) as pool:
        results = list(pool.map(work, range(100)))
    assert results == [(42, 58786, pytest.approx(math.log(58786)))] * 100


def test_branching_without_end_is_refused_by_its_probes():
    class Branching(EndlessCategories):
        def tran(self, state, symbol):
            return 1 if isinstance(symbol, ag.Terminal) else 2 * symbol

        def comp(self, state):
            return [] if state is None else [ag.Completion(state), ag.Completion(state + 1)]

    with pytest.raises(ag.LimitError, match=r"calls of tran_possible.*--max-categories"):
        ag.Parser(Branching(), limits=ag.Limits(categories=3000)).parse("a a")


def test_a_generator_without_end_is_refused():
    grammar = EndlessCategories()
    grammar.startcategories = itertools.count
    with pytest.raises(ag.LimitError, match=r"startcategories\(\) seems to yield without end"):
        ag.parse(grammar, "a")


def test_earlier_sentences_do_not_use_up_a_limit():
    class AnyPair(EndlessStates):
        def tran_possible(self, state, symbol):
            return isinstance(symbol, ag.Terminal) and (state is None or state[0] is None)

        def comp(self, state):
            return [ag.Completion(0)] if state and state[0] else []

    parser = ag.Parser(AnyPair(), limits=ag.Limits(categories=100))
    assert all(parser.parse([n, -n]) for n in range(1, 30))


def test_a_large_vocabulary_is_not_searched_in_silence(monkeypatch):
    monkeypatch.setattr("abstractgrammar.engine.trial_runs._ERASURE_BOUNDS", [1000])
    plugin = WithVocabulary(ag.loads("S -> " + " | ".join(f"'w{n}'" for n in range(100))))
    with pytest.warns(ag.GrammarWarning, match=r"add the method may_erase\(\)"):
        assert ag.parse(plugin, "w99").count() == 1
